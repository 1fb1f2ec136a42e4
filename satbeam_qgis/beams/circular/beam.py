"""Circularly symmetric shaped beams (Rankin, Technical Note 1967-29)."""

from dataclasses import dataclass

import numpy as np

from ...errors import SatBeamError, check_choice, check_range
from ...geometry.types import Array
from ..aperture import decibels, wavelength_m
from ..base import AimedBeam, Chart, Values
from .ruze import SHAPES, RuzePattern

LARGEST_WAVELENGTHS = 10_000.0
WIDEST_EDGE_DEG = 45.0
_SIDELOBE_REACH_U = 200.0  # past the last term; sidelobes are some 60 dB down there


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
        efficiency = self.pattern.efficiency(self.pattern.peak_u)
        return float(decibels((np.pi * self.diameter_wavelengths) ** 2 * efficiency))

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        east, north, _ = self.boresight.cosines(pitch_deg, roll_deg)
        u = np.pi * self.diameter_wavelengths * np.sqrt(east * east + north * north)
        peak = self.pattern.efficiency(self.pattern.peak_u)
        return np.minimum(decibels(self.pattern.efficiency(u) / peak), 0)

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
        return Chart(core, steps, to_view, np.column_stack([lines_deg, lines_deg]))

    def definition(self) -> Values:
        return {
            "coefficients": [[value.real, value.imag] for value in self.pattern.coefficients],
            **super().definition(),
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        coefficients = tuple(complex(real, imag) for real, imag in definition["coefficients"])
        return {**super().arguments(columns, definition), "pattern": RuzePattern(coefficients)}
