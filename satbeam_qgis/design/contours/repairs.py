"""The slips of digitising: spikes, small gaps, small loops and scraps. Sizes are in the view."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...beams.contoured.paths import ON_HORIZON_DEG, in_view
from ...beams.contoured.repairs import Repair
from ...geometry.parts import chains
from ...geometry.satellite import Satellite
from ...geometry.types import Array

Line = tuple[float, Array]  # a level, and longitudes and latitudes

_GAP_SHARE = 0.03  # of the length of the line that results
_LOOP_SHARE = 0.05  # of the length of the line that has the loop
_SCRAP_SHARE = 0.05  # of the width of all the contours
_MOST_NEIGHBOURS = 6
_MOST_TANGLED = 5000  # pairs of crossing segments; a line with more has no mere slips


def without_spikes(xy: Array) -> Array:
    """Without the steps that a line at once takes back."""
    closed = len(xy) > 1 and (xy[0] == xy[-1]).all()
    if not (xy[2:] == xy[:-2]).all(axis=1).any() and not (closed and (xy[1] == xy[-2]).all()):
        return xy
    kept: list[list[float]] = []
    for point in xy.tolist():
        if len(kept) > 1 and kept[-2] == point:
            kept.pop()
        else:
            kept.append(point)
    tail = 0
    while closed and len(kept) - 2 * tail > 3 and kept[tail + 1] == kept[-tail - 2]:
        tail += 1
    return np.array(kept[tail : len(kept) - tail])


def mended(lines: list[Line], satellite: Satellite, repairs: list[Repair]) -> list[Line]:
    """The lines with small gaps bridged, small loops cut out and scraps left out."""
    views = [in_view(xy, satellite) for _, xy in lines]
    tree = shapely.STRtree([shapely.LineString(xy) for xy in views])
    width_deg = np.ptp(np.vstack(views), axis=0).max()
    levels = np.array([level for level, _ in lines])
    out = []
    for level in dict.fromkeys(levels.tolist()):
        own = np.flatnonzero(levels == level)
        pieces = [np.hstack([lines[i][1], views[i]]) for i in own]  # lon, lat, pitch, roll
        pieces, gaps = _bridged(pieces, tree, levels != level, satellite)
        slips = {"gap": gaps, "loop": [], "scrap": []}
        for piece in pieces:
            if len(pieces) > 1 and _is_scrap(piece, width_deg, satellite):
                slips["scrap"].append(piece)
            else:
                out.append((level, _without_loops(piece, satellite, slips["loop"])[:, :2]))
        repairs += [Repair(level, kind, xy[:, :2]) for kind in slips for xy in slips[kind]]
    return out or lines


def _along_deg(piece: Array) -> Array:
    return np.append(0, np.cumsum(np.hypot(*np.diff(piece[:, 2:], axis=0).T)))


def _is_ring(piece: Array) -> bool:
    return bool((piece[0, :2] == piece[-1, :2]).all())


def _is_scrap(piece: Array, width_deg: float, satellite: Satellite) -> bool:
    """Extended to the horizon, such a line would divide the whole Earth."""
    return bool(
        len(piece) <= 3
        and _along_deg(piece)[-1] < _SCRAP_SHARE * width_deg
        and satellite.inside_limb_deg(*piece[[0, -1], 2:].T).min() > _along_deg(piece)[-1]
    )


def _bridged(
    pieces: list[Array], tree: shapely.STRtree, barriers: Array, satellite: Satellite
) -> tuple[list[Array], list[Array]]:
    """One level's pieces joined across small gaps, and those gaps."""
    rings, lines = [p for p in pieces if _is_ring(p)], [p for p in pieces if not _is_ring(p)]
    if not lines:
        return rings, []
    ends = np.vstack([line[[0, -1]] for line in lines])  # line i has ends 2i and 2i + 1
    partner = _partners(lines, ends[:, 2:], tree, barriers, satellite)
    if not partner:
        return pieces, []
    for entries, closed in chains(len(lines), partner):
        chain = [lines[end // 2][:: -1 if end % 2 else 1] for end in entries]
        whole = np.vstack(chain + [chain[0][:1]] * closed)
        rings.append(whole[np.append(True, (whole[1:] != whole[:-1]).any(axis=1))])
    gaps = [ends[[a, b]] for a, b in partner.items() if a < b]
    return rings, [gap for gap in gaps if (gap[0] != gap[1]).any()]


def _partners(
    lines: list[Array], ends: Array, tree: shapely.STRtree, barriers: Array, satellite: Satellite
) -> dict[int, int]:
    """Ends in pairs, the nearest first. A bridge crosses no other level."""
    gaps, b = KDTree(ends).query(ends, min(_MOST_NEIGHBOURS, len(ends)))
    gaps, a, b = gaps.ravel(), np.repeat(np.arange(len(ends)), b.shape[1]), b.ravel()
    lengths = [_along_deg(line)[-1] for line in lines]
    depth = satellite.inside_limb_deg(*ends.T)
    inland = np.maximum(depth[a], depth[b]) > ON_HORIZON_DEG
    near = (a < b) & inland & (gaps < depth[a] + depth[b]) & (gaps <= _GAP_SHARE * sum(lengths))
    order = np.flatnonzero(near)[np.argsort(gaps[near], kind="stable")]
    bridges = shapely.linestrings(np.stack([ends[a[order]], ends[b[order]]], axis=1))
    bridge, crossed = tree.query(bridges, "intersects")
    waiting = np.delete(order, bridge[barriers[crossed]]).tolist()
    partner: dict[int, int] = {}
    parents = list(range(len(lines)))

    def chain_of(end: int) -> int:
        line = end // 2
        while parents[line] != line:
            parents[line] = parents[parents[line]]
            line = parents[line]
        return line

    count = -1
    while count < len(partner):  # a gap that was too wide may suit the longer line
        count = len(partner)
        waiting = [i for i in waiting if a[i] not in partner and b[i] not in partner]
        for i in waiting:
            one, other = chain_of(a[i]), chain_of(b[i])
            length = lengths[one] + lengths[other] * (one != other)
            if a[i] not in partner and b[i] not in partner and gaps[i] <= _GAP_SHARE * length:
                partner[int(a[i])], partner[int(b[i])] = int(b[i]), int(a[i])
                parents[other], lengths[one] = one, length
    return partner


def _without_loops(piece: Array, satellite: Satellite, cut: list[Array]) -> Array:
    """Goes straight on where the line crosses itself. Adds the loops to `cut`."""
    if len(piece) < 4 or shapely.LineString(piece[:, 2:]).is_simple:
        return piece
    loops = _loops(piece, satellite)
    if _is_ring(piece) and any(wraps for *_, wraps in loops):  # start the ring outside them
        along = _along_deg(piece)
        start = int(np.searchsorted(along, along[-1] / 2))
        piece = np.vstack([piece[start:-1], piece[: start + 1]])
        loops = _loops(piece, satellite)
    kept, done = [], 0
    for first, last, crossing, wraps in loops:
        if first >= done and not wraps:
            kept += [piece[done : first + 1], crossing]
            cut.append(np.vstack([crossing, piece[first + 1 : last + 1], crossing]))
            done = last + 1
    return np.vstack([*kept, piece[done:]])


def _loops(piece: Array, satellite: Satellite) -> list[tuple[int, int, Array, bool]]:
    """The two segments of each small loop, their crossing, and whether it holds a ring's start."""
    xy, along, ring = piece[:, 2:], _along_deg(piece), _is_ring(piece)
    segments = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1))
    tree, loops, tangled = shapely.STRtree(segments), [], 0
    inland = np.flatnonzero(satellite.inside_limb_deg(*((xy[:-1] + xy[1:]) / 2).T) > 1e-3)
    for block in np.array_split(inland, len(inland) // 200 + 1):
        first, last = tree.query(segments[block], "intersects")
        first = block[first]
        apart = (last > first + 1) & ~(ring & (last - first == len(segments) - 1))
        if (tangled := tangled + apart.sum()) > _MOST_TANGLED:
            return []
        for i, j in zip(first[apart].tolist(), last[apart].tolist(), strict=True):
            meeting = shapely.get_coordinates(segments[i].intersection(segments[j]))
            point = meeting[0] if len(meeting) else xy[j]
            length = along[j] - along[i + 1] + np.hypot(*(xy[[i + 1, j]] - point).T).sum()
            wraps = ring and length > (1 - _LOOP_SHARE) * along[-1]
            if wraps or length < _LOOP_SHARE * along[-1]:
                lonlat = np.ravel(satellite.to_earth(*satellite.onto_earth(point[:1], point[1:])))
                loops.append((i, j, np.concatenate([lonlat, point]), bool(wraps)))
    return sorted(loops, key=lambda loop: (loop[0], -loop[1]))
