"""Raster grids, and how to frame a quantity in one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ..errors import SatBeamError
from ..geometry.parts import as_array, parts_of
from ..geometry.project import clip_to_earth, from_view
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Bounds, Geometry, Transform
from ..geometry.view import View
from ..reporting import Progress, no_progress
from .quantity import Quantity

MOST_PIXELS = 2_000_000_000
_USUAL_PIXELS_ACROSS = 2000
_REGIONS_AT_ONCE = 32  # few enough for a cancel to be felt at once
_BLOCK_PIXELS = 512  # a side; a multiple of a GeoTIFF's tile

Window = tuple[int, int, int, int]  # first row, first column, rows, columns


@dataclass(frozen=True)
class Grid:
    """Square pixels, from the north-west corner."""

    west: float
    north: float
    pixel_size: float
    columns: int
    rows: int

    @classmethod
    def covering(cls, bounds: Bounds, pixel_size: float | None = None) -> "Grid":
        west, south, east, north = map(float, bounds)
        if not (np.isfinite(bounds).all() and west < east and south < north):
            raise SatBeamError(
                f"The extent, x {west:g} to {east:g} and y {south:g} to {north:g}, has no area. "
                "Give each minimum before its maximum."
            )
        if pixel_size is None:
            pixel_size = max(east - west, north - south) / _USUAL_PIXELS_ACROSS
        if not (np.isfinite(pixel_size) and pixel_size > 0):
            raise SatBeamError(f"The pixel size is {pixel_size:g}. Give a number above 0.")
        columns, rows = (east - west) / pixel_size, (north - south) / pixel_size
        if max(columns, 1) * max(rows, 1) > MOST_PIXELS:
            raise SatBeamError(
                f"The raster would be {columns:,.0f} x {rows:,.0f} pixels, over the limit of "
                f"{MOST_PIXELS:,}. Give larger pixels (in the CRS's units) or a smaller extent."
            )
        if pixel_size > max(east - west, north - south) * (1 + 1e-9):
            raise SatBeamError(
                f"The pixel size, {pixel_size:g}, is larger than the whole extent. Give it in the "
                "units of the raster's CRS: degrees, unless you chose another."
            )
        return cls(
            west, north, pixel_size, *(max(int(np.ceil(n - 1e-6)), 1) for n in (columns, rows))
        )

    def windows(self) -> Iterator[Window]:
        side = _BLOCK_PIXELS
        for row in range(0, self.rows, side):
            for column in range(0, self.columns, side):
                yield row, column, min(side, self.rows - row), min(side, self.columns - column)

    def centres(self, window: Window) -> tuple[Array, Array]:
        """x as a row and y as a column, which broadcast to the window's shape."""
        row, column, rows, columns = window
        x = self.west + (column + 0.5 + np.arange(columns)) * self.pixel_size
        y = self.north - (row + 0.5 + np.arange(rows)) * self.pixel_size
        return x[None, :], y[:, None]


def grid_for(
    quantity: Quantity,
    frame: View | Transform | None,
    bounds: Bounds | None = None,
    pixel_size: float | None = None,
    progress: Progress = no_progress,
) -> Grid:
    """The grid asked for; with no bounds, one that frames the quantity's main regions.

    `frame` is a view, a transform from longitude/latitude, or None to stay in degrees.
    """
    if bounds is not None:
        return Grid.covering(bounds, pixel_size)
    regions: dict[Satellite, list[Geometry]] = {}
    for satellite, region in quantity.main_regions(progress):
        regions.setdefault(satellite, []).append(region)
    place, areas = clip_to_earth if isinstance(frame, View) else from_view, []
    for satellite, own in regions.items():
        for start in range(0, len(own), _REGIONS_AT_ONCE):
            progress(1)
            union = shapely.union_all(own[start : start + _REGIONS_AT_ONCE])
            areas.append(place(as_array([union]), View(satellite))[0])
    parts = parts_of(areas, 2)
    xy = shapely.get_coordinates(shapely.segmentize(parts, 1.0))
    if isinstance(frame, View):
        xy = np.column_stack(frame.from_pitch_roll(*xy.T))
    elif frame is not None:
        xy = frame(xy)
    xy = xy[np.isfinite(xy).all(axis=1)]
    if len(xy) == 0:
        raise SatBeamError("The beams lie outside the raster's CRS. Choose another, or an extent.")
    low, high = xy.min(axis=0), xy.max(axis=0)
    low, high = low - 0.05 * (high - low), high + 0.05 * (high - low)
    if frame is None:
        low, high = np.maximum(low, (-180, -90)), np.minimum(high, (180, 90))
        if pixel_size is None and high[0] - low[0] == 360:
            # Beams across 180 degrees need the map's whole width, but keep some of their detail.
            span_deg = max(np.ptp(xy[:, 0] % 360), high[1] - low[1])
            pixel_size = 360 / min(round(_USUAL_PIXELS_ACROSS * 360 / span_deg), 8000)
    return Grid.covering((low[0], low[1], high[0], high[1]), pixel_size)
