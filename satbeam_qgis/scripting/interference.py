"""Interference at earth stations. `dish` is one Dish for all of them, or one for each row."""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ..choices import ALTITUDE_KM
from ..errors import SatBeamError
from ..geometry.satellite import Satellite, check_satellite
from ..geometry.types import Bounds
from ..reporting import Progress, no_progress
from ..studies.interference.carriers import Carrier
from ..studies.interference.downlink import CarrierToInterference, Downlink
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
) -> GeoDataFrame:
    """Adds the downlink C/I, aggregate and worst. The two fields are columns of beam frames."""
    at, link = (
        Points.of(stations),
        _downlink(wanted, interferers, channel_field, polarisation_field),
    )
    ratio = CarrierToInterference(link, outside_data=outside_data)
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
) -> Map:
    """The downlink C/I, for points, rasters, contours and areas."""
    link = _downlink(wanted, interferers, channel_field, polarisation_field)
    return Map(CarrierToInterference(link, dish, worst_only, outside_data=outside_data))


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
    """Downlink C/I: the aggregate or, with `worst_only`, that of the worst single interferer."""
    link = _downlink(wanted, interferers, channel_field, polarisation_field)
    ratio = Map(CarrierToInterference(link, dish, worst_only, outside_data=outside_data))
    ratio.write_raster(
        path, crs=crs, bounds=bounds, pixel_size=pixel_size, executor=executor, progress=progress
    )


def _downlink(
    wanted: Beams, interferers: Beams, channel_field: str | None, polarisation_field: str | None
) -> Downlink:
    def carriers(beams: Beams) -> list[Carrier]:
        found, fields = as_beams(beams), (channel_field, polarisation_field)
        if any(fields) and not isinstance(beams, pd.DataFrame):
            raise SatBeamError("Channels and polarisations are columns: add them to a beam_frame.")
        columns = [values_of(beams, field) if field else [None] * len(found) for field in fields]
        return [Carrier(*values) for values in zip(found, *columns, strict=True)]

    return Downlink(carriers(wanted), carriers(interferers))


def dishes_of(dish: Dish | Sequence[Dish], stations: GeoDataFrame, at: Points) -> Dish | list[Dish]:
    if isinstance(dish, Dish):
        return dish
    dishes = list(dish)
    if len(dishes) != len(stations):
        raise SatBeamError(
            f"There are {len(dishes)} dishes for {len(stations)} stations. Give one each."
        )
    return [dishes[owner] for owner in at.owners]
