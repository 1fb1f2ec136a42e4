"""The quadratic program behind an array's weights, by Mehrotra's interior-point method.

scipy's nnls can solve it too, but in one long call that cannot be cancelled.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from ...geometry.types import Array

_MOST_STEPS = 80
_GAP = 1e-11  # the mean product of a slack and its multiplier
_LEAST_FIELD = 1e-6


def least_power(rows: Array, coupling: Array, heartbeat: Callable[[], None]) -> Array:
    """The amplitudes a >= 0 with rows a >= 1 and the least a C a. All zero if none will do.

    It minimises a C a / 2 - n t with rows a >= t. That always has a solution, and a / t is ours.
    """
    count = len(coupling)
    hessian = np.pad(coupling, (0, 1))
    gradient = np.append(np.zeros(count), -count)
    limits = np.block([[rows, -np.ones((len(rows), 1))], [np.eye(count, count + 1)]])
    x = np.append(np.ones(count), rows.sum(axis=1).min() - 1)
    slack, dual = limits @ x, np.ones(len(limits))
    for _ in range(_MOST_STEPS):
        heartbeat()
        gap = slack @ dual / len(dual)
        if gap < _GAP:
            break
        scaled = limits * np.sqrt(dual / slack)[:, None]
        factors = linalg.lu_factor(hessian + scaled.T @ scaled, check_finite=False)
        descent = -(hessian @ x + gradient)
        target = np.zeros(len(dual))
        for predicting in (True, False):
            dx = linalg.lu_solve(factors, descent + limits.T @ (target / slack))
            d_slack = limits @ dx
            d_dual = (target - dual * d_slack) / slack - dual
            step = 1 / max(1, (-d_slack / slack).max() / 0.99, (-d_dual / dual).max() / 0.99)
            if predicting:
                reached = (slack + step * d_slack) @ (dual + step * d_dual) / len(dual)
                target = gap * (reached / gap) ** 3 - step * d_slack * d_dual
        x, slack, dual = x + step * dx, slack + step * d_slack, dual + step * d_dual
    return np.maximum(x[:-1], 0) / x[-1] if x[-1] > _LEAST_FIELD else np.zeros(count)
