"""The pfd margin by Earth-centred vectors, and its least value by brute force on the ground."""

import numpy as np
from common import ecef_km, unit

RADII_KM = {"sphere": (6378.2, 6378.2), "wgs84": (6378.137, 6356.752314245)}
KU = [(0, -150), (5, -150), (25, -140), (90, -140)]  # in 4 kHz, from 10.7 to 11.7 GHz


def look(satellite, lon, lat):
    """The elevation in degrees, and the range in metres."""
    (a, b), up = RADII_KM[satellite.earth], ecef_km(lon, lat, 1)
    ground = up * [a * a, a * a, b * b] / np.linalg.norm(up * [a, a, b], axis=-1, keepdims=True)
    sight = ecef_km(satellite.lon_deg, satellite.lat_deg, satellite.orbit_radius_km) - ground
    sine = np.clip((unit(sight) * up).sum(axis=-1), -1, 1)
    return np.degrees(np.arcsin(sine)), 1e3 * np.linalg.norm(sight, axis=-1)


def margin_db(beam, knots, spread_db, lon, lat):
    """Infinite beyond the horizon. `spread_db` is 10 log(bandwidth / reference bandwidth)."""
    lon, lat = np.atleast_1d(lon, lat)
    elev, range_m = look(beam.satellite, lon, lat)
    seen, out = elev >= 0, np.full(len(lon), np.inf)
    gain = beam.gain_db(*beam.satellite.to_view(lon[seen], lat[seen], through_earth=True))
    eirp = beam.peak_db + (0 if beam.unit == "dBW" else beam.power_dbw) + gain
    pfd = eirp - 10 * np.log10(4 * np.pi * range_m[seen] ** 2) - spread_db
    out[seen] = np.interp(elev[seen], *np.transpose(knots)) - pfd
    return out


def least_db(beam, knots, spread_db, step_deg=0.4, holds=None, bounds=None, starts=300):
    """A grid over the ground, then ever closer random trials round its best places."""

    def at(lonlat):
        lon, lat = lonlat[:, 0], np.clip(lonlat[:, 1], -90, 90)
        found = margin_db(beam, knots, spread_db, lon, lat)
        return found if holds is None else np.where(holds(lon, lat), found, np.inf)

    centre, random = beam.satellite.lon_deg, np.random.default_rng(0)
    west, south, east, north = bounds or (centre - 90, -90, centre + 90, 90)
    grid = np.meshgrid(np.arange(west, east, step_deg), np.arange(south, north, step_deg))
    places = np.reshape(grid, (2, -1)).T
    places = places[np.argsort(at(places))[:starts]]
    for reach in 2 * step_deg * 0.7 ** np.arange(22):
        trials = places[:, None] + reach * random.uniform(-1, 1, (len(places), 12, 2))
        trials[:, 0] = places
        values = at(trials.reshape(-1, 2)).reshape(len(places), -1)
        places = trials[np.arange(len(places)), values.argmin(axis=1)]
    return values.min()


def random_mask(random):
    """With steep slopes, and knots where Article 21 has none."""
    angles = np.r_[0, np.sort(random.uniform(0.2, 40, 3)), random.uniform(41, 89), 90]
    levels = -150 + np.cumsum(random.uniform(-4, 8, len(angles)))
    return list(zip(angles.tolist(), levels.tolist(), strict=True))
