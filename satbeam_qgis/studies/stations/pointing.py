"""Directions as a dish sees them: the off-axis and planar angles of BO.1443, Annex 2."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SatBeamError, check_range, counted
from ...geometry.satellite import Satellite
from ...geometry.topocentric import dot, position_km, station_frame, warn_of_hidden
from ...geometry.types import Array
from ...reporting import warn
from .dish import Dish

ALTITUDES_KM = (100.0, 100_000.0)
# One dish for all places, or one a place with None where there is no place.
Dishes = Dish | Sequence[Dish | None]


def dish_axes(sight: Array, east: Array, north: Array) -> Array:
    """Rows right, up and ahead, seen from behind a dish that looks along `sight`: (..., 3, 3).

    Right is level. A dish that looks straight up counts as facing north.
    """
    ahead = sight / np.linalg.norm(sight, axis=-1, keepdims=True)
    right = dot(ahead, north)[..., None] * east - dot(ahead, east)[..., None] * north
    level = np.linalg.norm(right, axis=-1, keepdims=True)
    right = np.where(level < 1e-10, east, right / np.maximum(level, 1e-10))
    return np.stack([right, np.cross(right, ahead), ahead], axis=-2)


def dish_angles_deg(axes: Array, direction: Array) -> tuple[Array, Array]:
    """Off-axis, from 0 to 180; and planar, from 0 (right) through 90 (up) to 360."""
    right, up, ahead = (dot(axes[..., row, :], direction) for row in range(3))
    aside = np.hypot(right, up)
    planar = np.round(np.degrees(np.arctan2(up, right)), 10) % 360  # -1e-15 is 0, not 360
    on_axis = aside < 1e-12 * np.abs(ahead)
    return np.degrees(np.arctan2(aside, ahead)), np.where(on_axis, 0.0, planar)


class Pointing:
    """Dishes at equal 1-D arrays of places on `earth`'s Earth, aimed at positions in km.

    Each satellite may stray east or west by `keeping_deg`.
    """

    def __init__(
        self, earth: Satellite, lon_deg: Array, lat_deg: Array, aim_km: Array, keeping_deg: float
    ) -> None:
        self._station, self._east, self._north, self._up = station_frame(earth, lon_deg, lat_deg)
        self._aim_km, self._keeping_rad = aim_km, np.radians(keeping_deg)

    def sees_its_aim(self) -> Array:
        return dot(self._aim_km - self._station, self._up) >= 0

    def angles_deg(self, other: Satellite) -> tuple[Array, Array]:
        """Toward another satellite, when the two have strayed as close together as they may."""
        other_km = position_km(other)
        if self._keeping_rad == 0:
            return dish_angles_deg(self._axes, other_km - self._station)
        x, y = self._aim_km[..., 0], self._aim_km[..., 1]
        apart_rad = np.arctan2(x * other_km[1] - y * other_km[0], x * other_km[0] + y * other_km[1])
        turn_rad = np.clip(apart_rad / 2, -self._keeping_rad, self._keeping_rad)
        axes = dish_axes(_east_by(self._aim_km, turn_rad) - self._station, self._east, self._north)
        return dish_angles_deg(axes, _east_by(other_km, -turn_rad) - self._station)

    @cached_property
    def _axes(self) -> Array:
        return dish_axes(self._aim_km - self._station, self._east, self._north)


def _east_by(place_km: Array, turn_rad: Array) -> Array:
    (x, y, z), cos, sin = np.moveaxis(place_km, -1, 0), np.cos(turn_rad), np.sin(turn_rad)
    return np.stack(np.broadcast_arrays(x * cos - y * sin, x * sin + y * cos, z), axis=-1)


def check_station_keeping(keeping_deg: float) -> None:
    check_range("The station-keeping tolerance", keeping_deg, 0, 5, "degrees")


def above_km(satellite: Satellite, lon_deg: ArrayLike, lat_deg: ArrayLike, km: ArrayLike) -> Array:
    """The position at an altitude over a place on the satellite's Earth."""
    ground, _, _, up = station_frame(satellite, lon_deg, lat_deg)
    return ground + np.asarray(km)[..., None] * up


def by_dish(dishes: Dishes, count: int) -> Iterator[tuple[Dish, Array | slice]]:
    """Each kind of dish, and which of `count` places have it."""
    if isinstance(dishes, Dish):
        yield dishes, slice(None)
        return
    if len(dishes) != count:
        raise SatBeamError(f"There are {len(dishes)} dishes for {count} places. Give one each.")
    places: dict[Dish | None, list[int]] = {}
    for index, dish in enumerate(dishes):
        places.setdefault(dish, []).append(index)
    yield from ((dish, np.array(own)) for dish, own in places.items() if dish is not None)


class StationGainTable:
    """Gain toward another satellite, at stations that come in batches and point at `wanted`."""

    def __init__(
        self, wanted: Satellite, lon_deg: float, lat_deg: float, altitude_km: float
    ) -> None:
        check_range("The other satellite's longitude", lon_deg, -180, 360, "degrees")
        check_range("The other satellite's latitude", lat_deg, -90, 90, "degrees")
        check_range("The other satellite's altitude", altitude_km, *ALTITUDES_KM, "km")
        self.columns: dict[str, type] = {"offax_deg": float, "planar_deg": float, "gain_dbi": float}
        self._wanted, self._other_km = wanted, above_km(wanted, lon_deg, lat_deg, altitude_km)
        self._places = self._blind = self._shielded = 0

    def values(self, lon_deg: Array, lat_deg: Array, dishes: Dishes) -> list[Array]:
        """An array a column, with NaN where either satellite is below the horizon."""
        station, east, north, up = station_frame(self._wanted, lon_deg, lat_deg)
        axes = dish_axes(position_km(self._wanted) - station, east, north)
        other = self._other_km - station
        served, exposed = self._wanted.sees(lon_deg, lat_deg), dot(other, up) >= 0
        off_axis, planar = np.where(served & exposed, dish_angles_deg(axes, other), np.nan)
        gain = np.full(len(off_axis), np.nan)
        for dish, own in by_dish(dishes, len(gain)):
            gain[own] = dish.gain_dbi(off_axis[own], planar[own])
        self._places += int((~np.isnan(lon_deg)).sum())
        self._blind += int((~served & ~np.isnan(lon_deg)).sum())
        self._shielded += int((served & ~exposed).sum())
        return [off_axis, planar, gain]

    def report(self) -> None:
        """Warn, once, of what the batches so far call for."""
        warn_of_hidden(self._wanted, self._blind, self._places, "station")
        if self._shielded:
            warn(
                f"The other satellite is below the horizon of "
                f"{counted(self._shielded, 'station[s], which [gets|get]')} NULL."
            )
