"""Nested regions and their peaks, indexed for asking about many points at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...geometry.nearest import Segments
from ...geometry.parts import parts_of
from ...geometry.sharing import GEOS_LOCK, prepared_copies, shared_property
from ...geometry.types import Array, Geometry
from ...geometry.zones import classify
from ..base import Chart
from .face_gain import OpenFace
from .regions import Region
from .scales import DECIBELS, Scale


@dataclass
class Island:
    """A part of a band with a rule of its own: a summit that peaks shape, or an open face."""

    band: int
    area: Geometry
    peaks: list[tuple[float, float, float]] = field(default_factory=list)  # pitch, roll, dB
    face: OpenFace | None = None


def summits(regions: Sequence[Region]) -> list[Island]:
    """Every island that could hold a peak."""
    islands, parts = [], [parts_of(region.area, 2) for region in regions]
    for band, areas in enumerate(parts):
        if band:
            higher = shapely.point_on_surface(parts[band - 1])
            areas = np.delete(areas, shapely.STRtree(higher).query(areas, "contains")[0])
        islands += [Island(band, area) for area in areas]
    return islands


class ContourSet:
    """Band k lies inside region k and outside region k - 1; the last is outside them all.

    `open_faces` are the parts of bands that have a rule of their own.
    """

    def __init__(
        self,
        regions: list[Region],
        peaks: Sequence[tuple[float, float, float]],
        open_faces: Sequence[OpenFace] = (),
    ) -> None:
        self.regions, self.open_faces = regions, open_faces
        self.levels_db = [region.level_db for region in regions]
        self.edges = [Segments(parts_of(region.lines, 1)) for region in regions]
        areas = [region.area for region in regions] + [face.area for face in open_faces]
        self._borders = Segments(parts_of(shapely.boundary(areas), 1))
        islands = summits(regions)
        tree = shapely.STRtree([island.area for island in islands])
        self.unplaced: list[int] = []  # the peaks that lie on no summit lower than themselves
        for number, peak in enumerate(peaks):
            homes = [islands[i] for i in tree.query(shapely.Point(peak[:2]), "intersects")]
            if homes and peak[2] >= self.levels_db[homes[0].band]:
                homes[0].peaks.append(peak)
            else:
                self.unplaced.append(number)
        self.islands = [island for island in islands if island.peaks]
        self._patches = self.islands + [
            Island(sum(level > face.lowest_db for level in self.levels_db), face.area, face=face)
            for face in open_faces
        ]
        self._region_areas = prepared_copies(areas[: len(regions)])
        self._patch_areas = prepared_copies([island.area for island in self._patches])
        self._patch_bounds = shapely.bounds(self._patch_areas).reshape(-1, 4)
        shapely.destroy_prepared(areas)

    def zones(self, x: Array, y: Array) -> Iterator[tuple[Array, int, Island | None]]:
        """The points of each zone as indices, its band, and its island if it has one."""
        zones = classify(x, y, self._borders, self._zone_of)
        order = np.argsort(zones, kind="stable")
        counts = np.bincount(zones)
        ends, bands = np.cumsum(counts), len(self.regions) + 1
        for zone in np.flatnonzero(counts):
            island = self._patches[zone - bands] if zone >= bands else None
            members = order[ends[zone] - counts[zone] : ends[zone]]
            yield members, island.band if island else int(zone), island

    def bands(self, x: Array, y: Array) -> Array:
        found = np.empty(len(x), np.intp)
        for members, band, _ in self.zones(x, y):
            found[members] = band
        return found

    def summit_db(
        self, island: Island, x: Array, y: Array, edge_deg: Array, scale: Scale = DECIBELS
    ) -> Array:
        """Akima 1986, eqs 5 and 6: a dome from each peak down to the island's edge."""
        level_db = self.levels_db[island.band]
        gain = np.full(len(x), float(level_db))
        for pitch, roll, peak_db in island.peaks:
            peak_deg = np.sqrt((x - pitch) ** 2 + (y - roll) ** 2)
            share = peak_deg / np.maximum(peak_deg + edge_deg, 1e-300)
            np.maximum(gain, peak_db + scale.summit_db(level_db - peak_db, share), out=gain)
        return gain

    @shared_property
    def chart(self) -> Chart:
        """Covers the given lines, with a grid line through every peak, island and hole."""
        west, south, east, north = shapely.total_bounds([r.given for r in self.regions])
        size = max(east - west, north - south)
        rings = shapely.polygons(shapely.get_rings(parts_of([r.area for r in self.regions], 2)))
        small = rings[shapely.area(rings) / shapely.length(rings) < size / 300]
        marks = [peak[:2] for island in self.islands for peak in island.peaks]
        marks += shapely.get_coordinates(shapely.point_on_surface(small)).tolist()
        margin = size / 20
        core = (west - margin, south - margin, east + margin, north + margin)
        return Chart(core, (size / 400, size / 400), landmarks=np.reshape(marks, (-1, 2)))

    def _zone_of(self, x: Array, y: Array) -> Array:
        zones = np.zeros(len(x), np.min_scalar_type(len(self.regions) + len(self._patches)))
        searches = [(np.arange(len(x)), 0, len(self.regions))]
        points = shapely.points(x, y)
        with GEOS_LOCK:
            while searches:  # by halves, since the regions nest
                members, first, last = searches.pop()
                if first == last or len(members) == 0:
                    zones[members] = first
                    continue
                middle = (first + last) // 2
                inside = shapely.intersects(self._region_areas[middle], points[members])
                searches += [(members[inside], first, middle), (members[~inside], middle + 1, last)]
            order = np.argsort(x) if self._patches else np.zeros(0, np.intp)
            strips = np.searchsorted(x[order], self._patch_bounds[:, ::2] + np.array([0, 1e-12]))
            bands = zones.copy()
            for index in np.flatnonzero(strips[:, 1] > strips[:, 0]):
                members, (south, north) = (
                    order[slice(*strips[index])],
                    self._patch_bounds[index, 1::2],
                )
                near = (y[members] >= south) & (y[members] <= north)
                members = members[near & (bands[members] == self._patches[index].band)]
                if len(members):
                    inside = shapely.intersects(self._patch_areas[index], points[members])
                    zones[members[inside]] = len(self.regions) + 1 + index
        return zones
