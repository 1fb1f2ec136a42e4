"""The labels of a map's contours, beams and points."""

import numpy as np
import shapely

from ...errors import listed
from ...geometry.parts import as_array, parts_of
from ...geometry.types import Array, Geometry
from ...reporting import warn
from ...studies.gain.presentation import level_text, shown_unit, slot_text
from ...studies.gain.quantity import Gain
from .background import Places
from .drawing import BEAM_BLUE, CONTOUR_BROWN, POINT_BLUE, Label
from .footprints import MANY_BEAMS, Footprints
from .labels import Labeller, box_of
from .lettering import one_line, shortened
from .paper import Paper

_LONGEST_NAME_MM = 45.0
_MOST_NAMES = 400  # of beams, or of points


def name_contours(
    footprints: Footprints,
    lines: dict[tuple[float, bool], Geometry],
    borders: Geometry,
    labeller: Labeller,
) -> Array:
    """Returns the labels' boxes."""
    unit, contours = shown_unit(footprints.gain), []
    crowded = len(footprints.areas) > 8 or len(unit) > 4  # the legend has the unit
    for level in footprints.areas:
        own = parts_of([line for key, line in lines.items() if key[0] == level], 1)
        label = Label(level_text(level, "" if crowded else unit), 0, 0, 7, CONTOUR_BROWN, halo=True)
        contours += [(label, shapely.line_merge(shapely.multilinestrings(own)))] if len(own) else []
    return as_array([box_of(label) for label in labeller.along(contours, borders)])


def name_beams(gain: Gain, paper: Paper, labeller: Labeller) -> None:
    """A single beam has its name beside the map."""
    if len(gain.beams) == 1:
        return
    size_pt, gap_mm = (7.5, 2.4) if len(gain.beams) < MANY_BEAMS else (5.0, 1.2)
    unnamed = [f"'{beam.name}'" for beam in gain.beams[_MOST_NAMES:]]
    for beam in gain.beams[:_MOST_NAMES]:
        words = shortened(one_line(beam.name), _LONGEST_NAME_MM, size_pt)
        words += f" ({slot_text(beam.satellite)})" * (len(gain.satellites) > 1)
        label = Label(words, 0, 0, size_pt, BEAM_BLUE, halo=True)
        if not labeller.beside(label, _on(paper, shapely.Point(beam.bore_lonlat_deg)), gap_mm):
            unnamed.append(f"'{beam.name}'")
    if unnamed:
        warn(f"The map has no room for the names of these beams: {listed(unnamed)}.")


def name_points(paper: Paper, points: Places, labeller: Labeller) -> None:
    outside = ~shapely.intersects(paper.ground, points.shapes)
    if outside.any():
        names = [f"'{points.names[i]}'" for i in np.flatnonzero(outside) if points.names[i]]
        warn(
            f"The map does not reach {outside.sum()} of the {len(outside)} points"
            + (f": {listed(names)}." if names else ".")
        )
    named = [index for index in np.flatnonzero(~outside) if points.names[index]]
    left = len(named[_MOST_NAMES:])
    for index in named[:_MOST_NAMES]:
        words = shortened(one_line(points.names[index]), _LONGEST_NAME_MM, 6.5)
        label = Label(words, 0, 0, 6.5, POINT_BLUE, halo=True)
        left += not labeller.beside(label, _on(paper, points.shapes[index]), 1.6)
    if left:
        warn(f"The map has no room for the names of {left} of the points.")


def _on(paper: Paper, points: Geometry) -> Array:
    return shapely.get_coordinates(paper.from_ground([points], 0))
