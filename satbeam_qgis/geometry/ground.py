"""Areas, lengths and means on the ground, for geometry that is straight in longitude/latitude."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from .cells import is_first, ranks
from .parts import parts_of
from .satellite import Satellite
from .types import Array, Geometry

_SHORT_RULE, _LONG_RULE = (np.polynomial.legendre.leggauss(nodes) for nodes in (2, 7))
_SHORT_DEG = 0.1  # of latitude; along such an edge the two rules agree to rounding
_FEWEST_SAMPLES_A_PART = 9


def area_km2(geometry: Geometry, satellite: Satellite) -> float:
    """On the satellite's Earth, by Green's theorem."""
    return float(areas_km2(parts_of(geometry, 2), satellite).sum())


def length_km(geometry: Geometry, satellite: Satellite) -> float:
    """Of the lines in a geometry."""
    return float(lengths_km(parts_of(geometry, 1), satellite).sum())


def lengths_km(lines: Array, satellite: Satellite) -> Array:
    """Of each single line."""
    start, end, line = _edges(lines)
    return np.bincount(line, _lengths_km(start, end, satellite), len(lines))


def outline(area: Geometry) -> Geometry:
    """An area's boundary, without the cut where it runs on through 180 degrees."""
    rim = area.boundary
    west, _, east, _ = area.bounds
    if east - west < 360:
        return rim
    cut = shapely.MultiLineString(list(parts_of(rim.intersection(translate(rim, 360)), 1)))
    return rim.difference(cut).difference(translate(cut, -360))


class Spans(NamedTuple):
    """Stretches of parallels that stand for polygons, in order of polygon, from south and west."""

    part: Array
    west_deg: Array
    width_deg: Array
    lat_deg: Array
    km2: Array
    pieces: Array  # its share of its polygon's places

    def places(self, span: Array, share: Array) -> Array:
        """As (n, 2), each a share of the way along a span."""
        lon = self.west_deg.take(span) + share * self.width_deg.take(span)
        return np.column_stack([lon, self.lat_deg.take(span)])


def samples(parts: Array, areas: Array, satellite: Satellite, count: float) -> tuple[Array, Array]:
    """About `count` places, as (n, 2), in polygons of known km2; and the km2 of each."""
    rings, owners = shapely.get_rings(parts, return_index=True)
    own = spans(rings, owners, areas, satellite, count * areas / max(areas.sum(), 1e-300))
    span, rank = ranks(own.pieces)
    pieces = own.pieces.take(span)
    return own.places(span, (rank + 0.5) / pieces), own.km2.take(span) / pieces


def spans(
    rings: Array, ring_parts: Array, areas: Array, satellite: Satellite, counts: Array
) -> Spans:
    """For about `counts` places in polygons of known km2, which are given by their rings.

    Each part has its own rows of latitude, so no island or strip can fall between them.
    """
    counts = np.maximum(counts, _FEWEST_SAMPLES_A_PART)
    rows = np.ceil(1.5 * np.sqrt(counts))
    _, south, _, north = shapely.bounds(rings[is_first(ring_parts)]).T
    spacing = (north - south) / rows

    start, end, ring = _edges(rings)
    part = ring_parts[ring]
    a, b = ((xy[:, 1] - south[part]) / spacing[part] - 0.5 for xy in (start, end))
    first, last = np.ceil(np.minimum(a, b)), np.ceil(np.maximum(a, b))
    edge, rank = ranks((last - first).astype(int))
    row, part = first[edge] + rank, part[edge]
    lon = start[edge, 0] + (end[edge, 0] - start[edge, 0]) * (row - a[edge]) / (b - a)[edge]
    order = np.lexsort((lon, row, part))
    enter, leave = order[::2], order[1::2]  # along a row, edges lead in and out by turns
    west, width, row, part = lon[enter], lon[leave] - lon[enter], row[enter], part[enter]

    total = np.maximum(np.bincount(part, width)[part], 1e-300)
    pieces = np.ceil(counts[part] * width / total).astype(int)
    lat = south[part] + (row + 0.5) * spacing[part]
    km2 = width * np.prod(_radii_km(np.radians(lat), satellite), axis=0)
    km2 *= areas[part] / np.maximum(np.bincount(part, km2)[part], 1e-300)
    return Spans(*(column[pieces > 0] for column in (part, west, width, lat, km2, pieces)))


def samples_along(lines: Geometry, satellite: Satellite, count: int) -> tuple[Array, Array]:
    """At least `count` places on lines, as (n, 2), and the km that each stands for."""
    start, end, _ = _edges(shapely.segmentize(parts_of(lines, 1), lines.length / count or 1))
    return (start + end) / 2, _lengths_km(start, end, satellite)


def _lengths_km(start: Array, end: Array, satellite: Satellite) -> Array:
    lon, lat = np.radians(end - start).T

    def speed(lat_rad: Array, own: Array | slice) -> Array:
        east, north = _radii_km(lat_rad, satellite)
        return np.sqrt((east * lon[own]) ** 2 + (north * lat[own]) ** 2)

    return _mean_along(start, end, speed)


def areas_km2(polygons: Array, satellite: Satellite) -> Array:
    """Of each single polygon."""
    rings, owners = shapely.get_rings(polygons, return_index=True)
    start, end, ring = _edges(rings)
    a, b = satellite.earth_radii_km

    def zone(lat_rad: Array, _: Array | slice) -> Array:
        """From the equator, for a radian of longitude."""
        sin, e = np.sin(lat_rad), np.sqrt(1 - (b / a) ** 2)
        return sin if a == b else (sin / (1 - (e * sin) ** 2) + np.arctanh(e * sin) / e) / 2

    strips = b * b * _mean_along(start, end, zone) * np.radians(end[:, 0] - start[:, 0])
    inside = np.abs(np.bincount(ring, strips, len(rings)))
    hole = np.diff(owners, prepend=-1) == 0
    return np.maximum(np.bincount(owners, np.where(hole, -inside, inside), len(polygons)), 0)


def _edges(paths: Array) -> tuple[Array, Array, Array]:
    """Starts, ends, and the index of each edge's path."""
    xy, ids = shapely.get_coordinates(paths, return_index=True)
    first = np.flatnonzero(ids[1:] == ids[:-1])
    return xy.take(first, axis=0), xy.take(first + 1, axis=0), ids.take(first)


def _mean_along(start: Array, end: Array, of: Callable[[Array, Array | slice], Array]) -> Array:
    """By Gauss's rule. `of` takes latitudes in radians, a column an edge, and which edges."""
    south, rise = np.radians(start[:, 1]), np.radians(end[:, 1] - start[:, 1])
    mean, long = np.empty(len(start)), np.flatnonzero(np.abs(rise) > np.radians(_SHORT_DEG))
    for own, (nodes, weights) in ((slice(None), _SHORT_RULE), (long, _LONG_RULE)):
        mean[own] = weights @ of(south[own] + rise[own] * (nodes[:, None] + 1) / 2, own) / 2
    return mean


def _radii_km(lat_rad: Array, satellite: Satellite) -> tuple[Array, Array]:
    """The length of a radian of longitude, and of latitude."""
    a, b = satellite.earth_radii_km
    cos = np.abs(np.cos(lat_rad))
    w = np.sqrt((b / a) ** 2 + (1 - (b / a) ** 2) * cos * cos)
    return a * cos / w, b * b / a / (w * w * w)
