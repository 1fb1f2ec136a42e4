from typing import Any

from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..dialogs.two_networks import start_with_two_layers
from ..translation import tr


class CiAtPoints(Algorithm):
    identifier = "ciatpoints"
    title = tr("C/I at points")
    summary = tr(
        "Adds to each station the downlink C/I and the noise rise from other geostationary beams."
    )
    details = tr(
        "Each dish points at the wanted beam that gives it the highest flux density. The new "
        "fields give that beam, the C/I against all interferers together, the strongest "
        "interferer, and the C/I against it alone. With a bandwidth and a noise temperature, they "
        "also give the noise rise.\n"
        "Every beam needs an EIRP. All are taken to be in the same bandwidth, unless a field gives "
        "each carrier its own. A beam that is in both layers does not interfere with itself. Where "
        "nothing interferes, the C/I is NULL.\n"
        "{}\n"
        "Example: to test a plan of frequency reuse, give one layer of spot beams as both inputs, "
        "with a channel field.\n"
        "Source: each beam's own model, the ITU-R pattern of the dish, and Appendix 8 of the Radio "
        "Regulations."
    ).format(shared.NOT_AN_EXAMINATION)
    keywords = tr(
        "c/i,carrier,interference,adjacent satellite,coordination,frequency reuse,noise rise,dt/t"
    )

    def dialog(self) -> list[p.Parameter]:
        channel, polarisation = shared.carrier_fields()
        rare = [polarisation, *shared.spectrum_fields(), shared.uplink_ci(), shared.threshold()]
        return [
            *shared.networks(),
            shared.stations(),
            *shared.dish(),
            shared.station_keeping(),
            channel,
            *shared.noise(),
            *shared.dish_fields(),
            *map(p.advanced, [*rare, p.outside_data("keep")]),
            p.sink(
                "OUTPUT",
                tr("Stations with C/I"),
                tr(
                    "The stations get beam, ci_db, worst_beam, worst_db and in_data. A noise "
                    "temperature adds dt_pct, and an uplink's C/I adds uplink_db and total_db."
                ),
                p.POINTS,
            ),
        ]

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        start_with_two_layers(self)  # QGIS then makes its usual dialog

    def execute(self, run: Run) -> None:
        from ..readers.stations import dish_reader, read_ci
        from ..writers.quantities import write_points

        write_points(run, read_ci(run), dish_reader(run, run.source("INPUT")))
