from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr

_LEVELS = "0, 5, 10, 20, 30, 40, 50, 60, 70, 80"


class ElevationContours(Algorithm):
    identifier = "elevationcontours"
    title = tr("Elevation contours")
    summary = tr("Draws the lines along which a satellite is seen at given elevations.")
    details = tr(
        "An elevation of 0 is the horizon. Refraction and terrain are ignored. The lines are in "
        "WGS 84, and are split at 180 degrees.\n"
        "Example: for a satellite at 13 E, the levels 5, 10 show how far north a dish can work.\n"
        "Source: Rankin, Lincoln Laboratory Technical Note 1967-29, Appendix II, step 3."
    )
    keywords = tr("elevation,horizon,visibility,look angle,contour,isoline")

    def dialog(self) -> list[p.Parameter]:
        return [
            *p.satellite(),
            p.text(
                "LEVELS",
                tr("Elevations (degrees)"),
                tr("Each elevation must be from 0 to 89.9."),
                _LEVELS,
            ),
            p.sink(
                "OUTPUT",
                tr("Elevation contours"),
                tr("There is one feature for each elevation."),
                p.LINES,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.errors import about
        from ...satbeam_qgis.formats.text import numbers
        from ...satbeam_qgis.geometry.visibility import elevation_contour
        from ..layers.meanings import Meaning
        from ..layers.sinks import LINES

        satellite, lines = run.satellite(), {}
        levels = run.numbers("LEVELS") or numbers(_LEVELS)
        for index, level in enumerate(levels):
            run.progress(index / len(levels))
            with about("LEVELS"):
                lines[level] = elevation_contour(satellite, level)
        rows = [(line, (level,)) for level, line in lines.items()]
        meaning = Meaning("guides", "elev_deg", "degrees")
        run.outputs.layer("OUTPUT", {"elev_deg": float}, LINES, rows, meaning)
