from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class BeamReport(Algorithm):
    identifier = "beamreport"
    title = tr("Beam report")
    summary = tr("Writes one HTML page with each beam's parameters, maps and pattern cuts.")
    details = tr(
        "Each beam's contours are drawn on the ground and in the satellite's view. The page needs "
        "no other file, so you can mail it or print it. A circular beam also gets trade curves: "
        "edge gain against dish size, gain against area, and pointing loss.\n"
        "Example: a beam layer alone gives a report with the world's borders under the contours.\n"
        "Source: each beam's own model; Rankin, Lincoln Laboratory Technical Note 1967-29."
    )
    plots = ("OUTPUT",)
    keywords = tr("report,html,summary,pattern,cut,plot,contour,trade")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.text(
                "LEVELS",
                tr("Contour levels (dB from the peak)"),
                tr(
                    "Give them like -3,-10. If they are not set, the report has the beam's edge "
                    "and -2, -4, -6, -10 and -20."
                ),
            ),
            p.source(
                "BACKGROUND",
                tr("Background"),
                tr(
                    "These coasts, borders or stations are drawn under the contours. If the layer "
                    "is not set, QGIS's own world map is used."
                ),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            p.html_file("OUTPUT", tr("Beam report"), tr("It needs no other file and no network.")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.reports.beams import beam_report
        from ..readers.backgrounds import read_background
        from ..readers.beams import read_beams
        from ..writers.text_files import write_text

        beams, levels_db = read_beams(run), run.levels_db("LEVELS")
        background = read_background(run, run.stage(0, 0.05))
        write_text(run, "OUTPUT", beam_report(beams, levels_db, background, run.stage(0.05, 1)))
