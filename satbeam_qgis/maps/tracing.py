"""Tracing a level of any field in the view: a grid finds the lines, and a search pins them."""

from collections.abc import Callable, Mapping
from functools import partial
from time import perf_counter

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from ..beams.base import Chart
from ..geometry.parts import parts_of, valid_polygon
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..reporting import Progress, no_progress, stage

Field = Callable[[Array, Array], Array]  # pitch and roll in, dB out

# How far a segment's middle may be off the level. A tenth of the promised 0.02 dB.
TOLERANCE_DB = 0.002
_PLATEAU_DB = 1e-9  # a plateau at the level itself counts as above it
_WIDEST_STEP_DEG = 0.25
_STEP_GROWTH = 1.08
_MOST_CORE_LINES = 1600
_MOST_ATTEMPTS = 4
_MOST_NEW_LINES = 150
_MOST_ROUNDS = 16
_FREE_ROUNDS = 3
_ON_A_JUMP_DEG, _ON_A_JUMP_STEPS = 1e-5, 1e-4  # whichever is less
_CLOSED_STEPS = 1e-6  # a search that is this narrow has found a jump
_QUICK_ROUNDS = (2, 3, 5, 6, 8, 10)
_POINTS_AT_ONCE = 1 << 17
_FEWEST_AT_ONCE = 16384
_HEARTBEAT_S = 0.2


class Tracer:
    """A field, sampled once over the whole Earth, and traced at any level.

    `known` has the regions of levels that need no tracing.
    """

    def __init__(
        self,
        field: Field,
        chart: Chart,
        satellite: Satellite,
        progress: Progress = no_progress,
        known: Mapping[float, Geometry] | None = None,
    ) -> None:
        self._known, self._at_once = known or {}, _FEWEST_AT_ONCE
        self._quickest_s = np.inf
        self._heartbeat = partial(progress, 0)
        self._field, self._chart, self._satellite = field, chart, satellite
        reach_deg = np.hypot(*satellite.limb()).max() * (2.1 if chart.to_view else 1.05)
        self._u, self._v = (_grid_lines(chart, axis, reach_deg) for axis in (0, 1))
        self._values = self._sampled(self._u, self._v, progress)

    def region(
        self,
        level_db: float,
        progress: Progress = no_progress,
        tolerance_db: float = TOLERANCE_DB,
        attempts: int = _MOST_ATTEMPTS,
    ) -> Geometry:
        """Where the field is at or above the level, in pitch and roll. It runs past the limb."""
        progress(0)
        for known_db, area in self._known.items():
            if abs(known_db - level_db) <= _PLATEAU_DB:
                return area
        # At the floor's own level, users mean the line where the field comes down to it.
        level_db += 2 * _PLATEAU_DB if self.is_floor(level_db) else -_PLATEAU_DB
        for attempt in range(attempts):
            outlines, offsets = self._outlines(level_db)
            if not outlines:
                return shapely.MultiPolygon()
            sizes = np.concatenate([np.diff(o) for o in offsets]).astype(int)
            rings = np.repeat(np.arange(len(sizes)), sizes)
            own = stage(progress, 1 - 0.5**attempt, 1 - 0.5 ** (attempt + 1))
            self._heartbeat = partial(own, 0)
            uv = self._on_edges(np.vstack(outlines) - 1, level_db, tolerance_db)
            uv, rings, lost = self._refined(uv, rings, level_db, tolerance_db, own)
            if not 0 < len(lost) <= _MOST_ATTEMPTS * _MOST_NEW_LINES or attempt + 1 == attempts:
                break
            self._add_lines(lost[:: len(lost) // _MOST_NEW_LINES + 1])
        polygons = shapely.polygons(
            shapely.linearrings(np.column_stack(self._to_view(uv)), indices=rings),
            indices=np.repeat(np.arange(len(offsets)), [len(o) - 1 for o in offsets]),
        )
        whole = shapely.MultiPolygon(list(parts_of([valid_polygon(p) for p in polygons], 2)))
        return whole if whole.is_valid else shapely.union_all(whole.geoms)

    @property
    def step_deg(self) -> float:
        """A step in the view that misses none of the field's detail."""
        usual = [np.median(np.diff(lines)) for lines in (self._u, self._v)]
        return float((np.minimum(usual, 1) * self._chart.steps_deg).min())

    def is_floor(self, level_db: float) -> bool:
        return bool(abs(self._values.min() - level_db) <= _PLATEAU_DB < np.ptp(self._values))

    def summits(self, sign: int = 1) -> tuple[Array, Array]:
        """Pitch and roll of the grid's local maxima on the Earth; minima for a sign of -1."""
        values = sign * self._values
        top = (values == ndimage.maximum_filter(values, 3)) & (
            values > ndimage.minimum_filter(values, 3)
        )
        rows, columns = np.nonzero(top)
        pitch, roll = self._to_view(np.column_stack([self._u[columns], self._v[rows]]))
        on_earth = self._satellite.inside_limb_deg(pitch, roll) > 0
        return pitch[on_earth], roll[on_earth]

    def _sampled(self, u: Array, v: Array, progress: Progress | None = None) -> Array:
        nodes = np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
        values = np.empty(len(nodes))
        for start in range(0, len(nodes), _POINTS_AT_ONCE):
            if progress is not None:
                self._heartbeat = partial(progress, start / len(nodes))
            block = slice(start, start + _POINTS_AT_ONCE)
            values[block] = self._at(nodes[block])
        return values.reshape(len(v), len(u))

    def _add_lines(self, uv: Array) -> None:
        """Grid lines through points where something lies between the nodes, as a null does."""
        u, v = np.setdiff1d(uv[:, 0], self._u), np.setdiff1d(uv[:, 1], self._v)
        columns, rows = np.searchsorted(self._u, u), np.searchsorted(self._v, v)
        self._values = np.insert(self._values, columns, self._sampled(u, self._v), axis=1)
        self._u = np.insert(self._u, columns, u)
        self._values = np.insert(self._values, rows, self._sampled(self._u, v), axis=0)
        self._v = np.insert(self._v, rows, v)

    def _outlines(self, level_db: float) -> tuple[list[Array], list[Array]]:
        excess = self._values - level_db
        # Nearly +-1, so that each vertex falls near the middle of the grid edge that holds it.
        marks = np.where(excess >= 0, 1.0, -1.0) + 0.1 * np.tanh(excess)
        generator = contourpy.contour_generator(
            z=np.pad(marks, 1, constant_values=-1), fill_type="OuterOffset"
        )
        return generator.filled(0, 2)

    def _to_view(self, uv: Array) -> tuple[Array, Array]:
        u, v = (uv * self._chart.steps_deg).T
        return self._chart.to_view(u, v) if self._chart.to_view else (u, v)

    def _at(self, uv: Array) -> Array:
        """Past the limb the field keeps its value on the limb, so lines cross it cleanly."""
        values, start = np.empty(len(uv)), 0
        while start < len(uv):
            # Fields differ widely in cost, so the clock sizes the blocks between cancel checks.
            self._heartbeat()
            block, began = uv[start : start + self._at_once], perf_counter()
            values[start : start + len(block)] = self._field(
                *self._satellite.onto_earth(*self._to_view(block))
            )
            start += len(block)
            took_s = perf_counter() - began
            self._quickest_s = min(self._quickest_s, took_s)  # what a call costs at any size
            if took_s > _HEARTBEAT_S + 4 * self._quickest_s:
                self._at_once = max(self._at_once // 2, _FEWEST_AT_ONCE)
            elif len(block) == self._at_once:
                self._at_once *= 2
        return values

    def _on_edges(self, indices: Array, level_db: float, tolerance_db: float) -> Array:
        """Vertices given as fractional grid indices, each moved along its edge onto the level."""
        last = np.array([len(self._u), len(self._v)]) - 1
        a, b = (
            np.clip(index, 0, last).astype(int)
            for index in (np.floor(indices + 0.01), np.ceil(indices - 0.01))
        )
        a_is_high = (self._values[a[:, 1], a[:, 0]] >= level_db)[:, None]
        a, b = (np.column_stack([self._u[i[:, 0]], self._v[i[:, 1]]]) for i in (a, b))
        return self._between(
            np.where(a_is_high, a, b), np.where(a_is_high, b, a), level_db, tolerance_db
        )

    def _between(self, high: Array, low: Array, level_db: float, tolerance_db: float) -> Array:
        """Where the field falls through the level between pairs of points."""
        high, low = high.copy(), low.copy()
        unsettled, (over, under) = np.arange(len(high)), np.full((2, len(high)), np.nan)
        for round_ in range(30):
            # False position is quick on a slope. Halving is sure at a cliff, and on a plateau.
            share = over[unsettled] / (over - under)[unsettled]
            sloping = (over[unsettled] > 3 * _PLATEAU_DB) & (share > 0) & (round_ in _QUICK_ROUNDS)
            middle = (
                high[unsettled] + np.where(sloping, share, 0.5)[:, None] * (low - high)[unsettled]
            )
            excess = self._at(middle) - level_db
            # A value that all but equals the level may be a plateau, whose edge is farther on.
            settled = (np.abs(excess) < tolerance_db / 20) & (np.abs(excess) > 3 * _PLATEAU_DB)
            up, down = settled | (excess >= 0), ~settled & (excess < 0)
            high[unsettled[up]], over[unsettled[up]] = middle[up], excess[up]
            low[unsettled[down]], under[unsettled[down]] = middle[down], excess[down]
            apart = np.abs(high[unsettled] - low[unsettled]).max(axis=1) > _CLOSED_STEPS
            unsettled = unsettled[~settled & apart]
            if len(unsettled) == 0:
                break
        return high

    def _refined(
        self, uv: Array, rings: Array, level_db: float, tolerance_db: float, progress: Progress
    ) -> tuple[Array, Array, Array]:
        """Add vertices until the straight lines between them are on the level too.

        Also returns the points at which lines could not be brought onto it.
        """
        check, lost = np.flatnonzero(rings[1:] == rings[:-1]), [uv[:0]]
        for round_ in range(_MOST_ROUNDS):
            self._heartbeat = partial(progress, round_ / _MOST_ROUNDS)
            if len(check) == 0:
                break
            a, b = uv[check], uv[check + 1]
            start, excess = self._worst_points(a, b, level_db)
            stray = np.flatnonzero(np.abs(excess) > tolerance_db)
            start, excess, normal = start[stray], excess[stray], (b - a)[stray, ::-1] * [-1, 1]
            other, found = self._other_side(start, normal, excess >= 0, level_db)
            ends = np.where(excess[:, None] >= 0, [start, other], [other, start])
            new = self._between(ends[0], ends[1], level_db, tolerance_db)
            # Where the pattern jumps, no line is on the level, but this one is on the jump.
            shift = new - start
            far = np.hypot(*(shift * self._chart.steps_deg).T) > _ON_A_JUMP_DEG
            moves = found & (far | (np.hypot(*shift.T) > _ON_A_JUMP_STEPS))
            # A corner may take a longer way at first. Later, that would never end.
            longest = np.maximum(*(np.hypot(*(new - end[stray]).T) for end in (a, b)))
            wanders = moves & (longest >= np.hypot(*normal.T)) & (round_ >= _FREE_ROUNDS)
            moves &= ~wanders
            stuck = (~found | wanders | (round_ + 1 == _MOST_ROUNDS)) & (
                np.abs(excess) > 5 * tolerance_db
            )
            lost.append(start[stuck])
            check = check[stray[moves]]
            uv = np.insert(uv, check + 1, new[moves], axis=0)
            rings, first = np.insert(rings, check + 1, rings[check]), check + np.arange(len(check))
            check = np.column_stack([first, first + 1]).ravel()
        return uv, rings, np.vstack(lost)

    def _worst_points(self, a: Array, b: Array, level_db: float) -> tuple[Array, Array]:
        """Where each segment strays most from the level, and by how much; 0 out in the sky."""
        depth_a, depth_b = (self._satellite.inside_limb_deg(*self._to_view(end)) for end in (a, b))
        # Slant range changes ever faster toward the limb, so a line is also tried right there.
        meets = (depth_a > 0) != (depth_b > 0)
        share = np.where(meets, depth_a / np.where(meets, depth_a - depth_b, 1), 0.25)
        shares = np.stack([np.full(len(a), 0.5), share, np.full(len(a), 0.75)])
        points = a + shares[..., None] * (b - a)
        excess = self._at(points.reshape(-1, 2)).reshape(3, -1) - level_db
        excess[:, np.maximum(depth_a, depth_b) < -_WIDEST_STEP_DEG / 4] = 0
        worst = (np.abs(excess) * [[2], [1], [1]]).argmax(axis=0)  # the middle, if it will do
        return points[worst, np.arange(len(a))], excess[worst, np.arange(len(a))]

    def _other_side(
        self, start: Array, normal: Array, high: Array, level_db: float
    ) -> tuple[Array, Array]:
        """A point across the level from each start, and whether one was found."""
        other, found = start.copy(), np.zeros(len(start), bool)
        outward = np.where(high[:, None], -normal, normal)  # the high side is on a ring's left
        for reach in (0.03, 0.1, 0.3, 0.7, 1.5, 3.0, 6.0):
            lost = np.flatnonzero(~found)
            other[lost] = start[lost] + reach * outward[lost]
            found[lost] = (self._at(other[lost]) >= level_db) != high[lost]
        return other, found


def _grid_lines(chart: Chart, axis: int, reach_deg: float) -> Array:
    """Even across the core and ever wider outside it, in units of the chart's step."""
    unit_deg = chart.steps_deg[axis]
    low, high = np.clip([chart.core[axis], chart.core[axis + 2]], -reach_deg, reach_deg)
    step_deg = max(min(unit_deg, _WIDEST_STEP_DEG), (high - low) / _MOST_CORE_LINES)
    core = np.linspace(low, high, int((high - low) / step_deg) + 2)
    outward = np.cumsum(np.minimum(step_deg * _STEP_GROWTH ** np.arange(1, 900), _WIDEST_STEP_DEG))
    lines = np.concatenate([low - outward, core, high + outward, chart.landmarks[:, axis]])
    return np.unique(np.clip(lines, -reach_deg, reach_deg)) / unit_deg
