from ..base import Algorithm, Run
from ..dialogs import link_parameters as link
from ..dialogs import parameters as p
from ..translation import tr


class LinkAtPoints(Algorithm):
    identifier = "linkatpoints"
    title = tr("Link budget at points")
    summary = tr("Tells whether a link closes at each station, how often, and with what dish.")
    details = "\n".join(
        [
            tr(
                "Each station gets its C/N in clear sky and in the fade, its margin, the "
                "availability that its dish achieves, the smallest dish that meets the "
                "availability, and the best mode with its throughput. An uplink also gets the "
                "power that it needs. An answer that lies past the models is NULL, and the field "
                "note says why."
            ),
            link.METHOD,
            tr("Example: examples/pacific.gxt at 12 GHz, with a 0.6 m dish and the mode 8PSK 3/4."),
            link.SOURCE,
        ]
    )
    keywords = tr("link budget,c/n,margin,rain,fade,availability,dish,modcod,throughput,uplink")

    def dialog(self) -> list[p.Parameter]:
        own = tr(
            "It gives each station its own value, in place of the number. Text may have its unit, "
            "as in 60 cm, 99.9 % or 350 m."
        )
        fields = [
            p.field("DIAMETER_FIELD", tr("Diameter field (m)"), own, "INPUT", True),
            p.field("AVAILABILITY_FIELD", tr("Availability field (%)"), own, "INPUT", True),
            p.field("ALTITUDE_FIELD", tr("Altitude field (km)"), own, "INPUT", True),
        ]
        return [
            p.beams(),
            p.source("INPUT", tr("Earth stations"), tr("Give points, in any CRS."), [p.POINTS]),
            *link.carrier(),
            p.text(
                "STATION",
                tr("Station for the report"),
                tr("Give its name or its feature number. If not set, it is the first in sight."),
            ),
            *map(p.advanced, fields),
            *link.rare(),
            p.advanced(p.outside_data("blank")),
            p.sink("OUTPUT", tr("Link budgets"), tr("The stations, with their answers."), p.POINTS),
            p.html_file(
                "OUTPUT_REPORT",
                tr("Budget of one station"),
                tr("This page shows every line of the budget, so that you can check it by hand."),
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.studies.links.quantity import link_table
        from ..readers.links import own_fields, own_reader, read_study
        from ..writers.link_report import StationReport
        from ..writers.quantities import write_points

        fields = own_fields(run)
        study = read_study(run, "altitude_km" in fields)
        quantity = link_table(study, "diameter_m" in fields)
        report = StationReport(run, quantity, own_reader(study, run.source("INPUT"), fields))
        write_points(run, quantity, report.watch)
        report.write()
