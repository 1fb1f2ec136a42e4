"""Polygon beams: one contour level and a fast roll-off (Akima 1986, section 6)."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...errors import SatBeamError, check_range
from ...geometry.sharing import shared_property
from ...geometry.types import Array, Geometry
from ..base import Values
from ..patterns import width_for_gain_deg
from .base import ContouredBeam
from .ceilings import Hulls
from .contour_set import ContourSet
from .offsets import Offsets
from .regions import build_regions

_PLATEAU_DB = -25.227


@dataclass(frozen=True, kw_only=True)
class PolygonBeam(ContouredBeam):
    """With peaks it follows eq. 13, without them eq. 14."""

    model = "polygon"
    plain = ("beamlet_deg", "antenna_gain_dbi")

    beamlet_deg: float
    inside_lonlat_deg: tuple[float, float]  # any point of the polygon; it serves as boresight
    antenna_gain_dbi: float | None = None  # sets the skirt (eq. 11) where the peak is no gain

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("The beamlet's width", self.beamlet_deg, 0.001, 90, "degrees")
        if len(self.contour_set.levels_db) != 1:
            raise SatBeamError("A polygon beam takes contours of one level.")
        if self.unit != "dBi" and self.antenna_gain_dbi is None:
            raise SatBeamError(f"A polygon beam in {self.unit} needs the antenna's gain in dBi.")
        check_range("The peak gain", self._gain_dbi, 0, 120, "dBi")

    @property
    def bore_lonlat_deg(self) -> tuple[float, float]:
        return self.inside_lonlat_deg

    @property
    def extrapolated_below_db(self) -> float:
        return -np.inf  # the roll-off is the model's own formula

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return self._roll_off_db(self.equivalent_deg(pitch_deg, roll_deg))

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        beyond_deg = self._hull.beyond_deg(pitch_deg, roll_deg)[0] - radius_deg
        return np.where(beyond_deg > 0, self._roll_off_db(self._outline_deg + beyond_deg), 0)

    def sketch(self, level_db: float) -> Geometry | None:
        """In the view, nearly where the gain is at or above a level; None where peaks shape it."""
        outline_db = self.contour_set.levels_db[0]
        if not self.floor_db + 1e-6 < level_db <= (outline_db if self.peaks else 0):
            return None
        angle_deg = 0.0
        for step_deg in 2.0 ** np.arange(8, -36, -1):  # bisection
            angle_deg += step_deg * (self._roll_off_db(angle_deg + step_deg) >= level_db - 1e-9)
        return self._offsets.by(angle_deg - self._outline_deg)

    def equivalent_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """The off-axis angle at which one beamlet has the same gain (eq. 10)."""
        contour_set, outline_deg = self.contour_set, self._outline_deg
        angle = np.empty(len(pitch_deg))
        for members, band, island in contour_set.zones(pitch_deg, roll_deg):
            x, y = pitch_deg[members], roll_deg[members]
            edge_deg = contour_set.edges[0].distance(x, y)
            if island is not None:
                gain = contour_set.summit_db(island, x, y, edge_deg)
                angle[members] = self.beamlet_deg * np.sqrt(-gain / 12)
            elif band == 1:
                angle[members] = outline_deg + edge_deg
            elif self.peaks:  # an island with no peak of its own stays at the outline's level
                angle[members] = outline_deg
            else:
                angle[members] = np.maximum(outline_deg - edge_deg, 0)
        return angle

    def definition(self) -> Values:
        return {"inside": self.inside_lonlat_deg, **super().definition()}

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        return {
            **super().arguments(columns, definition),
            "inside_lonlat_deg": tuple(definition["inside"]),
        }

    @property
    def _gain_dbi(self) -> float:
        if self.unit == "dBi" or self.antenna_gain_dbi is None:
            return self.peak_db
        return self.antenna_gain_dbi

    @property
    def _outline_deg(self) -> float:
        return self.beamlet_deg * np.sqrt(-self.contour_set.levels_db[0] / 12)

    @shared_property
    def _hull(self) -> Hulls:
        return Hulls([[region.area, region.lines] for region in self.contour_set.regions])

    @shared_property
    def _offsets(self) -> Offsets:
        return Offsets(self.contour_set.regions[0], self.satellite)

    def _roll_off_db(self, equivalent_deg: Array) -> Array:
        beamlets = equivalent_deg / self.beamlet_deg
        # A beam is no narrower than its beamlet; if it were, the gain would jump at the skirt.
        width_deg = max(width_for_gain_deg(self._gain_dbi), self.beamlet_deg)
        widths = 0.5 + (beamlets - 0.5) * (self.beamlet_deg / width_deg)  # eq. 12
        skirt = -22 - 20 * np.log10(np.maximum(widths, 1))
        plateau = min(_PLATEAU_DB, self.contour_set.levels_db[0])
        return np.maximum(
            -12 * beamlets**2, np.clip(skirt, self.floor_db, max(plateau, self.floor_db))
        )

    def _contour_set(self, peaks: list[tuple[float, float, float]]) -> ContourSet:
        inside = shapely.Point(self.boresight.pitch_deg, self.boresight.roll_deg)
        return ContourSet(build_regions(self.contours, self.satellite, inside), peaks)
