"""The sum of many beams' powers, to within 0.01 dB, without asking each beam at each point.

Where a beam is smooth across a tile of the view, it is asked at the tile's nodes alone, and a
polynomial carries the sum of all such beams to the points. Elsewhere it is asked at every point.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ...beams.base import Beam
from ...geometry.cells import Cells, is_first, ranges
from ...geometry.types import Array
from .levels import level_db
from .strongest import Members

_MOST_ERROR = 2e-3  # of the sum: 0.0087 dB
_MOST_ERROR_A_BEAM = 1e-3  # of its own highest power in a tile
_FEWEST_BEAMS, _FEWEST_POINTS = 6, 1 << 14  # fewer are quicker the plain way
_POINTS_A_TILE = 200  # at least, on average, in the smallest tiles
_GENERATIONS = (2, 1, 0)  # how many times a tile is twice as wide as the smallest

_SIDE = 8
_NODES = chebyshev.chebpts1(_SIDE)
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, _SIDE - 1))
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _SIDE - 1))
# The terms of the two highest degrees are larger than all that the polynomial leaves out.
_TO_LAST_TERMS = np.kron(_TO_CHEBYSHEV, _TO_CHEBYSHEV)[
    np.indices((_SIDE, _SIDE)).max(axis=0).ravel() >= _SIDE - 2
].T.copy()


@dataclass
class PowerSum:
    power: Array  # not in decibels
    outside_data: Array  # where a beam that counts rests on no data
    extrapolated: set[int] = field(default_factory=set)  # the indices of those beams

    def add(self, members: Members, index: int, power: Array, outside: Array) -> None:
        self.power[members] += power
        if outside.any():
            self.outside_data[members] |= outside
            self.extrapolated.add(index)


def power_sum(
    beams: Sequence[Beam],
    quantity: str,
    pitch_deg: Array,
    roll_deg: Array,
    weights: Array | None = None,
    rows: Array | None = None,
    exact: bool = False,
) -> PowerSum:
    """The sum over one satellite's beams, in directions on the Earth. The quantity is not pfd.

    `weights` has a column of factors for each beam, and `rows` says which of its rows each
    direction takes. A beam counts only where its factor is above 0. `exact` takes no short cut.
    """
    weights = np.ones((1, len(beams))) if weights is None else np.asarray(weights, float)
    rows = np.zeros(len(pitch_deg), np.int16) if rows is None else rows
    few = len(beams) < _FEWEST_BEAMS or len(pitch_deg) < _FEWEST_POINTS
    if exact or few or quantity == "crosspolar":
        return _plain_sum(beams, quantity, pitch_deg, roll_deg, weights, rows)
    found, error = _tiled_sum(beams, quantity, pitch_deg, roll_deg, weights, rows)
    if len(doubtful := np.flatnonzero(error > _MOST_ERROR * found.power)):  # as in a shared null
        there = pitch_deg[doubtful], roll_deg[doubtful], weights, rows[doubtful]
        found.power[doubtful] = _plain_sum(beams, quantity, *there).power
    return found


def _plain_sum(
    beams: Sequence[Beam], quantity: str, pitch: Array, roll: Array, weights: Array, rows: Array
) -> PowerSum:
    found = PowerSum(np.zeros(len(pitch)), np.zeros(len(pitch), bool))
    for index, beam in enumerate(beams):
        factors = weights[:, index].take(rows)
        own: Members = slice(None) if factors.all() else np.flatnonzero(factors)
        if factors.any():
            power, outside = _power(beam, quantity, pitch[own], roll[own])
            found.add(own, index, power * factors[own], outside)
    return found


def _tiled_sum(
    beams: Sequence[Beam], quantity: str, pitch: Array, roll: Array, weights: Array, rows: Array
) -> tuple[PowerSum, Array]:
    """Also a bound on each point's error."""
    cells = Cells(pitch, roll, _POINTS_A_TILE)
    by_row = np.argsort(rows.take(cells.order), kind="stable")
    order = cells.order.take(by_row)
    keys = rows.take(order).astype(np.int64) << 32 | cells.keys.repeat(cells.counts).take(by_row)
    x, y = pitch.take(order), roll.take(order)
    generations = [_Tiles(keys, 2 * up, x, y) for up in _GENERATIONS]
    centres = np.hstack([tiles.centres for tiles in generations])
    ends = np.cumsum([len(tiles.starts) for tiles in generations])
    parents = [np.arange(ends[0]), *map(_Tiles.holding, generations, generations[1:])]
    found, smallest = PowerSum(np.zeros(len(x)), np.zeros(len(x), bool)), generations[-1]
    for index, beam in enumerate(beams):
        factors = weights[:, index].take(generations[0].rows)
        if not factors.any():
            continue
        smooth_deg = beam.smooth_within_deg(*centres)
        for tiles, parent, end in zip(generations, parents, ends, strict=True):
            factors = factors.take(parent)  # 0 where a larger tile has taken the beam
            if tiles.take(beam, quantity, factors, smooth_deg[end - len(parent) : end]):
                found.extrapolated.add(index)
        if len(left := np.flatnonzero(factors)):
            own = ranges(smallest.starts[left], smallest.counts[left])[0]
            power, outside = _power(beam, quantity, x.take(own), y.take(own))
            found.add(own, index, power * factors[left].repeat(smallest.counts[left]), outside)
    for larger, tiles, parent in zip(generations, generations[1:], parents[1:], strict=False):
        tiles.inherit(larger, parent)
    found.power += smallest.power_at(x, y, smallest.counts)
    found.outside_data |= smallest.outside_data.repeat(smallest.counts)
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    found.power, found.outside_data = found.power.take(back), found.outside_data.take(back)
    return found, smallest.error.repeat(smallest.counts).take(back)


class _Tiles:
    """The boxes round runs of points whose keys agree but for their last bits."""

    def __init__(self, keys: Array, bits: int, x: Array, y: Array) -> None:
        self.starts = np.flatnonzero(is_first(keys >> bits))
        self.counts, self.rows = np.diff(self.starts, append=len(x)), keys[self.starts] >> 32
        low, high = (
            np.array([extreme.reduceat(v, self.starts) for v in (x, y)])
            for extreme in (np.minimum, np.maximum)
        )
        self.centres, self._halves = (low + high) / 2, np.maximum((high - low) / 2, 1e-9)
        # A tile with hardly more points than nodes takes no beam.
        self._radii = np.where(self.counts > 1.5 * _SIDE**2, np.hypot(*self._halves), np.inf)
        along = self.centres[..., None] + self._halves[..., None] * _NODES
        self._x, self._y = along[0].repeat(_SIDE, axis=1), np.tile(along[1], _SIDE)
        self._power = np.zeros(self._x.shape)
        self.error, self.outside_data = np.zeros(len(self.starts)), np.zeros(len(self.starts), bool)

    def holding(self, smaller: "_Tiles") -> Array:
        """The index of the tile that holds each of the smaller ones."""
        return np.searchsorted(self.starts, smaller.starts, "right") - 1

    def take(self, beam: Beam, quantity: str, factors: Array, smooth_deg: Array) -> bool:
        """Add a beam where a polynomial follows it, and clear its factors there.

        Returns whether it rests on no data in any of those tiles.
        """
        own = np.flatnonzero((factors > 0) & (smooth_deg > self._radii))
        if len(own) == 0:
            return False
        power, outside = _power(beam, quantity, self._x[own].ravel(), self._y[own].ravel())
        power = power.reshape(len(own), -1)
        error = np.abs(power @ _TO_LAST_TERMS).sum(axis=1)
        good = error <= _MOST_ERROR_A_BEAM * power.max(axis=1)
        own, outside = own[good], outside[:: _SIDE**2][good]
        self._power[own] += factors[own, None] * power[good]
        self.error[own] += factors[own] * error[good]
        self.outside_data[own] |= outside
        factors[own] = 0
        return bool(outside.any())

    def inherit(self, larger: "_Tiles", parent: Array) -> None:
        counts = np.bincount(parent) * _SIDE**2
        power = larger.power_at(self._x.ravel(), self._y.ravel(), counts)
        self._power += power.reshape(self._power.shape)
        self.error += larger.error[parent]
        self.outside_data |= larger.outside_data[parent]

    def power_at(self, x: Array, y: Array, counts: Array) -> Array:
        """At points that come tile by tile, so many in each."""
        terms = _TO_POWERS @ self._power.reshape(-1, _SIDE, _SIDE) @ _TO_POWERS.T
        u, v = (
            (w - centres.repeat(counts)) / halves.repeat(counts)
            for w, centres, halves in zip((x, y), self.centres, self._halves, strict=True)
        )
        powers, by_u = polynomial.polyvander(v, _SIDE - 1).T, np.empty((_SIDE, len(x)))
        ends = counts.cumsum().tolist()
        for own, start, end in zip(terms, [0, *ends], ends, strict=False):
            by_u[:, start:end] = own @ powers[:, start:end]
        total = by_u[-1]
        for term in by_u[-2::-1]:
            total *= u
            total += term
        return total


def _power(beam: Beam, quantity: str, pitch: Array, roll: Array) -> tuple[Array, Array]:
    level, outside = level_db(beam, quantity, pitch, roll)
    return np.exp(level * (np.log(10) / 10)), outside
