"""The two-stage search of Akima 1981 (sections 2 and 3), step for step. It is not global."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ...beams.elliptical import NARROWEST_DEG
from ...geometry.boresight import Boresight
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Array
from ...reporting import Progress
from .margin import Ellipse, Limits

_STEPS = 1024  # axial ratios, and the first stage's orientations, are whole parts of this
# The product of the semi-axes, the orientation, and the axial ratio in steps.
Shape = tuple[float, float, int]
Site = tuple[int, int]  # longitude and latitude in tenths of a degree


def akima_ellipse(
    stations: Array, satellite: Satellite, limits: Limits, progress: Progress
) -> Ellipse:
    """`stations` are (n, 2) pitch and roll."""

    def aim(site: Site) -> Boresight:
        return Boresight.toward(satellite, wrap_deg(site[0] / 10), site[1] / 10)

    def search(
        sites: list[Site], steps: list[int], fit: Callable[[Array], Shape], done: float
    ) -> tuple[Site, Shape]:
        """Try the sites, then 5 x 5 ever closer round the best so far."""
        tried: dict[Site, Shape] = {}
        for step in [*steps, 0]:
            for site in sites:
                if site not in tried and satellite.sees(site[0] / 10, site[1] / 10):
                    east, north = aim(site).offsets_deg(*stations.T)
                    tried[site] = fit(east + 1j * north)
                    progress(done + min(len(tried) / 250, 0.5))
            best = min(tried, key=lambda site: tried[site][0])
            sites = _lattice(best, step, 2, 2)
        return best, tried[best]

    site, rough = search(_first_sites(stations, satellite), [64, 32, 16, 8, 4], _rough_shape, 0)
    site, (size, orientation_deg, ratio) = search(
        _lattice(site, 16, 2, 2), [8, 4, 2, 1], lambda o: _close_shape(o, rough, limits), 0.5
    )
    major_deg = 2 * np.sqrt(size * _STEPS / ratio)
    least_deg = max(limits.min_beamwidth_deg, NARROWEST_DEG)
    widths = max(major_deg, least_deg), max(major_deg * ratio / _STEPS, least_deg)
    return Ellipse(aim(site), *widths, orientation_deg)


def _lattice(centre: Site, step: int, columns: int, rows: int) -> list[Site]:
    return [
        (centre[0] + i * step, centre[1] + j * step)
        for i, j in product(range(-columns, columns + 1), range(-rows, rows + 1))
    ]


def _first_sites(stations: Array, satellite: Satellite) -> list[Site]:
    """12.8 degrees apart, over the stations and half way to the point under the satellite."""
    lon, lat = satellite.to_earth(*satellite.onto_earth(*stations.T))
    lon = satellite.lon_deg + wrap_deg(lon - satellite.lon_deg)
    centre, reach = [], []
    for angles, nadir in ((lon, satellite.lon_deg), (lat, satellite.lat_deg)):
        angles = np.round(np.append(angles, (angles + nadir) / 2), 9)
        centre.append(10 * int(np.floor((angles.min() + angles.max()) / 2 + 0.5)))
        reach.append(int(np.ptp(angles) / 25.6))
    return _lattice((centre[0], centre[1]), 128, *reach)


class _Best:
    """The best shape so far. Every binary search of the report closes in on this one."""

    def __init__(self) -> None:
        self.shape: Shape = (np.inf, 0.0, _STEPS)

    def try_ratios(
        self, size: Callable[[Array], Array], orientation: float, first: range, rounds: int
    ) -> None:
        ratios, gap = list(first), first.step
        for _ in range(rounds):
            sizes = size(_STEPS / np.array(ratios))
            if sizes.min() < self.shape[0]:
                self.shape = (float(sizes.min()), orientation, ratios[int(sizes.argmin())])
            ratios = [max(self.shape[2] - gap // 2, 1), min(self.shape[2] + gap // 2, _STEPS)]
            gap = (ratios[1] - ratios[0]) // 2


def _rough_shape(offsets: Array) -> Shape:
    """The first stage: no errors (eq. 2)."""
    best = _Best()

    def try_orientation(steps: float) -> None:
        local = offsets * np.exp(-1j * np.pi * steps / _STEPS)

        def size(stretch: Array) -> Array:
            return (local.real**2 + np.outer(stretch, local.imag) ** 2).max(axis=1) / stretch

        best.try_ratios(size, steps, range(128, _STEPS + 1, 128), 6)

    for steps in range(128, _STEPS + 1, 128):
        try_orientation(steps)
    for gap in (64, 32, 16, 8, 4, 2, 1):
        middle = best.shape[1]
        try_orientation(middle - gap)
        try_orientation(middle + gap)
    size, orientation, ratio = best.shape
    return size, orientation % _STEPS * 180 / _STEPS, ratio


def _close_shape(offsets: Array, rough: Shape, limits: Limits) -> Shape:
    """The second stage: whole degrees, three rotations, and the racetrack of eq. 4."""
    best, error_deg = _Best(), limits.pointing_error_deg
    low, high = max(rough[2] - 64, 1), min(rough[2] + 64, _STEPS)
    start = int(rough[1])
    for attempt in range(11):
        onward = best.shape[1] + (1 if best.shape[1] > start else -1)
        orientation_deg = start + attempt if attempt < 2 else onward
        turns_deg = orientation_deg + limits.rotation_error_deg * np.array([-1, 0, 1])
        local = np.outer(np.exp(-1j * np.radians(turns_deg)), offsets).ravel()

        def size(stretch: Array, local: Array = local) -> Array:
            across = np.outer(stretch, np.abs(local.imag) + error_deg) - error_deg
            return (np.sqrt((local.real**2 + across**2).max(axis=1)) + error_deg) ** 2 / stretch

        best.try_ratios(size, orientation_deg, range(low, high + 1, (high - low) // 2), 7)
        if attempt >= 2 and best.shape[1] != orientation_deg:
            break
    return best.shape
