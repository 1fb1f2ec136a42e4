from typing import TYPE_CHECKING

from .. import dish_parameters as shared
from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class CiRaster(Algorithm):
    identifier = "ciraster"
    title = tr("C/I raster")
    summary = tr("Maps the downlink C/I of wanted beams against other geostationary beams.")
    details = tr(
        "At each pixel's centre, a dish points at the wanted beam that gives it the highest flux "
        "density. Every beam needs an EIRP, all in the same bandwidth. A beam in both layers does "
        "not interfere with itself. Pixels where nothing interferes hold no data. With no extent, "
        "the raster frames the wanted beams.\n"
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
            *p.grid(),
            p.raster(tr("C/I")),
        ]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.interference.downlink import ratio_blocks
        from ..support.raster_grids import read_grid
        from ..support.stations import read_dish, read_downlink

        link, dish, worst_only = read_downlink(run), read_dish(run), run.flag("WORST_ONLY")
        beams = [carrier.beam for carrier in link.wanted]
        grid, crs, frame = read_grid(run, beams, "map", run.stage(0, 0.1))
        transform = frame if callable(frame) else None  # a map's frame is never a view
        blocks = ratio_blocks(link, dish, grid, transform, worst_only, run.stage(0.1, 1))
        run.write_raster(grid, crs, blocks, "single-entry C/I" if worst_only else "C/I", "dB")
