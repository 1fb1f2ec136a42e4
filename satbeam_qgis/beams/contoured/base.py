"""What the two models that are drawn as contours share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import SatBeamError, check_range
from ...geometry.satellite import Satellite, place
from ..base import Beam, Chart, Values
from .contour_set import ContourSet
from .regions import Contour
from .repairs import Repair

_RESIDUAL_WITHOUT_GAIN_DB = -30.0


@dataclass(frozen=True)
class Peak:
    """A point of highest gain. Its level is None where only its place is known."""

    lon_deg: float
    lat_deg: float
    level_db: float | None = None

    def __post_init__(self) -> None:
        check_range("A peak's longitude", self.lon_deg, -360, 360, "degrees")
        check_range("A peak's latitude", self.lat_deg, -90, 90, "degrees")
        if self.level_db is not None:
            check_range("A peak's level", self.level_db, -300, 300, "dB")

    def in_view(self, satellite: Satellite) -> tuple[float, float, float]:
        """Pitch, roll and level."""
        pitch, roll = satellite.to_view(self.lon_deg, self.lat_deg)
        return float(pitch), float(roll), self.level_db or 0.0

    def __str__(self) -> str:
        return f"the peak at {place(self.lon_deg, self.lat_deg)}"


@dataclass(frozen=True, kw_only=True)
class ContouredBeam(Beam):
    """Every level here but `peak_level_db` is relative to the highest peak."""

    contours: tuple[Contour, ...]
    peaks: tuple[Peak, ...]  # the highest first
    peak_level_db: float  # in `unit`
    residual_db: float | None = None  # else 0 dBi, or 30 dB down where the peak is no gain
    repairs: tuple[Repair, ...] = field(default=(), compare=False, repr=False)  # not stored
    estimated: tuple[str, ...] = field(default=(), compare=False)  # the peak's "level" and "place"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("The peak", self.peak_level_db, -300, 300, self.unit)
        if self.residual_db is not None:
            check_range("The residual level, relative to the peak,", self.residual_db, -600, 0)
        levels = [*(c.level_db for c in self.contours), *(p.level_db for p in self.peaks)]
        if not all(level is not None and level <= 0 for level in levels):
            raise SatBeamError("Contours and peaks need levels relative to the peak: 0 or below.")
        for peak in self.peaks:
            if not self.satellite.sees(peak.lon_deg, peak.lat_deg):
                raise self.satellite.sees_nothing(str(peak))
        _ = self.contour_set  # refuses contours that cross

    @property
    def peak_db(self) -> float:
        return self.peak_level_db

    @property
    def floor_db(self) -> float:
        """The lowest gain anywhere. It never hides a given contour."""
        default = -self.peak_db if self.unit == "dBi" else _RESIDUAL_WITHOUT_GAIN_DB
        residual = default if self.residual_db is None else self.residual_db
        return min(residual, self.contour_set.levels_db[-1])

    @property
    def extrapolated_below_db(self) -> float:
        lowest = self.contour_set.levels_db[-1]
        return lowest - 1e-6 if self.floor_db < lowest else lowest + 1e-9

    @cached_property
    def contour_set(self) -> ContourSet:
        return self._contour_set([peak.in_view(self.satellite) for peak in self.peaks])

    def chart(self) -> Chart:
        return self.contour_set.chart

    def definition(self) -> Values:
        return {
            **super().definition(),
            "residual_db": self.residual_db,
            "peaks": [[p.lon_deg, p.lat_deg, p.level_db] for p in self.peaks],
            "contours": stored_lines(self.contours),
            **({"estimated": self.estimated} if self.estimated else {}),
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        edited = definition.get("written", {}).get("peak_db") != columns["peak_db"]
        guesses = definition.get("estimated", ())
        return {
            **super().arguments(columns, definition),
            "estimated": tuple(own for own in guesses if not (edited and own == "level")),
            "peak_level_db": columns["peak_db"],
            "residual_db": definition["residual_db"],
            "peaks": tuple(Peak(*peak) for peak in definition["peaks"]),
            "contours": read_lines(definition["contours"]),
        }

    @abstractmethod
    def _contour_set(self, peaks: list[tuple[float, float, float]]) -> ContourSet: ...


def stored_lines(contours: Sequence[Contour]) -> list[Values]:
    return [{"level_db": c.level_db, "lonlat": c.lonlat_deg} for c in contours]


def read_lines(stored: Sequence[Values]) -> tuple[Contour, ...]:
    return tuple(Contour(c["level_db"], c["lonlat"]) for c in stored)
