"""Beam layers in and out."""

from collections.abc import Sequence
from typing import Any

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.choices import MOST_BEAMS
from ...satbeam_qgis.errors import SatBeamError, about, check_count
from ...satbeam_qgis.formats.records import COLUMNS, check_storable, from_record, to_record
from ...satbeam_qgis.maps.contours import footprints
from ...satbeam_qgis.maps.quantities import Illumination
from ...satbeam_qgis.reporting import Progress
from .convert import from_attribute
from .run import Run
from .sinks import POLYGONS
from .sources import label


def beam_values(run: Run, default_name: str) -> dict[str, Any]:
    """NAME and POWER, as a beam's arguments."""
    return {"name": run.text("NAME") or default_name, "power_dbw": run.optional_number("POWER")}


def read_beams(run: Run, name: str = "BEAMS") -> tuple[Beam, ...]:
    """In the order of the layer's features."""
    source, beams = run.source(name), []
    with about(name):
        check_count(source.count, MOST_BEAMS, "beams")
    for feature in source.features():
        run.check_cancelled()
        values = map(from_attribute, feature.attributes())
        with about(name):
            beams.append(
                from_record(dict(zip(source.fields.names(), values, strict=True)), label(feature))
            )
    if not beams:
        raise SatBeamError(f"{name} has no beams. Check its filter, and the selection.")
    run.beams_read += beams
    return tuple(beams)


def read_illumination(run: Run) -> Illumination:
    return Illumination(read_beams(run), run.choice("QUANTITY"), run.choice("COMBINE"))


def write_beams(run: Run, beams: Sequence[Beam], progress: Progress, name: str = "OUTPUT") -> None:
    records = [to_record(beam) for beam in beams]
    if where := run.destination(name):
        with about(name):
            check_storable(records, where.path)
    sink = run.sink(name, COLUMNS, POLYGONS)
    run.beams_written += beams
    for area, record in zip(footprints(beams, progress), records, strict=True):
        sink.add(area, record.values())
