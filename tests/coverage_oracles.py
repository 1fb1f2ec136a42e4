"""Coverage worked out without the engine's tracing, clipping or areas."""

import numpy as np
import shapely
from common import EARTH_KM, ORBIT_KM, PROJ_EARTHS
from pyproj import Geod, Transformer
from scipy.integrate import quad
from scipy.optimize import brentq

from satbeam_qgis.design.circular import directivity_dbi
from satbeam_qgis.studies.gain.levels import level_db

GEODS = {"sphere": Geod(a=6378200, f=0), "wgs84": Geod(ellps="WGS84")}
K = ORBIT_KM / EARTH_KM


def rankin(alpha_deg, offset_deg, min_elevation_deg):
    """Appendix II: km2, and percent of the usable Earth and of its boundary, inside a cone."""
    alpha, offset, low = np.radians([alpha_deg, offset_deg, min_elevation_deg])
    usable = np.arccos(np.cos(low) / K) - low
    gamma = np.arctan2(np.sin(offset), K - np.cos(offset))

    def theta(angle):
        reach = K * np.sin(angle)
        return usable if reach >= 1 else min(np.arcsin(reach) - angle, usable)

    def phi(t):
        top = np.cos(alpha) * np.sqrt(K * K - 2 * K * np.cos(t) + 1) - np.cos(gamma) * (
            K - np.cos(t)
        )
        return np.arccos(np.clip(top / max(np.sin(t) * np.sin(gamma), 1e-300), -1, 1))

    near, far = theta(abs(gamma - alpha)), theta(gamma + alpha)
    area = 2 * quad(lambda t: phi(t) * np.sin(t), near, far, epsabs=0, epsrel=1e-6)[0]
    area += 2 * np.pi * (1 - np.cos(near)) * (alpha > gamma)
    whole = 2 * np.pi * (1 - np.cos(usable))
    return area * EARTH_KM**2, 100 * area / whole, 100 * phi(usable) / np.pi


def geodesic_km2(area, earth):
    """PROJ's area, of edges cut so short that they are geodesics."""
    geod, total = GEODS[earth], 0
    for part in shapely.get_parts(shapely.segmentize(area, min(0.02, area.length / 1000))):
        rings = shapely.get_rings(part)
        outer, *holes = (abs(geod.polygon_area_perimeter(*r.xy)[0]) for r in rings)
        total += outer - sum(holes)
    return total / 1e6


def elevation_by_proj(satellite, lon, lat):
    cart = Transformer.from_pipeline(f"+proj=cart {PROJ_EARTHS[satellite.earth]}").transform
    ground, above = (np.array(cart(lon, lat, np.full(len(lon), h))).T for h in (0.0, 1e6))
    orbit = Transformer.from_pipeline(f"+proj=cart +R={satellite.orbit_radius_km * 1e3}")
    sight = orbit.transform(satellite.lon_deg, satellite.lat_deg, 0) - ground
    up = (above - ground) / 1e6
    rise = (sight * up).sum(axis=1)
    return np.degrees(np.arctan2(rise, np.linalg.norm(np.cross(sight, up), axis=1)))


def counted(beam, quantity, area, min_elevation_deg, count):
    """Levels at evenly spread places in an area (NaN if unusable), and the km2 of each.

    They form a Fibonacci lattice in PROJ's cylindrical equal-area map.
    """
    satellite = beam.satellite
    cea = Transformer.from_pipeline(f"+proj=cea {PROJ_EARTHS[satellite.earth]}").transform
    west, south, east, north = area.bounds
    (x0, x1), (y0, y1) = cea([0, 1], [south, north])
    index = np.arange(count) + 0.5
    lon = west + (east - west) * (index * (5**0.5 - 1) / 2 % 1)
    lat = cea(0 * lon, y0 + (y1 - y0) * index / count, direction="INVERSE")[1]
    shapely.prepare(area)
    inside = shapely.contains_xy(area, lon, lat)
    lon, lat, levels = lon[inside], lat[inside], np.full(inside.sum(), np.nan)
    usable = elevation_by_proj(satellite, lon, lat) >= min_elevation_deg + 1e-6
    levels[usable] = level_db(beam, quantity, *satellite.to_view(lon[usable], lat[usable]))[0]
    return levels, (x1 - x0) * (east - west) * (y1 - y0) / count / 1e6


def cone_deg(beam, level_db):
    """Where a circular beam first falls through a level that lies under its ripple."""

    def excess_db(alpha_deg):
        size = beam.diameter_wavelengths
        return directivity_dbi(beam.pattern, size, alpha_deg) - beam.peak_db - level_db

    angles = np.geomspace(1e-4, 80, 2000)
    first = np.argmax(excess_db(angles) < 0)
    return brentq(excess_db, angles[first - 1], angles[first])
