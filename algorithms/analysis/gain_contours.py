from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class GainContours(Algorithm):
    identifier = "gaincontours"
    title = tr("Gain contours")
    summary = tr("Draws each beam's contours of gain, EIRP or power flux density.")
    details = tr(
        "Every vertex is within 0.02 dB of its level. The lines end on the horizon, and are split "
        "at 180 degrees. The levels are in the unit of the quantity.\n"
        "Example: use the levels -3,-10,-20 for gain relative to the peak, or 50,48,46 for EIRP.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,footprint,contour,isoline")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.quantity(),
            p.levels(),
            p.space(),
            p.outside_data("blank"),
            p.sink(
                "OUTPUT",
                tr("Contours"),
                tr(
                    "There is one feature for each beam and level. The part of a line that lies "
                    "outside the beam's data is a second feature."
                ),
                p.LINES,
            ),
            p.contour_polygons(),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain_of_each
        from ..writers.quantities import write_contours

        write_contours(run, read_gain_of_each(run), run.choice("SPACE"), "OUTPUT", run.progress)
