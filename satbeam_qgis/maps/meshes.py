"""A grid over the satellite's view, laid by a chart, and a field's values at its nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import contourpy
import numpy as np

from ..geometry.types import Array

_ROWS_A_BAND = 256


@dataclass(frozen=True)
class Mesh:
    """Its lines are in units of the chart's steps. `values` has a row for each line of `v`."""

    u: Array
    v: Array
    values: Array

    def with_lines(self, uv: Array, values: Callable[[Array], Array]) -> "Mesh":
        """More lines, through points where something lies between the nodes, as a null does."""
        new_u, new_v = np.setdiff1d(uv[:, 0], self.u), np.setdiff1d(uv[:, 1], self.v)
        columns, rows = np.searchsorted(self.u, new_u), np.searchsorted(self.v, new_v)
        u, v = np.insert(self.u, columns, new_u), np.insert(self.v, rows, new_v)
        wider = np.insert(self.values, columns, sampled(new_u, self.v, values), axis=1)
        return Mesh(u, v, np.insert(wider, rows, sampled(u, new_v, values), axis=0))

    def outlines(self, level_db: float) -> tuple[Array, Array, Array, Array]:
        """The rings round the nodes at or above a level, as the edges of the grid that they cut.

        Returns each edge's high and low node, as a column and a row; the number of edges in each
        ring; and the number of rings in each polygon.
        """
        above = self.values >= level_db
        if not above.any():
            return np.zeros((0, 2), int), np.zeros((0, 2), int), np.zeros(0, int), np.zeros(0, int)
        columns, rows = (np.flatnonzero(above.any(axis=axis)) for axis in (0, 1))
        first = np.maximum([columns[0] - 1, rows[0] - 1], 0)
        excess = self.values[first[1] : rows[-1] + 2, first[0] : columns[-1] + 2] - level_db
        # Nearly +-1, so that each vertex falls near the middle of the grid edge that holds it.
        marks = np.where(excess >= 0, 1.0, -1.0) + 0.1 * np.tanh(excess)
        generator = contourpy.contour_generator(
            z=np.pad(marks, 1, constant_values=-1), fill_type="OuterOffset"
        )
        outlines, offsets = generator.filled(0, 2)
        middles, last = np.vstack(outlines) - 1 + first, np.array([len(self.u), len(self.v)]) - 1
        a, b = (
            np.clip(index, 0, last).astype(int)
            for index in (np.floor(middles + 0.01), np.ceil(middles - 0.01))
        )
        a_is_high = above[a[:, 1], a[:, 0], None]
        sizes = np.concatenate([np.diff(own) for own in offsets]).astype(int)
        counts = np.array([len(own) - 1 for own in offsets])
        return np.where(a_is_high, a, b), np.where(a_is_high, b, a), sizes, counts

    def places(self, nodes: Array) -> Array:
        return np.column_stack([self.u[nodes[:, 0]], self.v[nodes[:, 1]]])

    def values_at(self, nodes: Array) -> Array:
        return self.values[nodes[:, 1], nodes[:, 0]]


def sampled(u: Array, v: Array, values: Callable[[Array], Array]) -> Array:
    """A row for each of `v`. Nodes go band by band, since fields are quicker in compact patches."""
    rows, columns = np.indices((len(v), len(u)))
    bands = (slice(start, start + _ROWS_A_BAND) for start in range(0, max(len(v), 1), _ROWS_A_BAND))
    row, column = np.hstack([[rows[own].T.ravel(), columns[own].T.ravel()] for own in bands])
    found = values(np.column_stack([u[column], v[row]]))
    out = np.empty((len(v), len(u), *found.shape[1:]))
    out[row, column] = found
    return out
