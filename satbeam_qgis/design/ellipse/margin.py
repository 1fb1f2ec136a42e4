"""How well an ellipse covers stations under pointing and rotation errors, exactly."""

from dataclasses import dataclass

import numpy as np

from ...errors import check_range
from ...geometry.boresight import Boresight
from ...geometry.types import Array


@dataclass(frozen=True)
class Limits:
    """The constraints of a fit."""

    min_beamwidth_deg: float = 0.6
    pointing_error_deg: float = 0.1
    rotation_error_deg: float = 1.0

    def __post_init__(self) -> None:
        check_range("The minimum beamwidth", self.min_beamwidth_deg, 0, 30, "degrees")
        check_range("The pointing error", self.pointing_error_deg, 0, 10, "degrees")
        check_range("The rotation error", self.rotation_error_deg, 0, 90, "degrees")


@dataclass(frozen=True)
class Ellipse:
    """Full widths, and the major axis's angle anticlockwise from the antenna's east."""

    boresight: Boresight
    major_deg: float
    minor_deg: float
    orientation_deg: float

    def margins_deg(self, stations: Array, limits: Limits) -> Array:
        """How far inside the edge (n, 2) pitch/roll stations stay under the worst errors."""
        along, across = worst_offsets(self.local(stations), limits.rotation_error_deg)
        depth, _ = depth_and_normal(along, across, self.major_deg / 2, self.minor_deg / 2)
        return depth - limits.pointing_error_deg

    def local(self, stations: Array) -> Array:
        """Offsets as complex numbers: real along the major axis, imaginary across it."""
        east, north = self.boresight.offsets_deg(stations[..., 0], stations[..., 1])
        return (east + 1j * north) * np.exp(-1j * np.radians(self.orientation_deg))


def worst_offsets(local: Array, rotation_error_deg: float) -> tuple[Array, Array]:
    """Offsets folded into the first quadrant, and turned as far toward the minor axis as allowed.

    At a fixed distance from the centre, the edge only comes nearer as a point turns that way.
    """
    angle = np.arctan2(np.abs(local.imag), np.abs(local.real)) + np.radians(rotation_error_deg)
    angle, radius = np.minimum(angle, np.pi / 2), np.abs(local)
    return radius * np.cos(angle), radius * np.sin(angle)


def depth_and_normal(x: Array, y: Array, a: Array | float, b: Array | float) -> tuple[Array, Array]:
    """For first-quadrant points: the signed distance inside an ellipse of semi-axes a >= b.

    Also the outward normal, as a complex number, at the nearest point of the edge.
    """
    # That point is (a^2 x / (s + a^2 - b^2), b^2 y / s), for the s that puts it on the edge.
    # 1 / hypot is nearly straight in s, so Newton's method climbs to it in a few steps.
    spread = a * a - b * b
    ax, by = a * x, b * np.maximum(y, 1e-14 * b)
    s = np.maximum(by, ax - spread)
    for _ in range(100):
        cos, sin = ax / (s + spread), by / s
        square = cos * cos + sin * sin
        excess = np.sqrt(square) - 1
        if excess.max(initial=0) < 1e-13:
            break
        s = s + excess * square / (cos * cos / (s + spread) + sin * sin / s)
    normal = cos / a + 1j * (sin / b)
    normal /= np.abs(normal)
    return np.hypot(a * normal.real, b * normal.imag) - x * normal.real - y * normal.imag, normal
