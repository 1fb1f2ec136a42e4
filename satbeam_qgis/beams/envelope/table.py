"""The worst errors all over the view, searched for once and then interpolated.

A quadtree holds them at the corners of its cells, and grows where it is asked. Only errors are
interpolated, never scores, so each answer is one that the beam really gives under allowed errors.
No answer depends on what was asked before it.
"""

import threading
from collections.abc import Callable

import numpy as np

from ...geometry.types import Array
from .motion import COS, EAST, NORTH, SIN, Vector
from .search import Search

_ROOT_DEG, _ROOTS = 2.0, 20  # across: they hold the Earth from the lowest orbit
_DEEPEST = 20
_NEW, _BLENDED, _RIVALS = -1, -2, -3  # a cell that was split holds its first child's index
_TILT, _SCORE = 6, 7  # a node holds these after its errors
_HALVES = np.array([[0, 2, 0, 2, 1, 0, 1, 2, 1], [0, 0, 2, 2, 0, 1, 1, 1, 2]])  # corners, probes
_BETWEEN = (np.array([range(8), [4, 1, 7, 0, 3, 6, 2, 5]]) + 0.5) / 8  # no two in a line
_CHILDREN = np.array([[0, 4, 5, 6], [4, 1, 6, 7], [5, 6, 2, 8], [6, 7, 8, 3]])  # their corners
_NEAR_SHARE = 1 / 3  # of the pointing error: in a smaller cell, a search starts from the corners
_POINTS_AT_ONCE = 1 << 14


class WorstErrors:
    """`widest_deg` gives the largest cell that could be trusted about a pitch and a roll."""

    def __init__(
        self, search: Search, widest_deg: Callable[[Array, Array], Array], finest_deg: float
    ) -> None:
        self._search, self._widest_deg, self._finest_deg = search, widest_deg, finest_deg
        self._near_deg = _NEAR_SHARE * search.motion.tolerances.pointing_error_deg
        self._lock = threading.Lock()
        self._cells = _Rows(np.int32, 5)  # a cell's state, and its corners' nodes
        self._cells.add(np.full((_ROOTS**2, 5), _NEW))
        self._nodes, self._node_at = _Rows(float, 8), dict[int, int]()

    def directions(self, pitch_deg: Array, roll_deg: Array) -> Vector:
        """Where in the pattern the worst errors put each of these."""
        xy = np.nan_to_num(np.array([pitch_deg, roll_deg])) / _ROOT_DEG + _ROOTS / 2
        with self._lock:
            leaves, within = self._leaves(np.clip(xy, 0, _ROOTS - 1e-9))
            cells, nodes = self._cells.rows, self._nodes.rows
        motion, out = self._search.motion, np.empty((3, len(leaves)))
        for start in range(0, len(leaves), _POINTS_AT_ONCE):
            block = slice(start, start + _POINTS_AT_ONCE)
            own = cells.take(leaves[block], axis=0)
            places = motion.places(pitch_deg[block], roll_deg[block])
            corners = nodes.take(own[:, 1:], axis=0)
            errors = _blended(corners, within[:, block])
            if len(rivals := np.flatnonzero(own[:, 0] == _RIVALS)):
                tried = _rivals(errors[:, rivals], corners[rivals])
                best = self._search.scores(places[:, rivals], tried).argmax(axis=1)
                errors[:, rivals] = tried[:, np.arange(len(rivals)), best]
            out[:, block] = motion.directions(places, errors)
        return out[0], out[1], out[2]

    def _leaves(self, xy: Array) -> tuple[Array, Array]:
        """The cell of each point, in roots from the corner, and where in that cell it lies."""
        finest = (xy * (1 << _DEEPEST)).astype(np.int64)
        leaves, depths = np.empty(xy.shape[1], np.intp), np.empty(xy.shape[1], np.intp)
        active, (x, y) = np.arange(xy.shape[1]), finest
        cells = (x >> _DEEPEST) + _ROOTS * (y >> _DEEPEST)
        for depth in range(_DEEPEST):
            if len(active) == 0:
                break
            states, shift = self._cells.rows[cells, 0], _DEEPEST - depth
            if len(new := np.flatnonzero(states == _NEW)):
                own, first = np.unique(cells[new], return_index=True)
                self._settle(own, np.array([x[new[first]], y[new[first]]]) >> shift, depth)
                states = self._cells.rows[cells, 0]
            if (done := states < 0).any():
                leaves[active[done]], depths[active[done]] = cells[done], depth
                active, states, x, y = (values[~done] for values in (active, states, x, y))
            cells = states + (x >> shift - 1 & 1) + 2 * (y >> shift - 1 & 1)
        scaled = np.ldexp(xy, depths)
        return leaves, scaled - np.floor(scaled)

    def _settle(self, cells: Array, ij: Array, depth: int) -> None:
        """Make each new cell a leaf if its corners give what a search gives, and else split it."""
        size_deg = _ROOT_DEG / 2**depth
        last = size_deg <= self._finest_deg or depth == _DEEPEST - 1
        nodes = np.full((len(cells), 9), _NEW)  # its corners, and then its probes
        nodes[:, :4] = self._cells.rows[cells, 1:]
        widest_deg = self._widest_deg(*(ij + 0.5) * size_deg - _ROOT_DEG * _ROOTS / 2)
        tried = np.flatnonzero(last | (nodes[:, 0] >= 0) | (size_deg <= widest_deg))
        wanted = np.zeros(nodes.shape, bool)
        wanted[tried, : 4 if last or size_deg <= self._near_deg else 9] = True
        if (wanted := wanted & (nodes < 0)).any():
            at = (2 * ij[..., None] + _HALVES[:, None]) << _DEEPEST - depth - 1
            nodes[wanted] = self._found(at[:, wanted])
        states = np.full(len(cells), _RIVALS if last else _NEW)
        if len(tried) and not last:
            states[tried], nodes[tried] = self._probed(nodes[tried], ij[:, tried], size_deg)
        split = np.flatnonzero(states == _NEW)
        children = np.full((len(split), 4, 5), _NEW)
        children[..., 1:] = nodes[split][:, _CHILDREN]
        states[split] = self._cells.add(children.reshape(-1, 5))[::4]
        self._cells.rows[cells] = np.column_stack([states, nodes[:, :4]])

    def _probed(self, nodes: Array, ij: Array, size_deg: float) -> tuple[Array, Array]:
        """Each cell's state, and its nodes with any probes that it lacked."""
        search, count = self._search, len(nodes)

        def predicted(own: Array, within: Array) -> tuple[Array, Array]:
            """Some cells' places, and the errors that their corners offer there."""
            corners = np.repeat(self._nodes.rows[nodes[own, :4]], within.shape[1], axis=0)
            xy = (ij[:, own, None] + within[:, None]) * size_deg - _ROOT_DEG * _ROOTS / 2
            errors = _rivals(_blended(corners, np.tile(within, len(own))), corners)
            return search.motion.places(*xy.reshape(2, -1)), errors

        def shortfalls(best: Array, scores: Array) -> Array:
            """The most by which the blend, and the best rival, fall short in each cell."""
            return np.max([best - scores[..., 0], best - scores[..., :5].max(axis=2)], axis=2)

        places, errors = predicted(np.arange(count), _HALVES[:, 4:] / 2)
        scores = search.scores(places, errors)
        if size_deg <= self._near_deg:
            step = _NEAR_SHARE**2 * size_deg / self._near_deg
            found = search.polished(places, errors, scores, step)
            nodes[:, 4:] = self._added(*found).reshape(count, -1)
        true, scores = self._nodes.rows[nodes, _SCORE], scores.reshape(count, 5, -1)
        slack = search.slack(np.hstack([true, scores.max(axis=2)])).min(axis=1)
        short = shortfalls(true[:, 4:], scores)
        # A blend can be right at the probes by symmetry alone, so it is tried between them too.
        if len(own := np.flatnonzero(short[1] <= slack)):
            places, errors = predicted(own, _BETWEEN)
            probes = np.repeat(self._nodes.rows[nodes[own, 4:], :_TILT], _BETWEEN.shape[1], axis=0)
            errors = np.concatenate([errors, probes.transpose(2, 0, 1)], axis=2)
            scores = search.scores(places, errors).reshape(len(own), _BETWEEN.shape[1], -1)
            short[:, own] = np.maximum(short[:, own], shortfalls(scores.max(axis=2), scores))
        return np.select(short <= slack, [_BLENDED, _RIVALS], _NEW), nodes

    def _added(self, errors: Array, scores: Array) -> Array:
        tilts = errors[EAST] ** 2 + errors[NORTH] ** 2
        return self._nodes.add(np.column_stack([errors.T, tilts, scores]))

    def _found(self, nodes: Array) -> Array:
        """The row of each node, after a search at those that have none."""
        keys, first, back = np.unique(nodes[0] << 32 | nodes[1], True, True)
        rows = np.array([self._node_at.get(key, -1) for key in keys.tolist()])
        if len(new := np.flatnonzero(rows < 0)):
            view = (nodes[:, first[new]] / (1 << _DEEPEST) - _ROOTS / 2) * _ROOT_DEG
            rows[new] = self._added(*self._search.worst(self._search.motion.places(*view)))
            self._node_at.update(zip(keys[new].tolist(), rows[new].tolist(), strict=True))
        return rows[back]


def _blended(corners: Array, within: Array) -> Array:
    """(6, n) errors between each cell's four nodes, which are allowed if theirs are."""
    x, y = within
    weights = np.column_stack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])
    errors = np.ascontiguousarray((weights[:, None] @ corners)[:, 0].T)
    # Between corners that are fully tilted, the tilt goes round the rim and not across it.
    length = np.sqrt(errors[EAST] ** 2 + errors[NORTH] ** 2) + 1e-100
    errors[:2] /= np.where(errors[_TILT] > 1 - 1e-6, length, 1)
    errors[COS] += 1e-100
    errors[COS : SIN + 1] /= np.sqrt(errors[COS] ** 2 + errors[SIN] ** 2)
    return errors[:_TILT]


def _rivals(blend: Array, corners: Array) -> Array:
    """The blend, and then each corner's own errors: for a cell in which the worst errors jump."""
    return np.concatenate([blend[..., None], corners[..., :_TILT].transpose(2, 0, 1)], axis=2)


class _Rows:
    """An array that grows. Rows that were handed out stay valid."""

    def __init__(self, kind: type, width: int) -> None:
        self.rows: Array = np.empty((0, width), kind)
        self._count = 0

    def add(self, rows: Array) -> Array:
        start, self._count = self._count, self._count + len(rows)
        if self._count > len(self.rows):
            self.rows = np.resize(self.rows, (2 * self._count, self.rows.shape[1]))
        self.rows[start : self._count] = rows
        return np.arange(start, self._count)
