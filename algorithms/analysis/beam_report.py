from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class BeamReport(Algorithm):
    identifier = "beamreport"
    title = tr("Beam report")
    summary = tr("Writes one HTML page with each beam's parameters, contours and pattern cuts.")
    details = tr(
        "The page is complete in itself, so it can be mailed or printed. A circular beam also gets "
        "trade curves: edge gain against dish size, gain against area, and pointing loss.\n"
        "Example: a beam layer, with a layer of countries as the background.\n"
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
                tr("Such as -3,-10. If not set: the beam's edge, and -2, -4, -6, -10 and -20."),
            ),
            p.source(
                "BACKGROUND",
                tr("Background"),
                tr("Coasts, borders or stations to draw under the contours, in any CRS."),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            p.html_file("OUTPUT", tr("Beam report"), tr("It needs no other file and no network.")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.reports.beams import beam_report
        from ..readers.beams import read_beams
        from ..writers.text_files import write_text

        beams, levels_db, background = read_beams(run), run.levels_db("LEVELS"), []
        if run.given("BACKGROUND"):
            background = list(run.source("BACKGROUND").read(run.stage(0, 0.05)).geometries)
        write_text(run, "OUTPUT", beam_report(beams, levels_db, background, run.stage(0.05, 1)))
