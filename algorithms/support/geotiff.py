"""Writing a GeoTIFF block by block, with GDAL."""

from collections.abc import Iterable
from pathlib import Path

from osgeo import gdal

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.maps.grids import Grid
from ...satbeam_qgis.maps.rasters import NO_DATA, Block

_OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "BIGTIFF=IF_SAFER"]


def write_geotiff(
    path: Path, grid: Grid, crs_wkt: str, blocks: Iterable[Block], band_name: str, unit: str
) -> None:
    """The file gets its name only once it is whole."""
    partial = path.with_name(f"{path.name}.part")
    dataset = band = None
    try:
        dataset = gdal.GetDriverByName("GTiff").Create(
            str(partial), grid.columns, grid.rows, 1, gdal.GDT_Float32, [*_OPTIONS, "SPARSE_OK=YES"]
        )
        if dataset is None:
            raise OSError(gdal.GetLastErrorMsg())
        dataset.SetGeoTransform((grid.west, grid.pixel_size, 0, grid.north, 0, -grid.pixel_size))
        dataset.SetProjection(crs_wkt)
        band = dataset.GetRasterBand(1)
        band.SetNoDataValue(NO_DATA)
        band.SetDescription(band_name)
        band.SetUnitType(unit)
        for (row, column, rows, columns), values in blocks:
            # Flushing keeps GDAL's cache, and so our memory, from growing with the raster.
            if band.WriteRaster(column, row, columns, rows, values.tobytes()) or band.FlushCache():
                raise OSError(gdal.GetLastErrorMsg())
        dataset = band = None
        for stale in (".ovr", ".aux.xml"):  # they would show the old raster's values
            Path(f"{path}{stale}").unlink(missing_ok=True)
        partial.replace(path)
        if (sidecar := Path(f"{partial}.aux.xml")).exists():  # a CRS that GeoTIFF cannot hold
            sidecar.replace(f"{path}.aux.xml")
    except (OSError, RuntimeError) as error:
        raise SatBeamError(
            f"Could not write {path}: {error}. Check the folder, and that the file is not open."
        ) from error
    finally:
        dataset = band = None
        for leftover in (partial, Path(f"{partial}.aux.xml")):
            if leftover.exists():
                leftover.unlink()
