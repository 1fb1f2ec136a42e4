"""Beams as their satellite sees them, in a few lines that are quick to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...beams.base import Beam
from ...geometry.parts import as_array
from ...geometry.project import clip_to_earth
from ...geometry.types import Geometry
from ...geometry.view import View
from ...maps.contours import Row, contours_of
from ...reporting import Progress, stage, step, warnings_to
from .quantity import Gain, region_above
from .readout import shared_quantity

MOST_WITH_CONTOURS = 3  # those of more beams would hide each other


@dataclass(frozen=True)
class Sketch:
    """In pitch and roll."""

    footprints: list[Geometry | None]  # a beam each: where it is at or above its edge level
    contours: list[Row]
    unit: str  # of the contours' levels


def sketch_of(beams: Sequence[Beam], progress: Progress) -> Sketch:
    """For the beams of one satellite."""
    first = stage(progress, 0, 0.5)
    areas = [region_above(b, b.edge_db, step(first, i, len(beams))) for i, b in enumerate(beams)]
    footprints = list(clip_to_earth(as_array(areas), View(beams[0].satellite)))
    if len(beams) > MOST_WITH_CONTOURS:
        return Sketch(footprints, [], "")
    gains, lines = [Gain((beam,), shared_quantity(beams)) for beam in beams], []
    with warnings_to(lambda _: None):  # dashes show where a line leaves the data
        for index, gain in enumerate(gains):
            own = step(stage(progress, 0.5, 1), index, len(gains))
            drawn = gain.drawn_levels()  # a filing's own, as the main map shows them
            lines += contours_of(
                [gain], drawn if len(drawn) > 1 else None, "view", False, own
            ).lines
    return Sketch(footprints, lines, gains[0].description.unit)
