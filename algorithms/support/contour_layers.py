"""Gain contours and peaks from layers, and their repairs to one."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.beams.contoured import Peak
from ...satbeam_qgis.beams.regions import Contour
from ...satbeam_qgis.design.contour_pieces import check_vertices
from ...satbeam_qgis.errors import about
from ...satbeam_qgis.formats.contour_layers import REPAIR_FIELDS, repair_features
from ...satbeam_qgis.formats.contour_tables import contours_from_table, peaks_from_table
from ...satbeam_qgis.reporting import Progress
from ..translation import tr
from .run import Run
from .sinks import LINES
from .sources import Source


def read_contours(
    source: Source, level_field: str, progress: Progress, unit: str | None = None
) -> list[Contour]:
    """`unit` is compared with any unit that the levels are written with."""
    index, frame = source.field_index(level_field), source.frame()
    batches, vertices = [], 0
    for batch in source.batches(progress):
        vertices += int(shapely.get_num_coordinates(batch.geometries).sum())
        check_vertices(vertices)
        batches.append(batch)
    if vertices == 0:
        raise source.nothing_drawn()
    geometries = np.concatenate([batch.geometries for batch in batches])
    labels = [label for batch in batches for label in batch.labels]
    names = source.fields.names()
    columns = {
        name: [value for batch in batches for value in batch.values(i)]
        for i, name in enumerate(names)
    }
    with about(source.name):
        return contours_from_table(geometries, columns, names[index], labels, frame, unit)


def read_peaks(run: Run, unit: str | None = None) -> list[Peak]:
    """PEAKS, with their levels if there is a PEAK_FIELD."""
    if not run.given("PEAKS"):
        return []
    source = run.source("PEAKS")
    batch, field = source.read(), run.text("PEAK_FIELD")
    values = batch.values(source.field_index(field)) if field else None
    with about("PEAKS"):
        return peaks_from_table(batch.geometries, values, batch.labels, unit)


def write_repairs(run: Run, beams: Sequence[Beam]) -> None:
    """The log names the interpolation too, since dialogs and scripts start with different ones."""
    run.feedback.pushInfo(tr("Interpolation: {}.").format(run.choice("INTERPOLATION")))
    sink, features = run.sink("OUTPUT_REPAIRS", REPAIR_FIELDS, LINES), repair_features(beams)
    for shape, values in features:
        sink.add(shape, values)
    if features and not run.given("OUTPUT_REPAIRS"):
        run.feedback.pushInfo(tr("To see each repair on the map, set OUTPUT_REPAIRS."))
