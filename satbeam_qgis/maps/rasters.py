"""Filling a grid block by block, on every core, in flat memory."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial

import numpy as np

from ..geometry.types import Array, Transform
from ..geometry.view import View
from ..parallel import in_order
from ..reporting import Progress, no_progress, warn
from .grids import Grid, Window
from .quantities import Illumination, Sample, warn_of_extrapolation, warn_of_missing_sidelobes

NO_DATA = -9999.0

Block = tuple[Window, Array]  # Float32, with NO_DATA past the horizon


def gain_blocks(
    illumination: Illumination,
    grid: Grid,
    frame: View | Transform | None,
    progress: Progress = no_progress,
    executor: Executor | None = None,
) -> Iterator[Block]:
    """`frame` is a view, a transform to longitude/latitude, or None for a grid in degrees."""
    if isinstance(frame, View):
        return fill(partial(_in_view, illumination, frame), grid, None, progress, executor)
    return fill(partial(_on_map, illumination), grid, frame, progress, executor)


def fill(
    sample: Callable[[Array, Array], Sample],
    grid: Grid,
    transform: Transform | None,
    progress: Progress = no_progress,
    executor: Executor | None = None,
) -> Iterator[Block]:
    """Blocks of `sample` at pixel centres, which `transform` first moves if it is given."""

    def jobs() -> Iterator[tuple[Array, Array]]:
        for window in grid.windows():
            x, y = grid.centres(window)
            if transform is not None:  # here, since a transform may be tied to its thread
                xy = transform(np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2))
                x, y = np.where(np.isfinite(xy), xy, np.nan).T.reshape(2, *window[2:])
            yield x, y

    done, seen = 0, False
    extrapolated: set[str] = set()
    understated: set[str] = set()
    results = in_order(sample, jobs(), lambda: progress(done / grid.rows / grid.columns), executor)
    for window, result in zip(grid.windows(), results, strict=True):
        hidden = np.isnan(result.level_db)
        done, seen = done + hidden.size, seen or not hidden.all()
        extrapolated |= result.extrapolated
        understated |= result.understated
        yield window, np.where(hidden, NO_DATA, result.level_db).astype(np.float32)
    warn_of_extrapolation(extrapolated)
    warn_of_missing_sidelobes(understated)
    if not seen:
        warn("The whole raster is beyond the horizon, so it holds no data. Check its extent.")


def _on_map(illumination: Illumination, lon_deg: Array, lat_deg: Array) -> Sample:
    return illumination.at_places(lon_deg, np.where(np.abs(lat_deg) <= 90, lat_deg, np.nan))


def _in_view(illumination: Illumination, view: View, x: Array, y: Array) -> Sample:
    return illumination.in_view(*view.to_pitch_roll(x, y))
