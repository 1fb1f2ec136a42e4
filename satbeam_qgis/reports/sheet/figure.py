"""A map of beams: its frame, its layers from the bottom up, its labels and its legend."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.parts import explode, parts_of
from ...geometry.types import Array, Geometry
from ...geometry.visibility import elevation_contour, usable_earth
from ...reporting import Progress
from ...studies.gain.presentation import (
    level_colours,
    level_text,
    quantity_title,
    shown_unit,
    slot_text,
)
from . import graticule
from .background import (
    SEA,
    Background,
    Places,
    border_layers,
    land_layer,
    name_areas,
    name_offshore,
    provinces_of,
)
from .drawing import BEAM_BLUE, CONTOUR_BROWN, INK, POINT_BLUE, Layer, MapFigure
from .footprints import MANY_BEAMS, Footprints
from .labels import Labeller
from .names import name_beams, name_contours, name_points
from .paper import Paper
from .projections import Azimuthal, SatelliteView, suited_projection

_HORIZON = "Horizon (elevation 0\u00b0)"
_BAND_OPACITY = 0.56
_WIDEST_WITH_A_SCALE_KM = 9000.0  # there, the scale at the frame is 6 % off that at the centre
_BAR_KM = (5, 10, 20, 50, 100, 200, 500, 1000, 2000)
BAR_CORNER_MM = (4.0, 4.0)


@np.errstate(invalid="ignore")  # GEOS 3.11 raises that flag for empty shapes
def map_figure(
    footprints: Footprints,
    size_mm: tuple[float, float],
    background: Background,
    points: Places | None,
    progress: Progress,
) -> MapFigure:
    gain = footprints.gain
    aims = shapely.points([beam.bore_lonlat_deg for beam in gain.beams])
    paper = _framed(footprints, aims, size_mm)
    figure = MapFigure(
        size_mm,
        paper.projection.crs,
        lambda xy_mm: paper.projection.to_crs(paper.to_plane(xy_mm)),
        paper.projection.description,
        legend_title=f"{quantity_title(gain)} ({shown_unit(gain)})",
    )
    placed = paper.from_plane if footprints.view else paper.from_ground
    lines = {key: _joined(placed([line], 1)) for key, line in footprints.lines.items()}
    own, grid = placed(footprints.own_lines, 1), graticule.grid_lines(paper)
    marks, provinces = _marks(footprints, paper, aims, points), provinces_of(paper, background)
    borders = {layer.name: layer for layer in border_layers(paper, background, provinces)}
    progress(0.3)

    labeller = Labeller(paper.frame)
    for mark in marks:
        labeller.keep_clear(shapely.buffer(parts_of(mark.shapes, 0), mark.size_mm / 2, quad_segs=2))
    _add_scales(figure, paper, grid, labeller)
    name_beams(gain, paper, labeller)
    # A line that ran on behind its label would be taken for a minus sign.
    boxes = name_contours(footprints, lines, borders["Borders"].shapes, labeller)
    gaps = shapely.union_all(shapely.buffer(boxes, 0.3))
    if points:
        name_points(paper, points, labeller)
    labeller.keep_clear([*lines.values(), own])
    named = set() if footprints.view else {tick.words for tick in figure.ticks}
    graticule.name_inside(paper, [line for line in grid if line.words not in named], labeller)
    name_areas(paper, background, provinces, labeller)
    land, bands = land_layer(paper, background), list(_bands(footprints, paper))
    served = placed(list(footprints.areas.values())[-1:], 2)
    name_offshore(paper, background, land.shapes, served, labeller)
    progress(0.5)

    hidden, horizon = _horizon(footprints, paper)
    wash, hatch = _without_data(placed([footprints.without_data], 2))
    edges = Layer("Beam edges", "line", own, BEAM_BLUE, 0.16, caption=footprints.own_caption)
    keyed = [hatch, horizon, edges, *_contour_layers(lines, gaps)]
    net = shapely.GeometryCollection([line.line for line in grid])
    layers = [
        Layer("Sea", "area", paper.earth, SEA),
        land,
        hidden,
        *bands,
        wash,
        Layer("Graticule", "line", net, "#5b7fa6", 0.1, opacity=0.55),
        *borders.values(),
        Layer("Edge of the map", "line", paper.earth.boundary, INK, 0.2),
        *keyed,
        *marks,
    ]
    figure.layers = [layer for layer in layers if not layer.shapes.is_empty]
    rows = [*bands, *keyed[::-1], *marks[::-1]]
    figure.legend = [layer for layer in rows if layer.caption and not layer.shapes.is_empty]
    figure.labels, figure.notes = labeller.labels, list(_notes(footprints, figure, background))
    return figure


def _framed(footprints: Footprints, aims: Array, size_mm: tuple[float, float]) -> Paper:
    shapes = explode([*footprints.areas.values(), *footprints.own_lines])[0]
    if footprints.view:
        view = SatelliteView(footprints.view)
        return Paper(view, np.r_[shapes, view.project(aims)], size_mm)
    projection = suited_projection(np.r_[shapes, aims])
    return Paper(projection, projection.project(np.r_[shapes, aims]), size_mm)


def _joined(lines: Geometry) -> Geometry:
    """With the two sides of 180 degrees as one line again."""
    return shapely.line_merge(shapely.transform(lines, lambda xy: xy.round(4)))


def _bands(footprints: Footprints, paper: Paper) -> Iterator[Layer]:
    """From the highest down. They do not overlap, so each has its legend's colour."""
    placed = paper.from_plane if footprints.view else paper.from_ground
    unit, colours = shown_unit(footprints.gain), level_colours(list(footprints.areas))
    inner, upward = shapely.Polygon(), f"{unit} or more"
    for level, shape in footprints.areas.items():
        area = placed([shape], 2).buffer(1e-3, quad_segs=1)  # which closes the cut along 180
        band, caption = area.difference(inner), f"{level_text(level)} {upward}"
        yield Layer(caption, "area", band, colours[level], opacity=_BAND_OPACITY, caption=caption)
        inner, upward = area, f"to {level_text(level, unit)}"


def _contour_layers(lines: dict[tuple[float, bool], Geometry], gaps: Geometry) -> list[Layer]:
    sound, unsound = (
        shapely.GeometryCollection(
            [line.difference(gaps) for key, line in lines.items() if key[1] == in_data]
        )
        for in_data in (True, False)
    )
    width_mm = 0.28 if len(lines) < 10 else 0.2
    contours = Layer("Contours", "line", sound, CONTOUR_BROWN, width_mm, caption="Contour")
    name = "Extrapolated contour"
    return [
        replace(contours, name=name, shapes=unsound, dashes_mm=(1.4, 1), caption=name),
        contours,
    ]


def _without_data(area: Geometry) -> tuple[Layer, Layer]:
    """It is paled and hatched. Slivers between two tracings of one line are not."""
    area = area.buffer(-0.1, quad_segs=1).buffer(0.1, quad_segs=1)
    return (
        Layer("Outside the data", "area", area, "#ffffff", opacity=0.4),
        Layer("Hatching", "hatch", area, "#7d7468", 0.1, caption="Outside the beam's data"),
    )


def _horizon(footprints: Footprints, paper: Paper) -> tuple[Layer, Layer]:
    """The ground that no satellite sees, and each one's horizon."""
    satellites = [] if footprints.view else footprints.gain.satellites
    seen = paper.from_ground([usable_earth(satellite, 0) for satellite in satellites], 2)
    lines = paper.from_ground([elevation_contour(satellite, 0) for satellite in satellites], 1)
    hidden = shapely.Polygon()
    if not lines.is_empty:
        hidden = paper.earth.difference(shapely.union_all(shapely.buffer(parts_of(seen, 2), 0.03)))
    return (
        Layer("Beyond the horizon", "area", hidden, "#5c6673", opacity=0.16),
        Layer("Horizon", "line", _joined(lines), "#3d4654", 0.25, (3, 0.8, 0.5, 0.8), 1, _HORIZON),
    )


def _marks(footprints: Footprints, paper: Paper, aims: Array, points: Places | None) -> list[Layer]:
    satellites = footprints.gain.satellites
    below = paper.from_ground(shapely.points([(s.lon_deg, s.lat_deg) for s in satellites]), 0)
    slot = f" ({slot_text(satellites[0])})" if len(satellites) == 1 else ""
    places = paper.from_ground(points.shapes if points else [], 0)
    size_mm = 3.0 if len(aims) < MANY_BEAMS else 1.5
    return [
        Layer("Satellites", "diamond", below, INK, 2.2, caption=f"Under the satellite{slot}"),
        Layer("Points", "dot", places, POINT_BLUE, 1.6, caption="Point"),
        Layer("Boresights", "cross", paper.from_ground(aims, 0), INK, size_mm, caption="Boresight"),
    ]


def _add_scales(
    figure: MapFigure, paper: Paper, grid: list[graticule.GridLine], labeller: Labeller
) -> None:
    if isinstance(paper.projection, SatelliteView):
        figure.ticks = list(graticule.axis_ticks(paper))
        figure.axes = "Pitch (degrees east)", "Roll (degrees north)"
        return
    figure.ticks = graticule.frame_ticks(paper, grid)
    km_a_mm = paper.units_a_mm / 1000
    near = np.hypot(*paper.size_mm) * km_a_mm < _WIDEST_WITH_A_SCALE_KM
    if near and isinstance(paper.projection, Azimuthal):
        length_km = graticule.round_step(16 * km_a_mm, _BAR_KM)
        figure.scale_bar = length_km, length_km / km_a_mm
        right_mm = BAR_CORNER_MM[0] + figure.scale_bar[1] + 8
        labeller.keep_clear([shapely.box(0, 0, right_mm, BAR_CORNER_MM[1] + 6)])


def _notes(footprints: Footprints, figure: MapFigure, background: Background) -> Iterator[str]:
    if len(footprints.gain.beams) > 1:
        yield "The colours and the labelled contours give the strongest beam at each place."
    if {"Hatching", "Extrapolated contour"} & {layer.name for layer in figure.layers}:
        yield (
            "Dashed contours and hatched areas lie outside the beam's data. Their levels are "
            "extrapolated, and must not be relied on."
        )
    yield figure.projection + " The scale is true at the centre." * bool(figure.scale_bar)
    if background.credit:
        yield background.credit
