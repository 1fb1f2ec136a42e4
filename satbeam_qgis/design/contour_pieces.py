"""Whole contours, from lines and polygons as layers hold them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ..beams.regions import Contour
from ..errors import SatBeamError, listed
from ..geometry.parts import explode, parts_of
from ..geometry.satellite import Satellite, wrap_deg
from ..geometry.types import Array
from ..reporting import warn

_SAME_PLACE_DEG = 1e-7


def contours_of(
    geometries: Array, levels_db: Sequence[float | None], labels: Sequence[str]
) -> list[Contour]:
    """Each line or ring of some longitude/latitude geometries, with its geometry's level."""
    parts, owners = explode(geometries)
    points = owners[shapely.get_dimensions(parts) == 0]
    if len(points):
        names = listed([labels[i] for i in np.unique(points)])
        raise SatBeamError(f"{names}: a contour must be a line or a polygon, not a point.")
    if blank := [label for label, level in zip(labels, levels_db, strict=True) if level is None]:
        warn(f"Left out {len(blank)} contour(s) with no level: {listed(blank)}.")
    return [
        Contour(level_db, shapely.get_coordinates(path))
        for part, owner in zip(parts, owners, strict=True)
        if (level_db := levels_db[owner]) is not None
        for path in (shapely.get_rings(part) if part.geom_type == "Polygon" else [part])
    ]


def joined(contours: Sequence[Contour], satellite: Satellite) -> list[Contour]:
    """The contours with cuts along 180 degrees removed, and pieces that meet made one."""
    pieces: dict[float, list[Array]] = defaultdict(list)
    for contour in contours:
        xy = np.array(contour.lonlat_deg)
        # Longitudes that run on through 180 degrees, on the satellite's side of the Earth.
        xy[:, 0] -= 360 * np.round((xy[:, 0] - satellite.lon_deg) / 360)
        pieces[contour.level_db].append(xy)
    return [
        Contour(level, np.column_stack([wrap_deg(xy[:, 0]), xy[:, 1]]).tolist())
        for level, own in pieces.items()
        for xy in _merged(_without_seam(_without_copies(own, level)))
    ]


def _without_copies(pieces: list[Array], level_db: float) -> list[Array]:
    lines = shapely.normalize([shapely.LineString(xy) for xy in pieces])
    shapes = shapely.to_wkb(lines, output_dimension=2)
    distinct = dict(zip(shapes, pieces, strict=True))
    if len(distinct) < len(pieces):
        warn(f"A {level_db:g} dB contour is given more than once. Each is used once.")
    return list(distinct.values())


def _without_seam(pieces: list[Array]) -> list[Array]:
    """Drops the edges along 180 degrees where polygons from both sides meet."""

    def on_seam(xy: Array) -> Array:
        on = np.abs(np.abs(xy[:, 0]) - 180) < _SAME_PLACE_DEG
        return on[:-1] & on[1:] & (xy[:-1, 1] != xy[1:, 1])

    spans = [np.column_stack([xy[:-1, 1], xy[1:, 1]])[on_seam(xy)] for xy in pieces]
    south, north = np.sort(np.vstack(spans), axis=1).T
    out = []
    for xy in pieces:
        cuts = [
            i + 1
            for i in np.flatnonzero(on_seam(xy))
            if ((south < (middle := xy[i : i + 2, 1].mean())) & (middle < north)).sum() > 1
        ]
        out += [piece for piece in np.split(xy, cuts) if len(piece) > 1]
    return out


def _merged(pieces: list[Array]) -> list[Array]:
    rings = [xy for xy in pieces if (xy[0] == xy[-1]).all()]
    lines = [xy.copy() for xy in pieces if (xy[0] != xy[-1]).any()]
    if not lines:
        return rings
    ends = np.vstack([xy[[0, -1]] for xy in lines])
    points = shapely.points(ends)
    end, twin = shapely.STRtree(points).query(shapely.buffer(points, _SAME_PLACE_DEG, quad_segs=1))
    first = np.arange(len(ends))
    np.minimum.at(first, end, twin)
    for xy, pair in zip(lines, ends[first].reshape(-1, 2, 2), strict=True):
        xy[[0, -1]] = pair
    whole = shapely.line_merge(shapely.MultiLineString([xy.tolist() for xy in lines]))
    return rings + [shapely.get_coordinates(line) for line in parts_of(whole, 1)]
