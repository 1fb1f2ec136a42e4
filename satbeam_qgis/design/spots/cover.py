"""The fewest circles of a hexagonal lattice that cover an area, in the plane of `hexagons`.

Each circle passes through its cell's corners. A point then lies either in one circle's *core*,
which no other reaches, or in the *lens* that two neighbours share. A core that touches the area
needs its circle; a lens needs one of its two.
"""

from collections import defaultdict
from functools import cache

import numpy as np
import shapely

from ...geometry.parts import parts_of
from ...geometry.types import Array
from ...reporting import Progress, stage
from .hexagons import CORNER, NEIGHBOURS, SLANT, Placing, floored, slanted

_ARC_SEGMENTS = 8
_SHIFTS = 24  # along each axis of a cell
_FEWEST_ANGLES, _MOST_ANGLES = 30, 120
_SHIFTS_AN_ANGLE = 4  # that go on to be counted exactly
_EXACT_WORK = 40_000  # cells that all the exact counts may take together
_FEWEST_EXACT, _MOST_EXACT = 4, 200
_AROUND = np.array([i + 1j * j for i in (-1, 0, 1) for j in (-1, 0, 1)])


class Cover:
    """`parts` are points, lines and polygons, whose edges may be `slack` from their true place."""

    def __init__(self, parts: Array, slack: float) -> None:
        points, lines, polygons = (parts_of(parts, dimension) for dimension in range(3))
        edges = np.concatenate([lines, shapely.get_rings(polygons)])
        makers = shapely.multipoints, shapely.multilinestrings, shapely.multipolygons
        kinds = zip(makers, (points, lines, polygons), strict=True)
        self._shapes = [make(own) for make, own in kinds if len(own)]
        shapely.prepare(self._shapes)
        outline = _points_of([*points, *shapely.segmentize(edges, 2 / _SHIFTS)])
        outline = np.unique(np.round(outline * _SHIFTS)) / _SHIFTS
        self._samples = np.concatenate([outline, _inside(polygons)])
        self._core, self._lens = (
            _points_of(p.buffer(slack, quad_segs=1)) for p in _core_and_lens()
        )

    def nodes(self, placing: Placing) -> Array:
        """The nodes whose circles cover the area, with none to spare."""
        cells = np.unique(floored(placing.indices(self._samples) + 0.5 + 0.5j))
        near = np.unique(cells[:, None] + _AROUND)
        turn = np.exp(1j * placing.angle_rad)
        needed = self._touches(placing.points(near), self._core * turn)
        free, pairs = near[~needed], list[tuple[complex, complex]]()
        for step in NEIGHBOURS[:3]:
            own = free[np.isin(free + step, free)]
            own = own[self._touches(placing.points(own), self._lens * slanted(step) * turn)]
            pairs += zip(own.tolist(), (own + step).tolist(), strict=True)
        return np.concatenate([near[needed], _one_of_each(pairs)])

    def promising(self, progress: Progress) -> list[Placing]:
        """The best by a quick count, first to last, and as many as are worth an exact one."""
        reach = np.abs(self._samples).max()
        count = int(np.clip(_SHIFTS * reach, _FEWEST_ANGLES, _MOST_ANGLES))
        found = []
        for index, angle_rad in enumerate(np.arange(count) * (np.pi / 3 / count)):
            progress(index / count)
            scores = _counts_by_shift(Placing(angle_rad).indices(self._samples))
            for shift in np.argsort(scores, kind="stable")[:_SHIFTS_AN_ANGLE]:
                found.append((scores[shift], Placing(angle_rad, _sub_cells()[shift])))
        found.sort(key=lambda pair: pair[0])
        kept = int(np.clip(_EXACT_WORK / (found[0][0] + 1), _FEWEST_EXACT, _MOST_EXACT))
        return [placing for _, placing in found[:kept]]

    def tried(self, progress: Progress) -> list[tuple[Placing, Array]]:
        """Placings and their nodes. The first is neither shifted nor turned."""
        placings, tried = [Placing(), *self.promising(stage(progress, 0, 0.5))], []
        for index, placing in enumerate(placings):
            progress(0.5 + 0.5 * index / len(placings))
            tried.append((placing, self.nodes(placing)))
        return tried

    def _touches(self, centres: Array, ring: Array) -> Array:
        """Whether a polygon, about each of the centres, meets the area."""

        def meets(vertices: Array) -> Array:
            xy = np.stack([vertices.real, vertices.imag], axis=-1)
            own = shapely.polygons(xy)
            return np.any([shapely.intersects(shape, own) for shape in self._shapes], axis=0)

        return meets(centres[:, None] + ring) if len(centres) else np.zeros(0, bool)


def _points_of(geometries: object) -> Array:
    return shapely.get_coordinates(geometries) @ np.array([1, 1j])


def _inside(polygons: Array) -> Array:
    """Points so close together that any core inside a polygon holds one."""
    rows = []
    for polygon in polygons:
        west, south, east, north = polygon.bounds
        lines = [[(west, y), (east, y)] for y in np.arange(south, north, 0.5)[1:]]
        rows += [polygon.intersection(shapely.multilinestrings(lines))] if lines else []
    return _points_of(shapely.segmentize(parts_of(rows, 1), 0.5))


def _core_and_lens() -> tuple[shapely.Polygon, shapely.Polygon]:
    """Of the node at 0, and between it and the node at 1. Together they tile the plane."""
    arc = CORNER * np.exp(1j * np.pi / 6 * np.linspace(-1, 1, _ARC_SEGMENTS + 1)[:-1])
    core = np.outer(SLANT ** np.arange(6), 1 - arc.conj()).ravel()
    lens = np.concatenate([arc, 1 - arc])
    return shapely.Polygon(np.c_[core.real, core.imag]), shapely.Polygon(
        np.c_[lens.real, lens.imag]
    )


def _one_of_each(pairs: list[tuple[complex, complex]]) -> Array:
    """Few nodes that hold an end of every pair, none of which could be left out."""
    partners = defaultdict(set)
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)
    taken: set[complex] = set()
    # Those with the fewest partners are the ones to do without.
    for node in sorted(partners, key=lambda node: (len(partners[node]), node.real, node.imag)):
        if node not in taken:
            taken |= partners[node]
    return np.array(list(taken), complex)


def _counts_by_shift(indices: Array) -> Array:
    """For each of `_sub_cells` as a shift, how many cores hold any of the points."""
    cells = floored(indices)
    within = floored((indices - cells) * _SHIFTS)
    sub_cell = np.minimum(within.real, _SHIFTS - 1) * _SHIFTS + np.minimum(within.imag, _SHIFTS - 1)
    order = np.argsort(cells)
    cells, starts = np.unique(cells[order], return_index=True)
    reached = np.bitwise_or.reduceat(_shifts_that_reach()[sub_cell[order].astype(int)], starts)
    nodes, rows = np.unique((cells[:, None] + _AROUND).ravel(), return_inverse=True)
    used = np.zeros((len(nodes), reached.shape[-1]), np.uint64)
    for side, own in enumerate(rows.reshape(len(cells), -1).T):
        used[own] |= reached[:, side]
    return np.unpackbits(used.view(np.uint8), axis=1).sum(axis=0, dtype=np.int32)


@cache
def _sub_cells() -> Array:
    steps = np.arange(_SHIFTS) / _SHIFTS
    return (steps[:, None] + 1j * steps).ravel()


@cache
def _shifts_that_reach() -> Array:
    """For a point in each sub-cell, and each node around: a bit for each shift.

    It is set where the point lies in that node's core.
    """
    points = slanted(_sub_cells() + (0.5 + 0.5j) / _SHIFTS)
    bits = []
    for node in _AROUND:
        apart = (points[:, None] - slanted(node + _sub_cells())).astype(np.complex64)
        nearest_rival = np.min([np.abs(apart - rival) for rival in slanted(NEIGHBOURS)], axis=0)
        bits.append(np.packbits((nearest_rival > CORNER) & (np.abs(apart) < CORNER), axis=1))
    return np.stack(bits, axis=1).view(np.uint64)
