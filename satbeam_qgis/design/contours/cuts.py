"""The stretches of drawn lines that are no contours: a map's frame, chords and the horizon.

Footprints are traced from maps, so frames are sought in longitude and latitude.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from ...beams.contoured.paths import (
    LONGEST_ARC_DEG,
    ON_HORIZON_DEG,
    along_horizon,
    far_beyond_horizon,
    in_view,
    leaves_horizon,
)
from ...beams.contoured.regions import Contour
from ...beams.contoured.repairs import Repair
from ...geometry.lonlat import around
from ...geometry.nearest import Segments
from ...geometry.parts import as_array, distance_to_segment, valid_polygon
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Array, Geometry

_SAME_LINE = 1e-3  # of a ring's length: how far apart two tracings of one frame may be
_SAME_LINE_DEG = 0.2
_LEAST_FRAME = 8  # in those tolerances
_LONE_FRAME = 0.08  # of a ring's length
_CORNER_DEG = 22.0
_MOST_BOW = 0.12  # of a frame's side, as a share of its length
_CHORD_OVER_NEIGHBOURS = 2.5
_CHORD_OVER_LONG_STEPS = 5.0
_CHORD_OVER_USUAL_STEPS = 12.0
_LEAST_CHORD = 0.04  # of a ring's length


@dataclass(frozen=True)
class CutContour(Contour):
    """A contour with segments that are already known to be none."""

    cuts: Mapping[int, str] = field(default_factory=dict)  # the kind of repair, by segment


class _Drawn:
    """A line as it was drawn. `kinds` has, for each segment, why it is no contour."""

    def __init__(self, contour: Contour, satellite: Satellite) -> None:
        lonlat = around(np.array(contour.lonlat_deg), satellite.lon_deg)
        moves = (lonlat[1:] != lonlat[:-1]).any(axis=1)
        self.contour, self.lonlat = contour, lonlat[np.append(True, moves)]
        self.view = in_view(self.lonlat, satellite)
        self.closed = len(self.lonlat) > 3 and bool((lonlat[0] == lonlat[-1]).all())
        self.steps = np.hypot(*np.diff(self.lonlat, axis=0).T)
        self.tolerance = min(_SAME_LINE * self.steps.sum(), _SAME_LINE_DEG)
        self.depth = satellite.inside_limb_deg(*self.view.T)
        hidden = far_beyond_horizon(self.lonlat, satellite)
        self.horizon = hidden[:-1] & hidden[1:]
        if len(self.lonlat) > 2:
            self.horizon |= along_horizon(self.view, self.depth, self.closed, satellite)
        for run in self.runs(~self.horizon):
            self.horizon[run] = not leaves_horizon(
                self.view[np.append(run, run[-1] + 1)], satellite
            )
        self.kinds = np.full(len(moves), "", object)
        if isinstance(contour, CutContour):
            self.kinds[list(contour.cuts)] = list(contour.cuts.values())
        self.kinds = self.kinds[moves]
        self.known = self.kinds != ""

    @cached_property
    def line(self) -> Geometry:
        return shapely.LineString(self.lonlat)

    @cached_property
    def area(self) -> Geometry:
        return valid_polygon(shapely.Polygon(self.lonlat))

    @cached_property
    def edge(self) -> Segments:
        return Segments(as_array([self.line]))

    def beyond(self, vertex: int, by_deg: float) -> Array:
        """The place so far on from a vertex, round the ring."""
        along = (self.steps[:vertex].sum() + by_deg) % self.steps.sum()
        return shapely.get_coordinates(self.line.interpolate(along))

    def corners(self) -> Array:
        """The vertices where the ring turns sharply, once its jitter is smoothed away."""
        plain = self.line.simplify(self.tolerance, preserve_topology=False)
        kept = np.flatnonzero(
            np.isin(self.lonlat @ [1, 1j], shapely.get_coordinates(plain) @ [1, 1j])
        )
        sharp = kept[:-1][_turns_deg(self.lonlat[kept]) > _CORNER_DEG]
        return np.union1d(sharp, np.flatnonzero(self.horizon != np.roll(self.horizon, 1)))

    def sides(self) -> Iterator[Array]:
        """The segments from each corner to the next."""
        corners, count = self.corners(), len(self.steps)
        for first, last in zip(corners, np.roll(corners, -1), strict=True):
            if first != last:
                yield np.arange(first, last + count * (last < first)) % count

    def along(self, segments: Array) -> Array:
        return self.lonlat[np.append(segments, segments[-1] + 1)]

    def runs(self, chosen: Array) -> list[Array]:
        """The chosen segments, in unbroken runs."""
        found = np.flatnonzero(chosen)
        runs = np.split(found, np.flatnonzero(np.diff(found) > 1) + 1) if len(found) else []
        if self.closed and len(runs) > 1 and chosen[0] and chosen[-1]:
            return [np.concatenate([runs[-1], runs[0]]), *runs[1:-1]]
        return runs


def without_cuts(
    contours: Sequence[Contour], satellite: Satellite, repairs: list[Repair]
) -> tuple[list[Contour], bool]:
    """The true contours, and whether their shapes showed any frame or chord.

    What runs along the horizon is noted but kept, since a beam leaves it out by itself.
    """
    drawn = [_Drawn(contour, satellite) for contour in contours]
    lines = [line for line in drawn if len(line.steps)]
    rings = [line for line in lines if line.closed]
    if len({contour.level_db for contour in contours}) > 1:  # a lone outline may have any shape
        rings = _without_retracings(rings)
        _mark_shared_frames(rings)
        _mark_lone_frames(rings)
        _mark_chords(lines)
    out, found = [], False
    for line in drawn:
        _mark_steps_along_horizon(line)
        level_db, cut = line.contour.level_db, line.kinds != ""
        found |= bool((np.isin(line.kinds, ("frame", "chord")) & ~line.known & ~line.horizon).any())
        kinds = np.where(line.horizon, "horizon", line.kinds)
        for kind in sorted(set(kinds) - {""}):
            repairs += [Repair(level_db, kind, line.along(run)) for run in line.runs(kinds == kind)]
        if cut.any():
            out += [Contour(level_db, line.along(run).tolist()) for run in line.runs(~cut)]
        else:
            out.append(Contour(level_db, line.contour.lonlat_deg))
    return out, found


def _turns_deg(ring: Array) -> Array:
    """At the start of each segment."""
    dx, dy = np.diff(ring, axis=0).T
    heading = np.degrees(np.arctan2(dy, dx))
    return np.abs(wrap_deg(heading - np.roll(heading, 1)))


def _without_retracings(rings: list[_Drawn]) -> list[_Drawn]:
    """Marks what is drawn again: a whole ring, or the edge of a higher area from its other side."""
    lines = as_array([ring.line for ring in rings])
    pairs = shapely.STRtree(lines).query(lines, "intersects")
    for one, other in ((rings[i], rings[j]) for i, j in pairs.T if i != j):
        rise_db = other.contour.level_db - one.contour.level_db
        if (other.kinds == "copy").all() or rise_db < 0 or (rise_db and not one.horizon.any()):
            continue
        shared = one.area.intersection(other.area).area
        if rise_db == 0 and shared > 0.99 * max(one.area.area, other.area.area):
            one.kinds[:] = "copy"
        elif rise_db and shared < 0.1 * one.area.area:  # a band, whose edge has the higher level
            for run in one.runs(~one.horizon):
                if other.edge.distance(*one.along(run).T).max() < 3 * _SAME_LINE_DEG:
                    one.kinds[run] = "copy"
    return [ring for ring in rings if (ring.kinds != "copy").any()]


def _mark_shared_frames(rings: list[_Drawn]) -> None:
    """A ring that runs into the outermost one, and then along it, has met the frame."""
    areas = as_array([ring.area for ring in rings])
    sizes = shapely.area(areas)
    inner, outer = shapely.STRtree(areas).query(shapely.point_on_surface(areas), "within")
    for index, ring in enumerate(rings):
        around_it = outer[(inner == index) & (sizes[outer] > sizes[index])]
        if len(around_it) == 0:
            continue
        outermost, tolerance = rings[around_it[sizes[around_it].argmax()]], ring.tolerance
        away = outermost.edge.distance(*ring.lonlat.T)
        shared = (np.maximum(away[:-1], away[1:]) <= tolerance) & ~ring.horizon
        if not shared.any() or shared.all():
            continue
        middles = (ring.lonlat[1:] + ring.lonlat[:-1]) / 2
        shared &= outermost.edge.distance(*middles.T) <= 2 * tolerance
        reach = _LEAST_FRAME * tolerance
        for run in ring.runs(shared):
            # Contours that only crowd together keep some room, and part at a shallow angle.
            leaving = np.vstack([ring.beyond(run[0], -reach), ring.beyond(run[-1] + 1, reach)])
            steep = outermost.edge.distance(*leaving.T).max() > reach * np.sin(
                np.radians(_CORNER_DEG)
            )
            if steep and ring.steps[run].sum() > reach and np.median(away[run]) < tolerance / 3:
                ring.kinds[run] = "frame"
                _mark_beside(outermost, ring.along(run), 2 * tolerance)
    for ring in rings:
        if (ring.kinds[~ring.horizon] == "frame").any():
            _mark_whole_sides(ring)


def _mark_beside(ring: _Drawn, frame: Array, tolerance: float) -> None:
    """The segments that lie along a frame, whether they are shorter or longer than its own."""
    path = shapely.LineString(frame)
    near = Segments(as_array([path])).distance(*ring.lonlat.T) <= tolerance
    ring.kinds[near[:-1] & near[1:]] = "frame"
    segments = shapely.linestrings(np.stack([ring.lonlat[:-1], ring.lonlat[1:]], axis=1))
    middles = shapely.points((frame[1:] + frame[:-1]) / 2)
    ring.kinds[shapely.STRtree(segments).nearest(middles)] = "frame"


def _mark_whole_sides(ring: _Drawn) -> None:
    """A frame goes on to the corner where the ring's own contour starts again."""
    for side in ring.sides():
        framed = ring.steps[side][ring.kinds[side] == "frame"].sum()
        path, length = ring.along(side), ring.steps[side].sum()
        bow = distance_to_segment(path, path[:1], path[-1:]).max()
        if framed > 0.02 * length and bow < _MOST_BOW * length * min(1, 2 * framed / length + 0.1):
            ring.kinds[side] = "frame"


def _mark_lone_frames(rings: list[_Drawn]) -> None:
    """A curved ring of the lowest level, with a long side on a meridian or a parallel."""
    lowest_db = min((ring.contour.level_db for ring in rings), default=0)
    for ring in rings:
        length = ring.steps.sum()
        if ring.contour.level_db > lowest_db or len(ring.steps) < 20:
            continue
        upright = [
            side
            for side in ring.sides()
            if np.ptp(ring.along(side), axis=0).min() <= ring.tolerance
            and ring.steps[side].sum() > _LONE_FRAME * length
            and not ring.horizon[side].any()
        ]
        if sum(ring.steps[side].sum() for side in upright) < 0.45 * length:
            for side in upright:
                ring.kinds[side] = "frame"


def _mark_chords(lines: list[_Drawn]) -> None:
    """A single long step that crosses a contour, or that a ring turns two corners to take."""
    tree = shapely.STRtree([shapely.LineString(line.view) for line in lines])
    for index, line in enumerate(lines):
        if not line.closed or line.horizon.all():
            continue
        steps = np.hypot(*np.diff(line.view, axis=0).T)
        inland = np.where(line.horizon, 0, steps)
        beside = np.maximum(np.roll(inland, 1), np.roll(inland, -1))
        usual, longer = np.quantile(steps[~line.horizon], [0.5, 0.8])
        long = (steps > _CHORD_OVER_NEIGHBOURS * beside) & (steps > 3 * usual)
        long |= steps > _CHORD_OVER_USUAL_STEPS * usual
        least = max(_CHORD_OVER_LONG_STEPS * longer, _LEAST_CHORD * steps.sum())
        across = line.horizon & (steps > LONGEST_ARC_DEG)
        for at in np.flatnonzero((long & ~line.horizon & (line.kinds == "")) | across):
            start, end = line.view[at], line.view[at + 1]
            middle = shapely.LineString([0.98 * start + 0.02 * end, 0.02 * start + 0.98 * end])
            rest = shapely.LineString(np.roll(line.view[:-1], -at - 1, axis=0))
            crosses = (tree.query(middle, "intersects") != index).any() or middle.intersects(rest)
            after, before = shapely.get_coordinates(
                rest.interpolate(np.array([1, -1]) * steps[at] / 20)
            )
            turns = _turns_deg(np.array([before, start, end, after]))[1:]
            cornered = (turns.max() if steps[at] > 3 * least else turns.min()) > _CORNER_DEG
            if crosses or (cornered and steps[at] > least and not across[at]):
                line.kinds[at], line.horizon[at] = "chord", False
            elif across[at]:  # it would pass for a contour, if the ring were opened elsewhere
                line.kinds[at] = "horizon"


def _mark_steps_along_horizon(line: _Drawn) -> None:
    """An open line that has reached the horizon has ended, however long its next step is."""
    inland = np.flatnonzero(line.depth > ON_HORIZON_DEG)
    if line.closed or len(inland) == 0:
        return
    for past in (slice(0, max(inland[0] - 1, 0)), slice(inland[-1] + 1, None)):
        long = np.hypot(*np.diff(line.view, axis=0).T)[past] > LONGEST_ARC_DEG
        line.kinds[past][long & ~line.horizon[past]] = "horizon"
