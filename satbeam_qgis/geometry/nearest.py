"""Exact distances from many points to a set of lines.

A quadtree is laid over the points. Each cell keeps only those of its parent's segments that can
be nearest somewhere in it, so a point is measured against two or three however many there are.
Points that are too few to share that work each look up their neighbours in a k-d tree.
For a small job whose points come in order, as pixels do, each run of them serves as a cell.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree

from .cells import Cells, is_first, ranges, ranks
from .types import Array

_POINTS_A_CELL = 24
_POINTS_A_BUNCH = 8  # they lie in one cell, and share the cost of looking its segments up
_PAIRS_AT_ONCE = 1 << 16  # small enough for the processor's cache
_BUNCHES_AT_ONCE = 2048
_FEW_PAIRS = 1 << 12  # pruning fewer costs more than it saves
_FEW_SEGMENTS, _PLAIN_PAIRS = 128, 1 << 17  # up to these, trying every pair is quickest
_SPARSE_POINTS, _SPARSE_POINTS_A_SEGMENT = 1000, 10  # fewer than these use the k-d tree
_DISTANT_SHARE = 1 / 20  # of the cost of a segment that lies among the points
_POINTS_A_RUN = 32
_MOST_RUN_SEGMENTS, _FEWEST_RUN_PAIRS, _MOST_RUN_PAIRS = 64, 1 << 14, 1 << 19
_FEWEST_RADII = 8  # lines must be so many times longer than the mean radius of a run
_CROWDED_CELL_POINTS = 32 * _POINTS_A_CELL


class Segments:
    """The straight pieces of some lines."""

    def __init__(self, lines: Array) -> None:
        xy, ids = shapely.get_coordinates(lines, return_index=True)
        first = np.flatnonzero((ids[1:] == ids[:-1]) & (xy[1:] != xy[:-1]).any(axis=1))
        self.starts, self.ends = xy[first], xy[first + 1]
        self.x, self.y = (np.ascontiguousarray(column) for column in self.starts.T)
        dx, dy = (self.ends - self.starts).T
        self.length = np.hypot(dx, dy)
        self.cos, self.sin = dx / self.length, dy / self.length
        joined = ids[first][1:] == ids[first][:-1]
        self.has_next, self.has_previous = np.append(joined, False), np.append(False, joined)

    def __len__(self) -> int:
        return len(self.x)

    def distance(self, x: Array, y: Array) -> Array:
        """From each of the finite points (x, y) to the nearest segment."""
        return distances([self], x, y)[0]

    @cached_property
    def _marks(self) -> tuple[cKDTree, Array, float]:
        """Points along the lines, the one or two segments of each, and their widest spacing."""
        spacing = self.length.mean()
        counts = np.ceil(self.length / spacing).astype(np.intp)
        segment, rank = ranks(counts + ~self.has_next)
        along = (rank / counts[segment])[:, None] * (self.ends - self.starts)[segment]
        other = segment - ((rank == 0) & self.has_previous[segment])
        # With compact nodes, a point far from the lines takes four times as long.
        tree = cKDTree(self.starts[segment] + along, balanced_tree=False, compact_nodes=False)
        return tree, np.column_stack([segment, other]), spacing

    def _outnumber(self, x: Array, y: Array) -> bool:
        """Whether points are too few to pay for a quadtree. Segments among them cost the most."""
        affordable = (len(x) - _SPARSE_POINTS) / _SPARSE_POINTS_A_SEGMENT
        if len(self) <= affordable:
            return False
        among = (
            (self.x >= x.min()) & (self.x <= x.max()) & (self.y >= y.min()) & (self.y <= y.max())
        )
        return bool(among.sum() + len(self) * _DISTANT_SHARE > affordable)

    def _nearest_of_all(self, x: Array, y: Array) -> Array:
        """The squared distances, by trying every segment."""
        out, every = np.empty(len(x)), np.arange(len(self))[:, None]
        at_once = _POINTS_A_BUNCH * _BUNCHES_AT_ONCE // len(self) + 1
        for start in range(0, len(x), at_once):
            own = slice(start, start + at_once)
            out[own] = self._squared(x[own], y[own], every)[0].min(axis=0)
        return out

    def _nearest_of_few(self, x: Array, y: Array) -> Array:
        """The squared distances. The nearest segment has a mark within half a spacing, along it."""
        tree, segments, spacing = self._marks
        out, own, count = np.empty(len(x)), np.arange(len(x)), 4
        while len(own):
            count, unsure = min(count, tree.n), []
            for block in np.array_split(own, len(own) * count // _PAIRS_AT_ONCE + 1):
                apart, marks = tree.query(np.column_stack([x[block], y[block]]), count)
                near = segments.take(marks, axis=0).reshape(len(block), 2 * count).T
                out[block] = squared = self._squared(x[block], y[block], near)[0].min(axis=0)
                unsure.append(block[apart[:, -1] ** 2 <= (1 + 1e-9) * (squared + spacing**2 / 4)])
            own, count = np.concatenate(unsure) if count < tree.n else own[:0], 4 * count
        return out

    def _nearest_of_runs(self, runs: "_Runs") -> Array:
        """The squared distances. Segments are ruled out as `_may_be_nearest` does it."""
        least, every = np.empty((len(runs.radius), _POINTS_A_RUN)), np.arange(len(self))[:, None]
        at_once = _POINTS_A_BUNCH * _BUNCHES_AT_ONCE // max(len(self), _POINTS_A_RUN)
        for start in range(0, len(least), at_once):
            own = slice(start, start + at_once)
            (x, y), radius = runs.centres[:, own], runs.radius[own]
            squared, along = self._squared(x, y, every)
            keep = squared <= np.square(np.sqrt(squared.min(axis=0)) + 2 * radius)
            over = along - self.length[:, None]
            keep &= (over <= radius) | ~self.has_next[:, None]
            keep[1:] &= (np.maximum(along[1:], over[:-1]) >= -radius) | ~self.has_previous[1:, None]
            run, segment = np.divmod(np.flatnonzero(keep.T), len(self))
            x, y = runs.points.take(run + start, axis=2)
            squared = self._squared(x, y, segment)[0]
            least[own] = np.minimum.reduceat(squared, np.flatnonzero(is_first(run)), axis=1).T
        return least.ravel()[: runs.count]

    def _nearest(self, points: "_Bunches", segments: Array) -> Array:
        """The squared distance from each point to the nearest of some segments."""
        cells = points.cells
        counts, candidates = self._candidates(cells, segments)
        starts = np.cumsum(counts) - counts
        # A cluster among far-flung points gets a tree of its own.
        crowded = (cells.counts > _CROWDED_CELL_POINTS) & (counts > 8) & (cells.size > 1e-9)
        # Every bunch has a first segment, so that needs no sorting out. Many have no other.
        firsts, least = candidates.take(starts).take(points.cell), np.empty(points.members.shape)
        for first in range(0, len(firsts), _BUNCHES_AT_ONCE):
            block = slice(first, first + _BUNCHES_AT_ONCE)
            x, y = points.bunched[:, :, block]
            least[:, block] = self._squared(x, y, firsts[block])[0]
        widths = _rounded_up(np.where(crowded, 0, counts - 1)).take(points.cell)
        for width in np.flatnonzero(np.bincount(widths)[1:]) + 1:
            alike, rank = np.flatnonzero(widths == width), np.arange(1, width + 1)[:, None]
            at_once = max(2 * _BUNCHES_AT_ONCE // width, 1)
            for first in range(0, len(alike), at_once):
                bunches = alike[first : first + at_once]
                cell = points.cell.take(bunches)
                own = candidates.take(starts.take(cell) + np.minimum(rank, counts.take(cell) - 1))
                x, y = points.bunched.take(bunches, axis=2)
                squared = self._squared(x, y, own[:, None])[0].min(axis=0)
                least[:, bunches] = np.minimum(squared, least.take(bunches, axis=1), out=squared)
        out = np.empty(len(cells.order))
        out[points.members] = least
        for cell in np.flatnonzero(crowded):
            members = cells.members(np.array([cell]))
            own = candidates[starts[cell] : starts[cell] + counts[cell]]
            out[members] = self._nearest(_Bunches(points.x[members], points.y[members]), own)
        return out

    def _candidates(self, cells: Cells, segments: Array) -> tuple[Array, Array]:
        """How many segments each cell keeps, and those segments end to end."""
        counts = np.array([len(segments)])
        top = min(int(np.log2(max(_FEW_PAIRS / len(segments), 1)) / 2), cells.depth)
        for depth in range(top, cells.depth + 1):
            x, y, radius, parents = cells.level(depth)
            parents = parents if depth > top else np.zeros_like(parents)
            starts, counts = (np.cumsum(counts) - counts)[parents], counts[parents]
            index, offsets = ranges(starts, counts)
            segments = segments.take(index)
            keep = self._may_be_nearest(
                x.repeat(counts), y.repeat(counts), radius, segments, offsets, counts
            )
            segments, counts = segments[keep], np.add.reduceat(keep, offsets, dtype=np.intp)
        return counts, segments

    def _may_be_nearest(
        self, x: Array, y: Array, radius: float, segments: Array, offsets: Array, counts: Array
    ) -> Array:
        """Whether each segment can be nearest within `radius` of its cell's centre (x, y)."""
        radius += 1e-12  # for rounding
        squared, along = self._squared(x, y, segments)
        reach = np.sqrt(np.minimum.reduceat(squared, offsets)) + 2 * radius
        # Past a segment's end, the next is at least as near. Before its start, the one before
        # is nearer, except in the wedge that their shared vertex rules.
        past = self.has_next.take(segments) & (along > self.length.take(segments) + radius)
        before = segments - 1
        short = (x - self.x.take(segments)) * self.cos.take(before)
        short += (y - self.y.take(segments)) * self.sin.take(before)
        early = self.has_previous.take(segments) & (along < -radius) & (short < -radius)
        return (squared <= np.repeat(reach * reach, counts)) & ~past & ~early

    def _squared(self, x: Array, y: Array, segments: Array) -> tuple[Array, Array]:
        """Squared distances, and how far along its segment each point lies. Arrays broadcast."""
        dx, dy = x - self.x.take(segments), y - self.y.take(segments)
        cos, sin = self.cos.take(segments), self.sin.take(segments)
        # In place, since fresh arrays cost more here than the arithmetic does.
        along, beyond = dx * cos, dy * sin
        along += beyond
        across = np.subtract(np.multiply(dx, sin, out=dx), np.multiply(dy, cos, out=dy), out=dx)
        np.minimum(along, self.length.take(segments), out=beyond)
        np.maximum(beyond, np.zeros(cos.shape), out=beyond)
        beyond -= along
        across *= across
        across += np.square(beyond, out=beyond)
        return across, along


def distances(lines: Sequence[Segments], x: Array, y: Array) -> list[Array]:
    """`distance` for each of several sets of segments, which share the sorting of the points."""
    most = max(map(len, lines))
    is_small = most <= _MOST_RUN_SEGMENTS and _FEWEST_RUN_PAIRS <= len(x) * most <= _MOST_RUN_PAIRS
    runs = _Runs(x, y) if is_small else None
    if runs and runs.radius.mean() < min(s.length.sum() for s in lines) / _FEWEST_RADII:
        squared = [s._nearest_of_runs(runs) for s in lines]
    elif len(x) * most <= (_PLAIN_PAIRS if most <= _FEW_SEGMENTS else _FEW_PAIRS):
        squared = [s._nearest_of_all(x, y) for s in lines]
    elif len(x) < _SPARSE_POINTS or any(s._outnumber(x, y) for s in lines):
        squared = [s._nearest_of_few(x, y) for s in lines]
    else:
        points = _Bunches(x, y)
        squared = [s._nearest(points, np.arange(len(s))) for s in lines]
    return [np.sqrt(values, out=values) for values in squared]


class _Runs:
    """Points in columns of equal length, in their own order, and the circle that holds each."""

    def __init__(self, x: Array, y: Array) -> None:
        self.count = len(x)
        padded = np.empty((2, -(-len(x) // _POINTS_A_RUN) * _POINTS_A_RUN))
        for own, values in zip(padded, (x, y), strict=True):
            own[: len(x)], own[len(x) :] = values, values[-1]
        self.points = np.ascontiguousarray(padded.reshape(2, -1, _POINTS_A_RUN).swapaxes(1, 2))
        low, high = self.points.min(axis=1), self.points.max(axis=1)
        self.centres = (low + high) / 2
        self.radius = np.sqrt(np.square(high - low).sum(axis=0)) / 2 + 1e-12  # for rounding


class _Bunches:
    """Points in columns of equal length, each from one cell, whose last point fills any gap."""

    def __init__(self, x: Array, y: Array) -> None:
        # `take` would copy a strided array at every call.
        self.x, self.y = np.ascontiguousarray(x, float), np.ascontiguousarray(y, float)
        self.cells = cells = Cells(self.x, self.y, _POINTS_A_CELL)
        counts = -(-cells.counts // _POINTS_A_BUNCH)
        self.cell, rank = ranks(counts)
        index = cells.starts[self.cell] + _POINTS_A_BUNCH * rank
        index = index + np.arange(_POINTS_A_BUNCH)[:, None]
        last = (cells.starts + cells.counts - 1)[self.cell]
        self.members = cells.order.take(np.minimum(index, last, out=index))
        self.bunched = np.empty((2, *self.members.shape))
        for own, values in zip(self.bunched, (self.x, self.y), strict=True):
            values.take(self.members, out=own, mode="clip")


def _rounded_up(counts: Array) -> Array:
    """To 1, 2, 3, 4, 6, 8, 12, 16 and so on, so that there are few different counts."""
    step = 1 << np.maximum(np.frexp(counts)[1] - 2, 0)
    return -(-counts // step) * step
