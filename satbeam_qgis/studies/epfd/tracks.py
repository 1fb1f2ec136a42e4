"""A constellation given as a table of times and positions."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SatBeamError, about, check_range
from ...geometry.types import Array
from ...reporting import warn
from ..stations.pointing import ALTITUDES_KM, above_km
from .constellation import EARTH_RAD_S, MOST_SATELLITES, MU_KM3_S2, Constellation, count_steps
from .sky import Sky

_OFF_STEP = 0.01  # of a step: allows for times that were rounded


class Tracks(Constellation):
    """A row is one satellite at one time, over a place. Nothing is interpolated.

    The times lie on equal steps. `names`, if given, show whether the satellites share them.
    """

    def __init__(
        self,
        time_s: ArrayLike,
        lon_deg: ArrayLike,
        lat_deg: ArrayLike,
        altitude_km: ArrayLike,
        names: Sequence[str] | None = None,
        labels: Sequence[str] | None = None,
    ) -> None:
        rows = np.array(np.broadcast_arrays(time_s, lon_deg, lat_deg, altitude_km), float)
        rows = rows.reshape(4, -1)
        labels = labels or [f"row {index + 1}" for index in range(rows.shape[1])]
        _check_rows(rows, labels)
        self.start_s, self.step_s, index = _steps(rows[0], labels)
        self.steps = count_steps((index.max() + 1) * self.step_s, self.step_s)
        _refuse_repeats(np.vstack([index, rows[1:]]), labels, "the time and position")
        if names is not None:
            _check_names(names, index, labels)
        order = np.argsort(index, kind="stable")
        self._index, self._places = index[order], rows[1:, order]
        counts = np.unique(index, return_counts=True)[1]
        self._most = int(counts.max())
        check_range("The number of satellites at one time", self._most, 1, MOST_SATELLITES)
        if len(counts) < self.steps:
            warn(
                f"{self.steps - len(counts):,} of the table's {self.steps:,} steps of "
                f"{self.step_s:g} s have no row. They count as times with no satellite in view."
            )

    def __str__(self) -> str:
        return f"a table of {len(self._index):,} positions"

    def slice_steps(self) -> int:
        return max(2**16 // self._most, 1)

    def part(self, first: int, count: int) -> "Tracks":
        part, rows = copy(self), slice(*np.searchsorted(self._index, [first, first + count]))
        part._index, part._places = self._index[rows], self._places[:, rows]
        return part

    def slices(self, sky: Sky, first: int, count: int, lowest_deg: float) -> Iterator[Array]:
        size = self.slice_steps()
        for start in range(first, first + count, size):
            steps = min(size, first + count - start)
            part = self.part(start, steps)
            slot = np.arange(len(part._index)) - np.searchsorted(part._index, part._index)
            positions = np.full((3, self._most, steps), -1.0)  # empty slots lie underground
            offsets = above_km(sky.wanted, *part._places) - sky.station_km
            positions[:, slot, part._index - start] = sky.axes @ offsets.T
            yield positions

    def fastest_rad_s(self, sky: Sky) -> float:
        """As for a circular orbit at the lowest altitude, which runs against the Earth's turn."""
        radius_km = np.linalg.norm(sky.station_km) + self._places[2].min()
        speed = np.sqrt(MU_KM3_S2 / radius_km) + EARTH_RAD_S * radius_km
        return float(speed / sky.range_km(radius_km))


def _check_rows(rows: Array, labels: Sequence[str]) -> None:
    ranges = [
        ("The time", -1e12, 1e12, "seconds"),
        ("The longitude", -180, 360, "degrees"),
        ("The latitude", -90, 90, "degrees"),
        ("The altitude", *ALTITUDES_KM, "km"),
    ]
    for values, (what, low, high, unit) in zip(rows, ranges, strict=True):
        for at in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
            with about(labels[at]):
                check_range(what, values[at], low, high, unit)


def _steps(time_s: Array, labels: Sequence[str]) -> tuple[float, float, Array]:
    """The first time, the step, and the number of each row's step."""
    times, which = np.unique(time_s, return_inverse=True)
    if len(times) < 2:
        raise SatBeamError("The positions need at least two different times. Add more rows.")
    gaps = np.diff(times)
    single = gaps < 1.5 * gaps.min()
    index = np.r_[0, np.cumsum(np.round(gaps / gaps[single].mean()))]
    step_s = (times[-1] - times[0]) / index[-1]
    off = np.abs((times - times[0]) / step_s - index)
    if off.max() > _OFF_STEP:
        at = np.flatnonzero(which == off.argmax())[0]
        raise SatBeamError(
            f"The times are not in equal steps: see {labels[at]}, at {time_s[at]:.12g} s. "
            "Give all satellites the same times, one step apart."
        )
    return float(times[0]), float(step_s), index.astype(np.int64)[which]


def _refuse_repeats(keys: Array, labels: Sequence[str], what: str) -> None:
    order = np.lexsort(keys)
    for at in np.flatnonzero((np.diff(keys[:, order]) == 0).all(axis=0))[:1]:
        raise SatBeamError(
            f"{labels[order[at + 1]]} repeats {what} of {labels[order[at]]}, so one satellite "
            "would count twice. Remove one of them."
        )


def _check_names(names: Sequence[str], index: Array, labels: Sequence[str]) -> None:
    """A satellite that skips steps would drop out of most of the sums."""
    known, owner = np.unique(names, return_inverse=True)
    _refuse_repeats(np.array([index, owner]), labels, "the time and satellite")
    order = np.lexsort([index, owner])
    follows = (np.diff(owner[order]) == 0) & (np.diff(index[order]) == 1)
    steady = np.bincount(owner[order][1:][follows], minlength=len(known)) > 0
    for skipping in known[~steady & (np.bincount(owner) > 2)][:1]:
        raise SatBeamError(
            f"Satellite '{skipping}' is never at two steps in a row. Give all satellites the "
            "same times, one step apart."
        )
