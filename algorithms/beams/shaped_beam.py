from ...satbeam_qgis.choices import UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ShapedBeam(Algorithm):
    identifier = "shapedbeam"
    title = tr("Shaped beam from contours")
    summary = tr("Makes a beam whose gain is interpolated between gain contours.")
    details = tr(
        "The contours may be lines or polygons, in any order and direction, with islands and "
        "holes. Pieces of a line are joined. Polygons may lie on top of each other, or be bands "
        "between levels. The levels may be text, such as -3 dB or Gain 52.\n"
        "Parts of a line that only follow a map's frame, or close an open contour, are left out, "
        "and small crossings are repaired. If you give no peak, it is estimated, and the log says "
        "so. Beyond the lowest contour, the gain is extrapolated down to the residual level. A "
        "single level gives a polygon beam.\n"
        "Example: contours at -2, -4 and -10, and a peak of 36, give a beam of 36 dBi.\n"
        "Source: Akima, NTIA Report 86-197, section 5."
    )
    keywords = tr("antenna,gain,contour,interpolate,footprint,eirp,akima")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Contours"),
                tr("The contours may be lines or polygons."),
                [p.LINES, p.POLYGONS],
            ),
            p.field(
                "LEVEL_FIELD",
                tr("Contour level (dB)"),
                tr(
                    "This field holds the level of each contour. The levels may be relative or "
                    "absolute."
                ),
                "INPUT",
            ),
            p.source(
                "PEAKS", tr("Peaks"), tr("These are the points of highest gain."), [p.POINTS], True
            ),
            p.field(
                "PEAK_FIELD",
                tr("Peak level (in the chosen unit)"),
                tr("This field holds the level of each peak."),
                "PEAKS",
                True,
            ),
            *p.satellite(),
            p.unit(UNITS),
            p.interpolation(),
            p.advanced(p.residual()),
            p.advanced(p.levels_are()),
            *p.new_beam(),
            p.repairs(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.contours.beam import beam_from_contours
        from ..readers.beams import beam_values
        from ..readers.contours import read_contours, read_peaks
        from ..writers.beams import write_beams, write_repairs

        source, unit = run.source("INPUT"), run.choice("UNIT")
        beam = beam_from_contours(
            read_contours(source, run.text("LEVEL_FIELD"), run.stage(0, 0.3), unit),
            run.satellite(),
            read_peaks(run, unit),
            unit=unit,
            levels_are=run.choice("LEVELS_ARE"),
            interpolation=run.choice("INTERPOLATION"),
            residual_db=run.optional_number("RESIDUAL"),
            **beam_values(run, "shaped beam"),
        )
        write_beams(run, [beam], run.stage(0.6, 1))
        write_repairs(run, [beam])
