"""Building a polygon beam from a service area (Akima 1986, section 6)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.ops import polylabel

from ..beams.contour_paths import ON_HORIZON_DEG
from ..beams.contoured import Peak
from ..beams.patterns import REGIONS_1_3_BEAMLET_DEG, peak_gain_dbi
from ..beams.polygon import PolygonBeam
from ..beams.regions import Contour
from ..errors import SatBeamError, check_range, listed
from ..geometry.lonlat import fold
from ..geometry.parts import explode, parts_of, valid_polygon
from ..geometry.project import visible_earth
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..reporting import warn

_HAIRLINE_DEG = 1e-5  # of view, or 6 m: neighbours that miss each other by less are joined


def beam_from_area(
    geometries: Array,
    labels: Sequence[str],
    satellite: Satellite,
    peaks: Sequence[Peak] = (),
    *,
    level_db: float = -3.0,
    beamlet_deg: float = REGIONS_1_3_BEAMLET_DEG,
    peak_gain_dbi: float | None = None,
    residual_dbi: float | None = None,
    **common: Any,
) -> PolygonBeam:
    """A beam that has `level_db` on the outline of all the longitude/latitude polygons together.

    The outline is a gain contour, so it is straight in the view between its vertices.
    """
    check_range("LEVEL, relative to the peak,", level_db, -100, -0.001, "dB")
    area = _in_view(geometries, labels, satellite)
    gain_dbi = _gain_dbi(area, level_db, peaks, peak_gain_dbi)
    if residual_dbi is not None:
        check_range("RESIDUAL", residual_dbi, -300, gain_dbi, "dBi")
    peaks = _inside(peaks, area, gain_dbi, level_db, satellite)
    inside = (peaks[0].lon_deg, peaks[0].lat_deg) if peaks else _middle(area, satellite)
    rings = shapely.get_rings(parts_of(area, 2))
    return PolygonBeam(
        satellite=satellite,
        contours=tuple(Contour(level_db, _on_earth(ring, satellite)) for ring in rings),
        peaks=tuple(peaks),
        peak_level_db=gain_dbi,
        residual_db=None if residual_dbi is None else residual_dbi - gain_dbi,
        edge_db=level_db,
        beamlet_deg=beamlet_deg,
        inside_lonlat_deg=inside,
        **common,
    )


def _in_view(geometries: Array, labels: Sequence[str], satellite: Satellite) -> Geometry:
    """The visible part of the area, without the borders inside it."""
    seen, cut, mended = visible_earth(satellite), [], []
    pieces: list[Geometry] = []
    outlines: list[Geometry] = []
    for part, owner in zip(*explode(geometries), strict=True):
        if part.geom_type != "Polygon" and not part.is_closed:
            raise SatBeamError(f"{labels[owner]} encloses no area. Give polygons or closed lines.")
        xy = shapely.get_coordinates(part)
        polygon = part if part.geom_type == "Polygon" else shapely.Polygon(xy)
        whole = satellite.sees(*xy.T).all()
        if whole:  # it may jump at 180 degrees
            polygon = shapely.transform(polygon, lambda xy: _near_satellite(xy, satellite))
        cut += [] if whole else [labels[owner]]
        mended += [] if polygon.is_valid else [labels[owner]]
        polygon = valid_polygon(polygon) if whole else fold(valid_polygon(polygon), seen)
        (pieces if part.geom_type == "Polygon" else outlines).append(polygon)
    ringed = shapely.Polygon()
    for outline in outlines:  # a line inside a line is a hole
        ringed = ringed.symmetric_difference(outline)
    parts = parts_of(shapely.union_all([*pieces, ringed]), 2)
    if len(parts) == 0:
        raise satellite.sees_nothing("the service area")
    if mended:
        warn(f"Repaired the invalid geometry of {listed(list(dict.fromkeys(mended)))}.")
    if cut:
        names = listed(list(dict.fromkeys(cut)))
        warn(f"Some of {names} is beyond the horizon. The beam covers only what is visible.")
    parts = shapely.transform(
        parts, lambda xy: np.column_stack(satellite.to_view(*xy.T, through_earth=True))
    )
    area = shapely.union_all([valid_polygon(part) for part in parts])
    area = area.buffer(_HAIRLINE_DEG, join_style="mitre").buffer(-_HAIRLINE_DEG, join_style="mitre")
    if not (satellite.inside_limb_deg(*shapely.get_coordinates(area).T) > ON_HORIZON_DEG).any():
        raise SatBeamError(
            "The service area has no outline inside the horizon. For a beam that covers the "
            "whole Earth, use Elliptical beam."
        )
    return area


def _near_satellite(lonlat: Array, satellite: Satellite) -> Array:
    return lonlat - np.outer(np.round((lonlat[:, 0] - satellite.lon_deg) / 360), [360, 0])


def _gain_dbi(area: Geometry, level_db: float, peaks: Sequence[Peak], given: float | None) -> float:
    levels = [peak.level_db for peak in peaks if peak.level_db is not None]
    if levels and given is not None:
        raise SatBeamError("Give PEAK_GAIN or PEAK_FIELD, not both.")
    if levels:
        return max(levels)
    if given is not None:
        return given
    width_deg = np.sqrt(area.area / np.pi / (-level_db / 12))
    gain_dbi = peak_gain_dbi(width_deg, width_deg)
    warn(
        f"No PEAK_GAIN was given. Estimated {gain_dbi:.2f} dBi, the gain of a circular beam whose "
        "contour has the same area."
    )
    return gain_dbi


def _inside(
    peaks: Sequence[Peak], area: Geometry, gain_dbi: float, level_db: float, satellite: Satellite
) -> list[Peak]:
    """The peaks, highest first, with levels that count from the highest."""
    levelled, out = any(peak.level_db is not None for peak in peaks), []
    for peak in peaks:
        if levelled and peak.level_db is None:
            raise SatBeamError(f"There is no level for {peak}. Fill it in.")
        relative_db = 0.0 if peak.level_db is None else peak.level_db - gain_dbi
        pitch, roll = satellite.to_view(peak.lon_deg, peak.lat_deg)
        if np.isnan(pitch) or not area.intersects(shapely.Point(pitch, roll)):
            raise SatBeamError(f"The service area does not hold {peak}. Move it, or leave it out.")
        if relative_db < level_db:
            raise SatBeamError(
                f"The outline is higher than {peak}. Lower LEVEL, or raise the peak."
            )
        out.append(replace(peak, level_db=relative_db))
    return sorted(out, key=lambda peak: -(peak.level_db or 0))


def _middle(area: Geometry, satellite: Satellite) -> tuple[float, float]:
    """The largest island's centroid or, if that is not well inside it, its deepest point."""
    island = max(parts_of(area, 2), key=lambda part: part.area)
    middle, tolerance_deg = island.centroid, island.area / island.length / 20
    if not island.contains(middle.buffer(4 * tolerance_deg)):
        middle = polylabel(island.simplify(tolerance_deg), tolerance_deg)
    return _on_earth(middle, satellite)[0]


def _on_earth(geometry: Geometry, satellite: Satellite) -> tuple[tuple[float, float], ...]:
    lon, lat = satellite.to_earth(*satellite.onto_earth(*shapely.get_coordinates(geometry).T))
    return tuple(zip(lon.round(10).tolist(), lat.round(10).tolist(), strict=True))
