"""Placing a map's labels, so that each is clearly its own feature's and none covers another."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...geometry.parts import parts_of
from ...geometry.types import Array, Geometry
from .drawing import MM_A_POINT, Label
from .lettering import width_mm

_SIDES = ((0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0))
_STEP_MM = 0.5  # between the points that stand for a line
_CLEAR_MM = 2.5  # a label this far from other lines is clearly not theirs
_REPEAT_MM = 110.0  # between the labels of one long line
_MOST_LINES_A_LEVEL = 12


class Labeller:
    """Labels that are offered first get the best places. One that finds none is left out."""

    def __init__(self, frame: Geometry) -> None:
        self.labels: list[Label] = []
        self._frame, self._taken = frame.buffer(-0.5), list[Geometry]()

    def keep_clear(self, shapes: Iterable[Geometry]) -> None:
        self._taken.extend(shapes)

    def place(self, options: Iterable[Label]) -> Label | None:
        """The first of them that is free."""
        for label in options:
            box = box_of(label)
            if self._frame.covers(box) and not shapely.intersects(box, self._taken).any():
                self._taken.append(box)
                self.labels.append(label)
                return label
        return None

    def beside(self, label: Label, places: Array, gap_mm: float) -> bool:
        """Next to one of some (n, 2) places, or a little farther if a mark is in the way."""
        return any(self.place(around(label, places, gap_mm + more)) for more in (0, 1))

    def along(self, contours: Sequence[tuple[Label, Geometry]], borders: Geometry) -> list[Label]:
        """Each label on its own lines. Those of neighbouring lines form a ladder where they can."""
        dots, coasts = [_dots(lines) for _, lines in contours], _tree([_dots(borders)])
        rungs, first = np.zeros((0, 2)), len(self.labels)
        for index, (label, lines) in enumerate(contours):
            others = _tree(dots[:index] + dots[index + 1 :])
            wide_mm, placed = width_mm(label.words, label.size_pt), np.zeros((0, 2))
            longest = sorted(parts_of(lines, 1), key=lambda line: -line.length)
            for line in longest[:_MOST_LINES_A_LEVEL]:
                # A small ring would vanish under its label, so only a level's first may have one.
                if line.length < (3.5 if len(placed) else 2.2) * wide_mm:
                    break
                xy, angles_deg = _places(line, wide_mm, others, coasts, rungs)
                for repeat in range(1 + int(line.length / (2.5 * _REPEAT_MM))):
                    apart_mm = _REPEAT_MM if repeat else 3 * wide_mm
                    free = _distances(xy, placed) > apart_mm
                    found = self.place(
                        replace(label, x_mm=x, y_mm=y, angle_deg=angle)
                        for (x, y), angle in zip(xy[free], angles_deg[free], strict=True)
                    )
                    if found:
                        placed = np.vstack([placed, (found.x_mm, found.y_mm)])
            rungs = placed if len(placed) else rungs
        return self.labels[first:]


def around(label: Label, places: Array, gap_mm: float) -> Iterator[Label]:
    """On each side of each of some (n, 2) places."""
    steps = gap_mm * np.array(_SIDES) / np.linalg.norm(_SIDES, axis=1, keepdims=True)
    for place in places:
        for side, (x, y) in zip(_SIDES, place + steps, strict=True):
            yield replace(label, x_mm=x, y_mm=y, side=side)


def box_of(label: Label) -> Geometry:
    half = np.array([width_mm(label.words, label.size_pt, label.bold), label.size_pt * MM_A_POINT])
    half = half / 2
    corners = label.side * half + (half + 0.25) * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    cos, sin = np.cos(np.radians(label.angle_deg)), np.sin(np.radians(label.angle_deg))
    return shapely.Polygon(corners @ [(cos, sin), (-sin, cos)] + (label.x_mm, label.y_mm))


def _places(
    line: Geometry, wide_mm: float, others: cKDTree, coasts: cKDTree, rungs: Array
) -> tuple[Array, Array]:
    """Positions and upright angles, the best first: straight, level, and clear of other lines."""
    middles = np.linspace(wide_mm / 2, line.length - wide_mm / 2, int(min(line.length, 400)))
    reach = (middles[:, None] + np.linspace(-0.5, 0.5, 5) * wide_mm).ravel()
    along = shapely.get_coordinates(shapely.line_interpolate_point(line, reach)).reshape(-1, 5, 2)
    chord, middle = along[:, -1] - along[:, 0], along[:, 1:4].mean(axis=1)
    angles_deg = (np.degrees(np.arctan2(chord[:, 1], chord[:, 0])) + 90) % 180 - 90
    bend_mm = np.hypot(*((along[:, 0] + along[:, -1]) / 2 - along[:, 2]).T)
    bend_mm += wide_mm - np.hypot(*chord.T)
    clear_mm = np.minimum(others.query(along)[0].min(axis=1), _CLEAR_MM)
    cost = 1.5 * bend_mm - 2 * clear_mm + 1.2 * (angles_deg / 90) ** 2
    cost += np.minimum(_distances(middle, rungs), 60) / 50
    cost += 2 * (coasts.query(along)[0] < 1.5).mean(axis=1)  # it would hide a coast or a border
    order = np.argsort(cost, kind="stable")
    return middle[order], angles_deg[order]


def _dots(lines: Geometry) -> Array:
    return shapely.get_coordinates(shapely.segmentize(lines, _STEP_MM))


def _tree(dots: list[Array]) -> cKDTree:
    return cKDTree(np.vstack([[(-1e3, -1e3)], *dots]))  # it may not be empty


def _distances(xy: Array, others: Array) -> Array:
    return np.linalg.norm(xy[:, None] - others, axis=2).min(axis=1, initial=np.inf)
