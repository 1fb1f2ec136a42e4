"""Flat spectra, thermal noise, and how powers add."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Boltzmann

from ...errors import check_range
from ...geometry.types import Array

BOLTZMANN_DB = float(10 * np.log10(Boltzmann))  # dBW/Hz at 1 K
COORDINATION_PCT = 6.0  # the noise rise above which Appendix 8 calls for coordination
RISE_STEPS_PCT = (1.0, 3.0, COORDINATION_PCT, 12.0, 25.0)  # of a legend


def check_bandwidth(bandwidth_mhz: float) -> None:
    check_range("The carrier's bandwidth", bandwidth_mhz, 1e-6, 1e4, "MHz")


def check_temperature(noise_temperature_k: float) -> None:
    check_range("The noise temperature", noise_temperature_k, 1, 1e5, "K")


def overlap_mhz(
    centre_ghz: ArrayLike, width_mhz: ArrayLike, other_ghz: ArrayLike, other_mhz: ArrayLike
) -> Array:
    """Rounded to a millihertz, so that carriers which only touch share nothing."""
    reach_mhz = np.add(width_mhz, other_mhz) / 2 - 1e3 * np.abs(np.subtract(centre_ghz, other_ghz))
    return np.clip(np.round(reach_mhz, 9), 0, np.minimum(width_mhz, other_mhz))


def power(decibels: ArrayLike) -> Array:
    return np.exp(np.multiply(decibels, np.log(10) / 10))


def decibels(ratio: ArrayLike) -> Array:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(ratio)
