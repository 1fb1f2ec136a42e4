"""Writing a GeoTIFF block by block, with GDAL."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...satbeam_qgis.formats.whole_files import CUT_SHORT, whole_raster
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.maps.grids import Grid
from ...satbeam_qgis.maps.quantity import Description
from ...satbeam_qgis.maps.rasters import NO_DATA, Block, band_names

_OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER"]


def write_levels(
    path: Path, grid: Grid, crs_wkt: str, blocks: Iterable[Block], band_name: str, unit: str
) -> None:
    write_quantity(path, grid, crs_wkt, blocks, Description(band_name, "", unit, "", ""))


def write_quantity(
    path: Path, grid: Grid, crs_wkt: str, blocks: Iterable[Block], about: Description
) -> None:
    def describe(band: Any, index: int) -> None:
        band.SetNoDataValue(NO_DATA)
        band.SetDescription(names[index])
        band.SetUnitType(about.unit)
        if about.basis:
            band.GetDataset().SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", about.basis)

    names, options = band_names(about), ["PREDICTOR=3", "SPARSE_OK=YES", "INTERLEAVE=BAND"]
    write_geotiff(path, grid, crs_wkt, blocks, len(names), "Float32", describe, options)


def write_geotiff(
    path: Path,
    grid: Grid,
    crs_wkt: str,
    blocks: Iterable[Block],
    bands: int,
    type_name: str,
    describe: Callable[[Any, int], None],
    options: Sequence[str],
) -> None:
    """`describe` is given each band and its index. The file gets its name only once it is whole."""
    size = grid.columns, grid.rows, bands, gdal.GetDataTypeByName(type_name)
    with whole_raster(path) as partial:
        try:
            dataset = gdal.GetDriverByName("GTiff").Create(
                str(partial), *size, [*_OPTIONS, *options]
            )
            if dataset is None:
                raise OSError(gdal.GetLastErrorMsg())
            dataset.SetGeoTransform(
                (grid.west, grid.pixel_size, 0, grid.north, 0, -grid.pixel_size)
            )
            dataset.SetProjection(crs_wkt)
            for index in range(bands):
                describe(dataset.GetRasterBand(index + 1), index)
            latest = None
            for (row, column, rows, columns), values in blocks:
                if ((values != NO_DATA) & ~np.isnan(values)).any():
                    latest = (column, row, columns, rows), values
                gdal.ErrorReset()
                dataset.WriteRaster(column, row, columns, rows, values.tobytes())
                dataset.FlushCache()  # keeps GDAL's cache from growing with the raster
                _raise_any_failure()
            dataset = None
            _raise_any_failure()
            dataset = gdal.Open(str(partial))
            # A view's CRS is saved apart. GDAL 3.10 does not hear of a tile that found no room.
            whole = dataset is not None and dataset.GetProjection()
            if not whole or (latest and not _holds(dataset, *latest)):
                raise OSError(CUT_SHORT)
        finally:
            dataset = None  # closes the file, which a traceback would keep open


def _holds(dataset: Any, box: tuple[int, int, int, int], values: Array) -> bool:
    saved = np.frombuffer(dataset.ReadRaster(*box) or b"", values.dtype)
    return np.array_equal(saved, values.ravel(), equal_nan=True)


def _raise_any_failure() -> None:
    """GDAL 3.6 returns no status from flushing or closing."""
    if gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise OSError(gdal.GetLastErrorMsg())
