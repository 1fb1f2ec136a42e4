"""The faces into which contours cut the view. Each lies between the contours that bound it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...errors import SatBeamError
from ...geometry.parts import as_array, multipolygon
from ...geometry.satellite import Satellite
from ...geometry.types import Geometry
from ...geometry.view import View
from .paths import RIM_DEG, Line, earth_within, inland_point
from .regions import Region

# A place in a face, and the highest of its contours' levels that it lies above; None for none.
Mark = tuple[float, float, float | None]


@dataclass
class Face:
    """Face i lies just inside line i. The last face is outside them all."""

    area: Geometry
    neighbours: dict[int, int] = field(default_factory=dict)  # the face across each of its lines
    floor_db: float = -np.inf  # it lies above its lines up to this level, and below the rest


class Faces:
    """Lines that do not cross, and that are rings or end on the horizon."""

    def __init__(self, lines: Sequence[Line], satellite: Satellite) -> None:
        self.lines, self.satellite = lines, satellite
        self.disc = earth_within(satellite, RIM_DEG)
        self.insides = insides = self._insides()
        sizes, count = shapely.area(insides), len(lines)
        self.probes = as_array([inland_point(line.path.whole, satellite) for line in lines])
        outer, inner = shapely.STRtree(self.probes).query(insides, "contains")
        self.parents = np.full(count, count)
        for i in np.argsort(-sizes[outer], kind="stable"):  # the smallest is written last
            if sizes[outer[i]] > sizes[inner[i]]:
                self.parents[inner[i]] = outer[i]
        self.faces = [Face(area) for area in (*insides, self.disc)]
        for line, parent in enumerate(self.parents.tolist()):
            self.faces[line].neighbours[line], self.faces[parent].neighbours[line] = parent, line
        for parent in np.unique(self.parents):
            holes = shapely.union_all(insides[self.parents == parent])
            self.faces[parent].area = multipolygon(self.faces[parent].area.difference(holes))

    def levels_db(self, face: Face) -> list[float]:
        """Those of its lines, rising."""
        return sorted({self.lines[line].level_db for line in face.neighbours})

    def set_floors(self, marks: Sequence[Mark]) -> None:
        """From a stored mark for each face."""
        lonlat = np.array([mark[:2] for mark in marks], float)
        points = shapely.points(View(self.satellite).from_lonlat(lonlat))
        homes, own = shapely.STRtree(points).query([f.area for f in self.faces], "contains")
        for home, index in zip(homes, own, strict=True):
            floor_db = marks[index][2]
            self.faces[home].floor_db = -np.inf if floor_db is None else floor_db
        sides = (
            (self.faces[index].floor_db >= line.level_db)
            + (self.faces[p].floor_db >= line.level_db)
            for index, (line, p) in enumerate(zip(self.lines, self.parents, strict=True))
        )
        if len(set(homes)) < len(self.faces) or any(count != 1 for count in sides):
            raise SatBeamError(
                "Its contours no longer divide the Earth as they did when it was made. "
                "If its sat_lon was edited, make the beam again from the new longitude."
            )

    def lowest_db(self, face: Face) -> float:
        """The gain in a face is no lower."""
        return min(face.floor_db, self.levels_db(face)[0])

    def is_band(self, face: Face) -> bool:
        """Whether it lies between two successive levels, or above the highest."""
        own = self.levels_db(face)
        over = [line.level_db for line in self.lines if line.level_db > face.floor_db]
        return face.floor_db > -np.inf and set(own) <= {face.floor_db, min(over, default=np.inf)}

    def regions(self) -> list[Region]:
        """For each level, from the highest down, the faces that lie wholly at or above it."""
        areas = as_array([face.area for face in self.faces])
        lowest = np.array([self.lowest_db(face) for face in self.faces])
        highest = np.array([self.levels_db(face)[-1] for face in self.faces])
        regions, area = [], shapely.MultiPolygon()
        for level in sorted({line.level_db for line in self.lines}, reverse=True):
            paths = [line.path for line in self.lines if line.level_db == level]
            area = multipolygon(shapely.union_all([area, *areas[lowest == level]]))
            whole = shapely.MultiLineString([path.whole for path in paths])
            spanned = ((lowest < level) & (level < highest)).any()
            regions.append(Region(level, paths, area, whole, complete=not spanned))
        return regions

    def _insides(self) -> np.ndarray:
        """For each line, its side that lacks one point of the sky beside the Earth."""
        ends = [line.path.whole for line in self.lines if not line.path.whole.is_closed]
        x, y = shapely.get_coordinates(shapely.intersection(ends, self.disc.exterior)).T
        bearings = np.sort(np.arctan2(y, x)) if len(x) else np.zeros(1)
        gaps = np.diff(bearings, append=bearings[0] + 2 * np.pi)
        limb = np.ravel(self.satellite.limb(bearings[[gaps.argmax()]] + gaps.max() / 2))
        sky = shapely.Point(limb * (1 + 0.9 * RIM_DEG / np.hypot(*limb)))
        insides = as_array([line.path.one_side for line in self.lines])
        shapely.prepare(self.disc)
        for index in np.flatnonzero(~shapely.covers(self.disc, insides)):
            cut = self.disc.difference if insides[index].intersects(sky) else self.disc.intersection
            insides[index] = multipolygon(cut(insides[index]))
        return insides
