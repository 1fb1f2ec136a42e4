"""The least ellipse round some points that move with its centre, for many sets of points at once.

The ellipse is |M p| <= 1, with M = [[m0, m2], [0, m1]]. A point is p = at + c0 by_c0 + c1 by_c1,
as complex numbers. The five variables are m0, m1, m2, c0 and c1; the unit circle is the start.
"""

import numpy as np
from scipy.optimize import minimize

from ...geometry.types import Array

_FEWEST_TOGETHER = 4  # fewer sets are quicker one by one
_MOST_STEPS = 40
_CLOSE_ENOUGH = 1e-10  # in the logarithm of the area
# How far SLSQP may move its five variables. scipy's own bounds are slow to check.
_REACH, _REACH_SLOPES = np.array([3.0, 3, 20, 1, 1]), np.vstack([-np.eye(5), np.eye(5)])


def least_ellipses(points: Array) -> Array:
    """A row of five variables for each set. `points` is (at, by_c0, by_c1), each a row a set."""
    found = np.full((points.shape[1], 5), np.nan)
    if len(found) >= _FEWEST_TOGETHER:
        with np.errstate(all="ignore"):
            found = _interior_point(points)
    for index in np.flatnonzero(np.isnan(found[:, 0])):
        found[index] = _slsqp(points[:, index : index + 1])
    return found


def _mapped(v: Array, points: Array) -> tuple[Array, Array, Array, Array]:
    """The two parts of M p, and their slopes by the five variables."""
    m0, m1, m2, c0, c1 = v.T[..., None]
    moved = points[0] + c0 * points[1] + c1 * points[2]
    x, y = moved.real, moved.imag
    by_p, by_q = np.zeros((2, len(v), 5, x.shape[1]))
    by_p[:, 0], by_p[:, 2], by_q[:, 1] = x, y, y
    for column, by_c in zip((3, 4), points[1:], strict=True):
        by_p[:, column], by_q[:, column] = m0 * by_c.real + m2 * by_c.imag, m1 * by_c.imag
    return m0 * x + m2 * y, m1 * y, by_p, by_q


def _interior_point(points: Array) -> Array:
    """Primal-dual steps, with the Gauss-Newton Hessian. NaN for a set that does not settle."""
    found, own = np.full((points.shape[1], 5), np.nan), np.arange(points.shape[1])
    v, count = np.zeros((len(own), 5)), points.shape[2]
    v[:, :2] = 0.95 / np.abs(points[0]).max(axis=1, keepdims=True)
    slack = 1 - np.abs(v[:, :1] * points[0]) ** 2
    force, centring = 0.3 / count / slack, np.full((len(own), 1), 0.2)
    for _ in range(_MOST_STEPS):
        p, q, by_p, by_q = _mapped(v, points)
        excess = p * p + q * q - 1 + slack
        slopes = 2 * (p[:, None] * by_p + q[:, None] * by_q)
        pull = np.pad(1 / v[:, :2], ((0, 0), (0, 3)))[..., None]  # toward a smaller area
        gap = (force * slack).sum(axis=1, keepdims=True)
        unbalanced = np.abs(slopes @ force[..., None] - pull).max(axis=(1, 2))
        settled = (gap[:, 0] < _CLOSE_ENOUGH) & (np.abs(excess).max(axis=1) < 10 * _CLOSE_ENOUGH)
        settled &= unbalanced < 1e-5
        found[own[settled]] = v[settled]
        aim = np.maximum(centring * gap, _CLOSE_ENOUGH / 4) / count / slack
        stiffness = force / slack
        hessian = (slopes * stiffness[:, None]) @ slopes.swapaxes(1, 2)
        for by in (by_p, by_q):
            hessian += (by * (2 * force)[:, None]) @ by.swapaxes(1, 2)
        hessian += np.eye(5) * (pull * pull + 1e-13 * np.trace(hessian, 0, 1, 2)[:, None, None])
        going = ~settled & np.isfinite(hessian).all(axis=(1, 2))
        hessian[~going] = np.eye(5)
        move = np.linalg.solve(hessian, pull - slopes @ (aim + stiffness * excess)[..., None])
        by_slack = -excess - (move.swapaxes(1, 2) @ slopes)[:, 0]
        by_force = aim - force - stiffness * by_slack
        falls = np.hstack([by_slack / slack, by_force / force, 2 * move[:, :2, 0] / v[:, :2]])
        share = 0.99 / np.maximum(-falls.min(axis=1, keepdims=True), 0.99)
        v, slack, force = (
            v + share * move[..., 0],
            slack + share * by_slack,
            force + share * by_force,
        )
        centring = np.clip((1 - share) ** 2, 0.03, 0.5)
        if not going.all():
            own, points, v = own[going], points[:, going], v[going]
            slack, force, centring = slack[going], force[going], centring[going]
        if len(own) == 0:
            break
    return found


def _slsqp(points: Array) -> Array:
    """For one set. It works on the logarithms of m0 and m1."""

    def plain(v: Array) -> Array:
        v = np.clip(v, -2 * _REACH, 2 * _REACH)  # a trial step may leave its limits far behind
        return np.concatenate([np.exp(v[:2]), v[2:]])

    def room(v: Array) -> Array:
        (p,), (q,), _, _ = _mapped(plain(v)[None], points)
        return np.concatenate([1 - p * p - q * q, _REACH - v, _REACH + v])

    def room_slopes(v: Array) -> Array:
        (p,), (q,), (by_p,), (by_q,) = _mapped(plain(v)[None], points)
        slopes = -2 * (p * by_p + q * by_q).T * [*plain(v)[:2], 1, 1, 1]
        return np.concatenate([slopes, _REACH_SLOPES])

    area_slope = np.array([-1.0, -1.0, 0, 0, 0])
    result = minimize(
        lambda v: -v[0] - v[1],
        np.zeros(5),
        jac=lambda v: area_slope,
        method="SLSQP",
        constraints={"type": "ineq", "fun": room, "jac": room_slopes},
        options={"ftol": _CLOSE_ENOUGH, "maxiter": 60},
    )
    return plain(result.x)
