"""Moving points onto a level of a field, in few calls and few evaluations.

A call to a field of many beams costs as much as thousands of points do. So while many searches
are open each tries one place at a time, and once few are left each tries several.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry.types import Array

PLATEAU_DB = 1e-9  # a plateau at the level itself counts as above it
_POINTS_A_CALL, _MOST_PROBES = 1024, 16
_RUNGS_A_CALL = 8192
_MOST_ROUNDS = 60
_CLOSED_STEPS = 1e-6  # a search that is this narrow ends

Values = Callable[[Array], Array]  # at (n, 2) points, in steps of a grid


@dataclass
class Brackets:
    """Pairs of points on either side of their levels."""

    levels_db: Array
    high: Array
    low: Array
    over: Array  # the field less the level, at `high`: 0 or more
    under: Array  # the same at `low`: below 0

    def crossings(self, values: Values, tolerance_db: float, jump_steps: float) -> Array:
        """Where the field falls through the level. A jump is found to within `jump_steps`."""
        high, low, over, under = (a.copy() for a in (self.high, self.low, self.over, self.under))
        own = np.flatnonzero(np.abs(high - low).max(axis=1) > _CLOSED_STEPS)
        sloping = np.ones(len(own), bool)
        for _ in range(_MOST_ROUNDS):
            if len(own) == 0:
                break
            start, span, rows = high[own], low[own] - high[own], np.arange(len(own))
            gap, nearest = over[own] - under[own], np.minimum(over[own], -under[own])
            # False position is quick on a slope. Even cuts are sure at a cliff, and on a plateau.
            sloping &= over[own] > 3 * PLATEAU_DB
            shares = _shares(over[own] / gap, sloping)
            points = start[:, None] + shares[:, 1:-1, None] * span[:, None]
            tried = values(points.reshape(-1, 2)).reshape(len(own), -1) - self.levels_db[own, None]
            excess = np.column_stack([over[own], tried, under[own]])
            below = (excess < 0).argmax(axis=1)
            # A value that all but equals the level may be a plateau, whose edge is farther on.
            size = np.where(np.abs(excess) > 3 * PLATEAU_DB, np.abs(excess), np.inf)
            best = size.argmin(axis=1)
            settled = size[rows, best] < tolerance_db / 20
            above = np.where(settled, best, below - 1)
            high[own], low[own] = (start + shares[rows, i, None] * span for i in (above, below))
            over[own], under[own] = excess[rows, above], excess[rows, below]
            shrunk, width = (over - under)[own] / gap, np.abs(high[own] - low[own]).max(axis=1)
            jumps = (np.abs(shrunk - 1) < 0.01) & (width < 0.6 * np.abs(span).max(axis=1))
            sloping = (shrunk < 0.75) | (size[rows, best] < 0.3 * nearest)
            going = ~settled & (width > np.where(jumps, jump_steps, _CLOSED_STEPS))
            own, sloping = own[going], sloping[going]
        return high


def brackets_along(
    values: Values, levels_db: Array, starts: Array, excess: Array, ways: Array, reaches: Array
) -> tuple[Brackets, Array]:
    """Go from each start along its way, by a row of rising reaches, until the level is crossed.

    Also returns the index of the reach that crossed it; where none did, -1 and the start twice.
    """
    count, high = reaches.shape[1], excess >= 0
    reaches = np.column_stack([np.zeros(len(starts)), reaches])
    found, rung = np.repeat(excess[:, None], count + 1, axis=1), np.zeros(len(starts), int)
    own, done = np.arange(len(starts)), 1
    while len(own) and done <= count:
        rungs = slice(done, done + max(_RUNGS_A_CALL // len(own), 1))
        points = starts[own, None] + reaches[own, rungs, None] * ways[own, None]
        tried = values(points.reshape(-1, 2)).reshape(len(own), -1) - levels_db[own, None]
        found[own, rungs], crossed = tried, (tried >= 0) != high[own, None]
        rung[own] = np.where(crossed.any(axis=1), done + crossed.argmax(axis=1), 0)
        own, done = own[rung[own] == 0], rungs.stop
    rows, before = np.arange(len(starts)), np.maximum(rung - 1, 0)
    ends = np.where(high, before, rung), np.where(high, rung, before)
    upper, lower = (starts + reaches[rows, end, None] * ways for end in ends)
    return Brackets(levels_db, upper, lower, found[rows, ends[0]], found[rows, ends[1]]), rung - 1


def _shares(straight: Array, sloping: Array) -> Array:
    """Where to try each bracket, between a first column of 0 and a last of 1."""
    count = int(np.clip(_POINTS_A_CALL // len(straight), 1, _MOST_PROBES))
    even = np.arange(count + 2) / (count + 1)
    aimed = np.column_stack([np.tile(np.arange(count + 1) / count, (len(straight), 1)), straight])
    return np.where(sloping[:, None], np.sort(aimed, axis=1), even)
