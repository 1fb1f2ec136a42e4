"""Finishing open lines near where they stop, so that a guess lifts as little ground as it can."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from ...beams.contoured.paths import ON_HORIZON_DEG, Line, Path, finished, in_view, ring_path, unit
from ...beams.contoured.repairs import Repair
from ...geometry.lonlat import around
from ...geometry.parts import as_array, chains, distance_to_segment, multiline
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...geometry.view import View

_BULGE = 0.25  # of a closure, as a share of its gap. Closures of nested gaps are then nested.
_NEAR_HORIZON = 0.25  # two ends go to the horizon if it is nearer than this share of their gap
_STRAIGHT_OUT_DEG = 0.5  # from farther inland, an end keeps its heading
_STRAIGHT_BOW = 0.08  # of its length: a closure clears a cut that bows less, without following it
_IN_A_ROW = 0.01  # of the row's length
_MOST_ENDS_COMPARED = 60
_MOST_NEIGHBOURS = 8
# Ends are paired in rounds, by the cosine at which they face each other: for the ends of two
# lines, and for a line's own. So a ring in arcs is joined up before any arc is closed by itself.
_HEADINGS = ((0.3, 0.3), (0.3, -0.8), (-0.5, -0.8), (-0.995, -0.995))


def end_on_a_frame(lines: Sequence[Line], satellite: Satellite) -> bool:
    """Whether four loose ends lie in a row, as they do where a map or a grid stops."""
    ends = [shapely.get_coordinates(p.given)[[0, -1]] for _, p in lines if p.extended]
    xy = np.vstack(ends)
    xy = xy[satellite.inside_limb_deg(*xy.T) > ON_HORIZON_DEG][:_MOST_ENDS_COMPARED]
    for places in (xy, _on_map(xy, satellite)):
        for start, end in combinations(places, 2):
            away = distance_to_segment(places, start[None], end[None])
            if (away <= _IN_A_ROW * np.hypot(*(end - start))).sum() >= 4:
                return True
    return False


def closed_in(lines: Sequence[Line], repairs: Sequence[Repair], satellite: Satellite) -> list[Line]:
    """Rings and lines that end on the horizon. Ends that a frame or a chord joined stay joined."""
    out, extent = [line for line in lines if not line.path.extended], _Extent(lines, satellite)
    for level_db in dict.fromkeys(line.level_db for line in lines if line.path.extended):
        pieces = [
            shapely.get_coordinates(line.path.given)
            for line in lines
            if line.level_db == level_db and line.path.extended
        ]
        cuts = [
            in_view(repair.lonlat_deg, satellite)
            for repair in repairs
            if repair.level_db == level_db and repair.kind in ("frame", "chord")
        ]
        higher = as_array([line.path.whole for line in out if line.level_db > level_db])
        rest = multiline([line.path.given for line in lines if line.level_db <= level_db])
        out += [
            Line(level_db, path)
            for path in _Ends(pieces, higher, extent, satellite).paths(cuts, rest)
        ]
    return sorted(out, key=lambda line: -line.level_db)


class _Extent:
    """The longitudes and latitudes that the given lines span, which is often their map's frame."""

    def __init__(self, lines: Sequence[Line], satellite: Satellite) -> None:
        self._satellite = satellite
        lonlat = _on_map(shapely.get_coordinates([line.path.given for line in lines]), satellite)
        self._limits = np.array([lonlat.min(axis=0), lonlat.max(axis=0)])

    def sides(self, xy: Array) -> Array:
        """For each point in the view, which of the four it lies on."""
        away = np.abs(_on_map(xy, self._satellite)[:, None] - self._limits)
        return (away < 1e-3 * np.ptp(self._limits, axis=0)).reshape(-1, 4)

    def corners(self, ends: Array, normal: Array) -> Array:
        """In the view, those that lie out between two ends on different sides of it."""
        sides = self.sides(ends)
        if not sides.any(axis=1).all() or sides.all(axis=0).any():
            return ends[:0]
        xy = in_view(
            shapely.get_coordinates(shapely.box(*self._limits.ravel()))[:4], self._satellite
        )
        return xy[(xy - ends[0]) @ normal > 0]


def _on_map(xy: Array, satellite: Satellite) -> Array:
    return around(View(satellite).nearest_lonlat(xy), satellite.lon_deg)


class _Ends:
    """The open lines of one level. Line i has the ends 2i and 2i + 1."""

    def __init__(
        self, pieces: list[Array], higher: Array, extent: _Extent, satellite: Satellite
    ) -> None:
        self._extent = extent
        self._pieces, self._higher, self._satellite = pieces, higher, satellite
        self._xy = np.vstack([xy[[0, -1]] for xy in pieces])
        self._headings = unit(self._xy - np.vstack([xy[[1, -2]] for xy in pieces]))
        self._depth = satellite.inside_limb_deg(*self._xy.T)
        self._partners: dict[int, int] = {}
        self._closures: dict[int, Array] = {}  # from each end to its partner

    def paths(self, cuts: list[Array], barrier: Geometry) -> list[Path]:
        """A closure goes round the higher lines. One that no cut shows does not cross `barrier`."""
        shapely.prepare(barrier)
        for cut in cuts:
            away = np.hypot(*(self._xy[:, None] - cut[[0, -1]]).T)
            if away.min(axis=1).max() < 1e-6:
                bow = distance_to_segment(cut, cut[:1], cut[-1:]).max()
                straight = bow < _STRAIGHT_BOW * np.hypot(*(cut[-1] - cut[0]))
                a, b = away.argmin(axis=1).tolist()
                self._join(a, b, self._xy[[a, b]] if straight else cut, None)
        apart = np.hypot(*(self._xy[:, None] - self._xy).T)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, 1 : _MOST_NEIGHBOURS + 1]
        pairs = sorted((apart[a, b], a, b) for a, own in enumerate(nearest.tolist()) for b in own)
        sides = self._extent.sides(self._xy)
        for _, a, b in sorted(pairs, key=lambda pair: pair[1] // 2 != pair[2] // 2):
            if (sides[a] & sides[b]).any():  # on one side of the frame, a line's own ends first
                self._join(a, b, self._xy[[a, b]], barrier)
        for least, own_least in _HEADINGS:
            for gap, a, b in pairs:
                toward = (self._xy[b] - self._xy[a]) / max(gap, 1e-12)
                facing = min(self._headings[a] @ toward, -self._headings[b] @ toward)
                if facing > (own_least if a // 2 == b // 2 else least):
                    self._join(a, b, self._xy[[a, b]], barrier)
        return [self._path(*chain) for chain in chains(len(self._pieces), self._partners)]

    def _join(self, a: int, b: int, course: Array, barrier: Geometry | None) -> None:
        """With an arc that bulges out from a course between the ends."""
        chord = self._xy[b] - self._xy[a]
        gap = np.hypot(*chord)
        if a == b or gap == 0 or {a, b} & set(self._partners):
            return
        if (
            self._depth[[a, b]].min() <= ON_HORIZON_DEG
            or self._depth[[a, b]].mean() < _NEAR_HORIZON * gap
        ):
            return
        normal = chord[::-1] * [-1, 1]
        normal *= 1 if normal @ self._headings[[a, b]].sum(axis=0) >= 0 else -1
        if len(corners := self._extent.corners(self._xy[[a, b]], normal)):
            course = _round(corners, self._xy[[a, b]])
        arc = _bulged(course, normal)
        in_the_way = shapely.intersects(self._higher, shapely.LineString(arc))
        piece = self._pieces[a // 2]
        if a // 2 == b // 2 and not self._touched(piece).any():  # it curves round what lies ahead
            in_the_way |= self._touched(
                np.vstack([piece, self._xy[[a, b]] + gap * self._headings[[a, b]]])
            )
        if in_the_way.any():
            xy = np.vstack([course, shapely.get_coordinates(self._higher[in_the_way])])
            arc = _bulged(_round(xy[(xy - course[0]) @ normal > 0], course[[0, -1]]), normal)
        arc = np.column_stack(self._satellite.onto_earth(*arc.T))
        if barrier is None or not barrier.intersects(shapely.LineString(arc)):
            self._partners |= {a: b, b: a}
            self._closures |= {a: arc, b: arc[::-1]}

    def _touched(self, xy: Array) -> Array:
        """Which higher lines the hull of some points reaches."""
        return shapely.intersects(self._higher, shapely.MultiPoint(xy).convex_hull)

    def _path(self, entries: list[int], closed: bool) -> Path:
        parts = []
        for end in entries:
            parts.append(self._pieces[end // 2][:: -1 if end % 2 else 1])
            parts += [self._closures[end ^ 1]] if end ^ 1 in self._closures else []
        if closed:
            path = ring_path(np.vstack([*parts, parts[0][:1]]))
        else:
            xy = np.vstack(
                [self._on_horizon(entries[0]), *parts, self._on_horizon(entries[-1] ^ 1)]
            )
            path = finished(xy, self._satellite)
        given = shapely.MultiLineString([self._pieces[end // 2].tolist() for end in entries])
        return Path(given, path.whole, path.one_side, True)

    def _on_horizon(self, end: int) -> Array:
        """Where an end's extension stops; no place, if it is there already."""
        xy = self._xy[[end]]
        if self._depth[end] <= ON_HORIZON_DEG:
            return xy[:0]
        if self._depth[end] > _STRAIGHT_OUT_DEG:
            along = xy[0] @ self._headings[end]
            radius = np.hypot(*xy[0]) + self._depth[end]
            xy = xy + (np.sqrt(along**2 + radius**2 - xy[0] @ xy[0]) - along) * self._headings[end]
        return np.column_stack(self._satellite.onto_limb(*xy.T))


def _round(points: Array, ends: Array) -> Array:
    """The way from one end to the other round points that all lie on one side of them."""
    hull = shapely.MultiPoint(np.vstack([ends, points])).convex_hull
    ring = shapely.get_coordinates(hull)[:-1]
    if hull.geom_type != "Polygon":
        return ends
    first, last = (np.hypot(*(ring - end).T).argmin() for end in ends)
    ways = [np.roll(ring, -first, axis=0)[: (last - first) % len(ring) + 1]]
    ways.append(np.roll(ring, -last, axis=0)[: (first - last) % len(ring) + 1][::-1])
    return np.vstack([ends[0], max(ways, key=len)[1:-1], ends[1]])


def _bulged(course: Array, normal: Array) -> Array:
    """The points between a course's ends, pushed out. `normal` is as long as its chord."""
    share = np.linspace(0, 1, 49)[1:-1]
    xy = shapely.line_interpolate_point(shapely.LineString(course), share, normalized=True)
    xy = shapely.get_coordinates(xy)
    outward = normal + xy - course[[0, -1]].mean(axis=0) if len(course) > 2 else normal
    swell = _BULGE * 4 * share * (1 - share) * np.hypot(*normal)
    return xy + swell[:, None] * unit(np.atleast_2d(outward))
