from ...satbeam_qgis.choices import ALTITUDE_KM
from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..translation import tr


class StationGain(Algorithm):
    identifier = "stationgain"
    title = tr("Earth station gain")
    summary = tr("Adds each station's gain toward another satellite than the one it points at.")
    details = tr(
        "The new fields are the angle from the dish's axis, the planar angle round it (0 to the "
        "right as seen from behind the dish, 90 upward), and the gain. A station gets NULL if "
        "either satellite is below its horizon.\n"
        "{}\n"
        "Example: dishes of 60 cm point at 19.2 E, and a neighbour is at 23.5 E.\n"
        "Source: Recommendations ITU-R BO.1443-1, BO.1213, S.1428, S.465 and S.580."
    ).format(shared.NOT_AN_EXAMINATION)
    keywords = tr("earth station,dish,antenna,pattern,off-axis,discrimination,bo.1443,itu")

    def dialog(self) -> list[p.Parameter]:
        beneath = tr("This is the place beneath the other satellite. Write it as {}.")
        east, north = beneath.format(tr("70 W or -70")), beneath.format(tr("33.5 S or -33.5"))
        height = tr("The height above the ground. The default is that of a geostationary orbit.")
        return [
            shared.stations(),
            *p.satellite(),
            p.longitude("OTHER_LON", tr("Other satellite's longitude (degrees)"), east),
            p.advanced(
                p.latitude("OTHER_LAT", tr("Other satellite's latitude (degrees)"), north, 0.0)
            ),
            p.advanced(
                p.number(
                    "OTHER_ALTITUDE", tr("Other satellite's altitude (km)"), height, ALTITUDE_KM
                )
            ),
            *shared.dish(),
            *shared.dish_fields(),
            p.sink(
                "OUTPUT",
                tr("Stations with gain"),
                tr("The stations get offax_deg, planar_deg and gain_dbi."),
                p.POINTS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.studies.stations.pointing import StationGainTable
        from ..layers.meanings import Meaning
        from ..readers.stations import dish_reader
        from ..writers.points import add_to_points

        other, source = (
            map(run.number, ("OTHER_LON", "OTHER_LAT", "OTHER_ALTITUDE")),
            run.source("INPUT"),
        )
        table, dishes = StationGainTable(run.satellite(), *other), dish_reader(run, source)
        meaning = Meaning("values", "gain_dbi", "dBi", high_is_good=False)
        add_to_points(
            run,
            source,
            table.columns,
            lambda at: table.values(at.lon_deg, at.lat_deg, dishes(at)),
            meaning,
        )
        table.report()
