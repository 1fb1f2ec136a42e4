from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ExportGxt(Algorithm):
    identifier = "exportgxt"
    title = tr("Export GXT")
    summary = tr("Writes one satellite's beams as an ITU GXT file, for GIMS.")
    details = tr(
        "Each beam becomes one diagram. A beam that was made from contours keeps its own lines, "
        "and any other level is computed. A diagram of more than 4,000 points is simplified, and "
        "the log gives the error that this causes. A beam that came from a GXT file keeps the "
        "header of that file.\n"
        "Example: an elliptical beam of 41.4 dBi gives a boresight of 41.4, and contours at -2, "
        "-4, -6, -10 and -20.\n"
        "Source: ITU Circular Letter CR/58."
    )
    keywords = tr("gxt,gims,itu,filing,contour,export")

    def dialog(self) -> list[p.Parameter]:
        filed = tr("If it is not set, it comes from the GXT file that the beams were read from.")
        return [
            p.beams(),
            p.text(
                "LEVELS",
                tr("Levels (dB)"),
                tr(
                    "Give the levels relative to the peak, such as -2,-4,-6. If any level is "
                    "positive, they are all taken in the beam's unit. If you give none, a beam "
                    "keeps its own contours. A beam that has none gets -2, -4, -6, -10 and -20."
                ),
            ),
            p.text("ADMINISTRATION", tr("Administration (ITU symbol)"), filed),
            p.text("SAT_NAME", tr("Satellite network's name"), filed),
            p.choice(
                "DIRECTION",
                tr("Direction"),
                tr(
                    "If SatBeam decides, a beam keeps the direction that it was filed with. "
                    "Otherwise a beam of G/T is for reception, and any other beam is for "
                    "emission."
                ),
                {
                    "auto": tr("Decide automatically"),
                    "emission": tr("Emission"),
                    "reception": tr("Reception"),
                },
            ),
            p.text_file(
                "OUTPUT",
                tr("GXT file"),
                tr("The file has one diagram for each beam."),
                tr("GXT files") + " (*.gxt)",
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
