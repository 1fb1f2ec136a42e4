"""Pinning rings to the levels of a field: their vertices, and the lines between them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import numpy as np

from ..beams.base import Chart
from ..beams.charts import WIDEST_STEP_DEG
from ..geometry.satellite import Satellite
from ..geometry.types import Array
from ..reporting import Progress, no_progress
from .searching import PLATEAU_DB, Brackets, brackets_along

Field = Callable[[Array, Array], Array]  # pitch and roll in, dB out

_MOST_ROUNDS = 16
_FREE_ROUNDS = 3
_REACHES = (0.03, 0.1, 0.3, 0.7, 1.5, 3.0, 6.0)  # to either side of a line, in its own lengths
_ON_A_JUMP_DEG, _ON_A_JUMP_STEPS = 1e-5, 1e-3  # whichever is less
_LEAST_MOVE_STEPS = 1e-4
_JUMP_DB = 0.02  # across that distance
_FEWEST_AT_ONCE, _MOST_AT_ONCE = 1 << 14, 1 << 17
_HEARTBEAT_S = 0.2
_FEWEST_IN_STAGES = 512  # with fewer points, more calls to the field cost more than they save


class Probe:
    """A field, at (n, 2) points in steps of a chart."""

    def __init__(self, field: Field, chart: Chart, satellite: Satellite) -> None:
        self.field, self.chart, self.satellite = field, chart, satellite
        self.heartbeat: Callable[[], None] = partial(no_progress, 0)
        self.jump_steps = min(_ON_A_JUMP_DEG / max(chart.steps_deg), _ON_A_JUMP_STEPS)
        self._at_once, self._quickest_s = _FEWEST_AT_ONCE, np.inf

    def in_the_view(self) -> "Probe":
        """The same field, at points in even steps of pitch and roll."""
        step_deg = min(self.chart.steps_deg)
        probe = Probe(self.field, Chart(self.chart.core, (step_deg, step_deg)), self.satellite)
        probe.heartbeat = self.heartbeat
        return probe

    def to_view(self, uv: Array) -> tuple[Array, Array]:
        u, v = (uv * self.chart.steps_deg).T
        return self.chart.in_view(u, v)

    def depth_deg(self, uv: Array) -> Array:
        return self.satellite.inside_limb_deg(*self.to_view(uv))

    def __call__(self, uv: Array, progress: Progress | None = None) -> Array:
        """Past the limb the field keeps its value on the limb, so lines cross it cleanly."""
        blocks, start = [], 0
        while start < len(uv):
            # Fields differ widely in cost, so the clock sizes the blocks between cancel checks.
            progress(start / len(uv)) if progress else self.heartbeat()
            block, began = uv[start : start + self._at_once], perf_counter()
            blocks.append(self.field(*self.satellite.onto_earth(*self.to_view(block))))
            start += len(block)
            took_s = perf_counter() - began
            self._quickest_s = min(self._quickest_s, took_s)  # what a call costs at any size
            if took_s > _HEARTBEAT_S + 2 * self._quickest_s:
                self._at_once = max(self._at_once // 2, _FEWEST_AT_ONCE)
            elif len(block) == self._at_once:
                self._at_once = min(2 * self._at_once, _MOST_AT_ONCE)
        return np.concatenate(blocks) if blocks else np.zeros(0)


@dataclass(frozen=True)
class Pins:
    """Brings lines to within a tolerance of their levels. The high side is on a line's left."""

    probe: Probe
    tolerance_db: float
    sky_deg: float = WIDEST_STEP_DEG / 4  # lines that are farther past the limb are left alone
    # On a rough field a long search finds some other island, so lines stay near the mesh.
    rough: bool = False
    sketched: bool = False  # its lines are nearly right, so the level is never beyond a hill

    def crossings(self, brackets: Brackets) -> Array:
        return brackets.crossings(self.probe, self.tolerance_db, self.probe.jump_steps / 8)

    def moved(self, uv: Array, ways: Array, levels_db: Array) -> Array:
        """Vertices near their levels, put on them. `ways` lead to the high side, and far enough."""
        excess, out = self.probe(uv) - levels_db, uv.copy()
        off = (np.abs(excess) > self.tolerance_db / 2) & (self.probe.depth_deg(uv) > -self.sky_deg)
        out[off] = self._across(uv[off], ways[off], excess[off], levels_db[off])[0]
        return out

    def between(
        self, a: Array, b: Array, levels_db: Array, progress: Progress
    ) -> tuple[Array, Array, Array, Array]:
        """The vertices that the lines from a to b need, in order, and the index of each one's line.

        Also returns the points at which lines could not be brought onto their levels, likewise.
        """
        lines, place = np.arange(len(a)), np.zeros(len(a))  # a place runs from 0 to 1 along a line
        added, lost = [(a[:0], lines[:0], place[:0])], [(a[:0], lines[:0])]
        # Each free round may go farther than the last, so a vertex is tied to its first line.
        homes, leashes = (a + b) / 2, _REACHES[-1] * np.maximum(np.hypot(*(b - a).T), 1)
        free_rounds = _FREE_ROUNDS - self.rough
        for round_ in range(_MOST_ROUNDS):
            self.probe.heartbeat = partial(progress, round_ / _MOST_ROUNDS)
            if len(lines) == 0:
                break
            start, excess = self._worst_points(a, b, levels_db[lines])
            stray = np.abs(excess) > self.tolerance_db
            a, b, start, excess = a[stray], b[stray], start[stray], excess[stray]
            lines, place = lines[stray], place[stray]
            left = (b - a)[:, ::-1] * [-1, 1]
            new, found, moves = self._across(start, left, excess, levels_db[lines])
            # A corner may take a longer way at first. Later, that would never end.
            longest = np.maximum(np.hypot(*(new - a).T), np.hypot(*(new - b).T))
            wanders = moves & (longest >= np.hypot(*left.T)) & (round_ >= free_rounds)
            wanders |= moves & (np.hypot(*(new - homes[lines]).T) > leashes[lines])
            stuck = ~found | wanders | (moves & (round_ + 1 == _MOST_ROUNDS))
            stuck &= np.abs(excess) > 5 * self.tolerance_db
            lost.append((start[stuck], lines[stuck]))
            moves &= ~wanders
            a, b, lines, place, new = a[moves], b[moves], lines[moves], place[moves], new[moves]
            middle = place + 0.5 ** (round_ + 1)
            added.append((new, lines, middle))
            a, b = np.vstack([a, new]), np.vstack([new, b])
            lines, place = np.tile(lines, 2), np.concatenate([place, middle])
        uv, lines, place = map(np.concatenate, zip(*added, strict=True))
        order, (places, owners) = np.lexsort((place, lines)), zip(*lost, strict=True)
        return uv[order], lines[order], np.vstack(places), np.concatenate(owners)

    def _across(
        self, start: Array, left: Array, excess: Array, levels_db: Array
    ) -> tuple[Array, Array, Array]:
        """Points of the level beside the starts; whether each was found, and is worth a move."""
        if self.rough or len(start) < _FEWEST_IN_STAGES:
            return self._searched(start, left, excess, levels_db)
        new, found = self._newton(start, left, excess, levels_db)
        moves, rest = np.hypot(*(new - start).T) > self._least_move_steps, np.flatnonzero(~found)
        if len(rest):
            new[rest], found[rest], moves[rest] = self._searched(
                start[rest], left[rest], excess[rest], levels_db[rest]
            )
        return new, found, moves

    @property
    def _least_move_steps(self) -> float:
        return min(self.probe.jump_steps, _LEAST_MOVE_STEPS)

    def _newton(
        self, start: Array, left: Array, excess: Array, levels_db: Array
    ) -> tuple[Array, Array]:
        """One short step down the slope from each start, and whether it reached the level."""
        nudge = self.probe.jump_steps / np.maximum(np.hypot(*left.T), 1e-300)
        rise = self.probe(start + nudge[:, None] * left) - levels_db - excess
        # It aims just past the level, since a value that equals it may lie on a plateau.
        fall = excess + np.copysign(self.tolerance_db / 50, excess)
        found = (np.abs(fall) * nudge < _REACHES[1] * rise) & (rise < _JUMP_DB)
        new = start - (found * fall * nudge / np.where(found, rise, 1))[:, None] * left
        miss = np.abs(self.probe(new[found]) - levels_db[found])
        found[found] = (miss > 3 * PLATEAU_DB) & (miss < self.tolerance_db / 20)
        return new, found

    def _searched(
        self, start: Array, left: Array, excess: Array, levels_db: Array
    ) -> tuple[Array, Array, Array]:
        """`_across` for any field, with jumps, corners and plateaus."""
        length = np.maximum(np.hypot(*left.T), 1e-300)
        nudge = (self.probe.jump_steps / length)[:, None]
        reaches = np.column_stack(
            [nudge, np.maximum(_REACHES[:-2] if self.rough else _REACHES, nudge)]
        )
        ways = np.where(excess[:, None] >= 0, -left, left)
        brackets, rung = brackets_along(self.probe, levels_db, start, excess, ways, reaches)
        # Where the pattern jumps, no line is on the level, but this one is on the jump.
        on_jump = (rung == 0) & (brackets.over - brackets.under > _JUMP_DB)
        brackets.low[on_jump] = brackets.high[on_jump]
        new = self.crossings(brackets)
        if self.sketched:  # a search that passed a corner finds the far side of a bay
            halfway = np.abs(self.probe((start + new) / 2) - levels_db)
            astray = halfway > 2 * np.abs(excess) + self.tolerance_db
            new[astray], rung[astray] = start[astray], -1
        return new, rung >= 0, ~on_jump & (np.hypot(*(new - start).T) > self._least_move_steps)

    def _worst_points(self, a: Array, b: Array, levels_db: Array) -> tuple[Array, Array]:
        """Where each segment strays most from the level, and by how much; 0 out in the sky."""
        depth_a, depth_b = self.probe.depth_deg(a), self.probe.depth_deg(b)
        # Slant range changes ever faster toward the limb, so a line is also tried right there.
        meets = (depth_a > 0) != (depth_b > 0)
        share = np.where(meets, depth_a / np.where(meets, depth_a - depth_b, 1), 0.25)
        shares = np.column_stack([np.full(len(a), 0.5), share, np.full(len(a), 0.75)])
        points = a[:, None] + shares[..., None] * (b - a)[:, None]
        near, excess = np.maximum(depth_a, depth_b) >= -self.sky_deg, np.zeros(shares.shape)
        first = 0
        if not self.rough and len(a) >= _FEWEST_IN_STAGES:
            excess[near, 0], first = self.probe(points[near, 0]) - levels_db[near], 1
            near &= meets | (np.abs(excess[:, 0]) <= self.tolerance_db)  # the rest will be split
        found = self.probe(points[near, first:].reshape(-1, 2)).reshape(-1, 3 - first)
        excess[near, first:] = found - levels_db[near, None]
        worst = (np.abs(excess) * [2, 1, 1]).argmax(axis=1)  # the middle, if it will do
        return points[np.arange(len(a)), worst], excess[np.arange(len(a)), worst]
