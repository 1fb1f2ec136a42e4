"""Circularly symmetric shaped beams (Rankin, Technical Note 1967-29)."""

from dataclasses import dataclass

import numpy as np

from ...errors import SatBeamError, check_choice, check_range
from ...geometry.types import Array
from ..aperture import SMOOTH_WITHIN_U, decibels, wavelength_m
from ..base import AimedBeam, Chart, Values
from .ruze import SHAPES, RuzePattern

LARGEST_WAVELENGTHS = 10_000.0
WIDEST_EDGE_DEG = 45.0
_DETAIL_U = 0.25  # a sidelobe is pi wide
_SIDELOBE_REACH_U = 200.0  # past the last term; sidelobes are some 60 dB down there
_WIDEST_OUTLINE_DEG = 20.0  # off the axis
_OUTLINE_TOLERANCE_DB = 0.002


def check_diameter(pattern: RuzePattern, diameter_wavelengths: float) -> None:
    """Refuse a dish that is too small to form the pattern."""
    check_range("The diameter", diameter_wavelengths, 0, LARGEST_WAVELENGTHS, "wavelengths")
    least = max(pattern.edge_u, pattern.peak_u) / np.pi / np.sin(np.radians(WIDEST_EDGE_DEG))
    if diameter_wavelengths < least * (1 - 1e-6):
        raise SatBeamError(
            f"The dish is {diameter_wavelengths:.3g} wavelengths across, and this shape needs "
            f"{least:.3g} or more. Check that the diameter is in metres and the frequency in GHz."
        )


@dataclass(frozen=True, kw_only=True)
class CircularBeam(AimedBeam):
    """Its gain is the aperture's directivity. The last two fields only describe the design."""

    model = "circular"
    plain = ("diameter_wavelengths", "frequency_ghz", "pointing_error_deg")

    pattern: RuzePattern
    diameter_wavelengths: float
    frequency_ghz: float | None = None
    pointing_error_deg: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("A circular beam's unit", self.unit, ("dBi",))
        check_diameter(self.pattern, self.diameter_wavelengths)
        check_range("The pointing error", self.pointing_error_deg, 0, WIDEST_EDGE_DEG, "degrees")
        if self.frequency_ghz is not None:
            wavelength_m(self.frequency_ghz)

    @property
    def shape(self) -> str:
        named = (name for name, values in SHAPES.items() if values == self.pattern.coefficients)
        return next(named, "custom")

    @property
    def diameter_m(self) -> float | None:
        if self.frequency_ghz is None:
            return None
        return self.diameter_wavelengths * wavelength_m(self.frequency_ghz)

    @property
    def peak_db(self) -> float:
        efficiency = self.pattern.peak_efficiency
        return float(decibels((np.pi * self.diameter_wavelengths) ** 2 * efficiency))

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        power = self.pattern.efficiency(self._u(pitch_deg, roll_deg))
        return np.minimum(decibels(power / self.pattern.peak_efficiency), 0)

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        size = np.pi * self.diameter_wavelengths
        return self.pattern.ceiling_db(self._u(pitch_deg, roll_deg), size * np.radians(radius_deg))

    def smooth_within_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        size = np.pi * self.diameter_wavelengths
        return np.full(len(pitch_deg), np.degrees(SMOOTH_WITHIN_U / size))

    def outline(self, level_db: float) -> Array | None:
        u = self.pattern.only_crossing_u(level_db)
        size = np.pi * self.diameter_wavelengths
        if u is None or u > size * np.sin(np.radians(_WIDEST_OUTLINE_DEG)):
            return None
        # The middle of a chord lies inside the circle, by a share that falls as the count squared.
        near, on = decibels(self.pattern.efficiency([0.999 * u, u]))
        count = int(np.pi * np.sqrt(500 * (near - on) / _OUTLINE_TOLERANCE_DB)) + 32
        ring = np.degrees(np.arcsin(u / size)) * np.exp(2j * np.pi * np.arange(count) / count)
        return np.column_stack(self.boresight.to_view(ring.real, ring.imag))

    def chart(self) -> Chart:
        """Its squares are the beam's circles, so grid lines follow every null and sidelobe."""

        def to_view(x_deg: Array, y_deg: Array) -> tuple[Array, Array]:
            length = np.maximum(np.hypot(x_deg, y_deg), 1e-150)
            scale = np.maximum(np.abs(x_deg), np.abs(y_deg)) / length
            return self.boresight.to_view(x_deg * scale, y_deg * scale)

        size = np.pi * self.diameter_wavelengths
        reach_u = min(self.pattern.zeros_u[-1] + _SIDELOBE_REACH_U, size)
        # The other lines set the length of chords, which must be short where lobes are high.
        u = [0.0]
        while u[-1] < reach_u:
            u.append(u[-1] + min(max(0.005 * u[-1] ** 1.25, 0.04), 1.5))
        rings_u = np.concatenate([u[:-1], self.pattern.turning_points_u(reach_u)])
        rings_deg = np.degrees(np.arcsin(rings_u / size))
        lines_deg, outermost = np.concatenate([-rings_deg, rings_deg]), rings_deg.max()
        core, steps = (-outermost, -outermost, outermost, outermost), (outermost / 20,) * 2
        landmarks = np.column_stack([lines_deg, lines_deg])
        return Chart(core, steps, to_view, landmarks, np.degrees(_DETAIL_U / size))

    def definition(self) -> Values:
        return {
            "coefficients": [[value.real, value.imag] for value in self.pattern.coefficients],
            **super().definition(),
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        coefficients = tuple(complex(real, imag) for real, imag in definition["coefficients"])
        return {**super().arguments(columns, definition), "pattern": RuzePattern(coefficients)}

    def _u(self, pitch_deg: Array, roll_deg: Array) -> Array:
        east, north, _ = self.boresight.cosines(pitch_deg, roll_deg)
        return np.pi * self.diameter_wavelengths * np.sqrt(east * east + north * north)
