"""A far field on a grid: stored compactly, and interpolated by splines."""

import base64
import zlib
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import ndimage

from ...errors import SatBeamError
from ...geometry.types import Array
from .axes import GridAxes, Vectors
from .margins import fill

_ORDER = 5
_MARGIN = 12  # nodes round the grid, over which the spline forgets its own ends
_EDGE_SLACK = 1e-3  # of a step, so that rounding cannot put a node on the edge outside


@dataclass(frozen=True)
class FieldGrid:
    """Two complex components, whose powers add up to the gain. NaN marks a node with no data.

    `packed` is base64 of zlib of the top three bytes of big-endian float32 values. Its order is
    byte, then part (real and imaginary of each component), then row, then column.
    """

    axes: GridAxes
    packed: str = field(repr=False)
    as_power: tuple[bool, bool] = (False, False)  # for a component that has no usable phase

    def __post_init__(self) -> None:
        _ = self.parts  # refuses damaged data

    def __getstate__(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self)}  # caches are rebuilt

    @classmethod
    def of(cls, axes: GridAxes, components: Array, as_power: tuple[bool, bool]) -> "FieldGrid":
        """From an array of (component, row, column). It keeps powers to 0.0002 dB."""
        parts = np.stack([components.real, components.imag], 1).astype(np.float32)
        bits = (parts.ravel().view(np.uint32) + np.uint32(128)).astype(">u4")
        data = bits.view(np.uint8).reshape(-1, 4).T[:3].tobytes()
        return cls(axes, base64.b64encode(zlib.compress(data, 3)).decode(), as_power)

    @cached_property
    def parts(self) -> Array:
        columns, rows = self.axes.count
        size = 4 * rows * columns
        try:
            stream = zlib.decompressobj()
            data = stream.decompress(base64.b64decode(self.packed), 3 * size + 1)
        except (zlib.error, ValueError):
            data = b""
        if len(data) == 3 * size and stream.eof:
            bits = np.zeros((size, 4), np.uint8)
            bits[:, :3] = np.frombuffer(data, np.uint8).reshape(3, size).T
            with np.errstate(invalid="ignore"):
                parts = bits.view(">f4").astype(np.float32).reshape(4, rows, columns)
                if (np.abs(parts) <= 1e3).all(axis=0).any() and not (np.abs(parts) > 1e3).any():
                    return parts
        raise SatBeamError("Its definition is damaged (the grid is not whole). Import it again.")

    @cached_property
    def node_power(self) -> Array:
        return (self.parts**2).sum(axis=0)

    @cached_property
    def peak(self) -> tuple[float, float, float]:
        """The highest interpolated power, and its column and row."""
        power = np.nan_to_num(self.node_power, nan=-1)
        # Between the nodes, any of the high summits may be the highest.
        summits = (power == ndimage.maximum_filter(power, 3)) & (power >= power.max() / 2)
        rows, columns = np.nonzero(summits)
        best = np.argsort(-power[rows, columns], kind="stable")[:400]
        row, column = rows[best].astype(float), columns[best].astype(float)
        # The present best comes first, so that it wins a tie.
        across, down = (a.ravel() for a in np.meshgrid(*[[0, -0.5, 0.5, -1, 1]] * 2))
        if self.axes.kind == "polar":  # next to the pole, every phi is a neighbour
            near = np.abs(self.axes.coordinates(column, row)[1]) < self.axes.step[1]
            if near.any():
                around = np.linspace(0, self.axes.count[0] - 1, 72)
                row, column = np.append(row, [row[near][0]] * 72), np.append(column, around)
        for halving in range(12):
            c, r = column[:, None] + across / 2**halving, row[:, None] + down / 2**halving
            tried = np.where(self._holds(c, r), self._power_at(c, r, range(4)), -1)
            at = np.arange(len(row)), tried.argmax(axis=1)
            column, row, found = c[at], r[at], tried[at]
        top = found.argmax()
        return float(found[top]), float(column[top]), float(row[top])

    def power(self, directions: Vectors, second_only: bool = False) -> Array:
        """Of both components, or of the second; NaN outside the grid."""
        column, row, inside = self.locate(directions)
        power = np.full(inside.shape, np.nan)
        parts = range(2, 4) if second_only else range(4)
        power[inside] = self._power_at(column[inside], row[inside], parts)
        return power

    def locate(self, directions: Vectors) -> tuple[Array, Array, Array]:
        """The column and row of each direction, and whether the grid has data there."""
        (column, row), *others = self.axes.indices(*directions)
        inside = self._holds(column, row)
        for other_column, other_row in others:
            lost = np.flatnonzero(~inside)
            column[lost], row[lost] = other_column[lost], other_row[lost]
            inside[lost] = self._holds(column[lost], row[lost])
        return column, row, inside

    def _holds(self, column: Array, row: Array) -> Array:
        """Whether the nodes all round have data."""
        known, inside = self._spline[1], np.ones(column.shape, bool)
        sides = [
            [
                np.clip(np.nan_to_num(index + _MARGIN + nudge), 0, size - 1).astype(np.intp)
                for nudge in (_EDGE_SLACK, 1 - _EDGE_SLACK)
            ]
            for index, size in zip((row, column), known.shape, strict=True)
        ]
        for r in sides[0]:
            for c in sides[1]:
                inside &= known[r, c]
        return inside

    def _power_at(self, column: Array, row: Array, parts: range) -> Array:
        at, power = np.array([row, column]) + _MARGIN, np.zeros(row.shape)
        for part in parts:
            if (spline := self._spline[0][part]) is not None:
                values = ndimage.map_coordinates(
                    spline, at, order=_ORDER, mode="mirror", prefilter=False
                )
                power += np.abs(values) if self.as_power[part // 2] else values**2
        return power

    @cached_property
    def _spline(self) -> tuple[list[Array | None], Array]:
        """Each part's coefficients, None for one that is all zero; and the nodes with data."""
        margins = ((0, 0), (_MARGIN, _MARGIN), (_MARGIN, _MARGIN))
        values = np.pad(self.parts.astype(float), margins, constant_values=np.nan)
        self._wrap_round(values)
        values[np.repeat(self.as_power, 2)] **= 2
        known = ~np.isnan(values).any(axis=0)
        fill(values, known)
        # One node past the grid closes a seam. Farther out, the spline feels its own ends.
        far = np.r_[: _MARGIN - 1, 1 - _MARGIN : 0]
        known[far] = known[:, far] = False
        return [
            ndimage.spline_filter(part, _ORDER, mode="mirror") if part.any() else None
            for part in values
        ], known

    def _wrap_round(self, values: Array) -> None:
        """Give empty nodes the values of others in the same direction: past 360, or the pole."""
        rows, columns = np.nonzero(np.isnan(values[0]))
        width, height = self.axes.count
        for alias in self.axes.aliases(*self.axes.coordinates(columns - _MARGIN, rows - _MARGIN)):
            c, r = np.rint(alias).astype(np.intp)
            same = np.abs(np.array(alias) - (c, r)).max(axis=0) < _EDGE_SLACK
            same &= (c >= 0) & (c < width) & (r >= 0) & (r < height)
            same &= np.isnan(values[0, rows, columns])
            values[:, rows[same], columns[same]] = self.parts[:, r[same], c[same]]
