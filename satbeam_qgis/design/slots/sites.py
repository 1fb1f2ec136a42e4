"""The places of a service area that can decide a slot, and how each sees the orbit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import SatBeamError, listed
from ...geometry.parts import explode
from ...geometry.satellite import Satellite, place, wrap_deg
from ...geometry.topocentric import dot, position_km, station_frame
from ...geometry.types import Array
from ..ellipse.fit import hull_indices

_LONGEST_EDGE_DEG = 0.1
_CELL_DEG = 0.25  # so small that a cell's hull on the map is its hull in any view, to 4e-5 degrees


class Arc(NamedTuple):
    """Eastward along the orbit. To cross 180 degrees, `east_deg` runs on past it."""

    west_deg: float
    east_deg: float

    def __str__(self) -> str:
        return f"from {slot_name(self.west_deg)} eastward to {slot_name(self.east_deg)}"

    def within(self, other: "Arc") -> list["Arc"]:
        """The pieces of this arc that lie in another, in that one's longitudes."""
        pieces = (
            Arc(
                max(self.west_deg + turn, other.west_deg), min(self.east_deg + turn, other.east_deg)
            )
            for turn in (-720, -360, 0, 360, 720)
        )
        return [piece for piece in pieces if piece.west_deg <= piece.east_deg]

    def multiples(self, step_deg: float) -> Array:
        first, last = np.ceil(self.west_deg / step_deg - 1e-9), self.east_deg / step_deg + 1e-9
        return np.round(np.arange(first, np.floor(last) + 1) * step_deg, 9)


def slot_name(lon_deg: float) -> str:
    return place(lon_deg, 0).partition(",")[0]


class Sites:
    """Every point, and the outlines of lines and polygons. `orbit` is a satellite at any slot."""

    def __init__(self, geometries: Array, labels: Sequence[str], orbit: Satellite) -> None:
        parts, owners = explode(geometries)
        if len(parts) == 0:
            raise SatBeamError("There is nothing to cover. Give a point, line or polygon.")
        polygons = shapely.get_dimensions(parts) == 2
        parts[polygons] = shapely.get_exterior_ring(parts[polygons])
        parts = shapely.segmentize(parts, _LONGEST_EDGE_DEG)
        lonlat, index = shapely.get_coordinates(parts, return_index=True)
        self._lonlat_deg, self._owners = _thinned(lonlat, owners[index])
        self._labels, self._orbit = labels, orbit
        self._km, _, _, self._up = station_frame(orbit, *self._lonlat_deg.T)
        self._squares_km2, self._heights_km = dot(self._km, self._km), dot(self._km, self._up)

    def satellite(self, lon_deg: float) -> Satellite:
        return replace(self._orbit, lon_deg=round(float(wrap_deg(lon_deg)), 9))

    def lowest_elevation_deg(self, lon_deg: float) -> float:
        return float(np.degrees(np.arcsin(min(self._sines(lon_deg).min(), 1))))

    def outermost(self, lon_deg: float) -> Array:
        """The (n, 2) pitch and roll of the hull, from a slot that sees every site."""
        view = self.satellite(lon_deg).to_view(*self._lonlat_deg.T, through_earth=True)
        stations = np.column_stack(view)
        return stations[hull_indices(stations)]

    def arc(self, elevation_deg: float) -> Arc | None:
        """The slots from which every site has an elevation or more. Each site has such an arc."""
        radius_km, tilt = self._orbit.orbit_radius_km, np.radians(self._orbit.lat_deg)
        level, north_km = np.hypot(*self._up[:, :2].T) + 1e-100, radius_km * np.sin(tilt)
        normal_km, sine = np.hypot(*self._km[:, :2].T) / level, np.sin(np.radians(elevation_deg))
        # The satellite's height h over a site's horizon is `fixed` plus a multiple of the cosine
        # of their difference in longitude, and its range squared is `square` - 2 `normal` h.
        fixed_km = north_km * self._up[:, 2] - self._heights_km
        square = radius_km**2 + self._squares_km2 - 2 * north_km * self._km[:, 2]
        square += 2 * normal_km * fixed_km
        height_km = sine * (np.sqrt((normal_km * sine) ** 2 + square) - normal_km * sine)
        cosine = (height_km - fixed_km) / (radius_km * np.cos(tilt) * level)
        if cosine.max() > 1:
            return None
        half_deg, lon_deg = np.degrees(np.arccos(np.maximum(cosine, -1))), self._lonlat_deg[:, 0]
        lon_deg = (tightest := lon_deg[cosine.argmax()]) + wrap_deg(lon_deg - tightest)
        west_deg, east_deg = (lon_deg - half_deg).max(), (lon_deg + half_deg).min()
        turn = wrap_deg(west_deg) - west_deg
        return Arc(float(west_deg + turn), float(east_deg + turn)) if west_deg <= east_deg else None

    def below(self, elevation_deg: float, lon_deg: float) -> str:
        """Each feature's worst place to the east of a slot and to its west, if it is too low."""
        angles_deg = np.degrees(np.arcsin(np.clip(self._sines(lon_deg), -1, 1)))
        low = np.argsort(angles_deg)[: max((angles_deg < elevation_deg).sum(), 1)]
        sides = 2 * self._owners[low] + (wrap_deg(self._lonlat_deg[low, 0] - lon_deg) > 0)
        return listed(
            [
                f"{self._labels[self._owners[site]]} at {place(*self._lonlat_deg[site])} "
                f"({angles_deg[site]:.2f} degrees)"
                for site in low[np.sort(np.unique(sides, return_index=True)[1])]
            ],
            20,
        )

    def _sines(self, lon_deg: float) -> Array:
        satellite_km = position_km(self.satellite(lon_deg))
        squares = satellite_km @ satellite_km + self._squares_km2 - 2 * self._km @ satellite_km
        return (self._up @ satellite_km - self._heights_km) / np.sqrt(squares)


def _thinned(lonlat_deg: Array, owners: Array) -> tuple[Array, Array]:
    """Of each feature's vertices in each cell, only those on their hull."""
    column, row = np.floor((lonlat_deg + 400) / _CELL_DEG).astype(np.int64).T
    _, first, cells = np.unique(owners << 32 | column << 16 | row, True, True)
    members = np.concatenate([np.arange(len(cells)), first])  # a line needs two vertices
    members = members[np.argsort(cells[members], kind="stable")]
    hulls = shapely.convex_hull(shapely.linestrings(lonlat_deg[members], indices=cells[members]))
    kept, index = shapely.get_coordinates(hulls, return_index=True)
    return kept, owners[first[index]]
