"""The layers of a non-geostationary study."""

from ...satbeam_qgis.geometry.intake import point_label
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.reporting import Progress
from ...satbeam_qgis.studies.epfd.statistics import SERIES_FIELDS, EpfdStatistics
from ..layers.meanings import Meaning
from ..layers.sinks import TABLE
from ..layers.sources import Points
from ..readers.stations import dish_reader
from ..running.run import Run
from .points import add_to_points

_ROWS_AT_ONCE = 2000


def write_stations(run: Run, study: EpfdStatistics) -> None:
    """OUTPUT and OUTPUT_SERIES. Only one station's series is in memory at a time."""
    source, done = run.source("INPUT"), 0
    dishes, total = dish_reader(run, source), sum(1 for _ in source.features())
    sink = run.outputs.sink("OUTPUT_SERIES", SERIES_FIELDS, TABLE, meaning=Meaning("values"))

    def write_series(name: str, columns: list[Array], progress: Progress) -> None:
        for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
            progress(first / len(columns[0]))
            for row in zip(
                *(c[first : first + _ROWS_AT_ONCE].tolist() for c in columns), strict=True
            ):
                sink.add(None, [name, *row])

    def compute(at: Points) -> list[Array]:
        nonlocal done
        start, done = done, done + len(at.batch.features)
        names = [
            point_label(at.batch.labels[own], at.owners, row) for row, own in enumerate(at.owners)
        ]
        keep, progress = (
            write_series if run.given("OUTPUT_SERIES") else None,
            run.stage(start / total, done / total),
        )
        return study.values(at.lon_deg, at.lat_deg, dishes(at), names, progress, keep)

    meaning = Meaning("values", "epfd_max", "dBW/m2", high_is_good=False)
    if study.limit:
        meaning = Meaning("values", "margin_db", "dB", threshold=0.0)
    add_to_points(run, source, {**study.columns, "series": str}, compute, meaning)
