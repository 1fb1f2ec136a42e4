"""Interference at earth stations. `dish` is one Dish for all of them, or one for each row."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ..choices import ALTITUDE_KM
from ..errors import SatBeamError
from ..formats.tables.carriers import CarrierFields, carriers_of, warn_of_unused_colours
from ..geometry.satellite import Satellite, check_satellite
from ..geometry.types import Bounds
from ..reporting import Progress, no_progress
from ..studies.interference.carriers import Carrier
from ..studies.interference.downlink import CarrierToInterference, Downlink
from ..studies.interference.noise_rise import downlink_quantity
from ..studies.stations.dish import Dish
from ..studies.stations.pointing import StationGainTable
from .beam_frames import Beams, as_beams
from .frames import WGS84, Points, values_of
from .maps import Map, points_frame


def station_gain(
    stations: GeoDataFrame,
    satellite: Satellite,
    dish: Dish | Sequence[Dish],
    other_lon_deg: float,
    other_lat_deg: float = 0.0,
    other_altitude_km: float = ALTITUDE_KM,
) -> GeoDataFrame:
    """Adds the angles and the gain toward another satellite, of dishes aimed at `satellite`."""
    check_satellite(satellite)
    at = Points.of(stations)
    table = StationGainTable(satellite, other_lon_deg, other_lat_deg, other_altitude_km)
    out = at.adding(
        table.columns, table.values(at.lon_deg, at.lat_deg, dishes_of(dish, stations, at))
    )
    table.report()
    return out


def ci_at_points(
    wanted: Beams,
    interferers: Beams,
    stations: GeoDataFrame,
    dish: Dish | Sequence[Dish],
    *,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
    outside_data: str = "keep",
    centre_field: str | None = None,
    bandwidth_field: str | None = None,
    bandwidth_mhz: float | None = None,
    station_keeping_deg: float = 0.0,
    noise_temperature_k: float | None = None,
    uplink_ci_db: float | None = None,
) -> GeoDataFrame:
    """Adds the downlink C/I, aggregate and worst. The fields are columns of both beam frames.

    Centres are in GHz, and bandwidths in MHz. A noise temperature adds `dt_pct`, and an uplink's
    C/I adds `total_db`.
    """
    fields = CarrierFields(channel_field, polarisation_field, centre_field, bandwidth_field)
    at = Points.of(stations)
    ratio = CarrierToInterference(
        downlink_of(wanted, interferers, fields, bandwidth_mhz, station_keeping_deg),
        noise_temperature_k=noise_temperature_k,
        uplink_db=uplink_ci_db,
        outside_data=outside_data,
    )
    return points_frame(ratio, at, dishes_of(dish, stations, at))


def ci_map(
    wanted: Beams,
    interferers: Beams,
    dish: Dish,
    *,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
    worst_only: bool = False,
    outside_data: str = "keep",
    quantity: str = "ci",
    centre_field: str | None = None,
    bandwidth_field: str | None = None,
    bandwidth_mhz: float | None = None,
    station_keeping_deg: float = 0.0,
    noise_temperature_k: float | None = None,
    uplink_ci_db: float | None = None,
) -> Map:
    """The downlink's C/I or, as the quantity "noise-rise", that in percent.

    The other arguments are those of `ci_at_points`.
    """
    fields = CarrierFields(channel_field, polarisation_field, centre_field, bandwidth_field)
    return Map(
        downlink_quantity(quantity, noise_temperature_k, uplink_ci_db)(
            downlink_of(wanted, interferers, fields, bandwidth_mhz, station_keeping_deg),
            dish,
            worst_only,
            noise_temperature_k=noise_temperature_k,
            uplink_db=uplink_ci_db,
            outside_data=outside_data,
        )
    )


def write_ci_raster(
    wanted: Beams,
    interferers: Beams,
    path: str | Path,
    dish: Dish,
    *,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
    worst_only: bool = False,
    crs: Any = WGS84,
    bounds: Bounds | None = None,
    pixel_size: float | None = None,
    outside_data: str = "keep",
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> None:
    """Downlink C/I: the aggregate or, with `worst_only`, that of the worst single interferer.

    For carriers, station keeping and the noise rise, use `ci_map(...).write_raster`.
    """
    link = downlink_of(wanted, interferers, CarrierFields(channel_field, polarisation_field))
    link.refuse_a_lone_beam()
    Map(CarrierToInterference(link, dish, worst_only, outside_data=outside_data)).write_raster(
        path, crs=crs, bounds=bounds, pixel_size=pixel_size, executor=executor, progress=progress
    )


def downlink_of(
    wanted: Beams,
    interferers: Beams,
    fields: CarrierFields,
    bandwidth_mhz: float | None = None,
    station_keeping_deg: float = 0.0,
) -> Downlink:
    def carriers(beams: Beams) -> list[Carrier]:
        if any(fields) and not isinstance(beams, pd.DataFrame):
            raise SatBeamError(
                "Channels, polarisations, centres and bandwidths are columns. Add them to a "
                "beam_frame."
            )
        return carriers_of(as_beams(beams), fields, partial(values_of, beams), bandwidth_mhz)

    if isinstance(wanted, pd.DataFrame) and isinstance(interferers, pd.DataFrame):
        warn_of_unused_colours(fields, wanted.columns, interferers.columns)
    return Downlink(carriers(wanted), carriers(interferers), station_keeping_deg)


def dishes_of(dish: Dish | Sequence[Dish], stations: GeoDataFrame, at: Points) -> Dish | list[Dish]:
    if isinstance(dish, Dish):
        return dish
    dishes = list(dish)
    if len(dishes) != len(stations):
        raise SatBeamError(
            f"There are {len(dishes)} dishes for {len(stations)} stations. Give one each."
        )
    return [dishes[owner] for owner in at.owners]
