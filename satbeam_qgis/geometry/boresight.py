"""Directions as an antenna sees them (Akima 1981, Appendix A)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..errors import check_range
from .satellite import DEG_PER_RAD, RAD_PER_DEG, Satellite, check_satellite, place
from .types import Array


@dataclass(frozen=True)
class Boresight:
    """An antenna's axes: east (parallel to the equator's plane), north, and the beam axis.

    The two angles may be arrays, for many boresights at once.
    """

    satellite: Satellite
    pitch_deg: float
    roll_deg: float

    @classmethod
    def toward(cls, satellite: Satellite, lon_deg: float, lat_deg: float) -> "Boresight":
        check_satellite(satellite)
        check_range("The boresight's longitude", lon_deg, -180, 360, "degrees")
        check_range("The boresight's latitude", lat_deg, -90, 90, "degrees")
        pitch, roll = satellite.to_view(lon_deg, lat_deg)
        if np.isnan(pitch):
            raise satellite.sees_nothing(f"the boresight at {place(lon_deg, lat_deg)}")
        return cls(satellite, float(pitch), float(roll))

    @cached_property
    def axes(self) -> Array:
        """The antenna's axes as rows, in the satellite's (east, north, down) frame."""
        x, y = np.tan(np.radians([self.pitch_deg, self.roll_deg]))
        length = np.sqrt(x * x + y * y + 1)
        x, y, z = x / length, y / length, 1 / length
        tilt = np.radians(self.satellite.lat_deg)
        cos, sin = np.cos(tilt), np.sin(tilt)
        # East is the Earth's axis, (0, cos, -sin), crossed with the beam's.
        east = np.array([cos * z + sin * y, -sin * x, -cos * x])
        e0, e1, e2 = east / np.sqrt((east * east).sum(axis=0))
        north = [y * e2 - z * e1, z * e0 - x * e2, x * e1 - y * e0]
        return np.array([[e0, e1, e2], north, [x, y, z]])

    def cosines(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> tuple[Array, Array, Array]:
        """Unit vectors of directions: east, north, and along the beam axis."""
        east, north, along = self._vectors(pitch_deg, roll_deg)
        scale = 1 / np.sqrt(east * east + north * north + along * along)
        return east * scale, north * scale, along * scale

    def offsets_deg(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> tuple[Array, Array]:
        """East and north offsets whose length is the true off-axis angle."""
        east, north, along = self._vectors(pitch_deg, roll_deg)
        across = np.maximum(np.sqrt(east * east + north * north), 1e-150)
        scale = np.arctan2(across, along) * DEG_PER_RAD / across
        return east * scale, north * scale

    def off_axis_deg(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> Array:
        return np.hypot(*self.offsets_deg(pitch_deg, roll_deg))

    def to_view(self, east_deg: ArrayLike, north_deg: ArrayLike) -> tuple[Array, Array]:
        """Pitch and roll of offsets: the inverse of `offsets_deg`."""
        east, north = np.radians(east_deg), np.radians(north_deg)
        angle = np.hypot(east, north)
        scale, columns = np.sinc(angle / np.pi), self.axes.swapaxes(0, 1)
        x, y, z = ((c[0] * east + c[1] * north) * scale + c[2] * np.cos(angle) for c in columns)
        return np.degrees(np.arctan2(x, z)), np.degrees(np.arctan2(y, z))

    def _vectors(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> tuple[Array, Array, Array]:
        """As `cosines`, but of no set length."""
        x, y = (np.tan(np.multiply(angle, RAD_PER_DEG)) for angle in (pitch_deg, roll_deg))
        east, north, along = (row[0] * x + (row[1] * y + row[2]) for row in self.axes)
        return east, north, along
