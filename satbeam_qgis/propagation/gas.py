"""Attenuation by oxygen and water vapour (Recommendation ITU-R P.676-12, Annex 2).

A sum over the spectral lines at every place would be slow, so each frequency gets small tables.
"""

from functools import lru_cache

import numpy as np

from ..geometry.types import Array
from .interpolation import Cells
from .spectra import OXYGEN, WATER_VAPOUR

ALTITUDES_KM = (-0.5, 9.0)
_ALTITUDE_STEP_KM, _COLDEST_K, _TEMPERATURE_STEP_K = 0.1, 200.0, 2.0
_VAPOUR_KG_M2 = np.linspace(0.1, 11, 220) ** 2
_HUMID_KG_M2 = 50.0
_VAPOUR_HEIGHT_KM = 2.38  # a column's content over its density at the ground, as in section 2.3
# Table 3: the weight and the frequency of each oxygen line above the 60 GHz band.
_HIGH_LINES = ((0.1597, 118.750334), (0.1066, 368.498246), (0.1325, 424.763020),
               (0.1242, 487.249273), (0.0938, 715.392902), (0.1448, 773.839490),
               (0.1374, 834.145546))  # fmt: skip


class Gas:
    """The air over some stations, whose surface has the standard pressure for their altitude."""

    def __init__(self, frequency_ghz: float, altitude_km: Array, temperature_k: Array) -> None:
        dry, humid, self._vapour_db = _tables(frequency_ghz)
        rows = (altitude_km - ALTITUDES_KM[0]) / _ALTITUDE_STEP_KM
        cells = Cells(rows, (temperature_k - _COLDEST_K) / _TEMPERATURE_STEP_K, dry.shape)
        self._oxygen_db, self._broadening = cells.bilinear(dry), cells.bilinear(humid)
        self._highland = _highland_factor(frequency_ghz, altitude_km)

    def zenith_db(self, vapour_kg_m2: Array) -> Array:
        vapour_db = np.interp(vapour_kg_m2, _VAPOUR_KG_M2, self._vapour_db) * self._highland
        return self._oxygen_db + self._broadening * vapour_kg_m2 + vapour_db


@lru_cache(8)
def _tables(frequency_ghz: float) -> tuple[Array, Array, Array]:
    """Oxygen in dry air, what each kg/m2 of vapour adds to it, and the vapour's own loss."""
    altitude_km = np.arange(ALTITUDES_KM[0], ALTITUDES_KM[1] + 0.05, _ALTITUDE_STEP_KM)[:, None]
    temperature_k = np.arange(_COLDEST_K, 321, _TEMPERATURE_STEP_K)
    dry, humid = (
        _oxygen_db(frequency_ghz, _pressure_hpa(altitude_km), temperature_k, density_g_m3)
        for density_g_m3 in (0, _HUMID_KG_M2 / _VAPOUR_HEIGHT_KM)
    )
    density_g_m3 = _VAPOUR_KG_M2 / _VAPOUR_HEIGHT_KM
    air = 845.0, 14 * np.log(0.22 * density_g_m3) + 276.15, density_g_m3
    ratio = _vapour_db_km(frequency_ghz, *air) / _vapour_db_km(20.6, *air)
    return dry, (humid - dry) / _HUMID_KG_M2, 0.0176 * _VAPOUR_KG_M2 * ratio


def _pressure_hpa(altitude_km: Array) -> Array:
    """Recommendation ITU-R P.835-6, the mean annual global atmosphere."""
    geopotential_km = 6356.766 * altitude_km / (6356.766 + altitude_km)
    return 1013.25 * (1 - 6.5 * geopotential_km / 288.15) ** (34.1632 / 6.5)


def _oxygen_db(f: float, dry_hpa: Array, temperature_k: Array, density_g_m3: float) -> Array:
    """At the zenith: the specific attenuation at the ground, times an equivalent height."""
    theta, vapour_hpa = 300 / temperature_k, density_g_m3 * temperature_k / 216.7
    crowding = 1e-4 * (dry_hpa + vapour_hpa) * theta**0.8
    debye_ghz = 5.6 * crowding
    continuum = 6.14e-5 * debye_ghz / (debye_ghz**2 + f**2)
    continuum += 1.4e-12 * dry_hpa * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    refractivity = f * dry_hpa * theta**2 * continuum
    for centre_ghz, a1, a2, a3, a5, a6 in OXYGEN:
        width_ghz = np.hypot(1e-4 * a3 * (dry_hpa * theta**0.8 + 1.1 * vapour_hpa * theta), 1.5e-3)
        shape = _line_shape(f, centre_ghz, width_ghz, (a5 + a6 * theta) * crowding)
        refractivity += 1e-7 * a1 * dry_hpa * theta**3 * np.exp(a2 * (1 - theta)) * shape
    height_km = _oxygen_height_km(f, (dry_hpa + vapour_hpa) / 1013.25, temperature_k)
    return 0.182 * f * refractivity * height_km


def _oxygen_height_km(f: float, pressure: Array, temperature_k: Array) -> Array:
    """`pressure` is a share of that at sea level."""
    band = np.exp(-(((f - 59.7) / (2.87 + 12.4 * np.exp(-7.9 * pressure))) ** 2))
    band *= 5.104 / (1 + 0.066 * pressure**-2.3)
    lines = np.exp(2.12 * pressure) * sum(
        weight / ((f - centre_ghz) ** 2 + 0.025 * np.exp(2.2 * pressure))
        for weight, centre_ghz in _HIGH_LINES
    )
    wings = np.polyval([15.02, -1353, 5.333e4], f) / np.polyval([1, -151.3, 9629, -6803], f)
    wings = wings * 0.0114 * f / (1 + 0.14 * pressure**-2.6)
    base_km = 6.1 * (0.7832 + 0.00709 * (temperature_k - 273.15)) / (1 + 0.17 * pressure**-1.1)
    return np.minimum(base_km * (1 + band + lines + wings), 10.7 * pressure**0.3)


def _vapour_db_km(f: float, dry_hpa: float, temperature_k: Array, density_g_m3: Array) -> Array:
    theta, vapour_hpa = 300 / temperature_k, density_g_m3 * temperature_k / 216.7
    refractivity = np.zeros(len(theta))
    for centre_ghz, b1, b2, b3, b4, b5, b6 in WATER_VAPOUR:
        width_ghz = 1e-4 * b3 * (dry_hpa * theta**b4 + b5 * vapour_hpa * theta**b6)
        doppler = 2.1316e-12 * centre_ghz**2 / theta
        shape = _line_shape(
            f, centre_ghz, 0.535 * width_ghz + np.sqrt(0.217 * width_ghz**2 + doppler)
        )
        refractivity += 0.1 * b1 * vapour_hpa * theta**3.5 * np.exp(b2 * (1 - theta)) * shape
    return 0.182 * f * refractivity


def _line_shape(f: float, centre_ghz: float, width_ghz: Array, mixing: Array | float = 0) -> Array:
    below, above = (
        (width_ghz - mixing * away_ghz) / (away_ghz**2 + width_ghz**2)
        for away_ghz in (centre_ghz - f, centre_ghz + f)
    )
    return f / centre_ghz * (below + above)


def _highland_factor(f: float, altitude_km: Array) -> Array | float:
    """Thin air narrows the vapour's lines, which matters from 20 GHz."""
    if f < 20:
        return 1.0
    bells = ((0.2048, 22.43, 3.097), (0.2326, 183.5, 4.096), (0.2073, 325, 3.651))
    a = sum(height * np.exp(-(((f - centre) / width) ** 2)) for height, centre, width in bells)
    b = 8.741e4 * np.exp(-0.587 * f) + 312.2 * f**-2.38 + 0.723
    return 1 + (a - 0.1113) * np.exp(b * np.log(np.clip(altitude_km, 1e-100, 4)))
