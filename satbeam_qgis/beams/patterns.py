"""The ITU's reference patterns for elliptical satellite beams (APL-UM-001, 2007)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry.types import Array

_ONE_DEGREE_GAIN_DBI = 44.447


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
    crosspolar_db: Curve


def standard_db(off_axis_deg: Array, width_deg: Array, beamlet_deg: float) -> Array:
    """Radio Regulations, Appendices 30 (Region 2) and 30B: pattern R123SS."""
    x = off_axis_deg / width_deg
    return np.where(x <= 1.45, -12 * x * x, -22 - 20 * np.log10(np.maximum(x, 1)))


def _at_most_minus_30(curve: Curve) -> Curve:
    return lambda *arguments: np.minimum(curve(*arguments), -30.0)


PATTERNS = {"standard": Pattern(standard_db, _at_most_minus_30(standard_db))}
