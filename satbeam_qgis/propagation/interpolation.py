"""Values between the nodes of a regular grid (Recommendation ITU-R P.1144, Annex 1)."""

from collections.abc import Iterator

import numpy as np

from ..geometry.types import Array


class Cells:
    """The cells that hold some fractional rows and columns. They serve any table of that shape."""

    def __init__(self, rows: Array, columns: Array, shape: tuple[int, ...]) -> None:
        top, left = _whole(rows, 0, shape[0] - 2), _whole(columns, 0, shape[1] - 2)
        down, across, self._width = rows - top, columns - left, shape[1]
        self._first, both = (top * shape[1] + left).astype(np.intp), down * across
        down -= both
        self.weights = 1 - down - across, across - both, down, both

    def corners(self, table: Array) -> Iterator[Array]:
        """In the order of `weights`."""
        offsets = 0, 1, self._width, self._width + 1
        return (table.ravel()[offset:].take(self._first) for offset in offsets)

    def bilinear(self, table: Array) -> Array:
        return self.blended(self.corners(table))

    def blended(self, corners: Iterator[Array]) -> Array:
        total = next(corners) * self.weights[0]
        for values, weight in zip(corners, self.weights[1:], strict=True):
            total += values * weight
        return total


def bicubic(table: Array, rows: Array, columns: Array) -> Array:
    """The table must reach a node past every cell that is asked for."""
    height, width = table.shape
    top, left = _whole(rows, 1, height - 3), _whole(columns, 1, width - 3)
    first, flat = (top * width + left - (width + 1)).astype(np.intp), table.ravel()
    across, total = _cubic_weights(columns - left), np.zeros(len(rows))
    for row, weight in enumerate(_cubic_weights(rows - top)):
        line = flat[row * width :].take(first) * across[0]
        for column in (1, 2, 3):
            line += flat[row * width + column :].take(first) * across[column]
        total += line * weight
    return total


def _whole(indices: Array, low: int, high: int) -> Array:
    out = np.floor(indices)
    return np.minimum(np.maximum(out, low, out=out), high, out=out)


def _cubic_weights(share: Array) -> tuple[Array, Array, Array, Array]:
    """Of the four nodes round a share of the middle step, for the kernel with a = -0.5."""
    rest = 1 - share
    bow = 0.5 * share * rest
    before, after = -bow * rest, -bow * share
    return before, rest - 2 * before + after, share - 2 * after + before, after
