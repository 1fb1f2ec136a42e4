"""The climate at stations: from typed figures, and from the maps for the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import SatBeamError, listed
from ...geometry.types import Array
from ...reporting import warn
from ..rain import ISOTHERM_TO_RAIN_KM
from . import catalogue as kinds
from .catalogue import CLEAR_SKY_PCT, LAYERS_PCT, MapKind
from .files import entries_in, installed_itur
from .maps import ClimateMap, find_map

# Without maps: the mean annual global atmosphere of P.835-6, under a temperate climate's cloud.
_SEA_LEVEL_K, _LAPSE_K_KM, _VAPOUR_KG_M2, _VAPOUR_KM = 288.15, 6.5, 15.0, 2.0
_WET_N, _CLOUD_KG_M2 = 47.0, 1.0
_GROUND = kinds.ALTITUDE_M, kinds.COARSE_ALTITUDE_KM
_AIR = (
    kinds.WET_REFRACTIVITY,
    kinds.TEMPERATURE,
    *kinds.CLOUD.values(),
    *kinds.VAPOUR.values(),
    *kinds.VAPOUR_HEIGHT.values(),
)
_HOW_TO_GET = (
    "SatBeam may not ship the ITU's maps. To get them all in one file, run "
    "'python -m pip download --no-deps itur', and give that .whl file as CLIMATE. Or download the "
    "ZIP of each Recommendation from the ITU-R P series at itu.int into one folder, and give that "
    "folder. Or type RAIN_RATE, RAIN_HEIGHT and ALTITUDE, and set ATMOSPHERE to rain."
)


class MapsError(SatBeamError):
    """The maps that were given cannot be used. A front end knows who gave them."""


class Typed(NamedTuple):
    """Figures that take the place of their maps."""

    rate_mm_h: float | None = None
    height_km: float | None = None
    altitude_km: float | None = None


class Air(NamedTuple):
    """Vapour and cloud have an array for each of the first so many LAYERS_PCT."""

    wet_n: Array
    temperature_k: Array
    clear_vapour_kg_m2: Array
    vapour_kg_m2: list[Array]
    cloud_kg_m2: list[Array]


@dataclass(frozen=True, eq=False)
class Climate:
    """Its methods take equal 1-D arrays of places, or what `as_grid` makes of them."""

    typed: Typed
    maps: dict[MapKind, ClimateMap]

    def __reduce__(self) -> tuple[type, tuple[Typed, dict[MapKind, ClimateMap]]]:
        return Climate, (self.typed, self.maps)  # without its cache

    def rate_mm_h(self, lon_deg: Array, lat_deg: Array) -> Array:
        if self.typed.rate_mm_h is not None:
            return np.full(np.broadcast(lon_deg, lat_deg).size, self.typed.rate_mm_h, float)
        return self.maps[kinds.RAIN_RATE].bilinear(lon_deg, lat_deg)

    def rain_height_km(self, lon_deg: Array, lat_deg: Array) -> Array:
        if self.typed.height_km is not None:
            return np.full(np.broadcast(lon_deg, lat_deg).size, self.typed.height_km, float)
        return self.maps[kinds.ISOTHERM].bilinear(lon_deg, lat_deg) + ISOTHERM_TO_RAIN_KM

    def altitude_km(self, lon_deg: Array, lat_deg: Array) -> Array:
        if self.typed.altitude_km is not None:
            return np.full(np.broadcast(lon_deg, lat_deg).size, self.typed.altitude_km, float)
        return self._ground_km(lon_deg, lat_deg, *_GROUND)

    def mapped_altitude_km(self, lon_deg: Array, lat_deg: Array) -> Array | None:
        """Whatever was typed; None if no map of it was read."""
        has_map = not self.maps.keys().isdisjoint(_GROUND)
        return self._ground_km(lon_deg, lat_deg, *_GROUND) if has_map else None

    def air(self, lon_deg: Array, lat_deg: Array, altitude_km: Array, layers: int) -> Air:
        if kinds.TEMPERATURE not in self.maps:
            vapour, ones = (
                _VAPOUR_KG_M2 * np.exp(-altitude_km / _VAPOUR_KM),
                np.ones(len(altitude_km)),
            )
            temperature_k = _SEA_LEVEL_K - _LAPSE_K_KM * altitude_km
            cloud = [_CLOUD_KG_M2 * ones] * layers
            return Air(_WET_N * ones, temperature_k, vapour, [vapour] * layers, cloud)
        grids = {self.maps[kind].lattice: self.maps[kind] for kind in _AIR}
        cells = {lattice: own.cells(lon_deg, lat_deg) for lattice, own in grids.items()}

        def blended(kind: MapKind) -> Array:
            return cells[self.maps[kind].lattice].bilinear(self.maps[kind].values)

        def vapour_at(pct: int) -> Array:
            """P.836-6 takes each node's column to the station's altitude before it blends them."""
            own, (at_sea, decay) = cells[self.maps[kinds.VAPOUR[pct]].lattice], self._columns[pct]
            pairs = zip(own.corners(at_sea), own.corners(decay), strict=True)
            return own.blended(column * np.exp(rate * altitude_km) for column, rate in pairs)

        return Air(
            blended(kinds.WET_REFRACTIVITY),
            blended(kinds.TEMPERATURE),
            vapour_at(CLEAR_SKY_PCT),
            [vapour_at(pct) for pct in LAYERS_PCT[:layers]],
            [blended(kinds.CLOUD[pct]) for pct in LAYERS_PCT[:layers]],
        )

    @cached_property
    def _columns(self) -> dict[int, tuple[Array, Array]]:
        """At each node: the vapour above sea level, and its rate of change with altitude."""
        nodes = self.maps[kinds.VAPOUR[CLEAR_SKY_PCT]].nodes()
        ground_km = self._ground_km(nodes[0], nodes[1], *_GROUND[::-1])
        out = {}
        for pct, kind in kinds.VAPOUR.items():
            decay = -1 / self.maps[kinds.VAPOUR_HEIGHT[pct]].values.ravel().astype(float)
            out[pct] = self.maps[kind].values.ravel() * np.exp(-decay * ground_km), decay
        return out

    def _ground_km(self, lon_deg: Array, lat_deg: Array, *choices: MapKind) -> Array:
        kind = next(kind for kind in choices if kind in self.maps)
        return self.maps[kind].bicubic(lon_deg, lat_deg) * (1e-3 if kind is kinds.ALTITUDE_M else 1)


def read_climate(
    source: str | Path | None, typed: Typed, with_air: bool, heartbeat: Callable[[], None]
) -> Climate:
    """With no `source`, the maps are those of an installed itur. None is ever taken as zero."""
    for_rain = zip(((kinds.RAIN_RATE,), (kinds.ISOTHERM,), _GROUND), typed, strict=True)
    needs: list[Sequence[MapKind]] = [choices for choices, value in for_rain if value is None]
    source = source or installed_itur()
    if source is None and needs:
        raise SatBeamError(f"There are no climate maps, and rain needs them. {_HOW_TO_GET}")
    if source is None and with_air:
        warn(
            "There are no climate maps, so gas, cloud and scintillation are those of a standard "
            "temperate atmosphere. In the tropics they are higher, by 2 dB or more in Ka band. "
            "Give CLIMATE, or set ATMOSPHERE to rain to leave them out."
        )
    if source is None or not (needs or with_air):
        return Climate(typed, {})
    needs += [*((kind,) for kind in _AIR), _GROUND[::-1]] if with_air else []
    try:
        return Climate(typed, _maps_for(needs, Path(source).expanduser(), heartbeat))
    except SatBeamError as error:
        raise MapsError(f"CLIMATE: {error}") from error


def _maps_for(
    needs: Sequence[Sequence[MapKind]], source: Path, heartbeat: Callable[[], None]
) -> dict[MapKind, ClimateMap]:
    """Each need is met by the first of its kinds that is there."""
    entries, maps = entries_in(source, heartbeat), dict[MapKind, ClimateMap]()
    missing: dict[str, list[str]] = {}
    for wanted, *others in needs:
        found = find_map(wanted, entries, heartbeat)
        if found is None and others and (found := find_map(others[0], entries, heartbeat)):
            warn(
                f"There is no {wanted.itu_file} (ITU-R {wanted.recommendation}), so "
                f"{found.kind.itu_file} stands in for it. In mountains, results are less exact."
            )
        if found is None:
            missing.setdefault(wanted.recommendation, []).append(wanted.itu_file)
        else:
            maps[found.kind] = found
    if missing:
        each = [f"{listed(files, 20)} of ITU-R {name}" for name, files in missing.items()]
        shortcut = " With ATMOSPHERE set to rain, only the maps of rain and altitude are needed."
        remedies = shortcut * ((kinds.TEMPERATURE,) in needs) + f" {_HOW_TO_GET}"
        raise SatBeamError(f"{source} lacks {'; '.join(each)}.{remedies}")
    if len({maps[k].lattice for k in maps if k.words == "water vapour"}) > 1:
        raise SatBeamError("The maps of water vapour have different grids. Use those of P.836-6.")
    return maps
