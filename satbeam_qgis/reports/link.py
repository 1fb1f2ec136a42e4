"""One station's link budget, line by line, so that it can be checked by hand."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import SatBeamError
from ..geometry.satellite import place
from ..studies.interference.spectra import BOLTZMANN_DB
from ..studies.links.budget import MEDIUM_K, dish_gain_dbi, free_space_loss_db
from ..studies.links.link import LARGEST_DISH_M
from ..studies.links.quantity import LinkQuantity
from ..studies.links.study import Stations
from ..studies.stations.dish import least_diameter_m
from .page import heading, page, paragraph, table

_Line = tuple[str, str, Any, str]  # its letter, its words with any formula, its value and its unit


def link_page(
    quantity: LinkQuantity, name: str, lon_deg: float, lat_deg: float, own: Mapping[str, float]
) -> str:
    """`own` has the figures that the station brings."""
    study, lon, lat = quantity.study, np.array([lon_deg]), np.array([lat_deg])
    if not any(satellite.sees(lon, lat)[0] for satellite in quantity.satellites):
        raise SatBeamError(
            f"{name} has no satellite in sight, so it has no budget. Choose another."
        )

    def station() -> Stations:
        return next(study.at(lon, lat, {k: np.array([v]) for k, v in own.items()}, True)[2])

    remarks = []
    if study.link.diameter_m is None and "diameter_m" not in own:
        diameter_m, which = _dish_for(station())
        own = {**own, "diameter_m": diameter_m}
        remarks.append(f"No dish was given, so this budget is for {which}.")
    sample, values = replace(quantity, outside_data="keep").at_points(lon, lat, [own])
    row = {column: value[0] for column, value in zip(quantity.columns, values, strict=True)}
    if not np.all(sample.in_data):
        remarks.append("This budget is only an estimate.")
    remarks += [row["note"]] if row["note"] else []
    at, beam = station(), study.signal.beams[np.ravel(sample.beam)[0]]  # type: ignore[arg-type]
    direction = "Uplink" if study.is_uplink else "Downlink"
    parts = [
        paragraph(
            f"{direction} between {name}, at {place(lon_deg, lat_deg)}, and the beam '{beam.name}' "
            f"of the satellite at {place(beam.satellite.lon_deg, beam.satellite.lat_deg)}."
        ),
        paragraph(_verdict(at)),
        *([paragraph(f"Note: {' '.join(remarks)}")] if remarks else []),
    ]
    sections = {
        "The station and its path": _station(at),
        "Clear sky": _uplink(at, beam.unit) if study.is_uplink else _downlink(at),
        f"The fade that is exceeded for {_one(at.exceeded_pct):g} % of an average year": _fade(at),
        "Answers": _answers(at, row),
    }
    for title, lines in sections.items():
        rows = [(key, words, _spelled(value, unit), unit) for key, words, value, unit in lines]
        parts += [heading(title), table(["Line", "Item", "Value", "Unit"], rows)]
    return page(f"Link budget for {name}", [*parts, paragraph(f"Models: {row['basis']}.")])


def _dish_for(at: Stations) -> tuple[float, str]:
    """The diameter that stands in for a missing one, and what it is."""
    link, needed_m = at.study.link, _one(at.dish_m)
    if needed_m == np.inf:
        return LARGEST_DISH_M, "the largest that is tried"
    if needed_m == -np.inf:
        least_m = least_diameter_m(link.station_pattern, link.frequency_ghz)
        return least_m, "the smallest that the station pattern covers"
    return np.ceil(1000 * needed_m) / 1000, "the smallest that closes the link, to the next mm"


def _verdict(at: Stations) -> str:
    study, margin_db = at.study, _one(at.margin_db)
    when = f" for {100 - _one(at.exceeded_pct):g} % of the year" if study.atmosphere.climate else ""
    if study.is_uplink and study.link.transmit_power_w is None:
        return f"The link needs {_one(at.power_w):.4g} W into the dish to close{when}."
    if margin_db >= 0:
        return f"The link closes{when}, with a margin of {margin_db:.2f} dB."
    return f"The link does not close{when}. It is {-margin_db:.2f} dB short."


def _station(at: Stations) -> Iterator[_Line]:
    link, climate = at.study.link, at.study.atmosphere.climate
    yield "f", "Frequency", link.frequency_ghz, "GHz"
    yield "B", "Noise bandwidth, which is the symbol rate", link.bandwidth_mhz, "MHz"
    yield "D", "Dish diameter", at.diameter_m, "m"
    yield "e", "Aperture efficiency", link.efficiency, ""
    if at.study.noise_k:
        yield "T", "System noise temperature in clear sky", at.study.noise_k, "K"
    yield "d", "Slant range", at.range_km, "km"
    yield "", "Elevation", at.elev_deg, "degrees"
    if climate is not None:
        where = at.lon_deg, at.lat_deg
        yield "", "Polarisation tilt", link.tilt_deg, "degrees"
        yield "", "Altitude", at.own.get("altitude_km", climate.altitude_km(*where)), "km"
        yield "", "Rain height", climate.rain_height_km(*where), "km"
        yield "", "Rain rate exceeded for 0.01 %", climate.rate_mm_h(*where), "mm/h"
        yield "", "Rain attenuation exceeded for 0.01 %", at.paths.rain.reference_db, "dB"


def _downlink(at: Stations) -> Iterator[_Line]:
    spreading_db = 10 * np.log10(4 * np.pi * (1e3 * at.range_km) ** 2)
    yield "1", "EIRP of the beam toward the station", at.level_db + spreading_db, "dBW"
    yield from _path(at)
    yield "7", "Noise temperature: 10 log T", 10 * np.log10(at.study.noise_k or 1), "dBK"
    yield from _clear(at, "1 - 2 - 3 - 4 - 5 + 6 - 7")


def _uplink(at: Stations, unit: str) -> Iterator[_Line]:
    power_w = at.study.link.transmit_power_w
    words = f"Power into the dish: {power_w:g} W" if power_w else "A reference power of 1 W"
    yield "1", words, 10 * np.log10(power_w or 1), "dBW"
    yield from _path(at)
    words = "G/T of the beam toward the station" + ": its gain - 10 log T" * (unit == "dBi")
    yield "7", words, at.level_db - 10 * np.log10(at.study.noise_k or 1), "dB/K"
    yield from _clear(at, "1 - 2 - 3 - 4 - 5 + 6 + 7")


def _path(at: Stations) -> Iterator[_Line]:
    link, f = at.study.link, at.study.link.frequency_ghz
    yield "2", "Back-off", link.backoff_db, "dB"
    yield "3", "Other losses", link.losses_db, "dB"
    yield "4", "Free-space loss: 20 log(4 \u03c0 d f / c)", free_space_loss_db(at.range_km, f), "dB"
    yield "5", "Gas in clear sky, with the median water vapour", at.paths.clear_gas_db, "dB"
    gain_dbi = dish_gain_dbi(at.diameter_m, f, link.efficiency)
    yield "6", "Dish gain: 10 log(e (\u03c0 D f / c)\u00b2)", gain_dbi, "dBi"


def _clear(at: Stations, carrier: str) -> Iterator[_Line]:
    yield "8", "Boltzmann's constant", BOLTZMANN_DB, "dBW/K/Hz"
    yield "9", "Bandwidth: 10 log B", 10 * np.log10(1e6 * at.study.needs("bandwidth_mhz")), "dBHz"
    yield (
        "10",
        f"C/N in clear sky: lines {carrier} - 8 - 9",
        at.budgets.clear_cn_db(at.diameter_m),
        "dB",
    )


def _fade(at: Stations) -> Iterator[_Line]:
    losses, rise_db, cn_db = at.faded
    yield "11", "Rain", losses.rain, "dB"
    yield "12", "Cloud", losses.cloud, "dB"
    yield "13", "Gas", losses.gas, "dB"
    yield "14", "Scintillation", losses.scintillation, "dB"
    yield "15", "Total: lines 13 + \u221a((11 + 12)\u00b2 + 14\u00b2)", losses.total, "dB"
    rise = f"10 log(1 + {MEDIUM_K:g} (1 - 10^(-A/10)) / T), where A is lines 11 + 12 + 13 - 5"
    yield "16", f"Noise rise: {'none on an uplink' if at.study.is_uplink else rise}", rise_db, "dB"
    yield "17", "C/N in the fade: lines 10 + 5 - 15 - 16", cn_db, "dB"
    if at.ci_db is not None:
        yield "17a", f"C/I, with the pattern {at.study.link.station_pattern}", at.ci_db, "dB"
        yield "17b", "C/(N+I): lines 17 and 17a, added as reciprocals of powers", at.cn_db, "dB"


def _answers(at: Stations, row: Mapping[str, Any]) -> Iterator[_Line]:
    study, link, target = at.study, at.study.link, "Required C/N"
    margin = f"an implementation margin of {link.implementation_margin_db:g} dB"
    if link.required_cn_db is None:
        mode = study.modes.named(link.modcod) if link.modcod else study.modes.ladder[0]
        target += f": {mode.esn0_db:g} dB for {mode.name}, and {margin}"
    yield "18", target, study.required_db, "dB"
    yield "19", f"Margin: lines {'17' if at.ci_db is None else '17b'} - 18", at.margin_db, "dB"
    if study.is_uplink:
        yield "", "Power that gives a margin of 0", row["power_w"], "W"
    if not study.is_uplink or link.transmit_power_w:
        if study.atmosphere.climate:
            yield "", "Availability with this dish", row["avail_pct"], "%"
        yield "", "Smallest dish that gives a margin of 0", row["dish_m"], "m"
        yield "", f"Best mode in the fade, with {margin}", row["modcod"] or "None closes", ""
        yield "", "Throughput in the fade", row["mbps"], "Mbit/s"


def _one(value: Any) -> float:
    return float(np.ravel(value)[0])


def _spelled(value: Any, unit: str) -> str:
    if isinstance(value, str):
        return value
    if not np.isfinite(number := _one(value)):
        return "See the note" if np.isnan(number) else "Nothing interferes"
    if unit.startswith("dB"):
        return f"{number:.2f}"
    return f"{round(number, 3) if unit == 'km' else number:.6g}"
