"""Elliptical beams with an ITU reference pattern."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..choices import SATELLITE_PATTERNS
from ..errors import SatBeamError, check_choice, check_range
from ..geometry.types import Array
from ..reporting import warn
from .base import AimedBeam, Chart, Values
from .patterns import PATTERNS, REGIONS_1_3_BEAMLET_DEG, Curve, peak_gain_dbi

NARROWEST_DEG = 0.001
WIDEST_DEG = 90.0
# A step in pitch and roll is at most this many times as long in the antenna's offsets.
_MOST_STRETCH = 1.15
# The patterns fall steadily, but for steps up of at most 0.07 dB where their rounded pieces meet.
_JOINT_DB = 0.1
_STEADY_DOWN_TO_DB = -20.0  # the joints are all lower
_WIDEST_OUTLINE_DEG = 20.0  # off the axis
_OUTLINE_TOLERANCE_DB = 0.002
_FLOOR_SEARCH = 4000  # steps along a piece of the pattern


@dataclass(frozen=True, kw_only=True)
class EllipticalBeam(AimedBeam):
    """Widths are full, at half power. Orientation runs anticlockwise from east, in the view."""

    model = "elliptical"
    plain = ("pattern", "beamlet_deg")

    major_deg: float
    minor_deg: float
    orientation_deg: float = 0.0
    pattern: str = SATELLITE_PATTERNS[0]
    beamlet_deg: float = REGIONS_1_3_BEAMLET_DEG  # for the pattern fast-roll-off
    peak_gain_dbi: float | None = None  # else from the widths

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("The major axis", self.major_deg, NARROWEST_DEG, WIDEST_DEG, "degrees")
        check_range("The minor axis", self.minor_deg, NARROWEST_DEG, WIDEST_DEG, "degrees")
        check_range("The orientation", self.orientation_deg, -360, 360, "degrees")
        check_range("The beamlet's width", self.beamlet_deg, NARROWEST_DEG, WIDEST_DEG, "degrees")
        check_choice("The pattern", self.pattern, SATELLITE_PATTERNS)
        check_choice("An elliptical beam's unit", self.unit, ("dBi",))
        if self.peak_gain_dbi is not None:
            check_range("The peak gain", self.peak_gain_dbi, 0, 120, "dBi")
        if self.minor_deg > self.major_deg:
            raise SatBeamError(
                f"The minor axis ({self.minor_deg:g}) is wider than the major "
                f"({self.major_deg:g}). Swap them, and turn the orientation by 90 degrees."
            )
        beamlet_deg = {
            "fast-roll-off": self.beamlet_deg,
            "improved-fast-roll-off": REGIONS_1_3_BEAMLET_DEG,
        }.get(self.pattern, 0)
        if beamlet_deg > self.minor_deg:
            warn(
                f"Beam '{self.name}' is narrower than its pattern's beamlet, {beamlet_deg:g} "
                "degrees. In those directions it rolls off like an ordinary beam of the same "
                "width."
            )
        # Twice, because a tiny negative angle comes to 180 the first time.
        object.__setattr__(self, "orientation_deg", self.orientation_deg % 180 % 180)

    @property
    def peak_db(self) -> float:
        if self.peak_gain_dbi is not None:
            return self.peak_gain_dbi
        return peak_gain_dbi(self.major_deg, self.minor_deg)

    @property
    def area_deg2(self) -> float:
        return np.pi / 4 * self.major_deg * self.minor_deg

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return self._follow(PATTERNS[self.pattern].copolar_db, pitch_deg, roll_deg)

    def crosspolar_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        curve = PATTERNS[self.pattern].crosspolar_db
        if curve is None:
            raise SatBeamError(
                f"Beam '{self.name}' has the pattern {self.pattern}, which defines no cross-polar "
                "gain. Make it with another pattern, or ask for a co-polar quantity."
            )
        return self._follow(curve, pitch_deg, roll_deg)

    def chart(self) -> Chart:
        def to_view(along_deg: Array, across_deg: Array) -> tuple[Array, Array]:
            return self.boresight.to_view(*_turned(along_deg, across_deg, self.orientation_deg))

        a, b = self.major_deg, self.minor_deg
        core = (-1.6 * a, -1.6 * b, 1.6 * a, 1.6 * b)
        return Chart(core, (a / 12, b / 12), to_view, np.zeros((1, 2)))

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        along, across = self._offsets_deg(pitch_deg, roll_deg)
        # So many widths off the axis, no direction has more gain than the minor axis's.
        off_axis = np.sqrt((along * (self.minor_deg / self.major_deg)) ** 2 + across**2)
        off_axis = np.maximum(off_axis - _MOST_STRETCH * radius_deg, 0)
        width = np.full(len(off_axis), self.minor_deg)
        gain = PATTERNS[self.pattern].copolar_db(off_axis, width, self.beamlet_deg)
        return np.maximum(gain + _JOINT_DB, -self.peak_db)

    def smooth_within_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        along, across = self._offsets_deg(pitch_deg, roll_deg)
        widths = np.sqrt((along / self.major_deg) ** 2 + (across / self.minor_deg) ** 2)
        starts, ends = self._smooth_pieces
        room = np.minimum(widths - starts, ends - widths).max(axis=0)
        return room * (self.minor_deg / _MOST_STRETCH)

    def outline(self, level_db: float) -> Array | None:
        if not max(_STEADY_DOWN_TO_DB, 1e-6 - self.peak_db) <= level_db < -_OUTLINE_TOLERANCE_DB:
            return None
        curve = PATTERNS[self.pattern].copolar_db
        # What a parabolic lobe needs; a fast roll-off may need more.
        fewest = int(3.3 * np.sqrt(-level_db / _OUTLINE_TOLERANCE_DB)) + 32
        for count in (fewest, 2 * fewest, 4 * fewest):
            turn = np.arange(count) * (2 * np.pi / count)
            widths = self.major_deg * np.cos(turn) + 1j * self.minor_deg * np.sin(turn)
            width, share = np.abs(widths), np.full(count, np.sqrt(-level_db / 12))
            on, past = (
                curve(own * width, width, self.beamlet_deg) for own in (share, 1.01 * share)
            )
            parabolic = np.abs(on - level_db).max() < 1e-9 and past.max() < level_db - 1e-6
            share *= parabolic
            for step in () if parabolic else 2.0 ** np.arange(1, -22, -1):  # bisection
                above = curve((share + step) * width, width, self.beamlet_deg) >= level_db - 1e-9
                share += step * above
            ring = share * widths * np.exp(1j * np.radians(self.orientation_deg))
            if np.abs(ring).max() > _WIDEST_OUTLINE_DEG:
                return None
            xy = np.column_stack(self.boresight.to_view(ring.real, ring.imag))
            middles = (xy + np.roll(xy, 1, axis=0)) / 2
            if np.abs(self.gain_db(*middles.T) - level_db).max() <= _OUTLINE_TOLERANCE_DB:
                return xy
        return None

    def columns(self) -> Values:
        return {
            "major_deg": self.major_deg,
            "minor_deg": self.minor_deg,
            "orient_deg": self.orientation_deg,
            "area_deg2": self.area_deg2,
        }

    def definition(self) -> Values:
        return {**super().definition(), "peak_from_widths": self.peak_gain_dbi is None}

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        return {
            **super().arguments(columns, definition),
            "major_deg": columns["major_deg"],
            "minor_deg": columns["minor_deg"],
            "orientation_deg": columns["orient_deg"],
            "peak_gain_dbi": None if definition["peak_from_widths"] else columns["peak_db"],
        }

    @cached_property
    def _smooth_pieces(self) -> Array:
        """Columns of where the pattern's pieces start and end. The floor makes one more."""
        pattern, pieces = PATTERNS[self.pattern], []
        for start, end in pattern.pieces:
            widths = np.geomspace(max(start, 1e-9) + 1e-9, min(end, 1e6) - 1e-9, _FLOOR_SEARCH)
            gain = pattern.copolar_db(widths, np.ones(_FLOOR_SEARCH), self.beamlet_deg)
            if 0 < (above := int((gain > -self.peak_db).sum())) < _FLOOR_SEARCH:
                pieces += [(start, widths[above - 1]), (widths[above], end)]
            else:
                pieces.append((start, end))
        return np.array(pieces).T[..., None]

    def _offsets_deg(self, pitch_deg: Array, roll_deg: Array) -> tuple[Array, Array]:
        """Along the major axis, and across it."""
        return _turned(*self.boresight.offsets_deg(pitch_deg, roll_deg), -self.orientation_deg)

    def _follow(self, curve: Curve, pitch_deg: Array, roll_deg: Array) -> Array:
        along, across = self._offsets_deg(pitch_deg, roll_deg)
        across = across + 1e-100  # the axis itself needs some direction
        off_axis = np.sqrt(along**2 + across**2)
        width = off_axis / np.sqrt((along / self.major_deg) ** 2 + (across / self.minor_deg) ** 2)
        return np.maximum(curve(off_axis, width, self.beamlet_deg), -self.peak_db)


def _turned(x: Array, y: Array, angle_deg: float) -> tuple[Array, Array]:
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    return x * cos - y * sin, x * sin + y * cos
