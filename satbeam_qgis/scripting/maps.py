"""The four outputs of any quantity, for scripts."""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ..choices import SPACES
from ..errors import SatBeamError, check_choice
from ..geometry.types import Bounds
from ..geometry.view import View
from ..maps import coverage
from ..maps.contours import contours_of
from ..maps.grids import grid_for
from ..maps.points import PointTable
from ..maps.quantity import Quantity, one_satellite
from ..maps.ranking import best_first
from ..maps.rasters import raster_blocks
from ..reporting import Progress, no_progress, stage
from . import frames
from .arguments import Levels, as_levels


class Map:
    """A quantity at every place. Nothing is computed until an output is asked for."""

    def __init__(self, quantity: Quantity) -> None:
        self._quantity = quantity

    def at_points(self, points: GeoDataFrame) -> GeoDataFrame:
        """Adds the quantity's columns, and `in_data`."""
        return points_frame(self._quantity, frames.Points.of(points))

    def contours(
        self,
        levels: Levels = (),
        *,
        space: str = "map",
        polygons: bool = False,
        progress: Progress = no_progress,
    ) -> GeoDataFrame:
        """A line for each level or, with `polygons`, the area at or above it."""
        return contour_frame([self._quantity], levels, space, polygons, progress)

    def by_area(
        self,
        areas: GeoDataFrame | None,
        levels: Levels = (),
        *,
        min_elevation_deg: float = 0.0,
        only_reached: bool = False,
        progress: Progress = no_progress,
    ) -> pd.DataFrame:
        """A row for each area and level; with None, for the whole Earth.

        `only_reached` keeps the rows that cover some of their area, with the best areas first.
        """
        quantities = [self._quantity]
        return coverage_frame(quantities, levels, min_elevation_deg, areas, only_reached, progress)

    def write_raster(
        self,
        path: str | Path,
        *,
        space: str = "map",
        crs: Any = frames.WGS84,
        bounds: Bounds | None = None,
        pixel_size: float | None = None,
        executor: Executor | None = None,
        progress: Progress = no_progress,
    ) -> None:
        """A GeoTIFF of values at pixel centres. `bounds` and pixels are in the CRS's units."""
        from .rasters import write_levels  # only rasters need rasterio

        check_choice("The space", space, SPACES)
        quantity, about = self._quantity, self._quantity.description
        if space == "view":
            crs = View(one_satellite([quantity])).crs_wkt
        elif frames.view_of(crs):
            raise SatBeamError(
                "crs is a satellite's view. Give a CRS of the Earth, or space='view'."
            )
        inward = frames.frame_of(crs, from_lonlat=True)
        grid = grid_for(quantity, inward, bounds, pixel_size, stage(progress, 0, 0.1))
        blocks = raster_blocks(
            quantity, grid, frames.frame_of(crs), stage(progress, 0.1, 1), executor
        )
        write_levels(path, grid, crs, blocks, about)


def points_frame(quantity: Quantity, at: frames.Points, dishes: Any = None) -> GeoDataFrame:
    table = PointTable(quantity)
    *values, in_data = table.values(at.lon_deg, at.lat_deg, dishes)
    table.report()
    return at.adding(table.columns, [*values, pd.array(in_data, dtype="boolean")])


def contour_frame(
    quantities: Sequence[Quantity], levels: Levels, space: str, polygons: bool, progress: Progress
) -> GeoDataFrame:
    found = contours_of(quantities, as_levels(levels), space, polygons, progress)
    crs = found.view.crs_wkt if found.view else frames.WGS84
    return frames.new_frame(found.fields, found.polygons if polygons else found.lines, crs)


def coverage_frame(
    quantities: Sequence[Quantity],
    levels: Levels,
    min_elevation_deg: float,
    areas: GeoDataFrame | None,
    only_reached: bool,
    progress: Progress,
) -> pd.DataFrame:
    options = as_levels(levels), min_elevation_deg
    if areas is None:
        names = coverage.columns_of(coverage.Coverage, quantities[0])
        return pd.DataFrame(
            coverage.earth_coverage(quantities, *options, progress), columns=list(names)
        )
    rows, geometries, labels = frames.read(areas)
    each = coverage.region_coverage(quantities, list(geometries), *options, labels, progress)
    listed = [(index, row) for index, own in enumerate(each) for row in own]
    listed = best_first(each, quantities[0].description) if only_reached else listed
    owners = [index for index, _ in listed]
    kept = pd.DataFrame(rows.drop(columns=rows.geometry.name)).iloc[owners].reset_index(drop=True)
    names = coverage.columns_of(coverage.RegionCoverage, quantities[0])
    return frames.with_columns(kept, pd.DataFrame([row for _, row in listed], columns=list(names)))
