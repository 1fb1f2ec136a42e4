"""Areas, lengths and means on the ground, for geometry that is straight in longitude/latitude."""

import numpy as np
import shapely
from shapely.affinity import translate

from .cells import ranks
from .parts import parts_of
from .satellite import Satellite
from .types import Array, Geometry

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(7)
_FEWEST_SAMPLES_A_PART = 9


def area_km2(geometry: Geometry, satellite: Satellite) -> float:
    """On the satellite's Earth, by Green's theorem."""
    return float(_areas_km2(parts_of(geometry, 2), satellite).sum())


def length_km(geometry: Geometry, satellite: Satellite) -> float:
    """Of the lines in a geometry."""
    start, end, _ = _edges(parts_of(geometry, 1))
    return float(_lengths_km(start, end, satellite).sum())


def outline(area: Geometry) -> Geometry:
    """An area's boundary, without the cut where it runs on through 180 degrees."""
    rim = area.boundary
    west, _, east, _ = area.bounds
    if east - west < 360:
        return rim
    cut = shapely.MultiLineString(list(parts_of(rim.intersection(translate(rim, 360)), 1)))
    return rim.difference(cut).difference(translate(cut, -360))


def samples(area: Geometry, satellite: Satellite, count: float) -> tuple[Array, Array]:
    """About `count` places inside an area, as (n, 2), and the km2 that each stands for.

    Each part has its own rows of latitude, so no island or strip can fall between them.
    """
    parts = parts_of(area, 2)
    areas = _areas_km2(parts, satellite)
    counts = np.maximum(count * areas / max(areas.sum(), 1e-300), _FEWEST_SAMPLES_A_PART)
    rows = np.ceil(1.5 * np.sqrt(counts))
    _, south, _, north = shapely.bounds(parts).T
    spacing = (north - south) / rows

    rings, ring_parts = shapely.get_rings(parts, return_index=True)
    start, end, ring = _edges(rings)
    part = ring_parts[ring]
    a, b = ((xy[:, 1] - south[part]) / spacing[part] - 0.5 for xy in (start, end))
    first, last = np.ceil(np.minimum(a, b)), np.ceil(np.maximum(a, b))
    edge, rank = ranks((last - first).astype(int))
    row, part = first[edge] + rank, part[edge]
    lon = start[edge, 0] + (end - start)[edge, 0] * (row - a[edge]) / (b - a)[edge]
    order = np.lexsort((lon, row, part))
    enter, leave = order[::2], order[1::2]  # along a row, edges lead in and out by turns
    west, width, row, part = lon[enter], lon[leave] - lon[enter], row[enter], part[enter]

    total = np.maximum(np.bincount(part, width)[part], 1e-300)
    pieces = np.ceil(counts[part] * width / total).astype(int)
    span, rank = ranks(pieces)
    step, part = width[span] / pieces[span], part[span]
    lat = south[part] + (row[span] + 0.5) * spacing[part]
    weights = step * np.prod(_radii_km(np.radians(lat), satellite), axis=0)
    weights *= areas[part] / np.bincount(part, weights)[part]
    return np.column_stack([west[span] + (rank + 0.5) * step, lat]), weights


def samples_along(lines: Geometry, satellite: Satellite, count: int) -> tuple[Array, Array]:
    """At least `count` places on lines, as (n, 2), and the km that each stands for."""
    start, end, _ = _edges(shapely.segmentize(parts_of(lines, 1), lines.length / count or 1))
    return (start + end) / 2, _lengths_km(start, end, satellite)


def _lengths_km(start: Array, end: Array, satellite: Satellite) -> Array:
    east, north = _radii_km(_latitudes_rad(start, end), satellite)
    lon, lat = np.radians(end - start).T[:, :, None]
    return np.hypot(east * lon, north * lat) @ _WEIGHTS / 2


def _areas_km2(polygons: Array, satellite: Satellite) -> Array:
    rings, owners = shapely.get_rings(polygons, return_index=True)
    start, end, ring = _edges(rings)
    a, b = satellite.earth_radii_km
    zone = np.sin(_latitudes_rad(start, end))  # from the equator, for a radian of longitude
    if a != b:
        e = np.sqrt(1 - (b / a) ** 2)
        zone = (zone / (1 - (e * zone) ** 2) + np.arctanh(e * zone) / e) / 2
    strips = b * b * (zone @ _WEIGHTS) / 2 * np.radians(end[:, 0] - start[:, 0])
    inside = np.abs(np.bincount(ring, strips, len(rings)))
    hole = np.diff(owners, prepend=-1) == 0
    return np.maximum(np.bincount(owners, np.where(hole, -inside, inside), len(polygons)), 0)


def _edges(paths: Array) -> tuple[Array, Array, Array]:
    """Starts, ends, and the index of each edge's path."""
    xy, ids = shapely.get_coordinates(paths, return_index=True)
    first = np.flatnonzero(ids[1:] == ids[:-1])
    return xy[first], xy[first + 1], ids[first]


def _latitudes_rad(start: Array, end: Array) -> Array:
    """Gauss's nodes along each edge, a row an edge."""
    return np.radians(start[:, 1:] + (end - start)[:, 1:] * (_NODES + 1) / 2)


def _radii_km(lat_rad: Array, satellite: Satellite) -> tuple[Array, Array]:
    """The length of a radian of longitude, and of latitude."""
    a, b = satellite.earth_radii_km
    w = np.sqrt(1 - (1 - (b / a) ** 2) * np.sin(lat_rad) ** 2)
    return a * np.abs(np.cos(lat_rad)) / w, b * b / a / w**3
