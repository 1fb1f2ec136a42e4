"""Which side of each contour is high, and the labels that allow no answer.

The faces and the lines between them make a tree. A face lies above its lower lines and below its
higher ones, and a line has one high side. Of the ways to meet that, the likeliest is taken.
"""

from collections.abc import Mapping

import numpy as np
import shapely

from ...beams.contoured.faces import Face, Faces
from ...beams.contoured.paths import ON_HORIZON_DEG, earth_within, where
from ...errors import SatBeamError
from ...geometry.types import Geometry

# What it costs to go against each. The habit of rings to hold the high side costs under 100.
_CONTRADICTION, _LIFTING, _EVIDENCE = 1e10, 1e7, 1e4
_FAR_EARTH = 3.0  # times the area of the higher contours
_MOST_LEVELS_LEAPT = 3


def choose_sides(faces: Faces, held: Mapping[float, Geometry]) -> None:
    """Sets each face's floor. `held` has, for levels that were drawn as rings, what they hold."""
    count, inland = len(faces.lines), earth_within(faces.satellite, -ON_HORIZON_DEG)
    shapely.prepare(inland)
    on_horizon = [not inland.contains(face.area) for face in faces.faces]
    leaning = [_leaning(faces, line, held) for line in range(count)]
    far = _far_earth(faces, held)
    order = [*np.argsort(shapely.area(faces.insides), kind="stable").tolist(), count]
    # For a face that is below (0) or above (1) the line round it: its least cost, and its floor.
    best: dict[int, list[tuple[float, float]]] = {}
    for index in order:
        face, options = faces.faces[index], [[(np.inf, 0.0)], [(np.inf, 0.0)]]
        for cost, floor_db in _floors(faces.levels_db(face), on_horizon[index]):
            cost += _LIFTING * (floor_db > -np.inf and index == far)
            for line in set(face.neighbours) - {index}:
                inside_is_high = floor_db < faces.lines[line].level_db
                cost += _choice(best[line], inside_is_high)[0]
            above = index < count and floor_db >= faces.lines[index].level_db
            if index < count:
                cost += max(-leaning[index] if above else leaning[index], 0)
            options[above].append((cost, floor_db))
        best[index] = [min(own) for own in options]
    faces.faces[count].floor_db = best[count][0][1]
    for index in order[-2::-1]:
        outer = faces.faces[faces.parents[index]]
        inside_is_high = outer.floor_db < faces.lines[index].level_db
        faces.faces[index].floor_db = _choice(best[index], inside_is_high)[1]
    _refuse_contradictions(faces)
    if far is not None and faces.faces[far].floor_db > -np.inf:
        line = next(iter(faces.faces[far].neighbours))
        raise SatBeamError(
            f"The levels contradict each other at the {_named(faces, line)}. The gain falls "
            "inward across it, which would put all the rest of the Earth above that level. "
            "Correct the level that is wrong, or draw the contour that is missing."
        )
    for face in faces.faces:
        _refuse_leaps(faces, face)


def _far_earth(faces: Faces, held: Mapping[float, Geometry]) -> int | None:
    """A face that is most of the Earth, and that nothing shows to be part of the beam."""
    index = int(np.argmax([face.area.area for face in faces.faces]))
    area, (level_db, *others) = faces.faces[index].area, faces.levels_db(faces.faces[index])
    if others or level_db == faces.lines[0].level_db or area.area < faces.disc.area / 2:
        return None
    shown = level_db in held and held[level_db].intersection(area).area > area.area / 2
    return None if shown else index


def _floors(levels_db: list[float], on_horizon: bool) -> list[tuple[float, float]]:
    """The cost of each floor that a face may have. Only the far Earth is below several levels."""
    if len(levels_db) == 1:
        return [(0, -np.inf), (0, levels_db[0])]
    return [(0.0, level) for level in levels_db[:-1]] + [(1e-6, -np.inf)] * on_horizon


def _choice(options: list[tuple[float, float]], above: bool) -> tuple[float, float]:
    cost, floor_db = options[not above]
    return min(options[above], (cost + _CONTRADICTION, floor_db))


def _leaning(faces: Faces, index: int, held: Mapping[float, Geometry]) -> float:
    """How strongly a line's shape says that its inside is high; negative if it says low."""
    (level_db, path), inside = faces.lines[index], faces.insides[index]
    length = min(path.whole.length, 99)
    beside = faces.probes[index].buffer(1e-5, quad_segs=1).intersection(inside)
    polygon = held.get(level_db)
    holds = None if polygon is None else polygon.intersection(beside).area > beside.area / 2
    habit = inside.area < faces.disc.area / 2 or path.whole.is_closed
    pair = faces.faces[index], faces.faces[faces.parents[index]]
    beam = [faces.levels_db(face)[-1] > level_db for face in pair]  # which have a higher line
    if beam[0] != beam[1]:  # it is evidence, if the line goes round those higher lines
        beam_side = inside if beam[0] else faces.disc.difference(inside)
        if holds is None and not path.whole.is_closed:
            holds = beam[0] != _is_lobe(faces, index, beam_side, pair[beam[1]])
        if holds == beam[0]:
            length = _EVIDENCE
    return length if (habit if holds is None else holds) else -length


def _is_lobe(faces: Faces, index: int, beam_side: Geometry, between: Face) -> bool:
    """Whether an open line curls away from the beam, with the far Earth between the two."""
    level_db, path = faces.lines[index]
    sizes = shapely.area(faces.insides[[line.level_db > level_db for line in faces.lines]])
    beam_area = np.minimum(sizes, faces.disc.area - sizes).max()
    hull = path.given.convex_hull
    curls = (
        hull.area > 0.03 * path.given.length**2
        and hull.intersection(beam_side).area < hull.area / 3
    )
    far = beam_side.area > max(_FAR_EARTH * beam_area, 0.75 * faces.disc.area)
    return bool(curls and far and between.area.area > faces.disc.area / 2)


def _refuse_contradictions(faces: Faces) -> None:
    faults = []
    for index, (level_db, _) in enumerate(faces.lines):
        pair = faces.faces[index], faces.faces[faces.parents[index]]
        if (above := pair[0].floor_db >= level_db) == (pair[1].floor_db >= level_db):
            others = [_next_line(faces, face, index, above) for face in pair]
            steps = [abs(faces.lines[other].level_db - level_db) for other in others]
            faults.append((min(steps), index, others, above))
    if faults:
        _, index, others, above = max(faults)
        first, second = (_named(faces, other) for other in others)
        raise SatBeamError(
            f"The levels contradict each other at the {_named(faces, index)}. It lies between the "
            f"{first} and the {second}, so the gain would be {'higher' if above else 'lower'} on "
            "both its sides. Correct the level that is wrong, or draw the contour that is missing."
        )


def _next_line(faces: Faces, face: Face, index: int, above: bool) -> int:
    """The line that puts a face above, or below, the line `index`."""
    others = [line for line in face.neighbours if line != index] or [index]
    return (max if above else min)(others, key=lambda line: faces.lines[line].level_db)


def _refuse_leaps(faces: Faces, face: Face) -> None:
    """A summit far above all else in its face is more likely a slip of the pen."""
    own = [level for level in faces.levels_db(face) if level > face.floor_db]
    if face.floor_db == -np.inf or len(own) < 2:
        return
    leapt = {line.level_db for line in faces.lines if own[-2] <= line.level_db < own[-1]}
    top = [line for line in face.neighbours if faces.lines[line].level_db == own[-1]]
    lone = all(len(faces.faces[face.neighbours[line]].neighbours) == 1 for line in top)
    if len(leapt) > _MOST_LEVELS_LEAPT and lone:
        raise SatBeamError(
            f"The {_named(faces, top[0])} lies between the contours of {face.floor_db:g} dB and "
            f"{own[0]:g} dB, and none of the {len(leapt)} levels below it is drawn around it. "
            "Correct its level, or draw those contours."
        )


def _named(faces: Faces, index: int) -> str:
    level_db, path = faces.lines[index]
    return f"{level_db:g} dB contour at {where(path.given, faces.satellite)}"
