"""The elevation and the range of a satellite, by the quickest way, for maps that need both."""

import numpy as np

from .satellite import Satellite
from .types import Array


def elevation_and_range(
    satellite: Satellite, lon_deg: Array, lat_deg: Array
) -> tuple[Array, Array]:
    """In degrees and km, for arrays of places that broadcast."""
    (a, b), orbit_km = satellite.earth_radii_km, satellite.orbit_radius_km
    lat, tilt = np.radians(lat_deg), np.radians(satellite.lat_deg)
    cos, sin, squash = np.cos(lat), np.sin(lat), (b / a) ** 2
    normal_km = a / np.sqrt(1 - (1 - squash) * sin**2)
    # The parts of the cosine between the local vertical and the satellite's direction.
    level = np.cos(np.radians(lon_deg - satellite.lon_deg)) * (cos * np.cos(tilt))
    polar = sin * np.sin(tilt)
    squares = orbit_km**2 + normal_km**2 * (cos**2 + (squash * sin) ** 2)
    range_km = np.sqrt(squares - 2 * orbit_km * normal_km * (level + squash * polar))
    height_km = orbit_km * (level + polar) - a * a / normal_km
    return np.degrees(np.arcsin(np.clip(height_km / range_km, -1, 1))), range_km
