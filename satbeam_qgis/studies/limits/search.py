"""The least value of a field on the visible Earth, or in each of many areas, and its place.

A pfd margin has creases along the mask's knots and a beam's contours, and changes without bound
toward the limb, so a climb from a few starts can stall. Here two grids are laid: one on the beam's
detail, and one on circles of equal elevation. Each cell that might hold a lower value than the
best so far is divided, again and again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import shapely
from scipy import ndimage

from ...beams.base import Chart
from ...geometry.parts import explode
from ...geometry.satellite import Satellite
from ...geometry.types import Array

Field = Callable[[Array, Array], Array]  # pitch and roll in, dB out
View = tuple[Array, Array]
_Layout = Callable[[Array], View]  # from a grid's own (n, d) coordinates to the view

_TOLERANCE_DB = 0.001
_DEEPEST_DB = 6.0  # how far a cell can dip below its centre, even beside a null or a jump
_MOST_ROUNDS = 9
_CELLS_KEPT, _CELLS_KEPT_AN_AREA = 60, 12  # in each round, by each of two rankings
_PARTS = np.arange(-2, 3) / 5  # the centres of a cell's parts, along one axis
_COARSER, _GROWTH = 3, 1.3  # than a chart's step; from one line to the next, outside its core
_MOST_LINES = 250
_RINGS_DEG = np.r_[0:10:1.0, 10:90.1:2.0]
_BEARINGS_DEG = np.arange(-180, 180.1, 2.0)
_NEAR_DEG = 0.002 * _GROWTH ** np.arange(0, 27, 2)
_MOST_PITS = 2000
_POINTS_AT_ONCE = 1 << 16


class Least:
    """The least value so far in each group, and its pitch and roll; NaN before there is one."""

    def __init__(self, groups: int) -> None:
        self.value_db, self.view = np.full(groups, np.inf), np.full((2, groups), np.nan)

    def offer(self, groups: Array, value_db: Array, view: Array) -> None:
        better = np.flatnonzero(value_db < self.value_db[groups])
        np.minimum.at(self.value_db, groups[better], value_db[better])
        wins = better[value_db[better] == self.value_db[groups[better]]]
        self.view[:, groups[wins]] = view[:, wins]


@dataclass(frozen=True)
class _Cells:
    centre: Array  # (n, d)
    size: Array
    value_db: Array  # at the centre
    range_db: Array  # of the values round it
    view: Array  # (2, n)

    def __getitem__(self, some: Array) -> "_Cells":
        columns = self.centre, self.size, self.value_db, self.range_db
        return _Cells(*(column[some] for column in columns), self.view[:, some])  # type: ignore[call-arg]


@dataclass(frozen=True)
class Search:
    """`knots_deg` are the elevations at which the field may have a crease or a step."""

    field: Field
    satellite: Satellite
    chart: Chart
    knots_deg: Sequence[float]
    heartbeat: Callable[[], None]

    def on_earth(self) -> Least:
        least = Least(1)
        layout, cells, _ = self._on_chart()
        self._descend(layout, cells, np.zeros(len(cells.size), int), least)
        layout, cells, _ = self._on_rings(least.view[:, 0])
        self._descend(layout, cells, np.zeros(len(cells.size), int), least)
        return least

    def in_areas(self, areas: Array) -> Least:
        """For polygons in longitude and latitude that are wholly in sight. Some may be empty."""
        least = Least(len(areas))
        shapely.prepare(areas)
        self._along_borders(areas, least)

        def holds(groups: Array, view: Array) -> Array:
            return shapely.intersects(areas[groups], self._points(view))

        for layout, cells, is_pit in (self._on_chart(), self._on_rings()):
            # A pit may lie in an area while the centre of its cell does not.
            pits = cells[np.flatnonzero(is_pit)]
            pits = pits[np.argsort(pits.value_db)[:_MOST_PITS]]
            bottoms, wide = Least(len(pits.size)), 3 * pits.size
            pits = _Cells(pits.centre, wide, pits.value_db, pits.range_db, pits.view)
            self._descend(layout, pits, np.arange(len(wide)), bottoms)
            groups, own = shapely.STRtree(self._points(bottoms.view)).query(areas, "intersects")
            least.offer(groups, bottoms.value_db[own], bottoms.view[:, own])
            groups, own = shapely.STRtree(self._points(cells.view)).query(areas, "intersects")
            self._descend(layout, cells[own], groups, least, holds)
        return least

    def by_elevation(self, elev_deg: Array, through: Array) -> Least:
        """The least on each circle of equal elevation. `through` is a direction that matters."""
        bearings = _bearings_deg(through)
        count, least = len(bearings), Least(len(elev_deg))

        def layout(own: Array) -> View:  # the circles lie end to end, 1,000 apart
            circle = np.round(own[:, 0] / 1000).astype(int)
            return ring_view(self.satellite, own[:, 0] - 1000 * circle, elev_deg[circle])

        lines = (1000 * np.arange(len(elev_deg))[:, None] + bearings).reshape(-1, 1)
        cells = self._cells(layout, lines, np.tile(np.gradient(bearings), len(elev_deg))[:, None])
        self._descend(layout, cells, np.repeat(np.arange(len(elev_deg)), count), least)
        return least

    def _on_chart(self) -> tuple[_Layout, _Cells, Array]:
        lines = chart_lines(self.chart, self.satellite)
        return self._grid(partial(chart_view, self.chart), lines)

    def _on_rings(self, through: Array | None = None) -> tuple[_Layout, _Cells, Array]:
        rings = np.unique([*_RINGS_DEG, *self.knots_deg])
        lines = _BEARINGS_DEG if through is None else _bearings_deg(through), rings
        return self._grid(lambda own: ring_view(self.satellite, *own.T), lines)

    def _grid(self, layout: _Layout, lines: Sequence[Array]) -> tuple[_Layout, _Cells, Array]:
        """The cells on or beside the Earth, and which of them are lower than their neighbours."""
        gaps = [np.diff(own, prepend=own[0], append=own[-1]) for own in lines]
        centre, size = (
            np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
            for axes in (lines, [np.maximum(gap[1:], gap[:-1]) for gap in gaps])
        )
        shape, centre, size = centre.shape[:2], centre.reshape(-1, 2), size.reshape(-1, 2)
        on_earth = self.satellite.inside_limb_deg(*layout(centre)).reshape(shape) > -1e-6
        near = ndimage.maximum_filter(on_earth, 3)
        own = np.flatnonzero(near)
        value_db = np.zeros(shape)
        value_db[near], view = self._values(layout, centre[own])
        low = ndimage.minimum_filter(np.where(near, value_db, np.inf), 3)[near]
        high = ndimage.maximum_filter(np.where(near, value_db, -np.inf), 3)[near]
        cells = _Cells(centre[own], size[own], value_db[near], high - low, view)
        return layout, cells, (cells.value_db == low) & (high > low)

    def _along_borders(self, areas: Array, least: Least) -> None:
        polygons, owners = explode(areas)
        rings, parts = shapely.get_rings(polygons, return_index=True)
        step_deg = np.clip(5 * _COARSER * min(self.chart.steps_deg), 0.02, 0.25)  # on the ground
        rings = shapely.segmentize(rings, step_deg)
        lonlat, ring = shapely.get_coordinates(rings, return_index=True)
        # Each ring's ends are held for one more step, so that no cell runs on into the next ring.
        at = np.arange(len(ring)) + 2.0 * ring
        ends = np.flatnonzero(np.diff(ring))
        knots = np.insert(at, np.repeat(ends + 1, 2), (at[ends, None] + [1, 2]).ravel())
        lonlat = lonlat[np.sort(np.r_[np.arange(len(ring)), ends, ends + 1])]

        def layout(own: Array) -> View:
            lon, lat = (np.interp(own[:, 0], knots, axis) for axis in lonlat.T)
            return self.satellite.to_view(lon, lat, through_earth=True)

        if len(at):
            cells = self._cells(layout, at[:, None], np.ones((len(at), 1)))
            self._descend(layout, cells, owners[parts[ring]], least)

    def _cells(self, layout: _Layout, centre: Array, size: Array) -> _Cells:
        """Along a line."""
        value_db, view = self._values(layout, centre)
        range_db = ndimage.maximum_filter1d(value_db, 3) - ndimage.minimum_filter1d(value_db, 3)
        return _Cells(centre, size, value_db, range_db, view)

    def _descend(
        self,
        layout: _Layout,
        cells: _Cells,
        groups: Array,
        least: Least,
        holds: Callable[[Array, Array], Array] | None = None,
    ) -> None:
        """Divide the cells that might beat the least of their group, until none might."""
        parts = np.array(list(product(_PARTS, repeat=cells.size.shape[1])))
        kept = _CELLS_KEPT if len(least.value_db) == 1 else _CELLS_KEPT_AN_AREA
        least.offer(groups, cells.value_db, cells.view)
        for _ in range(_MOST_ROUNDS):
            hope_db = cells.value_db - np.minimum(cells.range_db, _DEEPEST_DB)
            own = np.flatnonzero(hope_db < least.value_db[groups] - _TOLERANCE_DB)
            if len(own) == 0:
                return
            if len(own) > kept:
                ranks = (_ranks(score[own], groups[own]) for score in (hope_db, cells.value_db))
                own = own[np.minimum(*ranks) < kept]
            centre = cells.centre[own, None] + cells.size[own, None] * parts
            centre = centre.reshape(-1, parts.shape[1])
            value_db, view = self._values(layout, centre)
            range_db = np.ptp(value_db.reshape(len(own), -1), axis=1) / 2
            size, range_db, groups = (
                np.repeat(column, len(parts), axis=0)
                for column in (cells.size[own] / len(_PARTS), range_db, groups[own])
            )
            cells = _Cells(centre, size, value_db, range_db, view)
            if holds is not None:
                inside = np.flatnonzero(holds(groups, view))
                cells, groups = cells[inside], groups[inside]
            least.offer(groups, cells.value_db, cells.view)

    def _values(self, layout: _Layout, centre: Array) -> tuple[Array, Array]:
        """Past the limb, a cell stands for the point of the limb beside it."""
        value_db, view = np.empty(len(centre)), np.empty((2, len(centre)))
        for start in range(0, len(centre), _POINTS_AT_ONCE):
            self.heartbeat()
            block = slice(start, start + _POINTS_AT_ONCE)
            view[:, block] = self.satellite.onto_earth(*layout(centre[block]))
            value_db[block] = self.field(*view[:, block])
        return value_db, view

    def _points(self, view: Array) -> Array:
        return shapely.points(*self.satellite.to_earth(*view))


def ring_view(satellite: Satellite, bearing_deg: Array, elev_deg: Array) -> View:
    """Where, along a bearing from nadir, the satellite has an elevation; exact on a sphere."""
    east, north = np.tan(np.radians(satellite.limb(np.radians(bearing_deg))))
    cos = np.cos(np.radians(np.clip(elev_deg, 0, 90)))
    share = cos / np.sqrt(1 + (east**2 + north**2) * (1 - cos**2))
    return np.degrees(np.arctan(share * east)), np.degrees(np.arctan(share * north))


def chart_view(chart: Chart, own: Array) -> View:
    return chart.in_view(*own.T)


def chart_lines(chart: Chart, satellite: Satellite) -> list[Array]:
    """For each axis: lines that are even across the core, and ever wider outside it."""
    reach_deg, lines = np.hypot(*satellite.limb(np.zeros(1)))[0] * 2.1, []
    for axis, step_deg in enumerate(chart.steps_deg):
        low, high = np.clip(chart.core[axis::2], -reach_deg, reach_deg)
        step_deg = max(min(_COARSER * step_deg, 0.5), (high - low) / _MOST_LINES)
        core = np.linspace(low, high, int((high - low) / step_deg) + 2)
        outward = np.cumsum(step_deg * _GROWTH ** np.arange(1, 50))
        marks = np.unique(chart.landmarks[:, axis])
        if chart.to_view and len(marks) > _MOST_LINES:
            # They follow an antenna's lobes, and the outermost are still close enough for that.
            bins = np.floor(marks / (0.8 * np.diff(marks[-20:]).max()))
            marks = marks[np.unique(bins, return_index=True)[1]]
        every = np.r_[low - outward, core, high + outward, marks]
        lines.append(np.unique(np.clip(every, -reach_deg, reach_deg)))
    return lines


def _bearings_deg(through: Array) -> Array:
    """All round, and closely on either side of one direction."""
    east, north = np.tan(np.radians(through))
    near = np.degrees(np.arctan2(north, east)) + np.r_[-_NEAR_DEG, 0, _NEAR_DEG]
    return np.unique(np.r_[_BEARINGS_DEG, near])


def _ranks(score: Array, groups: Array) -> Array:
    """Each one's place in its group, from 0 for the lowest."""
    order, ranks = np.lexsort((score, groups)), np.empty(len(score), int)
    ranks[order] = np.arange(len(score)) - np.searchsorted(groups[order], groups[order])
    return ranks
