"""Ruze's circular aperture synthesis, as Rankin gives it (Technical Note 1967-29, eqs 3 to 7)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ...errors import SatBeamError, check_range
from ...geometry.types import Array

MOST_TERMS = 50
_AT_45_DEG = complex(np.sqrt(0.5), np.sqrt(0.5))
SHAPES: dict[str, tuple[complex, ...]] = {
    "uniform": (1,),
    "two-term": (1, _AT_45_DEG),
    "four-term": (1, 1, 1, 0.97 * _AT_45_DEG),
}
_SEARCH_STEP_U = 0.02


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
        return self._highest(self.efficiency)

    @cached_property
    def edge_u(self) -> float:
        """Rankin's u_m: of the roots of eq. 7, the one that gives the most gain."""
        return self._highest(lambda u: u**2 * self.efficiency(u))

    def turning_points_u(self, reach_u: float) -> Array:
        """The tops of the lobes, and the dips and nulls between them."""
        u = np.arange(0, reach_u, _SEARCH_STEP_U)
        slope = np.diff(self.efficiency(u))
        before = np.flatnonzero(slope[:-1] * slope[1:] < 0)
        share = slope[before] / (slope[before] - slope[before + 1])
        return u[before] + (0.5 + share) * _SEARCH_STEP_U

    def _highest(self, curve: Callable[[Array], Array]) -> float:
        u = np.arange(0, 2 * self.zeros_u[-1] + 10, _SEARCH_STEP_U)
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
