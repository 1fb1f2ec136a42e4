"""The contours that a map of beams shows, before any projection."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from ...beams.base import has_gaps
from ...errors import SatBeamError, check_count
from ...geometry.parts import as_array
from ...geometry.project import clip_to_earth, from_view
from ...geometry.types import Array, Geometry
from ...geometry.view import View
from ...maps.contours import contours_of
from ...maps.quantity import chosen_levels
from ...reporting import Progress, no_progress, stage, warn, warnings_to
from ...studies.gain.presentation import level_text, published_levels, shown_unit
from ...studies.gain.quantity import Gain, region_above

MANY_BEAMS = 12  # from here on, a map has fewer levels, and smaller marks and names
MOST_LEVELS = 20  # that a legend holds, and that colours can tell apart


@dataclass(frozen=True)
class Footprints:
    """The strongest beam at each place. Shapes are in the view or, without one, on the ground."""

    gain: Gain
    view: View | None
    areas: dict[float, Geometry]  # at or above each level that is reached, the highest first
    lines: dict[tuple[float, bool], Geometry]  # by level, and by whether they rest on data
    without_data: Geometry | None  # the part of the areas that rests on none
    own_lines: Array  # of several beams, each one's own outline
    own_caption: str


def footprints_of(
    gain: Gain, levels: Sequence[float] | None, space: str, progress: Progress
) -> Footprints:
    given = levels is not None and len(levels) > 0
    levels = sorted(chosen_levels(gain, levels if given else _default_levels(gain)), reverse=True)
    check_count(len(levels), MOST_LEVELS, "levels for one map")
    found = contours_of([gain], levels, space, True, stage(progress, 0, 0.7))
    if not found.polygons:
        unit = shown_unit(gain)
        raise SatBeamError(
            f"{gain.description.subject} does not reach {level_text(levels[-1], unit)} anywhere, "
            f"so there is nothing to draw. Give LEVELS in {unit}, or choose another QUANTITY."
        )
    lowest, (_, lowest_level, in_data) = found.polygons[-1]
    without_data = None
    with warnings_to(lambda _: None):  # they would repeat those above
        if not in_data:
            blanked = replace(gain, outside_data="blank")
            held = contours_of([blanked], [lowest_level], space, True, stage(progress, 0.7, 0.8))
            without_data = lowest.difference(shapely.union_all([a for a, _ in held.polygons]))
        own = _own_lines(gain, levels, space, stage(progress, 0.8, 1))
    areas = {level: area for area, (_, level, _) in found.polygons}
    lines = {(level, in_data): line for line, (_, level, in_data) in found.lines}
    return Footprints(gain, found.view, areas, lines, without_data, *own)


def _default_levels(gain: Gain) -> list[float]:
    levels = sorted(published_levels(gain), reverse=True)
    if len(levels) > MOST_LEVELS:
        warn(
            f"The beam has {len(levels)} contour levels, and a map shows {MOST_LEVELS} at most, "
            "so some are left out. To choose them yourself, give LEVELS."
        )
    elif len(gain.beams) >= MANY_BEAMS and len(levels) == 5:
        return levels[
            1::2
        ]  # 2 dB down, a lattice is all specks; and 20 dB down lies far outside it
    return thinned(levels)


def thinned(levels: Sequence[float]) -> list[float]:
    """As many as a map shows, evenly chosen. The last is always among them."""
    return list(levels[:: -(1 + max(len(levels) - 1, 0) // MOST_LEVELS)])


def _own_lines(
    gain: Gain, levels: Sequence[float], space: str, progress: Progress
) -> tuple[Array, str]:
    """At the map's level if it has only one, and otherwise at each beam's edge."""
    if len(gain.beams) == 1:
        return as_array([]), ""
    alone, lines = len(levels) == 1, []
    for index, beam in enumerate(gain.beams):
        progress(index / len(gain.beams))
        if alone or has_gaps(beam):
            own = Gain((beam,), gain.quantity if alone else "relative", outside_data="blank")
            found = contours_of([own], levels if alone else [beam.edge_db], space, False)
            lines += [line for line, _ in found.lines]
        else:  # many models know their outline without tracing it
            edge = as_array([region_above(beam, beam.edge_db, no_progress).boundary])
            lines += list(
                (clip_to_earth if space == "view" else from_view)(edge, View(beam.satellite))
            )
    if alone:
        return as_array(lines), f"Each beam at {level_text(levels[0], shown_unit(gain))}"
    edges = {level_text(-beam.edge_db, "dB") for beam in gain.beams}
    depth = f", {edges.pop()} below its peak" if len(edges) == 1 else ""
    return as_array(lines), f"Edge of each beam{depth}"
