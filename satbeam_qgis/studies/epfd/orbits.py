"""A constellation of real satellites, from their element sets."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import compress

import numpy as np
from numpy.polynomial import chebyshev

from ...errors import check_count, check_range, counted
from ...geometry.types import Array
from ...reporting import Progress, no_progress, warn
from ..stations.pointing import ALTITUDES_KM
from . import catalogue
from .constellation import (
    EARTH_RAD_S,
    MOST_POSITIONS,
    MOST_SATELLITES,
    MU_KM3_S2,
    Constellation,
    Remark,
    count_steps,
    steps_in_a_slice,
)
from .elements import ElementSet, Propagator, sgp4_api
from .sky import Sky

_WINDOW_S = 2048.0  # a third of a low orbit, which one polynomial follows to a centimetre
_NODES = chebyshev.chebpts2(13)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
_TOLERANCE_KM = 1e-4  # for a series' last two terms


class Orbits(Constellation):
    """Followed by SGP4 for `duration_s` from `start`, which by default is the newest epoch.

    SGP4 is called only at the nodes of Chebyshev series, which give the steps between them.
    """

    def __init__(
        self,
        sets: Sequence[ElementSet],
        start: datetime | None,
        duration_s: float,
        step_s: float,
        remarks: Sequence[Remark] = (),
        progress: Progress = no_progress,
    ) -> None:
        """`remarks` are those of the file's reader."""
        if not sgp4_api().accelerated:
            warn(
                "This copy of sgp4 has no compiled part, so the run is several times slower. "
                "The copy that pip installs has one."
            )
        self.start_s, self.step_s, self.steps = 0.0, step_s, count_steps(duration_s, step_s)
        self.start_utc = start or max(own.epoch for own in sets).replace(microsecond=0)
        self._start, self.remarks, last_s = self.start_utc, remarks, (self.steps - 1) * step_s
        check_range("The year of START", self._start.year, 1957, 2200)
        self._sets = catalogue.one_set_each(sets, self._start, self._note)
        check_count(len(self._sets), MOST_SATELLITES, "satellites")
        check_count(
            len(self._sets) * self.steps, MOST_POSITIONS, "positions (satellites times steps)"
        )
        self._alive_s = catalogue.lifetimes_s(self._sets, self._start, last_s, self._note, progress)
        end = self._start + timedelta(seconds=last_s)
        alive = compress(self._sets, (self._alive_s[:, 0] < last_s) & (self._alive_s[:, 1] > 0))
        catalogue.note_stale(list(alive), self._start, end, self._note)
        self._note(
            "satellite[s] [is|are] geostationary. Such satellites count like the others, so "
            "remove them from the file if you do not want that",
            [str(own) for own in self._sets if own.is_geostationary],
        )
        for remark in self.remarks:
            warn(str(remark))

    def __str__(self) -> str:
        return f"{counted(len(self._sets), 'satellite[s]')} from orbital elements, by SGP4"

    def slice_steps(self) -> int:
        return steps_in_a_slice(len(self._sets), self.step_s)

    def part(self, first: int, count: int) -> "Orbits":
        return self

    def slices(self, sky: Sky, first: int, count: int, lowest_deg: float) -> Iterator[Array]:
        propagator, size = Propagator(self._sets, self._start), self.slice_steps()
        times_s = self.step_s * np.arange(first, first + count)
        worthwhile = min(count, _WINDOW_S / self.step_s) > 2 * len(_NODES)
        windows = int(np.ceil(count * self.step_s / _WINDOW_S)) if worthwhile else 1
        for window in np.array_split(times_s, windows):
            passing = _Window(propagator, self._alive_s, sky, window if worthwhile else None)
            for start in range(0, len(window), size):
                yield passing.positions_km(window[start : start + size])

    def fastest_rad_s(self, sky: Sky) -> float:
        """At the perigee or the apogee of any orbit, wherever that lies."""
        axis_km, eccentricity, tilt_deg = np.transpose(
            [(own.semi_major_km, own.eccentricity, own.inclination_deg) for own in self._sets]
        )
        lowest_km = np.linalg.norm(sky.station_km) + ALTITUDES_KM[0]
        radius_km = np.maximum(axis_km * (1 + np.outer([-1, 1], eccentricity)), lowest_km)
        speed = np.sqrt(MU_KM3_S2 * np.maximum(2 / radius_km - 1 / axis_km, 0))
        ground, tilt = EARTH_RAD_S * radius_km, np.radians(tilt_deg)
        over_earth = np.hypot(speed - ground * np.cos(tilt), ground * np.sin(tilt))
        return float((over_earth / sky.range_km(radius_km)).max())

    def _note(self, words: str, satellites: Sequence[str]) -> None:
        if satellites:
            self.remarks = (*self.remarks, Remark(words, tuple(satellites)))


class _Window:
    """All satellites in one station's sky, over the times given or, with None, over any.

    One whose series does not converge, as at a low perigee or a failure, gets SGP4 at every step.
    """

    def __init__(
        self, propagator: Propagator, alive_s: Array, sky: Sky, times_s: Array | None
    ) -> None:
        self._propagator, self._alive_s, self._sky = propagator, alive_s, sky
        self._series: Array = np.empty((3, 0, len(_NODES)))
        self._rough: Array = np.arange(len(alive_s))
        self._middle_s, self._half_s = 0.0, np.inf
        if times_s is not None:
            first_s, last_s = times_s[0], times_s[-1]
            self._middle_s, self._half_s = (first_s + last_s) / 2, (last_s - first_s) / 2
            alive = np.flatnonzero((alive_s[:, 0] < last_s) & (alive_s[:, 1] > first_s))
            series = self._exact_km(self._middle_s + self._half_s * _NODES, alive) @ _TO_SERIES
            smooth = np.abs(series[..., -2:]).sum(axis=(0, 2)) < _TOLERANCE_KM  # NaN is not
            self._series, self._rough = series[:, smooth], alive[~smooth]

    def positions_km(self, times_s: Array) -> Array:
        """(3, satellites, steps), without those that stay below the horizon."""
        terms = chebyshev.chebvander((times_s - self._middle_s) / self._half_s, len(_NODES) - 1).T
        rises = (self._series[2] @ terms).max(axis=1) >= 0
        exact = np.nan_to_num(self._exact_km(times_s, self._rough), nan=-1.0)  # underground
        return np.hstack([self._series[:, rises] @ terms, exact[:, (exact[2] >= 0).any(axis=1)]])

    def _exact_km(self, times_s: Array, which: Array) -> Array:
        if not len(which):
            return np.empty((3, 0, len(times_s)))
        km = self._propagator.earth_fixed_km(times_s, which)
        born_s, dead_s = self._alive_s[which].T[..., None]
        km[:, (times_s <= born_s) | (times_s >= dead_s)] = np.nan
        return np.tensordot(self._sky.axes, km - self._sky.station_km[:, None, None], 1)
