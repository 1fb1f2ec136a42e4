from qgis.core import QgsProcessingParameterRasterDestination, QgsProcessingParameterRasterLayer

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class RasterToView(Algorithm):
    identifier = "rastertoview"
    title = tr("Raster to satellite view")
    summary = tr("Shows a raster as a geostationary satellite sees it.")
    details = tr(
        "Each pixel holds the input's value at its centre; all bands and any palette are kept. "
        "Past the horizon there is no data, and a picture is transparent. The result's CRS "
        "records the satellite: keep the .aux.xml file beside the GeoTIFF.\n"
        "Example: a map of rain rate with a longitude of 13, to lie under that satellite's beams.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,warp,reproject,raster,image")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.described(
                QgsProcessingParameterRasterLayer("INPUT", tr("Raster")), tr("A file, in any CRS.")
            ),
            *p.satellite(),
            p.axes(),
            p.choice(
                "RESAMPLING",
                tr("Resampling"),
                tr("nearest keeps the input's values and classes. bilinear blends four pixels."),
                ("nearest", "bilinear"),
            ),
            p.number(
                "PIXEL_SIZE",
                tr("Pixel size (degrees of view; cosines for u/v)"),
                tr("If not set, the raster is about 2,000 pixels across."),
                optional=True,
            ),
            p.described(
                QgsProcessingParameterRasterDestination("OUTPUT", tr("Raster in satellite view")),
                tr("A GeoTIFF. x is east, y north."),
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.geometry.view import View
        from ...satbeam_qgis.maps.resampling import view_blocks, view_grid
        from ..layers.convert import view_crs
        from ..readers.rasters import RasterInput

        raster, view = RasterInput(run, "INPUT"), View(run.satellite(), run.choice("AXES"))
        bilinear = run.choice("RESAMPLING") == "bilinear"
        grid = view_grid(raster.source, view, run.optional_number("PIXEL_SIZE"))
        blocks = view_blocks(raster.source, view, grid, bilinear, run.progress)
        raster.write_like(grid, view_crs(view), blocks)
