"""GeoTIFFs, with rasterio."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from rasterio.windows import Window as Box

from ..choices import AXES
from ..errors import SatBeamError
from ..formats.whole_files import CUT_SHORT, whole_raster
from ..geometry.satellite import Satellite
from ..geometry.types import Array
from ..geometry.view import View
from ..maps.grids import Grid, Window
from ..maps.quantity import Description
from ..maps.rasters import NO_DATA, Block, band_names
from ..maps.resampling import SourceRaster, view_blocks, view_grid
from ..reporting import Progress, no_progress
from .frames import frame_of


def raster_to_view(
    source: str | Path,
    path: str | Path,
    satellite: Satellite,
    axes: str = AXES[0],
    *,
    bilinear: bool = False,
    pixel_size: float | None = None,
    progress: Progress = no_progress,
) -> None:
    """Any georeferenced raster as the satellite sees it, with its own bands and type."""
    view = View(satellite, axes)
    if Path(path).exists() and Path(path).resolve() == Path(source).resolve():
        raise SatBeamError(f"The result would overwrite its input, {source}. Give another path.")
    with _opened(source) as old:
        raster = _source_raster(old)
        grid, kind = view_grid(raster, view, pixel_size), np.result_type(*old.dtypes)
        whole = np.issubdtype(kind, np.integer)
        no_data = old.nodata if whole else np.nan
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
            _created(path, grid, view.crs_wkt, count=old.count, dtype=kind, nodata=no_data) as new,
        ):
            new.descriptions, new.units = old.descriptions, old.units
            new.scales, new.offsets = old.scales, old.offsets
            if raster.has_palette:
                new.write_colormap(1, old.colormap(1))
            else:
                new.colorinterp = old.colorinterp
            for window, values in view_blocks(raster, view, grid, bilinear, progress):
                blank = np.isnan(values)
                values = np.where(blank, no_data or 0, values.round() if whole else values)
                new.write(values.astype(kind), window=_box(window))
                if no_data is None:  # every value may be in use, so a mask marks the sky
                    new.write_mask(~blank.all(axis=0), window=_box(window))


def _opened(source: str | Path) -> Any:
    try:
        return rasterio.open(source)
    except OSError as error:
        raise SatBeamError(f"{source} cannot be read as a raster. GDAL says: {error}") from None


def _source_raster(dataset: Any) -> SourceRaster:
    if any("complex" in kind for kind in dataset.dtypes):
        raise SatBeamError("The raster holds complex numbers. Convert it to real ones first.")

    def read(window: Window) -> Array:
        return dataset.read(window=_box(window), masked=True).astype(float).filled(np.nan)

    return SourceRaster(
        (dataset.count, dataset.height, dataset.width),
        dataset.transform.to_gdal(),
        read,
        frame_of(dataset.crs),
        frame_of(dataset.crs, from_lonlat=True),
        dataset.crs.is_geographic,
        dataset.colorinterp[0] == rasterio.enums.ColorInterp.palette,
    )


def write_levels(
    path: str | Path, grid: Grid, crs: Any, blocks: Iterable[Block], about: Description
) -> None:
    names = band_names(about)
    options = {"count": len(names), "dtype": "float32", "nodata": NO_DATA, "predictor": 3}
    with (
        rasterio.Env(GDAL_CACHEMAX=32),  # megabytes; else the cache grows with the raster
        _created(path, grid, crs, **options) as dataset,
    ):
        dataset.descriptions, dataset.units = names, [about.unit] * len(names)
        if about.basis:
            dataset.update_tags(TIFFTAG_IMAGEDESCRIPTION=about.basis)
        for window, values in blocks:
            dataset.write(values.reshape(-1, *window[2:]), window=_box(window))


@contextmanager
def _created(path: str | Path, grid: Grid, crs: Any, **options: Any) -> Iterator[Any]:
    """The file gets its name only once it is whole."""
    size = grid.pixel_size
    with whole_raster(path) as partial:
        with rasterio.open(
            partial,
            "w",
            driver="GTiff",
            width=grid.columns,
            height=grid.rows,
            crs=pyproj.CRS(crs).to_wkt(),
            transform=rasterio.Affine(size, 0, grid.west, 0, -size, grid.north),
            tiled=True,
            compress="deflate",
            zlevel=1,
            bigtiff="if_safer",
            **options,
        ) as dataset:
            yield dataset
        with rasterio.open(partial) as saved:  # closing says nothing of a full disk
            if saved.crs is None:
                raise OSError(CUT_SHORT)
            for window in grid.windows():
                saved.read(window=_box(window), masked=True)


def _box(window: Window) -> Box:
    row, column, rows, columns = window
    return Box(column, row, columns, rows)
