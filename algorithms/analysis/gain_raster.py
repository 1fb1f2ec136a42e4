from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class GainRaster(Algorithm):
    identifier = "gainraster"
    title = tr("Gain raster")
    summary = tr("Maps the gain, EIRP or power flux density of one or more beams.")
    details = tr(
        "Each pixel holds the value at its centre. Pixels beyond the horizon hold no data.\n"
        "Example: a layer of spot beams, with the quantity eirp and the best of them, gives the "
        "highest EIRP at each place.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,footprint,coverage,map,raster,geotiff")

    def dialog(self) -> list[p.Parameter]:
        return [p.beams(), p.quantity(), p.combine(), p.space(), *p.grid(), p.raster(tr("Gain"))]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.maps.rasters import gain_blocks
        from ..support.beam_layers import read_illumination
        from ..support.raster_grids import read_grid

        light = read_illumination(run)
        grid, crs, frame = read_grid(run, light.beams, run.choice("SPACE"), run.stage(0, 0.1))
        blocks = gain_blocks(light, grid, frame, run.stage(0.1, 1))
        run.write_raster(grid, crs, blocks, light.quantity, light.unit)
