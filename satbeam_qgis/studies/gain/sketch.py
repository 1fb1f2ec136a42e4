"""Beams as their satellite sees them, in a few lines that are quick to draw."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass

from ...beams.base import Beam
from ...geometry.parts import as_array
from ...geometry.project import clip_to_earth
from ...geometry.types import Geometry
from ...geometry.view import View
from ...maps.contours import Row, contours_of
from ...reporting import Progress, stage, step
from .quantity import Gain, region_above
from .readout import shared_quantity

_MOST_WITH_CONTOURS = 3  # those of more beams would hide each other


@dataclass(frozen=True)
class Sketch:
    """In pitch and roll."""

    beams: Sequence[Beam]
    footprints: list[Geometry | None]  # a beam each: where it is at or above its edge level
    contours: list[Row]
    unit: str  # of the contours' levels


class Sketcher:
    """Remembers the footprints that it has traced, since an edit changes few of a layer's beams."""

    def __init__(self) -> None:
        self._traced: dict[int, Geometry] = {}  # by each beam's identity, while the beam lives

    def sketch(self, beams: Sequence[Beam], progress: Progress) -> Sketch:
        """For the beams of one satellite."""
        first, second = stage(progress, 0, 0.5), stage(progress, 0.5, 1)
        areas = [self._footprint(b, step(first, i, len(beams))) for i, b in enumerate(beams)]
        footprints = list(clip_to_earth(as_array(areas), View(beams[0].satellite)))
        if len(beams) > _MOST_WITH_CONTOURS:
            return Sketch(beams, footprints, [], "")
        gains, lines = [Gain((beam,), shared_quantity(beams)) for beam in beams], []
        for index, gain in enumerate(gains):
            drawn = gain.drawn_levels()  # a filing's own, as the main map shows them
            levels, own = drawn if len(drawn) > 1 else None, step(second, index, len(gains))
            lines += contours_of([gain], levels, "view", False, own).lines
        return Sketch(beams, footprints, lines, gains[0].description.unit)

    def _footprint(self, beam: Beam, progress: Progress) -> Geometry:
        if id(beam) not in self._traced:
            self._traced[id(beam)] = region_above(beam, beam.edge_db, progress)
            weakref.finalize(beam, self._traced.pop, id(beam), None)
        return self._traced[id(beam)]
