from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..translation import tr


class CiRaster(Algorithm):
    identifier = "ciraster"
    title = tr("C/I raster")
    summary = tr("Maps the downlink C/I of wanted beams against other geostationary beams.")
    details = tr(
        "At each pixel's centre, a dish points at the wanted beam that gives it the highest flux "
        "density. Every beam needs an EIRP, all in the same bandwidth. A beam in both layers does "
        "not interfere with itself. Pixels where nothing interferes hold no data. With no extent, "
        "the raster frames the wanted beams. The same run can give contours, their polygons, and "
        "figures for each of a layer of areas.\n"
        "Example: a national beam, against the beams of a satellite 3 degrees away.\n"
        "Source: each beam's own model, and the ITU-R pattern of the dish."
    )
    keywords = tr("c/i,carrier,interference,adjacent satellite,coordination,map,raster,geotiff")

    def dialog(self) -> list[p.Parameter]:
        return [
            *shared.networks(),
            *shared.dish(),
            *shared.carrier_fields(),
            p.flag(
                "WORST_ONLY",
                tr("Count only the worst interferer"),
                tr("Maps the single-entry C/I, in place of the aggregate."),
            ),
            shared.threshold(),
            p.outside_data("keep"),
            *p.map_outputs(tr("C/I"), tr("30, 25, 20, 15 and 10 dB")),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.stations import read_ci, read_dish
        from ..writers.quantities import write_map

        write_map(run, read_ci(run, read_dish(run), run.flag("WORST_ONLY")))
