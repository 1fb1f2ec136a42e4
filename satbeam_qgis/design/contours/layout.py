"""From contours as they were drawn to lines that divide the view into faces with known levels."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...beams.contoured.faces import Face, Faces, Mark
from ...beams.contoured.paths import ON_HORIZON_DEG, RIM_DEG, Line, earth_within, enclosed
from ...beams.contoured.regions import (
    Contour,
    Region,
    added_lines,
    area_without_data,
    build_regions,
    lines_in_view,
    lines_of,
    odd_parts,
    refuse_crossings,
)
from ...beams.contoured.repairs import Repair
from ...errors import SatBeamError
from ...geometry.nearest import Segments
from ...geometry.parts import as_array, multiline, parts_of
from ...geometry.project import clip_to_earth
from ...geometry.satellite import Satellite
from ...geometry.types import Geometry
from ...geometry.view import View
from ...parallel import check_cancelled
from ..estimates import lonlat_of
from .closing import closed_in, end_on_a_frame
from .crossings import uncrossed
from .cuts import without_cuts
from .pieces import joined
from .sides import choose_sides

# How far from the given lines an extension may lift the ground, as a share of their width.
_FARTHEST_REACH, _FARTHEST_PAST_A_FRAME = 2.5, 0.4


@dataclass
class Layout:
    """With no `faces`, each level lies inside the next, and a beam finishes the lines itself."""

    contours: list[Contour]
    regions: list[Region]
    repairs: list[Repair]
    faces: list[Mark] = field(default_factory=list)
    added: list[Contour] = field(default_factory=list)

    @property
    def lifted_deg2(self) -> float:
        """How much of the view is above the lowest level."""
        return self.regions[-1].area.area

    @property
    def borders(self) -> list[Contour]:
        """Where the map that the lines came from ends, if any were finished beyond it."""
        own = (r for r in self.repairs if self.added and r.kind in ("frame", "horizon"))
        return [Contour(repair.level_db, repair.lonlat_deg.tolist()) for repair in own]


def laid_out(drawn: Sequence[Contour], satellite: Satellite) -> Layout:
    """Levels stay as they are labelled."""
    repairs: list[Repair] = []
    pieces, was_cut = without_cuts(drawn, satellite, repairs)
    check_cancelled()
    contours = joined(pieces, satellite, repairs)
    lines, held = lines_of(contours, satellite), _held(drawn, repairs, satellite)
    nested = None
    if any(line.path.extended for line in lines):
        with suppress(SatBeamError):
            nested = _as_akima_finishes(contours, repairs, held, satellite)
    if nested and not was_cut and not _reaches_far(nested, lines, satellite):
        return nested
    try:
        finished = uncrossed(closed_in(lines, repairs, satellite), satellite, own := [*repairs])
        if finished != lines:
            contours = _on_earth([(level, path.whole) for level, path in finished], satellite)
        added = [
            (level, path.whole.difference(path.given.buffer(1e-7, quad_segs=1)))
            for level, path in finished
            if path.extended
        ]
        closed = _in_faces(contours, _on_earth(added, satellite), own, held, satellite)
    except SatBeamError:
        if nested is None:
            raise
        return nested
    if nested and not was_cut and closed.lifted_deg2 > 0.9 * nested.lifted_deg2:
        return nested
    return closed


def _held(
    drawn: Sequence[Contour], repairs: Sequence[Repair], satellite: Satellite
) -> dict[float, Geometry]:
    """What the rings of a level hold, where it has only rings, and no frame or chord closes one."""
    rings: dict[float, list[Geometry | None]] = {
        r.level_db: [None] for r in repairs if r.kind in ("frame", "chord")
    }
    for contour in drawn:
        rings.setdefault(contour.level_db, []).append(
            enclosed(np.array(contour.lonlat_deg), satellite)
        )
    return {
        level: odd_parts(own) for level, own in rings.items() if all(r is not None for r in own)
    }


def _as_akima_finishes(
    contours: list[Contour],
    repairs: list[Repair],
    held: Mapping[float, Geometry],
    satellite: Satellite,
) -> Layout:
    """Open lines extended or closed as section 5 of the report says."""
    regions = build_regions(contours, satellite)
    added = _on_earth([(r.level_db, added_lines(r)) for r in regions], satellite)
    with suppress(SatBeamError):  # it may still have taken an island for a hole
        finished = _on_earth([(r.level_db, r.lines) for r in regions], satellite)
        layout = _in_faces(finished, [], repairs, held, satellite)
        if layout.faces:
            return Layout(
                finished, layout.regions, layout.repairs + _noted(added), layout.faces, added
            )
    return Layout(contours, regions, repairs + _noted(added))


def _in_faces(
    contours: list[Contour],
    added: list[Contour],
    repairs: list[Repair],
    held: Mapping[float, Geometry],
    satellite: Satellite,
) -> Layout:
    """`contours` are finished, and do not cross."""
    lines, repairs = lines_of(contours, satellite), repairs + _noted(added)
    if len({line.level_db for line in lines}) == 1:
        return Layout(contours, build_regions(contours, satellite), repairs)
    refuse_crossings(lines, satellite)
    faces = Faces(lines, satellite)
    check_cancelled()
    choose_sides(faces, held)
    nests = _set_hollows(faces, held)
    if nests and not added:
        return Layout(contours, faces.regions(), repairs)
    seen = earth_within(satellite, -1e-4)
    marks: list[Mark] = []
    for face in faces.faces:
        inner = face.area.intersection(seen)
        lon, lat = lonlat_of(
            (inner if inner.area else face.area).representative_point(), satellite
        )[0]
        marks.append((float(lon), float(lat), face.floor_db if face.floor_db > -np.inf else None))
    for line in sorted({n for face in faces.faces for n in _beside_missing_levels(faces, face)}):
        level_db, path = lines[line]
        repairs.append(Repair(level_db, "missing level", lonlat_of(path.given, satellite)))
    return Layout(contours, faces.regions(), repairs, marks, added)


def _set_hollows(faces: Faces, held: Mapping[float, Geometry]) -> bool:
    """A face below its one level is above the next, if that level's contours surround it.

    Returns whether every level lies inside the next.
    """
    levels = sorted({line.level_db for line in faces.lines})
    lone = [f for f in faces.faces if f.floor_db == -np.inf and len(faces.levels_db(f)) == 1]
    nests = len(lone) + sum(map(faces.is_band, faces.faces)) == len(faces.faces)
    inland = earth_within(faces.satellite, -ON_HORIZON_DEG)
    for face in lone:
        if rank := levels.index(faces.levels_db(face)[0]):
            ring = held.get(levels[rank - 1], shapely.Polygon())
            surrounded = ring.intersection(face.area).area > face.area.intersection(inland).area / 2
            if nests or surrounded or inland.contains(face.area):
                face.floor_db = levels[rank - 1]
    return nests


def _beside_missing_levels(faces: Faces, face: Face) -> list[int]:
    """The lines of a face that have no next level drawn on its side of them."""
    if faces.is_band(face):
        return []
    levels, own = {line.level_db for line in faces.lines}, faces.levels_db(face)
    over = min((level for level in own if level > face.floor_db), default=np.inf)
    found = []
    for line in face.neighbours:
        level_db = faces.lines[line].level_db
        low, high = (
            (face.floor_db, level_db) if level_db >= over else (level_db, face.floor_db + 1e-9)
        )
        if any(low < other < high for other in levels):
            found.append(line)
    return found


def _on_earth(lines: Sequence[tuple[float, Geometry]], satellite: Satellite) -> list[Contour]:
    contours = []
    for level_db, line in lines:
        pieces = parts_of(shapely.line_merge(multiline(line)), 1)
        loops = shapely.is_closed(pieces)  # a line goes on past a loop that touches it
        for whole in (*pieces[loops], *parts_of(shapely.line_merge(multiline(pieces[~loops])), 1)):
            # Clipping would break a line where it crosses itself, so a mere tip is only drawn in.
            past_deg = -satellite.inside_limb_deg(*shapely.get_coordinates(whole).T)
            tip = (past_deg < 4 * RIM_DEG).all()
            for part in (
                [whole] if tip else parts_of(clip_to_earth(as_array(whole), View(satellite)), 1)
            ):
                contours.append(Contour(level_db, lonlat_of(part, satellite).tolist()))
    return contours


def _noted(added: Sequence[Contour]) -> list[Repair]:
    return [Repair(line.level_db, "extension", np.array(line.lonlat_deg)) for line in added]


def _reaches_far(layout: Layout, given: Sequence[Line], satellite: Satellite) -> bool:
    """Whether the lines that were added lift ground that is far from all the given ones."""
    added = [r for r in layout.repairs if r.kind == "extension"]
    lines = lines_in_view([Contour(r.level_db, r.lonlat_deg.tolist()) for r in added], satellite)
    xy = shapely.get_coordinates(area_without_data(layout.regions, lines))
    edges = Segments(parts_of([line.path.given for line in given], 1))
    width_deg = np.ptp(edges.starts, axis=0).max()
    framed = any(r.kind == "frame" for r in layout.repairs) or end_on_a_frame(given, satellite)
    reach_deg = width_deg * (_FARTHEST_PAST_A_FRAME if framed else _FARTHEST_REACH)
    return len(xy) > 0 and bool(edges.distance(*xy.T).max() > reach_deg)
