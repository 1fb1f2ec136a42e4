"""Tropospheric scintillation (Recommendation ITU-R P.618-14, section 2.4.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.types import Array

_LAYER_M = 1000.0  # the height of the turbulence
_NO_SCINTILLATION = 7.0  # from this value of x, the dish averages it all away


@dataclass(frozen=True)
class Scintillation:
    """On some paths: all that depends on neither the dish nor the percentage of the year."""

    point_db: Array  # the standard deviation, for a very small dish
    x_per_m2: Array  # step 5's x, for each square metre of effective diameter

    def deviation_db(self, diameter_m: ArrayLike, efficiency: float) -> Array:
        x = np.minimum(self.x_per_m2 * (efficiency * np.square(diameter_m)), _NO_SCINTILLATION)
        square = 3.86 * np.exp(11 / 12 * np.log(x * x + 1)) * np.sin(11 / 6 * np.arctan(1 / x))
        square -= 7.08 * np.exp(5 / 6 * np.log(x))
        return self.point_db * np.sqrt(np.maximum(square, 0) * (x < _NO_SCINTILLATION))


def scintillation_on(frequency_ghz: float, sin_elevation: Array, wet_n: Array) -> Scintillation:
    """`wet_n` is the median wet term of the surface refractivity."""
    path_m = 2 * _LAYER_M / (np.sqrt(sin_elevation**2 + 2.35e-4) + sin_elevation)
    reference_db = (3.6e-3 + 1e-4 * wet_n) * frequency_ghz ** (7 / 12)
    return Scintillation(
        reference_db * np.exp(-1.2 * np.log(sin_elevation)), 1.22 * frequency_ghz / path_m
    )


def deviations(exceeded_pct: ArrayLike) -> Array:
    """How many standard deviations deep the fade is that is exceeded for this long."""
    log = np.log10(exceeded_pct)
    return ((-0.061 * log + 0.072) * log - 1.71) * log + 3
