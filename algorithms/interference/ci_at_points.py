from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..translation import tr


class CiAtPoints(Algorithm):
    identifier = "ciatpoints"
    title = tr("C/I at points")
    summary = tr("Adds to each station the downlink C/I against other geostationary beams.")
    details = tr(
        "Each dish points at the wanted beam that gives it the highest flux density. The new "
        "fields are that beam, the aggregate C/I, the strongest interferer, and the C/I against "
        "it alone. Every beam needs an EIRP, all in the same bandwidth. A beam in both layers "
        "does not interfere with itself. Where nothing interferes, C/I is NULL.\n"
        "Example: one layer of spot beams as both inputs, with a channel field, tests a plan of "
        "frequency reuse.\n"
        "Source: each beam's own model, and the ITU-R pattern of the dish."
    )
    keywords = tr("c/i,carrier,interference,adjacent satellite,coordination,frequency reuse")

    def dialog(self) -> list[p.Parameter]:
        return [
            *shared.networks(),
            shared.stations(),
            *shared.dish(),
            *shared.dish_fields(),
            *shared.carrier_fields(),
            shared.threshold(),
            p.outside_data("keep"),
            p.sink(
                "OUTPUT",
                tr("Stations with C/I"),
                tr("Adds beam, ci_db, worst_beam, worst_db and in_data."),
                p.POINTS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.stations import dish_reader, read_ci
        from ..writers.quantities import write_points

        write_points(run, read_ci(run), dish_reader(run, run.source("INPUT")))
