"""Walker constellations: circular orbits that drift under J2, over a turning Earth."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...choices import MOST_LISTED
from ...errors import SatBeamError, about, check_count, check_range
from ...geometry.types import Array
from ..stations.pointing import ALTITUDES_KM
from .constellation import (
    EARTH_RAD_S,
    MOST_POSITIONS,
    MOST_SATELLITES,
    MU_KM3_S2,
    Constellation,
    count_steps,
    steps_in_a_slice,
)
from .sky import Sky

_J2, _J2_RADIUS_KM = 1.08262668e-3, 6378.137
_TILT_RAD = 0.004  # more than the angle between the vertical and the Earth's radius
_DECIMAL = r"(\d+(?:\.\d*)?)"
_SHELL = re.compile(
    rf"{_DECIMAL}(?:km)?:{_DECIMAL}(?:deg|°)?:(\d{{1,9}})/(\d{{1,9}})/(\d{{1,9}})(star|delta)?"
)


@dataclass(frozen=True)
class Shell:
    """Walker's i:t/p/f. At time 0 its first satellite crosses 0 N 0 E, going north."""

    altitude_km: float  # above the equator
    inclination_deg: float
    satellites: int
    planes: int
    phasing: int = 0
    star: bool = False  # the planes' nodes spread over 180 degrees, not 360

    def __post_init__(self) -> None:
        check_range("The altitude", self.altitude_km, *ALTITUDES_KM, "km")
        check_range("The inclination", self.inclination_deg, 0, 180, "degrees")
        check_range("The number of satellites", self.satellites, 1, MOST_SATELLITES)
        check_range("The number of planes", self.planes, 1, self.satellites)
        check_range("The phasing", self.phasing, 0, self.planes - 1)
        if self.satellites % self.planes or self.planes % 1 or self.phasing % 1:
            raise SatBeamError(
                f"{self.satellites} satellites do not fill {self.planes} planes equally. Give "
                "whole numbers, and the shell's total of satellites, not those of one plane."
            )

    def __str__(self) -> str:
        sizes = f"{self.satellites}/{self.planes}/{self.phasing}"
        return f"{self.altitude_km:g}:{self.inclination_deg:g}:{sizes}" + " star" * self.star

    def rates_rad_s(self, radius_km: float) -> tuple[float, float]:
        """Of the angle from the ascending node, and of that node's longitude over the Earth."""
        j2 = 1.5 * _J2 * (_J2_RADIUS_KM / radius_km) ** 2
        tilt = np.radians(self.inclination_deg)
        motion = np.sqrt(MU_KM3_S2 / radius_km**3) * (1 + j2 * (1 - 1.5 * np.sin(tilt) ** 2))
        perigee, node = j2 * (2 - 2.5 * np.sin(tilt) ** 2), -j2 * np.cos(tilt)
        return motion * (1 + perigee), motion * node - EARTH_RAD_S

    def start_rad(self) -> tuple[Array, Array]:
        """The same two angles of each satellite at time 0."""
        plane, slot = np.divmod(np.arange(self.satellites), self.satellites // self.planes)
        along = 2 * np.pi * (slot * self.planes + plane * self.phasing) / self.satellites
        return along, (np.pi if self.star else 2 * np.pi) * plane / self.planes


def parse_shells(text: str) -> tuple[Shell, ...]:
    """From text such as `550:53:1584/72/17; 1200:87.9:648/18/1 star`."""
    shells, each = [], list(filter(None, map(str.strip, re.split("[;\n]", text))))
    check_count(len(each), MOST_LISTED, "shells")
    for words in each:
        with about(f"The shell '{words}'"):
            found = _SHELL.fullmatch(re.sub(r"(?<!\d)\s+|\s+(?![\s\d])", "", words.lower()))
            if not found:
                raise SatBeamError(
                    "Write it as altitude:inclination:satellites/planes/phasing, as in "
                    "550:53:1584/72/17, with decimal points, and semicolons between shells."
                )
            sizes, star = (int(found[3]), int(found[4]), int(found[5])), found[6] == "star"
            shells.append(Shell(float(found[1]), float(found[2]), *sizes, star))
    return tuple(shells)


class Walker(Constellation):
    """Shells, followed from time 0 up to but not including `duration_s`."""

    def __init__(self, shells: Sequence[Shell], duration_s: float, step_s: float) -> None:
        self.shells, self.start_s, self.step_s = tuple(shells), 0.0, step_s
        self.steps = count_steps(duration_s, step_s)
        self._total = sum(shell.satellites for shell in shells)
        check_range("The number of satellites in all shells", self._total, 1, MOST_SATELLITES)
        check_count(self._total * self.steps, MOST_POSITIONS, "positions (satellites times steps)")

    def __str__(self) -> str:
        return "; ".join(map(str, self.shells))

    def slice_steps(self) -> int:
        return steps_in_a_slice(self._total, self.step_s)

    def part(self, first: int, count: int) -> "Walker":
        return self

    def slices(self, sky: Sky, first: int, count: int, lowest_deg: float) -> Iterator[Array]:
        size = self.slice_steps()
        offsets_s = np.arange(min(size, count)) * self.step_s
        shells = [_Passing(shell, sky, offsets_s, lowest_deg) for shell in self.shells]
        for start in range(first, first + count, size):
            each = [shell.positions_km(start * self.step_s) for shell in shells]
            whole = each[0] if len(each) == 1 else np.concatenate(each, axis=1)
            yield whole[:, :, : first + count - start]

    def fastest_rad_s(self, sky: Sky) -> float:
        rates = []
        for shell in self.shells:
            radius_km = sky.wanted.earth_radii_km[0] + shell.altitude_km
            (along, node), tilt = shell.rates_rad_s(radius_km), np.radians(shell.inclination_deg)
            speed = radius_km * np.hypot(along + node * np.cos(tilt), node * np.sin(tilt))
            rates.append(speed / sky.range_km(radius_km))
        return max(rates)


class _Passing:
    """One shell over one station, a slice of time at once.

    Within a slice, every coordinate of every satellite is a sum of the same six sinusoids and a
    constant. So a matrix product gives the positions, with no trigonometry for each step.
    """

    def __init__(self, shell: Shell, sky: Sky, offsets_s: Array, lowest_deg: float) -> None:
        self._radius_km = sky.wanted.earth_radii_km[0] + shell.altitude_km
        self._tilt, self._sky = np.radians(shell.inclination_deg), sky
        self._start, self._rates = shell.start_rad(), shell.rates_rad_s(self._radius_km)
        self._half_s = offsets_s[-1] / 2
        along, node = np.outer(self._rates, offsets_s - self._half_s)
        waves = np.exp(1j * np.array([node + along, node - along, along]))
        self._waves = np.vstack([waves.real, -waves.imag, np.ones(len(along))])
        ground_km = np.linalg.norm(sky.station_km)
        lowest = np.radians(lowest_deg) - _TILT_RAD
        reach = np.arccos(ground_km / self._radius_km * np.cos(lowest)) - lowest
        reach += np.abs(self._rates).sum() * self._half_s
        self._least_cosine = np.cos(reach) if reach < np.pi else -np.inf
        along, node = self._start
        self._phases = np.exp(1j * np.array([node + along, node - along, along]))
        self._origin = -(sky.axes @ sky.station_km)[:, None]
        self._toward = self._weights(sky.station_km / ground_km)
        self._local = self._radius_km * np.array([self._weights(axis) for axis in sky.axes])

    def positions_km(self, start_s: float) -> Array:
        """(3, satellites, steps), without those that stay too low throughout the slice."""
        along, node = np.multiply(self._rates, start_s + self._half_s)
        turn = np.exp(1j * np.array([node + along, node - along, along]))
        cosine = ((self._toward * turn)[:, None] * self._phases).real.sum(axis=0)
        phases = self._phases[:, cosine >= self._least_cosine].T
        terms = (self._local * turn)[:, None, :] * phases
        weights = np.empty((3, len(phases), 7))
        weights[..., :3], weights[..., 3:6], weights[..., 6] = terms.real, terms.imag, self._origin
        return (weights.reshape(-1, 7) @ self._waves).reshape(3, len(phases), len(self._waves.T))

    def _weights(self, axis: Array) -> Array:
        """A unit position along `axis` is the real part of these times the three phases."""
        level, cos = axis[0] - 1j * axis[1], np.cos(self._tilt)
        rise = -1j * axis[2] * np.sin(self._tilt)
        return np.array([level * (1 + cos) / 2, level * (1 - cos) / 2, rise])
