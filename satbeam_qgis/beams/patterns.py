"""The ITU's reference patterns for elliptical satellite beams (APL-UM-001, 2007)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ..geometry.types import Array

_ONE_DEGREE_GAIN_DBI = 44.447
REGIONS_1_3_BEAMLET_DEG = 0.6


def peak_gain_dbi(major_deg: float, minor_deg: float) -> float:
    """The gain of a beam with these full half-power widths."""
    return float(_ONE_DEGREE_GAIN_DBI - 10 * np.log10(major_deg * minor_deg))


def width_for_gain_deg(gain_dbi: float) -> float:
    """The full half-power width of a circular beam with this gain."""
    return 10 ** ((_ONE_DEGREE_GAIN_DBI - gain_dbi) / 20)


# Takes the off-axis angle, the beam's width in that direction, and the beamlet's width.
Curve = Callable[[Array, Array, float], Array]


@dataclass(frozen=True)
class Pattern:
    """Gain relative to the peak, before the floor of 0 dBi."""

    copolar_db: Curve
    crosspolar_db: Curve | None  # S.672 defines none
    # The co-polar curve's pieces, from and to so many widths off the axis. Each is a smooth,
    # falling function of that number alone. A fast roll-off is not, and is left out.
    pieces: tuple[tuple[float, float], ...]


def standard_db(off_axis_deg: Array, width_deg: Array, beamlet_deg: float) -> Array:
    """Radio Regulations, Appendices 30 (Region 2) and 30B: pattern R123SS."""
    x = off_axis_deg / width_deg
    return np.where(x <= 1.45, -12 * x * x, -22 - 20 * np.log10(np.maximum(x, 1)))


def regions_1_3_db(off_axis_deg: Array, width_deg: Array, beamlet_deg: float) -> Array:
    """Appendix 30, Regions 1 and 3: pattern R13TSS."""
    x = off_axis_deg / width_deg
    skirt = np.where(x <= 3.16, -30, -17.5 - 25 * np.log10(np.maximum(x, 1)))
    return np.where(x <= 1.58, -12 * x * x, skirt)


def regions_1_3_crosspolar_db(off_axis_deg: Array, width_deg: Array, beamlet_deg: float) -> Array:
    x = off_axis_deg / width_deg
    outer = -40 - 40 * np.log10(np.maximum(np.abs(x - 1), 0.5))
    return np.where((x > 0.33) & (x <= 1.67), -33, outer)


def fast_roll_off_db(
    off_axis_deg: Array, width_deg: Array, beamlet_deg: float, plateau_db: float = -25.23
) -> Array:
    """Appendix 30: pattern R123FR. A beamlet is never wider than the beam."""
    beamlets = 0.5 + (off_axis_deg - width_deg / 2) / np.minimum(beamlet_deg, width_deg)
    x = off_axis_deg / width_deg
    fall = np.where(beamlets <= 1.45, -12 * beamlets**2, plateau_db)
    return np.where((x > 0.5) & (x <= 1.45), fall, standard_db(off_axis_deg, width_deg, 0))


def improved_fast_roll_off_db(off_axis_deg: Array, width_deg: Array, beamlet_deg: float) -> Array:
    """Appendix 30, Regions 1 and 3: pattern MOD13FRTSS, whose beamlet is fixed."""
    fast = fast_roll_off_db(off_axis_deg, width_deg, REGIONS_1_3_BEAMLET_DEG, plateau_db=-25.3)
    return np.minimum(fast, regions_1_3_db(off_axis_deg, width_deg, 0))


def s672_db(
    sidelobe_db: float, lobe_end: float, off_axis_deg: Array, width_deg: Array, beamlet_deg: float
) -> Array:
    """Recommendation ITU-R S.672-4, Annex 1. `lobe_end` is in half widths."""
    r = 2 * off_axis_deg / width_deg
    skirt = np.where(r <= 6.32, sidelobe_db, sidelobe_db + 20 - 25 * np.log10(np.maximum(r, 1)))
    return np.where(r <= lobe_end, -3 * r * r, skirt)


def _at_most_minus_30(curve: Curve) -> Curve:
    return lambda *arguments: np.minimum(curve(*arguments), -30.0)


def _between(*joints: float) -> tuple[tuple[float, float], ...]:
    return tuple(pairwise([*joints, np.inf]))


_TOP = ((-np.inf, 0.5),)
PATTERNS = {
    "standard": Pattern(standard_db, _at_most_minus_30(standard_db), _between(-np.inf, 1.45)),
    "regions-1-3": Pattern(
        regions_1_3_db, regions_1_3_crosspolar_db, _between(-np.inf, 1.58, 3.16)
    ),
    "fast-roll-off": Pattern(
        fast_roll_off_db, _at_most_minus_30(fast_roll_off_db), _TOP + _between(1.45)
    ),
    "improved-fast-roll-off": Pattern(  # its two curves cross at the powers of ten
        improved_fast_roll_off_db,
        regions_1_3_crosspolar_db,
        _TOP + _between(1.58, 10**0.4, 3.16, 10**0.9),
    ),
    "s672-20": Pattern(partial(s672_db, -20, 2.58), None, _between(-np.inf, 1.29, 3.16)),
    "s672-25": Pattern(partial(s672_db, -25, 2.88), None, _between(-np.inf, 1.44, 3.16)),
    "s672-30": Pattern(partial(s672_db, -30, 3.16), None, _between(-np.inf, 1.58, 3.16)),
}
