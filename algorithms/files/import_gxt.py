from ...satbeam_qgis.choices import UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportGxt(Algorithm):
    identifier = "importgxt"
    title = tr("Import GXT")
    summary = tr("Reads the beams and service areas of an ITU GXT file.")
    details = tr(
        "Each diagram of gain contours becomes a shaped beam. A diagram with only one level "
        "becomes a polygon beam, and a diagram of several overlapping beams gives one beam for "
        "each.\n"
        "A GXT file does not state its unit. If SatBeam decides, relative contours under a peak "
        "are a gain in dBi. Absolute contours are EIRP, or G/T for a receiving beam. The log says "
        "which unit was used.\n"
        "Example: a peak of 56.6 over contours at 55, 53 and 51 gives a beam in dBW.\n"
        "Source: ITU Circular Letter CR/58."
    )
    keywords = tr("gxt,gims,itu,filing,contour,service area,import")

    def dialog(self) -> list[p.Parameter]:
        gain = tr(
            "This is for a diagram that has only relative levels, or only one level. If it is not "
            "set, relative levels stay relative, and the gain of a diagram with one level is "
            "estimated from its contour."
        )
        as_filed = tr("These are copied from the file without any change.")
        return [
            p.file(
                "INPUT",
                tr("GXT file"),
                tr("Choose a file in the format that GIMS writes."),
                tr("GXT files (*.gxt *.GXT);;All files (*.*)"),
            ),
            p.levels_are(),
            p.unit(("auto", *UNITS)),
            p.interpolation(),
            p.advanced(p.residual()),
            p.advanced(p.number("PEAK_GAIN", tr("Peak gain (dBi)"), gain, optional=True)),
            p.advanced(p.single_level_beamlet()),
            *p.orbit(),
            *p.new_beam(),
            p.sink("OUTPUT_CONTOURS", tr("Contours"), as_filed, p.LINES),
            p.sink("OUTPUT_PEAKS", tr("Boresights"), as_filed, p.POINTS),
            p.sink("OUTPUT_AREAS", tr("Service areas"), as_filed, p.ANY_GEOMETRY),
            p.repairs(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.filed_unit import filed_unit
        from ...satbeam_qgis.formats.gxt import beams as gxt_import
        from ...satbeam_qgis.formats.gxt.document import read_gxt
        from ...satbeam_qgis.reporting import warn
        from ..layers import sinks
        from ..layers.meanings import Meaning
        from ..readers.beams import beam_values
        from ..writers.beams import write_beams, write_repairs

        gxt = read_gxt(run.file("INPUT"))
        beams = gxt_import.gxt_beams(
            gxt,
            run.satellite(gxt.sat_lon_deg),
            run.stage(0, 0.5),
            unit=run.choice("UNIT"),
            levels_are=run.choice("LEVELS_ARE"),
            interpolation=run.choice("INTERPOLATION"),
            residual_db=run.optional_number("RESIDUAL"),
            peak_gain_dbi=run.optional_number("PEAK_GAIN"),
            beamlet_deg=run.optional_number("BEAMLET"),
            **beam_values(run, ""),
        )
        if gxt.regions and not beams and not run.given("OUTPUT_AREAS"):
            warn("The service areas are not saved. To keep them, set OUTPUT_AREAS.")
        write_beams(run, beams, run.stage(0.5, 1))
        write_repairs(run, beams)
        kinds = {"contours": sinks.LINES, "peaks": sinks.POINT}
        for name, (fields, features) in gxt_import.gxt_layers(gxt, run.text("NAME")).items():
            kind = kinds.get(name) or sinks.type_for(shape for shape, _ in features)
            meaning = Meaning("service areas")
            if name in kinds:
                levels_db = (values[-1] for _, values in features if name == "contours")
                meaning = Meaning(name, list(fields)[-1], filed_unit(levels_db, beams))
            run.outputs.layer(f"OUTPUT_{name.upper()}", fields, kind, features, meaning)
