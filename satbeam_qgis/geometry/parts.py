"""Taking arrays of shapely geometries apart, bending their paths, and putting them together."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import shapely

from .cells import ranks
from .types import Array, Geometry, Transform

# Given segments' ends (a, b), and the images of both, says which need a vertex in the middle.
TooCoarse = Callable[[Array, Array, Array, Array], Array]
_MOST_HALVINGS = 24
_FIRST_COLLECTION = int(shapely.GeometryType.MULTIPOINT)
_SINGLE = (shapely.Point, shapely.LineString, shapely.Polygon)
_SEVERAL = (shapely.MultiPoint, shapely.MultiLineString, shapely.MultiPolygon)
_MULTI = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)


def as_array(geometries: object) -> Array:
    """A geometry, or a sequence of them, as a flat object array."""
    return np.array(geometries, dtype=object, ndmin=1)


def explode(geometries: object) -> tuple[Array, Array]:
    """The single, non-empty parts, and for each the index of the geometry that it came from."""
    parts = as_array(geometries)
    owners = np.arange(len(parts))
    while (several := shapely.get_type_id(parts) >= _FIRST_COLLECTION).any():
        # As `shapely.get_parts`, which takes far longer to start.
        index, rank = ranks(np.where(several, shapely.get_num_geometries(parts), 1))
        parts, owners, several = parts[index], owners[index], several[index]
        parts[several] = shapely.get_geometry(parts[several], rank[several])
    keep = shapely.get_num_coordinates(parts) > 0
    return parts[keep], owners[keep]


def parts_of(geometries: object, dimension: int) -> Array:
    """The single parts that are points (0), lines (1) or polygons (2)."""
    if isinstance(geometries, _SINGLE[dimension]) and not geometries.is_empty:
        return as_array(geometries)
    if isinstance(geometries, _SEVERAL[dimension]):
        parts = shapely.get_geometry(geometries, np.arange(shapely.get_num_geometries(geometries)))
        return parts[~shapely.is_empty(parts)]
    parts, _ = explode(geometries)
    return parts[shapely.get_dimensions(parts) == dimension]


def multipolygon(geometry: Geometry) -> Geometry:
    """Its polygons alone, in an order that does not depend on how it was made."""
    return shapely.normalize(_multi(geometry, 2))


def multiline(geometries: object) -> Geometry:
    return _multi(geometries, 1)


def _multi(geometries: object, dimension: int) -> Geometry:
    return _MULTI[dimension](parts_of(geometries, dimension))


def collect(parts: Array, owners: Array, count: int) -> Array:
    """The inverse of `explode`: `count` valid geometries, None where no part is left."""
    parts, index = explode(parts)
    owners = owners[index]
    out = np.full(count, None, dtype=object)
    alone = np.bincount(owners, minlength=count)[owners] == 1
    out[owners[alone]] = parts[alone]
    dimensions = shapely.get_dimensions(parts)
    for dimension, multi in enumerate(_MULTI):
        chosen = ~alone & (dimensions == dimension)
        if not chosen.any():
            continue
        ids, index = np.unique(owners[chosen], return_inverse=True)
        for owner, whole in zip(ids, multi(parts[chosen], indices=index), strict=True):
            if dimension == 2 and not whole.is_valid:
                whole = shapely.union_all(whole.geoms)
            earlier = out[owner]
            out[owner] = whole if earlier is None else shapely.GeometryCollection([earlier, whole])
    return out


def valid_polygon(polygon: Geometry) -> Geometry:
    """The area that a polygon outlines, without the lines that repairs leave over."""
    if polygon.is_valid:
        return polygon
    return shapely.MultiPolygon(list(parts_of(shapely.make_valid(polygon), 2)))


def mended(parts: object) -> Geometry | None:
    """Single parts as one valid geometry, without any line of no length."""
    own = [valid_polygon(p) if p.geom_type == "Polygon" else p for p in explode(parts)[0]]
    own = [part for part in own if part.is_valid]
    return collect(as_array(own), np.zeros(len(own), int), 1)[0]


def distance_to_segment(points: Array, starts: Array, ends: Array) -> Array:
    """Row by row, for (n, 2) arrays."""
    (x, y), (dx, dy) = (points - starts).T, (ends - starts).T
    along = np.clip((x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-300), 0, 1)
    return np.hypot(x - along * dx, y - along * dy)


def bend(paths: Array, transform: Transform, too_coarse: TooCoarse) -> tuple[Array, Array]:
    """Transform lines or rings, halving segments for as long as they are too coarse.

    Returns the coordinates, and for each the index of its path.
    """
    xy, path_ids = shapely.get_coordinates(paths, return_index=True)
    image = transform(xy)
    first = np.flatnonzero(path_ids[1:] == path_ids[:-1])
    a, b, image_a, image_b = (v.take(i, axis=0) for v in (xy, image) for i in (first, first + 1))
    # A vertex's position is its segment's index, plus how far along that segment it lies.
    start = first.astype(float)
    positions, images = [np.arange(len(xy), dtype=float)], [image]
    for depth in range(1, _MOST_HALVINGS + 1):
        split = too_coarse(a, b, image_a, image_b) if len(a) else np.zeros(0, bool)
        if not split.any():
            break
        a, b, image_a, image_b, start = (v[split] for v in (a, b, image_a, image_b, start))
        middle, half = (a + b) / 2, start + 0.5**depth
        image = transform(middle)
        positions.append(half)
        images.append(image)
        a, b = np.vstack([a, middle]), np.vstack([middle, b])
        image_a, image_b = np.vstack([image_a, image]), np.vstack([image, image_b])
        start = np.concatenate([start, half])
    position = np.concatenate(positions)
    order = np.argsort(position, kind="stable")
    return np.vstack(images).take(order, axis=0), path_ids[position[order].astype(int)]


def chains(count: int, partners: Mapping[int, int]) -> Iterator[tuple[list[int], bool]]:
    """Lines joined end to end: the end by which each is entered, and whether the chain closes.

    Line i has the ends 2i and 2i + 1, and `partners` pairs ends both ways.
    """
    used: set[int] = set()
    # Chains are walked from a loose end; what is then left are rings.
    for first in sorted(range(2 * count), key=lambda end: end in partners):
        entries, end = [], first
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            entries.append(end)
            end = partners.get(end ^ 1, -1)
        if entries:
            yield entries, end >= 0
