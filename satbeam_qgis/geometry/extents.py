"""A rectangle in one CRS, as the least rectangle in another that holds all the Earth in it."""

import numpy as np

from ..errors import SatBeamError
from .satellite import wrap_deg
from .types import Array, Bounds, Transform

_LINES = 201
_WHOLE_TURN_GAP_DEG = 10.0  # longitudes that leave no wider gap go all the way round
_POLES = np.array([(0.0, -90.0), (0.0, 90.0)])


def extent_on_earth(bounds: Bounds, to_lonlat: Transform, from_lonlat: Transform) -> Array:
    """Places all over a rectangle, out to wherever its CRS leaves the Earth, and any pole in it."""
    low, high = np.reshape(bounds, (2, 2))
    grid = np.stack(np.meshgrid(*np.linspace(low, high, _LINES).T), axis=-1)

    def landed(xy: Array) -> tuple[Array, Array]:
        lonlat = to_lonlat(xy) if len(xy) else xy
        return lonlat, np.isfinite(lonlat[:, 0]) & (np.abs(lonlat[:, 1]) <= 90)

    lonlat, known = landed(grid.reshape(-1, 2))
    if not known.any():
        raise SatBeamError("It holds no place on the Earth. Check its numbers, and its CRS.")
    found, on = [lonlat[known]], known.reshape(_LINES, _LINES)
    for xy, own in ((grid, on), (grid.swapaxes(0, 1), on.T)):
        edge = own[1:] != own[:-1]
        inner, outer = np.where(
            own[1:][edge, None], [xy[1:][edge], xy[:-1][edge]], [xy[:-1][edge], xy[1:][edge]]
        )
        for _ in range(30 * len(inner[:1])):
            middle = (inner + outer) / 2
            inside = landed(middle)[1][:, None]
            inner, outer = np.where(inside, middle, inner), np.where(inside, outer, middle)
        found.append(landed(inner)[0])
    poles = from_lonlat(_POLES)
    return np.vstack([*found, _POLES[((low < poles) & (poles < high)).all(axis=1)]])


def bounds_of(xy: Array, in_degrees: bool) -> Bounds:
    """In degrees, the east may lie past 180."""
    xy = xy[np.isfinite(xy).all(axis=1)]
    if len(xy) == 0:
        raise SatBeamError("It lies outside the raster's CRS. Choose another, or another extent.")
    (west, south), (east, north) = xy.min(axis=0), xy.max(axis=0)
    if in_degrees:
        lon = np.unique(wrap_deg(xy[:, 0]))
        gaps = np.diff(lon, append=lon[0] + 360)
        west = wrap_deg(lon[(gaps.argmax() + 1) % len(lon)] + 1e-10).round(9)
        west, east = (
            (-180, 180) if gaps.max() < _WHOLE_TURN_GAP_DEG else (west, west + 360 - gaps.max())
        )
    return float(west), float(south), float(east), float(north)
