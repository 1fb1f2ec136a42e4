"""Sorting points into the cells of a square grid, so that work can be done a cell at a time."""

import numpy as np

from .types import Array

_DEEPEST = 8  # a cell's number then fits in 16 bits, which numpy sorts in linear time


class Cells:
    """A quadtree over finite points, whose last level holds at least `fewest` a cell on average.

    Arrays with an entry for each cell list only the occupied ones, in the order of the tree.
    """

    def __init__(self, x: Array, y: Array, fewest: float) -> None:
        self._west, self._south = x.min(), y.min()
        self.size = max(x.max() - self._west, y.max() - self._south, 1e-300) * (1 + 1e-9)
        scale = (1 << _DEEPEST) / self.size
        columns = ((x - self._west) * scale).astype(np.uint16)
        rows = ((y - self._south) * scale).astype(np.uint16)
        keys = _spread(columns) | (_spread(rows) << 1)
        self.order = np.argsort(keys, kind="stable")  # the points, cell by cell
        keys = keys.take(self.order)
        starts = np.flatnonzero(is_first(keys))
        keys = keys.take(starts).astype(np.intp)
        self.depth = _DEEPEST
        while self.depth and len(keys) * fewest > len(x):
            first = np.flatnonzero(is_first(keys >> 2))
            keys, starts, self.depth = keys.take(first) >> 2, starts.take(first), self.depth - 1
        self.starts, self.counts = starts, np.diff(starts, append=len(x))
        self.keys = keys  # a cell's parent has the same but for the last two bits

    def level(self, depth: int) -> tuple[Array, Array, float, Array]:
        """A level's centres, the radius that holds a cell, and each cell's index one level up."""
        keys = self.keys >> 2 * (self.depth - depth)
        keys = keys[is_first(keys)]
        parents = is_first(keys >> 2).cumsum() - 1
        side = self.size / (1 << depth)
        x = self._west + (_UNSPREAD[keys & 0x5555] + 0.5) * side
        y = self._south + (_UNSPREAD[keys >> 1 & 0x5555] + 0.5) * side
        return x, y, side * 0.7072, parents

    def members(self, cells: Array) -> Array:
        """The indices of the points in some cells."""
        return self.order.take(ranges(self.starts[cells], self.counts[cells])[0])


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """The ranges start, ..., start + count - 1 end to end, and where each of them begins."""
    offsets = counts.cumsum() - counts
    index = (starts - offsets).repeat(counts)
    index += np.arange(len(index))
    return index, offsets


def ranks(counts: Array) -> tuple[Array, Array]:
    """For groups of these sizes: each member's group, and its rank there."""
    return np.arange(len(counts)).repeat(counts), ranges(np.zeros_like(counts), counts)[0]


def _spread(bits: Array) -> Array:
    """Bit n moved to bit 2n. Interleaving row and column keeps a cell's children together."""
    for shift, mask in ((4, 0x0F0F), (2, 0x3333), (1, 0x5555)):
        bits = (bits | (bits << shift)) & mask
    return bits


def is_first(keys: Array) -> Array:
    """Which keys begin a run of equal ones."""
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    return first


_UNSPREAD = np.zeros(0x5556)
_UNSPREAD[_spread(np.arange(1 << _DEEPEST))] = np.arange(1 << _DEEPEST)
