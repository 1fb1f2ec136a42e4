"""Downlink C/I between geostationary networks, and that as a quantity."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...beams.base import Beam, Chart, has_gaps
from ...beams.charts import common_chart
from ...errors import SatBeamError
from ...geometry.satellite import Satellite
from ...geometry.topocentric import position_km, station_frame
from ...geometry.types import Array, Geometry
from ...maps.quantity import Description, Quantity, Sample
from ...reporting import Progress
from ..gain.levels import level_db, outside_the_data, warn_of_assumptions
from ..gain.quantity import Gain, combined_gain, names_of
from ..stations.dish import Dish
from ..stations.pointing import Dishes, by_dish, dish_angles_deg, dish_axes
from .carriers import APART, CROSSPOLAR, Carrier, couplings

_NO_INTERFERER = (
    "have no interferer above the horizon on their channel, other than the wanted beam itself. "
    "Their C/I is infinite, and is written as"
)
_NO_SIDELOBES = (
    "Some of this C/I may be too high. Past its last contour, the interferer {} follows a main "
    "lobe down to its residual level, where a real antenna has sidelobes. Make the beam again "
    "with lower contours, or with RESIDUAL at its sidelobes' level."
)


@dataclass(frozen=True)
class Ratios:
    """At places: NaN where no wanted beam is seen, and infinity where nothing interferes."""

    aggregate_db: Array
    worst_db: Array  # against the strongest interferer alone
    wanted: Array  # the index of the wanted carrier, or -1
    worst: Array  # the index of the strongest interferer, or -1
    in_data: Array  # the wanted beam, and every interferer that counts
    extrapolated: list[Beam]
    understated: list[Beam]  # those of them that interfere, and lack sidelobes


class Downlink:
    """Each station points at the wanted carrier that gives it the highest flux density."""

    def __init__(self, wanted: Sequence[Carrier], interferers: Sequence[Carrier]) -> None:
        if not interferers:
            raise SatBeamError("There are no interfering beams. Give at least one.")
        self.wanted, self.interferers = tuple(wanted), tuple(interferers)
        self.signal: Gain = combined_gain([c.beam for c in wanted], "pfd", "best", "keep")
        self._couplings = couplings(wanted, interferers)
        told = {(beam.name, beam.filing) for beam in self.signal.beams}
        others = [carrier.beam for carrier in interferers]
        warn_of_assumptions([b for b in others if (b.name, b.filing) not in told], "pfd")
        crossed = np.flatnonzero((self._couplings == CROSSPOLAR).any(axis=0))
        warn_of_assumptions([others[index] for index in crossed], "crosspolar")

    def ratios(self, lon_deg: Array, lat_deg: Array, dishes: Dishes) -> Ratios:
        """For equal 1-D arrays of places."""
        signal = self.signal.at_places(lon_deg, lat_deg)
        best, in_data = np.asarray(signal.beam), np.array(signal.in_data)
        station, axes = self._pointing(lon_deg, lat_deg, best)
        total, strongest = np.zeros((2, len(lon_deg)))
        worst, understated = np.full(len(lon_deg), -1), list[Beam]()
        extrapolated = [self.wanted[index].beam for index in np.unique(best[~in_data])]
        kinds = list(by_dish(dishes, len(lon_deg)))
        for satellite, indices in _by_satellite(self.interferers).items():
            pitch, roll = satellite.to_view(lon_deg, lat_deg)
            seen = np.flatnonzero(~np.isnan(pitch) & (best >= 0))
            angles = dish_angles_deg(axes, position_km(satellite) - station)
            copolar = _relative(Dish.gain_dbi, kinds, *angles)
            if (self._couplings[:, indices] == CROSSPOLAR).any():
                crosspolar = _relative(Dish.crosspolar_dbi, kinds, *angles)
            for index in indices:
                beam, coupling = self.interferers[index].beam, self._couplings[:, index]
                at = seen[coupling[best[seen]] != APART]
                if len(at) == 0:
                    continue
                pfd_db, outside = level_db(beam, "pfd", pitch[at], roll[at])
                flux = _power(pfd_db - signal.value[at])
                share = flux * copolar[at]
                if (crossed := coupling[best[at]] == CROSSPOLAR).any():
                    there = at[crossed]
                    view = pitch[there], roll[there]
                    leak = _power(beam.crosspolar_db(*view) - beam.gain_db(*view))
                    both = flux[crossed] * (crosspolar[there] + leak * copolar[there])
                    share[crossed] = np.minimum(share[crossed], both)
                total[at] += share
                wins = share > strongest[at]
                strongest[at[wins]], worst[at[wins]] = share[wins], index
                if outside.any():
                    in_data[at[outside]] = False
                    extrapolated.append(beam)
                    understated += [beam] * beam.lacks_sidelobes
        with np.errstate(divide="ignore"):
            both_db = np.where(best >= 0, -10 * np.log10([total, strongest]), np.nan)
        return Ratios(both_db[0], both_db[1], best, worst, in_data, extrapolated, understated)

    def _pointing(self, lon_deg: Array, lat_deg: Array, best: Array) -> tuple[Array, Array]:
        """Each station's position, and its dish's axes."""
        station, axes = np.zeros((len(best), 3)), np.zeros((len(best), 3, 3))
        for satellite, indices in _by_satellite(self.wanted).items():
            own = np.isin(best, indices)
            ground, east, north, _ = station_frame(satellite, lon_deg[own], lat_deg[own])
            station[own] = ground
            axes[own] = dish_axes(position_km(satellite) - ground, east, north)
        return station, axes


@dataclass(frozen=True)
class CarrierToInterference(Quantity):
    """The aggregate or, with `worst_only`, the single-entry C/I. Points may bring their dishes."""

    link: Downlink
    dish: Dish | None = None
    worst_only: bool = False
    required_db: float = 20.0

    @cached_property
    def description(self) -> Description:
        name = "single-entry C/I" if self.worst_only else "C/I"
        source = self.link.signal.description.source
        return Description(
            name, "ci_db", "dB", source, f"The {name}", True, self.required_db, None, _NO_INTERFERER
        )

    @property
    def satellites(self) -> list[Satellite]:
        return self.link.signal.satellites

    @cached_property
    def has_gaps(self) -> bool:
        return any(map(has_gaps, self._beams))

    @property
    def columns(self) -> dict[str, type]:
        return {"beam": str, "ci_db": float, "worst_beam": str, "worst_db": float}

    def usual_levels(self) -> list[float]:
        return [30.0, 25.0, 20.0, 15.0, 10.0]

    def chart(self, satellite: Satellite) -> Chart:
        return common_chart(self._beams, satellite)

    def main_regions(self, progress: Progress) -> Iterable[tuple[Satellite, Geometry]]:
        return self.link.signal.main_regions(progress)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        lon, lat = np.broadcast_arrays(lon_deg, lat_deg)
        return self._sample(self._ratios(lon.ravel(), lat.ravel(), None), lon.shape)

    def at_points(
        self, lon_deg: Array, lat_deg: Array, dishes: Dishes | None
    ) -> tuple[Sample, list[Array]]:
        found, link = self._ratios(lon_deg, lat_deg, dishes), self.link
        return self._sample(found, lon_deg.shape), [
            names_of(link.signal.beams)[found.wanted],
            found.aggregate_db,
            names_of(carrier.beam for carrier in link.interferers)[found.worst],
            found.worst_db,
        ]

    @property
    def _beams(self) -> list[Beam]:
        return [carrier.beam for carrier in (*self.link.wanted, *self.link.interferers)]

    def _ratios(self, lon_deg: Array, lat_deg: Array, dishes: Dishes | None) -> Ratios:
        if (own := self.dish if dishes is None else dishes) is None:
            raise SatBeamError("A C/I needs the station's dish. Give one.")
        return self.link.ratios(lon_deg, lat_deg, own)

    def _sample(self, found: Ratios, shape: tuple[int, ...]) -> Sample:
        notes = {outside_the_data(beam, self.outside_data) for beam in found.extrapolated}
        if not self.is_blanked:
            notes |= {(_NO_SIDELOBES, beam.name) for beam in found.understated}
        ratio_db = found.worst_db if self.worst_only else found.aggregate_db
        value, in_data, beam = (a.reshape(shape) for a in (ratio_db, found.in_data, found.wanted))
        return Sample(value, in_data, beam, frozenset(notes))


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
