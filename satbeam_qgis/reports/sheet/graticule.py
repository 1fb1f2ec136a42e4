"""A map's meridians and parallels, and the numbers round its frame."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry.parts import as_array, parts_of
from ...geometry.types import Array, Geometry
from ...studies.gain.presentation import latitude_text, longitude_text
from .drawing import GREY, Label
from .labels import Labeller, box_of
from .paper import Paper

_STEPS_DEG = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30)
_APART_MM = 17.0  # at least, between the lines
_SIZE_PT = 6.5
_SLIDES_MM = np.array([0, -3, 3, -6, 6])  # along a line, where its label's place is taken


class GridLine(NamedTuple):
    words: str
    is_meridian: bool
    line: Geometry


def grid_lines(paper: Paper) -> list[GridLine]:
    lat_deg = np.abs(shapely.get_coordinates(paper.ground.centroid)[0, 1])
    narrowing = np.cos(np.radians(lat_deg))
    mm_a_deg = np.sqrt(paper.earth.area / (paper.ground.area * narrowing))
    lon_step, lat_step = (round_step(_APART_MM / (mm_a_deg * k)) for k in (narrowing, 1))
    pieces = shapely.bounds(parts_of(paper.ground, 2))
    top_deg = 90 - min(lat_step, 10)  # at the pole itself, the meridians would make a blot
    meridians = [
        (longitude_text(lon), True, [(lon, -top_deg), (lon, top_deg)])
        for lon in _multiples(lon_step, pieces[:, ::2])
        if lon > -180
    ]
    parallels = [
        (latitude_text(lat), False, [(-180, lat), (180, lat)])
        for lat in _multiples(lat_step, pieces[:, 1::2])
        if abs(lat) < 90
    ]
    lines = (
        GridLine(words, is_meridian, paper.from_ground([shapely.LineString(ends)], 1))
        for words, is_meridian, ends in meridians + parallels
    )
    return [own for own in lines if not own.line.is_empty]


def frame_ticks(paper: Paper, grid: Sequence[GridLine]) -> list[Label]:
    """Meridians are named above and below the frame, and parallels on its two sides."""
    ticks: list[Label] = []
    for words, is_meridian, line in grid:
        xy, axis = shapely.get_coordinates(line), int(is_meridian)
        for sign, edge_mm in ((-1, 0), (1, paper.size_mm[axis])):
            for x, y in xy[np.abs(xy[:, axis] - edge_mm) < 1e-6]:
                side = (0, sign) if is_meridian else (sign, 0)
                tick = Label(words, x, y, _SIZE_PT, GREY, side=side)
                if not shapely.intersects(box_of(tick).buffer(0.7), [*map(box_of, ticks)]).any():
                    ticks.append(tick)
    return ticks


def name_inside(paper: Paper, grid: Sequence[GridLine], labeller: Labeller) -> None:
    """For lines that do not reach the frame: meridians along one row, parallels down a column."""
    west, south, east, north = paper.earth.bounds
    width_mm, height_mm = paper.size_mm
    # Beside the frame where the Earth reaches it, and otherwise through the Earth's middle.
    inner = paper.earth.buffer(-1)
    rows = [shapely.LineString([(0, y), (width_mm, y)]) for y in (height_mm - 3, 7)]
    columns = [shapely.LineString([(x, 0), (x, height_mm)]) for x in (width_mm - 6, 14)]
    y, x = (south + north) / 2 - 3, (west + east) / 2 + 6
    rows.append(shapely.LineString([(0, y), (width_mm, y)]))
    columns.append(shapely.LineString([(x, 0), (x, height_mm)]))
    for is_meridian, guides in ((True, rows), (False, columns)):
        lengths = shapely.length(shapely.intersection(guides, inner))
        guides = [guides[i] for i in np.argsort(-lengths * (1, 1, 0.8), kind="stable")]
        for words, _, line in (own for own in grid if own.is_meridian == is_meridian):
            # A second row of meridians would be clutter, but a parallel may miss the first column.
            crossed = [own for own in guides[: 1 if is_meridian else 3] if own.intersects(line)]
            places = shapely.get_coordinates(shapely.intersection(line, as_array(crossed)))
            slid = shapely.line_locate_point(line, shapely.points(places)) + _SLIDES_MM[:, None]
            places = shapely.get_coordinates(shapely.line_interpolate_point(line, slid[slid > 0]))
            labeller.place(Label(words, x, y, 6, GREY, halo=True) for x, y in places)


def axis_ticks(paper: Paper) -> Iterator[Label]:
    """The plane's own coordinates, below the frame and on its left."""
    step = round_step(_APART_MM * paper.units_a_mm, (0.01, 0.02, 0.05, *_STEPS_DEG))
    corners = paper.to_plane(np.array([(0, 0), paper.size_mm]))
    for axis in (0, 1):
        for value in _multiples(step, corners[None, :, axis]):
            at_mm = (value - paper.origin[axis]) / paper.units_a_mm
            x, y, side = (0, at_mm, (-1, 0)) if axis else (at_mm, 0, (0, -1))
            yield Label(f"{value + 0.0:g}\u00b0", x, y, _SIZE_PT, GREY, side=side)


def round_step(least: float, steps: Sequence[float] = _STEPS_DEG) -> float:
    return next((step for step in steps if step >= least), steps[-1])


def _multiples(step: float, spans: Array) -> list[float]:
    counts = [np.arange(np.ceil(low / step), np.floor(high / step) + 1) for low, high in spans]
    return np.round(np.unique(np.concatenate(counts)) * step, 6).tolist()
