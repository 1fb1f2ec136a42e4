"""The scales on which gain is taken to run straight from one contour to the next."""

from typing import Protocol

import numpy as np
from scipy import special

from ...geometry.types import Array

_STEPS = 4096
_NULL = special.jn_zeros(2, 1)[0]
_X = np.linspace(0, _NULL, _STEPS + 1)
# One table serves both ways, so that a contour reads its own level exactly.
_FIELD = np.concatenate([[1], 8 * special.jv(2, _X[1:-1]) / _X[1:-1] ** 2, [0]])
_SLOPE = np.append(np.diff(_FIELD), 0)
_AT_ZERO = _FIELD - _SLOPE * np.arange(_STEPS + 1)


class Scale(Protocol):
    """A position on a scale grows as the gain falls."""

    def position(self, level_db: float) -> float: ...

    def level_db(self, position: Array) -> Array: ...

    def summit_db(self, drop_db: float, share: Array) -> Array:
        """The gain, from a peak, at a share of the way to a contour that is `drop_db` from it."""


class Decibels:
    """Akima 1986, eqs 5 to 9."""

    def position(self, level_db: float) -> float:
        return -level_db

    def level_db(self, position: Array) -> Array:
        return -position

    def summit_db(self, drop_db: float, share: Array) -> Array:
        return drop_db * share**2


class MainLobe:
    """The x at which a tapered aperture's field, 8 J2(x) / x^2, has a level; in table steps."""

    def position(self, level_db: float) -> float:
        return float(np.interp(-(10 ** (level_db / 20)), -_FIELD, np.arange(_STEPS + 1)))

    def level_db(self, position: Array) -> Array:
        field = np.minimum(position, _STEPS)
        step = field.astype(np.intp)
        field *= _SLOPE.take(step, mode="clip")
        field += _AT_ZERO.take(step, mode="clip")
        np.log(np.maximum(field, 1e-35, out=field), out=field)
        field *= 20 / np.log(10)
        return field

    def summit_db(self, drop_db: float, share: Array) -> Array:
        return self.level_db(share * self.position(drop_db))


DECIBELS, MAIN_LOBE = Decibels(), MainLobe()
SCALES: dict[str, Scale] = {"akima1986": DECIBELS, "main-lobe": MAIN_LOBE}
