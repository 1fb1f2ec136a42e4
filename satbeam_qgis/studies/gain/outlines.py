"""A beam's own outlines, for its layer, its report and its filing."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import shapely

from ...beams.base import Beam
from ...errors import listed
from ...geometry.parts import as_array, multiline
from ...geometry.project import from_view
from ...geometry.types import Geometry
from ...geometry.view import View
from ...maps.contours import MAP_TOLERANCE_DEG, contours_of
from ...reporting import Progress, no_progress, step, warn
from .quantity import Gain, region_above

_FOOTPRINTS_AT_ONCE = 32


class GainContour(NamedTuple):
    level_db: float
    lines: Geometry | None  # None where the whole visible Earth is above the level
    area: Geometry  # at or above the level


def trace_contours(
    beam: Beam,
    levels_db: Sequence[float] | None = None,
    quantity: str = "relative",
    space: str = "map",
    progress: Progress = no_progress,
) -> list[GainContour]:
    """Each level whole, whether or not it rests on data."""
    found, out = contours_of([Gain((beam,), quantity)], levels_db, space, progress=progress), []
    for area, (_, level, _) in found.polygons:
        own = [line for line, values in found.lines if values[1] == level]
        if len(own) > 1:
            own = [shapely.line_merge(multiline(own))]
        out.append(GainContour(level, own[0] if own else None, area))
    return out


def footprints(
    beams: Sequence[Beam], progress: Progress = no_progress
) -> Iterator[Geometry | None]:
    """Where each beam is at or above its edge level, on the map."""
    done: list[Geometry | None] = []
    # One satellite's are landed together, since a call costs more than a small ring does.
    for (satellite, _), group in groupby(
        enumerate(beams), lambda item: (item[1].satellite, item[0] // _FOOTPRINTS_AT_ONCE)
    ):
        regions = [region_above(b, b.edge_db, step(progress, i, len(beams))) for i, b in group]
        areas = from_view(as_array(regions), View(satellite), MAP_TOLERANCE_DEG)
        done += areas.tolist()
        yield from areas
    if blank := [f"'{b.name}'" for b, area in zip(beams, done, strict=True) if area is None]:
        warn(
            f"Beam {listed(blank)} reaches its edge level nowhere on the Earth, so it has no "
            "footprint. Its gains can still be used."
        )
