"""The worst errors all over the view, from a quadtree that grows where it is asked.

A cell keeps the pieces of the patch's edge, and the summits, that can be best somewhere in it. A
place searches only those. Where the worst errors change smoothly, it interpolates them instead.
Scores are never interpolated, so each answer is one that the beam gives under allowed errors.
No answer depends on what was asked before it.
"""

import threading
from collections.abc import Callable

import numpy as np

from ...geometry.cells import ranks
from ...geometry.types import Array
from ...parallel import check_cancelled
from .cells import Cells, Probed, blended, first_candidates
from .edges import Pieces
from .motion import Vector
from .search import Search, offer
from .summits import Starts, Summits

_ROOT_DEG, _ROOTS = 2.0, 20  # across: they hold the Earth from the lowest orbit
_DEEPEST = 20
_NEW, _BLENDED, _SEARCHED = -1, -2, -3  # a cell that was split holds its first child's index
_STATE, _CORNERS, _PIECES, _SUMMITS = 0, 1, slice(2, 4), slice(4, 6)  # the last two are ranges
_WIDEST_STEPS, _FINE_STEPS = 8, 2  # across a cell that has candidates
_POINTS_AT_ONCE, _CELLS_AT_ONCE = 1 << 14, 1 << 9
_PAIRS_AT_ONCE = 1 << 21  # of a cell and a summit: a long coast has very many summits


class WorstErrors:
    """`step_deg` gives a step that misses none of the score's detail, about a pitch and a roll.

    A cell is split down to `finest_steps`, which is a matter of speed alone.
    """

    def __init__(
        self,
        search: Search,
        summits: Summits,
        step_deg: Callable[[Array, Array], Array],
        finest_steps: float = 1.0,
    ) -> None:
        self._cells_at_once = min(_CELLS_AT_ONCE, _PAIRS_AT_ONCE // (len(summits.spots) + 1) + 1)
        self._finest_steps = min(finest_steps, _FINE_STEPS)
        self._search, self._summits, self._step_deg = search, summits, step_deg
        self._motion, self._lock = search.motion, threading.Lock()
        self._cells, self._corners = _Rows(np.int32, 6), _Rows(float, 24)
        self._pieces, self._starts = _Rows(float, 13), _Rows(float, 7)  # the last is for summits
        self._cells.add(np.tile([_NEW, 0, 0, 0, 0, 0], (_ROOTS**2, 1)))

    def directions(self, pitch_deg: Array, roll_deg: Array) -> Vector:
        """Where in the pattern the worst errors put each of these."""
        view = np.nan_to_num(np.array([pitch_deg, roll_deg]))
        with self._lock:
            leaves, within = self._leaves(np.clip(view / _ROOT_DEG + _ROOTS / 2, 0, _ROOTS - 1e-9))
        out = np.empty((3, len(leaves)))
        for start in range(0, len(leaves), _POINTS_AT_ONCE):
            check_cancelled()
            block = slice(start, start + _POINTS_AT_ONCE)
            cells = self._cells.rows.take(leaves[block], axis=0)
            places = self._motion.places(*view[:, block])
            errors = blended(self._corners.rows.take(cells[:, _CORNERS], axis=0), within[:, block])
            if len(own := np.flatnonzero(cells[:, _STATE] == _SEARCHED)):
                errors[:, own] = self._searched(cells[own], places[:, own])
            if len(own := np.flatnonzero(cells[:, _SUMMITS][:, 1])):
                errors[:, own] = self._with_summits(cells[own], places[:, own], errors[:, own])
            out[:, block] = self._motion.directions(places, errors)
        return out[0], out[1], out[2]

    def _searched(self, cells: Array, places: Array) -> Array:
        pieces = self._pieces_of(cells)
        return self._search.worst(places, pieces, self._search.sampled(places, pieces))[0]

    def _with_summits(self, cells: Array, places: Array, errors: Array) -> Array:
        best, starts = self._search.scores(places, errors), self._starts_of(cells)
        starts = starts[self._summits.scores[starts.summit] > best[starts.owner]]
        tried, _ = self._summits.toward(places, starts)
        scores = self._search.scores(places[:, starts.owner], tried)
        offer(errors, best, starts.owner, tried, scores)
        return errors

    def _leaves(self, xy: Array) -> tuple[Array, Array]:
        """The cell of each point, in roots from the corner, and where in that cell it lies."""
        finest = (xy * (1 << _DEEPEST)).astype(np.int64)
        leaves, depths = np.empty(xy.shape[1], np.intp), np.empty(xy.shape[1], np.intp)
        active, (x, y) = np.arange(xy.shape[1]), finest
        cells = (x >> _DEEPEST) + _ROOTS * (y >> _DEEPEST)
        for depth in range(_DEEPEST):
            if len(active) == 0:
                break
            states, shift = self._cells.rows[cells, _STATE], _DEEPEST - depth
            if len(new := np.flatnonzero(states == _NEW)):
                own, first = np.unique(cells[new], return_index=True)
                ij = np.array([x[new[first]], y[new[first]]]) >> shift
                for start in range(0, len(own), self._cells_at_once):
                    block = slice(start, start + self._cells_at_once)
                    self._settle(own[block], ij[:, block], depth)
                states = self._cells.rows[cells, _STATE]
            if (done := states < 0).any():
                leaves[active[done]], depths[active[done]] = cells[done], depth
                active, states, x, y = (values[~done] for values in (active, states, x, y))
            cells = states + (x >> shift - 1 & 1) + 2 * (y >> shift - 1 & 1)
        scaled = np.ldexp(xy, depths)
        return leaves, scaled - np.floor(scaled)

    def _settle(self, indices: Array, ij: Array, depth: int) -> None:
        """Make each new cell a leaf, or split it. Its children start with what it has kept."""
        size_deg, rows = _ROOT_DEG / 2**depth, self._cells.rows[indices]
        cells = Cells(self._search, ij * size_deg - _ROOT_DEG * _ROOTS / 2, size_deg)
        step_deg = self._step_deg(*cells.corner_deg + size_deg / 2)
        bare = rows[:, _PIECES][:, 1] == 0
        if len(own := np.flatnonzero(bare & (size_deg <= _WIDEST_STEPS * step_deg))):
            self._keep(rows, own, *first_candidates(cells[own], self._summits, step_deg[own]))
        if len(own := np.flatnonzero(rows[:, _PIECES][:, 1])):
            is_fine = size_deg <= _FINE_STEPS * step_deg[own]
            is_last = (size_deg <= self._finest_steps * step_deg[own]) | (depth == _DEEPEST - 1)
            probed = Probed(cells[own], self._pieces_of(rows[own]), is_fine)
            starts = probed.narrowed(self._summits, self._starts_of(rows[own]))
            smooth = probed.can_blend()
            self._keep(rows, own, probed.pieces[~smooth[probed.pieces.owner]], starts)
            rows[own[smooth], _CORNERS] = self._corners.add(probed.corners[smooth])
            rows[own, _STATE] = np.select([smooth, is_last], [_BLENDED, _SEARCHED], _NEW)
        split = np.flatnonzero(rows[:, _STATE] == _NEW)
        rows[split, _STATE] = self._cells.add(rows[split].repeat(4, axis=0))[::4]
        self._cells.rows[indices] = rows

    def _keep(self, cells: Array, own: Array, pieces: Pieces, starts: Starts) -> None:
        columns = np.vstack([pieces.start, pieces.end, pieces.bend])
        cells[own, _PIECES] = self._pieces.ranges(pieces.owner, columns, len(own))
        columns = np.vstack([starts.errors, starts.summit])
        cells[own, _SUMMITS] = self._starts.ranges(starts.owner, columns, len(own))

    def _pieces_of(self, cells: Array) -> Pieces:
        owner, columns = self._pieces.of(cells[:, _PIECES])
        return Pieces(owner, columns[:6], columns[6:12], columns[12])

    def _starts_of(self, cells: Array) -> Starts:
        owner, columns = self._starts.of(cells[:, _SUMMITS])
        return Starts(owner, columns[6].astype(np.intp), columns[:6])


class _Rows:
    """An array that grows. Rows that were handed out stay valid."""

    def __init__(self, kind: type, width: int) -> None:
        self.rows: Array = np.zeros((1, width), kind)
        self._count = 0

    def add(self, rows: Array) -> Array:
        start, self._count = self._count, self._count + len(rows)
        if self._count > len(self.rows):
            self.rows = np.resize(self.rows, (2 * self._count, self.rows.shape[1]))
        self.rows[start : self._count] = rows
        return np.arange(start, self._count)

    def ranges(self, owner: Array, columns: Array, count: int) -> Array:
        """Add columns that are in the order of their owners. Returns each one's first and count."""
        counts = np.bincount(owner, minlength=count)
        firsts = self._count + np.cumsum(counts) - counts
        self.add(columns.T)
        return np.column_stack([firsts, counts])

    def of(self, spans: Array) -> tuple[Array, Array]:
        """The reverse of `ranges`."""
        owner, rank = ranks(spans[:, 1])
        return owner, np.ascontiguousarray(self.rows.take(spans[owner, 0] + rank, axis=0).T)
