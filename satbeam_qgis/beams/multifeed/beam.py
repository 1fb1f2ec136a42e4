"""An offset reflector with an array of feeds, all in phase (Tomati, D'Onofrio and Carere)."""

from dataclasses import asdict, dataclass, fields
from functools import cached_property

import numpy as np

from ...errors import SatBeamError, check_choice, check_range
from ...geometry.boresight import Boresight
from ...geometry.types import Array
from ..aperture import SMOOTH_WITHIN_U, decibels
from ..base import AimedBeam, Chart, Values
from .beamlets import Beamlets, FieldTable, Taper
from .reflector import Reflector

MOST_FEEDS = 500
_WIDEST_SCAN_DEG = 20.0
_SIDELOBE_REACH_U = 120.0  # past the outermost beamlet: as far as the field is tabulated
_FINEST_STEP_U, _WIDEST_STEP_U = 0.05, 0.3
_MOST_CORE_LINES = 700
_TABLE_ERROR_DB = 0.01

Feed = tuple[float, float, float]  # x and y in mm, and power


def directions_u(boresight: Boresight, reflector: Reflector, pitch: Array, roll: Array) -> Array:
    return reflector.u_per_sine * np.column_stack(boresight.cosines(pitch, roll)[:2])


def check_feeds(reflector: Reflector, feeds: tuple[Feed, ...], labels: tuple[str, ...]) -> None:
    """`labels` name the feeds in messages; by default their numbers do."""
    if not 0 < len(feeds) <= MOST_FEEDS:
        raise SatBeamError(f"There are {len(feeds)} feeds. Give from 1 to {MOST_FEEDS}.")
    most_mm = round(1000 * reflector.centre_distance_m * np.tan(np.radians(_WIDEST_SCAN_DEG)))
    for index, (x_mm, y_mm, power) in enumerate(feeds):
        label = labels[index] if labels else f"feed {index + 1}"
        check_range(
            f"The distance from the focus of {label}", np.hypot(x_mm, y_mm), 0, most_mm, "mm"
        )
        check_range(f"The power of {label}", power, 0, 1e12, "(a share or watts, not dB)")
    if not any(power for _, _, power in feeds):
        raise SatBeamError(
            "No feed has any power. Give each feed its share of the power, or give every feed "
            "the power 1."
        )


@dataclass(frozen=True, kw_only=True)
class MultifeedBeam(AimedBeam):
    """The boresight is the reflector's axis. Only the ratios of the feeds' powers count."""

    model = "multifeed"

    reflector: Reflector
    feeds: tuple[Feed, ...]
    taper: Taper
    spillover_efficiency: float  # the share of the feeds' power that meets the reflector

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("A multifeed beam's unit", self.unit, ("dBi",))
        check_range("The spillover efficiency", self.spillover_efficiency, 1e-9, 1)
        feeds = tuple((float(x), float(y), float(power)) for x, y, power in self.feeds)
        check_feeds(self.reflector, feeds, ())
        object.__setattr__(self, "feeds", feeds)

    @cached_property
    def peak_db(self) -> float:
        power = self.taper.aperture_power(self._beamlets.centres_u, self._amplitudes)
        scale = self.spillover_efficiency * self.reflector.u_per_sine**2 / power
        return float(decibels(scale * self._peak))

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        points_u = directions_u(self.boresight, self.reflector, pitch_deg, roll_deg)
        return np.minimum(decibels(self._power(self._table.at(points_u), points_u) / self._peak), 0)

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        points_u = directions_u(self.boresight, self.reflector, pitch_deg, roll_deg)
        radius_u = self.reflector.u_per_sine * np.radians(radius_deg)
        field = self._beamlets.most(self._amplitudes, points_u, radius_u)
        return np.minimum(decibels(field**2 / self._peak) + _TABLE_ERROR_DB, 0)

    def smooth_within_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return np.full(len(pitch_deg), np.degrees(SMOOTH_WITHIN_U / self.reflector.u_per_sine))

    def beamlets_lonlat_deg(self) -> tuple[Array, Array]:
        """Where each feed's beamlet meets the ground; NaN for one that misses the Earth."""
        sines = self._beamlets.centres_u / self.reflector.u_per_sine
        along = np.sqrt(1 - (sines**2).sum(axis=1))
        x, y, z = (np.column_stack([sines, along]) @ self.boresight.axes).T
        return self.satellite.to_earth(np.degrees(np.arctan2(x, z)), np.degrees(np.arctan2(y, z)))

    def chart(self) -> Chart:
        """At a given level, the gap round a null widens as the sidelobes fall. So do the steps."""
        centres_u, deg_per_u = self._beamlets.centres_u, np.degrees(1 / self.reflector.u_per_sine)
        angles_rad = np.arcsin(np.hypot(*centres_u.T) / self.reflector.u_per_sine)
        centres_u = centres_u / np.sinc(angles_rad / np.pi)[:, None]  # the chart is in angles
        low, high = centres_u.min(axis=0) - 6, centres_u.max(axis=0) + 6
        step_u = max(_FINEST_STEP_U, (high - low).max() / _MOST_CORE_LINES)
        beyond = [step_u]
        while beyond[-1] < _SIDELOBE_REACH_U / 2:
            growth = (1 + beyond[-1] / 6) ** 1.5
            beyond.append(beyond[-1] + min(_FINEST_STEP_U * growth, _WIDEST_STEP_U))
        out = np.array(beyond)[:, None]
        lines_deg = np.vstack([low - out, high + out]) * deg_per_u
        west, south, east, north = np.concatenate([low, high]) * deg_per_u
        steps = (step_u * deg_per_u,) * 2
        return Chart((west, south, east, north), steps, self.boresight.to_view, lines_deg)

    def definition(self) -> Values:
        return {
            **asdict(self.reflector),
            "feeds": [list(feed) for feed in self.feeds],
            "rho": self.taper.rho,
            "m": self.taper.m,
            "spillover_efficiency": self.spillover_efficiency,
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        return {
            **super().arguments(columns, definition),
            "reflector": Reflector(**{f.name: definition[f.name] for f in fields(Reflector)}),
            "feeds": definition["feeds"],
            "taper": Taper(definition["rho"], definition["m"]),
            "spillover_efficiency": definition["spillover_efficiency"],
        }

    @cached_property
    def _amplitudes(self) -> Array:
        power = np.array(self.feeds)[:, 2]
        return np.sqrt(power / power.sum())

    @cached_property
    def _earth_u(self) -> Array:
        return directions_u(self.boresight, self.reflector, *self.satellite.limb())

    @cached_property
    def _beamlets(self) -> Beamlets:
        centres_u = self.reflector.beamlets_u(np.array(self.feeds)[:, :2])
        reach_u = np.hypot(*np.abs(np.vstack([self._earth_u, centres_u])).max(axis=0))
        return Beamlets(self.taper, centres_u, reach_u)

    @cached_property
    def _table(self) -> FieldTable:
        centres_u, earth = self._beamlets.centres_u, (self._earth_u.min(0), self._earth_u.max(0))
        low = np.clip(centres_u.min(axis=0) - _SIDELOBE_REACH_U, *earth)
        high = np.clip(centres_u.max(axis=0) + _SIDELOBE_REACH_U, *earth)
        return FieldTable(self._beamlets, self._amplitudes, low, high)

    @cached_property
    def _peak(self) -> float:
        """A flat top has many summits, so climb from every beamlet."""
        moves = np.mgrid[-1:2, -1:2].reshape(2, -1).T
        tops = self._beamlets.centres_u
        for round_ in range(34):
            tried = (tops[:, None] + 0.75**round_ * moves).reshape(-1, 2)
            power = self._power(self._beamlets.total(self._amplitudes, tried), tried)
            best = power.reshape(len(tops), -1).argmax(axis=1) + len(moves) * np.arange(len(tops))
            tops = tried[best[power[best] > 0.8 * power.max()] if round_ > 4 else best]
        return float(power.max())

    def _power(self, field: Array, points_u: Array) -> Array:
        """Off its axis an aperture looks smaller by the cosine. With that, power is conserved."""
        sines = points_u / self.reflector.u_per_sine
        return field**2 * np.sqrt(np.maximum(1 - sines[:, 0] ** 2 - sines[:, 1] ** 2, 0))
