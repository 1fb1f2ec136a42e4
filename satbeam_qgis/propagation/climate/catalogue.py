"""The maps that SatBeam reads: their files, their grids, and the values that they can hold."""

from dataclasses import dataclass
from typing import NamedTuple

LAYERS_PCT = (1, 2, 3, 5)  # gas and cloud are never taken at a rarer level than the first
CLEAR_SKY_PCT = 50


class Lattice(NamedTuple):
    """The first node of a grid, its steps, and its size."""

    lat_deg: float
    lon_deg: float
    lat_step_deg: float
    lon_step_deg: float
    rows: int
    columns: int


@dataclass(frozen=True)
class MapKind:
    words: str
    recommendation: str
    itu_file: str  # as the ITU names it
    itur_file: str  # under itur/data
    lattice: Lattice
    low: float  # in the file's unit
    high: float


_REANALYSIS = Lattice(-90, -180, 0.75, 0.75, 241, 481)
_WATER = Lattice(90, 0, -1.125, 1.125, 161, 321)

RAIN_RATE = MapKind(
    "rain rate", "P.837-7", "R001.TXT", "837/v7_r001",
    Lattice(-90, -180, 0.125, 0.125, 1441, 2881), 0, 300,
)  # fmt: skip
ISOTHERM = MapKind(
    "rain height", "P.839-4", "h0.txt", "839/v4_esa0height",
    Lattice(90, 0, -1.5, 1.5, 121, 241), 0, 8,
)  # fmt: skip
ALTITUDE_M = MapKind(
    "altitude", "P.1511-2", "TOPO.dat", "1511/v2_topo",
    Lattice(90.125, -180.125, -1 / 12, 1 / 12, 2164, 4324), -500, 9000,
)  # fmt: skip
COARSE_ALTITUDE_KM = MapKind(
    "altitude", "P.836-6", "TOPO_0DOT5.txt", "836/v6_topo_0dot5",
    Lattice(90.5, -0.5, -0.5, 0.5, 363, 723), -0.5, 9,
)  # fmt: skip
WET_REFRACTIVITY = MapKind(
    "refractivity", "P.453-14", "NWET_Annual_50.TXT", "453/v13_nwet_annual_50", _REANALYSIS, 0, 250
)
TEMPERATURE = MapKind(
    "temperature", "P.1510-1", "T_Annual.TXT", "1510/v1_t_annual", _REANALYSIS, 200, 320
)
CLOUD = {
    pct: MapKind("cloud", "P.840-8", f"Lred_{pct}_v4.txt", f"840/v7_lred_{pct}", _WATER, 0, 20)
    for pct in LAYERS_PCT
}
VAPOUR, VAPOUR_HEIGHT = (
    {
        pct: MapKind("water vapour", "P.836-6", f"{stem}_{pct}_v4.txt",
                     f"836/v6_{stem.lower()}_{pct}", _WATER, low, high)
        for pct in (*LAYERS_PCT, CLEAR_SKY_PCT)
    }
    for stem, low, high in (("V", 0, 120), ("VSCH", 0.1, 30))
)  # fmt: skip
