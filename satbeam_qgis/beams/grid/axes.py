"""Where the nodes of a far-field grid point, in the antenna's frame: z is the boresight."""

from dataclasses import dataclass

import numpy as np

from ...errors import SatBeamError, check_choice, check_range
from ...geometry.types import Array

KINDS = ("uv", "elevation-over-azimuth", "elevation-and-azimuth", "azimuth-over-elevation", "polar")
MAX_SIDE = 20_000
MAX_NODES = 2_500_000
Vectors = tuple[Array, Array, Array]


def check_shape(columns: int, rows: int) -> None:
    if min(columns, rows) < 2:
        raise SatBeamError(
            f"The grid has {columns} by {rows} points. A beam needs at least 2 in each direction."
        )
    if max(columns, rows) > MAX_SIDE or columns * rows > MAX_NODES:
        raise SatBeamError(
            f"The grid has {columns:,} by {rows:,} points, and the limit is {MAX_NODES:,}, with "
            f"at most {MAX_SIDE:,} along each side. Export a smaller or coarser grid."
        )


@dataclass(frozen=True)
class GridAxes:
    """Pairs are (X, Y): direction cosines for `uv`, else degrees; phi and theta for `polar`."""

    kind: str
    start: tuple[float, float]
    step: tuple[float, float]  # positive
    count: tuple[int, int]

    def __post_init__(self) -> None:
        check_choice("The kind of grid", self.kind, KINDS)
        check_shape(*self.count)
        most = 2 if self.kind == "uv" else 720
        for axis, start, step, count in zip("XY", self.start, self.step, self.count, strict=True):
            check_range(f"The grid's first {axis}", start, -most, most)
            check_range(f"The grid's step in {axis}", step, 1e-8, most)
            check_range(f"The grid's last {axis}", start + step * (count - 1), -most, most)

    @property
    def steps_deg(self) -> tuple[float, float]:
        """How far apart nodes are near the boresight, along x and y."""
        if self.kind == "uv":
            return np.degrees(self.step[0]), np.degrees(self.step[1])
        return (self.step[1], self.step[1]) if self.kind == "polar" else self.step

    def coordinates(self, column: Array, row: Array) -> tuple[Array, Array]:
        return self.start[0] + self.step[0] * column, self.start[1] + self.step[1] * row

    def directions(self, column: Array, row: Array) -> Vectors:
        """Unit vectors at indices, which may be fractional."""
        a, b = self.coordinates(column, row)
        if self.kind == "uv":
            return a, b, np.sqrt(np.maximum(1 - a * a - b * b, 0))
        a, b = np.radians(a), np.radians(b)
        if self.kind == "polar":
            return np.sin(b) * np.cos(a), np.sin(b) * np.sin(a), np.cos(b)
        if self.kind == "elevation-over-azimuth":
            return -np.sin(a) * np.cos(b), np.sin(b), np.cos(a) * np.cos(b)
        if self.kind == "azimuth-over-elevation":
            return -np.sin(a), np.cos(a) * np.sin(b), np.cos(a) * np.cos(b)
        theta = np.hypot(a, b)
        return -a * np.sinc(theta / np.pi), b * np.sinc(theta / np.pi), np.cos(theta)

    def indices(self, x: Array, y: Array, z: Array) -> list[tuple[Array, Array]]:
        """Columns and rows at which the grid might hold unit vectors."""
        if self.kind == "uv":
            return self.aliases(x, y)
        if self.kind == "elevation-over-azimuth":
            a, b = np.arctan2(-x, z), np.arctan2(y, np.hypot(x, z))
        elif self.kind == "azimuth-over-elevation":
            a, b = np.arctan2(-x, np.hypot(y, z)), np.arctan2(y, z)
        else:
            a, b = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)
            if self.kind == "polar":  # on the axis, rounding alone would choose phi
                a = np.where(b < 1e-9, np.radians(self.start[0]), a)
            else:
                a, b = -b * np.cos(a), b * np.sin(a)
        return self.aliases(np.degrees(a), np.degrees(b))

    def aliases(self, a: Array, b: Array) -> list[tuple[Array, Array]]:
        """The columns and rows of coordinates, and of others that mean the same direction."""
        pairs = [(a, b), (a + 180, -b)] if self.kind == "polar" else [(a, b)]
        found = []
        for x, y in pairs:
            x = x - self.start[0]
            if self.kind in ("polar", "elevation-over-azimuth"):
                slack = 1e-4 * self.step[0]
                x = (x + slack) % 360 - slack
            found.append((x / self.step[0], (y - self.start[1]) / self.step[1]))
        return found
