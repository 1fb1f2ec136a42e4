"""A page for each beam: its parameters, its contours in the view, and cuts through its pattern."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..beams.base import Beam, overrides
from ..beams.circular.beam import CircularBeam
from ..beams.contoured.base import ContouredBeam
from ..beams.elliptical import EllipticalBeam
from ..errors import SatBeamError, about
from ..geometry.parts import as_array
from ..geometry.project import to_view
from ..geometry.satellite import Satellite, place
from ..geometry.topocentric import look_angles
from ..geometry.types import Geometry
from ..geometry.view import View
from ..maps.coverage import earth_coverage
from ..reporting import Progress, no_progress, stage, step, warn, warnings_to
from ..studies.gain.levels import usual_levels_db
from ..studies.gain.outlines import GainContour, trace_contours
from ..studies.gain.quantity import Gain
from .circular import circular_parameters, trade_curves
from .page import Html, figure, heading, page, paragraph, table
from .plots import COLOURS, Axis, Line, line_plot
from .views import view_figures

_LABELS = {
    "major_deg": "Major axis (degrees)",
    "minor_deg": "Minor axis (degrees)",
    "orient_deg": "Orientation (degrees from east)",
    "area_deg2": "Beam area (square degrees)",
    "rho": "Aperture taper, rho",
    "m": "Aperture taper, m",
    "crosspolar": "Has cross-polar data",
}
_COUNTED = ("contours", "peaks", "feeds")
_UNITS = {"deg": "degrees", "db": "dB", "dbi": "dBi", "ghz": "GHz", "m": "m", "mm": "mm"}
_LONGEST_VALUE = 80  # letters; a longer one is packed data
_CUT_POINTS = 4001


def beam_report(
    beams: Sequence[Beam],
    levels_db: Sequence[float] | None = None,
    background: Sequence[Geometry] = (),
    progress: Progress = no_progress,
) -> str:
    """One HTML document. Levels are relative; the background is in longitude and latitude."""
    header = ["Beam", "Model", "Satellite", "Boresight", "Peak"]
    parts = [table(header, [[b.name, *_identity(b)] for b in beams])] if len(beams) > 1 else []
    outlines: dict[Satellite, list[Geometry]] = {}
    for index, beam in enumerate(beams):
        own, satellite = step(progress, index, len(beams)), beam.satellite
        if satellite not in outlines:
            outlines[satellite] = _in_view(background, satellite, stage(own, 0, 0.1))
        with about(f"Beam '{beam.name}'"):
            parts += _section(beam, levels_db, outlines[satellite], stage(own, 0.1, 1))
    return page("SatBeam beam report", parts)


def _in_view(
    shapes: Sequence[Geometry], satellite: Satellite, progress: Progress
) -> list[Geometry]:
    seen = []
    for start in range(0, len(shapes), 20):
        progress(start / len(shapes))
        moved = to_view(as_array(shapes[start : start + 20]), View(satellite))
        seen += [shape for shape in moved if shape is not None]
    if len(shapes) and not seen:
        warn(f"The satellite at longitude {satellite.lon_deg:g} sees none of the background.")
    return seen


def _section(
    beam: Beam, levels_db: Sequence[float] | None, outlines: list[Geometry], progress: Progress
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
        contours = trace_contours(beam, levels_db, "relative", "view", stage(progress, 0, 0.3))
        areas = earth_coverage([Gain((beam,))], levels_db, progress=stage(progress, 0.3, 0.8))
    notes = list(dict.fromkeys(notes))
    for note in notes:
        warn(note)
    rows = [
        [
            f"{a.level_db:.4g}",
            f"{beam.peak_db + a.level_db:.2f}",
            f"{a.area_km2:,.{0 if a.area_km2 > 1000 else 2}f}",
            f"{a.area_pct:.4g}",
        ]
        for a in areas
    ]
    header = ["Contour (dB)", f"Level ({beam.unit})", "Area (km\u00b2)", "Of the visible Earth (%)"]
    parts = [
        heading(beam.name),
        table(["Parameter", "Value"], _parameters(beam)),
        table(header, rows),
        *(paragraph(f"Note: {note}") for note in notes),
        heading("Contours in the satellite's view", 3),
        *view_figures(beam, contours, outlines),
        heading("Pattern cuts", 3),
        *_cuts(beam, contours),
    ]
    if isinstance(beam, CircularBeam):
        parts += [heading("Trade curves", 3), *trade_curves(beam, stage(progress, 0.8, 1))]
    return parts


def _identity(beam: Beam) -> list[str]:
    satellite = place(beam.satellite.lon_deg, beam.satellite.lat_deg)
    return [beam.model, satellite, place(*beam.bore_lonlat_deg), f"{beam.peak_db:.2f} {beam.unit}"]


def _parameters(beam: Beam) -> Iterator[tuple[str, object]]:
    satellite = beam.satellite
    look = look_angles(satellite, *beam.bore_lonlat_deg)
    yield from zip(["Model", "Satellite", "Boresight", "Peak"], _identity(beam), strict=True)
    if beam.power_dbw is not None:
        yield "Power into the antenna (dBW)", f"{beam.power_dbw:g}"
        if beam.unit == "dBi":
            yield "Peak EIRP (dBW)", f"{beam.peak_db + beam.power_dbw:.2f}"
    yield "Edge level (dB)", f"{beam.edge_db:.4g}"
    yield "Boresight pitch, roll (degrees)", f"{look.pitch_deg:.3f}, {look.roll_deg:.3f}"
    yield "Elevation at the boresight (degrees)", f"{look.elev_deg:.2f}"
    yield "Orbit radius (km)", f"{satellite.orbit_radius_km:.10g}"
    yield "Earth", satellite.earth
    if isinstance(beam, CircularBeam):
        yield from circular_parameters(beam)
    elif isinstance(beam, ContouredBeam):
        levels = dict.fromkeys(f"{level:g}" for level in beam.contour_set.levels_db)
        yield "Given contours (dB)", ", ".join(levels)
        yield "Lowest level (dB)", f"{beam.floor_db:.2f}"
    for key, value in [*beam.columns().items(), *_stored(beam)]:
        if value is not None:
            yield _label(key), f"{value:.6g}" if isinstance(value, float) else value
    yield from ((f"Filing: {key}", value) for key, value in beam.filing)


def _stored(beam: Beam) -> Iterator[tuple[str, object]]:
    """What any model's definition holds, without its tables of data."""
    for key, value in ({} if isinstance(beam, CircularBeam) else beam.definition()).items():
        if key == "beamlet_deg" and isinstance(beam, EllipticalBeam):
            value = value if beam.pattern == "fast-roll-off" else None  # no other uses it
        if isinstance(value, list | tuple):
            yield f"number_of_{key}", len(value) if key in _COUNTED else None
        elif isinstance(value, bool):
            yield key, "yes" if value else "no"
        elif not isinstance(value, dict) and len(str(value)) <= _LONGEST_VALUE:
            yield key, value


def _label(key: str) -> str:
    words, _, last = key.rpartition("_")
    if words and last in _UNITS:
        return _LABELS.get(key, f"{_label(words)} ({_UNITS[last]})")
    return _LABELS.get(key, key.replace("_", " ").capitalize())


def _cuts(beam: Beam, contours: Sequence[GainContour]) -> Iterator[Html]:
    names, turn_deg = ("east", "north"), 0.0
    if isinstance(beam, EllipticalBeam):
        names, turn_deg = ("along the major axis", "along the minor axis"), beam.orientation_deg
    reach_deg = 2 * _reach_deg(beam, contours)
    angles = np.linspace(-reach_deg, reach_deg, _CUT_POINTS)
    for name, bearing in zip(names, np.radians([turn_deg, turn_deg + 90]), strict=True):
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
        caption = f"Cut {name}, through the boresight."
        # The other models' cross-polar gain is an assumed ceiling, and no pattern to show.
        if overrides(beam, "crosspolar_db"):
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
