"""What the patterns of circular apertures share. They are functions of u = (pi D/lambda) sin a."""

import numpy as np

from ..errors import check_range
from ..geometry.types import Array

_FLOOR_DB = -150.0  # stands for a null


def wavelength_m(frequency_ghz: float) -> float:
    check_range("The frequency", frequency_ghz, 0.1, 1000, "GHz")
    return 0.299792458 / frequency_ghz


def decibels(power_ratio: Array | float) -> Array:
    return 10 * np.log10(np.maximum(power_ratio, 10 ** (_FLOOR_DB / 10)))
