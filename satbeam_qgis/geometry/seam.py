"""Geometry in degrees as people draw it at 180: with jumps across it, or with a gap along it."""

import numpy as np
import shapely

from .lonlat import around, fold, ring_area, world
from .parts import as_array, explode, mended
from .satellite import wrap_deg
from .types import Array, Geometry, Transform

_WIDEST_GAP_DEG = 0.15  # on each side; QGIS's own world map stops 0.1 short
_PROJECTED_BAND_DEG = 358.0  # the world in round metres, as from -2e7 to 2e7
_JITTER_DEG = 1e-3


def the_short_way(
    geometries: Array, band_deg: float = 360 - 2 * _WIDEST_GAP_DEG
) -> tuple[Array, Array]:
    """With each edge that spans over 180 degrees taken across 180; and which geometries had one."""
    wide = np.flatnonzero(np.ptp(shapely.bounds(geometries)[:, ::2], axis=1) > 180)
    out, changed = geometries.copy(), []
    for index in wide:
        parts, _ = explode(geometries[index])
        widths = np.ptp(shapely.bounds(parts)[:, ::2], axis=1)
        crossed = [
            _crossing(part, band_deg) if width > 180 else None
            for part, width in zip(parts, widths, strict=True)
        ]
        if any(new is not None for new in crossed):
            changed.append(index)
            pairs = zip(parts, crossed, strict=True)
            out[index] = mended([old if new is None else new for old, new in pairs])
    return out, np.array(changed, int)


def across_a_maps_edge(geometries: Array, transform: Transform) -> tuple[Array, Array]:
    """Which geometries jump across a map of the world; and those in degrees, the short way."""
    parts, owners = explode(geometries)
    areas, lines = (shapely.get_dimensions(parts) == d for d in (2, 1))
    rings, ring_owners = shapely.get_rings(parts[areas], return_index=True)
    paths, owners = np.r_[rings, parts[lines]], np.r_[owners[areas][ring_owners], owners[lines]]
    xy, ids = shapely.get_coordinates(paths, return_index=True)
    widths = np.ptp(shapely.bounds(paths)[:, ::2], axis=1)
    long = np.flatnonzero((ids[1:] == ids[:-1]) & (np.abs(np.diff(xy[:, 0])) > widths[ids[1:]] / 3))
    found: dict[int, Geometry] = {}
    if len(long):
        along = xy[long] + np.linspace(0, 1, 5)[:, None, None] * (xy[long + 1] - xy[long])
        lon = transform(along.reshape(-1, 2))[:, 0].reshape(5, -1)
        lon[~np.isfinite(lon)] = np.nan
        steps = wrap_deg(np.diff(lon, axis=0))
        # Past a pole, the longitude turns by 180 degrees at the most, and all at once.
        jumps = (np.abs(steps.sum(axis=0)) > 180 + _JITTER_DEG) & (np.abs(steps).max(axis=0) < 120)
        for owner, centre_deg in dict(
            zip(owners[ids[long[jumps]]], lon[2, jumps], strict=True)
        ).items():
            own = shapely.get_coordinates(geometries[owner])
            lonlat = transform(own + 1e-12 * (own.mean(axis=0) - own))  # off the very edge
            if np.isfinite(lonlat).all():
                drawn = shapely.set_coordinates(geometries[[owner]], around(lonlat, centre_deg))
                short, changed = the_short_way(drawn, _PROJECTED_BAND_DEG)
                found |= {owner: short[0]} if len(changed) else {}
    return np.array(list(found), int), as_array(list(found.values()))


def _crossing(part: Geometry, band_deg: float) -> Geometry | None:
    """A single line or polygon, split at 180 degrees. None if it has no jump."""
    is_area = part.geom_type == "Polygon"
    given = [shapely.get_coordinates(p) for p in (shapely.get_rings(part) if is_area else [part])]
    turns = [_turns(xy, band_deg) for xy in given]
    if not any(own.any() for own in turns):
        return None
    paths = [xy - np.outer(own, [360, 0]) for xy, own in zip(given, turns, strict=True)]
    if not is_area:
        return fold(shapely.LineString(paths[0]), world())
    shell, *holes = (fold(ring_area(path), world()) for path in paths)
    return shell.difference(shapely.union_all(holes)) if holes else shell


def _turns(xy: Array, band_deg: float) -> Array:
    """The whole turns that a path has jumped by, at each vertex."""
    moves = np.flatnonzero((xy[1:] != xy[:-1]).any(axis=1))
    span = (xy[moves + 1] - xy[moves])[:, 0]
    on_pole = (np.abs(xy[moves, 1]) >= 89.9) & (np.abs(xy[moves + 1, 1]) >= 89.9)
    # A band round the world is closed along its side. An outline that passes 180 goes on from it.
    upright = np.abs(span) < _JITTER_DEG
    band = np.roll(upright, 1) | np.roll(upright, -1) | (len(span) == 1)
    whole = np.abs(span) >= band_deg
    jumps = np.zeros(len(xy))
    jumps[moves + 1] = np.round(span / 360) * ((np.abs(span) > 180) & ~on_pole & ~(whole & band))
    return np.cumsum(jumps)


def without_gap(geometries: Array) -> tuple[Array, Array]:
    """With polygons that stop just short of 180 on both sides taken up to it; and which did."""
    near = np.flatnonzero(
        np.abs(shapely.bounds(geometries)[:, ::2]).max(axis=1) > 180 - _WIDEST_GAP_DEG
    )
    parts, owners = explode(geometries[near])
    beside = np.abs(shapely.bounds(parts)[:, ::2]).max(axis=1) > 180 - _WIDEST_GAP_DEG
    cuts = [
        [_cut(part, sign) if close else None for part, close in zip(parts, beside, strict=True)]
        for sign in (-1, 1)
    ]
    moved = set()
    for side, sign in enumerate((-1, 1)):
        across = [cut for cut in cuts[1 - side] if cut]
        for index, cut in enumerate(cuts[side]):
            if cut and cut[0] < 180 and any(s < cut[2] and cut[1] < n for _, s, n in across):
                xy = shapely.get_coordinates(parts[index])
                xy[sign * xy[:, 0] >= cut[0] - _JITTER_DEG, 0] = sign * 180
                parts[index] = shapely.set_coordinates(parts[[index]], xy)[0]
                moved.add(owners[index])
    out = geometries.copy()
    for owner in moved:
        out[near[owner]] = mended(parts[owners == owner])
    return out, near[sorted(moved)]


def _cut(part: Geometry, sign: int) -> tuple[float, float, float] | None:
    """Where a polygon ends along a meridian beside 180: its longitude, and its south and north."""
    reach = sign * part.bounds[1 + sign]
    if part.geom_type != "Polygon" or not 180 - _WIDEST_GAP_DEG < reach <= 180:
        return None
    lon, lat = shapely.get_coordinates(part.exterior).T
    on = sign * lon >= reach - _JITTER_DEG
    along = on[:-1] & on[1:] & (np.abs(np.diff(lat)) > 10 * np.abs(np.diff(lon)))
    ends = np.concatenate([lat[:-1][along], lat[1:][along]])
    return (reach, ends.min(), ends.max()) if len(ends) else None
