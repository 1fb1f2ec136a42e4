"""Rain attenuation (Recommendation ITU-R P.618-14, section 2.2.1.1, with P.838-3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.types import Array

ISOTHERM_TO_RAIN_KM = 0.36  # P.839-4
LOWEST_ELEVATION_DEG = 5.0  # for a path that is taken as flat
_EARTH_KM = 8500.0  # the effective radius
# P.838-3, Tables 1 to 4: the heights, centres and widths of some bells in log f, and a line.
_LOG_K = (
    ((-5.33980, -0.35351, -0.23789, -0.94158), (-0.10008, 1.26970, 0.86036, 0.64552),
     (1.13098, 0.45400, 0.15354, 0.16817), (-0.18961, 0.71147)),
    ((-3.80595, -3.44965, -0.39902, 0.50167), (0.56934, -0.22911, 0.73042, 1.07319),
     (0.81061, 0.51059, 0.11899, 0.27195), (-0.16398, 0.63297)),
)  # fmt: skip
_ALPHA = (
    ((-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
     (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
     (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990), (0.67849, -1.95537)),
    ((-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
     (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
     (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479), (-0.053739, 0.83433)),
)  # fmt: skip


def specific_db_km(
    rate_mm_h: ArrayLike, frequency_ghz: float, cos_elevation: ArrayLike, tilt_deg: float
) -> Array:
    """The tilt is 0 for horizontal, 90 for vertical and 45 for circular polarisation."""
    k_h, k_v = (10 ** _fitted(terms, frequency_ghz) for terms in _LOG_K)
    alpha_h, alpha_v = (_fitted(terms, frequency_ghz) for terms in _ALPHA)
    lean = np.square(cos_elevation) * np.cos(np.radians(2 * tilt_deg))
    k = (k_h + k_v) / 2 + (k_h - k_v) / 2 * lean
    h, v = k_h * alpha_h / 2, k_v * alpha_v / 2
    return k * np.exp((h + v + (h - v) * lean) / k * np.log(np.maximum(rate_mm_h, 1e-100)))


@dataclass(frozen=True)
class Rain:
    """On some paths: all that does not depend on the percentage of the year."""

    reference_db: Array  # exceeded for 0.01 %
    steepness: Array  # 0.655 - 0.045 ln(reference)
    tropical: Array  # beta sin(elevation), which acts under 1 %

    def loss_db(self, exceeded_pct: ArrayLike) -> Array:
        """Step 10, for 0.001 to 5 %."""
        log = np.log(exceeded_pct)
        rarity = np.maximum(np.subtract(1, exceeded_pct), 0)
        power = self.steepness + 0.033 * log - self.tropical * rarity
        return self.reference_db * np.exp(power * (np.log(0.01) - log))


def rain_on(
    frequency_ghz: float,
    tilt_deg: float,
    lat_deg: Array,
    elev_deg: Array,
    rate_mm_h: Array,
    depth_km: Array,
) -> Rain:
    """The rate is that exceeded for 0.01 %. The depth is the rain's height above the station."""
    sin = np.sin(np.radians(elev_deg))
    cos, depth = np.sqrt(1 - sin * sin), np.maximum(depth_km, 1e-100)
    flat_km = slant_km = depth / np.maximum(sin, 1e-100)
    if (low := elev_deg < LOWEST_ELEVATION_DEG).any():
        curved_km = 2 * depth / (np.sqrt(sin * sin + 2 * depth / _EARTH_KM) + sin)
        slant_km = np.where(low, curved_km, flat_km)
    ground_km, specific = slant_km * cos, specific_db_km(rate_mm_h, frequency_ghz, cos, tilt_deg)
    stretch = 0.62 + 0.78 * np.sqrt(ground_km * specific / frequency_ghz)
    stretch += 0.38 * np.exp(-2 * ground_km)
    # The path leaves the rain through its side or through its top, whichever comes first.
    whole_db = np.minimum(slant_km / stretch, flat_km) * specific
    tropics_deg = np.maximum(36 - np.abs(lat_deg), 0)
    upright = 31 / frequency_ghz**2 * (1 - np.exp(-elev_deg / (1 + tropics_deg)))
    reference_db = whole_db / (1 + np.sqrt(sin) * (upright * np.sqrt(whole_db) - 0.45))
    beta = 0.005 * tropics_deg + ((elev_deg < 25) & (tropics_deg > 0)) * (1.8 - 4.25 * sin)
    wet = (depth_km > 0) & (rate_mm_h > 0)
    return Rain(reference_db * wet, 0.655 - 0.045 * np.log(reference_db + 1e-100), beta * sin)


def _fitted(terms: tuple[tuple[float, ...], ...], frequency_ghz: float) -> float:
    heights, centres, widths, (slope, offset) = map(np.array, terms)
    log = np.log10(frequency_ghz)
    return float(heights @ np.exp(-(((log - centres) / widths) ** 2)) + slope * log + offset)
