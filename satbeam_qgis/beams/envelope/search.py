"""The errors under which a place scores highest.

Errors sweep a place over a patch of the pattern. The search samples the patch's rim and its
inside, and then climbs from the best few samples, one error at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...geometry.types import Array
from .motion import COS, DRIFT, EAST, NO_ERROR, NORTH, ROTATION, SIN, Motion, Vector

_PLACES_AT_ONCE = 2048
_RIM_STARTS, _NEAR_STARTS = 5, 3
_PHASES = 24
_FIRST_STEP, _SHRINKING, _MOST_ROUNDS = 0.2, 0.35, 20
_NUDGE = 1 / 32  # of a step: tried inward from an error's limit, where no step outward can be
_GOLDEN_TURN = np.exp(1j * np.pi * (3 - np.sqrt(5)))
_ON_THE_RIM = 1 - 1e-6

Found = tuple[Array, Array]  # (6, n) errors, and their scores


@dataclass(frozen=True)
class Search:
    """`slack` gives, at each score, a difference that does not matter."""

    motion: Motion
    score: Callable[[Vector], Array]
    slack: Callable[[Array], Array]
    rim_samples: int = 16
    inner_samples: int = 8

    def scores(self, places: Array, errors: Array) -> Array:
        """For (3, n) places, each under its row of (6, n, k) errors."""
        return self.score(self.motion.directions(places[..., None], errors))

    def worst(self, places: Array) -> Found:
        blocks = np.array_split(places, places.shape[1] // _PLACES_AT_ONCE + 1, axis=1)
        errors, scores = zip(*map(self._worst, blocks), strict=True)
        return np.concatenate(errors, axis=1), np.concatenate(scores)

    def polished(self, places: Array, seeds: Array, scores: Array, step: float) -> Found:
        """As `worst`, from the best few of (6, n, k) errors that are within a step of it."""
        starts = np.zeros(scores.shape, bool)
        best = np.argsort(-scores, axis=1, kind="stable")[:, :_NEAR_STARTS]
        np.put_along_axis(starts, best, True, axis=1)
        return self._best_climb(places, seeds, scores, starts, step)

    def _worst(self, places: Array) -> Found:
        count, rim = places.shape[1], self.rim_samples
        inside = np.broadcast_to(
            _spread(self.inner_samples)[:, None], (6, count, self.inner_samples)
        )
        seeds = np.concatenate([self._rim(places), inside], axis=2)
        scores = self.scores(places, seeds)
        around = scores[:, :rim]
        tops = (around > np.roll(around, 1, axis=1)) & (around >= np.roll(around, -1, axis=1))
        tops[np.arange(count), around.argmax(axis=1)] = True
        best = np.argsort(np.where(tops, -around, np.inf), axis=1, kind="stable")[:, :_RIM_STARTS]
        starts = np.zeros(scores.shape, bool)
        np.put_along_axis(starts, best, np.take_along_axis(tops, best, axis=1), axis=1)
        best = np.argsort(-scores[:, rim:], axis=1, kind="stable")
        np.put_along_axis(starts, rim + best[:, : min(self.inner_samples // 8, 4)], True, axis=1)
        return self._best_climb(places, seeds, scores, starts, _FIRST_STEP)

    def _best_climb(
        self, places: Array, seeds: Array, scores: Array, starts: Array, step: float
    ) -> Found:
        owners, count = np.nonzero(starts)[0], len(scores)
        errors, scores = self._climbed(
            places[:, owners], seeds[:, starts], scores[starts], owners, step
        )
        order = np.lexsort((-scores, owners))
        first = order[np.searchsorted(owners, np.arange(count))]
        return errors[:, first], scores[first]

    def _rim(self, places: Array) -> Array:
        """For each bearing, the errors that move each place farthest along it."""
        own = self.motion.tolerances
        bearings = np.exp(2j * np.pi * (np.arange(self.rim_samples) + 0.5) / self.rim_samples)
        errors = np.empty((6, places.shape[1], self.rim_samples))
        errors[:] = NO_ERROR[:, None, None]
        errors[EAST], errors[NORTH] = bearings.real, bearings.imag

        def farthest(rows: list[int], choices: Array) -> None:
            tried = np.repeat(NO_ERROR[:, None, None], choices.shape[1], axis=2)
            tried[rows, 0] = choices
            x, y, z = self.motion.directions(places[..., None], tried)
            along = (x / z)[:, None] * bearings.real[:, None] + (y / z)[:, None] * bearings.imag[
                :, None
            ]
            errors[rows] = choices[:, along.argmax(axis=2)]

        phases = np.arange(_PHASES) * (2 * np.pi / _PHASES)
        for tolerance, rows, choices in (
            (own.rotation_error_deg, [ROTATION], np.linspace(-1, 1, 5)[None]),
            (own.station_keeping_deg, [DRIFT], np.array([[-1.0, 1.0]])),
            (own.inclination_deg, [COS, SIN], np.array([np.cos(phases), np.sin(phases)])),
        ):
            if tolerance:
                farthest(rows, choices)
        return errors

    def _climbed(
        self, places: Array, errors: Array, scores: Array, owners: Array, step: float
    ) -> Found:
        """A compass search. `owners` are in order, and say which starts belong to one place."""
        steps, active = np.full(len(scores), step), np.arange(len(scores))
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        for round_ in range(_MOST_ROUNDS):
            trials, at_limit = self._trials(errors[:, active], steps[active], _GOLDEN_TURN**round_)
            found = self.scores(places[:, active], trials)
            rises, best = found - scores[active, None], found.argmax(axis=1)
            rows = np.arange(len(active))
            rise, slack = rises[rows, best], self.slack(scores[active])
            better = rise > 0
            errors[:, active[better]] = trials[:, rows, best][:, better]
            scores[active[better]] = found[rows, best][better]
            climbing = rise > 0.1 * slack
            steps[active] *= np.where(climbing, 1.0, _SHRINKING)
            # Between two trials, a summit is no higher than the steeper of them falls.
            changes = np.abs(rises).reshape(len(active), -1, 2)
            hope = np.where(at_limit, changes[..., 0], changes.max(axis=2)).max(axis=1)
            behind = np.maximum.reduceat(scores, firsts)[owners[active]] - scores[active]
            hope = np.where(climbing, np.maximum(10 * rise, hope), hope)
            active = active[2 * hope > 0.5 * slack + behind]
            if len(active) == 0:
                break
        return errors, scores

    def _trials(self, errors: Array, steps: Array, turn: complex) -> tuple[Array, Array]:
        """A pair of moves for each free error, and whether that error is at its limit."""
        own, pairs, limits = self.motion.tolerances, [], []

        def add(rows: list[int], values: Array, at_limit: Array) -> None:
            pair = np.repeat(errors[..., None], 2, axis=2)
            pair[rows] = [values.real, values.imag][: len(rows)]
            pairs.append(pair)
            limits.append(at_limit)

        def moves(at_limit: Array) -> Array:
            return steps[:, None] * np.where(at_limit[:, None], [-_NUDGE, -1], [1, -1])

        free = np.zeros(len(steps), bool)
        if own.pointing_error_deg:
            tilt = errors[EAST] + 1j * errors[NORTH]
            on_rim = np.abs(tilt) > _ON_THE_RIM
            outward = np.where(on_rim, tilt, turn)
            for heading, at_limit in ((outward, on_rim), (1j * outward, free)):
                moved = tilt[:, None] + heading[:, None] * moves(at_limit)
                add([EAST, NORTH], moved / np.maximum(np.abs(moved), 1), at_limit)
        for tolerance, row in (
            (own.rotation_error_deg, ROTATION),
            (own.station_keeping_deg, DRIFT),
        ):
            if tolerance:
                at_limit, outward = np.abs(errors[row]) > _ON_THE_RIM, np.copysign(1, errors[row])
                moved = errors[row, :, None] + 2 * outward[:, None] * moves(at_limit)
                add([row], np.clip(moved, -1, 1), at_limit)
        if own.inclination_deg or not pairs:
            phase = errors[COS] + 1j * errors[SIN]
            add([COS, SIN], phase[:, None] * np.exp(2j * moves(free)), free)
        return np.concatenate(pairs, axis=2), np.column_stack(limits)


def _spread(count: int) -> Array:
    """Errors spread evenly over all that are allowed, by multiples of irrational numbers."""
    area, bearing, rotation, drift, phase = np.outer(1.134724 ** -np.arange(1, 6), range(count)) % 1
    tilt, day = np.sqrt(area) * np.exp(2j * np.pi * bearing), np.exp(2j * np.pi * phase)
    shares = np.sin(2 * np.pi * np.array([rotation, drift]))
    return np.array([tilt.real, tilt.imag, *shares, day.real, day.imag])
