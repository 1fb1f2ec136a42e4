"""Beam layers, and the repairs that were made to their contours."""

from collections.abc import Sequence

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.errors import about
from ...satbeam_qgis.formats.records.beams import COLUMNS, check_storable, to_record
from ...satbeam_qgis.formats.records.contours import REPAIR_FIELDS, repair_features
from ...satbeam_qgis.reporting import Progress
from ...satbeam_qgis.studies.gain.outlines import footprints
from ..layers.meanings import Meaning
from ..layers.sinks import LINES, POLYGONS
from ..running.run import Run
from ..translation import tr


def write_beams(run: Run, beams: Sequence[Beam], progress: Progress, name: str = "OUTPUT") -> None:
    records = [to_record(beam) for beam in beams]
    if where := run.outputs.destination(name):
        with about(name):
            check_storable(records, where.path)
    sink = run.outputs.sink(name, COLUMNS, POLYGONS, meaning=Meaning("beams", "bore_lon"))
    run.outputs.beams += beams
    for area, record in zip(footprints(beams, progress), records, strict=True):
        sink.add(area, record.values())


def write_repairs(run: Run, beams: Sequence[Beam]) -> None:
    """The log names the interpolation too, since dialogs and scripts start with different ones."""
    run.feedback.pushInfo(tr("Interpolation: {}.").format(run.choice("INTERPOLATION")))
    features = repair_features(beams)
    run.outputs.layer(
        "OUTPUT_REPAIRS", REPAIR_FIELDS, LINES, features, Meaning("repairs", "repair")
    )
    if features and not run.given("OUTPUT_REPAIRS"):
        run.feedback.pushInfo(tr("To see each repair on the map, set OUTPUT_REPAIRS."))
