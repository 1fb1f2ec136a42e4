"""How gain curves across a band, from the spacing of the contours on either side of it.

On a scale that is nearly right, what is left is a parabola through the band's two edges. Its
curvature changes slowly from place to place, so it is worked out once, at the nodes of a grid.
"""

import numpy as np
import shapely

from ...geometry.nearest import distances
from ...geometry.parts import parts_of
from ...geometry.types import Array
from .contour_set import ContourSet
from .scales import Scale

MOST_BEND = 0.8  # within 1 either way, gain still falls all the way across a band
_CELLS_AN_ISLAND = 16
_CELLS_ACROSS = (48, 192)
_MOST_NODES = 4_000_000  # over all levels
_STEEPEST_RATIO = 3.0  # of one band's slope to the next one's


class Bends:
    def __init__(self, contour_set: ContourSet, scale: Scale) -> None:
        low, high = np.reshape(shapely.total_bounds([r.area for r in contour_set.regions]), (2, 2))
        island_deg = np.median(np.sqrt(shapely.area(parts_of(contour_set.regions[-1].area, 2))))
        size_deg, levels = (high - low).max(), len(contour_set.levels_db)
        cells = np.clip(_CELLS_AN_ISLAND * size_deg / island_deg, *_CELLS_ACROSS)
        self._side = side = int(min(cells, np.sqrt(_MOST_NODES / levels)))
        self._origin, self._per_deg = low, side / size_deg
        x, y = (
            v.ravel() for v in np.meshgrid(*(low[:, None] + np.arange(side + 2) / self._per_deg))
        )
        bands = contour_set.bands(x, y)
        outside_deg = np.array(distances(contour_set.edges, x, y))
        outside_deg[np.arange(levels)[:, None] >= bands] *= -1
        widths = np.maximum(-np.diff(outside_deg, axis=0), 1e-9)
        steps = np.diff([scale.position(level) for level in contour_set.levels_db])
        slopes = np.maximum(steps, 1e-9)[:, None] / widths
        self._nodes = [_bend(slopes, widths, band) for band in range(levels - 1)]

    def applied(self, band: int, x: Array, y: Array, share: Array) -> Array:
        """The share of a band's step at a share of its width. It is the same at 0 and at 1."""
        nodes, row = self._nodes[band - 1], self._side + 2
        u, v = (np.subtract(w, start) for w, start in zip((x, y), self._origin, strict=True))
        for w in (u, v):  # in place, since fresh arrays cost more here than the arithmetic does
            np.clip(np.multiply(w, self._per_deg, out=w), 0, self._side, out=w)
        column, index = u.astype(np.intp), v.astype(np.intp)
        u -= column
        v -= index
        index *= row
        index += column
        south = _between(nodes.take(index), nodes[1:].take(index), u)
        north = _between(nodes[row:].take(index), nodes[row + 1 :].take(index), u)
        bend = _between(south, north, v)
        bend *= np.subtract(1, share, out=u)
        bend += 1
        return np.multiply(bend, share, out=bend)


def _between(start: Array, end: Array, share: Array) -> Array:
    end -= start
    end *= share
    return np.add(end, start, out=end)


def _bend(slopes: Array, widths: Array, band: int) -> Array:
    """The mean of the parabolas that go on to the contour inward, and to the one outward."""
    found = []
    for other, sign in ((band - 1, 1), (band + 1, -1)):
        if 0 <= other < len(slopes):
            ratio = np.clip(slopes[other] / slopes[band], 1 / _STEEPEST_RATIO, _STEEPEST_RATIO)
            found.append(sign * (ratio - 1) * widths[band] / (widths[band] + widths[other]))
    return np.clip(np.mean(found, axis=0), -MOST_BEND, MOST_BEND)
