"""Interference at earth stations. `dish` is one Dish for all of them, or one for each row."""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ..choices import ALTITUDE_KM
from ..errors import SatBeamError
from ..formats import ngso_tables
from ..formats.epfd_page import epfd_page
from ..geometry.intake import point_label
from ..geometry.satellite import Satellite
from ..interference.carriers import Carrier
from ..interference.dish import Dish
from ..interference.downlink import Downlink, RatioSurvey
from ..interference.emission import Emission
from ..interference.epfd_survey import PERCENTILES, EpfdSurvey
from ..interference.exceedance import Limit
from ..interference.pointing import StationGainSurvey
from ..interference.tracks import Tracks
from ..interference.walker import Walker, parse_shells
from ..reporting import Progress, no_progress, step
from .arguments import Levels, as_levels, check_satellite
from .beam_frames import Beams, as_beams
from .frames import Points, TableSource, labels_of, table_of, values_of


class EpfdStudy(NamedTuple):
    stations: GeoDataFrame  # with the maximum, the percentiles and any margin to the limit
    series: pd.DataFrame | None  # `station`, `time_s`, `epfd_db`, `satellites`; if asked for
    html: str  # a page that plots the time exceeded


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
    survey = StationGainSurvey(satellite, other_lon_deg, other_lat_deg, other_altitude_km)
    out = at.adding(
        survey.columns, survey.values(at.lon_deg, at.lat_deg, _dishes(dish, stations, at))
    )
    survey.report()
    return out


def ci_at_points(
    wanted: Beams,
    interferers: Beams,
    stations: GeoDataFrame,
    dish: Dish | Sequence[Dish],
    *,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
) -> GeoDataFrame:
    """Adds the downlink C/I, aggregate and worst. The two fields are columns of beam frames."""
    at = Points.of(stations)
    survey = RatioSurvey(downlink(wanted, interferers, channel_field, polarisation_field))
    out = at.adding(
        survey.columns, survey.values(at.lon_deg, at.lat_deg, _dishes(dish, stations, at))
    )
    survey.report()
    return out


def ngso_interference(
    stations: GeoDataFrame,
    satellite: Satellite,
    dish: Dish | Sequence[Dish],
    *,
    pfd_db: float | TableSource,
    shells: str | None = None,
    duration_s: float = 86400.0,
    step_s: float = 1.0,
    positions: TableSource | None = None,
    min_elevation_deg: float = 0.0,
    avoidance_deg: float = 0.0,
    max_satellites: int | None = None,
    percentiles: Levels = PERCENTILES,
    limit: TableSource | None = None,
    series: bool = False,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> EpfdStudy:
    """The epfd from Walker `shells` such as "550:53:1584/72/17", or from tabled `positions`.

    This is a study tool, and no examination under Recommendation ITU-R S.1503.
    """
    check_satellite(satellite)
    if shells is not None and positions is None:
        constellation: Walker | Tracks = Walker(parse_shells(shells), duration_s, step_s)
    elif positions is not None and shells is None:
        constellation = Tracks(*ngso_tables.read_positions(table_of(positions, "positions")))
    else:
        raise SatBeamError("Give either shells or positions.")
    tabled = isinstance(pfd_db, str | Path | pd.DataFrame)
    pfd: Any = ngso_tables.read_pfd(table_of(pfd_db, "pfd_db")) if tabled else pfd_db
    rows = () if limit is None else ngso_tables.read_limit(table_of(limit, "limit"))
    emission = Emission(pfd, min_elevation_deg, avoidance_deg, max_satellites)
    bound = None if limit is None else Limit(rows)
    shares = as_levels(percentiles, "percentiles")
    survey = EpfdSurvey(satellite, constellation, emission, shares, bound, executor)

    at = Points.of(stations)
    dishes, tables = _dishes(dish, stations, at), []
    values = np.full((len(survey.columns), len(at.owners)), np.nan)
    for row, label in enumerate(labels_of(at.data)):
        if np.isnan(at.lon_deg[row]):
            continue
        name = point_label(label, at.owners, row)
        own = dishes if isinstance(dishes, Dish) else dishes[row]
        values[:, row], levels = survey.station(
            name, at.lon_deg[row], at.lat_deg[row], own, step(progress, row, len(at.owners))
        )
        if series and levels:
            epfd_db = np.where(levels.satellites > 0, levels.epfd_db, np.nan)
            columns = {"time_s": levels.time_s, "epfd_db": epfd_db, "satellites": levels.satellites}
            tables.append(pd.DataFrame({"station": name, **columns}))
    notes = survey.report()
    page = epfd_page(
        survey.curves, survey.stations, survey.settings(), bound.rows if bound else (), notes
    )
    joined = pd.concat(tables, ignore_index=True) if tables else None
    return EpfdStudy(at.adding(survey.columns, values), joined, page)


def downlink(
    wanted: Beams, interferers: Beams, channel_field: str | None, polarisation_field: str | None
) -> Downlink:
    def carriers(beams: Beams) -> list[Carrier]:
        found, fields = as_beams(beams), (channel_field, polarisation_field)
        if any(fields) and not isinstance(beams, pd.DataFrame):
            raise SatBeamError("Channels and polarisations are columns: add them to a beam_frame.")
        columns = [values_of(beams, field) if field else [None] * len(found) for field in fields]
        return [Carrier(*values) for values in zip(found, *columns, strict=True)]

    return Downlink(carriers(wanted), carriers(interferers))


def _dishes(dish: Dish | Sequence[Dish], stations: GeoDataFrame, at: Points) -> Dish | list[Dish]:
    if isinstance(dish, Dish):
        return dish
    dishes = list(dish)
    if len(dishes) != len(stations):
        raise SatBeamError(
            f"There are {len(dishes)} dishes for {len(stations)} stations. Give one each."
        )
    return [dishes[owner] for owner in at.owners]
