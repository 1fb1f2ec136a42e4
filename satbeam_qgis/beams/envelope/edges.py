"""The edge of the patch over which errors sweep a place, as short pieces between sets of errors.

At each point of the edge, every error pushes the place as far outward as it can. So the outward
normal settles the tilt, the drift and the rotation. An inclined orbit's daily track has a normal to
either side, which gives two loops. Some of their pieces lie inside the patch, and do no harm.
"""

from dataclasses import dataclass

import numpy as np

from ...geometry.cells import is_first, ranks
from ...geometry.types import Array
from .motion import COS, DRIFT, EAST, NORTH, ROTATION, SIN, Motion

_FIRST_PIECES, _MOST_HALVINGS = 16, 40
_HARMONICS = np.array([0, 1, 2, 3, -3, -2, -1])  # of the day's track
_SWING = 1000  # an error goes from one limit to the other while the normal turns by 2 / this
_WIDEST_TURN = 0.42  # of the normal along a piece, in radians
_STRAY = 1 / 500  # of the longest piece: how far inside the edge a piece may pass


@dataclass
class Pieces:
    """In the order of their owners. `bend` is how much scores are known to curve along each."""

    owner: Array
    start: Array  # (6, n) errors
    end: Array
    bend: Array

    def __getitem__(self, chosen: Array) -> "Pieces":
        own = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Pieces(*(values.take(own, axis=-1) for values in vars(self).values()))

    @classmethod
    def joined(cls, each: list["Pieces"]) -> "Pieces":
        every = cls(*map(np.hstack, zip(*(vars(own).values() for own in each), strict=True)))
        return every[np.argsort(every.owner, kind="stable")]

    def put(self, indices: Array, others: "Pieces") -> None:
        for name, values in vars(others).items():
            getattr(self, name)[..., indices] = values

    @property
    def middle(self) -> Array:
        return on_the_edge(self.start + self.end, 0.5)

    def halved(self, middle: Array) -> "Pieces":
        start, end = interleaved(self.start, middle), interleaved(middle, self.end)
        return Pieces(self.owner.repeat(2), start, end, self.bend.repeat(2) / 4)


def interleaved(first: Array, second: Array) -> Array:
    return np.stack([first, second], axis=-1).reshape(*first.shape[:-1], -1)


def on_the_edge(errors: Array, scale: float = 1.0) -> Array:
    """A weighted sum of errors of the edge, scaled in place so that it has a full tilt again."""
    errors *= scale
    for x, y in ((EAST, NORTH), (COS, SIN)):
        errors[x] += 1e-100
        errors[x : y + 1] /= np.sqrt(errors[x] ** 2 + errors[y] ** 2)
    return errors


def edge_pieces(motion: Motion, places: Array, longest_deg: Array) -> Pieces:
    """For (3, n) places, each with its longest piece."""
    edge = _Edge(motion, places, np.radians(longest_deg))
    loop, knots = _thinned(edge, *_bisected(edge))
    start, end = knots[:6], knots[:6, _following(loop)]
    return Pieces(loop // edge.loops, start, end, np.zeros(len(loop)))


def _bisected(edge: "_Edge") -> tuple[Array, Array]:
    """Knots in order round each loop, with no coarse piece between them; and the loop of each."""
    width = 2 * np.pi / _FIRST_PIECES
    loop, rank = ranks(np.full(edge.count * edge.loops, _FIRST_PIECES))
    u = rank * width
    start = edge.at(loop, u)
    end, found = start[:, _following(loop)], [(loop, u, start)]
    for _ in range(_MOST_HALVINGS):
        width /= 2
        middle = edge.at(loop, u + width)
        if len(own := np.flatnonzero(edge.is_coarse(loop, start, middle, end))) == 0:
            break
        loop, u, start, middle, end = (a.take(own, axis=-1) for a in (loop, u, start, middle, end))
        found.append((loop, u + width, middle))
        start, end = interleaved(start, middle), interleaved(middle, end)
        loop, u = loop.repeat(2), interleaved(u, u + width)
    loop, u, knots = map(np.hstack, zip(*found, strict=True))
    order = np.lexsort((u, loop))
    return loop[order], knots.take(order, axis=1)


def _thinned(edge: "_Edge", loop: Array, knots: Array) -> tuple[Array, Array]:
    """Without the knots that bisection left on its way to the ends of each straight side."""
    for parity in (0, 1, 0, 1):
        after = _following(loop)
        own = np.flatnonzero((ranks(np.bincount(loop))[1] % 2 == parity) & ~is_first(loop))
        kept = np.ones(len(loop), bool)
        three = (knots.take(index, axis=1) for index in (own - 1, own, after[own]))
        kept[own] = edge.is_coarse(loop[own], *three)
        loop, knots = loop[kept], knots.compress(kept, axis=1)
    return loop, knots


def _following(loop: Array) -> Array:
    after, firsts = np.arange(1, len(loop) + 1), np.flatnonzero(is_first(loop))
    after[np.append(firsts[1:], len(loop)) - 1] = firsts
    return after


class _Edge:
    """Its parameter is the phase in the day; or with no inclination, the normal's bearing."""

    def __init__(self, motion: Motion, places: Array, longest: Array) -> None:
        self._motion, self._places, self._longest = motion, places, longest
        self.count, self.loops = len(longest), 2 if motion.tolerances.inclination_deg else 1
        day = motion.day(len(_HARMONICS), (-1, 1))
        west, east = np.split(motion.spots(places[..., None], day[:, None]), 2, axis=1)
        self._track, self._drift = np.fft.fft([east + west, east - west]) / (2 * len(_HARMONICS))
        self._widest_drift = np.abs(east - west).max(axis=1) / 2

    def at(self, loop: Array, u: Array) -> Array:
        """Rows of errors, and then the two parts of the spot to which they move the place."""
        own, turn = self._motion.tolerances, np.exp(1j * u)
        owner, side = loop // self.loops, 1 - 2 * (loop % self.loops)
        phase, normal = 1 + 0 * turn, turn
        core, eastward = self._track[owner, 0], self._drift[owner, 0]
        if own.inclination_deg:
            square = turn * turn
            powers = np.column_stack([phase, turn, square, square * turn])
            powers = np.hstack([powers, powers[:, :0:-1].conj()])
            terms, eastward = self._track[owner] * powers, (self._drift[owner] * powers).sum(axis=1)
            # A track may turn back on itself, where it has no normal but for this small circle.
            normal = side * (terms @ _HARMONICS + 1e-9 * turn)
            phase, normal, core = turn, normal / np.abs(normal), terms.sum(axis=1)
        drift = _share(normal, eastward)
        rotation = _share(normal, 1j * (core + drift * eastward))
        tilt = normal * np.exp(1j * np.radians(own.rotation_error_deg) * rotation)
        errors = np.array([tilt.real, tilt.imag, rotation, drift, phase.real, phase.imag])
        spot = self._motion.spots(self._places[:, owner], errors)
        return np.vstack([errors, spot.real, spot.imag])

    def is_coarse(self, loop: Array, start: Array, middle: Array, end: Array) -> Array:
        """Whether one piece would be too long for three knots, or pass too far inside the edge."""
        owner, change = loop // self.loops, np.abs(end - start)
        first, last = (np.hypot(*(middle[6:] - own[6:])) for own in (start, end))
        length, longest = first + last, self._longest[owner]
        turn = sum(np.hypot(*(middle[:2] - own[:2])) for own in (start, end))
        # A piece that has both a straight side and a curve cuts the corner between them.
        arm = np.radians(self._motion.tolerances.rotation_error_deg) * np.hypot(*middle[6:])
        straight = change[ROTATION] * arm + change[DRIFT] * self._widest_drift[owner]
        cut = turn * np.minimum(straight, np.abs(length - straight)) / 4
        coarse = (length > longest) | (turn > _WIDEST_TURN) | (cut > _STRAY * longest)
        own = np.flatnonzero(~coarse)
        start, middle, end = (knots.take(own, axis=1) for knots in (start, middle, end))
        share = first[own] / (length[own] + 1e-100)
        errors = on_the_edge((start + share * (end - start))[:6])
        apart = middle[6] + 1j * middle[7] - self._motion.spots(self._places[:, owner[own]], errors)
        inward = apart.real * middle[EAST] + apart.imag * middle[NORTH]
        coarse[own] = np.abs(inward) > _STRAY * longest[own]
        return coarse


def _share(normal: Array, motion: Array) -> Array:
    """Of an error's limit: 1 where its motion is outward, and -1 where that is inward."""
    return np.clip(_SWING * (normal.conj() * motion).real / (np.abs(motion) + 1e-100), -1, 1)
