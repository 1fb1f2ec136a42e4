"""Building a polygon beam from a service area (Akima 1986, section 6)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..beams.contoured.base import Peak
from ..beams.contoured.paths import ON_HORIZON_DEG, earth_within, view_paths, where
from ..beams.contoured.polygon import PolygonBeam
from ..beams.contoured.regions import Contour
from ..beams.patterns import REGIONS_1_3_BEAMLET_DEG
from ..errors import SatBeamError, check_range, listed
from ..geometry.intake import Frame, on_earth, vertices_on_earth
from ..geometry.lonlat import around, fold
from ..geometry.parts import as_array, distance_to_segment, explode, parts_of, valid_polygon
from ..geometry.project import crosses_horizon, visible_earth
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..geometry.view import View
from ..parallel import check_cancelled
from ..reporting import Progress, no_progress, warn
from .estimates import estimated_gain_dbi, in_sight, lonlat_of, middle
from .service_area import warn_of_cut

_HAIRLINE_DEG = 1e-5  # of view, or 6 m: neighbours that miss each other by less are joined
_SAME_DEG = 1e-7
_FOLLOWING_DEG = 0.01  # the most that an edge bends at a vertex which only follows its CRS
_LIMB_GAP_DEG = 1e-4  # between the limb and the polygon that stands for it


def beam_from_area(
    geometries: Array,
    labels: Sequence[str],
    satellite: Satellite,
    peaks: Sequence[Peak] = (),
    *,
    frame: Frame = None,
    level_db: float = -3.0,
    beamlet_deg: float = REGIONS_1_3_BEAMLET_DEG,
    peak_gain_dbi: float | None = None,
    residual_dbi: float | None = None,
    progress: Progress = no_progress,
    **common: Any,
) -> PolygonBeam:
    """A beam that has `level_db` on the outline of all the polygons together, given in `frame`.

    The outline is a gain contour, so it is straight in the view between its vertices.
    """
    check_range("LEVEL, relative to the peak,", level_db, -100, -0.001, "dB")
    area = _in_view(geometries, labels, frame, satellite)
    progress(0.4)
    gain_dbi = _given_gain_dbi(peaks, peak_gain_dbi)
    estimated = ("level",) * (gain_dbi is None)
    if gain_dbi is None:
        gain_dbi = estimated_gain_dbi(area, level_db, beamlet_deg)
    if residual_dbi is not None:
        check_range("RESIDUAL", residual_dbi, -300, gain_dbi, "dBi")
    peaks = _inside(peaks, area, gain_dbi, level_db, satellite)
    lon, lat = (
        (peaks[0].lon_deg, peaks[0].lat_deg) if peaks else lonlat_of(middle(area), satellite)[0]
    )
    rings = [_outline(ring, satellite) for ring in shapely.get_rings(parts_of(area, 2))]
    if not any(view_paths(ring, satellite) for ring in rings):
        raise SatBeamError(
            "The service area has no outline inside the horizon. For a beam that covers the "
            "whole Earth, use Elliptical beam."
        )
    progress(0.6)
    return PolygonBeam(
        satellite=satellite,
        contours=tuple(Contour(level_db, ring.tolist()) for ring in rings),
        peaks=tuple(peaks),
        estimated=estimated + ("place",) * (not peaks),
        peak_level_db=gain_dbi,
        residual_db=None if residual_dbi is None else residual_dbi - gain_dbi,
        edge_db=level_db,
        beamlet_deg=beamlet_deg,
        inside_lonlat_deg=(float(lon), float(lat)),
        **common,
    )


def _in_view(
    geometries: Array, labels: Sequence[str], frame: Frame, satellite: Satellite
) -> Geometry:
    """The visible part of the area, without the borders inside it."""
    parts, owners = explode(geometries)
    lines = shapely.get_dimensions(parts) < 2
    if len(unclosed := owners[lines & ~shapely.is_closed(parts)]):
        raise SatBeamError(
            f"{labels[unclosed[0]]} encloses no area. Give polygons or closed lines."
        )
    parts[lines] = [shapely.Polygon(shapely.get_coordinates(line)) for line in parts[lines]]
    names = [labels[owner] for owner in owners]
    areas = on_earth(parts, frame, names)
    # A band round the world has no ends for an edge to run straight between.
    own = vertices_on_earth(parts, frame, names)
    bands = np.array([_is_band(*pair) for pair in zip(own, areas, strict=True)], bool)
    areas[bands] = shapely.segmentize(areas[bands], 1.0)
    drawn = KDTree(around(shapely.get_coordinates(np.r_[own, areas[bands]]), 0))
    cut = crosses_horizon(areas, satellite) & ~shapely.is_missing(areas)
    pieces, index = explode(areas)
    seen = visible_earth(satellite)
    pieces[:] = [fold(piece, seen) for piece in pieces]
    check_cancelled()
    ringed = shapely.Polygon()
    for outline in pieces[lines[index]]:  # a line inside a line is a hole
        ringed = ringed.symmetric_difference(outline)
    parts = parts_of(shapely.union_all([*pieces[~lines[index]], ringed]), 2)
    if len(parts) == 0:
        raise satellite.sees_nothing("the service area")
    warn_of_cut(listed([labels[owner] for owner in np.unique(owners[cut])]))
    parts = as_array([_as_drawn(part, drawn, satellite) for part in parts])
    parts = shapely.transform(parts, View(satellite).from_lonlat)
    area = shapely.union_all([valid_polygon(part) for part in parts])
    area = area.buffer(_HAIRLINE_DEG, join_style="mitre").buffer(-_HAIRLINE_DEG, join_style="mitre")
    return _off_the_horizon(area, satellite)


def _is_band(vertices: Geometry, area: Geometry | None) -> bool:
    """Whether one edge, away from the poles, takes the area through every longitude."""
    lon, lat = shapely.get_coordinates(vertices).T
    whole = (np.abs(np.diff(lon)) > 359.7) & (np.abs(lat[1:]) < 89.9)
    spans = np.ptp(shapely.bounds(parts_of(area, 2))[:, ::2], axis=1) if whole.any() else [0]
    return bool(np.max(spans, initial=0) > 359.7)


def _as_drawn(polygon: Geometry, drawn: KDTree, satellite: Satellite) -> Geometry:
    """Without the vertices that a split at 180 degrees, or another CRS, put along a straight edge.

    The outline is straight in the view between its vertices, so they would bend it.
    """
    rings = []
    for ring in shapely.get_rings(polygon):
        xy = shapely.get_coordinates(ring)[:-1]
        bend_deg = distance_to_segment(xy, np.roll(xy, 1, axis=0), np.roll(xy, -1, axis=0))
        own = around(xy, 0)
        added = drawn.query(own)[0] > _SAME_DEG
        depth_deg = satellite.inside_limb_deg(*satellite.to_view(*xy.T, through_earth=True))
        spare = (bend_deg < _SAME_DEG) & (added | (np.abs(own[:, 0]) > 180 - _SAME_DEG))
        spare |= (bend_deg < _FOLLOWING_DEG) & added & (depth_deg > _LIMB_GAP_DEG)
        rings.append(xy[~spare] if (~spare).sum() > 2 else xy)
    return shapely.Polygon(rings[0], rings[1:])


def _off_the_horizon(area: Geometry, satellite: Satellite) -> Geometry:
    """Without the islands that the satellite sees only edge on: they have no outline."""
    inland = earth_within(satellite, -ON_HORIZON_DEG)
    shapely.prepare(inland)
    islands = parts_of(area, 2)
    kept = shapely.intersects(inland, islands)
    edge_on = f"within {ON_HORIZON_DEG:g} degrees of the Earth's edge, as the satellite sees it"
    if not kept.any():
        raise SatBeamError(
            f"All that is visible of the service area lies {edge_on}, so it has no outline. "
            "Choose a nearer satellite, or use Minimum elliptical beam."
        )
    if not kept.all():
        places = listed([where(island, satellite) for island in islands[~kept]], 5)
        warn(f"SatBeam left out the parts of the service area at {places}, which lie {edge_on}.")
    return shapely.multipolygons(islands[kept])


def _outline(ring: Geometry, satellite: Satellite) -> Array:
    """An edge from horizon to horizon gets a middle vertex, or it would pass for the horizon."""
    xy = shapely.get_coordinates(ring)
    middles, on = (xy[1:] + xy[:-1]) / 2, satellite.inside_limb_deg(*xy.T) <= ON_HORIZON_DEG
    across = on[1:] & on[:-1] & (satellite.inside_limb_deg(*middles.T) > ON_HORIZON_DEG)
    xy = np.insert(xy, np.flatnonzero(across) + 1, middles[across], axis=0)
    return lonlat_of(shapely.LineString(xy), satellite)


def _given_gain_dbi(peaks: Sequence[Peak], given: float | None) -> float | None:
    levels = [peak.level_db for peak in peaks if peak.level_db is not None]
    if levels and given is not None:
        raise SatBeamError("Give PEAK_GAIN or PEAK_FIELD, not both.")
    return max(levels, default=given)


def _inside(
    peaks: Sequence[Peak], area: Geometry, gain_dbi: float, level_db: float, satellite: Satellite
) -> list[Peak]:
    """The peaks, highest first, with levels that count from the highest."""
    levelled, out = any(peak.level_db is not None for peak in peaks), []
    for peak in (in_sight(peak, satellite) for peak in peaks):
        if levelled and peak.level_db is None:
            raise SatBeamError(f"There is no level for {peak}. Fill it in.")
        relative_db = 0.0 if peak.level_db is None else peak.level_db - gain_dbi
        pitch, roll = satellite.to_view(peak.lon_deg, peak.lat_deg)
        slack_deg = _LIMB_GAP_DEG * (satellite.inside_limb_deg(pitch, roll) < _LIMB_GAP_DEG)
        if np.isnan(pitch) or area.distance(shapely.Point(pitch, roll)) > slack_deg:
            raise SatBeamError(
                f"The service area does not contain {peak}. Move it, or leave it out."
            )
        if relative_db < level_db:
            raise SatBeamError(
                f"The outline is higher than {peak}. Lower LEVEL, or raise the peak."
            )
        out.append(replace(peak, level_db=relative_db))
    return sorted(out, key=lambda peak: -(peak.level_db or 0))
