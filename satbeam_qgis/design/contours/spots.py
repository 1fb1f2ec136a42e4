"""Telling apart several beams whose contours were drawn in one diagram, and overlap."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...beams.contoured.base import Peak
from ...beams.contoured.paths import earth_within, view_paths
from ...beams.contoured.regions import Contour
from ...errors import counted
from ...geometry.parts import as_array
from ...geometry.satellite import Satellite
from ...geometry.types import Geometry
from ...reporting import warn

_TOUCHING = 1e-4  # of a ring's area: a smaller overlap is only rounding
_SLIP = 0.06  # of a ring's area: so much may stray outside the next ring of its own beam


def separate_spots(
    contours: Sequence[Contour], peaks: Sequence[Peak], satellite: Satellite
) -> list[tuple[Peak, list[Contour]]]:
    """Each boresight with its own contours; nothing, if they can be read as one beam.

    They cannot if two outermost rings overlap, and each is centred on a boresight of its own.
    """
    peaks = [peak for peak in peaks if satellite.sees(peak.lon_deg, peak.lat_deg)]
    if len(peaks) < 2:
        return []
    earth = earth_within(satellite, 0)
    areas = as_array([_inside(contour, satellite, earth) for contour in contours])
    sizes, tree = shapely.area(areas), shapely.STRtree(areas)
    one, other = tree.query(areas, "overlaps")
    shared = shapely.area(shapely.intersection(areas[one], areas[other])) / np.minimum(
        sizes[one], sizes[other]
    )
    overlap = (shared > _TOUCHING) & (shared < 1 - _SLIP)
    if not overlap.any():
        return []
    points = shapely.points([peak.in_view(satellite)[:2] for peak in peaks])
    owners = _owners(areas, points, [contour.level_db for contour in contours])
    tangled = np.isin(
        np.arange(len(areas)), one[overlap & (owners[one] != owners[other]) & (owners[other] >= 0)]
    )
    # Lobes that only brush each other, inside a ring round them all, are one beam's.
    round_all = shapely.contains(areas[~tangled], shapely.union_all(areas[tangled])).any()
    if not (tangled & (owners >= 0)).any() or (round_all and shared[overlap].max() < _SLIP):
        return []
    if strays := np.flatnonzero((owners < 0) & (sizes > 0)).tolist():
        warn(
            counted(len(strays), "contour[s] [contains|contain] no boresight, ")
            + "and each such contour is given to the nearest beam."
        )
    for index in np.flatnonzero(owners < 0):
        taken = np.unique(owners[owners >= 0])
        owners[index] = taken[np.argmin(shapely.distance(points[taken], areas[index]))]
    if idle := [str(peak) for number, peak in enumerate(peaks) if number not in owners]:
        warn(
            "These boresights are left out, because no contour is centred on them: "
            f"{', '.join(idle[:10])}."
        )
    return [
        (peaks[n], [contours[i] for i in np.flatnonzero(owners == n)]) for n in np.unique(owners)
    ]


def _inside(contour: Contour, satellite: Satellite, earth: Geometry) -> Geometry:
    """What a ring holds, or the smaller side of an open line."""
    area = shapely.Polygon()
    for path in view_paths(np.array(contour.lonlat_deg), satellite):
        area = area.symmetric_difference(path.one_side.intersection(earth))
    return earth.difference(area) if area.area > earth.area / 2 else area


def _owners(areas: np.ndarray, points: np.ndarray, levels_db: list[float]) -> np.ndarray:
    """From the smallest ring up, each goes to the most central boresight that it can go round."""
    owners, sizes = np.full(len(areas), -1), shapely.area(areas)
    last: dict[int, int] = {}
    tree = shapely.STRtree(points)
    for index in np.argsort(sizes, kind="stable")[(sizes == 0).sum() :].tolist():
        held = tree.query(areas[index], "contains")
        for peak in held[
            np.argsort(shapely.distance(points[held], areas[index].centroid))
        ].tolist():
            inner = last.get(peak)
            if inner is None or (
                levels_db[inner] > levels_db[index]
                and areas[inner].difference(areas[index]).area < _SLIP * sizes[inner]
            ):
                owners[index], last[peak] = peak, index
                break
    return owners
