"""What the patterns of circular apertures share. They are functions of u = (pi D/lambda) sin a."""

import numpy as np

from ..errors import check_range
from ..geometry.types import Array

_FLOOR_DB = -150.0  # stands for a null
SMOOTH_WITHIN_U = 2.0  # lobes are pi apart


def wavelength_m(frequency_ghz: float) -> float:
    check_range("The frequency", frequency_ghz, 0.1, 1000, "GHz")
    return 0.299792458 / frequency_ghz


def falling_envelope(values: Array) -> Array:
    """The highest of each value and all that follow it."""
    return np.maximum.accumulate(values[::-1])[::-1].copy()


def decibels(power_ratio: Array | float) -> Array:
    return 10 * np.log10(np.maximum(power_ratio, 10 ** (_FLOOR_DB / 10)))
