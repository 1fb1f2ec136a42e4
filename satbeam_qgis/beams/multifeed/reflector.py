"""An offset paraboloid, and where its feeds point (Tomati, D'Onofrio and Carere, section 4)."""

from dataclasses import dataclass

import numpy as np

from ...errors import check_range
from ...geometry.types import Array
from ..aperture import wavelength_m


@dataclass(frozen=True, kw_only=True)
class Reflector:
    """It is offset to the north of its axis. Every feed is Gaussian, and aims at its centre.

    Feeds lie in the plane through the focus that faces that centre: x runs toward the
    reflector's side, and y east. Directions are east and north cosines times pi D/lambda: "u".
    """

    frequency_ghz: float
    diameter_m: float
    focal_length_m: float
    clearance_m: float  # from the axis to the near rim
    edge_taper_db: float  # of a feed's power toward the near rim

    def __post_init__(self) -> None:
        size_m = self.diameter_m
        check_range("The diameter", size_m, 0.01, 100, "metres")
        across = size_m / wavelength_m(self.frequency_ghz)
        check_range("The diameter over the wavelength", round(across, 2), 10, 1000)
        check_range("The focal length", self.focal_length_m, size_m / 4, 10 * size_m, "metres")
        most_m = min(2 * size_m, 2 * self.focal_length_m - size_m / 2)
        check_range("The clearance", self.clearance_m, 0, most_m, "metres")
        check_range("The edge taper", self.edge_taper_db, -60, -0.1, "dB")

    @property
    def u_per_sine(self) -> float:
        return np.pi * self.diameter_m / wavelength_m(self.frequency_ghz)

    @property
    def offset_rad(self) -> float:
        """From the axis to the reflector's centre, at the focus: Omega 0."""
        return 2 * np.arctan((self.clearance_m + self.diameter_m / 2) / (2 * self.focal_length_m))

    @property
    def rim_rad(self) -> float:
        """From the reflector's centre to its near rim, at the focus."""
        return self.offset_rad - 2 * np.arctan(self.clearance_m / (2 * self.focal_length_m))

    @property
    def centre_distance_m(self) -> float:
        return 2 * self.focal_length_m / (1 + np.cos(self.offset_rad))

    @property
    def beam_deviation_factor(self) -> float:
        tau = (np.cos(self.offset_rad) + np.cos(self.rim_rad)) / (1 + np.cos(self.rim_rad))
        return 1 - 0.72 * np.exp(-3.2 * self.focal_length_m / (tau * self.diameter_m))

    def beamlets_u(self, feeds_mm: Array) -> Array:
        """Where (n, 2) feeds point: eqs 7 and 8. A reflector inverts, so +x is south."""
        tangents = feeds_mm[:, ::-1] / -self._mm_per_tangent
        return self.u_per_sine * tangents / np.sqrt(1 + (tangents**2).sum(axis=1, keepdims=True))

    def feeds_mm(self, beamlets_u: Array) -> Array:
        """The inverse of `beamlets_u`."""
        sines = beamlets_u[:, ::-1] / self.u_per_sine
        return -self._mm_per_tangent * sines / np.sqrt(1 - (sines**2).sum(axis=1, keepdims=True))

    @property
    def _mm_per_tangent(self) -> float:
        return 1000 * self.centre_distance_m / self.beam_deviation_factor
