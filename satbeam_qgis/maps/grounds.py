"""Regions on the ground, all cut and measured at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry.ground import areas_km2, lengths_km, outline
from ..geometry.parts import as_array, explode, parts_of
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..reporting import Progress, no_progress

_ON_EDGE_DEG = 0.002
_VERTICES_AT_ONCE = 50_000  # between checks for a cancel


@dataclass(frozen=True)
class Pieces:
    """The single polygons (2) or lines (1) of some regions, with each one's region and size."""

    satellite: Satellite
    dimension: int
    count: int  # of the regions
    parts: Array
    owners: Array
    sizes: Array  # in km2 or km

    @classmethod
    def of(cls, shapes: Array, dimension: int, satellite: Satellite) -> "Pieces":
        parts, owners = explode(shapes)
        own = shapely.get_dimensions(parts) == dimension
        sizes = (areas_km2 if dimension == 2 else lengths_km)(parts[own], satellite)
        return cls(satellite, dimension, len(shapes), parts[own], owners[own], sizes)

    @property
    def totals(self) -> Array:
        return np.bincount(self.owners, self.sizes, self.count)

    @property
    def is_empty(self) -> Array:
        return np.bincount(self.owners, minlength=self.count) == 0

    def shapes(self) -> Array:
        """A geometry for each region."""
        multi = shapely.multipolygons if self.dimension == 2 else shapely.multilinestrings
        out, order = (
            np.full(self.count, multi(self.parts[:0])),
            np.argsort(self.owners, kind="stable"),
        )
        return multi(self.parts[order], indices=self.owners[order], out=out) if len(order) else out

    def within(self, window: Geometry, progress: Progress = no_progress) -> "Pieces":
        """Most lie wholly in the window or outside it, which their boxes show."""
        shapely.prepare(window)
        boxes = shapely.box(*(shapely.bounds(self.parts) + 1e-9 * np.array([-1, -1, 1, 1])).T)
        whole = shapely.covers(window, boxes)
        unsure = np.flatnonzero(~whole)
        unsure = unsure[shapely.intersects(window, boxes[unsure])]
        batches = shapely.get_num_coordinates(self.parts[unsure]).cumsum() // _VERTICES_AT_ONCE
        cut = np.full(len(self.parts), None)
        for own in np.split(unsure, np.flatnonzero(np.diff(batches)) + 1):
            progress(0)
            own = own[shapely.intersects(window, self.parts[own])]
            whole[own] = shapely.covers(window, self.parts[own])
            own = own[~whole[own]]
            if self.count == 1 and self.dimension == 2:  # such as the Earth, round a spot beam
                shapely.prepare(self.parts[own])
                holds = shapely.covers(self.parts[own], window.envelope)
                cut[own[holds]], own = as_array([window]), own[~holds]
            cut[own] = shapely.intersection(self.parts[own], window)
        new = Pieces.of(cut, self.dimension, self.satellite)
        return replace(
            self,
            parts=np.concatenate([self.parts[whole], new.parts]),
            owners=np.concatenate([self.owners[whole], self.owners[new.owners]]),
            sizes=np.concatenate([self.sizes[whole], new.sizes]),
        )

    def in_data_pct(self, data: Geometry | None) -> Array:
        """NaN for a region with no pieces."""
        held = self if data is None else self.within(data)
        return percent(held.totals, self.totals).round(6)


@dataclass(frozen=True)
class Grounds:
    """What counts of each region and of its boundary, and the size of the whole of each."""

    area: Pieces
    edge: Pieces
    whole_km2: Array
    whole_km: Array

    @classmethod
    def of(cls, regions: Sequence[Geometry] | Array, satellite: Satellite) -> "Grounds":
        area = Pieces.of(as_array(regions), 2, satellite)
        edge = Pieces.of(as_array([outline(region) for region in regions]), 1, satellite)
        return cls(area, edge, area.totals, edge.totals)

    def within(
        self, window: Geometry, for_edge: Geometry | None = None, progress: Progress = no_progress
    ) -> "Grounds":
        """The boundary may have more room than the area."""
        edge = self.edge.within(window if for_edge is None else for_edge, progress)
        return replace(self, area=self.area.within(window, progress), edge=edge)

    def only(self, data: Geometry | None) -> "Grounds":
        """Without what lies outside the data. A border may lie on the data's own edge."""
        if data is None:
            return self
        near = shapely.multipolygons(parts_of(data.buffer(_ON_EDGE_DEG, quad_segs=1), 2))
        return self.within(data, near)

    def shares(self) -> Array:
        """A row a region: the area in km2, its share, and the share of the boundary."""
        km2, km = self.area.totals, self.edge.totals
        return np.column_stack([km2, percent(km2, self.whole_km2), percent(km, self.whole_km)])


def percent(part: Array, whole: Array) -> Array:
    """Rounded, so that a region that is wholly covered passes a filter for 100."""
    return np.minimum((100 * part / np.where(whole > 0, whole, np.nan)).round(10), 100.0)
