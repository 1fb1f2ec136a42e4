"""From the ground, through a projection, to millimetres inside a map's frame."""

from functools import cached_property

import numpy as np
import shapely

from ...geometry.parts import as_array, explode, parts_of, valid_polygon
from ...geometry.types import Array, Geometry
from .projections import Projection

_MARGIN = 0.07  # of the subject's size, on each side
_SMALLEST_DEG = 0.5  # on the ground, from the top of the frame to its bottom
_CONTEXT_DEG = 8.0  # a subject smaller than this gets wider margins, to show where it lies
_FINEST_MM = 0.02  # what a contour may be moved by
_MULTI = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)


class Paper:
    """A frame round `subject`, which is in the projection's plane."""

    def __init__(
        self, projection: Projection, subject: Array, size_mm: tuple[float, float]
    ) -> None:
        self.projection, self.size_mm = projection, size_mm
        low, high = np.reshape(shapely.total_bounds(subject), (2, 2))
        tight, a_deg = max((high - low) / size_mm), projection.units_a_deg / size_mm[1]
        roomy = min(2 * tight, _CONTEXT_DEG * a_deg)
        self.units_a_mm = max((1 + 2 * _MARGIN) * tight, roomy, _SMALLEST_DEG * a_deg)
        self.origin = (low + high) / 2 - self.units_a_mm * np.array(size_mm) / 2
        self.mm_a_deg = projection.units_a_deg / self.units_a_mm
        self.frame = shapely.box(0, 0, *size_mm)

    @cached_property
    def earth(self) -> Geometry:
        return self.from_plane([self.projection.earth], 2)

    @cached_property
    def ground(self) -> Geometry:
        """What the frame shows and a little more, in longitude and latitude."""
        wider = shapely.transform(self.frame.buffer(2, join_style="mitre"), self.to_plane)
        ground = self.projection.ground(wider)
        shapely.prepare(ground)
        return ground

    def to_plane(self, xy_mm: Array) -> Array:
        return self.origin + xy_mm * self.units_a_mm

    def from_plane(self, shapes: object, dimension: int) -> Geometry:
        """The points (0), lines (1) or areas (2) among them, cut at the frame."""
        parts = shapely.transform(
            parts_of(shapes, dimension), lambda xy: (xy - self.origin) / self.units_a_mm
        )
        parts = _cut(_simplified(parts, _FINEST_MM), self.frame, dimension)
        return _MULTI[dimension](parts) if len(parts) else shapely.GeometryCollection()

    def from_ground(self, shapes: object, dimension: int, detail_mm: float = 0.0) -> Geometry:
        """The same from longitude and latitude, without what is finer than `detail_mm`."""
        parts = parts_of(shapes, dimension)
        parts = parts[shapely.intersects(self.ground, shapely.envelope(parts))]
        if detail_mm and dimension:
            parts = _simplified(parts, detail_mm / self.mm_a_deg)
        parts = _cut(parts, self.ground, dimension)
        step_deg = min(0.5, 3 / self.mm_a_deg)
        return self.from_plane(self.projection.project(parts, step_deg), dimension)


def outlines(areas: object) -> Array:
    """The rings of areas in longitude and latitude, without their cuts at 180 and at the poles."""
    xy, ids = shapely.get_coordinates(shapely.get_rings(parts_of(areas, 2)), return_index=True)
    on_cut = np.abs(xy) > (179.999, 89.8)
    breaks = (ids[1:] != ids[:-1]) | (on_cut[1:] & on_cut[:-1]).any(axis=1)
    runs = np.r_[0, np.cumsum(breaks)][: len(xy)]
    kept = np.bincount(runs)[runs] > 1
    if not kept.any():
        return as_array([])
    return shapely.linestrings(xy[kept], indices=np.unique(runs[kept], return_inverse=True)[1])


def _simplified(parts: Array, tolerance: float) -> Array:
    parts, _ = explode(shapely.simplify(parts, tolerance, preserve_topology=False))
    broken = ~shapely.is_valid(parts)
    parts[broken] = [valid_polygon(p) if p.geom_type == "Polygon" else None for p in parts[broken]]
    return explode(parts)[0]


def _cut(parts: Array, window: Geometry, dimension: int) -> Array:
    shapely.prepare(window)
    parts = parts[shapely.intersects(window, parts)]
    across = ~shapely.covers(window, parts)
    parts[across] = shapely.intersection(parts[across], window)
    return parts_of(parts, dimension)
