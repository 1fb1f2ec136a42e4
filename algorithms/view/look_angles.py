from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class LookAngles(Algorithm):
    identifier = "lookangles"
    title = tr("Look angles")
    summary = tr("Adds to each point the direction and distance of a satellite.")
    details = tr(
        "Azimuth runs clockwise from true north. Skew is the turn of the satellite's linear "
        "polarisation, clockwise as seen from behind the dish. Pitch and roll are the point's "
        "place in the satellite's view. Points lie on the ground, and there is no refraction. "
        "A point beyond the horizon gets NULL.\n"
        "Example: from London, a satellite at 28.2 has an azimuth of 145 and an elevation of 25.\n"
        "Source: vector geometry; pitch and roll from Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("azimuth,elevation,skew,polarisation,slant range,dish,pointing,earth station")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Points"), tr("Earth stations, in any CRS."), [p.POINTS]),
            *p.satellite(),
            p.sink(
                "OUTPUT",
                tr("Points with look angles"),
                tr("Adds pitch_deg, roll_deg, azim_deg, elev_deg, range_km and skew_deg."),
                p.POINTS,
            ),
        ]

    def execute(self, run: "Run") -> None:
        import numpy as np

        from ...satbeam_qgis.geometry import topocentric
        from ...satbeam_qgis.reporting import warn
        from ..support.point_layers import Points, add_to_points

        satellite, places, seen = run.satellite(), 0, 0

        def angles(points: Points) -> topocentric.LookAngles:
            nonlocal places, seen
            look = topocentric.look_angles(satellite, points.lon_deg, points.lat_deg)
            places += int(np.isfinite(points.lon_deg).sum())
            seen += int(np.isfinite(look.elev_deg).sum())
            return look

        columns = dict.fromkeys(topocentric.LookAngles._fields, float)
        add_to_points(run, run.source("INPUT"), columns, angles)
        if places and not seen:
            warn(str(satellite.sees_nothing("any of the points")))
        elif seen < places:
            warn(f"{places - seen} point(s) are beyond the horizon, and get NULL.")
