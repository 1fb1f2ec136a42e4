from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class GainAtPoints(Algorithm):
    identifier = "gainatpoints"
    title = tr("Gain at points")
    summary = tr("Adds the gain, EIRP or power flux density of the beams to each point.")
    details = tr(
        "The new fields give the name of the strongest beam, the level, and the angle from that "
        "beam's boresight. For a polygon beam, another field gives the angle at which one beamlet "
        "has the same gain. A point beyond the horizon gets NULL.\n"
        "Example: choose a layer of earth stations, and the quantity Power flux density.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,test points,earth station,sample,off-axis")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.source("INPUT", tr("Points"), tr("The points may be in any CRS."), [p.POINTS]),
            p.quantity(),
            p.combine(),
            p.outside_data("blank"),
            p.sink(
                "OUTPUT",
                tr("Points with gain"),
                tr("The points get the fields beam, gain_db, offax_deg and in_data."),
                p.POINTS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain
        from ..writers.quantities import write_points

        write_points(run, read_gain(run))
