"""An earth station's dish, and the ITU's reference patterns for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...beams.aperture import wavelength_m
from ...choices import STATION_PATTERNS
from ...errors import SatBeamError, check_choice, check_range
from ...geometry.types import Array

# In wavelengths. S.465 states no least size; below 3 its envelope would start behind the lobe.
_LEAST_SIZE = {"bo1443": 11, "bo1213": 11, "s1428": 20, "s465": 3, "s580": 50}
_GREATEST_SIZE = 10_000
_LOG_50, _LOG_180, _LOG_CRESTS = np.log10(50), np.log10(180), np.log10([90, 120])
_SPILLOVER_SINE = np.sin(np.radians(56.25))


class _Curve(NamedTuple):
    """A parabolic main lobe, a plateau, and from `sidelobes_deg` on the sidelobes."""

    peak_dbi: float
    plateau_dbi: float | None  # None where the main lobe runs on to the sidelobes
    sidelobes_deg: float
    sidelobes_dbi: Callable[[Array, Array, Array], Array]  # of the angle, its log, sin(planar)


@dataclass(frozen=True)
class Dish:
    """An antenna that follows one of `STATION_PATTERNS`. Only s465 differs when it transmits."""

    diameter_m: float
    frequency_ghz: float
    pattern: str = STATION_PATTERNS[0]
    transmits: bool = False

    def __post_init__(self) -> None:
        check_choice("The station's pattern", self.pattern, STATION_PATTERNS)
        check_range("The dish's diameter", self.diameter_m, 0.01, 500, "m")
        check_range("The frequency", self.frequency_ghz, 0.1, 300, "GHz")
        least, size = _LEAST_SIZE[self.pattern], self.wavelengths
        if not least <= size <= _GREATEST_SIZE:
            each_m = self.diameter_m / size
            raise SatBeamError(
                f"A dish of {self.diameter_m:g} m is {size:.2f} wavelengths across at "
                f"{self.frequency_ghz:g} GHz. The pattern {self.pattern} holds from {least} to "
                f"{_GREATEST_SIZE} wavelengths, here {np.ceil(1e3 * least * each_m) / 1e3:g} to "
                f"{_GREATEST_SIZE * each_m:.4g} m. Check the units, or choose another pattern."
            )

    def __str__(self) -> str:
        return f"{self.diameter_m:g} m, {self.frequency_ghz:g} GHz, {self.pattern}"

    @cached_property
    def wavelengths(self) -> float:
        """D / lambda, rounded so that a dish sized for the edge of a range lies on it."""
        return round(self.diameter_m / wavelength_m(self.frequency_ghz), 10)

    @property
    def peak_dbi(self) -> float:
        return float(self._curve.peak_dbi)

    @property
    def isotropic_area_db(self) -> float:
        """In dB(m2): what takes a flux density and a gain to a received power."""
        return float(10 * np.log10(wavelength_m(self.frequency_ghz) ** 2 / (4 * np.pi)))

    @property
    def beamwidth_deg(self) -> float:
        """The main lobe's full width at 3 dB."""
        return 2 * (3 / 0.0025) ** 0.5 / self.wavelengths

    def gain_dbi(self, off_axis_deg: ArrayLike, planar_deg: ArrayLike = 0.0) -> Array:
        """Co-polar gain, 0 to 180 degrees off the axis. The planar angle is 0 right, 90 up."""
        # The nudge puts a sector's edge in the sector that starts there, as BO.1443 does.
        sine = np.sin(np.radians(np.add(planar_deg, 1e-12)))
        return self._gain_dbi(*np.broadcast_arrays(np.abs(off_axis_deg), sine))

    def gain_toward_dbi(self, right: Array, up: Array, ahead: Array) -> Array:
        """Co-polar gain along vectors of any length, given in the dish's own axes."""
        aside = np.sqrt(right * right + up * up) + 1e-100
        return self._gain_dbi(np.arctan2(aside, ahead) * (180 / np.pi), up / aside)

    def crosspolar_dbi(self, off_axis_deg: ArrayLike, planar_deg: ArrayLike = 0.0) -> Array:
        """BO.1213's cross-polar curve under this dish's peak, never above its co-polar gain."""
        angle, width, peak = np.abs(off_axis_deg), self.beamwidth_deg, self.peak_dbi
        knee = width / 2 * 10.1875**0.5
        near = np.interp(
            angle,
            [0.25 * width, 0.44 * width, width, knee],
            [peak - 25, peak - 17, peak - 17, 21 - 25 * np.log10(knee)],
        )
        far = np.where(angle < 70, np.maximum(21 - 25 * np.log10(np.maximum(angle, knee)), -5), 0)
        return np.minimum(np.where(angle < knee, near, far), self.gain_dbi(angle, planar_deg))

    @property
    def _curve(self) -> _Curve:
        if self.pattern == "s465":
            return _s465(self.wavelengths, self.transmits)
        return _CURVES[self.pattern](self.wavelengths)

    def _gain_dbi(self, angle: Array, sine: Array) -> Array:
        peak, plateau, start, sidelobes = self._curve
        gain = np.asarray(sidelobes(angle, np.log10(np.maximum(angle, start)), sine))
        if plateau is not None:  # a small dish's main lobe meets it after the sidelobes have begun
            start = max(start, 20 / self.wavelengths * np.sqrt(peak - plateau))
        near = ~(angle >= start)  # takes NaN in, which so stays NaN
        lobe = _main_lobe(peak, self.wavelengths, angle[near])
        gain[near] = lobe if plateau is None else np.maximum(lobe, plateau)
        return gain


def least_diameter_m(pattern: str, frequency_ghz: float) -> float:
    """The smallest dish for which a pattern holds."""
    return _LEAST_SIZE[pattern] * wavelength_m(frequency_ghz)


def _main_lobe(peak: float, size: float, angle: Array) -> Array:
    return peak - 0.0025 * (size * angle) ** 2


def _bo1443(size: float) -> _Curve:
    """Recommendation ITU-R BO.1443-1, Annex 1."""
    peak = 20 * np.log10(size) + 8.1
    if size > 100:
        return _Curve(peak, 15 * np.log10(size) - 1, 15.85 * size**-0.6, _large_dish)
    return _from_95(peak, size, _offset_dish if size <= 25.5 else _medium_dish)


def _bo1213(size: float) -> _Curve:
    def sidelobes(angle: Array, log: Array, sine: Array) -> Array:
        return np.where(angle < 70, np.maximum(29 - 25 * log, -5), 0)

    return _from_95(10 * np.log10(0.65 * (np.pi * size) ** 2), size, sidelobes)


def _s1428(size: float) -> _Curve:
    def small_dish(angle: Array, log: Array, sine: Array) -> Array:
        return np.where(angle < 33.1, 29 - 25 * log, np.where(angle <= 80, -9, -5))

    if size > 100:
        return _bo1443(size)._replace(peak_dbi=20 * np.log10(size) + 8.4)
    return _from_95(20 * np.log10(size) + 7.7, size, small_dish if size <= 25 else _medium_dish)


def _s465(size: float, transmits: bool) -> _Curve:
    """S.465-6, as the ITU Bureau's patterns APEREC025V01 (transmitting) and 026V01 have it."""
    peak = 20 * np.log10(size) + 7.7
    if size > 54.5:
        start = 15.85 * size**-0.6
        return _Curve(peak, 32 - 25 * np.log10(start), start, _s465_envelope)
    small_receiver = size < 33.3 and not transmits
    start = 2.5 if small_receiver else 0.9 * 114 * size**-1.09
    end = max(1, 100 / size) if size >= 50 else max(2, 114 * size**-1.09)

    def sidelobes(angle: Array, log: Array, sine: Array) -> Array:
        envelope = np.minimum(_s465_envelope(angle, log, sine), peak)
        higher = np.maximum(envelope, _main_lobe(peak, size, angle))
        return np.where((angle < end) & (not small_receiver), higher, envelope)

    return _Curve(peak, None, start, sidelobes)


def _s580(size: float) -> _Curve:
    """S.580-6, as the ITU Bureau's pattern APEREC015V01 has it."""

    def sidelobes(angle: Array, log: Array, sine: Array) -> Array:
        return np.maximum(29 - 25 * log, np.minimum(-3.5, _s465_envelope(angle, log, sine)))

    start = 100 / size if size <= 100 else 15.85 * size**-0.6
    return _Curve(20 * np.log10(size) + 7.7, 29 - 25 * np.log10(start), start, sidelobes)


def _from_95(peak: float, size: float, sidelobes: Callable[[Array, Array, Array], Array]) -> _Curve:
    return _Curve(peak, 29 - 25 * np.log10(95 / size), 95 / size, sidelobes)


def _offset_dish(angle: Array, log: Array, sine: Array) -> Array:
    """Past 50 degrees, two lines in log(angle) that meet at the feed's spillover lobe."""
    lobe_db, narrow = 8 * np.maximum(sine, 0), sine >= _SPILLOVER_SINE
    rising = (2 + lobe_db) * (log - _LOG_50) * np.where(narrow, *(1 / (_LOG_CRESTS - _LOG_50))) - 10
    falling = (9 + lobe_db) * (_LOG_180 - log) * np.where(narrow, *(1 / (_LOG_180 - _LOG_CRESTS)))
    # Short of 50 degrees the rising line is under -10, and the falling one over it.
    behind = np.minimum(np.maximum(rising, -10), falling - 17)
    return np.where(angle < 36.3, 29 - 25 * log, behind)


def _medium_dish(angle: Array, log: Array, sine: Array) -> Array:
    return np.where(angle < 33.1, 29 - 25 * log, np.where((angle > 80) & (angle <= 120), -4, -9))


def _large_dish(angle: Array, log: Array, sine: Array) -> Array:
    behind = np.where((angle >= 80) & (angle < 120), -7, -12)
    return np.where(angle < 34.1, np.minimum(29 - 25 * log, 34 - 30 * log), behind)


def _s465_envelope(angle: Array, log: Array, sine: Array) -> Array:
    return np.maximum(32 - 25 * log, -10)


_CURVES = {"bo1443": _bo1443, "bo1213": _bo1213, "s1428": _s1428, "s580": _s580}
