from typing import Any

from ...satbeam_qgis.studies.interference.choices import DOWNLINK_QUANTITIES
from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..dialogs.two_networks import start_with_two_layers
from ..translation import tr


class CiRaster(Algorithm):
    identifier = "ciraster"
    title = tr("C/I raster")
    summary = tr("Maps the downlink C/I, or the noise rise, that other geostationary beams cause.")
    details = tr(
        "At each pixel's centre, a dish points at the wanted beam that gives it the highest flux "
        "density. The same run can give contours, their polygons, and figures for each of a layer "
        "of areas. A map of the noise rise needs a bandwidth and a noise temperature, and its "
        "contours mark the threshold of 6 %.\n"
        "Every beam needs an EIRP. All are taken to be in the same bandwidth, unless a field gives "
        "each carrier its own. A beam that is in both layers does not interfere with itself. Where "
        "nothing interferes, a map of C/I holds no data.\n"
        "{}\n"
        "Example: map a national beam against the beams of a satellite 3 degrees away.\n"
        "Source: each beam's own model, the ITU-R pattern of the dish, and Appendix 8 of the Radio "
        "Regulations."
    ).format(shared.NOT_AN_EXAMINATION)
    keywords = tr(
        "c/i,carrier,interference,adjacent satellite,coordination,map,raster,noise rise,dt/t"
    )

    def dialog(self) -> list[p.Parameter]:
        *dish, pattern = shared.dish()
        worst_only = p.flag(
            "WORST_ONLY",
            tr("Count only the worst interferer"),
            tr("Each pixel then counts its strongest interferer alone, in place of the sum."),
        )
        rare = [pattern, shared.station_keeping(), *shared.carrier_fields()]
        rare += [*shared.spectrum_fields(), worst_only, shared.uplink_ci(), shared.threshold()]
        levels = tr("30, 25, 20, 15 and 10 dB for C/I, and 1, 3, 6, 12 and 25 % for the noise rise")
        return [
            *shared.networks(),
            p.choice(
                "QUANTITY",
                tr("Quantity"),
                tr("C/I is in dB. The noise rise is a percentage of the station's own noise."),
                p.labelled(DOWNLINK_QUANTITIES, tr("C/I"), tr("Noise rise (ΔT/T)")),
                optional=True,
            ),
            *dish,
            *shared.noise(),
            *map(p.advanced, [*rare, p.outside_data("keep")]),
            *p.map_outputs(tr("C/I or noise rise"), levels),
        ]

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        start_with_two_layers(self)  # QGIS then makes its usual dialog

    def execute(self, run: Run) -> None:
        from ..readers.stations import read_ci, read_dish
        from ..writers.quantities import write_map

        quantity = read_ci(run, read_dish(run), run.flag("WORST_ONLY"))
        quantity.link.refuse_a_lone_beam()
        write_map(run, quantity)
