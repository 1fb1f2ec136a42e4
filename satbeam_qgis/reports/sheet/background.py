"""The land, borders and names under a map's contours."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.parts import as_array, parts_of
from ...geometry.types import Array, Geometry
from .drawing import Label, Layer
from .labels import Labeller, box_of
from .lettering import one_line
from .paper import Paper, outlines

LAND, SEA = "#e6e5e0", "#fbfdff"
_BORDER, _NAME = "#55534f", "#4a4741"
_DETAIL_MM = 0.07
_PROVINCES_MM_A_DEG = 5.5  # on a map of a smaller scale, they would only be noise
_NAMED_PROVINCES_MM_A_DEG = 14.0
_MOST_NAMES = 45
_SMALLEST_NAMED_MM2 = 45.0


@dataclass(frozen=True)
class Places:
    """Shapes in longitude and latitude, each with a name or with an empty text."""

    shapes: Array
    names: Sequence[str]


@dataclass(frozen=True)
class Background(Places):
    credit: str = ""
    # Given the ground that a map shows, the areas whose borders a close view also gets.
    provinces: Callable[[Geometry], Places] | None = None


NO_BACKGROUND = Background(as_array([]), [])


def land_layer(paper: Paper, background: Background) -> Layer:
    return Layer("Land", "area", paper.from_ground(background.shapes, 2, _DETAIL_MM), LAND)


def provinces_of(paper: Paper, background: Background) -> Places:
    if background.provinces and paper.mm_a_deg > _PROVINCES_MM_A_DEG:
        return background.provinces(paper.ground)
    return Places(as_array([]), [])


def border_layers(paper: Paper, background: Background, provinces: Places) -> Iterator[Layer]:
    yield Layer("Provinces", "line", _borders(paper, provinces.shapes), "#8a867e", 0.1)
    yield Layer("Borders", "line", _borders(paper, background.shapes), _BORDER, 0.13)
    yield Layer("Places", "dot", paper.from_ground(background.shapes, 0), _BORDER, 0.8)


def name_areas(paper: Paper, background: Background, provinces: Places, labeller: Labeller) -> None:
    """The largest on the map, where the name fits in the area."""
    close = paper.mm_a_deg > _NAMED_PROVINCES_MM_A_DEG and len(provinces.shapes) > 0
    for area, name in _largest(paper, background):
        size_pt = 6.5 if area.area > 600 else 5.5
        labeller.place(_inside(area, Label(name.upper() if close else name, 0, 0, size_pt, _NAME)))
    for area, name in _largest(paper, provinces) if close else ():
        if area.area > 8 * _SMALLEST_NAMED_MM2:
            labeller.place(_inside(area, Label(name, 0, 0, 5.5, _NAME)))


def _largest(paper: Paper, places: Places) -> list[tuple[Geometry, str]]:
    """The main part of each on the paper, with its name."""
    named = []
    for shape, name in zip(places.shapes, places.names, strict=True):
        if name and shape.area * paper.mm_a_deg**2 > _SMALLEST_NAMED_MM2:
            parts = parts_of(paper.from_ground([shape], 2, 0.5), 2)
            main = max(parts, key=lambda part: part.area, default=shapely.Polygon())
            named += [(main, one_line(name))] if main.area > _SMALLEST_NAMED_MM2 else []
    return sorted(named, key=lambda pair: -pair[0].area)[:_MOST_NAMES]


def _borders(paper: Paper, shapes: Array) -> Geometry:
    shapes = shapes[shapely.intersects(paper.ground, shapely.envelope(shapes))]
    lines = parts_of(paper.from_ground([*outlines(shapes), *parts_of(shapes, 1)], 1, _DETAIL_MM), 1)
    specks = shapely.is_closed(lines) & (shapely.length(lines) < 0.4)
    return shapely.MultiLineString(list(lines[~specks]))


def _inside(area: Geometry, label: Label) -> Iterator[Label]:
    """From the area's middle outward."""
    low, high = np.reshape(area.bounds, (2, 2))
    steps = np.linspace(0.05, 0.95, 15)
    points = shapely.points(low + (high - low) * np.reshape(np.meshgrid(steps, steps), (2, -1)).T)
    shapely.prepare(area)
    points = points[shapely.intersects(area, points)]
    cost = 0.3 * shapely.distance(area.centroid, points) - shapely.distance(area.boundary, points)
    for x, y in shapely.get_coordinates(points[np.argsort(cost, kind="stable")[:60]]):
        if area.covers(box_of(moved := replace(label, x_mm=x, y_mm=y))):
            yield moved
