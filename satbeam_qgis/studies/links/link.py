"""What an engineer says of a link: its carrier, its station, its target and its weather."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...choices import STATION_PATTERNS
from ...errors import SatBeamError, check_choice, check_range
from ...propagation.atmosphere import EXCEEDED_PCT, FREQUENCIES_GHZ, Atmosphere
from ...propagation.climate.stations import Typed, read_climate
from ...propagation.gas import ALTITUDES_KM
from ...reporting import Progress, no_progress, warn
from .choices import ATMOSPHERES, STANDARDS

AVAILABILITIES_PCT = 100 - EXCEEDED_PCT[1], 100 - EXCEEDED_PCT[0]
LARGEST_DISH_M = 32.0
_IONOSPHERE_BELOW_GHZ, _OXYGEN_LINES_GHZ = 3.0, 50.0
_COLDEST_SYSTEM_K = 20.0


class Range(NamedTuple):
    parameter: str
    low: float
    high: float
    unit: str


RANGES = {
    "bandwidth_mhz": Range("BANDWIDTH", 1e-5, 5000, "MHz"),
    "diameter_m": Range("DIAMETER", 0.01, 40, "m"),
    "noise_temperature_k": Range("NOISE_TEMPERATURE", 1, 1e5, "K"),
    "efficiency": Range("EFFICIENCY", 0.05, 1, "(a share, such as 0.65)"),
    "backoff_db": Range("BACKOFF", 0, 100, "dB"),
    "losses_db": Range("LOSSES", 0, 100, "dB"),
    "availability_pct": Range(
        "AVAILABILITY", *AVAILABILITIES_PCT, "%, which the rain model covers"
    ),
    "tilt_deg": Range("TILT", -90, 180, "degrees"),
    "required_cn_db": Range("REQUIRED_CN", -50, 50, "dB"),
    "implementation_margin_db": Range("IMPLEMENTATION_MARGIN", 0, 20, "dB"),
    "transmit_power_w": Range("TRANSMIT_POWER", 1e-6, 1e5, "W"),
    "rain_rate_mm_h": Range("RAIN_RATE", 0, 300, "mm/h"),
    "rain_height_km": Range("RAIN_HEIGHT", 0, 8, "km"),
    "altitude_km": Range("ALTITUDE", *ALTITUDES_KM, "km"),
}


@dataclass(frozen=True, kw_only=True)
class Link:
    """One carrier between a satellite and an earth station. Leave out what an answer does not use.

    The bandwidth is the symbol rate. The noise temperature is the receiving system's, in clear
    sky. With `transmit_power_w`, or with a beam in dB/K, the link is an uplink.
    """

    frequency_ghz: float
    bandwidth_mhz: float | None = None
    diameter_m: float | None = None
    noise_temperature_k: float | None = None
    efficiency: float = 0.65
    backoff_db: float = 0.0
    losses_db: float = 0.0
    availability_pct: float = 99.9
    tilt_deg: float = 45.0
    required_cn_db: float | None = None
    modcod: str = ""
    standard: str = STANDARDS[0]
    implementation_margin_db: float = 1.0
    transmit_power_w: float | None = None
    station_pattern: str = STATION_PATTERNS[0]
    atmosphere: str = ATMOSPHERES[0]
    climate: str | Path | None = None
    rain_rate_mm_h: float | None = None
    rain_height_km: float | None = None
    altitude_km: float | None = None

    def __post_init__(self) -> None:
        check_choice("ATMOSPHERE", self.atmosphere, ATMOSPHERES)
        check_choice("STANDARD", self.standard, STANDARDS)
        check_choice("STATION_PATTERN", self.station_pattern, STATION_PATTERNS)
        if self.atmosphere == "none":
            check_range("FREQUENCY", self.frequency_ghz, 0.1, 300, "GHz")
        else:
            unit = "GHz, which the models of the atmosphere cover"
            check_range("FREQUENCY", self.frequency_ghz, *FREQUENCIES_GHZ, unit)
        for name, (parameter, *limits) in RANGES.items():
            if getattr(self, name) is not None or getattr(Link, name) is not None:
                check_range(parameter, getattr(self, name), *limits)  # type: ignore[arg-type]
        if self.required_cn_db is not None and self.modcod:
            raise SatBeamError("REQUIRED_CN and MODCOD each set the target. Give only one of them.")


def atmosphere_of(link: Link, own_altitudes: bool, progress: Progress = no_progress) -> Atmosphere:
    """With the maps that it needs. Stations that bring their `own_altitudes` need none for that."""
    typed, f = Typed(link.rain_rate_mm_h, link.rain_height_km, link.altitude_km), link.frequency_ghz
    if (link.noise_temperature_k or _COLDEST_SYSTEM_K) < _COLDEST_SYSTEM_K:
        warn(
            f"NOISE_TEMPERATURE is only {link.noise_temperature_k:g} K. It is the whole system's "
            "temperature, and not a noise figure in dB."
        )
    if link.atmosphere == "none":
        if any(value is not None for value in typed):
            warn("ATMOSPHERE is none, so RAIN_RATE, RAIN_HEIGHT and ALTITUDE are not used.")
        return Atmosphere(f)
    with_air = link.atmosphere == "full"
    if with_air and f < _IONOSPHERE_BELOW_GHZ:
        warn(f"At {f:g} GHz, the ionosphere can also cause deep fades. They are not included.")
    if with_air and f > _OXYGEN_LINES_GHZ:
        warn(
            f"At {f:g} GHz, among the lines of oxygen, the attenuation by gas is only approximate."
        )
    typed = typed._replace(altitude_km=0.0) if own_altitudes else typed
    climate = read_climate(link.climate, typed, with_air, lambda: progress(0))
    return Atmosphere(f, link.tilt_deg, climate, with_air)
