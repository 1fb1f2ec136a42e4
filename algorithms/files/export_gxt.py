from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ExportGxt(Algorithm):
    identifier = "exportgxt"
    title = tr("Export GXT")
    summary = tr("Writes one satellite's beams as an ITU GXT file, for GIMS.")
    details = tr(
        "Each beam becomes a diagram. A beam made from contours keeps its own lines, and any other "
        "level is traced. A diagram of over 4,000 points is simplified, and the log gives the "
        "error. A beam that came from a GXT file keeps that file's header.\n"
        "Example: an elliptical beam of 41.4 dBi gives a boresight of 41.4, and contours at -2, "
        "-4, -6, -10 and -20.\n"
        "Source: ITU Circular Letter CR/58."
    )
    keywords = tr("gxt,gims,itu,filing,contour,export")

    def dialog(self) -> list[p.Parameter]:
        filed = tr("If not set, it comes from the GXT file that the beams were read from.")
        return [
            p.beams(),
            p.text(
                "LEVELS",
                tr("Levels (dB)"),
                tr(
                    "From the peak, as -2,-4,-6; or, if any is positive, in the beam's unit. If "
                    "not set: the beam's own contours, or else -2, -4, -6, -10 and -20."
                ),
            ),
            p.text("ADMINISTRATION", tr("Administration (ITU symbol)"), filed),
            p.text("SAT_NAME", tr("Satellite network's name"), filed),
            p.choice(
                "DIRECTION",
                tr("Direction"),
                tr("With auto: as it was filed; otherwise reception for G/T, or else emission."),
                ("auto", "emission", "reception"),
            ),
            p.text_file(
                "OUTPUT", tr("GXT file"), tr("One diagram a beam."), tr("GXT files") + " (*.gxt)"
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.gxt.export import export_gxt
        from ..readers.beams import read_beams
        from ..writers.text_files import write_text

        text = export_gxt(
            read_beams(run),
            run.levels_db("LEVELS"),
            run.progress,
            administration=run.text("ADMINISTRATION"),
            sat_name=run.text("SAT_NAME"),
            direction=run.choice("DIRECTION"),
        )
        write_text(run, "OUTPUT", text)
