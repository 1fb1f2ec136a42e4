"""Upper bounds on a contoured beam's gain, from convex outlines round its regions."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.types import Array, Geometry
from .contour_set import ContourSet
from .scales import Scale

_TURNS = np.arange(16) * (np.pi / 8)
_NORMALS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_SLACK = 1e-9  # for rounding, in degrees and in dB
_GAP_SAMPLES = 200


class Hulls:
    """For each of some groups of shapes, a polygon of 16 sides that holds them."""

    def __init__(self, groups: Sequence[Sequence[Geometry]]) -> None:
        corners = (shapely.get_coordinates(shapely.convex_hull(group)) for group in groups)
        reach = [(xy @ _NORMALS.T).max(axis=0, initial=-np.inf) for xy in corners]
        self._reach = np.array(reach)[..., None] + _SLACK
        east, north, west, south = self._reach.max(axis=0)[::4, 0]
        self.bounds = np.array([-west, -south, east, north])

    def beyond_deg(self, x: Array, y: Array) -> Array:
        """A row a group: points are at least so far from it. Negative for one that may touch it."""
        return (_NORMALS @ np.array([x, y]) - self._reach).max(axis=1)


class ShapedCeiling:
    """Eqs 7 and 9, with bounds on their distances. `bend` is the most that a band is bent."""

    def __init__(
        self, contour_set: ContourSet, limb: Geometry, scale: Scale, floor_db: float, bend: float
    ) -> None:
        self._bend = bend
        self._faces, self._scale, self._floor_db = contour_set.open_faces, scale, floor_db
        regions, levels = contour_set.regions, contour_set.levels_db
        self._hulls = Hulls([[region.area, region.lines] for region in regions])
        self._face_hulls = [Hulls([[face.area], face.lines]) for face in self._faces]
        self._peaks_db = np.array([levels[0], *[-np.inf] * (len(levels) - 1)])[:, None]
        for island in contour_set.islands:
            highest = max(peak_db for _, _, peak_db in island.peaks)
            self._peaks_db[island.band] = max(self._peaks_db[island.band, 0], highest)
        self._positions = np.array([scale.position(level) for level in levels])[:, None]
        # The way out of a hull crosses the region's lines, unless the horizon bounds it too.
        self._is_ringed = np.array([[r.area.disjoint(limb)] for r in regions[1:]])
        # The span of eq. 9 is at most the widest gap between the last two levels.
        step_deg = regions[-1].lines.length / _GAP_SAMPLES
        rim = shapely.get_coordinates(shapely.segmentize(regions[-1].lines, step_deg))
        gap_deg = contour_set.edges[-2].distance(*rim.T).max() + step_deg / 2
        self._last = scale.position(levels[-1])
        self._slope = (self._last - scale.position(levels[-2])) / gap_deg
        self._fall_deg = (scale.position(floor_db) - self._last) / self._slope + _SLACK

    def at(self, x: Array, y: Array, radius_deg: float) -> Array:
        near = self.off_the_floor(x, y, radius_deg)
        if near is None:
            return self._at(x, y, radius_deg)
        ceiling = np.full(len(x), float(self._floor_db))
        if len(near):
            ceiling[near] = self._at(x.take(near), y.take(near), radius_deg)
        return ceiling

    def _at(self, x: Array, y: Array, radius_deg: float) -> Array:
        beyond = self._hulls.beyond_deg(x, y) - radius_deg
        high_deg, low_deg = np.maximum(beyond, 0), np.maximum(-beyond[1:], _SLACK)
        share = self._is_ringed * high_deg[:-1] / (high_deg[:-1] + low_deg)
        share *= 1 - self._bend * (1 - share)
        bands = self._positions[:-1] + np.diff(self._positions, axis=0) * share
        nearest = np.where(beyond[1:] <= 0, bands, np.inf).min(axis=0)
        ceiling = np.maximum(
            self._scale.level_db(np.minimum(nearest, self._last + self._slope * high_deg[-1])),
            np.where(beyond <= 0, self._peaks_db, -np.inf).max(axis=0),
        )
        for face, hulls in zip(self._faces, self._face_hulls, strict=True):
            from_area, from_lines = hulls.beyond_deg(x, y) - radius_deg
            own = face.ceiling_db(np.maximum(from_lines, 0), self._scale)
            ceiling = np.where(from_area <= 0, np.maximum(ceiling, own), ceiling)
        return np.maximum(ceiling + _SLACK, self._floor_db)

    def on_floor_within_deg(self, x: Array, y: Array) -> Array:
        if self._faces:  # these may lack data above the floor
            return np.zeros(len(x))
        return self._hulls.beyond_deg(x, y)[-1] - self._fall_deg

    def off_the_floor(self, x: Array, y: Array, radius_deg: float = 0.0) -> Array | None:
        """The indices of the points in a box outside which the gain is the floor; None for all."""
        if self._faces:
            return None
        margin_deg = self._fall_deg + radius_deg
        west, south, east, north = self._hulls.bounds + margin_deg * np.array([-1, -1, 1, 1])
        inside = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        return None if inside.all() else np.flatnonzero(inside)
