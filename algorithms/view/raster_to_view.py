from qgis.core import QgsProcessingParameterRasterDestination, QgsProcessingParameterRasterLayer

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class RasterToView(Algorithm):
    identifier = "rastertoview"
    title = tr("Raster to satellite view")
    summary = tr("Shows a raster as a geostationary satellite sees it.")
    details = tr(
        "Each pixel holds the value of the input at its centre. All bands are kept, and so is a "
        "palette. Beyond the horizon there is no data, and a picture is transparent. The CRS of "
        "the result records the satellite, so keep the .aux.xml file beside the GeoTIFF.\n"
        "Example: show a map of rain rate from 13 E, and put that satellite's beams over it.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,warp,reproject,raster,image")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.described(
                QgsProcessingParameterRasterLayer("INPUT", tr("Raster")),
                tr("The raster must be a file. It may be in any CRS."),
            ),
            *p.satellite(),
            p.axes(),
            p.choice(
                "RESAMPLING",
                tr("Resampling"),
                tr(
                    "Nearest neighbour keeps the values and classes of the input. Bilinear blends "
                    "the four nearest pixels."
                ),
                {"nearest": tr("Nearest neighbour"), "bilinear": tr("Bilinear")},
            ),
            p.number(
                "PIXEL_SIZE",
                tr("Pixel size (degrees, or cosines for u and v)"),
                tr("If it is not set, the raster is about 2,000 pixels across."),
                optional=True,
            ),
            p.described(
                QgsProcessingParameterRasterDestination("OUTPUT", tr("Raster in satellite view")),
                tr("The result is a GeoTIFF. Its x axis points east, and its y axis points north."),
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
