"""Lines of equal elevation, the Earth inside them, and the graticule in a satellite's view."""

from typing import NamedTuple

import numpy as np
import shapely

from ..errors import check_range
from .lonlat import beside, land
from .parts import as_array, collect, distance_to_segment, parts_of
from .project import to_view
from .satellite import Satellite
from .topocentric import elevation_deg, position_km, station_frame
from .types import Array, Geometry, Transform
from .view import View

HIGHEST_ELEVATION_DEG = 89.9
_TOLERANCE_DEG = 5e-5  # on the ground: 6 m


class GraticuleLine(NamedTuple):
    kind: str  # limb, meridian or parallel
    degrees: float | None  # its longitude or latitude
    line: Geometry


def elevation_contour(satellite: Satellite, elev_deg: float) -> Geometry:
    """The line on which the satellite stands at an elevation, split at 180 degrees."""
    return _landed(as_array([shapely.LineString(_bearings())]), _at_elevation(satellite, elev_deg))


def usable_earth(satellite: Satellite, min_elevation_deg: float) -> Geometry:
    """Where the satellite stands at or above an elevation, split at 180 degrees."""
    disc = as_array([shapely.Polygon(_bearings())])
    return _landed(disc, _at_elevation(satellite, min_elevation_deg))


def over_the_horizon(region: Geometry, satellite: Satellite) -> Geometry:
    """An area in pitch and roll, on the ground. Where it passes the limb, it runs on a little.

    Cutting at the limb first would lose ground: there, 0.0001 degrees of view hold 30 km.
    """
    nadir = station_frame(satellite, satellite.lon_deg, satellite.lat_deg)[3]

    def backward(xy: Array) -> Array:
        lonlat = np.column_stack(satellite.to_earth(*satellite.onto_earth(*xy.T)))
        past_deg = -satellite.inside_limb_deg(*xy.T)
        off = past_deg > 0
        up = station_frame(satellite, *lonlat[off].T)[3]
        lonlat[off] = _lonlat(up - 0.05 * past_deg[off, None] * nadir)
        return lonlat

    near = region.intersection(shapely.Polygon(1.02 * View(satellite).limb()[::8]))
    return _landed(parts_of(near, 2), backward)


def graticule(view: View, step_deg: float = 10.0) -> list[GraticuleLine]:
    """The limb, then the meridians and parallels in sight, in view coordinates."""
    check_range("The graticule's step", step_deg, 0.1, 90, "degrees")
    multiples = np.round(np.arange(-(180 // step_deg) - 1, 180 // step_deg + 2) * step_deg, 9)
    lons = [x for x in multiples.tolist() if -180 < x <= 180]
    lats = [y for y in multiples.tolist() if abs(y) < 90]
    paths = [[(x, -90), (x, 90)] for x in lons] + [[(-180, y), (180, y)] for y in lats]
    names = [("meridian", x) for x in lons] + [("parallel", y) for y in lats]
    lines, limb = to_view(shapely.linestrings(paths), view), view.limb()
    return [
        GraticuleLine("limb", None, shapely.LineString(np.vstack([limb, limb[:1]]))),
        *(
            GraticuleLine(*n, line)
            for n, line in zip(names, lines, strict=True)
            if line is not None
        ),
    ]


def _bearings() -> Array:
    angle = np.radians(np.arange(721) % 720 / 2)
    return np.column_stack([np.cos(angle), np.sin(angle)])


def _at_elevation(satellite: Satellite, elev_deg: float) -> Transform:
    """From (east, north) bearings at the place under the satellite, to the contour."""
    check_range("The elevation", elev_deg, 0, HIGHEST_ELEVATION_DEG, "degrees")
    foot = np.array([satellite.lon_deg, satellite.lat_deg])
    for _ in range(8):  # the ellipsoid's vertical does not pass through its centre
        station, east, north, up = station_frame(satellite, *foot)
        foot = _lonlat(position_km(satellite) - station)[0]
    elev_rad, share = np.radians(elev_deg), satellite.earth_radii_km[0] / satellite.orbit_radius_km
    on_a_sphere = np.arccos(share * np.cos(elev_rad)) - elev_rad

    def place(xy: Array) -> Array:
        outward = (xy / np.hypot(*xy.T)[:, None]) @ np.array([east, north])
        angle = np.full((len(xy), 1), on_a_sphere)
        # Elevation falls 1 to 1.5 times as fast as this angle grows, so each round gains 5-fold.
        for _ in range(16):
            lonlat = _lonlat(up * np.cos(angle) + outward * np.sin(angle))
            excess_deg = elevation_deg(satellite, *lonlat.T) - elev_deg
            if np.abs(excess_deg).max(initial=0) < 1e-11:
                break
            angle += 0.82 * np.radians(excess_deg)[:, None]
        return lonlat

    return place


def _landed(parts: Array, transform: Transform) -> Geometry:
    def too_coarse(a: Array, b: Array, start: Array, end: Array) -> Array:
        middle = beside(transform((a + b) / 2), start)
        return distance_to_segment(middle, start, beside(end, start)) > _TOLERANCE_DEG

    (whole,) = collect(land(parts, transform, too_coarse), np.zeros(len(parts), int), 1)
    return shapely.MultiPolygon() if whole is None else whole


def _lonlat(normals: Array) -> Array:
    x, y, z = normals.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
