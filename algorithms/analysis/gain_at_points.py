from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class GainAtPoints(Algorithm):
    identifier = "gainatpoints"
    title = tr("Gain at points")
    summary = tr("Adds to each point the level that the beams put on it.")
    details = tr(
        "The new fields are the strongest beam's name, the level, and the angle from that beam's "
        "boresight. Polygon beams also give the angle at which one beamlet has the same gain. "
        "A point beyond the horizon gets NULL.\n"
        "Example: a layer of earth stations, with the quantity pfd.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,test points,earth station,sample,off-axis")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.source("INPUT", tr("Points"), tr("In any CRS."), [p.POINTS]),
            p.quantity(),
            p.combine(),
            p.outside_data("blank"),
            p.sink(
                "OUTPUT",
                tr("Points with gain"),
                tr("Adds beam, gain_db, offax_deg and in_data."),
                p.POINTS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain
        from ..writers.quantities import write_points

        write_points(run, read_gain(run))
