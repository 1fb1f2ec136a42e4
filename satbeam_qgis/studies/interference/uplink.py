"""What other networks' earth stations put into our satellite: noise rise (Appendix 8) and C/I."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...beams.base import Beam
from ...choices import OUTSIDE_DATA
from ...errors import SatBeamError, check_choice, check_range, counted, listed
from ...geometry.satellite import Satellite, place
from ...geometry.topocentric import position_km
from ...geometry.types import Array
from ...maps.quantity import Note, warn_of
from ...reporting import warn
from ..gain.levels import level_db, outside_the_data, spreading_db
from ..gain.quantity import names_of
from ..gain.strongest import Strongest
from ..stations.dish import Dish
from ..stations.pointing import Pointing, by_dish, check_station_keeping
from .envelopes import understated
from .spectra import (
    BOLTZMANN_DB,
    COORDINATION_PCT,
    check_bandwidth,
    check_temperature,
    decibels,
    overlap_mhz,
    power,
)


@dataclass(frozen=True)
class Transmitter:
    """An earth station's dish, whose frequency is its carrier's centre, and what goes into it."""

    dish: Dish
    density_dbw_hz: float
    bandwidth_mhz: float | None = None
    aim_lon_deg: float = 0.0  # of the geostationary satellite at which an interferer points

    def __post_init__(self) -> None:
        check_range("The power density", self.density_dbw_hz, -150, 0, "dBW/Hz")
        check_range("The other satellite's longitude", self.aim_lon_deg, -180, 360, "degrees")
        if self.bandwidth_mhz is not None:
            check_bandwidth(self.bandwidth_mhz)
        object.__setattr__(self, "dish", replace(self.dish, transmits=True))


class WantedStation(NamedTuple):
    lon_deg: float
    lat_deg: float
    transmitter: Transmitter


class Totals(NamedTuple):
    """The worst station alone, and all of them together. None where there is no finite figure."""

    worst_dt_pct: float | None
    sum_dt_pct: float | None
    worst_ci_db: float | None
    sum_ci_db: float | None


class Uplink:
    """Columns for stations that come in batches, and their sum.

    A station's noise rise is that of the beam which it disturbs most. C/I is that of the beam which
    receives the wanted station best. `band` is our carrier's centre in GHz and its width in MHz;
    without it, every station covers all of our carrier.
    """

    def __init__(
        self,
        beams: Sequence[Beam],
        noise_temperature_k: float | None = None,
        station_keeping_deg: float = 0.0,
        wanted: WantedStation | None = None,
        band: tuple[float, float] | None = None,
        outside_data: str = OUTSIDE_DATA[0],
        heartbeat: Callable[[], None] = lambda: None,
    ) -> None:
        check_station_keeping(station_keeping_deg)
        check_choice("OUTSIDE_DATA", outside_data, OUTSIDE_DATA)
        if band is not None:
            check_bandwidth(band[1])
        _check_beams(beams, noise_temperature_k)
        self._beams, self._keeping_deg, self._band = tuple(beams), station_keeping_deg, band
        self._outside_data, self._heartbeat = outside_data, heartbeat
        self._kelvin_db = np.nan if noise_temperature_k is None else decibels(noise_temperature_k)
        self._by_satellite: dict[Satellite, list[int]] = {}
        for index, beam in enumerate(beams):
            self._by_satellite.setdefault(beam.satellite, []).append(index)
        self._notes: set[Note] = set()
        self._serving, self._signal, self._signal_in_data = -1, np.nan, True
        if wanted is not None:
            self._receive(wanted)
        # For each beam, in units of its thermal noise.
        self._sums, self._highest = np.zeros((2, len(beams)))
        self._lacking = np.zeros(len(beams), bool)
        self._densest = 0.0  # the worst station's, in the part of our carrier that it covers
        self._stations = self._blind = self._hidden = self._apart = 0
        numbers = dict.fromkeys(["offax_deg", "i0_db", "dt_pct", "ci_db"], float)
        self.columns: dict[str, type] = {"beam": str, **numbers, "in_data": bool}

    def values(
        self,
        lon_deg: Array,
        lat_deg: Array,
        transmitters: Sequence[Transmitter | None],
    ) -> list[Array]:
        """An array a column. A row with no place has no transmitter."""
        count, placed = len(lon_deg), np.array([own is not None for own in transmitters], bool)
        kinds = list(by_dish([own.dish if own else None for own in transmitters], count))
        (density_db, share), aims_km = np.full((2, count), np.nan), np.full((count, 3), np.nan)
        density_db[placed], share[placed], aims_km[placed] = self._fed(
            [*filter(None, transmitters)]
        )
        fed_db = density_db + decibels(share)
        worst, off_axis_deg = Strongest(count), np.full(count, np.nan)
        served, unsure = np.zeros(count), np.full(count, not self._signal_in_data)
        aimed, heard = np.zeros((2, count), bool)
        for satellite, indices in self._by_satellite.items():
            pointing = Pointing(satellite, lon_deg, lat_deg, aims_km, self._keeping_deg)
            pitch, roll = satellite.to_view(lon_deg, lat_deg)
            aimed |= pointing.sees_its_aim()
            seen = np.flatnonzero(aimed & ~np.isnan(pitch))
            heard[seen], angles = True, np.array(pointing.angles_deg(satellite))
            sent_db = fed_db.copy()
            for dish, rows in kinds:
                sent_db[rows] += dish.gain_dbi(*angles[:, rows]) + dish.isotropic_area_db
            for index in indices:
                self._heartbeat()
                rise_db, outside = self._rise_db(index, sent_db[seen], pitch[seen], roll[seen])
                outside &= np.isfinite(rise_db)
                first = worst.beam[seen] < 0  # names a station that is out of band, too
                worst.beam[seen[first]] = index
                worst.offer(seen, index, rise_db, outside)
                self._add(index, power(rise_db), outside)
                if index == self._serving:
                    served[seen], unsure[seen] = power(rise_db), unsure[seen] | outside
            won = np.isin(worst.beam, indices)
            off_axis_deg[won] = angles[0, won]
        self._stations += int(placed.sum())
        self._blind += int((placed & ~aimed).sum())
        self._hidden += int((aimed & ~heard).sum())
        self._apart += int((heard & np.isinf(worst.level_db)).sum())
        counts = heard & (share > 0)
        self._densest = (power(worst.level_db[counts]) / share[counts]).max(initial=self._densest)
        in_data = ~(worst.outside_data | unsure)
        blank = ~heard | (~in_data & (self._outside_data == "blank"))
        numbers = (
            worst.level_db + BOLTZMANN_DB + self._kelvin_db,
            100 * power(worst.level_db),
            decibels(self._signal) - decibels(served),
        )
        return [
            names_of(self._beams)[worst.beam],
            off_axis_deg,
            *(np.where(blank | np.isinf(own), np.nan, own) for own in numbers),
            np.where(heard, in_data, None),  # type: ignore[call-overload]
        ]

    def totals(self) -> Totals:
        """Warns, once, of what the batches so far call for."""
        if self._blind == self._stations:
            raise SatBeamError(
                "No station can see the other satellite, so none can transmit to it. Check that "
                "there are stations, and the sign of OTHER_LON: east is positive, west negative."
            )
        warn_of(self._notes)
        for count, words in (
            (self._blind, "cannot see the other satellite, so [it does|they do] not count"),
            (self._hidden, "cannot see our satellite, so [it adds|they add] nothing"),
            (self._apart, "[is|are] outside our carrier's band, so [it adds|they add] nothing"),
        ):
            if count:
                warn(counted(count, f"of the {self._stations:,} stations {words}."))
        if self._densest > 1.001 * self._highest.max():
            warn(
                "The noise rise is the mean over our carrier, and some stations cover only part "
                f"of it. Inside that part, the worst one raises the noise by "
                f"{_against_threshold(100 * self._densest)}. To get that figure for each station, "
                "leave out BANDWIDTH and BANDWIDTH_FIELD."
            )
        rises = 100 * np.array([self._highest.max(), self._sums.max()])
        ratios = decibels(self._signal) - decibels([self._highest, self._sums])[:, self._serving]
        if self._outside_data == "blank":
            rises[:] = np.nan if self._lacking.any() else rises
            ratios[:] = (
                ratios if self._signal_in_data and not self._lacking[self._serving] else np.nan
            )
        return Totals(*(float(x) if np.isfinite(x) else None for x in (*rises, *ratios)))

    def summary(self, totals: Totals) -> list[str]:
        """The totals in words."""
        lines = ["There is no total noise rise, because some stations are outside the data."]
        if totals.worst_dt_pct is not None and totals.sum_dt_pct is not None:
            name = self._beams[self._sums.argmax()].name
            subject = "On average over our carrier, the" if self._band else "The"
            lines = [
                f"{subject} worst station raises the noise by "
                f"{_against_threshold(totals.worst_dt_pct)}. In beam '{name}', all stations "
                f"together raise it by {_against_threshold(totals.sum_dt_pct)}."
            ]
            if self._lacking.any():
                lines.append("These figures rest on places where a beam has no data.")
        if totals.sum_ci_db is not None:
            lines.append(
                f"In beam '{self._beams[self._serving].name}', C/I is {totals.worst_ci_db:.2f} dB "
                f"against the worst station, and {totals.sum_ci_db:.2f} dB against all of them."
            )
        return lines

    def _receive(self, wanted: WantedStation) -> None:
        check_range("The wanted station's longitude", wanted.lon_deg, -180, 360, "degrees")
        check_range("The wanted station's latitude", wanted.lat_deg, -90, 90, "degrees")
        dish, best = wanted.transmitter.dish, Strongest(1)
        sent_db = wanted.transmitter.density_dbw_hz + dish.peak_dbi + dish.isotropic_area_db
        for index, beam in enumerate(self._beams):
            pitch, roll = beam.satellite.to_view([wanted.lon_deg], [wanted.lat_deg])
            if not np.isnan(pitch[0]):
                best.offer(
                    slice(None), index, *self._rise_db(index, np.array(sent_db), pitch, roll)
                )
        self._serving, self._signal = int(best.beam[0]), float(power(best.level_db[0]))
        if self._serving < 0:
            where = f"the wanted station at {place(wanted.lon_deg, wanted.lat_deg)}"
            raise self._beams[0].satellite.sees_nothing(where)
        if best.outside_data[0]:
            self._signal_in_data = False
            self._notes.add(outside_the_data(self._beams[self._serving], self._outside_data))

    def _fed(self, transmitters: Sequence[Transmitter]) -> tuple[Array, Array, Array]:
        """Each one's density, the share of our carrier that it covers, and where it points."""
        rows = [
            (own.density_dbw_hz, own.dish.frequency_ghz, own.bandwidth_mhz, own.aim_lon_deg)
            for own in transmitters
        ]
        density_db, centre_ghz, width_mhz, aim_deg = np.array(rows, float).reshape(-1, 4).T
        share = np.ones(len(rows))
        if self._band is not None:
            width_mhz = np.nan_to_num(width_mhz, nan=self._band[1])
            share = overlap_mhz(*self._band, centre_ghz, width_mhz) / self._band[1]
        elif not np.isnan(width_mhz).all():
            raise SatBeamError("The stations have bandwidths. Give our own carrier's as BANDWIDTH.")
        slots, which = np.unique(aim_deg, return_inverse=True)
        aims_km = np.reshape([position_km(Satellite(x)) for x in slots], (-1, 3))
        return density_db, share, aims_km[which]

    def _rise_db(
        self, index: int, sent_db: Array, pitch: Array, roll: Array
    ) -> tuple[Array, Array]:
        """The received density over the beam's thermal noise, and where that rests on no data."""
        beam = self._beams[index]
        gain_db, outside = level_db(beam, "absolute", pitch, roll)
        merit_db = gain_db if beam.unit == "dB/K" else gain_db - self._kelvin_db
        return sent_db - spreading_db(
            beam.satellite, pitch, roll
        ) + merit_db - BOLTZMANN_DB, outside

    def _add(self, index: int, rise: Array, outside: Array) -> None:
        self._sums[index] += rise.sum()
        self._highest[index] = rise.max(initial=self._highest[index])
        if outside.any():
            self._lacking[index] = True
            self._notes.add(outside_the_data(self._beams[index], self._outside_data))


def _against_threshold(rise_pct: float) -> str:
    figure = np.format_float_positional(rise_pct, 4, fractional=False, trim="-")
    side = "over" if rise_pct > COORDINATION_PCT else "within"
    return f"{figure} %, which is {side} the threshold of {COORDINATION_PCT:g} %"


def _check_beams(beams: Sequence[Beam], noise_temperature_k: float | None) -> None:
    if not beams:
        raise SatBeamError("There are no beams. Give a beam layer with at least one feature.")
    if noise_temperature_k is not None:
        check_temperature(noise_temperature_k)
    for beam in beams:
        if beam.unit not in ("dBi", "dB/K"):
            raise SatBeamError(
                f"Beam '{beam.name}' is in {beam.unit}, and an uplink needs a receiving beam. "
                "Choose one whose peak_db is a gain in dBi, or a G/T in dB/K."
            )
        if beam.unit == "dBi" and noise_temperature_k is None:
            raise SatBeamError(
                f"Beam '{beam.name}' is a gain in dBi, so its noise rise needs the satellite's "
                "noise temperature. Give NOISE_TEMPERATURE, in K."
            )
    if noise_temperature_k is None:
        warn("i0_db is NULL, because a beam in dB/K gives it only with NOISE_TEMPERATURE.")
    if words := understated(beams, "noise rise"):
        warn(words)
    filed = [f"'{b.name}'" for b in beams if dict(b.filing).get("emi_rcp", "")[:1].upper() == "E"]
    if filed:
        warn(
            f"Beam {listed(filed)} was filed as an emitting beam (emi_rcp=E), but is taken to "
            "receive here. For an uplink, use the filing's receiving beam."
        )
