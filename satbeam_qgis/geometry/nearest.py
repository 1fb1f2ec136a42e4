"""Exact distances from many points to a set of lines.

A quadtree is laid over the points. Each cell keeps only those of its parent's segments that can
be nearest somewhere in it, so a point is measured against two or three however many there are.
"""

import numpy as np
import shapely

from .types import Array

_POINTS_A_CELL = 6
_DEEPEST = 9
_PAIRS_AT_ONCE = 1 << 15  # small enough for the processor's cache
_CROWDED_CELL_PAIRS = 1 << 17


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
        if len(x) == 0:
            return np.zeros(0)
        return np.sqrt(self._nearest(x, y, np.arange(len(self))))

    def _nearest(self, x: Array, y: Array, segments: Array) -> Array:
        west, south = x.min(), y.min()
        size = max(x.max() - west, y.max() - south) * (1 + 1e-9)
        if size < 1e-12:
            return np.full(len(x), self._squared(x[:1], y[:1], segments)[0].min())
        depth = int(np.clip(np.ceil(np.log2(len(x) / _POINTS_A_CELL) / 2), 0, _DEEPEST))
        if len(segments) > 64:
            depth = min(depth + 1, _DEEPEST)
        side = 1 << depth
        cells = ((y - south) * (side / size)).astype(np.intp) * side
        cells += ((x - west) * (side / size)).astype(np.intp)
        population = np.bincount(cells, minlength=side * side)
        kept, counts, candidates = self._candidates(
            population.reshape(side, side) > 0, west, south, size, segments
        )
        count_of, start_of = np.zeros((2, side * side), np.intp)
        count_of[kept], start_of[kept] = counts, np.cumsum(counts) - counts

        out = np.empty(len(x))
        crowded = kept[(population[kept] * counts > _CROWDED_CELL_PAIRS) & (counts > 8)]
        for cell in crowded:  # a cluster among far-flung points gets a tree of its own
            members = np.flatnonzero(cells == cell)
            own = candidates[start_of[cell] : start_of[cell] + count_of[cell]]
            out[members] = self._nearest(x[members], y[members], own)
        rest = ~np.isin(cells, crowded) if len(crowded) else slice(None)
        cells = cells[rest]
        out[rest] = self._measure(x[rest], y[rest], start_of[cells], count_of[cells], candidates)
        return out

    def _candidates(
        self, occupied: Array, west: float, south: float, size: float, segments: Array
    ) -> tuple[Array, Array, Array]:
        """The occupied cells, how many segments each keeps, and those segments end to end."""
        pyramid = [occupied]
        while len(pyramid[-1]) > 1:
            o = pyramid[-1]
            pyramid.append(o[::2, ::2] | o[::2, 1::2] | o[1::2, ::2] | o[1::2, 1::2])
        rows, columns = np.zeros((2, 1), np.intp)
        counts = np.array([len(segments)])
        for level in pyramid[-2::-1]:
            rows = (2 * rows[:, None] + [0, 0, 1, 1]).ravel()
            columns = (2 * columns[:, None] + [0, 1, 0, 1]).ravel()
            children = np.flatnonzero(level[rows, columns])
            rows, columns, parents = rows[children], columns[children], children >> 2
            starts, counts = (np.cumsum(counts) - counts)[parents], counts[parents]
            index, offsets = _ranges(starts, counts)
            segments, cell = segments[index], size / len(level)
            x = np.repeat(west + (columns + 0.5) * cell, counts)
            y = np.repeat(south + (rows + 0.5) * cell, counts)
            keep = self._may_be_nearest(x, y, cell * 0.7072, segments, offsets, counts)
            segments, counts = segments[keep], np.add.reduceat(keep, offsets, dtype=np.intp)
        return rows * len(occupied) + columns, counts, segments

    def _may_be_nearest(
        self, x: Array, y: Array, radius: float, segments: Array, offsets: Array, counts: Array
    ) -> Array:
        """Whether each segment can be nearest within `radius` of its cell's centre (x, y)."""
        squared, along = self._squared(x, y, segments)
        reach = np.sqrt(np.minimum.reduceat(squared, offsets)) + 2 * radius
        # Past a segment's end, the next is at least as near. Before its start, the one before
        # is nearer, except in the wedge that their shared vertex rules.
        past = self.has_next[segments] & (along > self.length[segments] + radius)
        before = segments - 1
        short = (x - self.x[segments]) * self.cos[before]
        short += (y - self.y[segments]) * self.sin[before]
        early = self.has_previous[segments] & (along < -radius) & (short < -radius)
        return (squared <= np.repeat(reach * reach, counts)) & ~past & ~early

    def _measure(
        self, x: Array, y: Array, starts: Array, counts: Array, candidates: Array
    ) -> Array:
        out = np.empty(len(x))
        total = np.cumsum(counts)
        cuts = np.searchsorted(total, np.arange(_PAIRS_AT_ONCE, counts.sum(), _PAIRS_AT_ONCE))
        edges = np.unique([0, *cuts, len(x)])
        for chunk in map(slice, edges[:-1], edges[1:]):
            n = counts[chunk]
            index, offsets = _ranges(starts[chunk], n)
            squared, _ = self._squared(x[chunk].repeat(n), y[chunk].repeat(n), candidates[index])
            out[chunk] = np.minimum.reduceat(squared, offsets)
        return out

    def _squared(self, x: Array, y: Array, segments: Array) -> tuple[Array, Array]:
        """Squared distances pair by pair, and how far along its segment each point lies."""
        dx, dy = x - self.x[segments], y - self.y[segments]
        cos, sin = self.cos[segments], self.sin[segments]
        along, across = dx * cos + dy * sin, dx * sin - dy * cos
        beyond = along - np.minimum(np.maximum(along, 0), self.length[segments])
        return across * across + beyond * beyond, along


def _ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """The ranges start, ..., start + count - 1 end to end, and where each of them begins."""
    ends = np.cumsum(counts)
    offsets = ends - counts
    return np.arange(ends[-1]) + np.repeat(starts - offsets, counts), offsets
