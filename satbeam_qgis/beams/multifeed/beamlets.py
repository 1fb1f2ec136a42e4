"""The field of one feed's beamlet, and the sum of many (Tomati et al., section 5)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, special
from scipy.spatial.distance import cdist

from ...errors import check_range
from ...geometry.types import Array
from ..aperture import falling_envelope

STEEPEST_M = 20.0
_PROFILE_STEP_U = 0.005
_PROFILE_LENGTH_U = 200  # lengths are multiples of it, so that many beams share a profile
# An aperture's field has no detail finer than pi in u, so a quintic spline is all but exact.
_TABLE_STEP_U, _TABLE_ORDER = 0.6, 5
_TABLE_MARGIN = 18  # nodes, over which the spline's edge effects die away
_NEAR_U, _NEAR_MARGIN = 16.0, 28  # of the table's middle; its edge effects are under 1e-10
_PAIRS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Taper:
    """The aperture's field, 1 - rho + rho (1 - r^2)^m, with r = 1 at the rim: eq. 9."""

    rho: float
    m: float

    def __post_init__(self) -> None:
        check_range("The taper's rho", self.rho, 0, 1)
        check_range("The taper's m", self.m, 0, STEEPEST_M)

    def field(self, u: ArrayLike) -> Array:
        """A beamlet's far field. On the axis of a uniform aperture it is 1."""
        return (1 - self.rho) * _transform(0, u) + self.rho * _transform(self.m, u)

    def overlap(self, apart_u: ArrayLike) -> Array:
        """The mean, over the aperture, of the product of two beamlets' fields."""
        flat, rho, m = 1 - self.rho, self.rho, self.m
        terms = ((flat**2, 0), (2 * flat * rho, m), (rho**2, 2 * m))
        return np.sum([share * _transform(power, apart_u) for share, power in terms], axis=0)

    def aperture_power(self, centres_u: Array, amplitudes: Array) -> float:
        """The mean square of the aperture's field, when beamlets are fed together."""
        return float(amplitudes @ self.overlap(cdist(centres_u, centres_u)) @ amplitudes)


class Beamlets:
    """Beamlets at (n, 2) centres, for directions that are up to `reach_u` from the axis."""

    def __init__(self, taper: Taper, centres_u: Array, reach_u: float) -> None:
        self.centres_u = centres_u
        farthest_u = reach_u + np.hypot(*centres_u.T).max() + 2 * _TABLE_MARGIN * _TABLE_STEP_U
        rounded_u = _PROFILE_LENGTH_U * np.ceil(farthest_u / _PROFILE_LENGTH_U)
        self._profile, self._slopes, self._bends = _profile(taper, rounded_u)

    def each(self, points_u: Array) -> Array:
        """Fields, with a row a point and a column a beamlet."""
        steps = cdist(points_u / _PROFILE_STEP_U, self.centres_u / _PROFILE_STEP_U)
        index = steps.astype(np.intp)
        steps -= index
        steps *= self._slopes.take(index, mode="clip")
        return steps + self._profile.take(index, mode="clip")

    def total(self, amplitudes: Array, points_u: Array) -> Array:
        out, rows = np.empty(len(points_u)), _PAIRS_AT_ONCE // len(amplitudes)
        for start in range(0, len(out), rows):
            block = slice(start, start + rows)
            out[block] = np.einsum("ij,j", self.each(points_u[block]), amplitudes)
        return out

    def most(self, amplitudes: Array, points_u: Array, radius_u: float) -> Array:
        """A bound on the total's size within a radius of each point, by Taylor's theorem."""
        east, north = (points_u[:, axis] - self.centres_u[:, axis, None] for axis in (0, 1))
        steps = np.sqrt(east * east + north * north) / _PROFILE_STEP_U + 1e-12
        index = steps.astype(np.intp)
        slopes = self._slopes.take(index, mode="clip")
        field = self._profile.take(index, mode="clip") + (steps - index) * slopes
        slopes /= steps
        east, north = amplitudes @ (east * slopes), amplitudes @ (north * slopes)
        gradient = np.sqrt(east * east + north * north) / _PROFILE_STEP_U**2
        bend = amplitudes @ self._bends.take(index - int(radius_u / _PROFILE_STEP_U), mode="clip")
        radius_u += 2 * _PROFILE_STEP_U  # for the errors of the tables
        return np.abs(amplitudes @ field) + radius_u * gradient + radius_u**2 / 2 * bend


class FieldTable:
    """The beamlets' sum. Between two corners, its cost does not grow with their number."""

    def __init__(self, beamlets: Beamlets, amplitudes: Array, low_u: Array, high_u: Array) -> None:
        self._beamlets, self._amplitudes = beamlets, amplitudes
        self._low_u, self._high_u = low_u, high_u
        margin_u = _TABLE_MARGIN * _TABLE_STEP_U
        self._axes = [
            np.arange(low - margin_u, high + margin_u, _TABLE_STEP_U)
            for low, high in zip(low_u, high_u, strict=True)
        ]
        # Among many spots, most are asked only near their own main lobes.
        centres_u = beamlets.centres_u
        self._near = self._index(np.array([centres_u.min(0) - _NEAR_U, centres_u.max(0) + _NEAR_U]))
        self._splines: dict[bool, tuple[Array, Array]] = {}

    def at(self, points_u: Array) -> Array:
        within = (points_u >= self._low_u) & (points_u <= self._high_u)
        inside, out = within[:, 0] & within[:, 1], np.empty(len(points_u))
        if not inside.all():
            out[~inside] = self._beamlets.total(self._amplitudes, points_u[~inside])
            points_u = points_u[inside]
        if len(index := self._index(points_u)):
            is_near = (index >= self._near[0]).all() and (index <= self._near[1]).all()
            first, spline = self._spline(bool(is_near))
            out[inside] = ndimage.map_coordinates(
                spline, (index - first).T, order=_TABLE_ORDER, prefilter=False
            )
        return out

    def _index(self, points_u: Array) -> Array:
        return (points_u - self._low_u) / _TABLE_STEP_U + _TABLE_MARGIN

    def _spline(self, near: bool) -> tuple[Array, Array]:
        """The indices of its first node, and its coefficients: of the middle, or of the whole."""
        if near not in self._splines:
            first, last = np.zeros(2, int), np.array([len(axis) for axis in self._axes])
            if near:
                first = np.maximum(self._near[0].astype(int) - _NEAR_MARGIN, first)
                last = np.minimum(self._near[1].astype(int) + _NEAR_MARGIN, last)
            axes = (axis[a:b] for axis, a, b in zip(self._axes, first, last, strict=True))
            nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
            values = self._beamlets.total(self._amplitudes, nodes.reshape(-1, 2))
            spline = ndimage.spline_filter(values.reshape(nodes.shape[:2]), _TABLE_ORDER)
            self._splines[near] = first, spline
        return self._splines[near]


@lru_cache(maxsize=8)
def _profile(taper: Taper, length_u: float) -> tuple[Array, Array, Array]:
    """At each step of u: a beamlet's field, its rise, and its greatest curvature from there on."""
    u = np.arange(0, length_u, _PROFILE_STEP_U)
    field = taper.field(u)
    rises = np.diff(field, append=field[-1])
    along = np.abs(np.diff(rises[:-1], prepend=-rises[0], append=rises[-2])) / _PROFILE_STEP_U**2
    across = np.abs(rises) / _PROFILE_STEP_U / (u + _PROFILE_STEP_U / 2)
    return field, rises, falling_envelope(np.maximum(along, across))


def _transform(m: float, u: ArrayLike) -> Array:
    """The far field of (1 - r^2)^m, which is 2^(m+1) m! J_(m+1)(u) / u^(m+1)."""
    return special.hyp0f1(m + 2, -np.square(u) / 4) / (m + 1)
