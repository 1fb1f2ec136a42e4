from ...satbeam_qgis.choices import FOOTPRINT_UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportKml(Algorithm):
    identifier = "importkml"
    title = tr("Import KML footprint")
    summary = tr("Reads the beams of a published KML or KMZ footprint.")
    details = tr(
        "Contours may be lines or polygons, with their levels in names, descriptions, extended "
        "data, folder names or label points. Each folder of contours becomes a shaped beam. A "
        "single level becomes a polygon beam, and needs the peak. Frames, chords and stretches of "
        "the horizon are left out, and small crossings are mended; the repairs show each one.\n"
        "Example: rings named Gain 52, Gain 50 and Gain 46, seen from 19.2, give a beam in dBW.\n"
        "Source: OGC KML 2.2; Akima, NTIA Report 86-197."
    )
    keywords = tr("kml,kmz,google earth,footprint,contour,eirp,import")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.file(
                "INPUT",
                tr("KML or KMZ file"),
                tr("As it was published."),
                tr("KML and KMZ files (*.kml *.kmz *.KML *.KMZ);;All files (*.*)"),
            ),
            *p.satellite(),
            p.choice("UNIT", tr("Unit"), tr("EIRP, gain, G/T, or relative only."), FOOTPRINT_UNITS),
            p.number(
                "PEAK_GAIN",
                tr("Peak level (in the unit)"),
                tr("A single level needs it. For several, it is otherwise estimated from them."),
                optional=True,
            ),
            p.interpolation(),
            p.advanced(p.residual()),
            p.advanced(p.levels_are()),
            p.advanced(p.single_level_beamlet()),
            *p.new_beam(),
            p.sink("OUTPUT_CONTOURS", tr("Contours"), tr("As the file has them."), p.LINES),
            p.repairs(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.kml.beams import (
            contour_features,
            footprint_beams,
            read_footprints,
        )
        from ...satbeam_qgis.formats.records.fields import CONTOUR_FIELDS
        from ..layers import sinks
        from ..layers.meanings import Meaning
        from ..writers.beams import write_beams, write_repairs

        footprints = read_footprints(run.file("INPUT"), run.text("NAME"), run.choice("UNIT"))
        beams = footprint_beams(
            footprints,
            run.satellite(),
            run.stage(0, 0.6),
            unit=run.choice("UNIT"),
            levels_are=run.choice("LEVELS_ARE"),
            interpolation=run.choice("INTERPOLATION"),
            peak_db=run.optional_number("PEAK_GAIN"),
            residual_db=run.optional_number("RESIDUAL"),
            beamlet_deg=run.optional_number("BEAMLET"),
            power_dbw=run.optional_number("POWER"),
        )
        write_beams(run, beams, run.stage(0.6, 1))
        lines, meaning = contour_features(footprints), Meaning("contours", "level_db")
        run.outputs.layer("OUTPUT_CONTOURS", CONTOUR_FIELDS, sinks.LINES, lines, meaning)
        write_repairs(run, beams)
