"""One gain contour in the pitch/roll plane: cut at the horizon, and with its ends finished."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry.parts import parts_of, valid_polygon
from ...geometry.satellite import Satellite, place, wrap_deg
from ...geometry.types import Array, Geometry
from ...geometry.view import View
from ...parallel import check_cancelled

ON_HORIZON_DEG = 0.01
# Regions reach this far past the limb, so that no visible point lies on their outer edge.
RIM_DEG = 0.02
_FAR_DEG = 100.0  # where extended lines are closed, far from the Earth
LONGEST_ARC_DEG = 3.0  # a longer chord between two points of the horizon cuts across the Earth
_LONGEST_STEP_DEG = 9.0  # of a ring that only follows the horizon: a hexagon's side
_UNEVEN = 2.5  # how many times longer than its neighbours a step along the horizon may be
_GRAZING = 0.05  # the slope against the limb below which a line runs along it
_PARALLEL_DEG = 10.0  # Akima 1986, section 5


@dataclass(frozen=True)
class Path:
    given: Geometry  # the user's part of the line
    whole: Geometry  # with its ends finished: distances are measured to this
    one_side: Geometry  # the area on one side of it
    extended: bool  # some of `whole` was not drawn


class Line(NamedTuple):
    level_db: float
    path: Path


def where(geometry: Geometry, satellite: Satellite) -> str:
    """The place of something in the view, for a message."""
    xy = shapely.get_coordinates(geometry.representative_point())
    return place(*View(satellite).nearest_lonlat(xy)[0])


def earth_within(satellite: Satellite, beyond_deg: float) -> Geometry:
    """The Earth in the view, out to so far past its limb."""
    # A new polygon each time, since threads must not share one that gets prepared.
    return shapely.polygons(_rim(satellite, beyond_deg))


@lru_cache(64)
def _rim(satellite: Satellite, beyond_deg: float) -> Geometry:
    limb = np.column_stack(satellite.limb())
    return shapely.linearrings(limb * (1 + beyond_deg / np.hypot(*limb.T))[:, None])


def inland_point(lines: Geometry, satellite: Satellite) -> Geometry:
    """The middle of the segment that is farthest from the horizon, where contours crowd."""
    xy, ids = shapely.get_coordinates(parts_of(lines, 1), return_index=True)
    middles = ((xy[1:] + xy[:-1]) / 2)[ids[1:] == ids[:-1]]
    return shapely.Point(middles[np.nanargmax(satellite.inside_limb_deg(*middles.T))])


def view_paths(lonlat: Array, satellite: Satellite) -> list[Path]:
    """The visible stretches of a contour. What runs along the horizon is no contour."""
    xy, hidden = _to_view(lonlat, satellite)
    if len(xy) < 2:
        return []
    closed = len(xy) > 3 and bool((xy[0] == xy[-1]).all())
    depth = satellite.inside_limb_deg(*xy.T)
    if closed and depth.min() > ON_HORIZON_DEG:
        return [ring_path(xy)]
    keep = ~(hidden[:-1] | hidden[1:] | along_horizon(xy, depth, closed, satellite))
    if closed and keep.all():
        return [ring_path(xy)]
    if closed:  # start at a gap, so that no stretch is cut in two
        start = int(np.argmin(keep)) + 1
        xy, keep = np.vstack([xy[start:-1], xy[: start + 1]]), np.roll(keep, -start)
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False))
    stretches = [xy[first : last + 1] for first, last in edges.reshape(-1, 2)]
    return [finished(line, satellite) for line in stretches if leaves_horizon(line, satellite)]


def ring_path(xy: Array) -> Path:
    check_cancelled()
    ring = shapely.linestrings(xy)
    return Path(ring, ring, valid_polygon(shapely.polygons(xy)), False)


def enclosed(lonlat: Array, satellite: Satellite) -> Geometry | None:
    """What a ring holds, in the view, even if it is closed along the horizon. None for a line."""
    xy, _ = _to_view(lonlat, satellite)
    return ring_path(xy).one_side if len(xy) > 3 and (xy[0] == xy[-1]).all() else None


def far_beyond_horizon(lonlat: Array, satellite: Satellite) -> Array:
    """Which vertices are hidden by more than rounding or another Earth could explain."""
    depth = satellite.inside_limb_deg(*satellite.to_view(*lonlat.T, through_earth=True))
    return ~satellite.sees(*lonlat.T) & (depth > ON_HORIZON_DEG)


def in_view(lonlat: Array, satellite: Satellite) -> Array:
    """Hidden vertices lie on the limb."""
    xy, hidden = View(satellite).from_lonlat(lonlat), ~satellite.sees(*lonlat.T)
    if hidden.any():
        xy[hidden] = np.column_stack(satellite.onto_limb(*xy[hidden].T))
    return xy


def _to_view(lonlat: Array, satellite: Satellite) -> tuple[Array, Array]:
    """Pitch and roll without repeats, with a vertex added where the line goes out of sight."""
    check_cancelled()
    seen = satellite.sees(*lonlat.T)
    hidden = ~seen if seen.all() else far_beyond_horizon(lonlat, satellite)
    cuts = np.flatnonzero((hidden[:-1] & seen[1:]) | (seen[:-1] & hidden[1:]))
    if len(cuts):
        near, far = lonlat[cuts + hidden[cuts]], lonlat[cuts + seen[cuts]]
        far[:, 0] = near[:, 0] + wrap_deg(far[:, 0] - near[:, 0])
        for _ in range(30):
            middle = (near + far) / 2
            visible = satellite.sees(*middle.T)[:, None]
            near, far = np.where(visible, middle, near), np.where(visible, far, middle)
        lonlat = np.insert(lonlat, cuts + 1, near, axis=0)
        hidden = np.insert(hidden, cuts + 1, False)
    xy = View(satellite).from_lonlat(lonlat) if seen.all() else in_view(lonlat, satellite)
    if np.hypot(*(xy[0] - xy[-1])) < 1e-9:  # 180 and -180 are one place
        xy[-1] = xy[0]
    new = np.append(True, (xy[1:] != xy[:-1]).any(axis=1) | (hidden[1:] != hidden[:-1]))
    return xy[new], hidden[new]


def along_horizon(xy: Array, depth: Array, closed: bool, satellite: Satellite) -> Array:
    """Which segments only follow the horizon."""
    length = np.hypot(*np.diff(xy, axis=0).T)
    both_ends = (depth[:-1] <= ON_HORIZON_DEG) & (depth[1:] <= ON_HORIZON_DEG)
    grazing = both_ends & (np.abs(np.diff(depth)) <= _GRAZING * length)
    if len(xy) == 2:
        return np.zeros(1, bool)
    arcs = grazing & (length <= LONGEST_ARC_DEG)
    if not closed:
        return arcs
    if grazing.all() and not arcs.any() and length.max() > _LONGEST_STEP_DEG:
        return arcs
    # A ring leaves the horizon to cross the Earth; it does not bounce off it. So a long chord is
    # a contour only between two stretches of the horizon, whose steps are much shorter.
    steps = np.where(grazing, length, np.inf)
    return arcs | (
        grazing & (length <= _UNEVEN * np.maximum(np.roll(steps, 1), np.roll(steps, -1)))
    )


def leaves_horizon(xy: Array, satellite: Satellite) -> bool:
    probes = np.vstack([xy, (xy[1:] + xy[:-1]) / 2])
    return bool((satellite.inside_limb_deg(*probes.T) > ON_HORIZON_DEG).any())


def finished(xy: Array, satellite: Satellite) -> Path:
    """An open line, taken to the horizon or closed as Akima's section 5 says."""
    xy = xy if tuple(xy[0]) <= tuple(xy[-1]) else xy[::-1]  # the same in either direction
    given, ends = shapely.LineString(xy), xy[[0, -1]]
    short = satellite.inside_limb_deg(*ends.T) > ON_HORIZON_DEG
    headings = unit(ends - xy[[1, -2]])
    if short.all() and abs(turning_deg(xy)) > 180 + _PARALLEL_DEG:
        ring = np.vstack([xy, *closing_point(ends, headings), xy[:1]])
        return Path(given, shapely.LineString(ring), valid_polygon(shapely.Polygon(ring)), True)
    headings[~short] = unit(ends[~short])
    far = ends + _FAR_DEG * headings
    tips = np.where(short[:, None], far, ends + (ON_HORIZON_DEG + 2 * RIM_DEG) * headings)
    last, first = np.arctan2(far[::-1, 1], far[::-1, 0])
    angles = np.linspace(last, last + (first - last) % (2 * np.pi), 16)
    round_about = 2 * _FAR_DEG * np.column_stack([np.cos(angles), np.sin(angles)])
    side = valid_polygon(shapely.Polygon(np.vstack([far[0], xy, far[1], round_about])))
    whole = shapely.LineString(np.vstack([tips[0], xy, tips[1]]))
    return Path(given, whole, side, bool(short.any()))


def turning_deg(xy: Array) -> float:
    dx, dy = np.diff(xy, axis=0).T
    return float(wrap_deg(np.diff(np.degrees(np.arctan2(dy, dx)))).sum())


def closing_point(ends: Array, headings: Array) -> list[Array]:
    """The centroid of the ends and the point where their extensions meet, if they do."""
    matrix = np.column_stack([headings[0], -headings[1]])
    if abs(np.linalg.det(matrix)) < 1e-12:
        return []
    reach = np.linalg.solve(matrix, ends[1] - ends[0])
    return [(ends.sum(axis=0) + ends[0] + reach[0] * headings[0]) / 3] if reach.min() > 0 else []


def unit(vectors: Array) -> Array:
    return vectors / np.hypot(*vectors.T)[:, None]
