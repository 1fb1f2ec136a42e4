"""A dense search over a beam's errors, by Earth-centred vectors and scipy's rotations."""

import numpy as np
from common import ORBIT_KM, ecef_km, unit
from scipy.spatial.transform import Rotation


def _frame(position, target):
    axis = unit(target - position)
    east = unit(np.cross(axis, [0, 0, 1]))
    return np.stack([east, np.cross(east, axis), axis], axis=-2)


def gains_under(beam, tolerances, lon, lat, shares):
    """At one place, for (n, 5) tilt radius, tilt bearing, rotation, drift and time of day."""
    radius, bearing, rotation, drift, time = shares.T
    sat_lon, tilt = beam.satellite.lon_deg, np.radians(tolerances.inclination_deg)
    time = 2 * np.pi * time
    # The track of an inclined circular orbit, by spherical trigonometry.
    wander = np.arctan2(np.cos(tilt) * np.sin(time), np.cos(time)) - time
    position = ecef_km(
        sat_lon + np.degrees(wander) + tolerances.station_keeping_deg * (2 * drift - 1),
        np.degrees(np.arcsin(np.sin(tilt) * np.sin(time))),
        ORBIT_KM,
    )
    home, bore = ecef_km(sat_lon, 0, ORBIT_KM), ecef_km(*beam.bore_lonlat_deg)
    held = bore if tolerances.aim == "boresight" else np.zeros(3)
    rays = np.einsum("nij,nj->ni", _frame(position, held), ecef_km(lon, lat) - position)
    rays = rays @ _frame(home, held) @ _frame(home, bore).T
    turn = np.radians(tolerances.rotation_error_deg) * (2 * rotation - 1)
    rays = Rotation.from_rotvec(np.outer(turn, [0, 0, 1])).apply(rays)
    lean = np.radians(tolerances.pointing_error_deg) * radius * np.exp(2j * np.pi * bearing)
    rays = Rotation.from_rotvec(np.column_stack([lean.real, lean.imag, 0 * turn])).apply(rays)
    x, y, z = (rays @ _frame(home, bore) @ _frame(home, np.zeros(3)).T).T
    view = np.degrees(np.arctan2(x, z)), np.degrees(np.arctan2(y, z))
    if beam.model in ("shaped", "polygon"):
        view = beam.satellite.onto_earth(*view)
    return beam.gain_db(*view)


def dense_search(beam, tolerances, bound, lon, lat, count=3000):
    """Random errors, many at their limits, and then ever closer round the best of them."""
    sign, rng, found = (-1 if bound == "lowest" else 1), np.random.default_rng(0), []
    for place in zip(lon, lat, strict=True):
        shares = rng.uniform((0, 0, -0.5, -0.5, 0), (2, 1, 1.5, 1.5, 1), (count, 5))
        for spread in (0.1, 0.03, 0.01, 0.003, 0.003, 0.001, 0):
            shares[:, [0, 2, 3]] = np.clip(shares[:, [0, 2, 3]], 0, 1)
            scores = sign * gains_under(beam, tolerances, *place, shares)
            best = shares[np.argsort(-scores)[: count // 100]]
            around = np.repeat(best, 25, axis=0)
            # The errors differ in size, so each gets steps of its own length.
            steps = rng.normal(size=around.shape) * rng.lognormal(0, 1.2, around.shape)
            shares = np.vstack([best, around + spread * steps])
        found.append(sign * scores.max())
    return np.array(found)
