"""Geometry between the Earth and a satellite's view, cut at the horizon."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.affinity import translate

from ..errors import SatBeamError, counted, listed
from ..reporting import warn
from .lonlat import LONGEST_EDGE_DEG, beside, fold, land, ring_area, unwrap, world
from .parts import bend, collect, distance_to_segment, explode, valid_polygon
from .satellite import LIMB_VERTICES, Satellite
from .types import Array, Geometry
from .view import View

# How far a segment's middle may stray, in degrees of view. A tenth of the promised 0.001.
TOLERANCE_DEG = 1e-4
_WELL_INSIDE_DEG = (
    0.5  # the limb; it is so nearly symmetric that one corner of a box speaks for all
)


def visible_earth(satellite: Satellite) -> Geometry:
    """What the satellite sees, in longitudes that run on through 180 degrees."""
    horizon = np.column_stack(satellite.to_earth(*satellite.limb()))
    area = fold(ring_area(unwrap(np.vstack([horizon, horizon[:1]]))), world(satellite.lon_deg))
    shapely.prepare(area)
    return area


def earth_disc(view: View) -> Geometry:
    """The Earth in view coordinates. Its edges touch the limb, so nothing visible is outside."""
    disc = shapely.Polygon(view.limb() / np.cos(1.01 * np.pi / LIMB_VERTICES))
    shapely.prepare(disc)
    return disc


def crosses_horizon(geometries: Array, satellite: Satellite) -> Array:
    """Which longitude/latitude geometries the satellite does not see whole."""
    seen = visible_earth(satellite)
    everywhere = shapely.union_all([valid_polygon(translate(seen, x)) for x in (-360, 0, 360, 720)])
    shapely.prepare(everywhere)
    return ~shapely.covers(everywhere, geometries)


def to_view(geometries: Array, view: View) -> Array:
    """Valid longitude/latitude geometries in view coordinates; None where wholly hidden."""
    satellite, forward = view.satellite, view.from_lonlat

    def too_coarse(a: Array, b: Array, start: Array, end: Array) -> Array:
        stray = distance_to_segment(forward((a + b) / 2), start, end)
        long = np.maximum(*np.abs(b - a).T) > LONGEST_EDGE_DEG
        return long | (stray > TOLERANCE_DEG * view.units_per_deg)

    parts, owners = explode(geometries)
    points = shapely.get_dimensions(parts) == 0
    lonlat = shapely.get_coordinates(parts[points])
    parts[points] = shapely.points(forward(lonlat))
    parts[np.flatnonzero(points)[~satellite.sees(*lonlat.T)]] = None
    if not points.all():
        seen = visible_earth(satellite)
        parts[~points] = [fold(part, seen) for part in parts[~points]]
    # Parts that met along 180 degrees now touch, and collecting joins them.
    parts, owners = explode(collect(parts, owners, len(geometries)))
    lines, polygons = (shapely.get_dimensions(parts) == d for d in (1, 2))
    if lines.any():
        xy, ids = bend(parts[lines], forward, too_coarse)
        parts[lines] = shapely.linestrings(xy, indices=ids)
    if polygons.any():
        rings, ring_owners = shapely.get_rings(parts[polygons], return_index=True)
        xy, ids = bend(rings, forward, too_coarse)
        bent = shapely.polygons(shapely.linearrings(xy, indices=ids), indices=ring_owners)
        parts[polygons] = [valid_polygon(polygon) for polygon in bent]
    return collect(parts, owners, len(geometries))


def clip_to_earth(geometries: Array, view: View) -> Array:
    """Valid geometries in view coordinates, cut at the limb; None where they miss the Earth."""
    parts, owners = explode(geometries)
    x, y = np.abs(shapely.bounds(parts)).reshape(-1, 2, 2).max(axis=1).T
    if (view.satellite.inside_limb_deg(*view.to_pitch_roll(x, y)) > _WELL_INSIDE_DEG).all():
        return collect(parts, owners, len(geometries))
    disc, dimensions = earth_disc(view), shapely.get_dimensions(parts)
    cut = ~shapely.covers(disc, parts)
    parts[cut] = shapely.intersection(parts[cut], disc)
    for index in np.flatnonzero(cut & (dimensions == 1) & ~shapely.is_empty(parts)):
        parts[index] = shapely.line_merge(parts[index], directed=True)
    parts, index = explode(parts)
    keep = shapely.get_dimensions(parts) == dimensions[index]

    def inward(xy: Array) -> Array:
        angles = view.satellite.onto_earth(*view.to_pitch_roll(*xy.T))
        return np.column_stack(view.from_pitch_roll(*angles))

    parts, owners = shapely.transform(parts[keep], inward), owners[index][keep]
    for index in np.flatnonzero(shapely.get_dimensions(parts) == 2):
        parts[index] = valid_polygon(parts[index])
    return collect(parts, owners, len(geometries))


def from_view(geometries: Array, view: View, tolerance_deg: float = TOLERANCE_DEG) -> Array:
    """Valid view geometries on the Earth, split at 180 degrees; None where they miss it."""

    def too_coarse(a: Array, b: Array, start: Array, end: Array) -> Array:
        middle = view.from_lonlat((start + beside(end, start)) / 2)
        return distance_to_segment(middle, a, b) > tolerance_deg * view.units_per_deg

    parts, owners = explode(clip_to_earth(geometries, view))
    return collect(land(parts, view.nearest_lonlat, too_coarse), owners, len(geometries))


class OutOfSight:
    """The features that a change of view loses, as they come in batches."""

    def __init__(self, nothing_left: SatBeamError, has_heights: bool) -> None:
        self._nothing_left, self._lost, self._kept = nothing_left, list[str](), 0
        if has_heights:
            warn("Z and M values are left out: everything is taken to lie on the ground.")

    def kept(self, before: Array, after: Array, labels: Sequence[str]) -> Array:
        lost = shapely.is_missing(after) & ~shapely.is_missing(before)
        self._lost += [labels[index] for index in np.flatnonzero(lost)]
        self._kept += int((~shapely.is_missing(after)).sum())
        return ~lost

    def report(self) -> None:
        if (lost := self._lost) and not self._kept:
            raise self._nothing_left
        if lost:
            warn(
                f"SatBeam left out {counted(len(lost), 'feature[s] that [is|are]')} completely "
                f"out of sight: {listed(lost)}."
            )
