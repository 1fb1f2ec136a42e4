"""What every beam model offers: a direction in, decibels out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..choices import UNITS
from ..errors import check_choice, check_range
from ..geometry.boresight import Boresight
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Bounds

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Chart:
    """Where a pattern's detail lies, so that a grid can be laid to catch all of it.

    Its axes are in degrees: pitch and roll, unless `to_view` turns them into pitch and roll.
    """

    core: Bounds
    steps_deg: tuple[float, float]  # fine enough inside the core
    to_view: Callable[[Array, Array], tuple[Array, Array]] | None = None
    landmarks: Array = field(default_factory=lambda: np.zeros((0, 2)))  # grid lines pass these
    detail_deg: float = np.inf  # a finer step, for a grid that cannot follow the landmarks

    def in_view(self, x_deg: Array, y_deg: Array) -> tuple[Array, Array]:
        """The pitch and roll of places on its axes."""
        return self.to_view(x_deg, y_deg) if self.to_view else (x_deg, y_deg)


@dataclass(frozen=True, kw_only=True)
class Beam(ABC):
    """A frozen, validated, picklable antenna pattern on a satellite."""

    model: ClassVar[str]
    plain: ClassVar[tuple[str, ...]] = ()  # the fields that its definition holds as they are

    satellite: Satellite
    name: str = "beam"
    unit: str = UNITS[0]  # of `peak_db`
    power_dbw: float | None = None  # into the antenna
    edge_db: float = -3.0  # the footprint's level
    filing: tuple[tuple[str, str], ...] = ()  # the header of the GXT diagram that it came from

    def __post_init__(self) -> None:
        check_choice("The unit", self.unit, UNITS)
        check_range("The edge level", self.edge_db, -200, 0, "dB")
        if self.power_dbw is not None:
            check_range("The power", self.power_dbw, -200, 200, "dBW")

    def __getstate__(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self)}  # caches are rebuilt

    @property
    @abstractmethod
    def peak_db(self) -> float:
        """The highest level, in `unit`."""

    @property
    @abstractmethod
    def bore_lonlat_deg(self) -> tuple[float, float]:
        """Where the beam points."""

    @abstractmethod
    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """Co-polar gain relative to the peak, for equal 1-D arrays of directions on the Earth."""

    def crosspolar_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """Cross-polar gain relative to the co-polar peak."""
        return np.minimum(self.gain_db(pitch_deg, roll_deg), -30.0)

    @abstractmethod
    def chart(self) -> Chart: ...

    # The next three are optional short cuts, for models that are used by the hundred.

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        """A level that `gain_db` never exceeds within a radius, in pitch and roll, of directions.

        The closer it is, the less often the beam is asked where another is stronger.
        """
        return np.full(len(pitch_deg), np.inf)

    def smooth_within_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """A radius round each direction, in pitch and roll, in which a sum may interpolate.

        In it the power has no jump, corner or whole lobe, and the data has no edge.
        """
        return np.zeros(len(pitch_deg))

    def outline(self, level_db: float) -> Array | None:
        """The (n, 2) pitch and roll of the one ring that holds all gain at or above a level.

        It is within 0.002 dB of the level, and may run past the limb. None if it must be traced.
        """
        return None

    @property
    def extrapolated_below_db(self) -> float:
        """Relative gains under this may rest on no data. `is_extrapolated` says which do."""
        return -np.inf

    def is_extrapolated(
        self, pitch_deg: Array, roll_deg: Array, gain_db: Array, crosspolar: bool = False
    ) -> Array:
        """Which of the relative gains, found in these directions, rest on no data."""
        return gain_db < min(self.extrapolated_below_db, -30.0 if crosspolar else np.inf)

    @property
    def lacks_sidelobes(self) -> bool:
        """Whether, outside its data, it falls straight to its floor."""
        return False

    @cached_property
    def boresight(self) -> Boresight:
        return Boresight.toward(self.satellite, *self.bore_lonlat_deg)

    # A beam layer's row is made from the rest, in `formats.records`.

    @property
    def stored_format(self) -> int:
        """The oldest format whose readers give this beam its gains."""
        return 1

    def doubts(self) -> list[str]:
        """What users should hear whenever they open the stored beam."""
        return []

    def columns(self) -> Values:
        """The model's own columns, beyond those that every beam has."""
        return {}

    def definition(self) -> Values:
        """Whatever has no column, as JSON's types."""
        return {name: getattr(self, name) for name in self.plain}

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        """The model's own constructor arguments, from a stored row."""
        return {name: definition[name] for name in cls.plain}


@dataclass(frozen=True, kw_only=True)
class AimedBeam(Beam):
    """A pattern fixed to an antenna, which is pointed at a place."""

    bore_lon_deg: float
    bore_lat_deg: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self.boresight  # refuses a hidden one

    @property
    def bore_lonlat_deg(self) -> tuple[float, float]:
        return self.bore_lon_deg, self.bore_lat_deg

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        aim = {"bore_lon_deg": columns["bore_lon"], "bore_lat_deg": columns["bore_lat"]}
        return {**super().arguments(columns, definition), **aim}


def has_gaps(beam: Beam) -> bool:
    """Whether any of a beam's gain may rest on no data."""
    return beam.extrapolated_below_db > -np.inf


def overrides(beam: Beam, method: str) -> bool:
    """Whether a beam's model has its own version of one of the optional methods."""
    return getattr(type(beam), method) is not getattr(Beam, method)
