"""Where a pattern's local maxima or minima lie, to far better than a grid tells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.spatial import Delaunay

from ...geometry.cells import ranks
from ...geometry.nearest import Segments
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...parallel import check_cancelled
from ..base import Chart
from ..charts import grid_lines

_GOLDEN, _GOLDEN_STEPS = (np.sqrt(5) - 1) / 2, 10
_NODES_AT_ONCE, _BOXES_AT_ONCE = 1 << 16, 1 << 12
_MOST_MARKS = 200_000  # along a coast
# Marks far outside the view, so that a straight coast has triangles.
_FRAME = 30.0 * np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)])

Score = Callable[[Array, Array], Array]


def tops_in_chart(
    score: Score, chart: Chart, satellite: Satellite, slack: Callable[[Array], Array]
) -> Array:
    """The (2, n) local maxima of a score, on the chart's axes.

    One may be the highest point of a sharp ridge, and the highest node need not be beside it.
    So a search is made round every node of such a ridge, and round the chart's landmarks.
    """
    steps = np.array(chart.steps_deg)[:, None]
    u, v = grid_lines(replace(chart, landmarks=chart.landmarks[:0]), satellite)
    u, v = u * steps[0], v * steps[1]
    column, row = _ridge_nodes(score, u, v, slack)
    nodes = np.hstack([[u[column], v[row]], chart.landmarks.T])
    low = np.hstack([[u[column - 1], v[row - 1]], chart.landmarks.T - steps])
    high = np.hstack([[u[column + 1], v[row + 1]], chart.landmarks.T + steps])
    found = [chart.landmarks.T]
    for start in range(0, nodes.shape[1], _BOXES_AT_ONCE):
        node, a, b = (xy[:, start : start + _BOXES_AT_ONCE] for xy in (nodes, low, high))
        best, *xy = _highest_in_boxes(score, a, b)
        is_inside = (np.abs(2 * np.array(xy) - a - b) < 0.95 * (b - a)).all(axis=0)
        is_node = best <= score(*node)
        found.append(np.where(is_node, node, xy)[:, is_inside | is_node])
    return np.hstack(found)


def farthest_from(lines: Segments, spacing: float) -> Array:
    """The (2, n) local maxima of the distance from some lines, and a point of each line.

    Among marks along the lines, those are the centres of the Delaunay triangles that are acute.
    """
    counts = np.ceil(lines.length / max(spacing, lines.length.sum() / _MOST_MARKS)).astype(np.intp)
    segment, rank = ranks(counts)
    along = (rank / counts[segment])[:, None] * (lines.ends - lines.starts)[segment]
    marks = np.vstack([lines.starts[segment] + along, _FRAME])
    a, b, c = (marks @ [1, 1j])[Delaunay(marks).simplices].T
    sides = np.abs([b - c, c - a, a - b]) ** 2
    weights = sides * (sides.sum(axis=0) - 2 * sides)  # of the corners, in the circle's centre
    acute = (weights >= 0).all(axis=0) & (weights.sum(axis=0) > 0)
    centres = (weights * [a, b, c]).sum(axis=0)[acute] / weights.sum(axis=0)[acute]
    return np.hstack([[centres.real, centres.imag], lines.starts[~lines.has_previous].T])


def _ridge_nodes(
    score: Score, u: Array, v: Array, slack: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """The columns and rows of the nodes beside which the score may have a maximum."""
    bands = []
    for own in np.array_split(v, len(u) * len(v) // _NODES_AT_ONCE + 1):
        check_cancelled()
        bands.append(score(*np.meshgrid(u, own)))
    values, inner = np.vstack(bands), np.s_[1:-1, 1:-1]
    at, around, rise = values[inner], ndimage.maximum_filter(values, 3)[inner], 0.0
    for one, other in (values[1:-1, :-2], values[1:-1, 2:]), (values[:-2, 1:-1], values[2:, 1:-1]):
        rise = np.maximum(rise, (2 * at - one - other) * (at >= np.maximum(one, other)))
    is_top = at == around
    matters = (rise > slack(at) * np.where(is_top, 0.1, 1)) & (at + rise >= around)
    row, column = np.nonzero(matters)
    # One node serves for a whole plateau: a patch that holds only a part has some on its edge.
    plateau = ndimage.label(is_top, np.ones((3, 3)))[0][row, column]
    kept = plateau == 0
    kept[np.unique(plateau, return_index=True)[1]] = True
    row, column = row[kept], column[kept]
    return column + 1, row + 1


def _highest_in_boxes(score: Score, low: Array, high: Array) -> Array:
    """A search along y inside a search along x, which no ridge can stall. It gives score, x, y."""

    def along_y(x: Array) -> Array:
        check_cancelled()
        return _golden(lambda y: np.array([score(x, y), x, y]), low[1], high[1])

    return _golden(along_y, low[0], high[0])


def _golden(tried: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Golden sections. `tried` gives rows, the first of which is to be as high as it can."""
    at = low + _GOLDEN * (high - low)
    best = tried(at)
    for _ in range(_GOLDEN_STEPS):
        other = low + high - at
        found = tried(other)
        better = found[0] > best[0]
        at, other, best = (
            np.where(better, other, at),
            np.where(better, at, other),
            np.where(better, found, best),
        )
        low, high = np.where(other < at, other, low), np.where(other < at, high, other)
    return best
