"""Gain, EIRP or pfd as a quantity: of one beam, the best of several, or the sum of their powers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import shapely

from ...beams.base import Beam, Chart, has_gaps
from ...beams.charts import common_chart
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.polygon import PolygonBeam
from ...beams.contoured.shaped import ShapedBeam
from ...beams.envelope.beam import EnvelopeBeam
from ...choices import COMBINATIONS, QUANTITIES
from ...errors import SatBeamError, check_choice, listed
from ...geometry.parts import multipolygon, valid_polygon
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...maps.quantity import Description, Note, Quantity, Sample
from ...maps.tracing import TOLERANCE_DB
from ...maps.views import QuantityView
from ...parallel import check_cancelled
from ...reporting import Progress, step
from .hulls import rough_hull
from .levels import (
    level_db,
    offset_db,
    outside_the_data,
    spreading_db,
    usual_levels_db,
    warn_of_assumptions,
)
from .powers import power_sum
from .strongest import Members, Strongest, strongest

_UNITS = {"relative": "dB", "crosspolar": "dB", "eirp": "dBW", "pfd": "dBW/m2"}
_FRAME_LEVEL_DB, _FRAME_TOLERANCE_DB = -20.0, 0.1
_ABOVE_THE_PEAK_DB = 0.01
_MOST_FRAMES_TRACED = 8
_SPAN_DB = 20.0  # as far as the usual contours go; nulls and far sidelobes get no colour

Views = Sequence[tuple[Satellite, Array, Array]]  # pitch and roll; NaN for a hidden place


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
            rough = len(self.beams) > _MOST_FRAMES_TRACED
            yield (
                beam.satellite,
                region_above(beam, _FRAME_LEVEL_DB, own, _FRAME_TOLERANCE_DB, rough),
            )

    def drawn_levels(self) -> list[float]:
        return [level for beam in self.beams for level in self._drawn(beam)]

    def drawn_regions(self) -> dict[float, Geometry]:
        drawn = self._drawn(self.beams[0]) if len(self.beams) == 1 else {}
        return {level: region.area for level, region in drawn.items() if region.complete}

    def sketch(self, level: float) -> Geometry | None:
        """The best of several beams is above a level wherever one of them is."""
        summed = self.combine == "sum" and len(self.beams) > 1
        if summed or len(self.satellites) > 1 or self.quantity in ("crosspolar", "pfd"):
            return None
        each = []
        for beam in self.beams:
            check_cancelled()
            if (relative_db := level - offset_db(beam, self.quantity)) > _ABOVE_THE_PEAK_DB:
                continue
            if (own := _sketch(beam, relative_db)) is None:
                return None
            each.append(own)
        return multipolygon(shapely.union_all(each)) if each else None

    def drawn_data(self) -> Geometry | None:
        beam, alone = self.beams[0], len(self.beams) == 1 and self.quantity != "crosspolar"
        return beam.data_area() if alone and isinstance(beam, ShapedBeam) else None

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        """A sum names no beam, and may be off by 0.01 dB where the places are many and close."""
        return self._combined(self._views(lon_deg, lat_deg))

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        if len(self.satellites) > 1:
            return super().in_view(satellite, pitch_deg, roll_deg)
        if len(self.beams) > 1:
            return self._combined([(satellite, pitch_deg, roll_deg)])
        level, outside = level_db(self.beams[0], self.quantity, pitch_deg, roll_deg)
        notes = [outside_the_data(self.beams[0], self.outside_data)] if outside.any() else []
        return Sample(level, ~outside, notes=frozenset(notes))

    def at_points(self, lon_deg: Array, lat_deg: Array, dishes: Any) -> tuple[Sample, list[Array]]:
        """The angles are the best beam's: off its axis, and equivalent."""
        views = self._views(lon_deg, lat_deg)
        sample = self._best(views)
        if self.combine == "sum":
            sample = replace(self._summed(views, exact=True), beam=sample.beam)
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

    def _views(self, lon_deg: Array, lat_deg: Array) -> Views:
        return [(satellite, *satellite.to_view(lon_deg, lat_deg)) for satellite in self.satellites]

    def _combined(self, views: Views) -> Sample:
        return self._summed(views) if self.combine == "sum" else self._best(views)

    def _best(self, views: Views) -> Sample:
        shape = views[0][1].shape
        best = Strongest(int(np.prod(shape)))
        for seen, satellite, pitch, roll in _in_sight(views):
            beams = self._beams_of[satellite]
            own = strongest(beams, self._at_the_antenna, pitch, roll)
            if self.quantity == "pfd":
                own.level_db -= spreading_db(satellite, pitch, roll)
            best.offer(seen, own.beam, own.level_db, own.outside_data)
        best.level_db[best.beam < 0] = np.nan
        notes = self._notes(np.flatnonzero(np.bincount(best.beam[best.outside_data])))
        level, outside, beam = (
            a.reshape(shape) for a in (best.level_db, best.outside_data, best.beam)
        )
        return Sample(level, ~outside, beam, notes)

    def _summed(self, views: Views, exact: bool = False) -> Sample:
        shape = views[0][1].shape
        power, extrapolated = np.full(int(np.prod(shape)), np.nan), set[int]()
        in_data = np.ones(len(power), bool)
        for seen, satellite, pitch, roll in _in_sight(views):
            beams = self._beams_of[satellite]
            own = power_sum(list(beams.values()), self._at_the_antenna, pitch, roll, exact=exact)
            if self.quantity == "pfd":
                own.power *= 10 ** (-spreading_db(satellite, pitch, roll) / 10)
            power[seen] = np.fmax(power[seen], 0) + own.power
            in_data[seen] &= ~own.outside_data
            extrapolated.update(np.take(list(beams), list(own.extrapolated)).tolist())
        level = 10 * np.log10(np.maximum(power, 1e-300))
        return Sample(level.reshape(shape), in_data.reshape(shape), notes=self._notes(extrapolated))

    @cached_property
    def _beams_of(self) -> dict[Satellite, dict[int, Beam]]:
        beams: dict[Satellite, dict[int, Beam]] = {satellite: {} for satellite in self.satellites}
        for index, beam in enumerate(self.beams):
            beams[beam.satellite][index] = beam
        return beams

    @property
    def _at_the_antenna(self) -> str:
        """One satellite's beams share the spreading loss, so it is taken off afterward."""
        return "eirp" if self.quantity == "pfd" else self.quantity

    def _notes(self, extrapolated: Iterable[int]) -> frozenset[Note]:
        return frozenset(outside_the_data(self.beams[i], self.outside_data) for i in extrapolated)


@dataclass(frozen=True)
class _AboutOneLevel(Gain):
    """An envelope's relative gain, fit only for tracing `level`."""

    level: float = 0.0

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        beam = cast(EnvelopeBeam, self.beams[0])
        return Sample(beam.gain_about_db(self.level, pitch_deg, roll_deg))


def _in_sight(views: Views) -> Iterator[tuple[Members, Satellite, Array, Array]]:
    """For each satellite that sees any of the places: which those are, and their directions."""
    for satellite, pitch, roll in views:
        hidden = np.isnan(pitch)
        if not hidden.all():
            seen: Members = np.flatnonzero(~hidden) if hidden.any() else slice(None)
            yield seen, satellite, pitch.ravel()[seen], roll.ravel()[seen]


def _sketch(beam: Beam, level_db: float) -> Geometry | None:
    if isinstance(beam, PolygonBeam):
        return beam.sketch(level_db)
    ring = beam.outline(level_db)
    return None if ring is None else valid_polygon(shapely.polygons(ring))


def names_of(beams: Iterable[Beam]) -> Array:
    """By index, with None for -1."""
    return np.array([*(beam.name for beam in beams), None], dtype=object)


def region_above(
    beam: Beam,
    level: float,
    progress: Progress,
    tolerance_db: float = TOLERANCE_DB,
    rough: bool = False,
) -> Geometry:
    """In the view, where a beam's relative gain is at or above a level.

    With `rough`, a hull round that will do.
    """
    progress(0)
    if (ring := beam.outline(level)) is not None:
        return shapely.Polygon(ring)
    gain = Gain((beam,))
    if (region := gain.drawn_regions().get(level)) is not None:
        return region
    if rough and (hull := rough_hull(beam, level)) is not None:
        return hull
    if isinstance(beam, EnvelopeBeam):
        gain = _AboutOneLevel((beam,), level=level)
    return QuantityView(gain, beam.satellite).tracer.region(level, progress, tolerance_db)
