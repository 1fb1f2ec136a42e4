"""Making valid longitude/latitude geometry: across 180 degrees, and round the poles."""

import numpy as np
import shapely
from shapely.affinity import translate

from ..errors import SatBeamError
from .parts import TooCoarse, bend, collect, distance_to_segment, explode, parts_of, valid_polygon
from .satellite import wrap_deg
from .types import Array, Geometry, Transform

# No edge is left longer, so that a jump at 180 degrees cannot be taken for a long edge.
LONGEST_EDGE_DEG = 2.0
# A degree on the ground is at most 0.18 degrees of view.
_GROUND_TOLERANCE_DEG = 5e-4


def to_lonlat(geometries: Array, transform: Transform) -> Array:
    """Geometries that are straight in their own CRS, in degrees and split at 180."""

    def checked(xy: Array) -> Array:
        lonlat = transform(xy)
        lost = ~np.isfinite(lonlat).all(axis=1)
        if lost.any():
            x, y = xy[lost][0]
            raise SatBeamError(
                f"The position {x:g}, {y:g} is not on the Earth in the layer's CRS. "
                "Check that the layer has the right CRS."
            )
        return lonlat

    def too_coarse(a: Array, b: Array, start: Array, end: Array) -> Array:
        middle, end = beside(checked((a + b) / 2), start), beside(end, start)
        return distance_to_segment(middle, start, end) > _GROUND_TOLERANCE_DEG

    parts, owners = explode(geometries)
    return collect(land(parts, checked, too_coarse), owners, len(geometries))


def beside(lonlat: Array, anchor: Array) -> Array:
    """The same places, with longitudes within 180 degrees of the anchor's."""
    return np.column_stack([anchor[:, 0] + wrap_deg(lonlat[:, 0] - anchor[:, 0]), lonlat[:, 1]])


def around(lonlat: Array, centre_deg: float) -> Array:
    """The same for one longitude. Adds whole turns only, so digits are kept."""
    return lonlat - np.outer(np.round((lonlat[:, 0] - centre_deg) / 360), [360, 0])


def land(parts: Array, transform: Transform, too_coarse: TooCoarse) -> Array:
    """Single parts from any plane, as valid geometries between -180 and 180 degrees."""

    def long_or_coarse(a: Array, b: Array, start: Array, end: Array) -> Array:
        long = np.maximum(*np.abs(beside(end, start) - start).T) > LONGEST_EDGE_DEG
        return long | too_coarse(a, b, start, end)

    def wrapped(xy: Array) -> Array:
        lonlat = transform(xy)
        return np.column_stack([wrap_deg(lonlat[:, 0]), lonlat[:, 1]])

    out = parts.copy()
    points, lines, polygons = (shapely.get_dimensions(parts) == d for d in range(3))
    if points.any():
        out[points] = shapely.points(wrapped(shapely.get_coordinates(parts[points])))
    if lines.any():
        paths = _unwrapped(*bend(parts[lines], wrapped, long_or_coarse))
        out[lines] = [fold(shapely.LineString(path), world()) for path in paths]
    if polygons.any():
        rings, owners = shapely.get_rings(parts[polygons], return_index=True)
        paths = _unwrapped(*bend(rings, wrapped, long_or_coarse))
        areas = np.array([fold(ring_area(path), world()) for path in paths], dtype=object)
        each = np.split(areas, np.flatnonzero(np.diff(owners)) + 1)
        out[polygons] = [
            a[0].difference(shapely.union_all(a[1:])) if len(a) > 1 else a[0] for a in each
        ]
    return out


def world(centre_deg: float = 0.0) -> Geometry:
    return shapely.box(centre_deg - 180, -90, centre_deg + 180, 90)


def unwrap(lonlat: Array) -> Array:
    """A path without jumps at 180 degrees. Adds whole turns only, so digits are kept."""
    turns = np.cumsum(np.round(np.diff(lonlat[:, 0], prepend=lonlat[0, 0]) / 360))
    return np.column_stack([lonlat[:, 0] - 360 * turns, lonlat[:, 1]])


def ring_area(ring: Array) -> Geometry:
    """The area inside an unwrapped ring. One that circles the globe holds the nearer pole."""
    turn = ring[-1, 0] - ring[0, 0]
    if abs(turn) < 180:
        return valid_polygon(shapely.Polygon(ring))
    pole = np.copysign(90, np.diff(ring[:, 0]) @ np.sin(np.radians(ring[1:, 1])) * turn)
    # Three turns of the ring, so that the cut to the pole falls well outside the middle one.
    shift = np.array([360 * np.sign(turn), 0])
    path = np.vstack([ring[:-1] - shift, ring[:-1], ring + shift])
    cap = valid_polygon(shapely.Polygon([*path, (path[-1, 0], pole), (path[0, 0], pole)]))
    middle = ring[0, 0] + turn / 2
    offset = 360 * np.round(middle / 360)
    return _clip(translate(cap, -offset), world(), 2)


def fold(part: Geometry, window: Geometry) -> Geometry:
    """What lies in `window` of a line or area, and of its copies a whole turn apart."""
    if part.is_empty:
        return part
    (west, _, east, _), (low, _, high, _) = part.bounds, window.bounds
    if low <= west and east <= high and window.covers(part):
        return part
    dimension = int(shapely.get_dimensions(part))
    turns = range(int(np.ceil((low - east) / 360)), int(np.floor((high - west) / 360)) + 1)
    pieces = [_clip(translate(part, 360.0 * turn), window, dimension) for turn in turns]
    if dimension == 2:
        return shapely.union_all(pieces)
    return shapely.line_merge(shapely.MultiLineString(list(parts_of(pieces, 1))), directed=True)


def _clip(part: Geometry, window: Geometry, dimension: int) -> Geometry:
    if dimension == 1:
        return part.intersection(window)
    # Moving a polygon rounds its coordinates, which can make it touch itself.
    return shapely.MultiPolygon(list(parts_of(valid_polygon(part).intersection(window), 2)))


def _unwrapped(lonlat: Array, path_ids: Array) -> list[Array]:
    return [unwrap(path) for path in np.split(lonlat, np.flatnonzero(np.diff(path_ids)) + 1)]
