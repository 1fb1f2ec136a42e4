"""Gain, EIRP or pfd as a quantity: of one beam, the best of several, or the sum of their powers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...beams.base import Beam, Chart, has_gaps
from ...beams.charts import common_chart
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.polygon import PolygonBeam
from ...beams.contoured.shaped import ShapedBeam
from ...choices import COMBINATIONS, QUANTITIES
from ...errors import SatBeamError, check_choice, listed
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...maps.quantity import Description, Quantity, Sample
from ...maps.tracing import TOLERANCE_DB
from ...maps.views import QuantityView
from ...reporting import Progress, stage, step
from .levels import (
    level_db,
    offset_db,
    outside_the_data,
    spreading_db,
    usual_levels_db,
    warn_of_assumptions,
)
from .strongest import Members, Strongest, contenders

_UNITS = {"relative": "dB", "crosspolar": "dB", "eirp": "dBW", "pfd": "dBW/m2"}
_FRAME_LEVEL_DB, _FRAME_TOLERANCE_DB = -20.0, 0.1
_SPAN_DB = 30.0  # nulls and far sidelobes would otherwise take most of a map's colours


def combined_gain(beams: Sequence[Beam], quantity: str, combine: str, outside_data: str) -> "Gain":
    gain = Gain(tuple(beams), quantity, combine, outside_data=outside_data)
    warn_of_assumptions(beams, quantity)
    return gain


def gain_of_each(beams: Sequence[Beam], quantity: str, outside_data: str = "keep") -> list["Gain"]:
    gains = [Gain((beam,), quantity, outside_data=outside_data) for beam in beams]
    warn_of_assumptions(beams, quantity)
    return gains


@dataclass(frozen=True)
class Gain(Quantity):
    beams: tuple[Beam, ...]
    quantity: str = QUANTITIES[0]
    combine: str = COMBINATIONS[0]

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("The way to combine beams", self.combine, COMBINATIONS)
        if not self.beams:
            raise SatBeamError("There are no beams. Give a beam layer with at least one feature.")
        for beam in self.beams:
            offset_db(beam, self.quantity)
        units = {beam.unit: beam.name for beam in self.beams}
        if self.quantity == "absolute" and len(units) > 1:
            each = listed([f"'{name}' in {unit}" for unit, name in units.items()])
            raise SatBeamError(
                f"The beams have different units ({each}). Select beams of one unit, or ask for "
                "the quantity 'relative' or 'eirp'."
            )

    @cached_property
    def description(self) -> Description:
        first, count = self.beams[0], len(self.beams)
        source = first.name if count == 1 else f"{self.combine} of {count} beams"
        subject = f"Beam '{source}'" if count == 1 else f"The {source}"
        unit = _UNITS.get(self.quantity, first.unit)
        return Description(self.quantity, "gain_db", unit, source, subject, span=_SPAN_DB)

    @cached_property
    def satellites(self) -> list[Satellite]:
        return list(dict.fromkeys(beam.satellite for beam in self.beams))

    @cached_property
    def has_gaps(self) -> bool:
        return any(map(has_gaps, self.beams))

    @property
    def columns(self) -> dict[str, type]:
        equivalent = any(isinstance(beam, PolygonBeam) for beam in self.beams)
        numbers = ["gain_db", "offax_deg", *["equiv_deg"] * equivalent]
        return {"beam": str, **dict.fromkeys(numbers, float)}

    def usual_levels(self) -> list[float]:
        return max(usual_levels_db(beam, self.quantity) for beam in self.beams)

    def chart(self, satellite: Satellite) -> Chart:
        return (
            self.beams[0].chart() if len(self.beams) == 1 else common_chart(self.beams, satellite)
        )

    def main_regions(self, progress: Progress) -> Iterator[tuple[Satellite, Geometry]]:
        for index, beam in enumerate(self.beams):
            own = step(progress, index, len(self.beams))
            yield beam.satellite, region_above(beam, _FRAME_LEVEL_DB, own, _FRAME_TOLERANCE_DB)

    def drawn_levels(self) -> list[float]:
        return [level for beam in self.beams for level in self._drawn(beam)]

    def drawn_regions(self) -> dict[float, Geometry]:
        drawn = self._drawn(self.beams[0]) if len(self.beams) == 1 else {}
        return {level: region.area for level, region in drawn.items() if region.complete}

    def drawn_data(self) -> Geometry | None:
        beam, alone = self.beams[0], len(self.beams) == 1 and self.quantity != "crosspolar"
        return beam.data_area() if alone and isinstance(beam, ShapedBeam) else None

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        shape = np.broadcast_shapes(np.shape(lon_deg), np.shape(lat_deg))
        return self._combined(((s, *s.to_view(lon_deg, lat_deg)) for s in self.satellites), shape)

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        if len(self.satellites) > 1:
            return super().in_view(satellite, pitch_deg, roll_deg)
        if len(self.beams) > 1:
            return self._combined([(satellite, pitch_deg, roll_deg)], pitch_deg.shape)
        level, outside = level_db(self.beams[0], self.quantity, pitch_deg, roll_deg)
        notes = [outside_the_data(self.beams[0], self.outside_data)] if outside.any() else []
        return Sample(level, ~outside, notes=frozenset(notes))

    def at_points(self, lon_deg: Array, lat_deg: Array, dishes: Any) -> tuple[Sample, list[Array]]:
        """The angles are the best beam's: off its axis, and equivalent."""
        sample = self.at_places(lon_deg, lat_deg)
        best, angles = np.asarray(sample.beam), np.full((2, len(lon_deg)), np.nan)
        for index in np.flatnonzero(np.bincount(best[best >= 0])):
            beam, own = self.beams[index], np.flatnonzero(best == index)
            direction = beam.satellite.to_view(lon_deg[own], lat_deg[own])
            angles[0, own] = beam.boresight.off_axis_deg(*direction)
            if isinstance(beam, PolygonBeam):
                angles[1, own] = beam.equivalent_deg(*direction)
        return sample, [names_of(self.beams)[best], sample.value, *angles][: len(self.columns)]

    def _drawn(self, beam: Beam) -> Mapping[float, Any]:
        """A beam's own regions, by their levels in the quantity."""
        if not isinstance(beam, ContouredBeam) or self.quantity in ("crosspolar", "pfd"):
            return {}
        return {r.level_db + offset_db(beam, self.quantity): r for r in beam.contour_set.regions}

    def _combined(
        self, views: Iterable[tuple[Satellite, Array, Array]], shape: tuple[int, ...]
    ) -> Sample:
        size = int(np.prod(shape))
        best, power, outside = Strongest(size), np.zeros(size), np.zeros(size, bool)
        extrapolated: set[int] = set()
        for satellite, pitch, roll in views:
            hidden = np.isnan(pitch)
            if hidden.all():
                continue
            seen: Members = np.flatnonzero(~hidden) if hidden.any() else slice(None)
            own, own_power, own_outside = self._from(
                satellite, pitch.ravel()[seen], roll.ravel()[seen], extrapolated
            )
            best.offer(seen, own.beam, own.level_db, own.outside_data)
            if self.combine == "sum":
                power[seen] += own_power
                outside[seen] |= own_outside
        extrapolated.update(np.flatnonzero(np.bincount(best.beam[best.outside_data])).tolist())
        level = 10 * np.log10(np.maximum(power, 1e-300)) if self.combine == "sum" else best.level_db
        level[best.beam < 0] = np.nan
        notes = frozenset(outside_the_data(self.beams[i], self.outside_data) for i in extrapolated)
        in_data = ~(outside | best.outside_data)
        return Sample(level.reshape(shape), in_data.reshape(shape), best.beam.reshape(shape), notes)

    def _from(
        self, satellite: Satellite, pitch: Array, roll: Array, extrapolated: set[int]
    ) -> tuple[Strongest, Array, Array]:
        """One satellite's strongest beams. For a sum, also the power and where any lacks data."""
        beams = {i: beam for i, beam in enumerate(self.beams) if beam.satellite == satellite}
        quantity = "eirp" if self.quantity == "pfd" else self.quantity  # they share the spreading
        best, power, lacking = (
            Strongest(len(pitch)),
            np.zeros(len(pitch)),
            np.zeros(len(pitch), bool),
        )
        asked: Iterable[tuple[int, Members]] = ((index, slice(None)) for index in beams)
        if self.combine == "best" and quantity != "crosspolar":
            offsets_db = {index: offset_db(beam, quantity) for index, beam in beams.items()}
            asked = contenders(beams, offsets_db, pitch, roll, best)
        for index, members in asked:
            level, outside = level_db(beams[index], quantity, pitch[members], roll[members])
            best.offer(members, index, level, outside)
            if self.combine == "sum":
                power += 10 ** (level / 10)
                lacking |= outside
                extrapolated.update([index] if outside.any() else [])
        if self.quantity == "pfd":
            loss_db = spreading_db(satellite, pitch, roll)
            best.level_db -= loss_db
            power *= 10 ** (-loss_db / 10) if self.combine == "sum" else 1
        return best, power, lacking


def names_of(beams: Iterable[Beam]) -> Array:
    """By index, with None for -1."""
    return np.array([*(beam.name for beam in beams), None], dtype=object)


def region_above(
    beam: Beam, level: float, progress: Progress, tolerance_db: float = TOLERANCE_DB
) -> Geometry:
    """In the view, where a beam's relative gain is at or above a level."""
    progress(0)
    if (ring := beam.outline(level)) is not None:
        return shapely.Polygon(ring)
    gain = Gain((beam,))
    if (region := gain.drawn_regions().get(level)) is not None:
        return region
    tracer = QuantityView(gain, beam.satellite, None, stage(progress, 0, 0.5)).tracer
    return tracer.region(level, stage(progress, 0.5, 1), tolerance_db)
