"""Filling a grid block by block, on every core, in flat memory."""

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from ..errors import counted
from ..geometry.types import Array, Transform
from ..geometry.view import View
from ..parallel import in_order
from ..reporting import Progress, no_progress, warn
from .grids import Grid, Window
from .quantity import Description, Note, Quantity, warn_of

NO_DATA = -9999.0

Block = tuple[Window, Array]  # Float32, with NO_DATA past the horizon


def band_names(about: Description) -> list[str]:
    """A block has rows and columns for each. With one band, it has no axis for the bands."""
    if about.beyond is None:
        return [about.name]
    low, high = about.beyond
    return [about.name, f"for drawing only: {low:g} and {high:g} stand for values beyond the model"]


def raster_blocks(
    quantity: Quantity,
    grid: Grid,
    frame: View | Transform | None,
    progress: Progress = no_progress,
    executor: Executor | None = None,
) -> Iterator[Block]:
    """`frame` is a view, a transform to longitude/latitude, or None for a grid in degrees."""

    def jobs() -> Iterator[tuple[Array, Array]]:
        for window in grid.windows():
            x, y = grid.centres(window)
            if callable(frame):  # here, since a transform may be tied to its thread
                xy = frame(np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2))
                x, y = np.where(np.isfinite(xy), xy, np.nan).T.reshape(2, *window[2:])
            yield x, y

    done, seen, infinite, blanked = 0, False, 0, 0
    notes: set[Note] = set()
    work = partial(_block, quantity, frame if isinstance(frame, View) else None)
    results = in_order(work, jobs(), lambda: progress(done / grid.rows / grid.columns), executor)
    for window, (values, outside, own) in zip(grid.windows(), results, strict=True):
        done, seen = done + values.size, seen or not np.isnan(values).all()
        infinite, blanked = infinite + int(np.isinf(values).sum()), blanked + outside
        notes |= own
        band = np.where(np.isfinite(values), values, np.float32(NO_DATA))
        if (beyond := quantity.description.beyond) is not None:
            drawn = np.nan_to_num(values, nan=NO_DATA, neginf=beyond[0], posinf=beyond[1])
            band = np.stack([band, drawn])
        yield window, band
    warn_of(notes)
    if infinite:
        warn(f"In {counted(infinite, 'pixel[s]')}, {quantity.description.infinite} no data.")
    if not seen and not blanked:
        warn("The whole raster is beyond the horizon, so it holds no data. Check its extent.")


def _block(
    quantity: Quantity, view: View | None, x: Array, y: Array
) -> tuple[Array, int, frozenset[Note]]:
    """The values, how many of them were left blank, and the notes."""
    if view is None:
        sample = quantity.at_places(x, np.where(np.abs(y) <= 90, y, np.nan))
        values = sample.value.astype(np.float32)
        seen: Any = ...
    else:
        pitch, roll = np.broadcast_arrays(*view.to_pitch_roll(x, y))
        seen = view.satellite.inside_limb_deg(pitch, roll) >= 0
        sample = quantity.in_view(view.satellite, pitch[seen], roll[seen])
        values = np.full(pitch.shape, np.nan, np.float32)
        values[seen] = sample.value
    if not quantity.is_blanked:
        return values, 0, sample.notes
    values[seen] = np.where(sample.in_data, sample.value, np.nan)
    return values, int((np.isnan(values[seen]) & ~np.isnan(sample.value)).sum()), sample.notes
