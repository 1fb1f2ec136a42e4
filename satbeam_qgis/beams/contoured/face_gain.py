"""Gain in a face that is no band between two successive levels, where eqs 7 to 9 do not serve."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.nearest import Segments, distances
from ...geometry.parts import as_array
from ...geometry.types import Array, Geometry
from .faces import Face, Faces
from .scales import MAIN_LOBE, Scale

_LEAST_DROP_DB = 3.0  # a lone ring is taken to lie at least this far below its peak
_STEP_RANGE = np.array([1 / 3, 3])  # of the usual distance between two contours


@dataclass(frozen=True)
class _Fall:
    """How gain falls away from the lines of one level: by `step_db` in about `step_deg`."""

    step_db: float
    step_deg: float
    inner: Segments | None  # the next lines inward; without them, the step is from a peak

    def gain_db(self, level_db: float, x: Array, y: Array, edge_deg: Array, scale: Scale) -> Array:
        peak_db = level_db + self.step_db
        if self.inner is None:
            return peak_db + MAIN_LOBE.summit_db(-self.step_db, 1 + edge_deg / self.step_deg)
        # Eq. 9, within bounds: the inner line of another island tells nothing of the slope.
        step_deg = np.clip(self.inner.distance(x, y) - edge_deg, *_STEP_RANGE * self.step_deg)
        start, inner = scale.position(level_db), scale.position(peak_db)
        return scale.level_db(start + (start - inner) * edge_deg / step_deg)

    def ceiling_db(self, level_db: float, edge_deg: Array, scale: Scale) -> Array:
        """The most that `gain_db` can be, at least so far from the lines."""
        if self.inner is None:
            return self.gain_db(level_db, edge_deg, edge_deg, edge_deg, scale)
        start, inner = scale.position(level_db), scale.position(level_db + self.step_db)
        return scale.level_db(start + (start - inner) * edge_deg / (_STEP_RANGE[1] * self.step_deg))


class OpenFace:
    """It has its own lines' levels on them, and falls to the floor if nothing bounds it below."""

    def __init__(self, faces: Faces, face: Face) -> None:
        self.area: Geometry = face.area
        self.levels_db, self.lowest_db = faces.levels_db(face), faces.lowest_db(face)
        groups = [
            [line for line in face.neighbours if faces.lines[line].level_db == level]
            for level in self.levels_db
        ]
        self.lines = list(_wholes(faces, list(face.neighbours)))
        self._edges = [Segments(_wholes(faces, lines)) for lines in groups]
        self._falls = [_falls(faces, face, lines) for lines in groups if self.is_outside]

    @property
    def is_outside(self) -> bool:
        """Whether it lies below all its lines, so that it has no data."""
        return self.lowest_db == -np.inf

    def gain_db(self, x: Array, y: Array, scale: Scale, floor_db: float) -> Array:
        away_deg = distances(self._edges, x, y)
        # Weights of 1/d are eq. 7 for two levels, and carry it over to more.
        weights = 1 / np.maximum(away_deg, 1e-15)
        positions = np.array([scale.position(level) for level in self.levels_db])
        between = scale.level_db(positions @ weights / weights.sum(axis=0))
        if not self.is_outside:
            return between
        gain = np.full(len(x), float(floor_db))
        for level, falls, edge_deg in zip(self.levels_db, self._falls, away_deg, strict=True):
            steepest = np.min([fall.gain_db(level, x, y, edge_deg, scale) for fall in falls], 0)
            np.maximum(gain, steepest, out=gain)
        return np.minimum(gain, between)

    def ceiling_db(self, edge_deg: Array, scale: Scale) -> Array:
        """The most that the gain can be, at least so far from all its lines, but for the floor."""
        if not self.is_outside:
            return np.full(len(edge_deg), float(self.levels_db[-1]))
        each = [
            np.min([fall.ceiling_db(level, edge_deg, scale) for fall in falls], 0)
            for level, falls in zip(self.levels_db, self._falls, strict=True)
        ]
        return np.max(each, 0)


def _wholes(faces: Faces, lines: list[int]) -> Array:
    return as_array([faces.lines[line].path.whole for line in lines])


def _falls(faces: Faces, face: Face, lines: list[int]) -> list[_Fall]:
    """One for each level that comes next, inside some lines of one level."""
    level_db = faces.lines[lines[0]].level_db
    islands = [faces.faces[face.neighbours[line]] for line in lines]
    higher = {
        line: faces.lines[line].level_db
        for island in islands
        for line in island.neighbours
        if faces.lines[line].level_db > level_db
    }
    if not higher:
        radius_deg = max(2 * island.area.area / island.area.length for island in islands)
        top = level_db == max(line.level_db for line in faces.lines)
        return [_Fall(max(-level_db * top, _LEAST_DROP_DB), radius_deg, None)]
    edge, falls = Segments(_wholes(faces, lines)), []
    for next_db in sorted(set(higher.values())):
        inner = _wholes(faces, [line for line, level in higher.items() if level == next_db])
        apart_deg = float(np.median(edge.distance(*shapely.get_coordinates(inner).T)))
        falls.append(_Fall(next_db - level_db, max(apart_deg, 1e-9), Segments(inner)))
    return falls
