"""An ellipse at filing precision that still covers every station."""

from dataclasses import replace
from itertools import product

import numpy as np

from ...geometry.boresight import Boresight
from ...geometry.satellite import wrap_deg
from ...geometry.types import Array
from .margin import Ellipse, Limits

_NORMALS_A_DEG = 4
_NORMALS = np.radians(np.arange(180 * _NORMALS_A_DEG) / _NORMALS_A_DEG + 0.5 / _NORMALS_A_DEG)


def rounded_up(ellipse: Ellipse, stations: Array, limits: Limits) -> Ellipse:
    """The same boresight and orientation, with widths in hundredths that cover the stations."""
    major, minor = _hundredths(ellipse.major_deg), _hundredths(ellipse.minor_deg)

    def sized(widths: tuple[int, int]) -> Ellipse:
        return replace(ellipse, major_deg=max(widths) / 100, minor_deg=widths[1] / 100)

    def margin_deg(widths: tuple[int, int]) -> float:
        return sized(widths).margins_deg(stations, limits).min()

    while margin_deg((major, minor)) < 0:
        covering = [w for w in ((major + 1, minor), (major, minor + 1)) if margin_deg(w) >= 0]
        major, minor = covering[0] if covering else (major + 1, minor + 1)
    return sized((major, minor))


def best_rounded(ellipse: Ellipse, stations: Array, limits: Limits) -> Ellipse:
    """The least of the roundings near `ellipse`: boresight, whole degrees, and both widths."""
    least = max(_hundredths(limits.min_beamwidth_deg), 1)
    minor = _hundredths(ellipse.minor_deg)
    minors = np.arange(max(minor - 10, least), minor + 25)
    candidates = []
    for boresight in _boresights_near(ellipse.boresight):
        reach_deg = _reach_deg(boresight, stations, limits)
        for orientation_deg in np.round(ellipse.orientation_deg) + np.array([0, -1, 1]):
            # The ellipse's own reach along a normal at q from its axis is hypot(a cos q, b sin q).
            needed = np.roll(reach_deg, -int(orientation_deg) * _NORMALS_A_DEG)
            left = needed**2 - np.outer(minors / 200, np.sin(_NORMALS)) ** 2
            widths_deg = 2 * np.sqrt(np.maximum(left / np.cos(_NORMALS) ** 2, 0).max(axis=1))
            majors = np.maximum(np.ceil(widths_deg * 100 - 1e-6), minors)
            best = np.argmin(majors * minors)
            candidates.append(
                Ellipse(boresight, majors[best] / 100, minors[best] / 100, orientation_deg)
            )

    def area(candidate: Ellipse) -> float:
        return candidate.major_deg * candidate.minor_deg

    # Sampled normals can miss by a hair, so the exact test has the last word.
    return min(
        (rounded_up(c, stations, limits) for c in sorted(candidates, key=area)[:3]), key=area
    )


def _hundredths(width_deg: float) -> int:
    return int(np.ceil(width_deg * 100 - 1e-6))


def _boresights_near(boresight: Boresight) -> list[Boresight]:
    """The visible points of the 0.01 degree lattice round a boresight, nearest first."""
    satellite = boresight.satellite
    lon, lat = (100 * v for v in satellite.to_earth(boresight.pitch_deg, boresight.roll_deg))
    sites = product(np.round(lon) + np.arange(-2, 3), np.round(lat) + np.arange(-2, 3))
    return [
        Boresight.toward(satellite, wrap_deg(x / 100), y / 100)
        for x, y in sorted(sites, key=lambda site: np.hypot(site[0] - lon, site[1] - lat))
        if satellite.sees(x / 100, y / 100)
    ][:4]


def _reach_deg(boresight: Boresight, stations: Array, limits: Limits) -> Array:
    """How far the stations reach along each normal or its opposite, under the worst errors."""
    east, north = boresight.offsets_deg(*stations.T)
    apart = np.abs((_NORMALS[:, None] - np.arctan2(north, east) + np.pi / 2) % np.pi - np.pi / 2)
    apart = np.maximum(apart - np.radians(limits.rotation_error_deg), 0)
    return (np.hypot(east, north) * np.cos(apart)).max(axis=1) + limits.pointing_error_deg
