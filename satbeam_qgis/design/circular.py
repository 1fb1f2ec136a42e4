"""Sizing a circular aperture, and its trade curves (Rankin, Technical Note 1967-29).

Angles are from the beam's axis. The curves take arrays, and broadcast them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..beams.aperture import decibels, wavelength_m
from ..beams.circular.beam import LARGEST_WAVELENGTHS, WIDEST_EDGE_DEG, CircularBeam, check_diameter
from ..beams.circular.ruze import SHAPES, RuzePattern
from ..choices import APERTURE_SHAPES
from ..errors import SatBeamError, check_choice, check_range
from ..geometry.satellite import Satellite, check_satellite
from ..geometry.types import Array
from ..reporting import warn

_SMALL_WAVELENGTHS = 3.0
_RIPPLE_DB = 0.1  # the top of four-term dips 0.09 dB under its edge


@dataclass(frozen=True)
class CircularDesign:
    """A beam, and the edge that its dish is the best size for."""

    beam: CircularBeam
    edge_deg: float
    edge_gain_dbi: float  # under the worst pointing error
    pointing_loss_db: float


def directivity_dbi(
    pattern: RuzePattern, diameter_wavelengths: ArrayLike, off_axis_deg: ArrayLike
) -> Array:
    """Eq. 6."""
    size = np.pi * np.asarray(diameter_wavelengths)
    return decibels(size**2 * pattern.efficiency(size * _sine(off_axis_deg)))


def best_diameter_wavelengths(pattern: RuzePattern, edge_deg: ArrayLike) -> Array:
    """The dish that gives the most gain at an angle: eq. 9."""
    return pattern.edge_u / (np.pi * _sine(edge_deg))


def best_edge_gain_dbi(pattern: RuzePattern, edge_deg: ArrayLike) -> Array:
    """The most gain that a dish of any size gives at an angle."""
    return directivity_dbi(pattern, best_diameter_wavelengths(pattern, edge_deg), edge_deg)


def pointing_loss_db(edge_deg: ArrayLike, pointing_error_deg: ArrayLike) -> Array:
    """What the best edge gain loses when the beam is widened by the error, for any shape."""
    return 20 * np.log10(_sine(np.add(edge_deg, pointing_error_deg)) / _sine(edge_deg))


def design_of(beam: CircularBeam) -> CircularDesign:
    """Eq. 9 solved for the angle, less the beam's pointing error."""
    pattern, size, error_deg = beam.pattern, beam.diameter_wavelengths, beam.pointing_error_deg
    reach_deg = float(np.degrees(np.arcsin(pattern.edge_u / (np.pi * size))))
    if error_deg >= reach_deg:
        raise SatBeamError(
            f"The pointing error, {error_deg:g} degrees, is more than this beam's edge angle, "
            f"{reach_deg:.3g}, so no place is always covered. Give a smaller dish or error."
        )
    edge_deg = reach_deg - error_deg
    gain_dbi = float(directivity_dbi(pattern, size, reach_deg))
    return CircularDesign(beam, edge_deg, gain_dbi, float(pointing_loss_db(edge_deg, error_deg)))


def circular_beam(
    satellite: Satellite,
    bore_lon_deg: float,
    bore_lat_deg: float,
    *,
    shape: str = APERTURE_SHAPES[0],
    coefficients: Sequence[complex] = (),
    edge_deg: float | None = None,
    diameter_m: float | None = None,
    frequency_ghz: float | None = None,
    pointing_error_deg: float = 0.0,
    name: str = "circular beam",
    power_dbw: float | None = None,
) -> CircularDesign:
    """The beam of a given dish, or of the dish that gives the most gain at `edge_deg`."""
    check_satellite(satellite)
    pattern = _pattern(shape, coefficients)
    check_range("The pointing error", pointing_error_deg, 0, WIDEST_EDGE_DEG, "degrees")
    if edge_deg is not None and diameter_m is not None:
        raise SatBeamError(
            "EDGE_ANGLE and DIAMETER each fix the size of the dish. Leave one of them empty."
        )
    if edge_deg is not None:
        size = _size_for(pattern, edge_deg, pointing_error_deg)
    elif diameter_m is not None and frequency_ghz is not None:
        check_range("The diameter", diameter_m, 0.001, 1000, "metres")
        size = diameter_m / wavelength_m(frequency_ghz)
    else:
        raise SatBeamError("Give EDGE_ANGLE, or both DIAMETER and FREQUENCY.")
    check_diameter(pattern, size)
    if size < _SMALL_WAVELENGTHS:
        warn(
            f"The dish is only {size:.2f} wavelengths across. The directivity formula is for "
            "large apertures, so take its gain as a rough figure."
        )
    inside = pattern.efficiency(np.linspace(0, pattern.edge_u, 4000))
    inside_db = np.minimum(decibels(inside / pattern.efficiency(pattern.peak_u)), 0)
    dip_db = inside_db[-1] - inside_db.min()
    if dip_db > _RIPPLE_DB:
        warn(
            "This pattern dips inside its edge, so the edge gain is not the lowest gain in the "
            "area. Look at its contours."
        )
    # Ripple should cut no holes in the footprint.
    edge_db = float(inside_db[-1] - (_RIPPLE_DB if dip_db > 0 else 0))
    return design_of(
        CircularBeam(
            pattern=pattern,
            diameter_wavelengths=size,
            frequency_ghz=frequency_ghz,
            pointing_error_deg=pointing_error_deg,
            satellite=satellite,
            bore_lon_deg=bore_lon_deg,
            bore_lat_deg=bore_lat_deg,
            edge_db=edge_db,
            name=name,
            power_dbw=power_dbw,
        )
    )


def _pattern(shape: str, coefficients: Sequence[complex]) -> RuzePattern:
    check_choice("The shape", shape, APERTURE_SHAPES)
    if shape == "custom" and not len(coefficients):
        raise SatBeamError("The shape custom needs COEFFICIENTS, such as 1, 1@45.")
    if shape != "custom" and len(coefficients):
        raise SatBeamError(
            f"The shape {shape} has its own coefficients. Set SHAPE to custom, or leave "
            "COEFFICIENTS empty."
        )
    return RuzePattern(SHAPES.get(shape) or tuple(coefficients))


def _size_for(pattern: RuzePattern, edge_deg: float, pointing_error_deg: float) -> float:
    check_range("The edge angle", edge_deg, 0.001, WIDEST_EDGE_DEG, "degrees")
    reach_deg = edge_deg + pointing_error_deg
    check_range("The edge angle plus the pointing error", reach_deg, 0, WIDEST_EDGE_DEG, "degrees")
    size = float(best_diameter_wavelengths(pattern, reach_deg))
    if size > LARGEST_WAVELENGTHS:
        raise SatBeamError(
            f"An edge angle of {edge_deg:g} degrees needs a dish {size:.0f} wavelengths across, "
            f"and the limit is {LARGEST_WAVELENGTHS:.0f}. Give a wider angle."
        )
    return size


def _sine(angle_deg: ArrayLike) -> Array:
    return np.sin(np.radians(angle_deg))
