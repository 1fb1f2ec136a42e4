"""The ellipse of least area that covers every station under every allowed error.

Errors make each station a patch of points. The fit covers a finite sample of them, finds exactly
which points stick out most, adds those, and repeats. A sample's ellipse is never too large, so
once nothing sticks out it is the least.
"""

import numpy as np
import shapely
from scipy.optimize import minimize

from ...beams.elliptical import NARROWEST_DEG
from ...geometry.boresight import Boresight
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from .margin import Ellipse, Limits, depth_and_normal, worst_offsets

_MOST_ROUNDS = 60
_CLOSE_ENOUGH = 5e-6  # the share by which the axes may have to grow at the end
_NEW_POINTS = 12  # a round
_SAFETY_DEG = 1e-9  # keeps margins positive through rounding
# How far one round may move its five variables. scipy's own bounds are slow to check.
_REACH, _REACH_SLOPES = np.array([3.0, 3, 20, 1, 1]), np.vstack([-np.eye(5), np.eye(5)])


def optimal_ellipse(stations: Array, satellite: Satellite, limits: Limits) -> Ellipse:
    """`stations` are (n, 2) pitch and roll."""
    least_deg = max(limits.min_beamwidth_deg, NARROWEST_DEG)
    circle = _circle(stations, satellite, limits.pointing_error_deg, least_deg)
    if circle.major_deg == least_deg:
        return circle
    ellipse, tried = _first_guess(stations, circle.boresight, limits, least_deg), [circle]
    # A sample point is: turn x its station's offset + shift. The minimum width has turn 0.
    owner, turn, shift = np.zeros(0, int), np.zeros(0, complex), np.zeros(0, complex)
    for round_ in range(_MOST_ROUNDS):
        points, growth = _sticking_out(ellipse, stations, limits, least_deg, round_ == 0)
        tried.append(_scaled(ellipse, growth, least_deg))
        if round_ > 1 and abs(growth - 1) < _CLOSE_ENOUGH:
            break
        owner, turn, shift = map(np.concatenate, zip((owner, turn, shift), points, strict=True))
        ellipse = _cover(ellipse, stations[owner], turn, shift)
    # A growth far from 1 is only a lower bound, so an ellipse counts once it truly covers.
    best = _covering(tried.pop(), stations, limits)
    for rival in tried:
        if _size(rival) < _size(best):
            best = min(best, _covering(rival, stations, limits), key=_size)
    return best


def _size(ellipse: Ellipse) -> float:
    return ellipse.major_deg * ellipse.minor_deg


def _circle(stations: Array, satellite: Satellite, error_deg: float, least_deg: float) -> Ellipse:
    """The least circle. Where the minimum width leaves room, its centre gives the best margin."""
    boresight = _visible(satellite, *stations.mean(axis=0))
    for _ in range(2):
        points = shapely.multipoints(np.column_stack(boresight.offsets_deg(*stations.T)))
        circle = shapely.minimum_bounding_circle(points)
        centre = points.centroid if circle.is_empty else circle.centroid
        boresight = _visible(satellite, *boresight.to_view(centre.x, centre.y))
    width_deg = 2 * (boresight.off_axis_deg(*stations.T).max() + error_deg + _SAFETY_DEG)
    return Ellipse(boresight, max(width_deg, least_deg), max(width_deg, least_deg), 0.0)


def _first_guess(
    stations: Array, boresight: Boresight, limits: Limits, least_deg: float
) -> Ellipse:
    """The box round the stations, along their principal axes."""
    east, north = boresight.offsets_deg(*stations.T)
    offsets = east + 1j * north
    angle = np.angle(((offsets - offsets.mean()) ** 2).sum()) / 2
    along, across = worst_offsets(offsets * np.exp(-1j * angle), limits.rotation_error_deg)
    a, b = (max(2.4 * (v.max() + limits.pointing_error_deg), least_deg) for v in (along, across))
    return Ellipse(boresight, max(a, b), b, np.degrees(angle))


def _sticking_out(
    ellipse: Ellipse, stations: Array, limits: Limits, least_deg: float, first: bool
) -> tuple[tuple[Array, Array, Array], float]:
    """The worst points of the stations' patches, and a scale that the ellipse needs at least."""
    a, b = ellipse.major_deg / 2, ellipse.minor_deg / 2
    error_deg, local = limits.pointing_error_deg, ellipse.local(stations)
    along, across = worst_offsets(local, limits.rotation_error_deg)
    depth, normal = depth_and_normal(along, across, a, b)
    growth = 1 + (error_deg - depth) / np.hypot(a * normal.real, b * normal.imag)
    # The worst station of each sector, so that one stretch of coast cannot take every place.
    bearing = np.arctan2(local.imag / b, local.real / a)
    sector = np.floor(bearing * (_NEW_POINTS / 2 / np.pi)).astype(int)
    order = np.argsort(-growth)
    owner = order[np.unique(sector[order], return_index=True)[1]]
    if not first:
        owner = owner[growth[owner] > 1 - 1e-3]
    east = np.where(local.real[owner] < 0, -1, 1)
    north = np.where(local.imag[owner] < 0, -1, 1)
    heading = np.exp(1j * np.radians(ellipse.orientation_deg))
    worst = east * along[owner] + 1j * north * across[owner]
    turn = np.exp(1j * (np.angle(worst) - np.angle(local[owner])))
    shift = error_deg * heading * (east * normal.real[owner] + 1j * north * normal.imag[owner])
    # The minimum width is a circle round the boresight. Its points come in a fan about the
    # minor axis, as narrow as the turn that could still gain anything.
    fan = np.sqrt(max(least_deg / (2 * b) - 1, 0) + 1e-7) * np.array([-1, -0.3, 0, 0.3, 1])
    rim = np.exp(1j * (np.arange(6) * np.pi / 6 if first else fan)) * 0.5j * least_deg * heading
    if first:  # enough points to bound the ellipse on every side
        spin = np.exp(1j * np.radians(limits.rotation_error_deg))
        each = np.ones(len(owner))
        turn = np.concatenate([turn, each * spin, each / spin, each])
        across_axis = 1j * heading * error_deg * each
        shift = np.concatenate([shift, east * across_axis, -east * across_axis, -shift])
        owner = np.tile(owner, 4)
    elif 2 * b > 1.05 * least_deg:
        rim = rim[:0]
    none = np.zeros(len(rim), int)
    points = np.append(owner, none), np.append(turn, none), np.append(shift, rim)
    return points, max(float(growth.max()), least_deg / (2 * b))


def _cover(ellipse: Ellipse, stations: Array, turn: Array, shift: Array) -> Ellipse:
    """The least ellipse round the sample points, sought where `ellipse` is the unit circle."""
    a, b = ellipse.major_deg / 2, ellipse.minor_deg / 2
    heading = np.exp(1j * np.radians(ellipse.orientation_deg))
    points = turn * ellipse.local(stations) + shift / heading
    x0, y0 = points.real / a, points.imag / b
    # How each point moves as the centre moves by (c0, c1), in the same units.
    x_c0, x_c1, y_c0, y_c1 = -turn.real, turn.imag * b / a, -turn.imag * a / b, -turn.real

    # The new ellipse is |M p| <= 1, with M = [[exp(m0), m2], [0, exp(m1)]].
    def mapped(v: Array) -> tuple[Array, Array, Array, Array]:
        x, y = x0 + x_c0 * v[3] + x_c1 * v[4], y0 + y_c0 * v[3] + y_c1 * v[4]
        return x, y, np.exp(v[0]) * x + v[2] * y, np.exp(v[1]) * y

    def room(v: Array) -> Array:
        _, _, p, q = mapped(v)
        return np.concatenate([1 - p * p - q * q, _REACH - v, _REACH + v])

    def room_slopes(v: Array) -> Array:
        x, y, p, q = mapped(v)
        by_x, by_y = p * np.exp(v[0]), p * v[2] + q * np.exp(v[1])
        slopes = [by_x * x, q * q, p * y, by_x * x_c0 + by_y * y_c0, by_x * x_c1 + by_y * y_c1]
        return np.concatenate([-2 * np.array(slopes).T, _REACH_SLOPES])

    area_slope = np.array([-1.0, -1.0, 0, 0, 0])
    v = minimize(
        lambda v: -v[0] - v[1],
        np.zeros(5),
        jac=lambda v: area_slope,
        method="SLSQP",
        constraints={"type": "ineq", "fun": room, "jac": room_slopes},
        options={"ftol": 1e-10, "maxiter": 60},
    ).x
    matrix = np.array([[np.exp(v[0]) / a, v[2] / b], [0, np.exp(v[1]) / b]])
    _, inverse_radii, directions = np.linalg.svd(matrix)
    centre = heading * complex(a * v[3], b * v[4])
    old = ellipse.boresight
    boresight = _visible(old.satellite, *old.to_view(centre.real, centre.imag))
    # The antenna's east turns a little as the boresight moves.
    axis = heading * complex(*directions[1])
    east, north, _ = boresight.axes @ (np.array([axis.real, axis.imag, 0]) @ old.axes)
    major_deg, minor_deg = 2 / inverse_radii[::-1]
    return Ellipse(boresight, major_deg, minor_deg, np.degrees(np.arctan2(north, east)))


def _scaled(ellipse: Ellipse, growth: float, least_deg: float) -> Ellipse:
    widths = (max(w * growth, least_deg) for w in (ellipse.major_deg, ellipse.minor_deg))
    major_deg, minor_deg = (least_deg if w < least_deg * (1 + 1e-9) else w for w in widths)
    return Ellipse(ellipse.boresight, major_deg, minor_deg, ellipse.orientation_deg)


def _covering(ellipse: Ellipse, stations: Array, limits: Limits) -> Ellipse:
    """The ellipse, grown until no margin is negative."""
    while (short_deg := _SAFETY_DEG / 2 - ellipse.margins_deg(stations, limits).min()) > 0:
        ellipse = _scaled(ellipse, 1 + 2 * (short_deg + _SAFETY_DEG) / ellipse.minor_deg, 0)
    return ellipse


def _visible(satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Boresight:
    pitch, roll = satellite.onto_earth(np.atleast_1d(pitch_deg), np.atleast_1d(roll_deg))
    return Boresight(satellite, float(pitch[0]), float(roll[0]))
