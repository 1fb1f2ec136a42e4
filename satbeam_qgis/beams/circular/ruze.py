"""Ruze's circular aperture synthesis, as Rankin gives it (Technical Note 1967-29, eqs 3 to 7)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, optimize, special

from ...errors import SatBeamError, check_range
from ...geometry.types import Array
from ..aperture import decibels

MOST_TERMS = 50
_AT_45_DEG = complex(np.sqrt(0.5), np.sqrt(0.5))
SHAPES: dict[str, tuple[complex, ...]] = {
    "uniform": (1,),
    "two-term": (1, _AT_45_DEG),
    "four-term": (1, 1, 1, 0.97 * _AT_45_DEG),
}
_SEARCH_STEP_U = 0.02
_LOWEST_CROSSING = 0.01  # of the efficiency; no lobe past the search is so high
_CEILING_STEP_U, _BETWEEN_STEPS_DB = 0.02, 0.05


@dataclass(frozen=True)
class RuzePattern:
    """A field pattern g(u), given by its values at u = 0 and at the next zeros of J1."""

    coefficients: tuple[complex, ...]

    def __post_init__(self) -> None:
        values = tuple(complex(value) for value in self.coefficients)
        check_range("The number of coefficients", len(values), 1, MOST_TERMS)
        for index, value in enumerate(values):
            check_range(f"The amplitude of coefficient {index + 1}", abs(value), 0, 1e6)
        if max(map(abs, values)) < 1e-6:
            raise SatBeamError("Every coefficient is zero. Give at least one, such as 1.")
        object.__setattr__(self, "coefficients", values)

    @cached_property
    def zeros_u(self) -> Array:
        count = len(self.coefficients)
        return np.concatenate([[0.0], special.jn_zeros(1, count)])[:count]

    def field(self, u: ArrayLike) -> Array:
        """Eq. 3."""
        u = np.maximum(np.abs(u), 1e-100)
        numerator, total = 2 * u * special.j1(u), np.zeros(np.shape(u), complex)
        for zero, coefficient in zip(self.zeros_u, self.coefficients, strict=True):
            # At its own zero a term is 0/0, and its limit is 1.
            near = np.abs(u - zero) < 3e-8
            term = numerator / np.where(near, 1, special.j0(zero) * (u - zero) * (u + zero))
            total += coefficient * np.where(near, 1, term)
        return total

    def efficiency(self, u: ArrayLike) -> Array:
        """Directivity over (pi D/lambda) squared: eq. 6."""
        power = np.sum(np.abs(self.coefficients / special.j0(self.zeros_u)) ** 2)
        field = self.field(u)
        return (field.real**2 + field.imag**2) / power

    @cached_property
    def peak_u(self) -> float:
        """Where the pattern is highest. A shaped beam peaks off its axis."""
        return _highest_u(self, 0)

    @cached_property
    def peak_efficiency(self) -> float:
        return float(self.efficiency(self.peak_u))

    @cached_property
    def edge_u(self) -> float:
        """Rankin's u_m: of the roots of eq. 7, the one that gives the most gain."""
        return _highest_u(self, 2)

    def ceiling_db(self, u: Array, radius_u: float) -> Array:
        """A gain, from the peak, that the pattern does not exceed within a radius of each u."""
        steps = int(radius_u / _CEILING_STEP_U) + 2
        steps += -steps % (1 << max(steps.bit_length() - 3, 0))  # so that few tables are made
        index = (u / _CEILING_STEP_U).astype(np.intp)
        size = max(1 << int(index.max(initial=0) + steps).bit_length(), 1 << 12)
        return _ceilings_db(self, size, steps).take(index)

    def turning_points_u(self, reach_u: float) -> Array:
        """The tops of the lobes, and the dips and nulls between them."""
        u = np.arange(0, reach_u, _SEARCH_STEP_U)
        slope = np.diff(self.efficiency(u))
        before = np.flatnonzero(slope[:-1] * slope[1:] < 0)
        share = slope[before] / (slope[before] - slope[before + 1])
        return u[before] + (0.5 + share) * _SEARCH_STEP_U

    def only_crossing_u(self, level_db: float) -> float | None:
        """Where it falls through a level under its peak; None if it meets that level again."""
        return _only_crossing_u(self, level_db)


# Hundreds of spots share one pattern, so these are kept by its value.


@lru_cache(maxsize=64)
def _highest_u(pattern: RuzePattern, exponent: int) -> float:
    """Where the efficiency, times a power of u, is highest."""

    def curve(u: Array) -> Array:
        return u**exponent * pattern.efficiency(u)

    u = np.arange(0, 2 * pattern.zeros_u[-1] + 10, _SEARCH_STEP_U)
    values = np.pad(curve(u), 1)
    middle = values[1:-1]
    tops = (middle >= values[:-2]) & (middle >= values[2:]) & (middle > 0.99 * middle.max())
    found = [
        optimize.minimize_scalar(
            lambda x: -curve(x),
            bounds=(top - _SEARCH_STEP_U, top + _SEARCH_STEP_U),
            method="bounded",
            options={"xatol": 1e-10},
        )
        for top in u[tops]
    ]
    return abs(float(min(found, key=lambda result: result.fun).x))


@lru_cache(maxsize=64)
def _only_crossing_u(pattern: RuzePattern, level_db: float) -> float | None:
    u = np.arange(0, 2 * pattern.zeros_u[-1] + 10, _SEARCH_STEP_U)
    sampled, level = pattern.efficiency(u), pattern.peak_efficiency * 10 ** (level_db / 10)
    last = int(np.argmax(sampled < level)) - 1
    # Samples can miss the top of a lobe, or the bottom of a dip, by a little.
    turns = sampled[1:-1][np.diff(np.sign(np.diff(sampled))) != 0]
    grazes = np.isclose(turns, level, rtol=0.01, atol=0).any()
    if last < 0 or grazes or level < _LOWEST_CROSSING or (sampled[last + 1 :] >= level).any():
        return None
    return float(optimize.brentq(lambda x: pattern.efficiency(x) - level, u[last], u[last + 1]))


@lru_cache(maxsize=16)
def _ceilings_db(pattern: RuzePattern, size: int, steps: int) -> Array:
    """For each step of u, the highest gain within some steps of it."""
    power = pattern.efficiency(np.arange(size) * _CEILING_STEP_U) / pattern.peak_efficiency
    return decibels(ndimage.maximum_filter1d(power, 2 * steps + 1)) + _BETWEEN_STEPS_DB
