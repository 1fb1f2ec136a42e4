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
_RANGE = ("LOWEST_HIGHEST_SHARE_AT_LOWEST", "SATBEAM")  # an item of metadata, and its domain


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
    seen = _Range()
    blocks = map(seen.watch, blocks)
    write_geotiff(path, grid, crs_wkt, blocks, len(names), "Float32", describe, options, seen.save)


def recorded_range(band: Any) -> tuple[float, float, float] | None:
    """The lowest and highest value as `write_quantity` wrote them, and the share at the lowest."""
    found = band.GetMetadataItem(*_RANGE)
    return tuple(map(float, found.split())) if found else None  # type: ignore[return-value]


class _Range:
    """Of the last band. It is kept in the file, so that a style need not read every pixel again."""

    def __init__(self) -> None:
        self._low, self._high, self._at_low, self._count = np.inf, -np.inf, 0, 0

    def watch(self, block: Block) -> Block:
        values = block[1][-1] if block[1].ndim == 3 else block[1]
        if (low := values.min()) <= NO_DATA:
            values = values[values != NO_DATA]
            low = values.min(initial=np.inf)
        if low <= self._low:
            self._at_low = np.count_nonzero(values == low) + self._at_low * (low == self._low)
        self._low, self._high = min(self._low, low), max(self._high, values.max(initial=-np.inf))
        self._count += values.size
        return block

    def save(self, dataset: Any) -> None:
        if self._count:
            figures = self._low, self._high, self._at_low / self._count
            text = " ".join(repr(float(figure)) for figure in figures)
            dataset.GetRasterBand(dataset.RasterCount).SetMetadataItem(_RANGE[0], text, _RANGE[1])


def write_geotiff(
    path: Path,
    grid: Grid,
    crs_wkt: str,
    blocks: Iterable[Block],
    bands: int,
    type_name: str,
    describe: Callable[[Any, int], None],
    options: Sequence[str],
    finish: Callable[[Any], None] = lambda _: None,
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
            finish(dataset)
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
