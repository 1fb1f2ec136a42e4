"""Where an array's beamlets go, and how its feeds share the power."""

from functools import partial

import numpy as np
from scipy import optimize

from ...beams.multifeed.beamlets import Beamlets, FieldTable, Taper
from ...errors import check_range
from ...geometry.types import Array
from ...reporting import Progress, warn
from .amplitudes import least_power

_MOST_ROUNDS = 20
_SHORTFALL = 2e-4  # of the field: 0.002 dB
_PATCH_U = 1.5  # each round adds the worst point of each patch this wide
_LEAST_POWER = 1e-9  # of the strongest feed's


def beamlet_spacing_u(taper: Taper, crossover_db: float) -> float:
    """A beamlet's full width at the level where it crosses its neighbours."""
    check_range("The crossover", crossover_db, -20, -0.5, "dB")
    level = taper.field(0) * 10 ** (crossover_db / 20)
    u = np.arange(0, 40, 0.1)
    past = u[np.argmax(taper.field(u) < level)]
    return 2 * optimize.brentq(lambda x: taper.field(x) - level, past - 0.1, past)


def lattice_u(points_u: Array, spacing_u: float, angle_deg: float) -> Array:
    """The nodes of a square lattice, through the axis, whose cells hold any of the points."""
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    axes = np.array([[cos, sin], [-sin, cos]])
    nodes = np.unique(_cells(points_u @ axes.T, spacing_u))
    return spacing_u * np.column_stack([nodes.real, nodes.imag]) @ axes


def best_powers(
    taper: Taper, centres_u: Array, coupling: Array, points_u: Array, progress: Progress
) -> Array:
    """The shares of power that give the weakest of the points the most gain.

    That is the least radiated power, a C a, with a field of at least 1 at every point and no
    negative amplitude. The problem is convex. Points join it as they are found to fall short.
    """
    low, high = points_u.min(axis=0), points_u.max(axis=0)
    beamlets = Beamlets(taper, centres_u, np.hypot(*np.maximum(-low, high)))
    # The small term keeps close feeds from making the coupling singular.
    coupling = coupling + 1e-6 * np.linalg.eigvalsh(coupling).max() * np.eye(len(coupling))
    patches = np.unique(_cells(points_u, _PATCH_U), return_inverse=True)[1]
    amplitudes, held = np.zeros(len(centres_u)), np.zeros((0, len(centres_u)))
    field = np.zeros(len(points_u))
    for round_ in range(_MOST_ROUNDS):
        heartbeat = partial(progress, round_ / _MOST_ROUNDS)
        heartbeat()
        short = np.flatnonzero(field < 1 - _SHORTFALL)
        if len(short) == 0:
            break
        short = short[np.argsort(field[short], kind="stable")]
        worst = short[np.sort(np.unique(patches[short], return_index=True)[1])]
        # The first round has no worst points, so it takes them from all over the area.
        worst = worst if round_ else worst[:: 1 + len(worst) // (2 * len(centres_u))]
        rows = np.vstack([held, beamlets.each(points_u[worst[: 2 * len(centres_u) + 20]])])
        amplitudes = least_power(rows, coupling, heartbeat)
        if not amplitudes.any():
            warn(
                "No way of sharing the power covers the whole area, so the feeds have equal shares."
            )
            return np.ones(len(centres_u))
        held = rows[rows @ amplitudes < 1.02]
        field = FieldTable(beamlets, amplitudes, low, high).at(points_u)
    power = amplitudes**2
    return np.where(power > _LEAST_POWER * power.max(), power, 0)


def _cells(points: Array, size: float) -> Array:
    """Each point's cell as one complex number, since those sort far faster than rows."""
    cells = np.round(points / size)
    return cells[:, 0] + 1j * cells[:, 1]
