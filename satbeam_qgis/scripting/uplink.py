"""Interference into our satellite, from another network's earth stations."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ..errors import SatBeamError, about
from ..formats.tables.carriers import filled
from ..studies.interference.uplink import Transmitter, Uplink, WantedStation
from ..studies.stations.dish import Dish
from .beam_frames import Beams, as_beams
from .frames import Points, labels_of, values_of
from .interference import dishes_of


class UplinkStudy(NamedTuple):
    """The figures are for the worst station alone, and for all together; None if there is none."""

    stations: GeoDataFrame
    worst_dt_pct: float | None
    sum_dt_pct: float | None
    worst_ci_db: float | None
    sum_ci_db: float | None


def uplink_interference(
    beams: Beams,
    stations: GeoDataFrame,
    dish: Dish | Sequence[Dish],
    other_lon_deg: float | str,
    density_dbw_hz: float | str,
    *,
    noise_temperature_k: float | None = None,
    station_keeping_deg: float = 0.0,
    wanted_lonlat_deg: tuple[float, float] | None = None,
    wanted_dish: Dish | None = None,
    wanted_density_dbw_hz: float | None = None,
    bandwidth_mhz: float | None = None,
    bandwidth_field: str | None = None,
    outside_data: str = "keep",
) -> UplinkStudy:
    """Adds the noise rise that each station causes in our receiving beams, and any C/I.

    The longitude and the density are each one number, or the name of a column. Our own carrier is
    `bandwidth_mhz` wide, at the frequency of `wanted_dish`. That dish and its density are the
    stations' own unless they are given.
    """
    at = Points.of(stations)
    own_dish = wanted_dish or (dish if isinstance(dish, Dish) else None)
    wanted, band = None, None
    if wanted_lonlat_deg is not None or bandwidth_mhz is not None:
        if own_dish is None:
            raise SatBeamError("The stations have dishes of their own. Give wanted_dish too.")
        band = None if bandwidth_mhz is None else (own_dish.frequency_ghz, bandwidth_mhz)
    if wanted_lonlat_deg is not None and own_dish is not None:
        density = density_dbw_hz if wanted_density_dbw_hz is None else wanted_density_dbw_hz
        if isinstance(density, str):
            raise SatBeamError("The densities are a column. Give wanted_density_dbw_hz too.")
        wanted = WantedStation(*wanted_lonlat_deg, Transmitter(own_dish, density))
    uplink = Uplink(
        as_beams(beams), noise_temperature_k, station_keeping_deg, wanted, band, outside_data
    )
    dishes, settings = (
        dishes_of(dish, stations, at),
        (density_dbw_hz, bandwidth_field, other_lon_deg),
    )
    cells = {name: values_of(at.data, name) for name in settings if isinstance(name, str)}
    transmitters: list[Transmitter | None] = [None] * len(at.owners)
    labels = labels_of(at.data)
    for row in np.flatnonzero(~np.isnan(at.lon_deg)):
        with about(labels[row]):
            numbers: list[Any] = [filled(cells[x][row], x) if x in cells else x for x in settings]  # type: ignore[index,arg-type]
            transmitters[row] = Transmitter(
                dishes if isinstance(dishes, Dish) else dishes[row], *numbers
            )
    *values, in_data = uplink.values(at.lon_deg, at.lat_deg, transmitters)
    frame = at.adding(uplink.columns, [*values, pd.array(in_data, dtype="boolean")])
    return UplinkStudy(frame, *uplink.totals())
