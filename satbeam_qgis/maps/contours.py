"""Contours and footprints of a beam, on the map or in the view."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from ..beams.base import Beam
from ..beams.contoured import ContouredBeam
from ..choices import SPACES
from ..errors import check_choice, check_range
from ..geometry.parts import as_array
from ..geometry.project import clip_to_earth, from_view
from ..geometry.types import Array, Geometry
from ..geometry.view import View
from ..reporting import Progress, no_progress, stage, step, warn
from .quantities import level_db, offset_db, outline_is_extrapolated, warn_of_extrapolation
from .tracing import Tracer

# A narrow beam falls 100 dB a degree, so its lines need finer steps than a coastline's.
_MAP_TOLERANCE_DEG = 3e-5
_FOOTPRINTS_AT_ONCE = 32
_FILING_LEVELS_DB = (-2.0, -4.0, -6.0, -10.0, -20.0)


@dataclass(frozen=True)
class GainContour:
    level_db: float
    lines: Geometry | None  # None where the whole visible Earth is above the level
    area: Geometry  # at or above the level


def tracer_of(beam: Beam, quantity: str, progress: Progress = no_progress) -> Tracer:
    def field(pitch_deg: Array, roll_deg: Array) -> Array:
        return level_db(beam, quantity, pitch_deg, roll_deg)[0]

    return Tracer(field, beam.chart(), beam.satellite, progress, _given_regions(beam, quantity))


def _given_regions(beam: Beam, quantity: str) -> dict[float, Geometry]:
    """A beam's own contours are exact, and a coastline has detail that no grid would find."""
    if not isinstance(beam, ContouredBeam) or quantity in ("crosspolar", "pfd"):
        return {}
    regions = (region for region in beam.terrain.regions if region.complete)
    return {region.level_db + offset_db(beam, quantity): region.area for region in regions}


def usual_levels_db(beam: Beam, quantity: str) -> list[float]:
    """The levels that filings give, 2 to 20 dB below the peak; in whole dB if absolute."""
    if quantity == "crosspolar":
        return [-32.0, -34.0, -36.0, -40.0]
    peak_db = offset_db(beam, quantity)
    if quantity == "pfd":
        pitch, roll = np.array([[beam.boresight.pitch_deg], [beam.boresight.roll_deg]])
        peak_db = (level_db(beam, quantity, pitch, roll)[0] - beam.gain_db(pitch, roll))[0]
    return [round(peak_db) + level for level in _FILING_LEVELS_DB]


def chosen_levels_db(beam: Beam, quantity: str, levels_db: Sequence[float] | None) -> list[float]:
    """The levels given, checked and each once; else the usual ones."""
    if levels_db is None or len(levels_db) == 0:
        levels_db = usual_levels_db(beam, quantity)
    for level in levels_db:
        check_range("A contour level", level, -1000, 1000, "dB")
    return list(dict.fromkeys(map(float, levels_db)))


def trace_contours(
    beam: Beam,
    levels_db: Sequence[float] | None = None,
    quantity: str = "relative",
    space: str = SPACES[0],
    progress: Progress = no_progress,
) -> list[GainContour]:
    """The beam's contours, in longitude/latitude or pitch/roll. Warns of levels it never has."""
    check_choice("The space", space, SPACES)
    levels_db = chosen_levels_db(beam, quantity, levels_db)
    tracer, view = tracer_of(beam, quantity, stage(progress, 0, 0.3)), View(beam.satellite)
    contours, extrapolated = [], False
    for index, level in enumerate(levels_db):
        region = tracer.region(level, step(stage(progress, 0.3, 1), index, len(levels_db)))
        shapes = as_array([region.boundary, region])
        lines, area = in_view = clip_to_earth(shapes, view)
        if lines is None:
            side = "below" if area is None else "above"
            warn(f"Beam '{beam.name}' has no {level:g} dB contour: it is {side} that everywhere.")
        else:
            extrapolated |= outline_is_extrapolated(beam, *shapely.get_coordinates(lines).T)
        if space == "map":
            lines, area = from_view(in_view, view, _MAP_TOLERANCE_DEG)
        if area is not None:
            contours.append(GainContour(level, lines, area))
    warn_of_extrapolation([beam.name] * extrapolated)
    return contours


def footprints(
    beams: Sequence[Beam], progress: Progress = no_progress
) -> Iterator[Geometry | None]:
    """Where each beam is at or above its edge level, on the map."""
    # One satellite's are landed together, since a call costs more than a small ring does.
    for (satellite, _), group in groupby(
        enumerate(beams), lambda item: (item[1].satellite, item[0] // _FOOTPRINTS_AT_ONCE)
    ):
        regions = [_edge_region(beam, step(progress, index, len(beams))) for index, beam in group]
        yield from from_view(as_array(regions), View(satellite), _MAP_TOLERANCE_DEG)


def _edge_region(beam: Beam, progress: Progress) -> Geometry:
    progress(0)
    if (ring := beam.outline(beam.edge_db)) is not None:
        return shapely.Polygon(ring)
    if (region := _given_regions(beam, "relative").get(beam.edge_db)) is not None:
        return region
    tracer = tracer_of(beam, "relative", stage(progress, 0, 0.5))
    return tracer.region(beam.edge_db, stage(progress, 0.5, 1))
