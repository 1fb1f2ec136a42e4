"""Shaped beams, interpolated between gain contours (Akima 1986, section 5)."""

from dataclasses import dataclass

import numpy as np

from ..errors import SatBeamError
from ..geometry.nearest import distances
from ..geometry.types import Array
from .contoured import ContouredBeam
from .terrain import Island


@dataclass(frozen=True, kw_only=True)
class ShapedBeam(ContouredBeam):
    """Contours at two or more levels, and at least one peak."""

    model = "shaped"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.terrain.levels_db) < 2 or not self.peaks:
            raise SatBeamError("A shaped beam needs a peak, and contours at two or more levels.")

    @property
    def bore_lonlat_deg(self) -> tuple[float, float]:
        return self.peaks[0].lon_deg, self.peaks[0].lat_deg

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        gain = np.empty(len(pitch_deg))
        for members, band, island in self.terrain.zones(pitch_deg, roll_deg):
            gain[members] = self._zone_db(pitch_deg[members], roll_deg[members], band, island)
        return gain

    def _zone_db(self, x: Array, y: Array, band: int, island: Island | None) -> Array:
        terrain = self.terrain
        levels, edges = terrain.levels_db, terrain.edges
        if island is not None:
            return terrain.summit_db(island, x, y, edges[band].distance(x, y))
        if band == 0:
            return np.full(len(x), levels[0])
        low = min(band, len(levels) - 1)
        high_deg, low_deg = distances(edges[low - 1 : low + 1], x, y)
        # Eq. 7 between two levels, eq. 9 past the last. Eq. 9 falls to the floor at its pole.
        span_deg = high_deg + low_deg if band == low else high_deg - low_deg
        share = high_deg / np.maximum(span_deg, 1e-12)
        gain = levels[low - 1] + (levels[low] - levels[low - 1]) * share
        return gain if band == low else np.clip(gain, self.floor_db, levels[low])
