"""A link as a quantity: its margin, C/N, availability, dish, throughput or fade."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...beams.base import Chart, has_gaps
from ...beams.charts import common_chart
from ...errors import SatBeamError, about, check_choice
from ...geometry.parts import as_array
from ...geometry.project import to_view
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...geometry.view import View
from ...geometry.visibility import usable_earth
from ...maps.quantity import Description, Note, Quantity, Sample
from ...propagation.rain import LOWEST_ELEVATION_DEG
from ...reporting import Progress, warn
from ..gain.quantity import names_of
from ..stations.dish import least_diameter_m
from . import table
from .choices import LINK_QUANTITIES
from .link import AVAILABILITIES_PCT, LARGEST_DISH_M
from .study import LinkStudy, Stations

SOLD_DISHES_M = (0.45, 0.6, 0.75, 0.9, 1.2, 1.8, 2.4, 3.7)
_NINES_PCT = (99.0, 99.5, 99.9, 99.95, 99.99)
_FADES_DB = (1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 30.0)
_USUAL_DISH_M, _USUAL_FADE_DB = 0.9, 3.0
_TERRAIN_STEP_DEG = 0.01  # in the view: about a cell of the map of altitude
_MOST_LINES = 900  # across a wide beam, whose contours would otherwise take seconds each
_FINEST_DB = 0.005
_VALUES: dict[str, Callable[[Stations], Array]] = {
    "margin": lambda at: at.margin_db,
    "cn": lambda at: at.cn_db,
    "availability": lambda at: at.availability_pct,
    "dish": lambda at: at.dish_m,
    "dish_db": lambda at: -at.dish_needed_db,  # only for tracing: it is smooth, and high is good
    "throughput": lambda at: at.best_mode[1],
    "fade": lambda at: at.fade_db,
}


@dataclass(frozen=True)
class LinkQuantity(Quantity):
    """Points get every answer, whichever `kind` is mapped."""

    study: LinkStudy
    kind: str = LINK_QUANTITIES[0]

    @cached_property
    def description(self) -> Description:
        study, (least, most) = self.study, AVAILABILITIES_PCT
        own: dict[str, Any] = {"source": study.signal.description.source, "basis": self._basis}

        def described(name: str, field: str, unit: str, **more: Any) -> Description:
            return Description(name, field, unit, subject=f"The {name}", **own, **more)

        if self.kind == "margin":
            return described("link margin", "margin_db", "dB", threshold=0.0, span=10.0)
        if self.kind == "power":
            return described("power needed", "power_w", "W", high_is_good=False)
        if self.kind == "cn":
            return described("C/(N+I)" if study.downlink else "C/N", "cn_db", "dB", span=30.0)
        if self.kind == "fade":
            return described("attenuation", "atmos_db", "dB", high_is_good=False, steps=_FADES_DB)
        if self.kind == "throughput":
            return described("throughput", "mbps", "Mbit/s", steps=self._rates_mbps)
        if self.kind == "availability":
            own["infinite"] = (
                f"the availability is under {least:g} % or over {most:g} %, which the rain model "
                "does not cover. It is written as"
            )
            steps = (least, *_NINES_PCT, most)
            return described("availability", "avail_pct", "%", steps=steps, beyond=(0.0, 100.0))
        tiny = ", or one that is too small for the station pattern does" * bool(study.downlink)
        own["infinite"] = f"no dish up to {LARGEST_DISH_M:g} m serves{tiny}. The size is written as"
        own |= {"steps": SOLD_DISHES_M, "beyond": (0.0, 999.0), "high_is_good": False}
        return described("smallest dish", "dish_m", "m")

    @property
    def satellites(self) -> list[Satellite]:
        return self.study.signal.satellites

    @cached_property
    def has_gaps(self) -> bool:
        return self._has_weather or any(map(has_gaps, self._beams))

    @property
    def finest(self) -> float:
        return _FINEST_DB if self._has_weather else 0.0

    @property
    def columns(self) -> dict[str, type]:
        return table.columns_of(self.study)

    @property
    def blanked_columns(self) -> list[str]:
        return [name for name in self.columns if name not in ("beam", "elev_deg", "note", "basis")]

    def usual_levels(self) -> list[float]:
        link = self.study.link
        if self.kind == "cn":
            return [round(self._best_cn_db) - down for down in (2.0, 4.0, 6.0, 10.0)]
        if self.kind == "dish":
            least_m = least_diameter_m(link.station_pattern, link.frequency_ghz)
            return [d for d in SOLD_DISHES_M if d >= least_m or not self.study.downlink] or [
                least_m
            ]
        if self.kind == "availability":
            return sorted({99.0, 99.5, 99.9, 99.99, link.availability_pct})
        return [0.0, 3.0, 6.0] if self.kind == "margin" else list(self.description.steps)

    @property
    def main_level(self) -> float:
        """The link's own, where it has one. A throughput of 0 stands for any service at all."""
        link = self.study.link
        return {
            "cn": self.study.required_db,
            "availability": link.availability_pct,
            "dish": link.diameter_m or _USUAL_DISH_M,
            "fade": _USUAL_FADE_DB,
        }.get(self.kind, 0.0)

    def served(self, level: float) -> tuple[Quantity, float]:
        study = self.study
        if self.kind == "throughput":
            bits = level / study.needs("bandwidth_mhz") * (1 - 1e-9)
            needs_db = [m.esn0_db for m in study.modes.ladder if m.bits_per_symbol >= bits]
            cn_db = min(needs_db, default=999.0) + study.link.implementation_margin_db
            return replace(self, kind="cn"), cn_db if level > 0 else -999.0
        if self.kind in ("dish", "availability"):
            figure: Any = {"diameter_m" if self.kind == "dish" else "availability_pct": level}
            with about("LEVELS"):
                link = replace(study.link, **figure)
            if self.kind == "dish" and not study.downlink:  # one field then serves every size
                return replace(self, kind="dish_db"), float(-20 * np.log10(level))
            return replace(self, study=replace(study, link=link), kind="margin"), 0.0
        return super().served(level)

    def chart(self, satellite: Satellite) -> Chart:
        ends_with_beams = self.is_blanked and all(map(has_gaps, self.study.signal.beams))
        if self.kind == "fade" and not ends_with_beams:  # its detail is then all over the Earth
            return Chart((-90, -90, 90, 90), (1.5 * _TERRAIN_STEP_DEG, 1.5 * _TERRAIN_STEP_DEG))
        if self.study.downlink:
            chart = common_chart(self._beams, satellite)
        else:
            chart = self.study.signal.chart(satellite)
        if not self._has_weather:
            return chart
        earth_deg = np.abs(satellite.limb()).max()
        widths_deg = np.ptp(np.clip(chart.core, -earth_deg, earth_deg).reshape(2, 2), axis=0)
        east, north = np.minimum(
            chart.steps_deg, np.maximum(widths_deg / _MOST_LINES, _TERRAIN_STEP_DEG)
        )
        return replace(chart, steps_deg=(east, north))

    def main_regions(self, progress: Progress) -> Iterable[tuple[Satellite, Geometry]]:
        return self.study.signal.main_regions(progress)

    def drawn_data(self) -> Geometry | None:
        signal, (satellite, *others) = self.study.signal, self.satellites
        data = signal.drawn_data()
        if others or (data is None and signal.has_gaps) or self._interferers_have_gaps:
            return None
        if not self._has_weather:
            return data
        high = to_view(as_array([usable_earth(satellite, LOWEST_ELEVATION_DEG)]), View(satellite))[
            0
        ]
        return high if data is None else data.intersection(high)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        shape = np.broadcast_shapes(np.shape(lon_deg), np.shape(lat_deg))
        seen, notes, batches = self.study.at(
            lon_deg, lat_deg, {}, self.kind == "availability", False
        )
        value = np.full(len(seen.value), np.nan)
        for at in batches:
            value[at.members] = _VALUES[self.kind](at)
        low, beam = self._low(seen.value), np.asarray(seen.beam)
        lost = low & seen.in_data if self.is_blanked else low  # the rest is blank in any case
        notes |= self._notes({table.LOW: lost}, beam)
        in_data = (seen.in_data & ~low).reshape(shape)
        return Sample(value.reshape(shape), in_data, beam.reshape(shape), notes)

    def at_points(self, lon_deg: Array, lat_deg: Array, dishes: Any) -> tuple[Sample, list[Array]]:
        """`dishes` are the figures that each station brings, if they bring any."""
        own = {name: np.array([row[name] for row in dishes]) for name in (dishes or [{}])[0]}
        seen, notes, batches = self.study.at(lon_deg, lat_deg, own, True)
        columns = {
            name: np.full(len(lon_deg), None if kind is str else np.nan)
            for name, kind in self.columns.items()
        }
        too_high = np.zeros(len(lon_deg), bool)
        for at in batches:
            too_high[at.members] = table.aloft(at)
            for name, values in table.answers(at).items():
                columns[name][at.members] = values
        low, beam = self._low(seen.value), np.asarray(seen.beam)
        in_data = seen.in_data & ~low
        for name in ("avail_pct", "dish_m") if self.is_blanked else ():
            columns[name][~in_data] = np.nan
        notes |= self._notes(table.noted(self.study, columns, low, too_high), beam)
        outside = table.EXTRAPOLATED + ", or of an interferer" * self._interferers_have_gaps
        table.add_note(columns, outside, ~np.asarray(seen.in_data) & (beam >= 0))
        table.add_note(columns, table.UNSEEN, (beam < 0) & ~np.isnan(lon_deg))
        columns |= {"beam": names_of(self.study.signal.beams)[beam], "elev_deg": seen.value}
        columns["basis"][beam >= 0] = self._basis
        return Sample(seen.value, in_data, beam, notes), list(columns.values())

    @property
    def _has_weather(self) -> bool:
        return self.study.atmosphere.climate is not None

    @property
    def _beams(self) -> list[Any]:
        others = self.study.downlink.interferers if self.study.downlink else ()
        return [*self.study.signal.beams, *(carrier.beam for carrier in others)]

    @property
    def _interferers_have_gaps(self) -> bool:
        return any(map(has_gaps, self._beams[len(self.study.signal.beams) :]))

    @property
    def _basis(self) -> str:
        return f"{self.study.atmosphere.basis}; modes of {self.study.modes.title}"

    def _low(self, elev_deg: Array) -> Array:
        return (elev_deg < LOWEST_ELEVATION_DEG) & self._has_weather

    def _notes(self, remarks: dict[str, Array], beam: Array) -> frozenset[Note]:
        return frozenset(
            (table.warning(words, self.is_blanked), self.study.signal.beams[index].name)
            for words, own in remarks.items()
            for index in np.unique(beam[own])
        )

    @cached_property
    def _best_cn_db(self) -> float:
        """At the best of the beams' boresights."""
        aims = np.array([beam.bore_lonlat_deg for beam in self.study.signal.beams])
        return float(np.nanmax(replace(self, kind="cn").at_places(*aims.T).value))

    @property
    def _rates_mbps(self) -> tuple[float, ...]:
        """Round numbers up to the best. The first is under the slowest mode, and above none."""
        study, symbols = self.study, self.study.needs("bandwidth_mhz")
        best_db = self._best_cn_db - study.link.implementation_margin_db
        slowest = study.modes.ladder[0].bits_per_symbol * symbols
        top = max(study.modes.best(np.array([best_db]))[1][0] * symbols, 2 * slowest)
        decade = 10 ** np.floor(np.log10(top / 7))
        step = next(decade * size for size in (1, 2, 2.5, 5, 10) if decade * size >= top / 7)
        digit = 10 ** np.floor(np.log10(slowest) - 1)
        rates = [
            slowest // digit * digit,
            *(r for r in np.arange(step, top, step) if r > 1.2 * slowest),
        ]
        return tuple(float(f"{rate:.6g}") for rate in rates)


def link_quantity(study: LinkStudy, kind: str) -> LinkQuantity:
    """For a map. It refuses, before any work, a link that lacks a figure for it."""
    check_choice("QUANTITY", kind, LINK_QUANTITIES)
    if kind in ("availability", "fade") and study.atmosphere.climate is None:
        raise SatBeamError(f"With no atmosphere there is no {kind} to map. Set ATMOSPHERE to full.")
    if study.is_uplink and kind != "fade":
        study.needs("transmit_power_w")
    if kind in ("margin", "availability", "dish"):
        study.warn_of_no_target()
    quantity = LinkQuantity(study, kind, outside_data=study.signal.outside_data)
    quantity.at_places(*np.transpose([study.signal.beams[0].bore_lonlat_deg]))
    return quantity


def link_table(study: LinkStudy, own_dishes: bool) -> LinkQuantity:
    """For stations. Without a dish or an uplink's power, they get the one that they need."""
    link, kind = study.link, "margin"
    _ = study.needs("bandwidth_mhz"), study.noise_k
    if study.is_uplink and link.transmit_power_w is None:
        kind = "power"
        warn(
            "TRANSMIT_POWER is not given, so the stations get the power that they need, and no C/N."
        )
    if link.diameter_m is None and not own_dishes:
        if kind == "power":
            study.needs("diameter_m")
        kind = "dish"
        warn("DIAMETER is not given, so the stations get the dish that they need, and no C/N.")
    study.warn_of_no_target()
    return LinkQuantity(study, kind, outside_data=study.signal.outside_data)
