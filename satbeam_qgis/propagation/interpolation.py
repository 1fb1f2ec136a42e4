"""Values between the nodes of a regular grid (Recommendation ITU-R P.1144, Annex 1)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..geometry.types import Array
from ..parallel import job_property

_NARROWEST_GRID = 16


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


class GridCells(Cells):
    """For a column of rows and a row of columns. Results are flat, row after row."""

    def __init__(self, rows: Array, columns: Array, shape: tuple[int, ...]) -> None:
        self._top, self._left = _whole(rows, 0, shape[0] - 2), _whole(columns, 0, shape[1] - 2)
        down, across, self._width = rows - self._top, columns - self._left, shape[1]
        self._down, self._across = (1 - down, down), (1 - across, across)

    @job_property
    def weights(self) -> tuple[Array, ...]:  # type: ignore[override]
        return tuple((down * across).ravel() for down in self._down for across in self._across)

    def corners(self, table: Array) -> Iterator[Array]:
        band, top = _band(table.reshape(-1, self._width), self._top, 2)
        sides = [band.take(self._left[0].astype(np.intp) + column, axis=1) for column in (0, 1)]
        return (side.take(top + row, axis=0).ravel() for row in (0, 1) for side in sides)

    def bilinear(self, table: Array) -> Array:
        return _separated(table, self._top, self._left, self._down, self._across)


def as_grid(lon_deg: Array, lat_deg: Array) -> tuple[Array, Array]:
    """A row of longitudes and a column of latitudes, if the places are those of a raster.

    Maps are then blended along one axis at a time, which is several times as fast.
    """
    width = int(np.argmax(lat_deg != lat_deg[0])) if len(lat_deg) else 0
    if width < _NARROWEST_GRID or len(lat_deg) % width:
        return lon_deg, lat_deg
    lon, lat = lon_deg.reshape(-1, width), lat_deg.reshape(-1, width)
    is_grid = (lon == lon[:1]).all() and (lat == lat[:, :1]).all()
    return (lon[:1], lat[:, :1]) if is_grid else (lon_deg, lat_deg)


def cells_of(rows: Array, columns: Array, shape: tuple[int, ...]) -> Cells:
    return (GridCells if rows.ndim == 2 else Cells)(rows, columns, shape)


def bicubic(table: Array, rows: Array, columns: Array) -> Array:
    """The table must reach a node past every cell that is asked for."""
    height, width = table.shape
    top, left = _whole(rows, 1, height - 3), _whole(columns, 1, width - 3)
    if rows.ndim == 2:
        weights = _cubic_weights(rows - top), _cubic_weights(columns - left)
        return _separated(table, top - 1, left - 1, *weights)
    first, flat = (top * width + left - (width + 1)).astype(np.intp), table.ravel()
    across, total = _cubic_weights(columns - left), np.zeros(len(rows))
    for row, weight in enumerate(_cubic_weights(rows - top)):
        line = flat[row * width :].take(first) * across[0]
        for column in (1, 2, 3):
            line += flat[row * width + column :].take(first) * across[column]
        total += line * weight
    return total


def _separated(
    table: Array, top: Array, left: Array, down: Sequence[Array], across: Sequence[Array]
) -> Array:
    """Weighted sums of the nodes from `top` and `left` on: along the rows, and then down."""
    (band, top), left = _band(table, top, len(down)), left[0].astype(np.intp)
    lines = sum(band.take(left + column, axis=1) * own for column, own in enumerate(across))
    total = np.take(lines, top, axis=0) * down[0]
    for row in range(1, len(down)):
        total += np.take(lines, top + row, axis=0) * down[row]
    return total.ravel()


def _band(table: Array, top: Array, height: int) -> tuple[Array, Array]:
    """Only the rows that are used, and where each of `top` lies among them."""
    first = top.ravel().astype(np.intp)
    used = np.unique(first[:, None] + np.arange(height))
    return table[used], np.searchsorted(used, first)


def _whole(indices: Array, low: int, high: int) -> Array:
    out = np.floor(indices)
    return np.minimum(np.maximum(out, low, out=out), high, out=out)


def _cubic_weights(share: Array) -> tuple[Array, Array, Array, Array]:
    """Of the four nodes round a share of the middle step, for the kernel with a = -0.5."""
    rest = 1 - share
    bow = 0.5 * share * rest
    before, after = -bow * rest, -bow * share
    return before, rest - 2 * before + after, share - 2 * after + before, after
