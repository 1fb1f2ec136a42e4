from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class LookAngles(Algorithm):
    identifier = "lookangles"
    title = tr("Look angles")
    summary = tr("Adds to each point the direction and distance of a satellite.")
    details = tr(
        "Azimuth is measured clockwise from true north. Skew is the rotation of the satellite's "
        "linear polarisation, clockwise as seen from behind the dish. Pitch and roll give the "
        "position of the point in the satellite's view. The points are taken to be on the ground, "
        "and refraction is ignored. A point beyond the horizon gets NULL.\n"
        "Example: from London, a satellite at 28.2 E has an azimuth of 145 and an elevation of "
        "25.\n"
        "Source: vector geometry. Pitch and roll follow Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("azimuth,elevation,skew,polarisation,slant range,dish,pointing,earth station")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Points"),
                tr("These are the earth stations. They may be in any CRS."),
                [p.POINTS],
            ),
            *p.satellite(),
            p.sink(
                "OUTPUT",
                tr("Points with look angles"),
                tr(
                    "The points get the fields pitch_deg, roll_deg, azim_deg, elev_deg, range_km "
                    "and skew_deg."
                ),
                p.POINTS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.geometry.topocentric import LookAngleTable
        from ..layers.meanings import Meaning
        from ..writers.points import add_to_points

        table, source = LookAngleTable(run.satellite()), run.source("INPUT")
        meaning = Meaning("values", "elev_deg", "degrees")
        add_to_points(
            run, source, table.columns, lambda at: table.values(at.lon_deg, at.lat_deg), meaning
        )
        table.report()
