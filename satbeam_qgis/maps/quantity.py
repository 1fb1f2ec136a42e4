"""The quantity: a number at each place on the Earth. The rest of this package takes any one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ..beams.base import Chart
from ..choices import OUTSIDE_DATA
from ..errors import SatBeamError, check_choice, check_range, listed
from ..geometry.satellite import INSIDE_LIMB, Satellite
from ..geometry.types import Array, Geometry
from ..reporting import Progress, warn

Note = tuple[str, str]  # a warning with {} in it, and a name that belongs there


@dataclass(frozen=True)
class Sample:
    """A quantity at some places."""

    value: Array  # NaN where no satellite sees the place
    in_data: Array | bool = True
    beam: Array | None = None  # the index of the one that serves each place, or -1
    notes: frozenset[Note] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Quantity(ABC):
    """A frozen, picklable analysis. A subclass gives the abstract members; the rest may serve."""

    outside_data: str = OUTSIDE_DATA[0]

    def __post_init__(self) -> None:
        check_choice("OUTSIDE_DATA", self.outside_data, OUTSIDE_DATA)

    @property
    @abstractmethod
    def description(self) -> "Description": ...

    @property
    @abstractmethod
    def satellites(self) -> Sequence[Satellite]:
        """It has a value wherever one of them is in sight."""

    @abstractmethod
    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        """For arrays that broadcast, and may hold NaN. The result has their common shape."""

    @abstractmethod
    def usual_levels(self) -> Sequence[float]: ...

    @property
    def has_gaps(self) -> bool:
        """Whether it may rest on no data anywhere."""
        return False

    @property
    def finest(self) -> float:
        """The least tolerance that is worth tracing it to, as where it follows a rough map."""
        return 0.0

    @property
    def columns(self) -> Mapping[str, type]:
        """The fields that points get."""
        return {self.description.field: float}

    @property
    def blanked_columns(self) -> list[str]:
        """Those that hold only in the data. Angles and names hold outside it too."""
        return [name for name in self.columns if name.endswith(self.description.named("_db"))]

    def at_points(self, lon_deg: Array, lat_deg: Array, dishes: Any) -> tuple[Sample, list[Array]]:
        """Also an array for each of `columns`. `dishes` are the points' own, if they have any."""
        sample = self.at_places(lon_deg, lat_deg)
        return sample, [sample.value]

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        """For equal 1-D arrays of directions on the Earth."""
        return self.at_places(*satellite.to_earth(pitch_deg * INSIDE_LIMB, roll_deg * INSIDE_LIMB))

    def chart(self, satellite: Satellite) -> Chart:
        """Where its detail lies."""
        return Chart((-90, -90, 90, 90), (0.1, 0.1))

    def main_regions(self, progress: Progress) -> Iterable[tuple[Satellite, Geometry]]:
        """What a raster frames, in each satellite's view."""
        return ((s, shapely.Polygon(np.column_stack(s.limb()))) for s in self.satellites)

    def served(self, level: float) -> tuple["Quantity", float]:
        """A quantity and a level that it is at or above wherever this one is as good as `level`.

        Contours and areas are traced on that, so one that is solved for need not be solved.
        """
        return (self, level) if self.description.high_is_good else (_Negative(self), -level)

    # The next four are short cuts for what was drawn, whose detail no grid would find.

    def drawn_levels(self) -> Sequence[float]:
        """Those on which a border may lie exactly."""
        return ()

    def drawn_regions(self) -> Mapping[float, Geometry]:
        """In the view: where it is at or above some levels."""
        return {}

    def sketch(self, level: float) -> Geometry | None:
        """In the view: nearly where it is at or above a level, with every island and hole."""
        return None

    def drawn_data(self) -> Geometry | None:
        """In the view: where it rests on data."""
        return None

    @property
    def is_blanked(self) -> bool:
        return self.outside_data == "blank" and self.has_gaps


@dataclass(frozen=True)
class _Negative(Quantity):
    other: Quantity

    @property
    def description(self) -> "Description":
        return self.other.description

    @property
    def satellites(self) -> Sequence[Satellite]:
        return self.other.satellites

    @property
    def finest(self) -> float:
        return self.other.finest

    def usual_levels(self) -> Sequence[float]:
        return [-level for level in self.other.usual_levels()]

    def chart(self, satellite: Satellite) -> Chart:
        return self.other.chart(satellite)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        sample = self.other.at_places(lon_deg, lat_deg)
        return replace(sample, value=-sample.value)


@dataclass(frozen=True)
class Description:
    """What results, messages and styles need to know of a quantity."""

    name: str  # of a raster's band
    field: str  # it ends in its unit, as `gain_db` does
    unit: str
    source: str  # what the field `beam` holds on contours and areas
    subject: str  # how a message starts, as with "Beam 'x'"
    high_is_good: bool = True
    threshold: float | None = None  # between bad and good
    span: float | None = None  # below the highest value, of what is worth a colour
    infinite: str = "the value is infinite, and is written as"
    steps: tuple[float, ...] = ()  # the rising edges of its legend's classes, if it has usual ones
    beyond: tuple[float, float] | None = None  # what a map draws for minus and plus infinity
    basis: str = ""  # the Recommendations and maps that it rests on

    def named(self, field: str) -> str:
        """A field such as `level_db`, in this quantity's unit."""
        stem, _, unit = field.rpartition("_")
        return f"{stem}_{self.field.rpartition('_')[2]}" if unit == "db" else field

    def spelled(self, levels: Iterable[float]) -> str:
        unit = "dB" if self.unit.startswith("dB") else self.unit
        return f"{listed([f'{level:g}' for level in levels])} {unit}"


def chosen_levels(quantity: Quantity, levels: Sequence[float] | None) -> list[float]:
    """The levels given, checked and each once; else the usual ones."""
    if levels is None or len(levels) == 0:
        levels, threshold = list(quantity.usual_levels()), quantity.description.threshold
        levels += [] if threshold is None else [threshold]
    for level in levels:
        unit = quantity.description.spelled([0])[2:]
        most = 1000 if unit == "dB" else 1e6
        check_range("A contour level", level, -most, most, unit)
    return list(dict.fromkeys(map(float, levels)))


def one_satellite(quantities: Iterable[Quantity]) -> Satellite:
    """The satellite whose view they share."""
    satellites = list(dict.fromkeys(s for quantity in quantities for s in quantity.satellites))
    if len(satellites) > 1:
        raise SatBeamError(
            "The beams do not share one satellite and Earth (longitudes "
            f"{listed([f'{s.lon_deg:g}' for s in satellites])}), so they share no view. "
            "Select one satellite's beams, or set SPACE to map."
        )
    return satellites[0]


def warn_of(notes: Iterable[Note]) -> None:
    """Each warning once, with all its names."""
    names: dict[str, list[str]] = {}
    for message, name in sorted(set(notes)):
        names.setdefault(message, []).append(f"'{name}'")
    for message, quoted in names.items():
        warn(message.format(listed(quoted)))
