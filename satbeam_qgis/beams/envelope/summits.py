"""A score's local maxima, and the errors that bring a place to one that lies inside its patch."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.cells import ranks
from ...geometry.types import Array
from ...parallel import check_cancelled
from .motion import COS, DRIFT, EAST, NO_ERROR, NORTH, ROTATION, SIN, Motion

_PHASES, _MOST_STEPS = 16, 16
_NUDGE = 1e-4
_WIDEST_STEP, _NARROWEST_STEP = 0.5, 0.01  # of the phase in the day, in radians
_REACHED = 1e-9  # in radians


@dataclass(frozen=True)
class Starts:
    """Errors from which to seek a summit. They are in the order of their owners."""

    owner: Array
    summit: Array
    errors: Array

    def __getitem__(self, chosen: Array) -> "Starts":
        return Starts(self.owner[chosen], self.summit[chosen], self.errors[:, chosen])


class Summits:
    """`spots` are complex, as those of `Motion.spots`."""

    def __init__(self, motion: Motion, spots: Array, scores: Array) -> None:
        self._motion, self.spots, self.scores = motion, spots, scores
        self._tree = cKDTree(np.column_stack([spots.real, spots.imag]))

    def near(self, places: Array, radii: Array, least: Array) -> Starts:
        """Those that score above `least`, within a radius of each place as it is with no error."""
        home = self._motion.spots(places, NO_ERROR[:, None])
        each = self._tree.query_ball_point(np.column_stack([home.real, home.imag]), radii)
        owner, _ = ranks(np.array([len(own) for own in each]))
        summit = np.concatenate(each).astype(np.intp)
        high = self.scores[summit] > least[owner]
        owner, summit = owner[high], summit[high]
        if not self._motion.tolerances.inclination_deg:
            return Starts(owner, summit, np.tile(NO_ERROR[:, None], len(owner)))
        # The track passes a summit on its way north, and again on its way south.
        day = _moved(self._motion.day(_PHASES, (0,)), COS, np.pi / _PHASES - np.pi / 2)
        track = self._motion.spots(places[..., None], day[:, None])[owner]
        apart = np.abs(track - self.spots[summit, None]).reshape(-1, 2, _PHASES // 2)
        phase = apart.argmin(axis=2) + np.array([0, _PHASES // 2])
        return Starts(owner.repeat(2), summit.repeat(2), day[:, phase.ravel()])

    def toward(self, places: Array, starts: Starts) -> tuple[Array, Array]:
        """The errors that put each owner's place nearest its summit, and by how much it misses."""
        motion, places, targets = self._motion, places[:, starts.owner], self.spots[starts.summit]
        tilt_rad = np.radians(motion.tolerances.pointing_error_deg)
        errors, active = starts.errors.copy(), np.arange(len(targets))
        misses, widest = targets - motion.spots(places, errors), np.full(len(targets), _WIDEST_STEP)
        for _ in range(_MOST_STEPS):
            if len(active) == 0:
                break
            check_cancelled()
            own, miss = errors[:, active], misses[active]
            rest = miss + tilt_rad * (own[EAST] + 1j * own[NORTH])  # what the tilt would have to do
            if len(far := np.flatnonzero(np.abs(rest) > tilt_rad)):
                own[:, far], rest[far] = _stepped(
                    motion, places[:, active[far]], own[:, far], rest[far], widest[active[far]]
                )
            tilt = rest / np.maximum(np.abs(rest), tilt_rad + 1e-100)
            own[EAST], own[NORTH] = tilt.real, tilt.imag
            after = targets[active] - motion.spots(places[:, active], own)
            better = np.abs(after) < np.abs(miss)
            errors[:, active[better]], misses[active[better]] = own[:, better], after[better]
            # Where the track turns back, a step overshoots.
            stalled = active[np.abs(after) > 0.9 * np.abs(miss)]
            widest[stalled] *= 0.3 if motion.tolerances.inclination_deg else 0
            active = active[(np.abs(after) > _REACHED) & (widest[active] > _NARROWEST_STEP)]
        return errors, np.abs(misses)


def _stepped(
    motion: Motion, places: Array, errors: Array, wanted: Array, widest: Array
) -> tuple[Array, Array]:
    """Newton's step in the one or two errors, other than the tilt, that best make a wanted move.

    Returns the new errors, and what is left of the move.
    """
    own, spots = motion.tolerances, motion.spots(places, errors)
    sizes = {
        ROTATION: own.rotation_error_deg,
        DRIFT: own.station_keeping_deg,
        COS: own.inclination_deg,
    }
    rows = [row for row, size in sizes.items() if size]
    slopes = [(motion.spots(places, _moved(errors, row, _NUDGE)) - spots) / _NUDGE for row in rows]

    def allowed(index: int, step: Array) -> Array:
        if rows[index] == COS:
            return np.clip(step, -widest, widest)
        return np.clip(step, -1 - errors[rows[index]], 1 - errors[rows[index]])

    def alone(index: int, move: Array) -> Array:
        return allowed(
            index, (slopes[index].conj() * move).real / (np.abs(slopes[index]) ** 2 + 1e-100)
        )

    options = [{index: alone(index, wanted)} for index in range(len(rows))]
    for pair in combinations(range(len(rows)), 2):
        for one, other in (pair, pair[::-1]):
            across = slopes[other].conj()
            step = allowed(one, (across * wanted).imag / ((across * slopes[one]).imag + 1e-100))
            options.append({one: step, other: alone(other, wanted - step * slopes[one])})
    steps, left = np.zeros((len(rows), len(wanted))), wanted
    for option in options:
        rest = wanted - sum(step * slopes[index] for index, step in option.items())
        better = np.abs(rest) < np.abs(left) - _REACHED / 10
        tried = [option.get(index, 0 * rest.real) for index in range(len(rows))]
        steps, left = np.where(better, tried, steps), np.where(better, rest, left)
    for row, step in zip(rows, steps, strict=True):
        errors = _moved(errors, row, step)
    return errors, left


def _moved(errors: Array, row: int, step: Array | float) -> Array:
    errors = errors.copy()
    if row == COS:
        phase = (errors[COS] + 1j * errors[SIN]) * np.exp(1j * step)
        errors[COS], errors[SIN] = phase.real, phase.imag
    else:
        errors[row] += step
    return errors
