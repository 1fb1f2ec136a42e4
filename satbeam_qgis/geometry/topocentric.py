"""The satellite as an earth station sees it.

Vectors are Earth-centred: x toward longitude 0, y toward 90 E, z toward the north pole.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import counted
from ..reporting import warn
from .satellite import Satellite
from .types import Array

_ZENITH_KM = 1e-6  # a satellite this near the vertical has no bearing


class LookAngles(NamedTuple):
    """NaN where the satellite is below the horizon. Nothing is corrected for refraction."""

    pitch_deg: Array
    roll_deg: Array
    azim_deg: Array  # clockwise from true north, in [0, 360); 0 under the satellite
    elev_deg: Array
    range_km: Array
    skew_deg: Array  # clockwise from the vertical, seen from behind the dish; from -90 to 90


def position_km(satellite: Satellite) -> Array:
    return satellite.orbit_radius_km * _axes(satellite.lon_deg, satellite.lat_deg)[2]


def station_frame(
    satellite: Satellite, lon_deg: ArrayLike, lat_deg: ArrayLike
) -> tuple[Array, Array, Array, Array]:
    """Position in km, and unit vectors east, north and up, on the satellite's Earth: (..., 3)."""
    east, north, up = _axes(lon_deg, lat_deg)
    a, b = satellite.earth_radii_km
    stretched = up * [a * a, a * a, b * b]
    return stretched / np.sqrt(dot(stretched, up))[..., None], east, north, up


def elevation_deg(satellite: Satellite, lon_deg: ArrayLike, lat_deg: ArrayLike) -> Array:
    """Above the plane that touches the Earth at each place; negative below it."""
    station, east, north, up = station_frame(satellite, lon_deg, lat_deg)
    sight = position_km(satellite) - station
    return np.degrees(np.arctan2(dot(sight, up), np.hypot(dot(sight, east), dot(sight, north))))


def look_angles(satellite: Satellite, lon_deg: ArrayLike, lat_deg: ArrayLike) -> LookAngles:
    """Where the places lie in the satellite's view, and how to point a dish at it from there."""
    station, *local = station_frame(satellite, lon_deg, lat_deg)
    sight = position_km(satellite) - station
    east, north, up = (dot(sight, axis) for axis in local)
    level, range_km = np.hypot(east, north), np.linalg.norm(sight, axis=-1)
    azimuth = np.where(level < _ZENITH_KM, 0.0, np.arctan2(east, north))
    sight = sight / range_km[..., None]
    right = local[0] * np.cos(azimuth)[..., None] - local[1] * np.sin(azimuth)[..., None]
    # The satellite's north, carried from nadir to each ray by the least rotation.
    _, pole, outward = _axes(satellite.lon_deg, satellite.lat_deg)
    field = pole - (dot(sight, pole) / (1 + dot(sight, outward)))[..., None] * (sight + outward)
    skew = np.degrees(np.arctan2(dot(field, right), dot(field, np.cross(right, sight))))
    pitch, roll = satellite.to_view(lon_deg, lat_deg)
    values = (
        np.degrees(azimuth) % 360 % 360,  # a tiny negative angle comes to 360 the first time
        np.degrees(np.arctan2(up, level)),
        range_km,
        skew - 180 * np.round(skew / 180),
    )
    return LookAngles(pitch, roll, *(np.where(np.isnan(pitch), np.nan, v) for v in values))


def _axes(lon_deg: ArrayLike, lat_deg: ArrayLike) -> tuple[Array, Array, Array]:
    lon, lat = np.broadcast_arrays(np.radians(lon_deg), np.radians(lat_deg))
    east = np.stack([-np.sin(lon), np.cos(lon), np.zeros(lon.shape)], axis=-1)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    return east, np.cross(up, east), up


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


class LookAngleTable:
    """Look angles at places that come in batches."""

    def __init__(self, satellite: Satellite) -> None:
        self._satellite, self._places, self._hidden = satellite, 0, 0
        self.columns: dict[str, type] = dict.fromkeys(LookAngles._fields, float)

    def values(self, lon_deg: Array, lat_deg: Array) -> LookAngles:
        look = look_angles(self._satellite, lon_deg, lat_deg)
        self._places += int(np.isfinite(lon_deg).sum())
        self._hidden += int((np.isfinite(lon_deg) & np.isnan(look.elev_deg)).sum())
        return look

    def report(self) -> None:
        warn_of_hidden(self._satellite, self._hidden, self._places)


def warn_of_hidden(satellite: Satellite, hidden: int, places: int, what: str = "point") -> None:
    if hidden and hidden == places:
        warn(str(satellite.sees_nothing(f"any of the {what}s")))
    elif hidden:
        warn(counted(hidden, f"{what}[s] [is|are] beyond the horizon, and [gets|get] NULL."))
