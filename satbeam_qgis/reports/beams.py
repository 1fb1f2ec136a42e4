"""A page for each beam: its parameters, its contours on two maps, and cuts through its pattern."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..beams.base import Beam, overrides
from ..beams.circular.beam import CircularBeam
from ..beams.elliptical import EllipticalBeam
from ..beams.envelope.beam import without_errors
from ..errors import SatBeamError, about
from ..geometry.parts import as_array
from ..geometry.project import to_view
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..geometry.view import View
from ..maps.coverage import Coverage, earth_coverage
from ..parallel import check_cancelled
from ..reporting import Progress, no_progress, stage, step, warn, warnings_to
from ..studies.gain.levels import usual_levels_db
from ..studies.gain.outlines import GainContour, trace_contours
from ..studies.gain.quantity import Gain
from .circular import trade_curves
from .page import Html, figure, heading, page, paragraph, table
from .parameters import IDENTITY, identity, parameters
from .plots import COLOURS, Axis, Line, line_plot
from .sheet.background import NO_BACKGROUND, Background
from .sheet.figure import map_figure
from .sheet.footprints import footprints_of, thinned
from .sheet.painting import inline_map
from .views import view_figures

_MAP_MM = (170.0, 125.0)
_SHAPES_AT_ONCE = 4
_CUT_POINTS = 4001
_ALL_PCT = 99.95  # the rest would be written as 0.0 %


def beam_report(
    beams: Sequence[Beam],
    levels_db: Sequence[float] | None = None,
    background: Background | None = None,
    progress: Progress = no_progress,
) -> str:
    """One HTML document. Levels are relative; the background is in longitude and latitude."""
    header = ["Beam", *IDENTITY]
    background = background or NO_BACKGROUND
    parts = [table(header, [[b.name, *identity(b)] for b in beams])] if len(beams) > 1 else []
    outlines: dict[Satellite, list[Geometry]] = {}
    for index, beam in enumerate(beams):
        own, satellite = step(progress, index, len(beams)), beam.satellite
        if satellite not in outlines:
            outlines[satellite] = _in_view(background.shapes, satellite, stage(own, 0, 0.1))
        with about(f"Beam '{beam.name}'"):
            parts += _section(beam, levels_db, background, outlines[satellite], stage(own, 0.1, 1))
    return page("SatBeam beam report", parts)


def _in_view(shapes: Array, satellite: Satellite, progress: Progress) -> list[Geometry]:
    seen = []
    for start in range(0, len(shapes), _SHAPES_AT_ONCE):
        progress(start / len(shapes))
        moved = to_view(as_array(shapes[start : start + _SHAPES_AT_ONCE]), View(satellite))
        seen += [shape for shape in moved if shape is not None]
    if len(shapes) and not seen:
        warn(f"The satellite at longitude {satellite.lon_deg:g} sees none of the background.")
    return seen


def _section(
    beam: Beam,
    levels_db: Sequence[float] | None,
    background: Background,
    outlines: list[Geometry],
    progress: Progress,
) -> list[Html]:
    if levels_db is None or len(levels_db) == 0:
        levels_db = [beam.edge_db, *usual_levels_db(beam, "relative")]
    levels_db = sorted(set(levels_db), reverse=True)
    if levels_db[0] > 0:
        raise SatBeamError(
            f"The level {levels_db[0]:g} is above the peak. Give levels relative to it, like -3."
        )
    notes: list[str] = []  # whoever reads the page may never see the log
    with warnings_to(notes.append):
        contours = trace_contours(beam, levels_db, "relative", "view", stage(progress, 0, 0.2))
        areas = earth_coverage([Gain((beam,))], levels_db, progress=stage(progress, 0.2, 0.5))
    notes = list(dict.fromkeys(notes))
    for note in notes:
        warn(note)
    parts = [
        heading(beam.name),
        table(["Parameter", "Value"], parameters(beam)),
        _areas(beam, areas),
        *(paragraph(f"Note: {note}") for note in notes),
        *_ground_map(beam, contours, background, stage(progress, 0.5, 0.8)),
        heading("Contours in the satellite's view", 3),
        *view_figures(beam, contours, outlines),
        heading("Pattern cuts", 3),
        *_cuts(beam, contours),
    ]
    if isinstance(beam, CircularBeam):
        parts += [heading("Trade curves", 3), *trade_curves(beam, stage(progress, 0.8, 1))]
    return parts


def _areas(beam: Beam, areas: Sequence[Coverage]) -> Html:
    columns = {
        "Contour (dB from the peak)": [f"{a.level_db:.4g}" for a in areas],
        f"Level ({beam.unit})": [f"{beam.peak_db + a.level_db:.2f}" for a in areas],
        "Area (km\u00b2)": [f"{a.area_km2:,.{0 if a.area_km2 > 1000 else 2}f}" for a in areas],
        "Share of the visible Earth (%)": [f"{a.area_pct:.4g}" for a in areas],
    }
    if any(a.in_data_pct < _ALL_PCT for a in areas):
        columns["Rests on"] = [
            f"Extrapolation, for {100 - a.in_data_pct:.1f} % of the area"
            if a.in_data_pct < _ALL_PCT
            else "The beam's data"
            for a in areas
        ]
    return table(list(columns), zip(*columns.values(), strict=True))


def _ground_map(
    beam: Beam, contours: Sequence[GainContour], background: Background, progress: Progress
) -> Iterator[Html]:
    levels_db = thinned([contour.level_db for contour in contours])
    if levels_db:
        with warnings_to(lambda _: None):  # the page has them already
            found = footprints_of(Gain((beam,)), levels_db, "map", stage(progress, 0, 0.5))
        drawn = map_figure(found, _MAP_MM, background, None, stage(progress, 0.5, 1))
        yield heading("Contours on the ground", 3)
        caption = "The map shows the gain relative to the peak, on the ground."
        yield figure(inline_map(drawn), caption, wide=True)


def _cuts(beam: Beam, contours: Sequence[GainContour]) -> Iterator[Html]:
    names, turn_deg = ("east", "north"), 0.0
    if isinstance(beam, EllipticalBeam):
        names, turn_deg = ("along the major axis", "along the minor axis"), beam.orientation_deg
    reach_deg = 2 * _reach_deg(beam, contours)
    angles = np.linspace(-reach_deg, reach_deg, _CUT_POINTS)
    for name, bearing in zip(names, np.radians([turn_deg, turn_deg + 90]), strict=True):
        check_cancelled()
        pitch, roll = beam.boresight.to_view(angles * np.cos(bearing), angles * np.sin(bearing))
        seen = beam.satellite.inside_limb_deg(pitch, roll) >= 0
        copolar, crosspolar = np.full((2, len(angles)), np.nan)
        copolar[seen] = beam.gain_db(pitch[seen], roll[seen])
        outside = np.zeros(len(angles), bool)
        outside[seen] = beam.is_extrapolated(pitch[seen], roll[seen], copolar[seen])
        given = np.where(outside, np.nan, copolar)
        lines = [Line("Co-polar", angles, given, COLOURS[0])]
        if outside.any():
            beyond = np.where(np.convolve(outside, [1, 1, 1], "same"), copolar, np.nan)
            lines.append(Line("Extrapolated", angles, beyond, COLOURS[0], dashed=True))
        caption = f"Cut {name}. It passes through the boresight."
        # The other models' cross-polar gain is an assumed ceiling, and no pattern to show.
        if overrides(without_errors(beam), "crosspolar_db"):
            try:
                crosspolar[seen] = beam.crosspolar_db(pitch[seen], roll[seen])
                lines.append(Line("Cross-polar", angles, crosspolar, COLOURS[1]))
            except SatBeamError:
                caption += " This beam defines no cross-polar gain."
        if not seen.all():
            caption += " It ends at the Earth's limb."
        lowest_db = min([-45, *(contour.level_db - 5 for contour in contours)])
        gain = Axis("Gain relative to the peak (dB)", lowest_db, 2)
        yield figure(line_plot(lines, Axis(f"Angle {name} (degrees)"), gain), caption)


def _reach_deg(beam: Beam, contours: Sequence[GainContour]) -> float:
    """From the boresight to the farthest contour; with none, across the Earth."""
    lines = [contour.lines for contour in contours if contour.lines is not None]
    xy = shapely.get_coordinates(lines) if lines else View(beam.satellite).limb()
    across_deg = beam.boresight.off_axis_deg(*beam.satellite.limb()).max()
    return float(np.clip(beam.boresight.off_axis_deg(*xy.T).max(), 1e-4, across_deg / 2))
