"""The errors of an antenna and of its orbit, and where in the pattern they put a place.

A set of errors is an array whose first axis holds, each as a share of its tolerance: the tilt
east and north, the rotation, and the satellite's drift; then the cosine and sine of its phase in
the day.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import check_choice, check_range
from ...geometry.boresight import Boresight
from ...geometry.satellite import INSIDE_LIMB
from ...geometry.types import Array
from .choices import ANTENNA_AIMS

EAST, NORTH, ROTATION, DRIFT, COS, SIN = range(6)
NO_ERROR = np.array([0.0, 0, 0, 0, 1, 0])
_HORIZON_PHASES, _STEERED_PHASES = 72, 16
_STRAIGHT_DRIFT_DEG = 0.5  # over less, an angle is highest and lowest at the two ends
_PLACES_AT_ONCE = 2048

Vector = tuple[Array, Array, Array]


@dataclass(frozen=True)
class Tolerances:
    """Each is the most either way. `aim` is what the antenna is held on as the satellite moves."""

    pointing_error_deg: float = 0.0
    rotation_error_deg: float = 0.0
    station_keeping_deg: float = 0.0
    inclination_deg: float = 0.0
    aim: str = ANTENNA_AIMS[0]

    def __post_init__(self) -> None:
        check_range("The pointing error", self.pointing_error_deg, 0, 10, "degrees")
        check_range("The rotation error", self.rotation_error_deg, 0, 90, "degrees")
        check_range("The station keeping", self.station_keeping_deg, 0, 5, "degrees")
        check_range("The inclination", self.inclination_deg, 0, 20, "degrees")
        check_choice("The antenna's aim", self.aim, ANTENNA_AIMS)

    @property
    def satellite_moves(self) -> bool:
        return bool(self.station_keeping_deg or self.inclination_deg)


@dataclass(frozen=True)
class Motion:
    """Earth-centred vectors here are in orbit radii, with x under the satellite's own meridian."""

    boresight: Boresight
    tolerances: Tolerances

    def places(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """The (3, n) form in which `directions` takes places."""
        if not self.tolerances.satellite_moves:
            return np.array(self.boresight.cosines(pitch_deg, roll_deg))
        return self._ground(pitch_deg, roll_deg)

    def directions(self, places: Array, errors: Array) -> Vector:
        """Vectors to places, east, north and along the antenna's axis. The two broadcast."""
        x, y, z = self._from_orbit(places, errors) if self.tolerances.satellite_moves else places
        if self.tolerances.rotation_error_deg:
            angle = np.radians(self.tolerances.rotation_error_deg) * errors[ROTATION]
            cos, sin = np.cos(angle), np.sin(angle)
            x, y = x * cos - y * sin, x * sin + y * cos
        if self.tolerances.pointing_error_deg:
            east, north = np.radians(self.tolerances.pointing_error_deg) * errors[:2]
            # Rodrigues's formula, with sin(a) / a and (1 - cos a) / a^2 as series.
            square, along = east * east + north * north, east * x + north * y
            first, second = 1 - square * (1 / 6 - square / 120), 0.5 - square / 24
            shift = first * z - second * along
            x, y, z = x + east * shift, y + north * shift, z * (1 - second * square) - first * along
        return tuple(np.broadcast_arrays(x, y, z, errors[0])[:3])  # type: ignore[return-value]

    def spots(self, places: Array, errors: Array) -> Array:
        """The same directions on a plane across the axis: complex, and nearly in radians."""
        x, y, z = self.directions(places, errors)
        return (x + 1j * y) / z

    def to_view(self, directions: Vector) -> tuple[Array, Array]:
        """The pitch and roll at which the beam without errors has those directions."""
        x, y, z = _times(self.boresight.axes.T, directions)
        return np.degrees(np.arctan2(x, z)), np.degrees(np.arctan2(y, z))

    def reach_deg(self, off_axis_deg: Any) -> Any:
        """The errors move no place, at such an angle from the axis, farther through the pattern."""
        own = self.tolerances
        turn = np.radians(own.rotation_error_deg) * (off_axis_deg + self._orbit_reach_deg)
        return own.pointing_error_deg + turn + self._orbit_reach_deg

    def loses_sight(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """Which places have an inclined satellite below their horizon for some of the day."""
        lost, own = np.zeros(len(pitch_deg), bool), self.tolerances
        if not own.inclination_deg:
            return lost
        satellite = self.boresight.satellite
        a, b = np.divide(satellite.earth_radii_km, satellite.orbit_radius_km)
        # From the slot, such a place has the satellite hardly higher than it ever moves.
        low = np.radians(1.2 * (own.inclination_deg + own.station_keeping_deg))
        inner_deg = 0.99 * np.degrees(np.arcsin(b * np.cos(low)))
        near = np.flatnonzero(pitch_deg**2 + roll_deg**2 > inner_deg**2)
        if len(near):
            positions = np.array(self._position(self.day(_HORIZON_PHASES, (-1, 1)))).T
            positions /= [a * a, a * a, b * b]
            for block in np.array_split(near, len(near) // _PLACES_AT_ONCE + 1):
                ground = self._ground(pitch_deg[block], roll_deg[block])
                lost[block] = (positions @ ground).min(axis=0) < 1
        return lost

    def steered_span_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """The (2, n) least and most angles off an axis that stays on its place all day.

        They change so smoothly that a parabola through the best of a few times finds them.
        """
        positions, axes, phases = self._steered
        span = np.empty((2, len(pitch_deg)))
        for start in range(0, len(pitch_deg), _PLACES_AT_ONCE):
            block = slice(start, start + _PLACES_AT_ONCE)
            ground = self._ground(pitch_deg[block], roll_deg[block])
            ground = np.vstack([ground, np.ones(ground.shape[1]), (ground**2).sum(axis=0)]).T
            squares = (1 - (ground @ axes) ** 2 / (ground @ positions)).reshape(-1, phases)
            rows = np.arange(len(squares))
            for end, best in enumerate((squares.argmin(axis=1), squares.argmax(axis=1))):
                before, at, after = (squares[rows, (best + step) % phases] for step in (-1, 0, 1))
                bend = before + after - 2 * at
                at = at - (after - before) ** 2 / (8 * np.where(bend == 0, 1, bend))
                span[end, block] = (np.min, np.max)[end](at.reshape(len(ground), -1), axis=1)
        return np.degrees(np.arcsin(np.sqrt(np.maximum(span, 0))))

    @cached_property
    def _steered(self) -> tuple[Array, Array, int]:
        """Times a place's x, y, z, 1 and radius squared, they give range squared and depth."""
        own = self.tolerances
        phases = _STEERED_PHASES if own.inclination_deg else 1
        drifts: tuple[int, ...] = (0,) if not own.station_keeping_deg else (-1, 1)
        drifts += (0,) * (own.station_keeping_deg > _STRAIGHT_DRIFT_DEG)
        positions = np.array(self._position(self.day(phases, drifts)))
        axes = self._held[0][:, None] - positions
        axes /= np.linalg.norm(axes, axis=0)
        ones = np.ones(axes.shape[1])
        depths = np.vstack([axes, -(axes * positions).sum(axis=0), 0 * ones])
        return np.vstack([-2 * positions, ones, ones]), depths, phases

    @staticmethod
    def day(phases: int, drifts: tuple[int, ...]) -> Array:
        """Errors at even times of the day, for each drift in turn."""
        phase, drift = np.meshgrid(np.arange(phases) * (2 * np.pi / phases), drifts)
        return np.reshape([0 * drift] * 3 + [drift, np.cos(phase), np.sin(phase)], (6, -1))

    @cached_property
    def _orbit_reach_deg(self) -> float:
        if not self.tolerances.satellite_moves:
            return 0.0
        limb = np.array(self.boresight.satellite.limb())[:, None, ::60]
        places = self._ground(*(limb * np.linspace(0, 1, 6)[:, None]).reshape(2, -1))[..., None]
        moved, still = (
            np.array(self._from_orbit(places, errors))
            for errors in (self.day(12, (-1, 1)), NO_ERROR[:, None])
        )
        chords = moved / np.linalg.norm(moved, axis=0) - still / np.linalg.norm(still, axis=0)
        return 1.1 * float(np.degrees(np.linalg.norm(chords, axis=0).max()))  # it is a sample

    def _ground(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """A direction past the limb stands for the place on it."""
        satellite = self.boresight.satellite
        pitch, roll = (angle * INSIDE_LIMB for angle in satellite.onto_earth(pitch_deg, roll_deg))
        east, north = np.tan(np.radians(pitch)), np.tan(np.radians(roll))
        depth = satellite.slant_range_km(pitch, roll) / satellite.orbit_radius_km
        depth /= np.sqrt(1 + east * east + north * north)
        cos, sin = np.cos(np.radians(satellite.lat_deg)), np.sin(np.radians(satellite.lat_deg))
        out, north = 1 - depth, depth * north
        return np.array([out * cos - north * sin, depth * east, out * sin + north * cos])

    def _position(self, errors: Array) -> Vector:
        """Of the satellite, on a circular orbit."""
        own = self.tolerances
        if own.inclination_deg:
            tilt, cos, sin = np.radians(own.inclination_deg), errors[COS], errors[SIN]
            lag = (np.cos(tilt) - 1) * sin
            x, y, z = 1 + lag * sin, lag * cos, np.sin(tilt) * sin
        else:
            lat = np.radians(self.boresight.satellite.lat_deg)
            x, y, z = np.cos(lat), 0.0, np.sin(lat)
        drift = np.radians(own.station_keeping_deg) * errors[DRIFT]
        cos, sin = np.cos(drift), np.sin(drift)
        return x * cos - y * sin, x * sin + y * cos, z + 0 * drift

    @cached_property
    def _held(self) -> tuple[Array, Array]:
        """The point that the antenna is held on, and its axes in the frame that looks there."""
        if self.tolerances.aim == "nadir":
            return np.zeros(3), self.boresight.axes
        aim = np.array([[self.boresight.pitch_deg], [self.boresight.roll_deg]])
        return self._ground(*aim)[:, 0], np.eye(3)

    def _from_orbit(self, places: Array, errors: Array) -> Vector:
        """The frame that looks at the held point keeps its east parallel to the equator."""
        position, (held, axes) = self._position(errors), self._held
        x, y, z = (place - own for place, own in zip(places, position, strict=True))
        a, b, c = (point - own for point, own in zip(held, position, strict=True))
        level = a * a + b * b
        width, length, ahead = np.sqrt(level), np.sqrt(level + c * c), a * x + b * y
        seen = (
            (b * x - a * y) / width,
            (level * z - c * ahead) / (width * length),
            (ahead + c * z) / length,
        )
        return _times(axes, seen) if self.tolerances.aim == "nadir" else seen


def _times(matrix: Array, vector: Vector) -> Vector:
    x, y, z = (row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2] for row in matrix)
    return x, y, z
