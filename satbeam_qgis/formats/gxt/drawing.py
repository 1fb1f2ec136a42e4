"""A beam's contours and boresights as GIMS wants them, and what it costs to make them so."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam, Peak
from ...beams.contoured.regions import Contour
from ...beams.contoured.shaped import ShapedBeam
from ...beams.grid.beam import GridBeam
from ...choices import INTERPOLATIONS
from ...design.contours.beam import beam_from_contours
from ...errors import SatBeamError, counted
from ...geometry.parts import as_array, parts_of
from ...geometry.project import clip_to_earth
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Array, Geometry
from ...geometry.view import View
from ...reporting import Progress, stage, warnings_to
from ...studies.gain.outlines import trace_contours
from .document import DECIMALS, without_added

# What GIMS takes in one diagram.
_MOST_POINTS = 4000
_MOST_SECTIONS = 99  # contours, and boresights
_NEAREST_KM = 1.0

_ROUND_TRIP_DB = 0.1
_WORST_ERROR_DB = 1.0  # past this, a whole file serves better than one that fits
_TRACED_DB = 0.02  # what traced lines promise
_TRACED_TOLERANCE = 5e-5  # of a line's width: drops the tracer's grid, and keeps the shape
_OFF_THE_EDGE_DEG = 0.003
_COMPASS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])

Line = tuple[float, Geometry]  # a level, and a line in pitch and roll


@dataclass
class Drawing:
    """Levels count from the beam's peak."""

    contours: list[Contour]
    peaks: list[Peak]  # the highest first
    remarks: list[str] = field(default_factory=list)
    added: dict[int, str] = field(default_factory=dict)  # as a diagram's


def drawing_of(beam: Beam, levels_db: list[float], progress: Progress) -> Drawing:
    """A contoured beam keeps its own lines; any other level is traced."""
    regions = beam.contour_set.regions if isinstance(beam, ContouredBeam) else []
    own = {round(r.level_db, 6): r for r in regions}
    wanted = [round(level, 6) for level in levels_db]
    lines: list[Line] = []
    cut = False
    areas = {level: own[level].area for level in wanted if level in own}
    for level in areas:
        drawn = shapely.line_merge(own[level].lines) if own[level].steered else own[level].lines
        visible = clip_to_earth(parts_of(drawn, 1), View(beam.satellite))
        lines += [(level, line) for line in parts_of(visible, 1)]
    if others := [level for level in wanted if level not in own]:
        for traced in trace_contours(beam, others, "relative", "view", stage(progress, 0, 0.7)):
            areas[traced.level_db] = traced.area
            drawn = _on_the_grid(beam, traced.lines) if isinstance(beam, GridBeam) else traced.lines
            lines += [(traced.level_db, _thinned(line)) for line in parts_of(drawn, 1)]
            cut |= drawn is not traced.lines
    lines.sort(key=lambda line: -line[0])
    if not any(_on_earth([line], beam.satellite) for line in lines):
        raise SatBeamError("It has no contour at these levels. Give other LEVELS.")
    if isinstance(beam, ContouredBeam) and beam.peaks:
        peaks = [replace(peak, lon_deg=wrap_deg(peak.lon_deg)) for peak in beam.peaks]
    else:
        peaks = summits(beam, areas[max(areas)])
    whole = isinstance(beam, ShapedBeam) and set(wanted) == set(own)
    drawing = _fitted(beam, lines, peaks, whole, stage(progress, 0.7, 1))
    if cut:
        drawing.remarks.append(
            "Some contours end at the edge of its grid, short of the horizon. GIMS may refuse them."
        )
    if short_db := peaks[0].level_db:  # readers take the highest boresight for the peak
        drawing.peaks = [replace(peaks[0], level_db=0.0), *peaks[1:]]
        drawing.remarks.append(
            "The first boresight is written with the beam's peak level, although the gain there "
            f"is {-short_db:g} dB less."
        )
    return drawing


def _on_the_grid(beam: GridBeam, lines: Geometry | None) -> Geometry | None:
    """Without the stretches that only follow the grid's edge, where the gain drops to its floor."""
    runs, whole = [], True
    for line in parts_of(lines, 1):
        xy = shapely.get_coordinates(line)
        nudged = (xy[1:] + xy[:-1]) / 2 + _OFF_THE_EDGE_DEG * _COMPASS[:, None]
        inside = beam.covers(*nudged.reshape(-1, 2).T).reshape(len(_COMPASS), -1).all(axis=0)
        runs += [run for run in np.split(xy, np.flatnonzero(~inside) + 1) if len(run) > 1]
        whole &= bool(inside.all())
    return (
        lines if whole else shapely.line_merge(shapely.MultiLineString([r.tolist() for r in runs]))
    )


def _fitted(
    beam: Beam, lines: list[Line], peaks: list[Peak], whole: bool, progress: Progress
) -> Drawing:
    """With `whole`, the lines are all that the beam has, so the file should give it back."""
    satellite, remarks = beam.satellite, []
    measure = _round_trip_error_db if whole else _line_error_db
    contours = _on_earth(lines, satellite)
    if lost := len(lines) - len(contours):
        remarks.append(
            counted(lost, "contour[s] [is|are] left out, because [it is|they are] smaller than ")
            + f"GIMS's minimum of {_NEAREST_KM:g} km."
        )
    count = _points(contours)
    if count > _MOST_POINTS and max(len(contours), len(peaks)) <= _MOST_SECTIONS:
        simpler = _simplified(lines, satellite, progress)
        if (error_db := measure(beam, simpler, peaks)) <= _WORST_ERROR_DB:
            remarks.append(
                f"Its {count:,} points are simplified to {_points(simpler):,}, to fit GIMS. "
                f"The largest error found is {error_db:.3f} dB."
            )
            return Drawing(simpler, peaks, remarks + _objections(simpler, peaks, satellite))
    progress(0.8)
    error_db = measure(beam, contours, peaks)
    drawing = Drawing(contours, peaks, remarks)
    if isinstance(beam, ShapedBeam) and whole:
        drawing = _faithful(beam, drawing, error_db)
    elif error_db > _TRACED_DB:
        remarks.append(
            f"Between their points, its contours differ from their levels by up to {error_db:.2f} "
            "dB."
        )
    drawing.remarks += _objections(drawing.contours, peaks, satellite)
    return drawing


def _faithful(beam: ShapedBeam, drawing: Drawing, error_db: float) -> Drawing:
    """The drawing if it gives the beam back, or else the beam's lines as they were given."""
    extended = any(path.extended for region in beam.contour_set.regions for path in region.paths)
    changes = "ends taken to the horizon or closed" if extended else "points 1 km apart or more"
    remark = f"Its contours have their {changes}, to fit GIMS."
    if extended and error_db > _ROUND_TRIP_DB:
        drawing.added = _added_ends(beam, drawing.contours)
        drawn = without_added(drawing.contours, drawing.added)
        error_db = _round_trip_error_db(beam, drawn, drawing.peaks)
        remark += " Comments mark the added points, so that Import GXT can remove them."
    if error_db > _ROUND_TRIP_DB:
        remark = (
            f"Its contours are written as given, since with their {changes} the gain would "
            f"change by over {_ROUND_TRIP_DB:g} dB. GIMS may refuse the file."
        )
        given = [c for c in beam.contours if c.level_db in beam.contour_set.levels_db]
        return Drawing(given, drawing.peaks, [remark])
    if extended or error_db > _TRACED_DB:
        drawing.remarks.append(f"{remark} The largest error found is {error_db:.3f} dB.")
    return drawing


def _added_ends(beam: ShapedBeam, contours: list[Contour]) -> dict[int, str]:
    """The ends that lie one step on from where a given line stops."""
    stops = np.array([c.lonlat_deg[end] for c in beam.contours for end in (0, -1)])
    added = {}
    for index, contour in enumerate(contours):
        points = np.array(contour.lonlat_deg)
        first, last = (
            np.abs(wrap_deg(stops - points[i])).max(axis=1).min() < 1e-4 for i in (1, -2)
        )
        if (first or last) and (points[0] != points[-1]).any():
            added[index] = "both" if first and last else "first" if first else "last"
    return added


def _objections(contours: list[Contour], peaks: list[Peak], satellite: Satellite) -> list[str]:
    counts = (
        (len(contours), _MOST_SECTIONS, "contours"),
        (len(peaks), _MOST_SECTIONS, "boresights"),
        (_points(contours), _MOST_POINTS, "points"),
    )
    found = [f"{n:,} {what} (GIMS takes {most:,})" for n, most, what in counts if n > most]
    if not all(shapely.LineString(_in_view(c, satellite)).is_simple for c in contours):
        found.append("a contour that crosses itself")
    if not found:
        return []
    return [f"It is written in full, with {' and '.join(found)}. GIMS may refuse the file."]


def _points(contours: list[Contour]) -> int:
    return sum(len(contour.lonlat_deg) for contour in contours)


def _in_view(contour: Contour, satellite: Satellite) -> Array:
    return np.column_stack(satellite.to_view(*np.transpose(contour.lonlat_deg), through_earth=True))


def _thinned(line: Geometry) -> Geometry:
    west, south, east, north = line.bounds
    return line.simplify(_TRACED_TOLERANCE * min(east - west, north - south))


def _simplified(lines: list[Line], satellite: Satellite, progress: Progress) -> list[Contour]:
    """With the least tolerance that fits. All lines go at once, so that none crosses another."""
    together = shapely.MultiLineString([line for _, line in lines])
    low, high = -6.0, 0.0  # powers of ten, in degrees of view
    for index in range(9):
        progress(0.8 * index / 9)
        middle = (low + high) / 2
        fits = shapely.get_num_coordinates(together.simplify(10**middle)) <= _MOST_POINTS
        low, high = (low, middle) if fits else (middle, high)
    simpler = shapely.get_parts(together.simplify(10**high))
    levels_db = [level for level, _ in lines]
    return _on_earth(list(zip(levels_db, simpler, strict=True)), satellite)


def _on_earth(lines: list[Line], satellite: Satellite) -> list[Contour]:
    """Rounded as the file will have them, and with neighbours far enough apart."""
    contours = []
    for level_db, line in lines:
        lonlat = View(satellite).nearest_lonlat(shapely.get_coordinates(line)).round(DECIMALS)
        kept = _spaced(lonlat, satellite.earth_radii_km[1])
        if len(kept) >= (4 if line.is_closed else 2):
            contours.append(Contour(level_db, lonlat[kept].tolist()))
    return contours


def _spaced(lonlat: Array, radius_km: float) -> list[int]:
    """The vertices to keep, with both ends; only the first if the whole line is too small."""
    lon, lat = np.radians(lonlat).T
    ring = radius_km * np.cos(lat)
    xyz = np.column_stack([ring * np.cos(lon), ring * np.sin(lon), radius_km * np.sin(lat)])
    if (np.linalg.norm(np.diff(xyz, axis=0), axis=1) >= _NEAREST_KM).all():
        return list(range(len(xyz)))
    places, kept = xyz.tolist(), [0]
    for index, here in enumerate(places):
        if math.dist(here, places[kept[-1]]) >= _NEAREST_KM:
            kept.append(index)
    while kept and math.dist(places[-1], places[kept[-1]]) < _NEAREST_KM:
        kept.pop()
    return [*kept, len(places) - 1]


def _line_error_db(beam: Beam, contours: list[Contour], peaks: list[Peak]) -> float:
    """How far the beam's gain is from the level, at the vertices and halfway between them."""
    errors = [0.0]
    for level_db in {contour.level_db for contour in contours}:
        paths = [_in_view(c, beam.satellite) for c in contours if c.level_db == level_db]
        probes = np.vstack(paths + [(xy[1:] + xy[:-1]) / 2 for xy in paths])
        errors.append(np.abs(beam.gain_db(*beam.satellite.onto_earth(*probes.T)) - level_db).max())
    return float(max(errors))


def _round_trip_error_db(beam: Beam, contours: list[Contour], peaks: list[Peak]) -> float:
    """The worst change inside the lowest contour: on a grid, on both sets of lines, at the limb."""
    satellite = beam.satellite
    given = beam.contours if isinstance(beam, ContouredBeam) else ()
    try:
        with warnings_to(lambda _: None):
            again = beam_from_contours(
                contours,
                satellite,
                peaks,
                levels_are="relative",
                nominal_peaks=True,
                interpolation=getattr(beam, "interpolation", INTERPOLATIONS[0]),
            )
    except SatBeamError:
        return np.inf
    west, south, east, north = beam.chart().core
    grids = [
        np.meshgrid(np.linspace(west, east, 200), np.linspace(south, north, 200)),
        np.meshgrid(*[np.linspace(-1, 1, 100) * np.max(satellite.limb())] * 2),
    ]
    probes = np.vstack(
        [np.reshape(grid, (2, -1)).T for grid in grids]
        + [_in_view(contour, satellite) for contour in (*given, *contours)]
    )
    pitch, roll = satellite.onto_earth(*probes.T)
    before = beam.gain_db(pitch, roll)
    inside = before > min(contour.level_db for contour in given or contours) + 1e-6
    return float(np.abs(again.gain_db(pitch[inside], roll[inside]) - before[inside]).max(initial=0))


def summits(beam: Beam, area: Geometry) -> list[Peak]:
    """The highest point of each island. A shaped reflector's is seldom its aim point."""
    satellite, peaks = beam.satellite, []
    aim = np.array([[beam.boresight.pitch_deg, beam.boresight.roll_deg]])
    for island in parts_of(clip_to_earth(as_array([area]), View(satellite)), 2):
        low, high = np.reshape(island.bounds, (2, 2))
        best = shapely.get_coordinates(island.representative_point())
        centre, reach = (low + high) / 2, (high - low) / 2
        shapely.prepare(island)
        for count in (81, *[9] * 8):
            steps = np.linspace(-1, 1, count)
            grid = centre + reach * np.reshape(np.meshgrid(steps, steps), (2, -1)).T
            probes = np.vstack([aim, best, grid])  # the aim point wins a tie
            seen = np.column_stack(satellite.onto_earth(*probes.T))
            gain_db = np.round(beam.gain_db(*seen.T), 6)
            if not island.intersects(shapely.Point(probes[gain_db.argmax()])):
                outside = ~shapely.intersects(island, shapely.points(probes))
                outside[1] = False
                gain_db[outside] = -np.inf
            best = seen[[gain_db.argmax()]]
            centre, reach = best[0], reach * 2 / (count - 1)
        lon_deg, lat_deg = np.ravel(satellite.to_earth(*best.T)).tolist()
        level_db = 0.0 if gain_db.max() > -_TRACED_DB else round(float(gain_db.max()), 2)
        peaks.append(Peak(lon_deg, lat_deg, level_db))
    return sorted(peaks, key=lambda peak: -(peak.level_db or 0))
