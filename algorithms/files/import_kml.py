from ...satbeam_qgis.choices import FOOTPRINT_UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportKml(Algorithm):
    identifier = "importkml"
    title = tr("Import KML footprint")
    summary = tr("Reads the beams of a published KML or KMZ footprint.")
    details = tr(
        "The contours may be lines or polygons. Their levels may be in names, descriptions, "
        "extended data, folder names or label points. Each folder of contours becomes a shaped "
        "beam. A single level becomes a polygon beam, and then you must give the peak level.\n"
        "Parts of a line that only follow a map's frame or the horizon, or close an open contour, "
        "are left out, and small crossings are repaired. The output Repairs shows each of these "
        "changes.\n"
        "Example: rings named Gain 52, Gain 50 and Gain 46, seen from 19.2 E, give a beam in dBW.\n"
        "Source: OGC KML 2.2; Akima, NTIA Report 86-197."
    )
    keywords = tr("kml,kmz,google earth,footprint,contour,eirp,import")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.file(
                "INPUT",
                tr("KML or KMZ file"),
                tr("The file can be used as the operator published it."),
                tr("KML and KMZ files (*.kml *.kmz *.KML *.KMZ);;All files (*.*)"),
            ),
            *p.satellite(),
            p.unit(FOOTPRINT_UNITS),
            p.number(
                "PEAK_GAIN",
                tr("Peak level (in the chosen unit)"),
                tr(
                    "A footprint with only one level needs this. With several levels, the peak is "
                    "estimated if you do not give it."
                ),
                optional=True,
            ),
            p.interpolation(),
            p.advanced(p.residual()),
            p.advanced(p.levels_are()),
            p.advanced(p.single_level_beamlet()),
            *p.new_beam(),
            p.sink(
                "OUTPUT_CONTOURS",
                tr("Contours"),
                tr("These are copied from the file without any change."),
                p.LINES,
            ),
            p.repairs(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.filed_unit import filed_unit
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
        lines = contour_features(footprints)
        unit = filed_unit((values[-1] for _, values in lines), beams)
        meaning = Meaning("contours", "level_db", unit)
        run.outputs.layer("OUTPUT_CONTOURS", CONTOUR_FIELDS, sinks.LINES, lines, meaning)
        write_repairs(run, beams)
