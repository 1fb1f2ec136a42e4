"""The land, borders and names under a map's contours."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.parts import as_array, parts_of
from ...geometry.types import Array, Geometry
from .drawing import Label, Layer
from .labels import Labeller, around, box_of
from .lettering import one_line
from .paper import Paper, outlines

LAND, SEA = "#e6e5e0", "#fbfdff"
_BORDER, _NAME = "#55534f", "#4a4741"
_DETAIL_MM = 0.07
_PROVINCES_MM_A_DEG = 5.5  # on a map of a smaller scale, they would only be noise
_NAMED_PROVINCES_MM_A_DEG = 14.0
_OFFSHORE_MM_A_DEG = 1.8  # on a map of a smaller scale, such names would fill the seas
_LEAST_SHARE = 0.05  # of a country, so that an overseas island does not get its name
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


def name_offshore(
    paper: Paper, background: Background, land: Geometry, served: Geometry, labeller: Labeller
) -> None:
    """Islands and coasts in the footprint that are still unnamed get their names in the sea."""
    if paper.mm_a_deg < _OFFSHORE_MM_A_DEG:
        return
    done, coasts = {label.words.upper() for label in labeller.labels}, []
    pieces = parts_of(served, 2)  # those that meet along 180 degrees are not valid together
    for index in np.flatnonzero(shapely.intersects(paper.ground, background.shapes)):
        if (name := one_line(background.names[index])) and name.upper() not in done:
            shape = background.shapes[index]
            parts = parts_of(paper.from_ground([shape], 2, _DETAIL_MM), 2)
            parts = parts[shapely.intersects(pieces[:, None], parts).any(axis=0)]
            if shapely.area(parts).sum() > _LEAST_SHARE * shape.area * paper.mm_a_deg**2:
                coasts.append((max(parts, key=lambda part: part.area), parts, name))
    tree = shapely.STRtree(parts_of(land, 2))
    for main, parts, name in sorted(coasts, key=lambda own: -own[0].area)[:_MOST_NAMES]:
        shore = shapely.line_interpolate_point(main.exterior, np.arange(12) / 12, normalized=True)
        shore = shore[np.argsort(shapely.distance(main.centroid, shore), kind="stable")]
        options = around(Label(name, 0, 0, 5.5, _NAME), shapely.get_coordinates(shore), 0.9)
        own = shapely.multipolygons(parts).buffer(0.2, quad_segs=1)
        labeller.place(label for label in options if _is_off(label, own, tree))


def _is_off(label: Label, own: Geometry, land: shapely.STRtree) -> bool:
    """Whether it lies in the sea, and away from other land that it could be taken to name."""
    box = box_of(label)
    near = land.geometries[land.query(box.buffer(1.0, quad_segs=1), "intersects")]
    return not shapely.intersects(box, near).any() and shapely.covers(own, near).all()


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
