"""Writing a GeoTIFF block by block, with GDAL."""

from collections.abc import Iterable
from pathlib import Path

from osgeo import gdal

from ...satbeam_qgis.formats.whole_files import whole_raster
from ...satbeam_qgis.maps.grids import Grid
from ...satbeam_qgis.maps.rasters import NO_DATA, Block

_OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "BIGTIFF=IF_SAFER"]


def write_geotiff(
    path: Path, grid: Grid, crs_wkt: str, blocks: Iterable[Block], band_name: str, unit: str
) -> None:
    """The file gets its name only once it is whole."""
    with whole_raster(path) as partial:
        try:
            dataset = gdal.GetDriverByName("GTiff").Create(
                str(partial),
                grid.columns,
                grid.rows,
                1,
                gdal.GDT_Float32,
                [*_OPTIONS, "SPARSE_OK=YES"],
            )
            if dataset is None:
                raise OSError(gdal.GetLastErrorMsg())
            dataset.SetGeoTransform(
                (grid.west, grid.pixel_size, 0, grid.north, 0, -grid.pixel_size)
            )
            dataset.SetProjection(crs_wkt)
            band = dataset.GetRasterBand(1)
            band.SetNoDataValue(NO_DATA)
            band.SetDescription(band_name)
            band.SetUnitType(unit)
            for (row, column, rows, columns), values in blocks:
                # Flushing keeps GDAL's cache, and so our memory, from growing with the raster.
                if (
                    band.WriteRaster(column, row, columns, rows, values.tobytes())
                    or band.FlushCache()
                ):
                    raise OSError(gdal.GetLastErrorMsg())
        finally:
            dataset = band = None  # closes the file, which a traceback would keep open
