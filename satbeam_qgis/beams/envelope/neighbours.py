"""How well the edge that was traced for one place serves the places round it.

Each error pushes a neighbour in a slightly different direction.
"""

import numpy as np

from ...geometry.types import Array
from .edges import Pieces
from .motion import COS, DRIFT, EAST, NO_ERROR, NORTH, ROTATION, SIN, Motion

_STILL = 0.01  # of an error's limit: along a piece, so small a change makes no straight side


class Neighbours:
    """`others` has rows of places, which are within `radius` radians of `places`."""

    def __init__(self, motion: Motion, places: Array, others: Array, radius: float) -> None:
        self._motion, self._places, self._radius = motion, places, radius
        limits = np.tile(NO_ERROR[:, None, None], (1, 2, 3))
        limits[ROTATION, :, 0] = limits[DRIFT, :, 1] = limits[SIN, :, 2] = 1, -1
        limits[COS, :, 2] = 0
        spots = motion.spots(np.hstack([places[:, None], others])[..., None, None], limits)
        pushes = (spots[..., 0, :] - spots[..., 1, :]) / 2
        self._turn = np.abs(np.angle(pushes[1:] * pushes[0].conj()))
        self._size = np.abs(pushes[1:])

    @property
    def stray(self) -> Array:
        """How far inside their own edge the place's errors may leave them, in radians."""
        widest = self._size + np.radians(self._motion.tolerances.pointing_error_deg)
        each = np.minimum(self._size * self._turn, widest * self._turn**2 / 2)
        return each.sum(axis=2).max(axis=0)

    def with_alternatives(self, pieces: Pieces, negligible: Array) -> Pieces:
        """Where an error pushes nearly along a straight side, a neighbour may need its other limit.

        `negligible` is a distance in radians, for each place.
        """
        motion, found = self._motion, [pieces]
        turn = self._turn[..., 1:].sum(axis=2).max(axis=0)
        for row, other in (ROTATION, DRIFT), (DRIFT, ROTATION):
            sides = pieces[
                np.abs(pieces.end - pieces.start)[[other, COS, SIN]].max(axis=0) > _STILL
            ]
            ends = np.stack([sides.start, sides.end], axis=1)
            limits = np.stack([ends, ends], axis=1)
            limits[row, 0], limits[row, 1] = 1, -1
            high, low = motion.spots(self._places[:, sides.owner], limits)
            outward = ((high - low) * (ends[EAST] - 1j * ends[NORTH])).real
            doubt = np.abs(high - low) * turn[sides.owner]
            if row == ROTATION:
                doubt += 2 * np.radians(motion.tolerances.rotation_error_deg) * self._radius
            for limit in (1, -1):
                gain = (limit * outward + doubt) * (1 - limit * ends[row]) / 2
                own = sides[gain.max(axis=0) > negligible[sides.owner]]
                own.start[row] = own.end[row] = limit
                found.append(own)
        return Pieces.joined(found)
