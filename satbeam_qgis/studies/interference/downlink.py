"""Downlink C/I between geostationary networks, and that as a quantity."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...beams.base import Beam, Chart, has_gaps
from ...beams.charts import common_chart
from ...errors import SatBeamError, check_range
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...maps.quantity import Description, Note, Quantity, Sample
from ...reporting import Progress, warn
from ..gain.levels import warn_of_assumptions
from ..gain.quantity import Gain, combined_gain, names_of
from ..gain.strongest import Strongest
from ..stations.dish import Dish
from ..stations.pointing import Dishes, by_dish, check_station_keeping
from .arrivals import Arrivals, notes_of
from .carriers import Carrier, couplings
from .envelopes import understated
from .spectra import BOLTZMANN_DB, check_temperature, decibels, power

_NO_INTERFERER = (
    "there is no interferer above the horizon on the channel, other than the wanted beam itself. "
    "There the C/I is infinite, and is written as"
)
_NO_DOWNLINK = "Nothing interferes with beam {} at some places. There, only the uplink counts."
_OTHER_BAND = (
    "The carrier of beam {} is more than 10 % away from the dish's frequency, which sets the "
    "dish's pattern. Check FREQUENCY, and that the centres are in GHz."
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
    signal_db: Array  # the wanted flux density, in dBW/m2


class Downlink:
    """Each station points at the wanted carrier that gives it the highest flux density."""

    def __init__(
        self,
        wanted: Sequence[Carrier],
        interferers: Sequence[Carrier],
        station_keeping_deg: float = 0.0,
    ) -> None:
        if not interferers:
            raise SatBeamError("There are no interfering beams. Give at least one.")
        check_station_keeping(station_keeping_deg)
        self.wanted, self.interferers = tuple(wanted), tuple(interferers)
        self.station_keeping_deg = station_keeping_deg
        self.signal: Gain = combined_gain([c.beam for c in wanted], "pfd", "best", "keep")
        self.couplings = couplings(wanted, interferers)
        told = {(beam.name, beam.filing) for beam in self.signal.beams}
        others = [carrier.beam for carrier in interferers]
        warn_of_assumptions([b for b in others if (b.name, b.filing) not in told], "pfd")
        if words := understated(others, "interference"):
            warn(words)
        crossed = (self.couplings.crossed & (self.couplings.shares > 0)).any(axis=0)
        warn_of_assumptions([others[index] for index in np.flatnonzero(crossed)], "crosspolar")

    def refuse_a_lone_beam(self) -> None:
        """A map of one beam against itself would be empty."""
        if self.couplings.itself.all():
            raise SatBeamError(
                f"Beam '{self.wanted[0].beam.name}' is both the wanted beam and the only "
                "interferer. A beam does not interfere with itself, so the map would be empty. "
                "Choose the other network's layer as INTERFERERS."
            )

    def arrivals(self, lon_deg: Array, lat_deg: Array, *, exact: bool = True) -> Arrivals:
        """What reaches equal 1-D arrays of places, for a search that tries many dishes there."""
        found = self._arriving(lon_deg, lat_deg)
        found.paths = [
            path._replace(crossed=list(path.crossed)) for path in found.trace(exact, worst=False)
        ]
        return found

    def ratios(
        self,
        lon_deg: Array,
        lat_deg: Array,
        dishes: Dishes,
        *,
        exact: bool = True,
        worst: bool = True,
    ) -> Ratios:
        """For equal 1-D arrays of places. Maps of many beams are quicker with the two short cuts.

        Unless `exact`, the aggregate may be off by 0.01 dB. Unless `worst`, none is looked for.
        """
        found, kinds = self._arriving(lon_deg, lat_deg), list(by_dish(dishes, len(lon_deg)))
        total, single = np.zeros(len(lon_deg)), Strongest(len(lon_deg))
        for path in found.trace(exact, worst):  # one at a time, so that memory stays flat
            for share, highest, index in path.received(kinds):
                total += share
                if worst:
                    single.offer(slice(None), index, decibels(highest), single.outside_data)
        best, served = found.wanted, found.wanted >= 0
        return Ratios(
            np.where(served, -decibels(total), np.nan),
            np.where(served & worst, -single.level_db, np.nan),
            best,
            np.where(single.level_db > -np.inf, single.beam, -1),
            found.in_data,
            found.extrapolated,
            found.understated,
            found.signal.value,
        )

    def _arriving(self, lon_deg: Array, lat_deg: Array) -> Arrivals:
        beams = [carrier.beam for carrier in self.interferers]
        places = lon_deg, lat_deg
        return Arrivals(self.signal, beams, self.couplings, self.station_keeping_deg, *places)


@dataclass(frozen=True)
class CarrierToInterference(Quantity):
    """The aggregate or, with `worst_only`, the single-entry C/I. Points may bring their dishes.

    With `uplink_db`, it is the C/I of both links. With a temperature, points get the noise rise.
    """

    link: Downlink
    dish: Dish | None = None
    worst_only: bool = False
    required_db: float = 20.0
    noise_temperature_k: float | None = None
    uplink_db: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.uplink_db is not None:
            check_range("The uplink C/I", self.uplink_db, -200, 300, "dB")
        if self.noise_temperature_k is not None:
            check_temperature(self.noise_temperature_k)
            _check_spectra(self.link)

    @cached_property
    def description(self) -> Description:
        name, field = "single-entry C/I" if self.worst_only else "C/I", "ci_db"
        if self.uplink_db is not None:
            name, field = f"{name} of both links", "total_db"
        source = self.link.signal.description.source
        return Description(
            name, field, "dB", source, f"The {name}", True, self.required_db, None, _NO_INTERFERER
        )

    @property
    def satellites(self) -> list[Satellite]:
        return self.link.signal.satellites

    @cached_property
    def has_gaps(self) -> bool:
        return any(map(has_gaps, self._beams))

    @property
    def columns(self) -> dict[str, type]:
        columns = {"beam": str, "ci_db": float, "worst_beam": str, "worst_db": float}
        extra = ["dt_pct"] * (self.noise_temperature_k is not None)
        extra += ["uplink_db", "total_db"] * (self.uplink_db is not None)
        return columns | dict.fromkeys(extra, float)

    def usual_levels(self) -> list[float]:
        return [30.0, 25.0, 20.0, 15.0, 10.0]

    def chart(self, satellite: Satellite) -> Chart:
        return common_chart(self._beams, satellite)

    def main_regions(self, progress: Progress) -> Iterable[tuple[Satellite, Geometry]]:
        return self.link.signal.main_regions(progress)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        lon, lat = np.broadcast_arrays(lon_deg, lat_deg)
        dish = self._dishes(None)
        found = self.link.ratios(lon.ravel(), lat.ravel(), dish, exact=False, worst=self.worst_only)
        return self._sample(found, dish, lon.shape)

    def at_points(
        self, lon_deg: Array, lat_deg: Array, dishes: Dishes | None
    ) -> tuple[Sample, list[Array]]:
        link, dishes = self.link, self._dishes(dishes)
        found = link.ratios(lon_deg, lat_deg, dishes)
        numbers = [found.aggregate_db, found.worst_db]
        if self.noise_temperature_k is not None:
            numbers.append(self._rise_pct(found, dishes))
        if self.uplink_db is not None:
            numbers += [np.where(found.wanted < 0, np.nan, self.uplink_db), self._total_db(found)]
        blank = ~found.in_data & self.is_blanked
        ci_db, *rest = (np.where(blank | np.isinf(own), np.nan, own) for own in numbers)
        return self._sample(found, dishes, lon_deg.shape), [
            names_of(link.signal.beams)[found.wanted],
            ci_db,
            names_of(carrier.beam for carrier in link.interferers)[found.worst],
            *rest,
        ]

    @property
    def _beams(self) -> list[Beam]:
        return [carrier.beam for carrier in (*self.link.wanted, *self.link.interferers)]

    def _dishes(self, dishes: Dishes | None) -> Dishes:
        if (own := self.dish if dishes is None else dishes) is None:
            raise SatBeamError("A C/I needs the station's dish. Give one.")
        return own

    def _value(self, found: Ratios, dishes: Dishes) -> Array:
        return self._ratio_db(found) if self.uplink_db is None else self._total_db(found)

    def _ratio_db(self, found: Ratios) -> Array:
        return found.worst_db if self.worst_only else found.aggregate_db

    def _total_db(self, found: Ratios) -> Array:
        return -decibels(power(-self._ratio_db(found)) + power(-(self.uplink_db or 0.0)))

    def _rise_pct(self, found: Ratios, dishes: Dishes) -> Array:
        """The interference in the wanted carrier's band, over the thermal noise in that band."""
        area_db = np.full(len(found.wanted), np.nan)
        for dish, own in by_dish(dishes, len(area_db)):
            area_db[own] = dish.peak_dbi + dish.isotropic_area_db
        hertz = 1e6 * np.array([carrier.bandwidth_mhz for carrier in self.link.wanted], float)
        noise_db = BOLTZMANN_DB + decibels(hertz * (self.noise_temperature_k or np.nan))
        interference_db = found.signal_db + area_db - self._ratio_db(found)
        return 100 * power(interference_db - noise_db[found.wanted])

    def _sample(self, found: Ratios, dishes: Dishes, shape: tuple[int, ...]) -> Sample:
        notes = notes_of(found.extrapolated, found.understated, self.outside_data)
        if self.uplink_db is not None:
            alone = np.unique(found.wanted[np.isinf(found.aggregate_db)])
            notes |= {(_NO_DOWNLINK, self.link.wanted[index].beam.name) for index in alone}
        notes.update(self._in_another_band(found.wanted, dishes))
        columns = self._value(found, dishes), found.in_data, found.wanted
        value, in_data, beam = (column.reshape(shape) for column in columns)
        return Sample(value, in_data, beam, frozenset(notes))

    def _in_another_band(self, wanted: Array, dishes: Dishes) -> Iterator[Note]:
        if self.link.wanted[0].centre_ghz is None:
            return
        for dish, own in by_dish(dishes, len(wanted)):
            for index in np.flatnonzero(np.bincount(wanted[own] + 1)[1:]):
                carrier = self.link.wanted[index]
                if abs((carrier.centre_ghz or 0.0) / dish.frequency_ghz - 1) > 0.1:
                    yield _OTHER_BAND, carrier.beam.name


def _check_spectra(link: Downlink) -> None:
    """For a noise rise."""
    if link.wanted[0].bandwidth_mhz is None:
        raise SatBeamError(
            "A noise rise needs the bandwidth over which each beam's EIRP is spread. Give "
            "BANDWIDTH, or BANDWIDTH_FIELD."
        )
    own, other = (
        np.array([carrier.bandwidth_mhz for carrier in side], float)
        for side in (link.wanted, link.interferers)
    )
    filled = link.couplings.shares * other / own[:, None]
    if (least := filled[filled > 0].min(initial=1.0)) < 0.999:
        warn(
            "The noise rise is the mean over the wanted carrier. Some interferers cover only part "
            f"of it, and inside that part their density is up to {-decibels(least):.1f} dB higher."
        )
