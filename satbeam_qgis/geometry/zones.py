"""Which zone each of many points lies in, with few exact tests."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy import ndimage

from .cells import ranks
from .nearest import Segments
from .parts import parts_of
from .sharing import GEOS_LOCK, prepared_copies
from .types import Array, Geometry

_WORTH_A_GRID = 2000  # points


class Mask:
    """An area, indexed for asking about many points at once."""

    def __init__(self, area: Geometry) -> None:
        self.area, self._borders = area, Segments(parts_of(area.boundary, 1))
        (self._prepared,) = prepared_copies(area)

    def holds(self, x: Array, y: Array) -> Array:
        return classify(x, y, self._borders, self._holds)

    def _holds(self, x: Array, y: Array) -> Array:
        points = shapely.points(x, y)
        with GEOS_LOCK:
            return shapely.intersects(self._prepared, points)


def classify(
    x: Array, y: Array, borders: Segments, zone_of: Callable[[Array, Array], Array]
) -> Array:
    """`zone_of(x, y)`, for a function that changes only across `borders`.

    Cells of a grid that no border touches form patches, and one point speaks for each patch.
    """
    if len(x) < _WORTH_A_GRID:
        return zone_of(x, y)
    west, south = x.min(), y.min()
    side = int(min(np.sqrt(len(x)), 1024))
    cell = max(x.max() - west, y.max() - south, 1e-9) * (1 + 1e-9) / side
    origin, half = np.array([west, south]), cell * side / 2
    apart = np.maximum(np.abs(borders.x - (west + half)), np.abs(borders.y - (south + half)))
    near = np.flatnonzero(apart - borders.length <= half + cell)
    starts, ends = ((xy[near] - origin) / cell for xy in (borders.starts, borders.ends))
    touched = _touched(starts, ends, side)
    patches, count = ndimage.label(~touched, output=np.intp)
    cells = ((y - south) / cell).astype(np.int32) * side + ((x - west) / cell).astype(np.int32)
    patch = patches.take(cells)
    speaker = np.zeros(count + 1, np.intp)
    speaker[patch] = np.arange(len(x))
    zones = zone_of(x[speaker], y[speaker]).take(patch)
    near = np.flatnonzero(patch == 0)
    zones[near] = zone_of(x[near], y[near])
    return zones


def _touched(starts: Array, ends: Array, side: int) -> Array:
    """The cells of a square grid that segments, given in cell units, may pass through."""
    near = (np.maximum(starts, ends) >= 0).all(axis=1) & (np.minimum(starts, ends) <= side).all(1)
    starts, spans = starts[near], (ends - starts)[near]
    spans = np.where(spans == 0, 1e-12, spans)
    entry, leave = (-1 - starts) / spans, (side + 1 - starts) / spans
    first = np.maximum(np.minimum(entry, leave).max(axis=1), 0)
    last = np.maximum(np.minimum(np.maximum(entry, leave).min(axis=1), 1), first)
    starts, spans = starts + spans * first[:, None], spans * (last - first)[:, None]
    # Cut into pieces shorter than a cell, each of which touches at most a 2 x 2 block.
    counts = (np.abs(spans).max(axis=1) * 1.01).astype(np.intp) + 1
    segment, rank = ranks(counts)
    steps = (spans / counts[:, None]).take(segment, axis=0)
    a = starts.take(segment, axis=0) + steps * rank[:, None]
    low, high = np.minimum(a, a + steps) - 1e-6, np.maximum(a, a + steps) + 1e-6
    low, high = (np.clip(np.floor(v), -1, side).astype(np.intp) + 1 for v in (low, high))
    touched = np.zeros((side + 2, side + 2), bool)
    for columns in (low[:, 0], high[:, 0]):
        for rows in (low[:, 1], high[:, 1]):
            touched[rows, columns] = True
    return touched[1:-1, 1:-1]
