"""A satellite, its Earth, and pitch and roll angles (Akima 1986, Appendix A)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..choices import ALTITUDE_KM, EARTHS, ORBIT_RADIUS_KM
from ..errors import SatBeamError, check_choice, check_range
from ..reporting import warn
from .types import Array

# Equatorial and polar radii.
_RADII_KM = {"sphere": (6378.2, 6378.2), "wgs84": (6378.137, 6378.137 * (1 - 1 / 298.257223563))}
# Points put on the limb lie this share inside it, so that rounding cannot hide them.
_LIMB_INSET = 1e-10
INSIDE_LIMB = 1 - 1e-9  # scales a direction on the limb, so that rounding cannot miss the Earth
LIMB_VERTICES = 1440
DEG_PER_RAD, RAD_PER_DEG = 180 / np.pi, np.pi / 180  # a product is quicker than np.degrees


def wrap_deg(angle_deg: Any) -> Any:
    """The same angle in [-180, 180]; one that is already there is not touched."""
    return angle_deg - 360.0 * np.round(angle_deg / 360.0)


def place(lon_deg: float, lat_deg: float) -> str:
    """A position for a message."""
    lon_deg = wrap_deg(lon_deg)
    east, north = "EW"[int(lon_deg < 0)], "NS"[int(lat_deg < 0)]
    return f"{abs(lon_deg):.2f} {east}, {abs(lat_deg):.2f} {north}"


@dataclass(frozen=True)
class Satellite:
    """Where a satellite is. East and north are positive; its latitude is geocentric.

    Pitch and roll are the angles east and north of the line to the Earth's centre.
    Methods take arrays, and broadcast them.
    """

    lon_deg: float
    lat_deg: float = 0.0
    orbit_radius_km: float = ORBIT_RADIUS_KM
    earth: str = EARTHS[0]

    def __post_init__(self) -> None:
        check_range("The satellite's longitude", self.lon_deg, -180, 360, "degrees")
        check_range("The satellite's latitude", self.lat_deg, -80, 80, "degrees")
        check_range("The orbit's radius", self.orbit_radius_km, 2e4, 1e5, "km")
        check_choice("The Earth", self.earth, EARTHS)
        if abs(self.orbit_radius_km - ALTITUDE_KM) <= 1000:
            warn(
                f"The orbit's radius is {self.orbit_radius_km:g} km, which looks like an "
                "altitude. The radius is measured from the Earth's centre, and is "
                f"{ORBIT_RADIUS_KM:g} km for a geostationary orbit."
            )
        if self.lon_deg > 180:
            object.__setattr__(self, "lon_deg", round(self.lon_deg - 360, 12))
        for name in ("lon_deg", "lat_deg", "orbit_radius_km"):
            object.__setattr__(self, name, float(getattr(self, name)))

    @property
    def earth_radii_km(self) -> tuple[float, float]:
        """Equatorial and polar."""
        return _RADII_KM[self.earth]

    def to_view(
        self, lon_deg: ArrayLike, lat_deg: ArrayLike, *, through_earth: bool = False
    ) -> tuple[Array, Array]:
        """Pitch and roll of places; NaN for a hidden one, unless `through_earth`."""
        x, y, z = self._local_km(lon_deg, lat_deg)
        cos, sin = self._tilt
        depth = np.asarray(self.orbit_radius_km - (x * cos + z * sin if sin else x))
        if not through_earth:
            depth[self._clearance(x, z) < 0] = np.nan
        north = z * cos - x * sin if sin else z
        return np.arctan(y / depth) * DEG_PER_RAD, np.arctan(north / depth) * DEG_PER_RAD

    def to_earth(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> tuple[Array, Array]:
        """Longitude and latitude of directions; NaN for one that misses the Earth."""
        east, north = _tangent(pitch_deg), _tangent(roll_deg)
        depth = self._depth_km(east, north)
        cos, sin = self._tilt
        a, b = self.earth_radii_km
        out = self.orbit_radius_km - depth
        x, y, z = out * cos - depth * north * sin, depth * east, out * sin + depth * north * cos
        lat = np.arctan2(z * (a / b) ** 2, np.hypot(x, y))
        return wrap_deg(self.lon_deg + np.degrees(np.arctan2(y, x))), np.degrees(lat)

    def slant_range_km(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> Array:
        """Distance to the ground; NaN for a direction that misses the Earth."""
        east, north = _tangent(pitch_deg), _tangent(roll_deg)
        return self._depth_km(east, north) * np.sqrt(1 + east**2 + north**2)

    def sees(self, lon_deg: ArrayLike, lat_deg: ArrayLike) -> Array:
        x, _, z = self._local_km(lon_deg, lat_deg)
        return self._clearance(x, z) >= 0

    def sees_nothing(self, what: str) -> SatBeamError:
        """The error for input that lies wholly beyond the horizon."""
        return SatBeamError(
            f"The satellite at longitude {self.lon_deg:g} cannot see {what}. "
            "Check the sign of its longitude: east is positive, west negative."
        )

    def limb(self, azimuth_rad: Array | None = None) -> tuple[Array, Array]:
        """Pitch and roll of the Earth's edge, anticlockwise from east; by default all round."""
        if azimuth_rad is None:
            azimuth_rad = np.arange(LIMB_VERTICES) * (2 * np.pi / LIMB_VERTICES)
        east, north = np.cos(azimuth_rad), np.sin(azimuth_rad)
        reach = self._limb_tangent(east, north)
        return np.degrees(np.arctan(reach * east)), np.degrees(np.arctan(reach * north))

    def onto_limb(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> tuple[Array, Array]:
        """The points of the limb that lie in the same directions from the Earth's centre."""
        return self.limb(np.arctan2(_tangent(roll_deg), _tangent(pitch_deg)))

    def onto_earth(self, pitch_deg: Array, roll_deg: Array) -> tuple[Array, Array]:
        """The same directions, with those that miss the Earth moved in to its limb."""
        pitch, roll = (np.array(a, float) for a in np.broadcast_arrays(pitch_deg, roll_deg))
        surely_deg = np.degrees(self.earth_radii_km[1] / self.orbit_radius_km)  # within the limb
        off = np.array(pitch * pitch + roll * roll > surely_deg**2)
        if off.any():
            off[off] = self.inside_limb_deg(pitch[off], roll[off]) < 0
        if off.any():
            pitch[off], roll[off] = self.onto_limb(pitch[off], roll[off])
        return pitch, roll

    def inside_limb_deg(self, pitch_deg: ArrayLike, roll_deg: ArrayLike) -> Array:
        """How far inside the Earth's edge a direction lies; negative outside."""
        east, north = _tangent(pitch_deg), _tangent(roll_deg) + 1e-100  # nadir needs a bearing
        reach = np.sqrt(east**2 + north**2)
        limb = self._limb_tangent(east / reach, north / reach)
        return np.degrees(np.arctan(limb) - np.arctan(reach))

    @property
    def _tilt(self) -> tuple[float, float]:
        return np.cos(np.radians(self.lat_deg)), np.sin(np.radians(self.lat_deg))

    def _local_km(self, lon_deg: ArrayLike, lat_deg: ArrayLike) -> tuple[Array, Array, Array]:
        """Earth-centred coordinates, turned so that x is under the satellite's meridian."""
        a, b = self.earth_radii_km
        lon, lat = np.radians(np.subtract(lon_deg, self.lon_deg)), np.radians(lat_deg)
        sin_lat = np.sin(lat)
        normal = a if a == b else a / np.sqrt(1 - (1 - (b / a) ** 2) * sin_lat**2)
        ring = normal * np.cos(lat)
        return ring * np.cos(lon), ring * np.sin(lon), normal * (b / a) ** 2 * sin_lat

    def _clearance(self, x_km: Array, z_km: Array) -> Array:
        """Positive on the satellite's side of the plane that holds the horizon."""
        (a, b), (cos, sin), r = self.earth_radii_km, self._tilt, self.orbit_radius_km
        return x_km * (r * cos / a**2) + (z_km * (r * sin / b**2) - 1)

    def _ray_terms(self) -> tuple[float, float, float, float]:
        """Dot products of the up and north axes once the Earth is stretched to a sphere.

        They are up.up, up.north and north.north; last comes |satellite|^2 - radius^2.
        """
        (a, b), (cos, sin) = self.earth_radii_km, self._tilt
        extra = (a / b) ** 2 - 1
        up = 1 + extra * sin**2
        return up, extra * sin * cos, 1 + extra * cos**2, self.orbit_radius_km**2 * up - a**2

    def _depth_km(self, east: Array, north: Array) -> Array:
        """How far toward the Earth's centre a ray runs before it meets the ground."""
        uu, un, nn, outside = self._ray_terms()
        square = uu - 2 * un * north + nn * north**2 + east**2
        half = self.orbit_radius_km * (uu - un * north)
        with np.errstate(invalid="ignore"):
            return outside / (half + np.sqrt(half**2 - square * outside))

    def _limb_tangent(self, east: Array, north: Array) -> Array:
        """Tangent of the angle from nadir to the limb, along a unit bearing."""
        uu, un, nn, outside = self._ray_terms()
        r2 = self.orbit_radius_km**2
        square = outside * (east**2 + nn * north**2) - r2 * (un * north) ** 2
        half = (r2 * uu - outside) * un * north
        constant = (r2 * uu - outside) * uu
        return (1 - _LIMB_INSET) * (np.sqrt(half**2 + square * constant) - half) / square


def _tangent(angle_deg: ArrayLike) -> Array:
    """NaN from 90 degrees on, where the tangent would come round to the Earth again."""
    return np.tan(np.radians(np.where(np.abs(angle_deg) < 90, angle_deg, np.nan)))


def check_satellite(satellite: object) -> None:
    if not isinstance(satellite, Satellite):
        is_number = isinstance(satellite, int | float | np.number)
        raise SatBeamError(
            f"satellite must be a Satellite, not {type(satellite).__name__}. Give "
            f"Satellite({satellite if is_number else 13}), with its longitude in degrees east."
        )
