"""Beam layers, and the repairs that were made to their contours."""

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsFields

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.design.ellipse.fit import EllipseFit
from ...satbeam_qgis.errors import about
from ...satbeam_qgis.formats.records.beams import COLUMNS, check_storable, to_record
from ...satbeam_qgis.formats.records.contours import REPAIR_FIELDS, repair_features
from ...satbeam_qgis.reporting import Progress
from ...satbeam_qgis.studies.gain.outlines import footprints
from ..layers.meanings import Meaning
from ..layers.sinks import LINES, POLYGONS
from ..running.run import Run
from ..translation import tr

_MOST_LOGGED = 20


def write_beams(
    run: Run,
    beams: Sequence[Beam],
    progress: Progress,
    name: str = "OUTPUT",
    own_fields: QgsFields | None = None,
    own_values: Sequence[Sequence[Any]] = (),
) -> None:
    """`own_fields` are not a beam's, such as its colour. `own_values` has a row for each beam."""
    records = [to_record(beam) for beam in beams]
    if where := run.outputs.destination(name):
        with about(name):
            check_storable(records, where.path)
    coloured = own_fields is not None and "colour" in own_fields.names()
    meaning = Meaning("beams", "colour" if coloured else "bore_lon")
    sink = run.outputs.sink(name, COLUMNS, POLYGONS, kept=own_fields, meaning=meaning)
    run.outputs.beams += beams
    rows = zip(footprints(beams, progress), own_values or [()] * len(beams), records, strict=True)
    for area, own, record in rows:
        sink.add(area, [*own, *record.values()])
    for record in records[:_MOST_LOGGED]:
        run.feedback.pushInfo(_figures(record))
    if len(records) > _MOST_LOGGED:
        words = tr("The figures of the other {} beams are in the result's table.")
        run.feedback.pushInfo(words.format(len(records) - _MOST_LOGGED))


def log_margins(run: Run, fits: Sequence[EllipseFit]) -> None:
    words = tr("Beam '{}': the smallest margin of a station inside its edge is {:.4f} degrees.")
    for fit in fits[:_MOST_LOGGED]:
        least_deg = round(fit.margin_deg.min(), 4) + 0.0  # never -0.0000
        run.feedback.pushInfo(words.format(fit.beam.name, least_deg))


def _figures(record: Mapping[str, Any]) -> str:
    words = tr(
        "Beam '{name}' has a peak of {peak_db:.2f} {unit}. Its boresight is at longitude "
        "{bore_lon:.2f}, latitude {bore_lat:.2f}."
    )
    if all(record[name] is not None for name in ("major_deg", "minor_deg", "orient_deg")):
        words += " " + tr(
            "Its axes are {major_deg:.3f} and {minor_deg:.3f} degrees, at an orientation of "
            "{orient_deg:.1f} degrees."
        )
    if record["area_deg2"] is not None:
        words += " " + tr("Its area is {area_deg2:.3f} square degrees.")
    if record["model"] == "envelope":
        words += " " + tr("It is an envelope, and these figures are of the beam without errors.")
    return words.format(**record)


def write_repairs(run: Run, beams: Sequence[Beam]) -> None:
    """The log names the interpolation too, since dialogs and scripts start with different ones."""
    run.feedback.pushInfo(tr("Interpolation: {}.").format(run.choice("INTERPOLATION")))
    features = repair_features(beams)
    run.outputs.layer(
        "OUTPUT_REPAIRS", REPAIR_FIELDS, LINES, features, Meaning("repairs", "repair")
    )
    if features and not run.given("OUTPUT_REPAIRS"):
        words = tr("To see each repair on the map, ask for the output Repairs (OUTPUT_REPAIRS).")
        run.feedback.pushInfo(words)
