"""The inputs and the layers of a non-geostationary study."""

import numpy as np

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.formats import ngso_tables
from ...satbeam_qgis.geometry.intake import point_label
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.interference.constellation import Constellation
from ...satbeam_qgis.interference.dish import Dish
from ...satbeam_qgis.interference.emission import Emission
from ...satbeam_qgis.interference.epfd import Series
from ...satbeam_qgis.interference.epfd_survey import EpfdSurvey
from ...satbeam_qgis.interference.exceedance import Limit
from ...satbeam_qgis.interference.tracks import Tracks
from ...satbeam_qgis.interference.walker import Walker, parse_shells
from ...satbeam_qgis.reporting import Progress, stage, step, warn
from .point_layers import Points, add_to_points
from .run import Run
from .sinks import TABLE, Sink
from .stations import dish_reader
from .table_layers import read_table_parameter

_SERIES_COLUMNS = {"station": str, "time_s": float, "epfd_db": float, "satellites": int}
_ROWS_AT_ONCE = 2000


def read_constellation(run: Run) -> Constellation:
    if _first_of(run, "SHELLS", "POSITIONS"):
        with about("SHELLS"):
            shells = parse_shells(run.text("SHELLS"))
        return Walker(shells, run.number("DURATION"), run.number("STEP"))
    for name in ("DURATION", "STEP"):
        if run.optional_number(name) != run.algorithm.parameterDefinition(name).defaultValue():
            warn(f"{name} is not used: the times are those of POSITIONS.")
    table = read_table_parameter(run, "POSITIONS")
    with about("POSITIONS"):
        return Tracks(*ngso_tables.read_positions(table))


def read_emission(run: Run) -> Emission:
    return Emission(
        run.number("PFD")
        if _first_of(run, "PFD", "PFD_TABLE")
        else ngso_tables.read_pfd(read_table_parameter(run, "PFD_TABLE")),
        run.number("MIN_ELEVATION"),
        run.number("AVOIDANCE_ANGLE"),
        run.optional_number("MAX_SATELLITES"),  # type: ignore[arg-type]  # it refuses a fraction
    )


def read_limit(run: Run) -> Limit | None:
    if not run.given("LIMIT"):
        return None
    table = read_table_parameter(run, "LIMIT")
    with about("LIMIT"):
        return Limit(ngso_tables.read_limit(table))


def write_stations(run: Run, survey: EpfdSurvey) -> None:
    """OUTPUT and OUTPUT_SERIES. Only one station's series is in memory at a time."""
    source, done = run.source("INPUT"), 0
    dishes_of, total = dish_reader(run, source), sum(1 for _ in source.features())
    sink = run.sink("OUTPUT_SERIES", _SERIES_COLUMNS, TABLE)
    working = 0.3 if run.given("OUTPUT_SERIES") else 1.0

    def compute(points: Points) -> list[Array]:
        nonlocal done
        dishes, values = (
            dishes_of(points),
            np.full((len(survey.columns), len(points.owners)), np.nan),
        )
        names = np.full(len(points.owners), None)
        for row, owner in enumerate(points.owners):
            dish = dishes if isinstance(dishes, Dish) else dishes[row]
            if dish is None or np.isnan(points.lon_deg[row]):
                continue
            first, end = np.searchsorted(points.owners, [owner, owner + 1])
            progress = step(step(run.progress, done + owner, total), row - first, end - first)
            name = point_label(points.batch.labels[owner], points.owners, row)
            values[:, row], series = survey.station(
                name, points.lon_deg[row], points.lat_deg[row], dish, stage(progress, 0, working)
            )
            names[row] = name if series else None
            if series and working < 1:
                _write_series(sink, name, series, stage(progress, working, 1))
        done += len(points.batch.features)
        return [*values, names]

    add_to_points(run, source, {**survey.columns, "series": str}, compute)


def _write_series(sink: Sink, name: str, series: Series, progress: Progress) -> None:
    levels = np.where(series.satellites > 0, series.epfd_db, np.nan)
    columns = np.round(series.time_s, 9), levels, series.satellites
    for first in range(0, len(levels), _ROWS_AT_ONCE):
        progress(first / len(levels))
        for row in zip(*(c[first : first + _ROWS_AT_ONCE].tolist() for c in columns), strict=True):
            sink.add(None, [name, *row])


def _first_of(run: Run, first: str, second: str) -> bool:
    if run.given(first) == run.given(second):
        raise SatBeamError(
            f"Give either {first} or {second}" + ", not both" * run.given(first) + "."
        )
    return run.given(first)
