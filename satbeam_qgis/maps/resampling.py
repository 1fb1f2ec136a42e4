"""Any raster, as a satellite sees it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import SatBeamError
from ..geometry.intake import Frame
from ..geometry.satellite import wrap_deg
from ..geometry.types import Array
from ..geometry.view import View
from ..reporting import Progress, no_progress, warn
from .grids import Grid, Window

_TILE_PIXELS = 1024  # a side of the most that is read at once


@dataclass(frozen=True)
class SourceRaster:
    """A raster on the Earth, which is read a window at a time."""

    shape: tuple[int, int, int]  # bands, rows, columns
    geotransform: tuple[float, ...]  # in GDAL's order
    read: Callable[[Window], Array]  # (bands, rows, columns) of floats, NaN for no data
    to_lonlat: Frame = None
    from_lonlat: Frame = None
    geographic: bool = True  # whether x comes round after 360
    has_palette: bool = False

    def places(self, pixels: Array) -> Array:
        """Longitude and latitude of (n, 2) columns and rows; NaN off the Earth."""
        origin, matrix = self._affine
        return self._lonlat(origin + pixels @ matrix.T)

    def pixels(self, lonlat: Array) -> Array:
        """The inverse of `places`; NaN outside the raster."""
        frame, (origin, matrix), size = self.from_lonlat, self._affine, self.shape[:0:-1]
        known = np.flatnonzero(np.isfinite(lonlat).all(axis=1))
        xy = lonlat[known]
        if isinstance(frame, View):
            xy = np.column_stack(frame.from_pitch_roll(*frame.satellite.to_view(*xy.T)))
        elif frame is not None and len(xy):
            xy = frame(xy)
        xy = np.where(np.isfinite(xy), xy, np.nan)
        if turn := self._turn:
            middle = origin[0] + matrix[0] @ size / 2
            xy[:, 0] -= turn * np.round((xy[:, 0] - middle) / turn)
        found = (xy - origin) @ np.linalg.inv(matrix).T
        inside = np.flatnonzero(((found >= 0) & (found <= size)).all(axis=1))
        if callable(frame) and len(inside):
            # Far from its centre, a projection may fold the Earth back onto the raster.
            there = lonlat[known[inside]]
            east, north = (self._lonlat(xy[inside]) - there).T
            inside = inside[np.hypot(wrap_deg(east) * np.cos(np.radians(there[:, 1])), north) < 1]
        out = np.full(lonlat.shape, np.nan)
        out[known[inside]] = found[inside]
        return out

    @cached_property
    def goes_round(self) -> bool:
        """Whether its first column follows its last, as on a map of the whole world."""
        _, rows, columns = self.shape
        x, y = [0.25, 1.25, columns - 0.25], rows * np.array([0.4, 0.6])
        lon, lat = self.places(_lattice(np.array(x), y)).reshape(2, 3, 2).T
        pixel_deg = wrap_deg(lon[1] - lon[0])
        meets = np.abs(wrap_deg(lon[0] - lon[2]) - pixel_deg / 2) < 0.1 * np.abs(pixel_deg)
        return bool((meets & (np.abs(lat[0] - lat[2]) < 0.1 * np.abs(pixel_deg))).all())

    @cached_property
    def _turn(self) -> float:
        """After how much x comes round, if the raster runs past the edge of its map; else 0."""
        if self.geographic or not callable(self.from_lonlat):
            return 360.0 * self.geographic
        (origin, matrix), shares = self._affine, np.array([0.001, 0.5, 0.999])
        xy = origin + (_lattice(shares, shares) * self.shape[:0:-1]) @ matrix.T
        lonlat = self._lonlat(xy)
        known = np.isfinite(lonlat).all(axis=1)
        east, north = (
            np.abs(self.from_lonlat(lonlat[known]) - xy[known]).T if known.any() else xy[:0].T
        )
        turns = east[(east > np.ptp(xy[:, 0]) / 2) & (north < 1e-6 * east)]
        return float(turns[0]) if len(turns) and np.ptp(turns) < 1e-6 * turns[0] else 0.0

    @property
    def _affine(self) -> tuple[Array, Array]:
        terms = np.reshape(self.geotransform, (2, 3))
        return terms[:, 0], terms[:, 1:]

    def _lonlat(self, xy: Array) -> Array:
        frame = self.to_lonlat
        lonlat = frame.to_lonlat(xy) if isinstance(frame, View) else frame(xy) if frame else xy
        on_earth = np.isfinite(lonlat[:, :1]) & (np.abs(lonlat[:, 1:]) <= 90)
        return np.where(on_earth, lonlat, np.nan)


def view_grid(source: SourceRaster, view: View, pixel_size: float | None = None) -> Grid:
    """A grid round all of the raster that the satellite sees."""
    coarse, fine, ends = np.linspace(0, 1, 101), np.linspace(0, 1, 2001), np.array([0.0, 1.0])
    shares = np.vstack([_lattice(coarse, coarse), _lattice(fine, ends), _lattice(ends, fine)])
    angles = view.satellite.to_view(*source.places(shares * source.shape[:0:-1]).T)
    # The raster's own outline may be out of sight, so look from the satellite too.
    limb = view.limb()
    rays = np.vstack([limb * share for share in np.linspace(0, 1, 21)])
    hits = rays[~np.isnan(source.pixels(view.to_lonlat(rays))[:, 0])]
    xy = np.vstack([np.column_stack(view.from_pitch_roll(*angles)), hits])
    xy = xy[~np.isnan(xy[:, 0])]
    if len(xy) == 0:
        raise view.satellite.sees_nothing("any of the raster")
    margin = 0.01 * np.ptp(xy, axis=0).max()
    (west, south), (east, north) = xy.min(axis=0) - margin, xy.max(axis=0) + margin
    return Grid.covering((west, south, east, north), pixel_size)


def view_blocks(
    source: SourceRaster,
    view: View,
    grid: Grid,
    bilinear: bool = False,
    progress: Progress = no_progress,
) -> Iterator[tuple[Window, Array]]:
    """The raster's values at the grid's pixel centres, in the form that `source.read` gives."""
    if bilinear and source.has_palette:
        raise SatBeamError(
            "The raster has a palette, so its values cannot be interpolated. Set RESAMPLING to "
            "nearest."
        )
    done, filled = 0, False

    def heartbeat() -> None:
        progress(done / grid.rows / grid.columns)

    for window in grid.windows():
        heartbeat()
        x, y = grid.centres(window)
        pixels = source.pixels(view.to_lonlat(_lattice(x.ravel(), y.ravel())))
        inside = ~np.isnan(pixels[:, 0])
        values = np.full((source.shape[0], len(pixels)), np.nan)
        values[:, inside] = (_blended if bilinear else _nearest)(source, pixels[inside], heartbeat)
        done, filled = done + len(pixels), filled or not np.isnan(values).all()
        yield window, values.reshape(-1, *window[2:])
    if not filled:
        warn(
            "The satellite sees only no-data pixels of the raster. Check the sign of its longitude."
        )


def _nearest(source: SourceRaster, pixels: Array, heartbeat: Callable[[], None]) -> Array:
    bands, rows, columns = source.shape
    column, row = np.clip(np.floor(pixels), 0, [columns - 1, rows - 1]).astype(np.int64).T
    tiles = row // _TILE_PIXELS * columns + column // _TILE_PIXELS
    order, values = np.argsort(tiles, kind="stable"), np.empty((bands, len(pixels)))
    for own in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1) if len(order) else []:
        heartbeat()
        r, c = row[own], column[own]
        top, left = int(r.min()), int(c.min())
        tile = source.read((top, left, int(r.max()) - top + 1, int(c.max()) - left + 1))
        values[:, own] = tile[:, r - top, c - left]
    return values


def _blended(source: SourceRaster, pixels: Array, heartbeat: Callable[[], None]) -> Array:
    """No-data neither spreads nor shrinks: the neighbours that have data share its weight."""
    corners = np.floor(pixels - 0.5) + 0.5 + _lattice(np.arange(2), np.arange(2))[:, None]
    weights = (1 - np.abs(corners - pixels)).prod(axis=2)
    if source.goes_round:
        corners[..., 0] %= source.shape[2]
    wanted = np.vstack([pixels, *corners])
    values = _nearest(source, wanted, heartbeat).reshape(source.shape[0], 5, len(pixels))
    own, around = values[:, 0], values[:, 1:]
    known = np.isfinite(around)
    total = np.maximum((weights * known).sum(axis=1), 1e-300)
    blend = (weights * np.where(known, around, 0)).sum(axis=1) / total
    return np.where(np.isfinite(own), blend, own)


def _lattice(x: Array, y: Array) -> Array:
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
