from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class GainContours(Algorithm):
    identifier = "gaincontours"
    title = tr("Gain contours")
    summary = tr("Draws each beam's contours of gain, EIRP or power flux density.")
    details = tr(
        "Every vertex is within 0.02 dB of its level. Lines end on the horizon and are split at "
        "180 degrees. Levels are in the quantity's own unit.\n"
        "Example: the levels -3,-10,-20 with the quantity relative, or 50,48,46 with eirp.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,footprint,contour,isoline")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.quantity(),
            p.levels(),
            p.space(),
            p.sink("OUTPUT", tr("Contours"), tr("One feature a beam and level."), p.LINES),
            p.sink(
                "OUTPUT_POLYGONS",
                tr("Contour polygons"),
                tr("The area at or above each level."),
                p.POLYGONS,
            ),
        ]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.formats.fields import CONTOUR_FIELDS
        from ...satbeam_qgis.geometry.view import View
        from ...satbeam_qgis.maps.contours import trace_contours
        from ...satbeam_qgis.maps.quantities import one_satellite, warn_of_assumptions
        from ...satbeam_qgis.reporting import step
        from ..support import sinks
        from ..support.beam_layers import read_beams
        from ..support.convert import view_crs

        beams, space = read_beams(run), run.choice("SPACE")
        levels_db, quantity = run.levels_db("LEVELS"), run.choice("QUANTITY")
        warn_of_assumptions(beams, quantity)
        traced = [
            trace_contours(beam, levels_db, quantity, space, step(run.progress, index, len(beams)))
            for index, beam in enumerate(beams)
        ]
        crs = view_crs(View(one_satellite(beams))) if space == "view" else None
        lines = run.sink("OUTPUT", CONTOUR_FIELDS, sinks.LINES, crs)
        polygons = run.sink("OUTPUT_POLYGONS", CONTOUR_FIELDS, sinks.POLYGONS, crs)
        for beam, contours in zip(beams, traced, strict=True):
            for contour in contours:
                polygons.add(contour.area, [beam.name, contour.level_db])
                if contour.lines is not None:
                    lines.add(contour.lines, [beam.name, contour.level_db])
