"""Values between the nodes of a regular grid (Recommendation ITU-R P.1144, Annex 1)."""

import numpy as np

from ..geometry.types import Array


class Cells:
    """The cells that hold some fractional rows and columns. They serve any table of that shape."""

    def __init__(self, rows: Array, columns: Array, shape: tuple[int, ...]) -> None:
        top = np.clip(rows.astype(np.intp), 0, shape[0] - 2)
        left = np.clip(columns.astype(np.intp), 0, shape[1] - 2)
        down, across, first = rows - top, columns - left, top * shape[1] + left
        both = down * across
        self.corners = first, first + 1, first + shape[1], first + (shape[1] + 1)
        self.weights = 1 - down - across + both, across - both, down - both, both

    def bilinear(self, table: Array) -> Array:
        total = table.take(self.corners[0]) * self.weights[0]
        for corner, weight in zip(self.corners[1:], self.weights[1:], strict=True):
            total += table.take(corner) * weight
        return total


def bicubic(table: Array, rows: Array, columns: Array) -> Array:
    """The table must reach a node past every cell that is asked for."""
    height, width = table.shape
    top = np.clip(rows.astype(np.intp), 1, height - 3)
    left = np.clip(columns.astype(np.intp), 1, width - 3)
    first, flat = (top - 1) * width + (left - 1), table.ravel()
    across, total = _cubic_weights(columns - left), np.zeros(len(rows))
    for row, weight in enumerate(_cubic_weights(rows - top)):
        line = flat[row * width :].take(first) * across[0]
        for column in (1, 2, 3):
            line += flat[row * width + column :].take(first) * across[column]
        total += line * weight
    return total


def _cubic_weights(share: Array) -> tuple[Array, Array, Array, Array]:
    """Of the four nodes round a share of the middle step, for the kernel with a = -0.5."""
    rest = 1 - share
    bow = 0.5 * share * rest
    before, after = -bow * rest, -bow * share
    return before, rest - 2 * before + after, share - 2 * after + before, after
