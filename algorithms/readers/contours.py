"""Gain contours and peaks from layers."""

from ...satbeam_qgis.beams.contoured.base import Peak
from ...satbeam_qgis.beams.contoured.regions import Contour
from ...satbeam_qgis.design.contours.pieces import check_vertices
from ...satbeam_qgis.errors import about
from ...satbeam_qgis.formats.tables.contours import contours_from_table, peaks_from_table
from ...satbeam_qgis.reporting import Progress
from ..layers.sources import Source
from ..running.run import Run


def read_contours(
    source: Source, level_field: str, progress: Progress, unit: str | None = None
) -> list[Contour]:
    """`unit` is compared with any unit that the levels are written with."""
    index, frame = source.field_index(level_field), source.frame()
    drawn, names = source.read(progress, True, check_vertices), source.fields.names()
    columns = {name: drawn.values(i) for i, name in enumerate(names)}
    with about(source.name):
        return contours_from_table(
            drawn.geometries, columns, names[index], drawn.labels, frame, unit
        )


def read_peaks(run: Run, unit: str | None = None) -> list[Peak]:
    """PEAKS, with their levels if there is a PEAK_FIELD."""
    if not run.given("PEAKS"):
        return []
    source = run.source("PEAKS")
    batch, field = source.read(), run.text("PEAK_FIELD")
    values = batch.values(source.field_index(field)) if field else None
    with about("PEAKS"):
        return peaks_from_table(batch.geometries, values, batch.labels, unit)
