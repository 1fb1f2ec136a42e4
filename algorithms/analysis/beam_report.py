from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..support.text_files import html_file, write_text
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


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
            html_file("OUTPUT", tr("Beam report"), tr("It needs no other file and no network.")),
        ]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.formats.report import beam_report
        from ..support.beam_layers import read_beams

        beams, levels_db, background = read_beams(run), run.levels_db("LEVELS"), []
        if run.given("BACKGROUND"):
            background = list(run.source("BACKGROUND").read(run.stage(0, 0.05)).geometries)
        write_text(run, "OUTPUT", beam_report(beams, levels_db, background, run.stage(0.05, 1)))
