"""The contours of any quantity, and the areas that they hold, on the map or in the view."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ..choices import SPACES
from ..errors import check_choice
from ..geometry.parts import as_array, parts_of
from ..geometry.project import clip_to_earth, from_view
from ..geometry.types import Geometry
from ..geometry.view import View
from ..reporting import Progress, no_progress, stage, step, warn
from .quantity import Note, Quantity, chosen_levels, one_satellite, warn_of
from .views import QuantityView, joined, regions_of, views_of

# A narrow beam falls 100 dB a degree, so its lines need finer steps than a coastline's.
MAP_TOLERANCE_DEG = 3e-5
_COARSE_DEG, _FINE_DEG = 0.05, 0.002  # steps along a line, to find where it leaves the data

Row = tuple[Geometry, tuple[str, float, bool]]


@dataclass
class Contours:
    """Rows of a geometry and its `fields`. A line that leaves the data has a row for each side."""

    fields: Mapping[str, type]
    view: View | None  # None on the map
    lines: list[Row] = field(default_factory=list)
    polygons: list[Row] = field(default_factory=list)  # at least as good as each level


def contours_of(
    quantities: Sequence[Quantity],
    levels: Sequence[float] | None = None,
    space: str = SPACES[0],
    polygons: bool = True,
    progress: Progress = no_progress,
) -> Contours:
    """Those of each quantity by itself. Warns of levels that one never has."""
    check_choice("The space", space, SPACES)
    fields = {"beam": str, quantities[0].description.named("level_db"): float, "in_data": bool}
    out = Contours(fields, View(one_satellite(quantities)) if space == "view" else None)
    notes: set[Note] = set()
    for number, quantity in enumerate(quantities):
        own, chosen = step(progress, number, len(quantities)), chosen_levels(quantity, levels)
        views = views_of(quantity)
        traced = regions_of(views, chosen, stage(own, 0, 0.8))
        for index, (level, regions) in enumerate(zip(chosen, traced, strict=True)):
            done = step(stage(own, 0.8, 1), index, len(chosen))
            _add_level(out, regions, level, polygons, notes, done)
    warn_of(notes)
    return out


def _add_level(
    out: Contours,
    regions: Mapping[QuantityView, Geometry],
    level: float,
    polygons: bool,
    notes: set[Note],
    progress: Progress,
) -> None:
    views, done = list(regions), stage(progress, 1, 1)
    quantity, traced = views[0].quantity, {}
    about = quantity.description
    for view, region in regions.items():
        progress(0)
        traced[view] = clip_to_earth(as_array([region.boundary, region]), View(view.satellite))

    def placed(shapes: Mapping[QuantityView, Geometry | None], dimension: int) -> Geometry | None:
        if out.view or all(shape is None for shape in shapes.values()):
            return shapes[views[0]]
        return joined(
            views,
            lambda v: from_view(as_array([shapes[v]]), View(v.satellite), MAP_TOLERANCE_DEG)[0],
            dimension,
        )

    areas = {view: area for view, (_, area) in traced.items()}
    if all(lines is None for lines, _ in traced.values()):
        nowhere = all(area is None for area in areas.values())
        side = "below" if nowhere == about.high_is_good else "above"
        height = about.spelled([level])
        warn(f"{about.subject} has no {height} contour: it is {side} that everywhere.")
    stretches = {view: _by_data(view, level, lines, notes) for view, (lines, _) in traced.items()}
    for in_data in (True,) if quantity.is_blanked else (True, False):
        if (line := placed({v: own[in_data] for v, own in stretches.items()}, 1)) is not None:
            out.lines.append((line, (about.source, level, in_data)))
    if polygons:
        whole = True
        for view, area in areas.items():
            if area is not None and quantity.has_gaps:
                held = shapely.MultiPolygon(list(parts_of(area.intersection(view.data(done)), 2)))
                if held.area < (1 - 1e-4) * area.area:
                    areas[view] = held if quantity.is_blanked else area
                    whole = quantity.is_blanked
        if (shape := placed(areas, 2)) is not None and not shape.is_empty:
            out.polygons.append((shape, (about.source, level, whole)))


def _by_data(
    view: QuantityView, level: float, lines: Geometry | None, notes: set[Note]
) -> dict[bool, Geometry | None]:
    """The stretches that rest on data, and those that do not."""
    if lines is None or not view.quantity.has_gaps:
        return {True: lines, False: None}
    for step_deg in (_COARSE_DEG, _FINE_DEG):
        paths = shapely.segmentize(parts_of(lines, 1), step_deg)
        xy, ids = shapely.get_coordinates(paths, return_index=True)
        trusted = view.served(level)[0].line_in_data(xy, notes)
        if trusted.all() or not trusted.any():
            return {bool(trusted[0]): lines, not trusted[0]: None}
    runs: dict[bool, list[Geometry]] = {True: [], False: []}
    kinds = np.where(ids[1:] == ids[:-1], trusted[1:] & trusted[:-1], -1)
    for own in np.split(np.arange(len(kinds)), np.flatnonzero(np.diff(kinds)) + 1):
        if kinds[own[0]] >= 0:
            run = shapely.LineString(xy[own[0] : own[-1] + 2])
            runs[bool(kinds[own[0]])].append(run.simplify(1e-9))
    return {
        kind: shapely.line_merge(shapely.multilinestrings(own)) if own else None
        for kind, own in runs.items()
    }
