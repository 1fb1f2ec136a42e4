"""Downlink C/I between geostationary networks, at places and on grids."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..errors import SatBeamError
from ..geometry.satellite import Satellite
from ..geometry.topocentric import position_km, station_frame
from ..geometry.types import Array, Transform
from ..maps.grids import Grid
from ..maps.quantities import (
    Illumination,
    Sample,
    level_db,
    warn_of_assumptions,
    warn_of_extrapolation,
    warn_of_missing_sidelobes,
)
from ..maps.rasters import NO_DATA, Block, fill
from ..parallel import in_order
from ..reporting import Progress, no_progress, warn
from .carriers import APART, CROSSPOLAR, Carrier, couplings
from .dish import Dish
from .pointing import Dishes, by_dish, dish_angles_deg, dish_axes

_NO_INTERFERER = (
    "have no interferer above the horizon on their channel, other than the wanted beam itself. "
    "Their C/I is infinite, and is written as"
)


@dataclass(frozen=True)
class Ratios:
    """At places: NaN where no wanted beam is seen, and infinity where nothing interferes."""

    aggregate_db: Array
    worst_db: Array  # against the strongest interferer alone
    wanted: Array  # the index of the wanted carrier, or -1
    worst: Array  # the index of the strongest interferer, or -1
    extrapolated: frozenset[str]
    understated: frozenset[str]


class Downlink:
    """Each station points at the wanted carrier that gives it the highest flux density."""

    def __init__(self, wanted: Sequence[Carrier], interferers: Sequence[Carrier]) -> None:
        if not interferers:
            raise SatBeamError("There are no interfering beams. Give at least one.")
        self.wanted, self.interferers = tuple(wanted), tuple(interferers)
        self._light = Illumination(tuple(carrier.beam for carrier in wanted), "pfd")
        self._couplings = couplings(wanted, interferers)
        told = {(beam.name, beam.filing) for beam in self._light.beams}
        others = [carrier.beam for carrier in interferers]
        warn_of_assumptions([b for b in others if (b.name, b.filing) not in told], "pfd")
        crossed = np.flatnonzero((self._couplings == CROSSPOLAR).any(axis=0))
        warn_of_assumptions([others[index] for index in crossed], "crosspolar")

    def ratios(self, lon_deg: Array, lat_deg: Array, dishes: Dishes) -> Ratios:
        """For equal 1-D arrays of places."""
        signal = self._light.at_places(lon_deg, lat_deg)
        station, axes = self._pointing(lon_deg, lat_deg, signal.beam)
        total, strongest = np.zeros((2, len(lon_deg)))
        worst, guessed = np.full(len(lon_deg), -1), set(signal.extrapolated)
        understated: set[str] = set()
        kinds = list(by_dish(dishes, len(lon_deg)))
        for satellite, indices in _by_satellite(self.interferers).items():
            pitch, roll = satellite.to_view(lon_deg, lat_deg)
            seen = np.flatnonzero(~np.isnan(pitch) & (signal.beam >= 0))
            angles = dish_angles_deg(axes, position_km(satellite) - station)
            copolar = _relative(Dish.gain_dbi, kinds, *angles)
            if (self._couplings[:, indices] == CROSSPOLAR).any():
                crosspolar = _relative(Dish.crosspolar_dbi, kinds, *angles)
            for index in indices:
                beam, coupling = self.interferers[index].beam, self._couplings[:, index]
                at = seen[coupling[signal.beam[seen]] != APART]
                if len(at) == 0:
                    continue
                pfd_db, guess = level_db(beam, "pfd", pitch[at], roll[at])
                flux = _power(pfd_db - signal.level_db[at])
                share = flux * copolar[at]
                if (crossed := coupling[signal.beam[at]] == CROSSPOLAR).any():
                    there = at[crossed]
                    view = pitch[there], roll[there]
                    leak = _power(beam.crosspolar_db(*view) - beam.gain_db(*view))
                    both = flux[crossed] * (crosspolar[there] + leak * copolar[there])
                    share[crossed] = np.minimum(share[crossed], both)
                total[at] += share
                wins = share > strongest[at]
                strongest[at[wins]], worst[at[wins]] = share[wins], index
                if guess.any():
                    guessed.add(beam.name)
                    understated.update([beam.name] * beam.lacks_sidelobes)
        with np.errstate(divide="ignore"):
            both_db = np.where(signal.beam >= 0, -10 * np.log10([total, strongest]), np.nan)
        return Ratios(
            both_db[0], both_db[1], signal.beam, worst, frozenset(guessed), frozenset(understated)
        )

    def _pointing(self, lon_deg: Array, lat_deg: Array, best: Array) -> tuple[Array, Array]:
        """Each station's position, and its dish's axes."""
        station, axes = np.zeros((len(best), 3)), np.zeros((len(best), 3, 3))
        for satellite, indices in _by_satellite(self.wanted).items():
            own = np.isin(best, indices)
            ground, east, north, _ = station_frame(satellite, lon_deg[own], lat_deg[own])
            station[own] = ground
            axes[own] = dish_axes(position_km(satellite) - ground, east, north)
        return station, axes


class RatioSurvey:
    """C/I at places that come in batches. `heartbeat` is called often, and may raise."""

    def __init__(self, link: Downlink, heartbeat: Callable[[], None] = lambda: None) -> None:
        self._link, self._heartbeat = link, heartbeat
        self.columns = {"beam": str, "ci_db": float, "worst_beam": str, "worst_db": float}
        self._extrapolated: set[str] = set()
        self._understated: set[str] = set()
        self._hidden = self._clear = 0

    def values(self, lon_deg: Array, lat_deg: Array, dishes: Dishes) -> list[Array]:
        """An array a column, with None or NaN where there is no signal or no interferer."""
        (found,) = in_order(self._link.ratios, [(lon_deg, lat_deg, dishes)], self._heartbeat)
        self._extrapolated |= found.extrapolated
        self._understated |= found.understated
        self._hidden += int(((found.wanted < 0) & ~np.isnan(lon_deg)).sum())
        self._clear += int(np.isinf(found.aggregate_db).sum())
        return [
            _names(self._link.wanted)[found.wanted],
            np.where(found.worst < 0, np.nan, found.aggregate_db),
            _names(self._link.interferers)[found.worst],
            np.where(found.worst < 0, np.nan, found.worst_db),
        ]

    def report(self) -> None:
        """Warn, once, of what the batches so far call for."""
        warn_of_extrapolation(self._extrapolated)
        warn_of_missing_sidelobes(self._understated)
        if self._hidden:
            warn(f"{self._hidden} point(s) are beyond every wanted beam's horizon, and get NULL.")
        if self._clear:
            warn(f"{self._clear} point(s) {_NO_INTERFERER} NULL.")


def ratio_blocks(
    link: Downlink,
    dish: Dish,
    grid: Grid,
    transform: Transform | None,
    worst_only: bool = False,
    progress: Progress = no_progress,
    executor: Executor | None = None,
) -> Iterator[Block]:
    """`transform` leads to longitude and latitude; None is for a grid in degrees."""
    clear, sample = 0, partial(_on_map, link, dish, worst_only)
    for window, values in fill(sample, grid, transform, progress, executor):
        infinite = np.isinf(values)
        clear += int(infinite.sum())
        values[infinite] = NO_DATA
        yield window, values
    if clear:
        warn(f"{clear} pixel(s) {_NO_INTERFERER} no data.")


def _on_map(link: Downlink, dish: Dish, worst_only: bool, lon_deg: Array, lat_deg: Array) -> Sample:
    lon, lat = np.broadcast_arrays(lon_deg, np.where(np.abs(lat_deg) <= 90, lat_deg, np.nan))
    found = link.ratios(lon.ravel(), lat.ravel(), dish)
    ratio_db = found.worst_db if worst_only else found.aggregate_db
    return Sample(
        ratio_db.reshape(lon.shape),
        found.wanted.reshape(lon.shape),
        found.extrapolated,
        found.understated,
    )


def _relative(
    gain_dbi: Callable[[Dish, Array, Array], Array],
    kinds: Sequence[tuple[Dish, Array | slice]],
    off_axis_deg: Array,
    planar_deg: Array,
) -> Array:
    """Each place's gain as a share of its dish's peak."""
    gain_db = np.full(len(off_axis_deg), np.nan)
    for dish, own in kinds:
        gain_db[own] = gain_dbi(dish, off_axis_deg[own], planar_deg[own]) - dish.peak_dbi
    return _power(gain_db)


def _power(decibels: Array) -> Array:
    return np.exp(decibels * (np.log(10) / 10))


def _by_satellite(carriers: Sequence[Carrier]) -> dict[Satellite, list[int]]:
    indices: dict[Satellite, list[int]] = {}
    for index, carrier in enumerate(carriers):
        indices.setdefault(carrier.beam.satellite, []).append(index)
    return indices


def _names(carriers: Sequence[Carrier]) -> Array:
    return np.array([*(carrier.beam.name for carrier in carriers), None], dtype=object)
