"""Tracing levels of any field in the view: a grid finds the lines, and a search pins them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from scipy import ndimage

from ..geometry.cells import is_first, ranges
from ..geometry.parts import parts_of, valid_polygon
from ..geometry.types import Array, Geometry
from ..reporting import Progress, no_progress, stage
from .meshes import Mesh
from .pinning import Pins, Probe
from .searching import PLATEAU_DB, Brackets

# How far a segment's middle may be off the level. A tenth of the promised 0.02 dB.
TOLERANCE_DB = 0.002
_MOST_ATTEMPTS = 4
_MOST_NEW_LINES = 150  # for a level, in an attempt


class Tracer:
    """A field, sampled once over the whole Earth, and traced at any level.

    `known` has the regions of levels that need no tracing. `sketch` gives, for some others, a
    region that is nearly right. `mesh` is asked for only if neither serves.
    """

    def __init__(
        self,
        probe: Probe,
        mesh: Callable[[Progress], Mesh],
        known: Mapping[float, Geometry] | None = None,
        sketch: Callable[[float], Geometry | None] = lambda _: None,
    ) -> None:
        self._probe, self._first_mesh, self._known, self._sketch = probe, mesh, known or {}, sketch
        self._mesh: Mesh | None = None
        self._sketched: set[float] = set()

    def region(
        self, level_db: float, progress: Progress = no_progress, tolerance_db: float = TOLERANCE_DB
    ) -> Geometry:
        return self.regions([level_db], progress, tolerance_db)[0]

    def regions(
        self,
        levels_db: Sequence[float],
        progress: Progress = no_progress,
        tolerance_db: float = TOLERANCE_DB,
        attempts: int = _MOST_ATTEMPTS,
        rough: bool = False,
    ) -> list[Geometry]:
        """Where the field is at or above each level, in pitch and roll. They run past the limb.

        Levels are quicker together, since they share each call to the field.
        """
        self._probe.heartbeat = partial(progress, 0)
        found, sketches = {}, {}
        for level in levels_db:
            progress(0)
            if same := [a for db, a in self._known.items() if abs(db - level) <= PLATEAU_DB]:
                found[level] = same[0]
            elif (sketch := self._sketch(level)) is not None:
                sketches[level] = sketch
        rest = [x for x in dict.fromkeys(levels_db) if x not in found and x not in sketches]
        share = len(sketches) / max(len(sketches) + len(rest), 1)
        if sketches:
            self._sketched.update(sketches)
            pins = Pins(self._probe.in_the_view(), tolerance_db, sky_deg=0, sketched=True)
            found |= _from_sketches(sketches, pins, stage(progress, 0, share))
        if rest:
            pins, attempts = Pins(self._probe, tolerance_db, rough=rough), 1 if rough else attempts
            found |= self._from_mesh(rest, pins, attempts, stage(progress, share, 1))
        return [found[level] for level in levels_db]

    def mesh(self, progress: Progress = no_progress) -> Mesh:
        self._mesh = self._mesh or self._first_mesh(progress)
        return self._mesh

    @property
    def step_deg(self) -> float:
        """A step in the view that misses none of the field's detail."""
        usual = [np.median(np.diff(lines)) for lines in (self.mesh().u, self.mesh().v)]
        return float((np.minimum(usual, 1) * self._probe.chart.steps_deg).min())

    def is_floor(self, level_db: float, progress: Progress = no_progress) -> bool:
        if level_db in self._sketched:  # a floor has no sketch
            return False
        if self._mesh is None:  # one lower place settles it, and saves the mesh
            limb = self._probe.satellite.limb(np.arange(8) * np.pi / 4)
            if self._probe.field(*limb).min() < level_db - PLATEAU_DB:
                return False
        values = self.mesh(progress).values
        return bool(abs(values.min() - level_db) <= PLATEAU_DB < np.ptp(values))

    def summits(self, sign: int = 1) -> tuple[Array, Array]:
        """Pitch and roll of the grid's local maxima on the Earth; minima for a sign of -1."""
        values = sign * self.mesh().values
        top = (values == ndimage.maximum_filter(values, 3)) & (
            values > ndimage.minimum_filter(values, 3)
        )
        uv = self.mesh().places(np.argwhere(top)[:, ::-1])
        return self._probe.to_view(uv[self._probe.depth_deg(uv) > 0])

    def _from_mesh(
        self, levels: Sequence[float], pins: Pins, attempts: int, progress: Progress
    ) -> dict[float, Geometry]:
        """Where lines are lost the mesh gets finer, and their levels are tried again."""
        mesh, found = self.mesh(stage(progress, 0, 0.3)), {}
        # At the floor's own level, users mean the line where the field comes down to it.
        exact = np.array([x + (2 if self.is_floor(x) else -1) * PLATEAU_DB for x in levels])
        own, earlier = list(range(len(levels))), None
        for attempt in range(attempts):
            turn = stage(progress, 1 - 0.7 * 0.5**attempt, 1 - 0.7 * 0.5 ** (attempt + 1))
            self._probe.heartbeat = partial(turn, 0)
            rings = _Rings.on_mesh(mesh, exact, own, pins, earlier)
            lost, lost_levels = rings.refine(exact, pins, turn, earlier)
            counts = np.bincount(lost_levels, minlength=len(levels))
            again = (counts > 0) & (counts <= _MOST_ATTEMPTS * _MOST_NEW_LINES)
            again &= attempt + 1 < attempts
            for index in (index for index in own if not again[index]):
                turn(1)
                found[levels[index]] = rings.area(index, self._probe)
            if not (own := np.flatnonzero(again).tolist()):
                break
            some = [lost[lost_levels == i][:: counts[i] // _MOST_NEW_LINES + 1] for i in own]
            mesh = self._mesh = mesh.with_lines(np.vstack(some), self._probe)
            earlier = rings
        return found


@dataclass
class _Rings:
    """Closed rings of several levels, end to end, with an entry in each array for each vertex."""

    uv: Array
    level: Array  # an index
    ring: Array
    polygon: Array  # its first ring is its shell
    origin: Array  # the middle of the edge of the mesh that holds it, or where it was drawn

    def __post_init__(self) -> None:
        self._added, self._after = self.uv[:0], self.level[:0]  # and the vertex that each follows
        self._sound = np.zeros(len(self.uv), bool)  # whether the line from a vertex is on its level

    @classmethod
    def on_mesh(
        cls, mesh: Mesh, levels_db: Array, own: list[int], pins: Pins, earlier: "_Rings | None"
    ) -> "_Rings":
        each = [mesh.outlines(levels_db[index]) for index in own]
        high, low, sizes, counts = map(np.concatenate, zip(*each, strict=True))
        level = np.repeat(own, [len(nodes) for nodes, *_ in each])
        ring = np.arange(len(sizes)).repeat(sizes)
        polygon = np.arange(len(counts)).repeat(counts)[ring]
        a, b, db = mesh.places(high), mesh.places(low), levels_db[level]
        rings = cls(a, level, ring, polygon, (a + b) / 2)
        if earlier is not None:  # an edge that no new line has cut keeps its vertex
            kept = (same := rings._among(earlier)) >= 0
            a[kept] = b[kept] = earlier.uv[same[kept]]
        rings.uv = pins.crossings(
            Brackets(db, a, b, mesh.values_at(high) - db, mesh.values_at(low) - db)
        )
        rings._close()
        return rings

    @classmethod
    def of(cls, areas: Sequence[Geometry], levels_db: Array, pins: Pins) -> "_Rings":
        """From areas in a plain chart, one for each level, that are nearly right."""
        parts, levels = shapely.get_parts(areas, return_index=True)
        outlines, polygons = shapely.get_rings(parts, return_index=True)
        backward = shapely.is_ccw(outlines) != is_first(polygons)
        outlines[backward] = shapely.reverse(outlines[backward])
        xy, ring = shapely.get_coordinates(outlines, return_index=True)
        uv = xy / pins.probe.chart.steps_deg
        rings = cls(uv, levels[polygons[ring]], ring, polygons[ring], uv)
        first, last = rings._ends()
        before, after = np.arange(len(xy)) - 1, np.arange(len(xy)) + 1
        before[first], after[last] = last - 1, first + 1
        left = (rings.uv[after] - rings.uv[before])[:, ::-1] * [-1, 1]
        rings.uv = pins.moved(rings.uv, left / 4, levels_db[rings.level])
        rings._close()
        return rings

    def refine(
        self, levels_db: Array, pins: Pins, progress: Progress, earlier: "_Rings | None" = None
    ) -> tuple[Array, Array]:
        """Add vertices until the lines are on their levels. Returns where not, and which levels."""
        self._sound = np.append(self.ring[1:] == self.ring[:-1], False)[: len(self.uv)]
        own = np.flatnonzero(self._sound)
        if earlier is not None:
            same = self._among(earlier)[own]
            kept = (same >= 0) & earlier._sound[same]
            kept[kept] = (earlier.uv[same[kept] + 1] == self.uv[own[kept] + 1]).all(axis=1)
            first, last = (np.searchsorted(earlier._after, same[kept] + end) for end in (0, 1))
            self._added = earlier._added[ranges(first, last - first)[0]]
            self._after, own = own[kept].repeat(last - first), own[~kept]
        added, lines, lost, lost_lines = pins.between(
            self.uv[own], self.uv[own + 1], levels_db[self.level[own]], progress
        )
        after = np.concatenate([self._after, own[lines]])
        order = np.argsort(after, kind="stable")
        self._added, self._after = np.vstack([self._added, added])[order], after[order]
        self._sound[own[lost_lines]] = False
        return lost, self.level[own[lost_lines]]

    def area(self, level: int, probe: Probe) -> Geometry:
        own, added = np.flatnonzero(self.level == level), self.level[self._after] == level
        if len(own) == 0:
            return shapely.MultiPolygon()
        after = np.concatenate([own, self._after[added]])
        order = np.argsort(after, kind="stable")
        uv, ring = np.vstack([self.uv[own], self._added[added]])[order], self.ring[after[order]]
        polygon = self.polygon[own][is_first(self.ring[own])]
        rings = shapely.linearrings(np.column_stack(probe.to_view(uv)), indices=ring - ring[0])
        polygons = shapely.polygons(rings, indices=polygon - polygon[0])
        whole = shapely.MultiPolygon(list(parts_of([valid_polygon(p) for p in polygons], 2)))
        return whole if whole.is_valid else shapely.union_all(whole.geoms)

    def _ends(self) -> tuple[Array, Array]:
        first = np.flatnonzero(is_first(self.ring))
        return first, np.append(first, len(self.ring))[1:] - 1

    def _close(self) -> None:
        first, last = self._ends()
        self.uv[last] = self.uv[first]

    def _among(self, other: "_Rings") -> Array:
        """For each vertex, the other's first that has its level and its origin; or -1."""
        both = np.vstack([np.column_stack([r.origin, r.level]) for r in (other, self)])
        order = np.lexsort(both.T)
        starts = np.append(True, (np.diff(both[order], axis=0) != 0).any(axis=1))
        same = np.empty(len(both), int)
        same[order] = order[starts][starts.cumsum() - 1]
        return np.where(same < len(other.uv), same, -1)[len(other.uv) :]


def _from_sketches(
    sketches: Mapping[float, Geometry], pins: Pins, progress: Progress
) -> dict[float, Geometry]:
    exact = np.array(list(sketches)) - PLATEAU_DB
    rings = _Rings.of(list(sketches.values()), exact, pins)
    rings.refine(exact, pins, progress)
    return {level: rings.area(index, pins.probe) for index, level in enumerate(sketches)}
