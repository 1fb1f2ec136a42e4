"""Beams, a link and an atmosphere together: every answer, at any places."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...beams.aperture import wavelength_m
from ...beams.base import Beam
from ...errors import SatBeamError, listed
from ...geometry.sight import elevation_and_range
from ...geometry.types import Array
from ...maps.quantity import Sample
from ...parallel import job_property
from ...propagation.atmosphere import Atmosphere, layers_for
from ...propagation.climate.catalogue import LAYERS_PCT
from ...reporting import Progress, no_progress, warn
from ..gain.quantity import Gain, combined_gain
from ..interference.arrivals import Arrivals
from ..interference.downlink import Downlink
from ..interference.spectra import BOLTZMANN_DB
from ..stations.dish import Dish, least_diameter_m
from . import solving
from .budget import (
    MEDIUM_K,
    Budgets,
    Faded,
    cn_needed_db,
    dish_gain_dbi,
    free_space_loss_db,
    with_interference_db,
)
from .link import RANGES, Link, atmosphere_of
from .modes import Modes, dvb_modes

_PLACES_AT_ONCE = 1 << 16  # their arrays stay in the processor's cache
Own = Mapping[str, Array]  # what each place has for itself, by the names of Link's fields


@dataclass(frozen=True)
class LinkStudy:
    """`signal` is the flux density of the beams or, for an uplink, their G/T or gain."""

    link: Link
    signal: Gain
    atmosphere: Atmosphere
    modes: Modes
    downlink: Downlink | None = None  # if there are interferers

    @property
    def is_uplink(self) -> bool:
        return self.signal.quantity == "absolute"

    @property
    def required_db(self) -> float:
        """With no target, the link closes if the most robust mode does."""
        link = self.link
        if link.required_cn_db is not None:
            return link.required_cn_db
        mode = self.modes.named(link.modcod) if link.modcod else self.modes.ladder[0]
        return mode.esn0_db + link.implementation_margin_db

    @property
    def noise_k(self) -> float | None:
        """None for beams in dB/K, whose level has it already."""
        if self.is_uplink and self.signal.beams[0].unit == "dB/K":
            return None
        return self.needs("noise_temperature_k")

    def needs(self, name: str) -> float:
        if (value := getattr(self.link, name)) is None:
            parameter, _, _, unit = RANGES[name]
            raise SatBeamError(f"This answer needs {parameter}. Give it, in {unit}.")
        return value

    def warn_of_no_target(self) -> None:
        if self.link.required_cn_db is None and not self.link.modcod:
            warn(
                "Neither REQUIRED_CN nor MODCOD is given, so the link closes if the most robust "
                f"mode does: {self.modes.ladder[0].name}, at {self.required_db:.2f} dB."
            )

    def at(
        self, lon_deg: Array, lat_deg: Array, own: Own, any_pct: bool, exact: bool = True
    ) -> tuple[Sample, frozenset[Any], Iterator["Stations"]]:
        """For arrays that broadcast: the beams' sample, and the places in sight, in batches.

        With `any_pct`, the batches can be solved for their availability.
        """
        shape, arrivals = np.broadcast_shapes(np.shape(lon_deg), np.shape(lat_deg)), None
        lon, lat = (np.broadcast_to(angle, shape).ravel() for angle in (lon_deg, lat_deg))
        if self.downlink:
            arrivals = self.downlink.arrivals(lon, lat, exact=exact)
        signal = arrivals.signal if arrivals else self.signal.at_places(lon_deg, lat_deg)
        beam, level_db = np.ravel(signal.beam), signal.value.ravel()  # type: ignore[arg-type]
        elev_deg, range_km = self._geometry(lon_deg, lat_deg, beam)
        in_data = arrivals.in_data if arrivals else np.ravel(signal.in_data)
        outside = self.signal.outside_data
        notes = frozenset(arrivals.notes(outside)) if arrivals else signal.notes
        width = shape[1] if len(shape) == 2 and 0 < shape[1] < _PLACES_AT_ONCE else 1
        whole_rows = _PLACES_AT_ONCE // width * width  # of a raster, whose maps blend faster
        seen, size = np.flatnonzero(beam >= 0), len(beam) if arrivals else whole_rows

        def batches() -> Iterator[Stations]:
            for members in (seen[start : start + size] for start in range(0, len(seen), size or 1)):
                columns = [a.take(members) for a in (lon, lat, elev_deg, range_km, level_db)]
                values = {name: column.take(members) for name, column in own.items()}
                yield Stations(self, members, values, any_pct, arrivals, *columns)

        return Sample(elev_deg, in_data, beam), notes, batches()

    def _geometry(self, lon_deg: Array, lat_deg: Array, beam: Array) -> tuple[Array, Array]:
        """The elevation and range of the satellite that serves each place; NaN if none does."""
        satellites, out = self.signal.satellites, np.full((2, len(beam)), np.nan)
        serving = np.array([*(satellites.index(b.satellite) for b in self.signal.beams), -1])[beam]
        for index in np.flatnonzero(np.bincount(serving + 1, minlength=1)[1:]):
            found = elevation_and_range(satellites[index], lon_deg, lat_deg)
            np.copyto(out, np.reshape(found, (2, -1)), where=serving == index)
        return np.maximum(out[0], 0), out[1]


@dataclass
class Stations:
    """Some places in sight. Each answer is worked out when it is first asked for."""

    study: LinkStudy
    members: Array  # their indices among all the places
    own: Own
    any_pct: bool
    arrivals: Arrivals | None
    lon_deg: Array
    lat_deg: Array
    elev_deg: Array
    range_km: Array
    level_db: Array

    @property
    def diameter_m(self) -> Any:
        return (
            self.own["diameter_m"] if "diameter_m" in self.own else self.study.needs("diameter_m")
        )

    @property
    def exceeded_pct(self) -> Any:
        return np.round(
            100 - self.own.get("availability_pct", self.study.link.availability_pct), 12
        )

    @job_property
    def paths(self) -> Any:
        layers = len(LAYERS_PCT) if self.any_pct else layers_for(self.exceeded_pct)
        place = self.lon_deg, self.lat_deg, self.elev_deg
        return self.study.atmosphere.paths(*place, layers, self.own.get("altitude_km"))

    @job_property
    def budgets(self) -> Budgets:
        """For an uplink with no power given, those of 1 W."""
        study, link = self.study, self.study.link
        noise_k, f = study.noise_k, link.frequency_ghz
        noise_db = BOLTZMANN_DB + 10 * np.log10(1e6 * study.needs("bandwidth_mhz") * (noise_k or 1))
        fixed_db = (
            dish_gain_dbi(1, f, link.efficiency) - link.backoff_db - link.losses_db - noise_db
        )
        if study.is_uplink:
            fixed_db = fixed_db + 10 * np.log10(link.transmit_power_w or 1)
            unit_db = self.level_db - free_space_loss_db(self.range_km, f) + fixed_db
            return Budgets(unit_db, self.paths, link.efficiency, 0.0)
        isotropic_db = 10 * np.log10(wavelength_m(f) ** 2 / (4 * np.pi))  # its area, in dB(m2)
        unit_db = self.level_db + (fixed_db + isotropic_db)
        return Budgets(unit_db, self.paths, link.efficiency, MEDIUM_K / (noise_k or 1))

    @job_property
    def faded(self) -> Faded:
        diameter_m = self.diameter_m
        return self.budgets.faded(
            diameter_m, self.exceeded_pct, self.budgets.deviation_db(diameter_m)
        )

    @property
    def fade_db(self) -> Array:
        """Rain alone needs no dish."""
        diameter_m = self.diameter_m if self.paths.scintillation else 1.0
        deviation_db = self.paths.deviation_db(diameter_m, self.study.link.efficiency)
        return self.paths.losses(self.exceeded_pct, deviation_db).total

    @job_property
    def ci_db(self) -> Array | None:
        return self._ci_db(self.diameter_m, np.arange(len(self.members))) if self.arrivals else None

    @job_property
    def cn_db(self) -> Array:
        return with_interference_db(self.faded.cn, self.ci_db)

    @property
    def margin_db(self) -> Array:
        return self.cn_db - self.study.required_db

    @property
    def availability_pct(self) -> Array:
        needed_db = cn_needed_db(self.study.required_db, self.ci_db)
        return solving.availability_pct(self.budgets, self.diameter_m, needed_db)

    @property
    def dish_m(self) -> Array:
        link, target = self.study.link, (self.budgets, self.exceeded_pct, self.study.required_db)
        if self.arrivals is None:
            return solving.smallest_dish_m(*target)
        least_m = least_diameter_m(link.station_pattern, link.frequency_ghz)
        return solving.smallest_dish_against_m(*target, self._ci_db, least_m)

    @property
    def dish_needed_db(self) -> Array:
        """Against noise alone."""
        return solving.dish_needed_db(self.budgets, self.exceeded_pct, self.study.required_db)

    @job_property
    def best_mode(self) -> tuple[Array, Array]:
        """Its name, and its Mbit/s."""
        link = self.study.link
        names, bits = self.study.modes.best(self.cn_db - link.implementation_margin_db)
        return names, bits * self.study.needs("bandwidth_mhz")

    @property
    def power_w(self) -> Array:
        """What an uplink needs."""
        return (self.study.link.transmit_power_w or 1) * 10 ** (-self.margin_db / 10)

    def _ci_db(self, diameter_m: Any, among: Array) -> Array:
        link, out = self.study.link, np.empty(len(among))
        for size in np.unique(diameter_m):
            own = np.broadcast_to(diameter_m == size, len(among))
            dish = Dish(float(size), link.frequency_ghz, link.station_pattern)
            out[own] = self.arrivals.ci_db(dish, self.members[among[own]])  # type: ignore[union-attr]
        return out


def link_study(
    beams: Sequence[Beam],
    link: Link,
    interference: Callable[[], Downlink] | None = None,
    modes: Modes | None = None,
    outside_data: str = "keep",
    own_altitudes: bool = False,
    progress: Progress = no_progress,
) -> LinkStudy:
    """Tells the link's direction from its beams, and reads the climate.

    `interference` is called only once the link is known to be a downlink.
    """
    modes = modes or dvb_modes(link.standard)
    if link.modcod:
        modes.named(link.modcod)
    if _is_uplink(beams, link, interference is not None):
        signal = combined_gain(beams, "absolute", "best", outside_data)
    else:
        signal = combined_gain(beams, "pfd", "best", outside_data)
    downlink = interference() if interference else None
    return LinkStudy(link, signal, atmosphere_of(link, own_altitudes, progress), modes, downlink)


def _is_uplink(beams: Sequence[Beam], link: Link, interfered: bool) -> bool:
    units = {beam.unit: f"'{beam.name}' in {beam.unit}" for beam in reversed(beams)}
    if "dB/K" not in units and link.transmit_power_w is None:
        if relative := units.get("dB"):
            raise SatBeamError(
                f"The beam {relative} has relative levels only. In the beam layer, fill in its "
                "peak_db, and set its unit to dBW for an EIRP or to dB/K for a G/T."
            )
        return False
    if len(units) > 1 or not units.keys() & {"dB/K", "dBi"}:
        raise SatBeamError(
            f"An uplink needs receiving beams, all in dB/K or all in dBi, and these are "
            f"{listed(list(units.values()))}. Select the beams of one direction. For a downlink, "
            "leave TRANSMIT_POWER empty."
        )
    if interfered:
        raise SatBeamError(
            "INTERFERERS serve a downlink only. For an uplink, use Uplink interference."
        )
    if "dBi" in units:
        warn(
            "TRANSMIT_POWER makes this an uplink. The beams are in dBi, so NOISE_TEMPERATURE is "
            "taken as that of the satellite's receiver."
        )
    return True
