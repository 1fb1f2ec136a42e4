"""GeoTIFFs, with rasterio. `bounds` (west, south, east, north) and pixels are in CRS units."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from rasterio.windows import Window as Box

from ..beams.base import Beam
from ..choices import AXES, SPACES
from ..errors import SatBeamError, check_choice
from ..formats.whole_files import CUT_SHORT, whole_raster
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Bounds
from ..geometry.view import View
from ..interference.dish import Dish
from ..interference.downlink import ratio_blocks
from ..maps.grids import Grid, Window, grid_for
from ..maps.quantities import Illumination, one_satellite
from ..maps.rasters import NO_DATA, Block, gain_blocks
from ..maps.resampling import SourceRaster, view_blocks, view_grid
from ..reporting import Progress, no_progress, stage
from .arguments import check_satellite
from .beam_frames import Beams, as_beams
from .frames import WGS84, frame_of, view_of
from .interference import downlink


def write_gain_raster(
    beams: Beams,
    path: str | Path,
    quantity: str = "relative",
    combine: str = "best",
    *,
    space: str = "map",
    crs: Any = WGS84,
    bounds: Bounds | None = None,
    pixel_size: float | None = None,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> None:
    """Levels at pixel centres. By default it frames the beams, about 2,000 pixels across."""
    check_choice("The space", space, SPACES)
    light = Illumination(as_beams(beams), quantity, combine)
    crs = View(one_satellite(light.beams)).crs_wkt if space == "view" else _of_the_earth(crs)
    grid = _grid(light.beams, crs, bounds, pixel_size, progress)
    blocks = gain_blocks(light, grid, frame_of(crs), stage(progress, 0.1, 1), executor)
    _write_levels(path, grid, crs, blocks, quantity, light.unit)


def write_ci_raster(
    wanted: Beams,
    interferers: Beams,
    path: str | Path,
    dish: Dish,
    *,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
    worst_only: bool = False,
    crs: Any = WGS84,
    bounds: Bounds | None = None,
    pixel_size: float | None = None,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> None:
    """Downlink C/I: the aggregate or, with `worst_only`, that of the worst single interferer."""
    link = downlink(wanted, interferers, channel_field, polarisation_field)
    grid = _grid([c.beam for c in link.wanted], _of_the_earth(crs), bounds, pixel_size, progress)
    transform: Any = frame_of(crs)  # never a view
    blocks = ratio_blocks(
        link, dish, grid, transform, worst_only, stage(progress, 0.1, 1), executor
    )
    _write_levels(path, grid, crs, blocks, "single-entry C/I" if worst_only else "C/I", "dB")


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
    check_satellite(satellite)
    if Path(path).exists() and Path(path).resolve() == Path(source).resolve():
        raise SatBeamError(f"The result would overwrite its input, {source}. Give another path.")
    view = View(satellite, axes)
    with _opened(source) as old:
        palette = old.colorinterp[0] == rasterio.enums.ColorInterp.palette
        if bilinear and palette:
            raise SatBeamError("The raster has a palette, so it cannot be blended.")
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
            if palette:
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
    )


def _of_the_earth(crs: Any) -> Any:
    if view_of(crs):
        raise SatBeamError("crs is a satellite's view. Give a CRS of the Earth, or space='view'.")
    return crs


def _grid(
    beams: Sequence[Beam], crs: Any, bounds: Bounds | None, size: float | None, progress: Progress
) -> Grid:
    return grid_for(beams, frame_of(crs, from_lonlat=True), bounds, size, stage(progress, 0, 0.1))


def _write_levels(
    path: str | Path, grid: Grid, crs: Any, blocks: Iterable[Block], name: str, unit: str
) -> None:
    options = {"count": 1, "dtype": "float32", "nodata": NO_DATA, "predictor": 3}
    with (
        rasterio.Env(GDAL_CACHEMAX=32),  # megabytes; else the cache grows with the raster
        _created(path, grid, crs, **options) as dataset,
    ):
        dataset.descriptions, dataset.units = (name,), (unit,)
        for window, values in blocks:
            dataset.write(values, 1, window=_box(window))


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
