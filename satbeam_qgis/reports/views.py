"""A report's pictures of a beam in the satellite's view."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
import shapely

from ..beams.base import Beam, has_gaps
from ..geometry.parts import as_array, explode
from ..geometry.types import Array, Geometry
from ..geometry.view import View
from ..geometry.visibility import GraticuleLine, graticule
from ..maps.contours import contours_of
from ..parallel import check_cancelled
from ..reporting import warnings_to
from ..studies.gain.outlines import GainContour
from ..studies.gain.quantity import Gain
from .page import Html, figure
from .plots import COLOURS, Axis, Line, Note, line_plot

_STEPS_DEG = (1, 2, 5, 10, 20)
_GRATICULE, _BACKGROUND, _INK = "#b9c6d6", "#8b8578", "#1c2430"


def view_figures(
    beam: Beam, contours: Sequence[GainContour], background: Sequence[Geometry]
) -> Iterator[Html]:
    """The whole Earth, then the contours close up."""
    view, aim = View(beam.satellite), beam.boresight
    drawn = [contour for contour in contours if contour.lines is not None]
    marks = list(_contour_lines(beam, drawn))
    marks.append(Line("Boresight", [aim.pitch_deg], [aim.roll_deg], _INK, dots=True))
    earth_deg = 1.05 * np.abs(view.limb()).max()
    frames = [("The whole Earth is shown", 0.0, 0.0, earth_deg)]
    if drawn:
        west, south, east, north = shapely.total_bounds([c.lines for c in drawn])
        half_deg = max(0.58 * max(east - west, north - south), 1e-4)
        if half_deg < 0.8 * earth_deg:
            frames.append(
                (
                    "Close up, the contours are shown",
                    (west + east) / 2,
                    (south + north) / 2,
                    half_deg,
                )
            )
    for title, x, y, half_deg in frames:
        check_cancelled()
        step_deg = next((s for s in _STEPS_DEG if s > 2 * half_deg), _STEPS_DEG[-1])
        limb, *net = graticule(view, step_deg)
        window = shapely.box(x - half_deg, y - half_deg, x + half_deg, y + half_deg)
        near = [shape for shape in background if window.intersects(shape)]
        # Each beam repeats the background, so detail under half a pixel is left out.
        near = shapely.simplify(as_array(near), half_deg / 500, preserve_topology=False)
        lines = [
            Line("", *_paths([each.line for each in net]), _GRATICULE, width=0.6),
            Line("", *_paths(near), _BACKGROUND, width=0.6),
            Line("", *_paths([limb.line]), _INK, width=1),
            *marks,
        ]
        plot = line_plot(
            lines,
            Axis("Pitch (degrees east)", x - half_deg, x + half_deg),
            Axis("Roll (degrees north)", y - half_deg, y + half_deg),
            square=True,
            notes=[*_labels(net, x, y, half_deg), *_contour_labels(drawn, half_deg)],
        )
        yield figure(plot, f"{title} with a graticule every {step_deg}\u00b0.")


def _contour_lines(beam: Beam, contours: Sequence[GainContour]) -> Iterator[Line]:
    """They are dashed where they rest on no data."""
    levels_db, rows = [contour.level_db for contour in contours], []
    if levels_db and has_gaps(beam):
        with warnings_to(lambda _: None):  # the page has them already
            rows = contours_of([Gain((beam,))], levels_db, "view", False).lines
    for contour, colour in zip(contours, cycle(COLOURS)):
        own = [(line, in_data) for line, (_, level, in_data) in rows if level == contour.level_db]
        for index, (line, in_data) in enumerate(own or [(contour.lines, True)]):
            label = "" if index else f"{contour.level_db:.4g} dB"
            yield Line(label, *_paths([line]), colour, dashed=not in_data)


def _contour_labels(contours: Sequence[GainContour], half_deg: float) -> Iterator[Note]:
    """Each on its own line, clear of the others. A ring too small to hold one has the legend."""
    placed, size = np.zeros((0, 2)), half_deg * np.array([0.11, 0.06])
    for contour, colour in zip(contours, cycle(COLOURS)):
        line = max(explode(contour.lines)[0], key=lambda part: part.length)
        places = shapely.get_coordinates(
            line.interpolate(np.linspace(0.05, 0.95, 40), normalized=True)
        )
        free = (np.abs(places[:, None] - placed) > size).any(axis=2).all(axis=1)
        if free.any() and line.length > 4 * size[0]:
            place = places[free][(places[free] @ (1, -1)).argmax()]
            placed = np.vstack([placed, place])
            yield Note(f"{contour.level_db:.4g}", place[0], place[1], colour)


def _labels(net: Sequence[GraticuleLine], x: float, y: float, half_deg: float) -> Iterator[Note]:
    """Meridians are named along one row of the frame, and parallels along one column."""
    whole = x == y == 0
    row = y if whole else y - np.copysign(0.93, y) * half_deg
    column = x if whole else x - np.copysign(0.9, x) * half_deg
    reach = 0.95 * half_deg
    guides = {
        "meridian": shapely.LineString([(x - reach, row), (x + reach, row)]),
        "parallel": shapely.LineString([(column, y - reach), (column, y + reach)]),
    }
    placed = np.zeros((0, 2))
    for kind, degrees, line in sorted(net, key=lambda each: each.kind):
        if not line.intersects(guides[kind]):  # GEOS 3.11 warns of NaN in an empty intersection
            continue
        crossings = shapely.get_coordinates(line.intersection(guides[kind]))
        if len(crossings) == 0 or degrees is None:
            continue
        if (np.abs(placed - crossings[0]) > half_deg * np.array([0.16, 0.06])).any(axis=1).all():
            placed = np.vstack([placed, crossings[0]])
            side = ("EW" if kind == "meridian" else "NS")[degrees < 0] * bool(degrees % 180)
            yield Note(f"{abs(degrees):g}\u00b0{side}", *crossings[0])


def _paths(shapes: Sequence[Geometry]) -> tuple[Array, Array]:
    """x and y of every point, line and ring, with NaN between them."""
    parts, _ = explode(list(shapes))
    polygons = shapely.get_dimensions(parts) == 2
    paths = np.concatenate([parts[~polygons], shapely.get_rings(parts[polygons])])
    xy, ids = shapely.get_coordinates(paths, return_index=True)
    x, y = np.insert(xy, np.flatnonzero(np.diff(ids)) + 1, np.nan, axis=0).T
    return x, y
