"""Finishing open lines near where they stop, so that a guess lifts as little ground as it can."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..beams.contour_paths import ON_HORIZON_DEG, Line, Path, finished, ring_path, unit
from ..beams.repairs import Repair
from ..geometry.parts import chains, multiline
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from .contour_repairs import in_view

_BULGE = 0.25  # of a closure, as a share of its gap. Closures of nested gaps are then nested.
_NEAR_HORIZON = 0.25  # two ends go to the horizon if it is nearer than this share of their gap
_STRAIGHT_OUT_DEG = 0.5  # from farther inland, an end keeps its heading
_MOST_NEIGHBOURS = 8


def closed_in(lines: Sequence[Line], repairs: Sequence[Repair], satellite: Satellite) -> list[Line]:
    """Rings and lines that end on the horizon. Ends that a frame or a chord joined stay joined."""
    given = multiline([line.path.given for line in lines])
    shapely.prepare(given)
    out = [line for line in lines if not line.path.extended]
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
        out += [Line(level_db, path) for path in _Ends(pieces, satellite).paths(cuts, given)]
    return sorted(out, key=lambda line: -line.level_db)


class _Ends:
    """The open lines of one level. Line i has the ends 2i and 2i + 1."""

    def __init__(self, pieces: list[Array], satellite: Satellite) -> None:
        self._pieces, self._satellite = pieces, satellite
        self._xy = np.vstack([xy[[0, -1]] for xy in pieces])
        self._headings = unit(self._xy - np.vstack([xy[[1, -2]] for xy in pieces]))
        self._depth = satellite.inside_limb_deg(*self._xy.T)
        self._partners: dict[int, int] = {}
        self._closures: dict[int, Array] = {}  # from each end to its partner

    def paths(self, cuts: list[Array], given: Geometry) -> list[Path]:
        for cut in cuts:
            away = np.hypot(*(self._xy[:, None] - cut[[0, -1]]).T)
            if away.min(axis=1).max() < 1e-6:
                self._join(int(away[0].argmin()), int(away[1].argmin()), cut, None)
        apart = np.hypot(*(self._xy[:, None] - self._xy).T)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, 1 : _MOST_NEIGHBOURS + 1]
        pairs = sorted((apart[a, b], a, b) for a, own in enumerate(nearest.tolist()) for b in own)
        for least in (-0.5, -0.95):  # first the ends that do not head away from each other
            for gap, a, b in pairs:
                toward = (self._xy[b] - self._xy[a]) / max(gap, 1e-12)
                if min(self._headings[a] @ toward, -self._headings[b] @ toward) > least:
                    self._join(a, b, self._xy[[a, b]], given)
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
        share = np.linspace(0, 1, 33)
        arc = shapely.line_interpolate_point(shapely.LineString(course), share, normalized=True)
        arc = shapely.get_coordinates(arc) + np.outer(4 * _BULGE * share * (1 - share), normal)
        arc = np.column_stack(self._satellite.onto_earth(*arc[1:-1].T))
        if barrier is None or not barrier.intersects(shapely.LineString(arc)):
            self._partners |= {a: b, b: a}
            self._closures |= {a: arc, b: arc[::-1]}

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
