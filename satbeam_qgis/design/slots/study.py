"""The slot from which a service area takes the smallest ellipse, at an elevation that is enough."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ...beams.patterns import peak_gain_dbi
from ...errors import SatBeamError, check_count, check_range
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Array, Geometry
from ...reporting import Progress, no_progress, stage, warn
from ..ellipse.margin import Limits
from ..ellipse.optimal import optimal_ellipses
from .sites import Arc, Sites, slot_name

SLOT_FIELDS: dict[str, type] = {
    "sat_lon": float,
    "min_elev": float,
    "major_deg": float,
    "minor_deg": float,
    "area_deg2": float,
    "peak_db": float,
    "serves": bool,
}
_MOST_SLOTS = 4000
_COARSE_DEG, _FINE_DEG = 1.0, 0.1
_ROUNDING_DEG = 1e-7
_MOST_REFINED = 3  # of the coarse search's local minima


class Slot(NamedTuple):
    """The values of SLOT_FIELDS. A slot that cannot see the whole area has no ellipse."""

    lon_deg: float
    min_elevation_deg: float
    major_deg: float | None = None
    minor_deg: float | None = None
    area_deg2: float | None = None
    peak_db: float | None = None
    serves: bool = False


@dataclass(frozen=True)
class SlotStudy:
    slots: list[Slot]  # one for each step, eastward
    best: Slot
    satellite: Satellite  # at the best slot
    arc: Arc  # of the whole orbit, from which every place has the least elevation
    min_elevation_deg: float
    limits: Limits

    @property
    def arc_ends_deg(self) -> tuple[float, float]:
        """West and east, from -180 to 180."""
        return float(wrap_deg(self.arc.west_deg)), float(wrap_deg(self.arc.east_deg))

    def features(self) -> list[tuple[Geometry, Slot]]:
        """Each slot, at the point under its satellite."""
        return [(shapely.Point(slot.lon_deg, self.satellite.lat_deg), slot) for slot in self.slots]


def study_slots(
    geometries: Array,
    labels: Sequence[str],
    orbit: Satellite,
    limits: Limits,
    *,
    from_lon_deg: float | None,
    to_lon_deg: float | None,
    step_deg: float,
    min_elevation_deg: float,
    progress: Progress = no_progress,
) -> SlotStudy:
    """With no ends, the slots are all that see the whole area. `orbit`'s longitude is not used."""
    check_range("The step", step_deg, 0.01, 360, "degrees")
    check_range("The least elevation", min_elevation_deg, 0, 90, "degrees")
    asked, sites = _asked_arc(from_lon_deg, to_lon_deg), Sites(geometries, labels, orbit)
    served = sites.arc(min_elevation_deg)
    searched = asked or sites.arc(0) or Arc(-180, 180)
    if served is None or not (pieces := served.within(searched)):
        raise _unserved(sites, asked, served, min_elevation_deg, progress)
    steps = searched.multiples(step_deg)
    if asked:
        steps = asked.west_deg + Arc(0, asked.east_deg - asked.west_deg).multiples(step_deg)
    check_count(len(steps), _MOST_SLOTS, "slots at this STEP")

    known: dict[float, Slot] = {}

    def slots_at(lons_deg: Array, progress: Progress) -> list[Slot]:
        own = np.round(lons_deg, 9).tolist()
        new = [lon_deg for lon_deg in own if lon_deg not in known]
        known.update(zip(new, _slots(sites, new, limits, min_elevation_deg, progress), strict=True))
        return [known[lon_deg] for lon_deg in own]

    rows = slots_at(steps, stage(progress, 0, 0.7))
    tried = [slot for slot in rows if slot.serves]
    for piece in pieces:
        fine = piece.multiples(_FINE_DEG)
        ends = [end for end in asked or () if end in piece]
        fine = np.union1d(fine, ends) if len(fine) or ends else np.array([np.mean(piece)])
        coarse = np.union1d(piece.multiples(_COARSE_DEG), fine[[0, -1]])
        for centre in _lowest(coarse, slots_at(coarse, stage(progress, 0.7, 0.9))):
            tried += slots_at(fine[np.abs(fine - centre) < _COARSE_DEG], stage(progress, 0.9, 0.9))
    best = min(tried, key=_rank)
    satellite = sites.satellite(best.lon_deg)
    return SlotStudy(rows or [best], best, satellite, served, min_elevation_deg, limits)


def _slots(
    sites: Sites, lons_deg: list[float], limits: Limits, elevation_deg: float, progress: Progress
) -> list[Slot]:
    slots, hulls = [], {}
    for index, lon_deg in enumerate(lons_deg):
        progress(0.5 * index / len(lons_deg))
        lowest_deg = sites.lowest_elevation_deg(lon_deg)
        serves = lowest_deg >= elevation_deg - _ROUNDING_DEG
        slots.append(Slot(sites.satellite(lon_deg).lon_deg, lowest_deg, serves=serves))
        if lowest_deg >= -_ROUNDING_DEG:
            hulls[index] = sites.outermost(lon_deg)
    if not hulls:
        return slots
    satellites = [sites.satellite(lons_deg[index]) for index in hulls]
    ellipses = optimal_ellipses(list(hulls.values()), satellites, limits, stage(progress, 0.5, 1))
    for index, ellipse in zip(hulls, ellipses, strict=True):
        major, minor = float(ellipse.major_deg), float(ellipse.minor_deg)
        size = major, minor, np.pi / 4 * major * minor, peak_gain_dbi(major, minor)
        slots[index] = Slot(*slots[index][:2], *size, slots[index].serves)
    return slots


def _rank(slot: Slot) -> tuple[float, float]:
    """A small area has the least beam from many slots, and then the elevation decides."""
    return round(slot.area_deg2 or np.inf, 9), -slot.min_elevation_deg


def _lowest(lons_deg: Array, slots: list[Slot]) -> Array:
    """The longitudes of the best few slots that are better than their neighbours."""
    ranks = [_rank(slot) for slot in slots]
    dips = [i for i, rank in enumerate(ranks) if rank == min(ranks[max(i - 1, 0) : i + 2])]
    return lons_deg[sorted(dips, key=ranks.__getitem__)[:_MOST_REFINED]]


def _asked_arc(from_lon_deg: float | None, to_lon_deg: float | None) -> Arc | None:
    if from_lon_deg is None and to_lon_deg is None:
        return None
    if from_lon_deg is None or to_lon_deg is None:
        raise SatBeamError("Give both FROM_LON and TO_LON, or neither to search the whole orbit.")
    check_range("FROM_LON", from_lon_deg, -180, 360, "degrees")
    check_range("TO_LON", to_lon_deg, -180, 360, "degrees")
    span_deg = (to_lon_deg - from_lon_deg) % 360 or 360 * (to_lon_deg != from_lon_deg)
    arc = Arc(from_lon_deg, round(from_lon_deg + span_deg, 9))
    if to_lon_deg < from_lon_deg and span_deg > 180:
        warn(
            f"The slots run {arc}, which is {span_deg:g} degrees. For the short way, swap "
            "FROM_LON and TO_LON."
        )
    return arc


def _unserved(
    sites: Sites, asked: Arc | None, served: Arc | None, elevation_deg: float, progress: Progress
) -> SatBeamError:
    def lowest_deg(lon_deg: float) -> float:
        progress(0)
        return sites.lowest_elevation_deg(lon_deg)

    arc = asked or Arc(-180, 180)
    rough = max([*arc, *arc.multiples(_COARSE_DEG)], key=lowest_deg)
    near = Arc(max(rough - _COARSE_DEG, arc.west_deg), min(rough + _COARSE_DEG, arc.east_deg))
    nearest = max([rough, *near.multiples(_FINE_DEG)], key=lowest_deg)
    remedy = "Lower MIN_ELEVATION, leave those places out, or split the area."
    if served:
        remedy = f"The slots {served} serve it, so change FROM_LON and TO_LON."
    return SatBeamError(
        f"No slot{f' {asked}' if asked else ''} serves the whole area at an elevation of "
        f"{elevation_deg:g} degrees. The slot at {slot_name(nearest)} comes nearest. There, these "
        f"places are in the way: {sites.below(elevation_deg, nearest)}. {remedy}"
    )
