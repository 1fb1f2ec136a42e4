"""The whole atmosphere on paths to a satellite (Recommendation ITU-R P.618-13, section 2.5)."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.types import Array
from . import cloud
from .climate import catalogue
from .climate.catalogue import LAYERS_PCT
from .climate.stations import Climate
from .gas import ALTITUDES_KM, Gas
from .interpolation import as_grid
from .rain import Rain, rain_on
from .scintillation import Scintillation, deviations, scintillation_on

FREQUENCIES_GHZ = (1.0, 55.0)
EXCEEDED_PCT = (0.001, 5.0)
# Gas, cloud and scintillation assume a flat Earth, and would grow without end below this.
_LEAST_SINE = np.sin(np.radians(1.0))


class Losses(NamedTuple):
    """In dB. Each is exceeded for the same share of the year."""

    rain: Array
    cloud: Array
    gas: Array
    scintillation: Array

    @property
    def total(self) -> Array:
        return self.gas + np.sqrt((self.rain + self.cloud) ** 2 + self.scintillation**2)


@dataclass(frozen=True)
class Paths:
    """All that depends on neither the dish nor the percentage. Gas and cloud have a row a layer."""

    rain: Rain
    scintillation: Scintillation | None
    clear_gas_db: Array
    gas_db: Array
    cloud_db: Array

    def deviation_db(self, diameter_m: ArrayLike, efficiency: float) -> Array:
        """Of the scintillation that a dish meets."""
        if self.scintillation is None:
            return np.zeros(len(self.clear_gas_db))
        return self.scintillation.deviation_db(diameter_m, efficiency)

    def losses(self, exceeded_pct: ArrayLike, deviation_db: Array) -> Losses:
        gas_db, cloud_db = self.gas_db[0], self.cloud_db[0]
        for layer in range(1, min(layers_for(exceeded_pct), len(self.gas_db))):
            low, high = LAYERS_PCT[layer - 1 : layer + 1]
            share = np.clip(np.log(np.divide(exceeded_pct, low)) / np.log(high / low), 0, 1)
            gas_db = gas_db + share * (self.gas_db[layer] - self.gas_db[layer - 1])
            cloud_db = cloud_db + share * (self.cloud_db[layer] - self.cloud_db[layer - 1])
        rain_db = self.rain.loss_db(exceeded_pct)
        return Losses(rain_db, cloud_db, gas_db, deviation_db * deviations(exceeded_pct))

    def only(self, members: Array) -> "Paths":
        return _taken(self, members)


@dataclass(frozen=True)
class Atmosphere:
    """With no climate there is no loss. Without air, there is only rain."""

    frequency_ghz: float
    tilt_deg: float = 45.0
    climate: Climate | None = None
    with_air: bool = True

    def paths(
        self,
        lon_deg: Array,
        lat_deg: Array,
        elev_deg: Array,
        layers: int = len(LAYERS_PCT),
        altitude_km: Array | None = None,
    ) -> Paths:
        """For equal 1-D arrays of places in sight. Fewer layers serve rarer percentages."""
        climate, none = self.climate, np.zeros(len(lon_deg))
        if climate is None:
            return Paths(Rain(none, none, none), None, none, none[None], none[None])
        places = as_grid(lon_deg, lat_deg)
        if altitude_km is None:
            altitude_km = climate.altitude_km(*places)
        rate_mm_h = climate.rate_mm_h(*places)
        depth_km = climate.rain_height_km(*places) - altitude_km
        rain = rain_on(self.frequency_ghz, self.tilt_deg, lat_deg, elev_deg, rate_mm_h, depth_km)
        if not self.with_air:
            return Paths(rain, None, none, none[None], none[None])
        altitude_km = np.clip(altitude_km, *ALTITUDES_KM)
        air = climate.air(*places, altitude_km, layers)
        sin = np.maximum(np.sin(np.radians(elev_deg)), _LEAST_SINE)
        gas = Gas(self.frequency_ghz, altitude_km, air.temperature_k)
        return Paths(
            rain,
            scintillation_on(self.frequency_ghz, sin, air.wet_n),
            gas.zenith_db(air.clear_vapour_kg_m2) / sin,
            np.array([gas.zenith_db(vapour) for vapour in air.vapour_kg_m2]) / sin,
            np.array(air.cloud_kg_m2) * (cloud.zenith_db_per_kg_m2(self.frequency_ghz) / sin),
        )

    @property
    def basis(self) -> str:
        """The revisions that its results rest on."""
        if self.climate is None:
            return "Free space, with no atmosphere"
        typed, maps = self.climate.typed, self.climate.maps
        parts = ["ITU-R P.618-14 and P.838-3 (rain)"]
        if self.with_air:
            parts = [
                "ITU-R P.618-14 (rain, scintillation), P.618-13 (total), P.838-3, P.676-12, P.840-8"
            ]
        if maps:
            parts.append(f"maps {', '.join(dict.fromkeys(kind.recommendation for kind in maps))}")
        if self.with_air and catalogue.TEMPERATURE not in maps:
            parts.append("a standard atmosphere for gas, cloud and scintillation")
        names = ("rain rate", "rain height", "altitude")
        given = [name for name, value in zip(names, typed, strict=True) if value is not None]
        return "; ".join(parts + [f"given {', '.join(given)}"] * bool(given))


def layers_for(exceeded_pct: ArrayLike) -> int:
    """How many layers of gas and cloud the percentages need."""
    commonest = np.max(exceeded_pct, initial=0) * (1 - 1e-12)
    return int(np.searchsorted(LAYERS_PCT, commonest)) + 1


def _taken(value: Any, members: Array) -> Any:
    if value is None or isinstance(value, np.ndarray):
        return None if value is None else value.take(members, axis=-1)
    return replace(
        value, **{f.name: _taken(getattr(value, f.name), members) for f in fields(value)}
    )
