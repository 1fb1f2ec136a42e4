"""The epfd of non-geostationary satellites at earth stations."""

from collections.abc import Sequence
from concurrent.futures import Executor
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from geopandas import GeoDataFrame

from ..formats import ngso
from ..geometry.intake import point_label
from ..geometry.satellite import Satellite, check_satellite
from ..reporting import Progress, no_progress
from ..studies.epfd.emission import Emission
from ..studies.epfd.statistics import PERCENTILES, SERIES_FIELDS, EpfdStatistics
from ..studies.limits.choices import REGIONS
from ..studies.stations.dish import Dish
from .arguments import Levels, as_levels
from .frames import Points, TableSource, labels_of, table_of
from .interference import dishes_of


class EpfdStudy(NamedTuple):
    stations: GeoDataFrame  # with the maximum, the percentiles and any margin to the limit
    series: pd.DataFrame | None  # `station`, `time_s`, `epfd_db`, `satellites`; if asked for
    html: str  # a page with the verdict, the warnings and a plot of the time exceeded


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
    elements: str | Path | None = None,
    start: str | datetime | None = None,
    main_beam: bool = False,
    avoidance_pfd_db: float | None = None,
    article_22: bool = False,
    region: int | str | None = None,
) -> EpfdStudy:
    """The epfd from Walker `shells` such as "550:53:1584/72/17", `elements` or `positions`.

    `elements` is a TLE or OMM file, and needs the package sgp4. A `start` with no zone is in UTC.
    For `article_22`, give the pfd in 40 kHz. This is a study. It is not the examination that the
    ITU Radiocommunication Bureau makes.
    """
    from ..reports.epfd import study_page  # only reports need matplotlib

    check_satellite(satellite)
    tabled = isinstance(pfd_db, str | Path | pd.DataFrame)
    pfd = ngso.pfd_of(None, table_of(pfd_db, "pfd_db")) if tabled else pfd_db
    tracks = None if positions is None else table_of(positions, "positions")
    since = start.isoformat() if isinstance(start, datetime) else start and str(start)
    own_limit = None if limit is None else table_of(limit, "limit")
    study = EpfdStatistics(
        satellite,
        ngso.constellation_of(
            shells, tracks, duration_s, step_s, elements, since, lambda _: progress(0)
        ),
        Emission(
            pfd,  # type: ignore[arg-type]
            min_elevation_deg,
            avoidance_deg,
            max_satellites,
            main_beam,
            avoidance_pfd_db,
        ),
        as_levels(percentiles, "percentiles"),
        ngso.limit_of(own_limit, article_22, REGIONS[0] if region is None else str(region)),
        executor,
    )
    at, tables = Points.of(stations), []

    def keep(name: str, columns: list[Any], _: Progress) -> None:
        tables.append(pd.DataFrame(dict(zip(SERIES_FIELDS, [name, *columns], strict=True))))

    names = [point_label(label, at.owners, row) for row, label in enumerate(labels_of(at.data))]
    *values, _ = study.values(
        at.lon_deg,
        at.lat_deg,
        dishes_of(dish, stations, at),
        names,
        progress,
        keep if series else None,
    )
    joined = pd.concat(tables, ignore_index=True) if tables else None
    return EpfdStudy(at.adding(study.columns, values), joined, study_page(study, study.report()))
