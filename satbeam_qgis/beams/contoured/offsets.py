"""A region grown or shrunk by a distance from its lines, to about a hundredth of that distance."""

from functools import lru_cache

import numpy as np
import shapely

from ...geometry.parts import multiline, multipolygon, parts_of
from ...geometry.satellite import Satellite
from ...geometry.types import Geometry
from ...parallel import check_cancelled
from .paths import RIM_DEG, earth_within
from .regions import Region

_SIDES_A_QUADRANT = 32
_SKY_DEG = 50.0  # more than any beamlet shrinks a region by
_FIRST_STEP_EDGES, _STEP_GROWTH = 4, 4


class Offsets:
    """GEOS is slow to buffer by many times an edge's length, so it goes there in growing steps."""

    def __init__(self, region: Region, satellite: Satellite) -> None:
        self._region, self._disc = region, earth_within(satellite, RIM_DEG)
        self._in_the_sky = multiline(region.lines.difference(self._disc))
        edges = np.diff(shapely.get_coordinates(region.lines), axis=0)
        self._first_deg = max(_FIRST_STEP_EDGES * float(np.median(np.hypot(*edges.T))), 1e-5)
        self._steps: dict[float, Geometry] = {}
        self.by = lru_cache(maxsize=16)(self._by)  # a report asks for each level three times

    def _by(self, distance_deg: float) -> Geometry:
        """Outward, or inward for a negative distance. It holds on the Earth, not past the limb."""
        area, done_deg, step_deg = (
            self._region.area,
            0.0,
            np.copysign(self._first_deg, distance_deg),
        )
        if distance_deg < 0 and not self._in_the_sky.is_empty:  # the horizon is no edge
            area = area.union(self._disc.buffer(_SKY_DEG).difference(self._disc.buffer(-1e-6)))
        while abs(2 * step_deg) < abs(distance_deg):
            if step_deg not in self._steps:
                self._steps[step_deg] = _buffered(area, step_deg - done_deg, _SIDES_A_QUADRANT // 2)
            area, done_deg, step_deg = self._steps[step_deg], step_deg, _STEP_GROWTH * step_deg
        area = _buffered(area, distance_deg - done_deg, _SIDES_A_QUADRANT)
        near = _buffered(self._in_the_sky, abs(distance_deg), _SIDES_A_QUADRANT)
        if near.is_empty:
            return multipolygon(area)
        area = area.union(near) if distance_deg > 0 else area.difference(near)
        return multipolygon(area)


def _buffered(shape: Geometry, distance_deg: float, sides: int) -> Geometry:
    check_cancelled()
    parts = np.concatenate([parts_of(shape, 1), parts_of(shape, 2)])
    return shapely.union_all(shapely.buffer(parts, distance_deg, quad_segs=sides))
