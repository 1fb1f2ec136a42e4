"""Which edges of polygons are contours, and which are cuts. It works in the layer's own CRS.

Polygons are stacked (each is the area at or above its level) or bands (each lies between its
level and the next one up). An edge that two of them share tells which, by the sides they lie on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...errors import listed
from ...geometry.lonlat import unwrap
from ...geometry.parts import collect, distance_to_segment, explode, multiline, parts_of
from ...geometry.types import Array, Geometry
from ...reporting import warn

_SAME_PLACE = 1e-9  # as a share of the layer's width
_FRAME_SHARE = 0.1  # of a ring's length
_CORNER_SINE = np.sin(np.radians(15))


class Outline(NamedTuple):
    line: Geometry
    owner: int  # the index of its feature
    cuts: dict[int, str]  # its segments that are no contour, and why


@dataclass(frozen=True)
class _Edges:
    """Every segment of every ring, with its polygon on its left."""

    starts: Array
    ends: Array
    rings: Array
    nodes: Array  # (n, 2): numbers that are equal for the same place
    tolerance: float

    @property
    def upright(self) -> Array:
        """Which are parallel to an axis, as the frame and the pixels of a raster are."""
        return np.abs(self.ends - self.starts).min(axis=1) <= self.tolerance


def outlines(
    polygons: Array, owners: Array, levels_db: Array, labels: Sequence[str], degrees: bool
) -> list[Outline]:
    """The edges of polygons, less those that only part two of them."""
    polygons, owners, covered = _valid(polygons, owners, labels, degrees)
    return _outlines(polygons, owners, levels_db, labels, degrees) + covered


def _outlines(
    polygons: Array, owners: Array, levels_db: Array, labels: Sequence[str], degrees: bool
) -> list[Outline]:
    rings, homes = shapely.get_rings(polygons, return_index=True)
    paths = [shapely.get_coordinates(ring) for ring in rings]
    whole = [
        Outline(shapely.LineString(xy), owners[i], {}) for xy, i in zip(paths, homes, strict=True)
    ]
    one, other = shapely.STRtree(rings).query(rings, "intersects")
    if (one == other).all() and len(set(levels_db[owners])) == 1:
        return whole
    holes = np.append(False, homes[1:] == homes[:-1])
    edges = _edges([_oriented(xy, hole, degrees) for xy, hole in zip(paths, holes, strict=True)])
    if len(edges.rings) == 0:
        return whole
    features = owners[homes][edges.rings]
    true_db = _true_levels(edges, levels_db, features, labels)
    kept, cut = _contour_edges(edges, true_db, homes, degrees)
    kept &= true_db == levels_db[features]
    spikes = _taken_back(edges)
    kept, kinds, out = kept | spikes, np.select([spikes, cut], ["spike", "frame"], ""), []
    bounds = np.searchsorted(edges.rings, np.arange(len(rings) + 1))
    for outline, first, last in zip(whole, bounds[:-1], bounds[1:], strict=True):
        if kept[first:last].all() and (kinds[first:last] == "").all():
            out.append(outline)
            continue
        xy = np.vstack([edges.starts[first:last], edges.ends[last - 1]])
        for run in np.split(np.arange(len(xy)), np.flatnonzero(~kept[first:last]) + 1):
            if len(run) > 1:
                cuts = {i: str(kind) for i, kind in enumerate(kinds[first + run[:-1]]) if kind}
                out.append(Outline(shapely.LineString(xy[run]), outline.owner, cuts))
    return out


def _taken_back(edges: _Edges) -> Array:
    """Which edges their own ring runs along again, the other way."""
    a, b = edges.nodes.T
    forward, backward = (np.column_stack([edges.rings, *ends]) for ends in ((a, b), (b, a)))
    ids = np.unique(np.vstack([forward, backward]), axis=0, return_inverse=True)[1].ravel()
    return np.isin(ids[: len(a)], ids[len(a) :])


def _valid(
    polygons: Array, owners: Array, labels: Sequence[str], degrees: bool
) -> tuple[Array, Array, list[Outline]]:
    """Parts of a feature that overlap become one, and lose the edges that are returned last.

    A ring's own loops are mended in the view.
    """
    covered = []
    valid = shapely.is_valid(polygons)
    west, _, east, _ = shapely.bounds(polygons).T
    jumps = degrees & (east - west > 180)  # a ring across 180 degrees only looks invalid
    faulty = set(owners[~valid & ~jumps].tolist())
    several = np.flatnonzero(np.bincount(owners[valid & ~jumps]) > 1)
    for owner in several:
        own = (owners == owner) & valid & ~jumps
        if not shapely.multipolygons(polygons[own]).is_valid:
            faulty.add(int(owner))
            parts, _ = explode(collect(polygons[own], np.zeros(own.sum(), int), 1))
            before, after = (shapely.union_all(shapely.boundary(p)) for p in (polygons[own], parts))
            for line in parts_of(shapely.line_merge(multiline(before.difference(after))), 1):
                every = dict.fromkeys(range(shapely.get_num_coordinates(line) - 1), "copy")
                covered.append(Outline(line, owner, every))
            polygons = np.concatenate([polygons[~own], parts])
            owners = np.concatenate([owners[~own], np.full(len(parts), owner)])
            valid = np.concatenate([valid[~own], np.ones(len(parts), bool)])
            jumps = np.concatenate([jumps[~own], np.zeros(len(parts), bool)])
    if faulty:
        warn(
            "SatBeam repaired the invalid geometry of "
            f"{listed([labels[i] for i in sorted(faulty)])}."
        )
    return polygons, owners, covered


def _oriented(xy: Array, hole: bool, degrees: bool) -> Array:
    x, y = ((unwrap(xy) if degrees else xy) - xy[0]).T
    return xy if (x[:-1] @ y[1:] > x[1:] @ y[:-1]) != hole else xy[::-1]


def _edges(paths: list[Array]) -> _Edges:
    """An edge is divided at any vertex that lies on it, so that shared stretches match."""
    xy, rings = np.vstack(paths), np.repeat(np.arange(len(paths)), [len(p) for p in paths])
    tolerance = _SAME_PLACE * max(np.ptp(xy, axis=0).max(), 1e-9)
    first = np.flatnonzero(rings[1:] == rings[:-1])
    steps = np.hypot(*(xy[first + 1] - xy[first]).T)
    points = shapely.points(xy)
    reach = shapely.box(
        *(np.minimum(xy[first], xy[first + 1]) - tolerance).T,
        *(np.maximum(xy[first], xy[first + 1]) + tolerance).T,
    )
    tree, positions, added = shapely.STRtree(points), [], []
    for block in np.array_split(np.arange(len(first)), len(first) // 200 + 1):
        segment, vertex = tree.query(reach[block])
        start, step = first[block[segment]], steps[block[segment]]
        along = np.hypot(*(xy[vertex] - xy[start]).T)
        on = (along > tolerance) & (along < step - tolerance) & (rings[vertex] != rings[start])
        on &= distance_to_segment(xy[vertex], xy[start], xy[start + 1]) <= tolerance
        positions.append(start[on] + along[on] / step[on])
        added.append(vertex[on])
    position = np.concatenate([np.arange(len(xy)), *positions])
    order = np.argsort(position, kind="stable")
    xy = xy[np.concatenate([np.arange(len(xy)), *added])[order]]
    rings = rings[position[order].astype(int)]
    nodes = _numbered(xy[:, 0], tolerance) * len(xy) + _numbered(xy[:, 1], tolerance)
    nodes = np.unique(nodes, return_inverse=True)[1]
    i = np.flatnonzero((rings[1:] == rings[:-1]) & (nodes[1:] != nodes[:-1]))
    return _Edges(xy[i], xy[i + 1], rings[i], np.column_stack([nodes[i], nodes[i + 1]]), tolerance)


def _numbered(values: Array, tolerance: float) -> Array:
    """Equal numbers for values that differ only by rounding."""
    distinct, index = np.unique(values, return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=distinct[0]) > tolerance)[index]


def _sides(edges: _Edges, levels_db: Array) -> tuple[Array, Array, Array]:
    """A number for each side of each line (n ^ 1 is across it), and the extreme levels there."""
    a, b = edges.nodes.T
    pairs = np.minimum(a, b) * (edges.nodes.max() + 1) + np.maximum(a, b)
    side = 2 * np.unique(pairs, return_inverse=True)[1] + (a < b)
    highest, lowest = (np.full(side.max() + 2, value) for value in (-np.inf, np.inf))
    np.maximum.at(highest, side, levels_db)
    np.minimum.at(lowest, side, levels_db)
    return side, highest, lowest


def _true_levels(edges: _Edges, levels_db: Array, features: Array, labels: Sequence[str]) -> Array:
    """Each edge's level. gdal_contour -p gives its bottom band the level 0, whatever it holds."""
    own_db = levels_db[features]
    side, highest, _ = _sides(edges, own_db)
    across_db, least_db = highest[side ^ 1], own_db.min()
    outer, bottom = np.isinf(across_db), []
    skips_a_level = ((least_db < own_db) & (own_db < 0)).any()
    for feature in np.unique(features[(own_db == 0) & (across_db == least_db)]):
        own = features == feature
        shared = own & ~outer
        surrounds = (own & outer).sum() > outer.sum() / 2 and edges.upright[shared].mean() < 0.5
        if (across_db[shared] == least_db).all() and (skips_a_level or surrounds):
            bottom.append(feature)
    if bottom:
        warn(
            f"The band of {listed([labels[i] for i in bottom])} has the level 0 but lies outside "
            "the lowest band, which is how gdal_contour writes it. It is taken to be below all "
            "the other levels."
        )
    return np.where(np.isin(features, bottom), least_db - 1, own_db)


def _contour_edges(
    edges: _Edges, levels_db: Array, homes: Array, degrees: bool
) -> tuple[Array, Array]:
    """Which edges bound their level, and which of those are cuts.

    Each has its level, and `homes` has each ring's polygon.
    """
    side, highest, lowest = _sides(edges, levels_db)
    polygons = homes[edges.rings]
    across_db = highest[side ^ 1]
    outer = np.isinf(across_db)
    steps = ~outer & (across_db != highest[side])
    # Different levels end on one line only where something clipped them all.
    cut = outer & (lowest[side] < highest[side])
    banded = steps.sum() > cut.sum()
    if banded:
        in_bands = np.isin(polygons, polygons[steps])
        cut |= outer & in_bands & (levels_db > levels_db.min())
        warn("The polygons are bands. Each one's level is taken as that of its lower edge.")
    upright = edges.upright
    if upright[steps if banded else ~cut].sum() < (steps if banded else ~cut).sum() / 2:
        if levels_db.min() < levels_db.max():
            cut |= outer & _along_extent(edges)
        cut |= _frame(edges, outer & upright, cut, banded)
    lon = np.abs([edges.starts[:, 0], edges.ends[:, 0]])
    seam = cut & degrees & (np.abs(lon - 180) < 1e-6).all(axis=0)
    return (levels_db > across_db) & ~seam, cut


def _along_extent(edges: _Edges) -> Array:
    """Edges that run along a side of the layer's extent, much farther than a curve would."""
    lengths = np.hypot(*(edges.ends - edges.starts).T)
    found = np.zeros(len(lengths), bool)
    for starts, ends in zip(edges.starts.T, edges.ends.T, strict=True):
        for side in (starts.min(), starts.max()):
            on = np.maximum(np.abs(starts - side), np.abs(ends - side)) <= edges.tolerance
            ring_length = lengths[np.isin(edges.rings, edges.rings[on])].sum()
            long = lengths[on].sum() > max(5 * np.median(lengths), _FRAME_SHARE * ring_length)
            # A clip leaves a corner; the flat side of a rounded contour leaves none.
            beside = np.isin(edges.nodes, edges.nodes[on]).any(axis=1)
            if long and (np.abs(ends - starts) > _CORNER_SINE * lengths)[beside].any():
                found |= on
    return found


def _frame(edges: _Edges, candidates: Array, cut: Array, banded: bool) -> Array:
    """The runs of upright edges that hold a known cut or, round bands, that close."""
    a, b = edges.nodes[candidates].T
    size = edges.nodes.max() + 1
    _, runs = connected_components(coo_matrix((np.ones(len(a)), (a, b)), (size, size)), False)
    run = runs[edges.nodes[:, 0]]
    framing = np.isin(run, run[candidates & cut])
    if banded:
        loose = np.bincount(np.concatenate([a, b]), minlength=size) == 1
        framing |= ~np.isin(run, runs[loose])
    return candidates & framing
