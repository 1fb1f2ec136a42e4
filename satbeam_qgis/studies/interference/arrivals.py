"""The wanted and the interfering flux at some places, before any dish receives them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...beams.base import Beam
from ...geometry.satellite import Satellite
from ...geometry.topocentric import position_km
from ...geometry.types import Array
from ...maps.quantity import Note
from ...parallel import job_property
from ..gain.levels import level_db, outside_the_data, spreading_db
from ..gain.powers import power_sum
from ..gain.quantity import Gain
from ..gain.strongest import Members, strongest
from ..stations.dish import Dish
from ..stations.pointing import Pointing
from .carriers import Couplings
from .spectra import decibels, power

_NO_SIDELOBES = (
    "Some of this C/I may be too high. Past its last contour, the interferer {} follows a main "
    "lobe down to its residual level, where a real antenna has sidelobes. Make the beam again "
    "with lower contours, or with RESIDUAL at its sidelobes' level."
)

Kinds = Sequence[tuple[Dish, Members]]  # each dish, and the places that have it


class Path(NamedTuple):
    """What one satellite sends to each place, as shares of the wanted flux there."""

    angles_deg: Array | None  # off-axis and planar; None if every dish points at this satellite
    flux: Array  # of all its co-polar beams
    highest: Array  # of the strongest of them, where that was looked for
    whose: Array  # the index of that interferer
    crossed: Iterable[tuple[int, Array, Array]]  # an opposite beam, its flux, and its leak

    def received(
        self, kinds: Kinds, members: Members = slice(None)
    ) -> Iterator[tuple[Array, Array, Array | int]]:
        """For each part of it: the interference, its strongest single entry, and whose that is."""
        flux, crosspolar = self.flux[members], None
        angles = None if self.angles_deg is None else self.angles_deg[:, members]
        copolar = _relative(Dish.gain_dbi, kinds, angles, len(flux))
        yield flux * copolar, self.highest[members] * copolar, self.whose[members]
        for index, flux, leak in self.crossed:
            if crosspolar is None:
                crosspolar = _relative(Dish.crosspolar_dbi, kinds, angles, len(copolar))
            share = flux[members] * np.minimum(crosspolar + leak[members] * copolar, copolar)
            yield share, share, index


class Arrivals:
    """`in_data` and the lists of beams are complete once the paths have been traced."""

    def __init__(
        self,
        wanted: Gain,
        interferers: Sequence[Beam],
        couplings: Couplings,
        station_keeping_deg: float,
        lon_deg: Array,
        lat_deg: Array,
    ) -> None:
        self._gain, self._interferers, self._couplings = wanted, interferers, couplings
        self._keeping_deg, self._places = station_keeping_deg, (lon_deg, lat_deg)
        self.signal = wanted.at_places(lon_deg, lat_deg)  # its flux density, in dBW/m2
        self.wanted, self.in_data = np.asarray(self.signal.beam), np.array(self.signal.in_data)
        self.paths: list[Path] = []
        self._lacking: set[int] = set()

    @property
    def extrapolated(self) -> list[Beam]:
        own = np.flatnonzero(np.bincount(self.wanted[~np.asarray(self.signal.in_data)]))
        others = (self._interferers[index] for index in sorted(self._lacking))
        return [*(self._gain.beams[index] for index in own), *others]

    @property
    def understated(self) -> list[Beam]:
        others = (self._interferers[index] for index in sorted(self._lacking))
        return [beam for beam in others if beam.lacks_sidelobes]

    def notes(self, outside_data: str) -> set[Note]:
        return notes_of(self.extrapolated, self.understated, outside_data)

    def ci_db(self, dish: Dish, members: Members = slice(None)) -> Array:
        """The aggregate C/I of one dish at some of the places."""
        total = np.where(self.wanted[members] >= 0, 0.0, np.nan)
        for path in self.paths:
            for share, _, _ in path.received([(dish, slice(None))], members):
                total += share
        return -decibels(total)

    def trace(self, exact: bool, worst: bool) -> Iterator[Path]:
        by_satellite: dict[Satellite, dict[int, Beam]] = {}
        for index, beam in enumerate(self._interferers):
            by_satellite.setdefault(beam.satellite, {})[index] = beam
        for satellite, beams in by_satellite.items():
            shares, crossed = (table[:, list(beams)] for table in self._couplings[:2])
            pitch, roll = satellite.to_view(*self._places)
            seen = np.flatnonzero(~np.isnan(pitch) & (self.wanted >= 0))
            if len(seen) == 0 or not shares.any():
                continue
            view, rows = (pitch[seen], roll[seen]), self.wanted[seen].astype(np.int16)
            per_watt = power(-spreading_db(satellite, *view) - self.signal.value[seen])
            (flux, highest), whose = np.zeros((2, len(pitch))), np.full(len(pitch), -1)
            weights, indices = shares * ~crossed, np.array(list(beams))
            found = power_sum(list(beams.values()), "eirp", *view, weights, rows, exact)
            flux[seen] = found.power * per_watt
            self.in_data[seen] &= ~found.outside_data
            self._lacking.update(indices[list(found.extrapolated)].tolist())
            if worst:
                own = strongest(dict(enumerate(beams.values())), "eirp", *view, weights, rows)
                highest[seen], whose[seen] = power(own.level_db) * per_watt, indices[own.beam]
            opposite = self._opposite(beams, shares * crossed, seen, view, per_watt)
            yield Path(self._angles_deg(satellite), flux, highest, whose, opposite)

    def _opposite(
        self,
        beams: Mapping[int, Beam],
        shares: Array,
        seen: Array,
        view: tuple[Array, Array],
        per_watt: Array,
    ) -> Iterator[tuple[int, Array, Array]]:
        for (index, beam), column in zip(beams.items(), shares.T, strict=True):
            if column.any() and len(at := np.flatnonzero(column.take(self.wanted[seen]))):
                there, (pitch, roll) = seen[at], (angle[at] for angle in view)
                eirp_db, outside = level_db(beam, "eirp", pitch, roll)
                flux, leak = np.zeros((2, len(self.wanted)))
                flux[there] = power(eirp_db) * per_watt[at] * column.take(self.wanted[there])
                leak[there] = power(beam.crosspolar_db(pitch, roll) - beam.gain_db(pitch, roll))
                self.in_data[there] &= ~outside
                self._lacking.update([index] if outside.any() else [])
                yield index, flux, leak

    def _angles_deg(self, other: Satellite) -> Array | None:
        if self._gain.satellites == [other]:
            return None
        angles = np.zeros((2, len(self.wanted)))
        for own, pointing in self._pointings:
            angles[:, own] = pointing.angles_deg(other)
        return angles

    @job_property
    def _pointings(self) -> list[tuple[Array, Pointing]]:
        """One for each shape of the Earth that the wanted satellites have."""
        (lon_deg, lat_deg), out = self._places, []
        satellites = [beam.satellite for beam in self._gain.beams]
        positions = {satellite: position_km(satellite) for satellite in self._gain.satellites}
        aims_km = np.array([positions[satellite] for satellite in satellites])
        for earth, satellite in {s.earth: s for s in positions}.items():
            rows = np.array([*(s.earth == earth for s in satellites), False])
            own = np.flatnonzero(rows[self.wanted])
            aimed = lon_deg[own], lat_deg[own], aims_km[self.wanted[own]]
            out.append((own, Pointing(satellite, *aimed, self._keeping_deg)))
        return out


def notes_of(
    extrapolated: Iterable[Beam], understated: Iterable[Beam], outside_data: str
) -> set[Note]:
    notes = {outside_the_data(beam, outside_data) for beam in extrapolated}
    return notes | {(_NO_SIDELOBES, beam.name) for beam in understated if outside_data != "blank"}


def _relative(
    gain_dbi: Callable[[Dish, Array, Array], Array], kinds: Kinds, angles: Array | None, count: int
) -> Array:
    """Each place's gain as a share of its dish's peak."""
    share = np.zeros(count)
    for dish, own in kinds:
        toward = np.zeros((2, 1)) if angles is None else angles[:, own]
        share[own] = power(gain_dbi(dish, *toward) - dish.peak_dbi)
    return share
