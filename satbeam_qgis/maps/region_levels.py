"""The lowest, mean and highest value of a quantity in regions of any size."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np
import shapely

from ..geometry.ground import samples
from ..geometry.types import Array, Geometry
from ..reporting import Progress, no_progress
from .grounds import Pieces
from .quantity import Note
from .views import QuantityView, finite, on_the_ground

_SAMPLES = (400, 60_000)  # the fewest and most in a region
_MOST_EDGE_SAMPLES = 200_000
_STARTS = 8  # of each kind, in a region
_REGIONS_AT_ONCE = 256
_POINTS_AT_ONCE = 1 << 16
_SIGNS = (-1, 1)  # the lowest level is the highest of its negative
_ALONG = np.linspace(-1, 1, 9)
_AROUND = np.stack(np.meshgrid(_ALONG[::2], _ALONG[::2]), axis=-1).reshape(-1, 2)

# A region's mean; and for each sign, the best places inside it and the best edges to search.
_Survey = tuple[float, dict[int, Array], dict[int, Array]]


class RegionLevels:
    """An extreme lies on a region's boundary or at a peak or pit of the field: both are sought."""

    def __init__(self, views: Sequence[QuantityView], progress: Progress = no_progress) -> None:
        for view in views:
            view.tracer.mesh(progress)
        self._quantity, self._satellite = views[0].quantity, views[0].satellite
        self._heartbeat: Callable[[], None] = lambda: None
        self.notes: set[Note] = set()  # of the values so far
        ground_per_view = self._satellite.orbit_radius_km / self._satellite.earth_radii_km[0] - 1
        self._step_deg = min(*(view.tracer.step_deg * ground_per_view for view in views), 0.2)
        self._summits = {}
        for sign in _SIGNS:
            lonlat = np.hstack([v.satellite.to_earth(*v.tracer.summits(sign)) for v in views]).T
            self._summits[sign] = lonlat, shapely.STRtree(shapely.points(lonlat))

    def over(self, regions: Pieces, progress: Progress = no_progress) -> Array:
        """Lowest, mean and highest, a row for each region in sight; NaN for an empty one."""
        areas, out = regions.shapes(), np.full((regions.count, 3), np.nan)
        filled, order = np.flatnonzero(~regions.is_empty), np.argsort(regions.owners, kind="stable")
        members = np.split(order, np.bincount(regions.owners, minlength=regions.count).cumsum())
        for start in range(0, len(filled), _REGIONS_AT_ONCE):
            self._heartbeat = partial(progress, start / len(filled))
            chosen = filled[start : start + _REGIONS_AT_ONCE]
            parts = [(regions.parts[members[i]], regions.sizes[members[i]]) for i in chosen]
            out[chosen] = self._batch(areas[chosen], parts)
        return out

    def _batch(self, areas: Array, parts: Sequence[tuple[Array, Array]]) -> Array:
        """`parts` has each area's polygons, and their km2."""
        shapely.prepare(areas)
        means, inner, edge = zip(*self._surveyed(areas, parts), strict=True)
        extremes = []
        for sign in _SIGNS:
            best = np.full(len(areas), -np.inf)
            owners, starts = _stacked([each[sign] for each in inner])
            np.maximum.at(best, owners, self._climb_inside(starts, areas[owners], sign))
            owners, starts = _stacked([each[sign] for each in edge])
            np.maximum.at(best, owners, self._climb_edges(starts, sign))
            extremes.append(sign * best)
        return np.column_stack([extremes[0], np.clip(means, *extremes), extremes[1]])

    def _surveyed(self, areas: Array, parts: Sequence[tuple[Array, Array]]) -> Iterator[_Survey]:
        """Small regions share a call to the quantity, which costs as much as many places do."""
        waiting, size = [], 0
        for number, (area, own) in enumerate(zip(areas, parts, strict=True), 1):
            waiting.append(self._places(area, *own))
            size += sum(map(len, waiting[-1][0]))
            if size >= _POINTS_AT_ONCE / 2 or number == len(areas):
                groups = [group for places, *_ in waiting for group in places]
                ends = np.cumsum([len(group) for group in groups])
                levels = iter(np.split(self.at(np.vstack(groups)), ends))
                for places, weights, ring in waiting:
                    yield self._survey(places, list(islice(levels, len(places))), weights, ring)
                waiting, size = [], 0

    def _places(self, area: Geometry, parts: Array, km2: Array) -> tuple[list[Array], Array, Array]:
        """Those inside, on the rim, and at pits and peaks; the first's km2; and the rim's rings."""
        count = min(max(area.area / (self._step_deg / 8) ** 2, _SAMPLES[0]), _SAMPLES[1])
        inside, weights = samples(parts, km2, self._satellite, count)
        length = area.length
        spacing = min(max(self._step_deg, length / _MOST_EDGE_SAMPLES), length / 64)
        rings = shapely.segmentize(shapely.get_rings(parts), spacing)
        rim, ring = shapely.get_coordinates(rings, return_index=True)
        summits = [xy[tree.query(area, "covers")] for xy, tree in self._summits.values()]
        return [inside, rim, *summits], weights, ring

    @staticmethod
    def _survey(places: list[Array], found: list[Array], weights: Array, ring: Array) -> _Survey:
        (inside, rim, *summits), (levels, on_rim, *at_summits) = places, found
        first = np.flatnonzero(ring[1:] == ring[:-1])
        inner, edge = {}, {}
        for sign, tops, values in zip(_SIGNS, summits, at_summits, strict=True):
            inner[sign] = np.vstack([inside[_top(sign * levels, 1)], tops[_top(sign * values)]])
            score = sign * on_rim
            # Edges beside a vertex that beats its neighbours, so that starts are far apart.
            rises = np.diff(score, prepend=-np.inf) >= 0
            crest = np.where(rises & (np.diff(score, append=-np.inf) <= 0), score, score - 1e6)
            ends = np.r_[0, np.flatnonzero(np.diff(ring)) + 1]  # a ring's last vertex is its first
            crest[ends] = crest[np.roll(ends, -1) - 1] = score[ends]
            chosen = first[_top(np.maximum(crest[first], crest[first + 1]), 2 * _STARTS)]
            edge[sign] = np.hstack([rim[chosen], rim[chosen + 1]])
        mean = levels @ weights / weights.sum() if weights.sum() > 0 else on_rim.mean()
        return mean, inner, edge

    def _climb_inside(self, places: Array, areas: Array, sign: int) -> Array:
        """A pattern search that never leaves each start's region."""
        best, rows = sign * self.at(places), np.arange(len(places))
        west, south, east, north = shapely.bounds(areas).T
        reach = np.minimum(np.maximum(east - west, north - south) / 10, 2.0)
        for _ in range(14):
            trials = places[:, None] + reach[:, None, None] * _AROUND
            trials[..., 1] = np.clip(trials[..., 1], -90, 90)
            score = sign * self.at(trials, counts=False)
            start, trial = np.nonzero(score > best[:, None])
            outside = ~shapely.intersects(areas[start], shapely.points(trials[start, trial]))
            score[start[outside], trial[outside]] = -np.inf
            winner = score.argmax(axis=1)
            places, best, reach = trials[rows, winner], score[rows, winner], reach / 2
        return best

    def _climb_edges(self, edges: Array, sign: int) -> Array:
        start, span = edges[:, None, :2], (edges[:, 2:] - edges[:, :2])[:, None]
        share, rows = np.full(len(edges), 0.5), np.arange(len(edges))
        for round_ in range(7):
            trials = np.clip(share[:, None] + _ALONG / 2 / 4**round_, 0, 1)
            score = sign * self.at(start + trials[..., None] * span)
            share = trials[rows, score.argmax(axis=1)]
        return score.max(axis=1)

    def as_good_as(self, level: float, lonlat: Array, slack: float) -> Array:
        sign = 1 if self._quantity.description.high_is_good else -1
        return sign * (self.at(lonlat) - level) >= -slack

    def at(self, lonlat: Array, counts: bool = True) -> Array:
        """Levels at (..., 2) places. One that `counts` is inside a region."""
        flat = lonlat.reshape(-1, 2)
        levels = np.empty(len(flat))
        for start in range(0, len(flat), _POINTS_AT_ONCE):
            self._heartbeat()
            block = slice(start, start + _POINTS_AT_ONCE)
            sample = on_the_ground(self._quantity, *flat[block].T)
            levels[block] = finite(sample.value)
            self.notes |= sample.notes if counts else set()
        return levels.reshape(lonlat.shape[:-1])


def _top(score: Array, count: int = _STARTS) -> Array:
    if count == 1 and len(score):
        return score.argmax(keepdims=True)
    return np.argpartition(-score, count)[:count] if len(score) > count else np.arange(len(score))


def _stacked(groups: Sequence[Array]) -> tuple[Array, Array]:
    """The index of each row's group, and all the rows."""
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups]), np.vstack(groups)
