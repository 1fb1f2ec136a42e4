"""What an outline in the view suggests of a beam: its gain and its middle."""

from dataclasses import replace

import numpy as np
import shapely

from ..beams.contoured.base import Peak
from ..beams.contoured.paths import far_beyond_horizon
from ..beams.patterns import peak_gain_dbi
from ..geometry.nearest import Segments
from ..geometry.parts import parts_of
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..reporting import warn

_PULL = 0.01  # of the distance from the centroid: it decides among equally deep points
_MOST_CELLS = 256
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])


def estimated_gain_dbi(area: Geometry, level_db: float, beamlet_deg: float | None) -> float:
    """The peak gain of a beam that has this area at or above a relative level. Warns."""
    width_deg = np.sqrt(area.area / np.pi / (-level_db / 12))
    basis = "a circular beam whose contour has the same area"
    if beamlet_deg is not None and beamlet_deg > width_deg:
        width_deg, basis = beamlet_deg, "one beamlet, because the area is narrower than a beamlet"
    gain_dbi = peak_gain_dbi(width_deg, width_deg)
    warn(
        f"No PEAK_GAIN in dBi was given. It is estimated as {gain_dbi:.2f} dBi, which is the gain "
        f"of {basis}."
    )
    return gain_dbi


def middle(area: Geometry) -> Geometry:
    """The largest island's centroid or, if that is not well inside it, its deepest point."""
    island = max(parts_of(area, 2), key=lambda part: (round(part.area, 9), part.bounds))
    centroid = island.centroid
    clear = centroid.distance(island.boundary) > island.area / island.length / 5
    return centroid if clear and island.contains(centroid) else deepest_point(island)


def deepest_point(island: Geometry) -> Geometry:
    """The point farthest from a polygon's edge, by quartering the cells that could hold it.

    Shapely's `polylabel` gives different points in different versions.
    """
    edge, centroid = Segments(shapely.get_rings(island)), shapely.get_coordinates(island.centroid)
    shapely.prepare(island)
    low, high = np.reshape(island.bounds, (2, 2))
    cells, half_deg = np.array([(low + high) / 2]), (high - low).max() / 2
    best, best_score = cells[0], -np.inf
    for _ in range(40):
        inside = shapely.intersects(island, shapely.points(cells))
        depth = edge.distance(*cells.T) * np.where(inside, 1, -1)
        score = (depth - _PULL * np.hypot(*(cells - centroid).T)).round(11)
        top = np.where(inside, score, -np.inf).argmax()
        if inside[top] and score[top] > best_score:
            best, best_score = cells[top], score[top]
        order = np.argsort(-score, kind="stable")[:_MOST_CELLS]
        order = order[score[order] + 1.5 * half_deg > best_score]
        if len(order) == 0 or (best_score > -np.inf and half_deg < depth.max() / 2000):
            break
        half_deg /= 2
        cells = (cells[order, None] + half_deg * _QUARTERS).reshape(-1, 2)
    return shapely.Point(best) if best_score > -np.inf else island.representative_point()


def lonlat_of(geometry: Geometry, satellite: Satellite) -> Array:
    """The longitudes and latitudes of vertices in the view."""
    angles = satellite.onto_earth(*shapely.get_coordinates(geometry).T)
    return np.column_stack(satellite.to_earth(*angles)).round(10)


def in_sight(peak: Peak, satellite: Satellite) -> Peak:
    """A peak that rounding or another Earth has put just past the horizon is moved onto it."""
    lonlat = np.array([[peak.lon_deg, peak.lat_deg]])
    if satellite.sees(*lonlat[0]) or far_beyond_horizon(lonlat, satellite)[0]:
        return peak
    limb = satellite.onto_limb(*satellite.to_view(*lonlat[0], through_earth=True))
    lon, lat = satellite.to_earth(*limb)
    warn(f"SatBeam moved {peak} onto the horizon, because it was just beyond it.")
    return replace(peak, lon_deg=float(lon), lat_deg=float(lat))
