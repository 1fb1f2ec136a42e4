"""A hexagonal lattice in a plane. Points are complex numbers, in units of the spacing.

A node is the complex number i + j 1j, and lies at i + j SLANT (3GPP TR 38.821).
"""

from dataclasses import dataclass

import numpy as np

from ...geometry.types import Array

SLANT = np.exp(1j * np.pi / 3)
CORNER = 1 / np.sqrt(3)  # from a node to where three cells meet
CELL_AREA = SLANT.imag
NEIGHBOURS = np.array([1, 1j, -1 + 1j, -1, -1j, 1 - 1j])  # anticlockwise from the first axis
COLOURINGS = {
    1: lambda i, j: 0 * i,
    3: lambda i, j: (i - j) % 3,
    4: lambda i, j: i % 2 + 2 * (j % 2),
    7: lambda i, j: (i + 3 * j) % 7,
}


@dataclass(frozen=True)
class Placing:
    """A lattice that is shifted along its own axes, and then turned about the origin."""

    angle_rad: float = 0.0
    shift: complex = 0j

    def points(self, nodes: Array) -> Array:
        return slanted(nodes + self.shift) * np.exp(1j * self.angle_rad)

    def indices(self, points: Array) -> Array:
        """The inverse of `points`, which is whole only at a node."""
        own = points * np.exp(-1j * self.angle_rad)
        j = own.imag / SLANT.imag
        return own.real - j * SLANT.real + 1j * j - self.shift


def slanted(nodes: Array) -> Array:
    return nodes.real + nodes.imag * SLANT


def floored(points: Array) -> Array:
    return np.floor(points.real) + 1j * np.floor(points.imag)


def colours_of(nodes: Array, count: int) -> Array:
    """From 0. Nodes of one colour are at least the root of `count` spacings apart."""
    return COLOURINGS[count](nodes.real.astype(int), nodes.imag.astype(int))


def count_in_rings(rings: int) -> int:
    return 3 * rings * (rings + 1) + 1


def nodes_in_rings(rings: int) -> Array:
    """The centre, and then each ring anticlockwise from the first axis."""
    sides = [
        ring * corner + np.arange(ring) * along
        for ring in range(1, rings + 1)
        for corner, along in zip(NEIGHBOURS, np.roll(NEIGHBOURS, -2), strict=True)
    ]
    return np.concatenate([[0j], *sides])
