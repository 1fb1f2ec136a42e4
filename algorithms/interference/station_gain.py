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
        "Example: 60 cm dishes that point at 19.2 E, and a neighbour at 23.5 E.\n"
        "Source: Recommendations ITU-R BO.1443-1, BO.1213, S.1428, S.465 and S.580."
    )
    keywords = tr("earth station,dish,antenna,pattern,off-axis,discrimination,bo.1443,itu")

    def dialog(self) -> list[p.Parameter]:
        beneath = tr("Of the place beneath it.")
        return [
            shared.stations(),
            *p.satellite(),
            p.number("OTHER_LON", tr("Other satellite's longitude (degrees east)"), beneath),
            p.number("OTHER_LAT", tr("Other satellite's latitude (degrees north)"), beneath, 0.0),
            p.number(
                "OTHER_ALTITUDE",
                tr("Other satellite's altitude (km)"),
                tr("Above the ground. The default is geostationary."),
                ALTITUDE_KM,
            ),
            *shared.dish(),
            *shared.dish_fields(),
            p.sink(
                "OUTPUT",
                tr("Stations with gain"),
                tr("Adds offax_deg, planar_deg and gain_dbi."),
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
