"""The lowest, mean and highest value of a quantity in regions of any size."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from ..beams.charts import step_outside_deg
from ..geometry.cells import is_first, ranks
from ..geometry.ground import Spans, spans
from ..geometry.types import Array
from ..reporting import Progress, no_progress
from .grounds import Pieces
from .quantity import Note
from .views import QuantityView, finite, on_the_ground

_SAMPLES = (400, 60_000)  # the fewest and most in a region
_MOST_EDGE_SAMPLES = 200_000
_STARTS = 8  # of each kind, in a region
_SAMPLES_AT_ONCE = 1_000_000
_LONGEST_STRIDE = 8  # in samples, where the field is smooth
_SMOOTH_DB = 0.01  # a second difference. Simpson's rule is then off by a small part of this
_POINTS_AT_ONCE = 1 << 16
_SIGNS = (-1, 1)  # the lowest level is the highest of its negative
_ALONG = np.linspace(-1, 1, 9)
_AROUND = np.stack(np.meshgrid(_ALONG[::2], _ALONG[::2]), axis=-1).reshape(-1, 2)


class RegionLevels:
    """An extreme lies on a region's boundary or at a peak or pit of the field: both are sought."""

    def __init__(self, views: Sequence[QuantityView], progress: Progress = no_progress) -> None:
        for view in views:
            view.tracer.mesh(progress)
        self._quantity, self._satellite = views[0].quantity, views[0].satellite
        self._heartbeat: Callable[[], None] = lambda: None
        self.notes: set[Note] = set()  # of the values so far
        ground_per_view = self._satellite.orbit_radius_km / self._satellite.earth_radii_km[0] - 1
        self._ground_per_view, self._alone = ground_per_view, len(views) == 1
        self._chart = self._quantity.chart(self._satellite)
        self._detail_deg = min(view.tracer.step_deg * ground_per_view for view in views)
        self._step_deg = min(self._detail_deg, 0.2)
        self._summits = {}
        for sign in _SIGNS:
            lonlat = np.hstack([v.satellite.to_earth(*v.tracer.summits(sign)) for v in views]).T
            self._summits[sign] = lonlat, shapely.STRtree(shapely.points(lonlat))

    def over(self, regions: Pieces, progress: Progress = no_progress) -> Array:
        """Lowest, mean and highest, a row for each region in sight; NaN for an empty one."""
        areas, out = regions.shapes(), np.full((regions.count, 3), np.nan)
        filled, order = np.flatnonzero(~regions.is_empty), np.argsort(regions.owners, kind="stable")
        counts = np.clip(shapely.area(areas) / (self._step_deg / 8) ** 2, *_SAMPLES)
        length = shapely.length(areas)
        spacing = np.minimum(np.maximum(self._step_deg, length / _MOST_EDGE_SAMPLES), length / 64)
        on_rim = (length / np.maximum(spacing, 1e-300) + shapely.get_num_coordinates(areas))[filled]
        batches = (counts[filled] + 4 * on_rim).cumsum() // _SAMPLES_AT_ONCE
        counts = regions.sizes * (counts / np.maximum(regions.totals, 1e-300))[regions.owners]
        firsts, sorted_owners = np.flatnonzero(is_first(batches)), regions.owners[order]
        for start, end in pairwise([*firsts, len(filled)]):
            self._heartbeat = partial(progress, start / len(filled))
            chosen = filled[start:end]
            own = order[slice(*np.searchsorted(sorted_owners, [chosen[0], chosen[-1] + 1]))]
            rings, parts = shapely.get_rings(regions.parts[own], return_index=True)
            owners = np.searchsorted(chosen, regions.owners[own])
            rows = spans(rings, parts, regions.sizes[own], self._satellite, counts[own])
            rings = shapely.segmentize(rings, spacing[chosen][owners[parts]])
            out[chosen] = self._batch(areas[chosen], rows, owners[rows.part], rings, owners[parts])
        return out

    def _batch(
        self, areas: Array, rows: Spans, row_owners: Array, rings: Array, ring_owners: Array
    ) -> Array:
        """Owners are indices of the areas, in rising order."""
        shapely.prepare(areas)
        inside, span, levels, means = self._along(rows)
        rim, ring = shapely.get_coordinates(rings, return_index=True)
        on_rim, count = self.at(rim), len(areas)
        km2, sums = (np.bincount(row_owners, rows.km2 * each, count) for each in (1, means))
        means = np.bincount(ring_owners[ring], on_rim) / np.bincount(ring_owners[ring])
        means[km2 > 0] = sums[km2 > 0] / km2[km2 > 0]
        extremes = []
        for sign in _SIGNS:
            best, (tops, tree) = np.full(count, -np.inf), self._summits[sign]
            holders, held = tree.query(areas, "covers")
            high = _top(sign * self.at(tops[held]), holders, _STARTS)
            highest = _top(sign * levels, row_owners[span], 1)
            owners = np.r_[row_owners[span[highest]], holders[high]]
            starts = np.vstack([inside[highest], tops[held[high]]])
            np.maximum.at(best, owners, self._climb_inside(starts, areas[owners], sign))
            first = _crests(sign * on_rim, ring, ring_owners)
            self._climb_edges(rim[first], rim[first + 1], ring_owners[ring[first]], sign, best)
            extremes.append(sign * best)
        return np.column_stack([extremes[0], np.clip(means, *extremes), extremes[1]])

    def _along(self, rows: Spans) -> tuple[Array, Array, Array, Array]:
        """The places that were tried, in order of span; their spans and levels; each span's mean.

        A panel takes Simpson's rule if its ends and middle show it smooth, or else all its samples.
        """
        stride = np.minimum(self._details_deg(rows) * rows.pieces / rows.width_deg, _LONGEST_STRIDE)
        probed = (stride >= 2) & (rows.pieces > 4)  # elsewhere there is nothing to save
        size = np.where(probed, 2 * stride, rows.pieces).astype(int)
        panels = -(-rows.pieces // size)
        span, rank = ranks(panels)
        first = rank * size[span]
        count = np.minimum(size[span], rows.pieces[span] - first)

        node_span, node = ranks((2 * panels + 1) * probed)
        own, middle = np.flatnonzero(probed[span]), np.flatnonzero(node & 1)
        along = np.zeros(len(node))
        along[middle], along[middle + 1] = first[own] + count[own] / 2, first[own] + count[own]
        nodes = rows.places(node_span, along / rows.pieces[node_span])
        levels, sums, rough = self.at(nodes), np.zeros(len(span)), np.ones(len(span), bool)
        bend = levels[middle - 1] + levels[middle + 1] - 2 * levels[middle]
        rough[own] = np.abs(bend) > _SMOOTH_DB
        sums[own] = (levels[middle] + bend / 6) * count[own] * ~rough[own]

        panel, rank = ranks(count * rough)
        more_span = span[panel]
        more = rows.places(more_span, (first[panel] + rank + 0.5) / rows.pieces[more_span])
        found = self.at(more)
        sums += np.bincount(panel, found, len(span))
        tried = np.r_[node_span, more_span]
        order = np.argsort(tried, kind="stable")
        places = np.vstack([nodes, more]).take(order, axis=0)
        means = np.bincount(span, sums, len(panels)) / rows.pieces
        return places, tried[order], np.r_[levels, found][order], means

    def _details_deg(self, rows: Spans) -> Array | float:
        """A step along each span that misses no detail. It grows away from the pattern's core."""
        if not self._alone:
            return self._detail_deg
        middle = rows.west_deg + rows.width_deg / 2
        view = self._satellite.to_view(middle, rows.lat_deg, through_earth=True)
        radius_deg = rows.width_deg / 2 / self._ground_per_view
        grown = step_outside_deg(self._chart, *view, radius_deg) * self._ground_per_view
        return np.maximum(self._detail_deg, grown)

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

    def _climb_edges(self, a: Array, b: Array, owners: Array, sign: int, best: Array) -> None:
        """Raises each owner's `best`. An edge is left once it is too low and even to do that."""
        start, span, share = a[:, None], (b - a)[:, None], np.full(len(a), 0.5)
        for round_ in range(7):
            trials = np.clip(share[:, None] + _ALONG / 2 / 4**round_, 0, 1)
            score = sign * self.at(start + trials[..., None] * span)
            share, top = trials[np.arange(len(trials)), score.argmax(axis=1)], score.max(axis=1)
            np.maximum.at(best, owners, top)
            going = top + 2 * np.ptp(score, axis=1) > best[owners]
            start, span, share, owners = start[going], span[going], share[going], owners[going]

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


def _crests(score: Array, ring: Array, ring_owners: Array) -> Array:
    """The first vertices of each owner's best edges.

    Those beside a vertex that beats its neighbours come first, so that starts are far apart.
    """
    rises = np.diff(score, prepend=-np.inf) >= 0
    crest = np.where(rises & (np.diff(score, append=-np.inf) <= 0), score, score - 1e6)
    ends = np.flatnonzero(is_first(ring))  # a ring's last vertex is its first
    crest[ends] = crest[np.roll(ends, -1) - 1] = score[ends]
    first = np.flatnonzero(ring[1:] == ring[:-1])
    better = np.maximum(crest[first], crest[first + 1])
    return first[_top(better, ring_owners[ring[first]], 2 * _STARTS)]


def _top(score: Array, owners: Array, count: int) -> Array:
    """The indices of each owner's highest scores. Each owner's lie together."""
    chosen = [np.zeros(0, int)]
    for start, end in pairwise([*np.flatnonzero(is_first(owners)), len(owners)]):
        if count == 1:
            chosen.append(start + score[start:end].argmax(keepdims=True))
        else:
            chosen.append(
                start + np.argpartition(-score[start:end], min(count, end - start) - 1)[:count]
            )
    return np.concatenate(chosen)
