from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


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
            p.sink(
                "OUTPUT", tr("Points with gain"), tr("Adds beam, gain_db and offax_deg."), p.POINTS
            ),
        ]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.maps.points import PointSurvey
        from ..support.beam_layers import read_illumination
        from ..support.point_layers import add_to_points

        survey = PointSurvey(read_illumination(run), run.check_cancelled)
        add_to_points(
            run,
            run.source("INPUT"),
            survey.columns,
            lambda points: survey.values(points.lon_deg, points.lat_deg),
        )
        survey.report()
