"""The errors under which a place scores highest, along the edge of its patch.

A piece of the edge is halved for as long as it could beat the best so far. How far its score may
rise between three samples is told by their second difference, at a corner as on a smooth top.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.cells import is_first
from ...geometry.types import Array
from ...parallel import check_cancelled
from .edges import Pieces, interleaved
from .motion import Motion, Vector

_MOST_HALVINGS = 14


@dataclass(frozen=True)
class Search:
    """`slack` gives a difference that does not matter, at each score. None is over `ceiling`."""

    motion: Motion
    score: Callable[[Vector], Array]
    slack: Callable[[Array], Array]
    ceiling: float = np.inf

    def scores(self, places: Array, errors: Array) -> Array:
        check_cancelled()
        return self.score(self.motion.directions(places, errors))

    def sampled(self, places: Array, pieces: Pieces) -> Array:
        """The scores at the start, middle and end of each piece. Places may come in rows."""
        errors = np.stack([pieces.start, pieces.middle, pieces.end], axis=1)
        errors = errors.reshape(6, 3, *[1] * (places.ndim - 2), -1)
        return self.scores(places.take(pieces.owner, axis=-1)[:, None], errors)

    def worst(self, places: Array, pieces: Pieces, samples: Array) -> tuple[Array, Array]:
        """The (6, n) errors and the score of each place, which has at least one piece."""
        errors, best = np.empty((6, places.shape[1])), np.full(places.shape[1], -np.inf)
        offer(errors, best, pieces.owner, pieces.start, samples[0])
        offer(errors, best, pieces.owner, pieces.end, samples[2])
        middle, slack = pieces.middle, None
        for _ in range(_MOST_HALVINGS):
            offer(errors, best, pieces.owner, middle, samples[1])
            slack = self.slack(best) if slack is None else slack
            top, bend = bounds(samples, pieces.bend)
            hope = np.minimum(top + bend, self.ceiling)
            if len(kept := np.flatnonzero(hope > (best + slack).take(pieces.owner))) == 0:
                break
            pieces = replace(pieces, bend=bend)[kept].halved(middle.take(kept, axis=1))
            middle, (first, between, last) = pieces.middle, samples.take(kept, axis=1)
            new = self.scores(places.take(pieces.owner, axis=1), middle)
            samples = np.array([interleaved(first, between), new, interleaved(between, last)])
        return errors, best


def bounds(samples: Array, bend: Array) -> tuple[Array, Array]:
    """The best of three samples, and how much higher the score may be between them."""
    first, between, last = samples
    top = np.maximum(np.maximum(first, last), between)
    return top, np.maximum(np.abs(first + last - 2 * between), bend)


def offer(errors: Array, best: Array, owner: Array, tried: Array, scores: Array) -> None:
    """Put into `errors` and `best` what improves on them. `owner` is in order."""
    better = np.flatnonzero(scores > best.take(owner))
    if len(better):
        own, firsts = owner.take(better), np.flatnonzero(is_first(owner.take(better)))
        best[own.take(firsts)] = np.maximum.reduceat(scores.take(better), firsts)
        better = better[scores.take(better) == best.take(own)]
        errors[:, owner.take(better)] = tried.take(better, axis=1)
