"""Whole contours, from lines and polygons as layers hold them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...beams.contoured.regions import Contour
from ...beams.contoured.repairs import Repair
from ...choices import MOST_LISTED
from ...errors import SatBeamError, about, check_count, counted, listed
from ...geometry.intake import Frame, vertices_on_earth
from ...geometry.lonlat import around
from ...geometry.parts import as_array, explode, parts_of
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Array
from ...reporting import warn
from .cuts import CutContour
from .polygons import Outline, outlines
from .repairs import mended, without_spikes

MOST_VERTICES = 500_000
_MOST_PEAKS = 2000
_SAME_PLACE_DEG = 1e-7


def check_vertices(count: int) -> None:
    if count > MOST_VERTICES:
        raise SatBeamError(
            f"The contours have more than {MOST_VERTICES:,} vertices, which is the limit. "
            "Simplify them, or keep fewer levels."
        )


def check_size(contours: Sequence[Contour], peak_count: int) -> None:
    check_vertices(sum(len(contour.lonlat_deg) for contour in contours))
    count, remedy = len({c.level_db for c in contours}), "Check that the field holds levels."
    check_count(count, MOST_LISTED, "different levels", remedy)
    check_count(peak_count, _MOST_PEAKS, "peaks", "Keep the highest.")


def contours_of(
    geometries: Array,
    levels_db: Sequence[float | None],
    labels: Sequence[str],
    frame: Frame = None,
) -> list[Contour]:
    """The lines of some geometries, and those edges of their polygons that are contours."""
    check_vertices(int(shapely.get_num_coordinates(geometries).sum()))
    vertices_on_earth(geometries, frame, labels)  # refuses, by name, what is not on the Earth
    parts, owners = explode(geometries)
    dimensions = shapely.get_dimensions(parts)
    if (dimensions == 0).any():
        names = listed([labels[i] for i in np.unique(owners[dimensions == 0])])
        if (dimensions == 0).all():
            raise SatBeamError(f"{names}: a contour must be a line or a polygon, not a point.")
        warn(f"The points of {names} are left out, because a contour must be a line or a polygon.")
    drawn = np.unique(owners[dimensions > 0])
    if blank := [labels[i] for i in drawn if levels_db[i] is None]:
        if len(blank) == len(drawn):
            raise SatBeamError("No contour has a level. Choose the field that holds the levels.")
        words = counted(len(blank), "contour[s] with no level [is|are] left out")
        warn(f"{words}: {listed(blank)}.")
    levels = np.array(levels_db, float)
    lines, polygons = ((dimensions == d) & ~np.isnan(levels[owners]) for d in (1, 2))
    paths = [Outline(*pair, {}) for pair in zip(parts[lines], owners[lines], strict=True)]
    if polygons.any():
        paths += outlines(parts[polygons], owners[polygons], levels, labels, frame is None)
    on_earth = vertices_on_earth(
        as_array([path.line for path in paths]), frame, [labels[path.owner] for path in paths]
    )
    contours: list[Contour] = []
    for line, (_, owner, cuts) in zip(on_earth, paths, strict=True):
        with about(labels[owner]):
            if levels[owner] > 1e9:  # the top band of gdal_contour -p has no upper edge
                raise SatBeamError(
                    f"{levels[owner]:g} is not a level. For bands, give the field of their lower "
                    "edge."
                )
            contours.append(CutContour(float(levels[owner]), shapely.get_coordinates(line), cuts))
    return contours


def joined(
    contours: Sequence[Contour], satellite: Satellite, repairs: list[Repair]
) -> list[Contour]:
    """Clean contours: without cuts along 180 degrees, in one piece each, and with slips mended."""
    pieces: dict[float, list[Array]] = defaultdict(list)
    for contour in contours:
        drawn = around(np.array(contour.lonlat_deg), satellite.lon_deg)
        xy = drawn[np.append(True, (drawn[1:] != drawn[:-1]).any(axis=1))]
        if len(plain := without_spikes(xy)) < 2:
            repairs.append(Repair(contour.level_db, "scrap", drawn))
            continue
        pieces[contour.level_db].append(plain)
        if len(plain) < len(xy):
            spikes = shapely.LineString(xy).difference(shapely.LineString(plain))
            for spike in parts_of(spikes, 1):
                repairs.append(Repair(contour.level_db, "spike", shapely.get_coordinates(spike)))
    whole = []
    for level, own in pieces.items():
        copies: list[Array] = []
        single = _without_overlaps(_without_seam(_distinct(own, copies)), copies)
        whole += [(level, xy) for xy in _merged(single)]
        repairs += [Repair(level, "copy", xy) for xy in copies]
    if not whole:
        raise SatBeamError("No contour has any length. Give lines or polygons, each with a level.")
    return [
        Contour(level, np.column_stack([wrap_deg(xy[:, 0]), xy[:, 1]]).tolist())
        for level, xy in mended(whole, satellite, repairs)
    ]


def _distinct(pieces: list[Array], copies: list[Array]) -> list[Array]:
    """Two copies of a ring must not pass for the two sides of a cut."""
    lines = shapely.normalize([shapely.LineString(xy) for xy in pieces])
    distinct: dict[bytes, Array] = {}
    for key, xy in zip(shapely.to_wkb(lines, output_dimension=2), pieces, strict=True):
        copies += [xy] * (key in distinct)
        distinct[key] = xy
    return list(distinct.values())


def _without_overlaps(pieces: list[Array], copies: list[Array]) -> list[Array]:
    """Keeps each segment only where it first appears."""
    if not pieces:
        return []
    places = np.round(np.vstack(pieces) / _SAME_PLACE_DEG) @ [1, 1j]
    ids = np.unique(places, return_inverse=True)[1]
    keys = np.minimum(ids[:-1], ids[1:]) * len(ids) + np.maximum(ids[:-1], ids[1:])
    ends = np.cumsum([len(xy) for xy in pieces])
    keys[ends[:-1] - 1] = -ends[:-1]  # from one piece to the next is no segment
    copy = np.append(ids[:-1] != ids[1:], False)
    copy[np.unique(keys, return_index=True)[1]] = False
    if not copy.any():
        return pieces
    kept = []
    for xy, own in zip(pieces, np.split(copy, ends[:-1]), strict=True):
        kept += [part for part in np.split(xy, np.flatnonzero(own) + 1) if len(part) > 1]
        copies += [part for part in np.split(xy, np.flatnonzero(~own) + 1) if len(part) > 1]
    return kept


def _without_seam(pieces: list[Array]) -> list[Array]:
    """Drops the edges along 180 degrees where polygons from both sides meet."""

    def on_seam(xy: Array) -> Array:
        on = np.abs(np.abs(xy[:, 0]) - 180) < _SAME_PLACE_DEG
        return on[:-1] & on[1:] & (xy[:-1, 1] != xy[1:, 1])

    spans = [np.column_stack([xy[:-1, 1], xy[1:, 1]])[on_seam(xy)] for xy in pieces]
    south, north = np.sort(np.vstack(spans), axis=1).T
    if len(south) < 2:
        return pieces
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
