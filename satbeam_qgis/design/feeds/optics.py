"""How Gaussian feeds light an offset reflector (Tomati et al., Appendix 1)."""

import numpy as np
from scipy import optimize, special
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import cdist

from ...beams.aperture import decibels, wavelength_m
from ...beams.multifeed.beamlets import STEEPEST_M, Taper
from ...beams.multifeed.reflector import Reflector
from ...geometry.types import Array

_RINGS, _SPOKES = 32, 64
_UNCOUPLED_RAD = 1000.0  # feeds that are this much phase apart are independent


def fit_taper(reflector: Reflector) -> Taper:
    """Eq. 9, by least squares on the field over the whole aperture."""
    radii, shares, _, field = _aperture(reflector)

    def misfit(values: Array) -> Array:
        scale, rho, m = values
        return np.sqrt(shares) * (scale * (1 - rho + rho * (1 - radii**2) ** m) - field)

    bounds = ([0, 0, 0.5], [10, 1, STEEPEST_M])
    start = [1, np.clip(1 - field.min(), 0.01, 0.99), 1.5]
    _, rho, m = optimize.least_squares(misfit, start, bounds=bounds, gtol=1e-12).x
    return Taper(float(rho), float(m))


def feed_coupling(reflector: Reflector, feeds_mm: Array) -> Array:
    """The matrix C for which feeds of amplitudes a radiate a power of a C a. Its diagonal is 1."""
    apart_rad = cdist(feeds_mm, feeds_mm) * 2e-3 * np.pi / wavelength_m(reflector.frequency_ghz)
    reach_rad = min(apart_rad.max(), _UNCOUPLED_RAD)
    angles, power = _feed_sphere(reflector, int(reach_rad) + 100)
    nodes = np.arange(-2, reach_rad + 2, 0.2)
    curve = CubicSpline(nodes, special.j0(np.outer(nodes, np.sin(angles))) @ power / power.sum())
    return np.where(apart_rad <= reach_rad, curve(np.minimum(apart_rad, reach_rad)), 0)


def spillover_efficiency(reflector: Reflector, taper: Taper, feeds: Array) -> float:
    """The share of the power of (n, 3) feeds that meets the reflector.

    Close feeds form one narrower source, which spills less than each would alone.
    """
    _, shares, _, field = _aperture(reflector)
    solid_angle = np.pi * (reflector.diameter_m / 2 / reflector.centre_distance_m) ** 2
    alone = solid_angle * (shares @ field**2) / _feed_sphere(reflector, 100)[1].sum()
    feeds_mm, amplitudes = feeds[:, :2], np.sqrt(feeds[:, 2] / feeds[:, 2].sum())
    caught = taper.aperture_power(reflector.beamlets_u(feeds_mm), amplitudes) / taper.overlap(0)
    radiated = amplitudes @ feed_coupling(reflector, feeds_mm) @ amplitudes
    return float(min(alone * caught / radiated, 1))


def scan_loss_db(reflector: Reflector, feeds_mm: Array) -> Array:
    """What each beamlet loses to aberration, by its true path lengths. The model leaves it out."""
    _, shares, points_m, field = _aperture(reflector)
    cos, sin = np.cos(reflector.offset_rad), np.sin(reflector.offset_rad)
    feeds_m = feeds_mm @ np.array([[cos, 0, sin], [0, 1, 0]]) / 1000
    east, north = reflector.beamlets_u(feeds_mm).T / reflector.u_per_sine
    rays = np.column_stack([north, east, np.sqrt(1 - east**2 - north**2)])
    turns = (rays @ points_m.T - cdist(feeds_m, points_m)) / wavelength_m(reflector.frequency_ghz)
    kept = np.abs(np.exp(2j * np.pi * turns) @ (shares * field)) / (shares @ field)
    return -decibels(kept**2)


def _aperture(reflector: Reflector) -> tuple[Array, Array, Array, Array]:
    """Quadrature nodes: radius, share of the area, place, and the field of a feed at the focus.

    Places are north, east and toward the Earth, from the focus. The field is 1 at the centre.
    """
    squares, weights = special.roots_sh_legendre(_RINGS)
    radii, shares = np.repeat(np.sqrt(squares), _SPOKES), np.repeat(weights / _SPOKES, _SPOKES)
    bearings = np.tile(np.arange(_SPOKES) * 2 * np.pi / _SPOKES, _RINGS)
    half_m, focal_m = reflector.diameter_m / 2, reflector.focal_length_m
    x = reflector.clearance_m + half_m * (1 + radii * np.cos(bearings))
    y = half_m * radii * np.sin(bearings)
    z = (x * x + y * y) / (4 * focal_m) - focal_m
    distance_m = z + 2 * focal_m
    cosine = (x * np.sin(reflector.offset_rad) - z * np.cos(reflector.offset_rad)) / distance_m
    power = np.exp(-_steepness(reflector) * np.arccos(np.minimum(cosine, 1)) ** 2)
    field = np.sqrt(power) * reflector.centre_distance_m / distance_m
    return radii, shares, np.column_stack([x, y, z]), field


def _feed_sphere(reflector: Reflector, count: int) -> tuple[Array, Array]:
    """Angles from a feed's axis, and the power in the ring of each: eq. 13."""
    steepness = _steepness(reflector)
    widest = min(np.pi, np.sqrt(30 / steepness))
    angles, weights = widest * np.array(special.roots_sh_legendre(count))
    return angles, 2 * np.pi * weights * np.sin(angles) * np.exp(-steepness * angles**2)


def _steepness(reflector: Reflector) -> float:
    """Eq. 14."""
    return -np.log(10) * reflector.edge_taper_db / 10 / reflector.rim_rad**2
