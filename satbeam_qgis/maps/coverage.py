"""How much of the Earth, or of each region, is at or above a level (Rankin 1967, Appendix II).

For a quantity in which low is good, it is what lies at or below the level.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, get_type_hints

import numpy as np
import shapely

from ..errors import SatBeamError, about, listed
from ..geometry.boresight import Boresight
from ..geometry.ground import area_km2, length_km, outline, samples, samples_along
from ..geometry.lonlat import fold, world
from ..geometry.parts import collect, explode, parts_of
from ..geometry.satellite import Satellite
from ..geometry.types import Geometry
from ..geometry.visibility import over_the_horizon, usable_earth
from ..reporting import Progress, no_progress, stage, step, warn
from .quantity import Note, Quantity, chosen_levels, warn_of
from .region_levels import RegionLevels
from .views import INFINITE, QuantityView, joined, on_the_ground, regions_of, views_of

# Finer than for drawing: near a beam's top, 0.002 dB is more than 0.1 % of the area.
_TOLERANCE_DB = 5e-5
_HIGH_IS_GOOD, _LOW_IS_GOOD = ("above", "falls below", "floor"), ("below", "rises above", "ceiling")
_SPECK_DB = 0.02
_ALL_PCT = 99.99  # the rest is a sliver along a traced line
_ON_EDGE_DEG = 0.002  # on the ground
_BORDER_DB = 0.01  # how far under a beam's own contour a border still counts as on it


class Coverage(NamedTuple):
    """What lies at or above a level, and at or above the minimum elevation."""

    beam: str
    level_db: float
    area_km2: float
    area_pct: float  # of the usable Earth
    edge_pct: float  # of the length of its boundary
    in_data_pct: float  # of the covered area


class RegionCoverage(NamedTuple):
    """The same for a region. The last four describe its usable part, and are NaN if it has none."""

    beam: str
    level_db: float
    area_km2: float
    area_pct: float  # of the whole region
    edge_pct: float
    usable_pct: float
    min_db: float
    mean_db: float  # weighted by ground area
    max_db: float
    in_data_pct: float


def columns_of(row: type, quantity: Quantity) -> dict[str, type]:
    return {quantity.description.named(name): kind for name, kind in get_type_hints(row).items()}


def earth_coverage(
    quantities: Sequence[Quantity],
    levels: Sequence[float] | None = None,
    min_elevation_deg: float = 0.0,
    progress: Progress = no_progress,
) -> list[Coverage]:
    """A row for each quantity and level."""
    rows, notes = [], set[Note]()
    usable = cache(lambda satellites: _Ground.usable(satellites, min_elevation_deg))
    for index, quantity in enumerate(quantities):
        earth, own = usable(tuple(quantity.satellites)), step(progress, index, len(quantities))
        views, traced, data = _trace(quantity, levels, own)
        for level, above in traced.items():
            covered = _within(earth.area, above, 2)
            in_data_pct = earth.in_data_pct(covered, data)
            if in_data_pct < _ALL_PCT:
                notes |= _notes_outside(quantity, covered, data)
            for view in views if data is not None else ():  # the data's edge may bound the area
                xy = np.column_stack(view.satellite.to_view(*shapely.get_coordinates(covered).T))
                view.served(level)[0].line_in_data(xy[~np.isnan(xy[:, 0])], notes)
            shares = earth.only(data if quantity.is_blanked else None).under(above)
            rows.append(Coverage(quantity.description.source, level, *shares, in_data_pct))
    warn_of(notes)
    return rows


def region_coverage(
    quantities: Sequence[Quantity],
    regions: Sequence[Geometry],
    levels: Sequence[float] | None = None,
    min_elevation_deg: float = 0.0,
    labels: Sequence[str] | None = None,
    progress: Progress = no_progress,
) -> list[list[RegionCoverage]]:
    """For each valid longitude/latitude polygon, a row for each quantity and level."""
    labels = labels or [f"region {number}" for number in range(1, len(regions) + 1)]
    areas = [_folded(region, label) for region, label in zip(regions, labels, strict=True)]
    rows: list[list[RegionCoverage]] = [[] for _ in regions]
    notes, grounds = set[Note](), {}
    for index, quantity in enumerate(quantities):
        own, satellites = step(progress, index, len(quantities)), tuple(quantity.satellites)
        views, traced, data = _trace(quantity, levels, stage(own, 0, 0.2))
        drawn_levels = [
            level
            for level in traced
            if any(abs(level - drawn) <= _BORDER_DB / 2 for drawn in quantity.drawn_levels())
            if not views[0].is_floor(level, stage(own, 0.2, 0.2))
        ]
        roomier = _above(views, [x - _BORDER_DB for x in drawn_levels], stage(own, 0.2, 0.2))
        borders = dict(zip(drawn_levels, roomier, strict=True))
        if satellites not in grounds:
            grounds[satellites] = _usable_parts(
                areas, labels, satellites, min_elevation_deg, stage(own, 0.2, 0.4)
            )
        blanked, values = quantity.is_blanked, RegionLevels(views, stage(own, 0.4, 0.4))
        kept = [ground.only(data if blanked else None) for ground in grounds[satellites]]
        summaries = values.over([ground.area for ground in kept], stage(own, 0.4, 0.8))
        if (infinite := (np.abs(summaries) >= INFINITE).any(axis=1)).any():
            summaries[infinite, 1] = INFINITE
            warn(f"Parts of {infinite.sum()} area(s) {quantity.description.infinite} NULL.")
        summaries[np.abs(summaries) >= INFINITE] = np.nan
        for number, (whole, ground) in enumerate(zip(grounds[satellites], kept, strict=True)):
            own(0.8 + 0.2 * number / len(regions))
            low, mean, high = summaries[number].tolist()
            in_data_pct = whole.in_data_pct(whole.area, data)
            if blanked and in_data_pct < _ALL_PCT:
                notes |= _notes_outside(quantity, whole.area, data)
            summary = whole.share_pct(whole.area), low, mean, high, in_data_pct
            for level, above in traced.items():
                # Across a speck on the contour, the field varies too little for the traced line.
                speck = 0 < high - low < _SPECK_DB and abs(level - mean) < _SPECK_DB
                if speck:
                    shares = ground.counted(values, level, _BORDER_DB * (level in borders))
                else:
                    shares = ground.under(above, borders.get(level))
                source = quantity.description.source
                rows[number].append(RegionCoverage(source, level, *shares, *summary))
        notes |= values.notes
    warn_of(notes)
    return rows


def cone_coverage_pct(
    boresight: Boresight,
    angles_deg: Sequence[float],
    min_elevation_deg: float,
    progress: Progress = no_progress,
) -> list[float]:
    """The share of the usable Earth that lies within each angle of a boresight."""
    earth, shares = _Ground.usable([boresight.satellite], min_elevation_deg), []
    turn = np.radians(np.arange(720) / 2)
    for index, angle in enumerate(angles_deg):
        progress(index / len(angles_deg))
        rim = np.column_stack(boresight.to_view(angle * np.cos(turn), angle * np.sin(turn)))
        cone = over_the_horizon(shapely.Polygon(rim), earth.satellite)
        shares.append(earth.share_pct(_within(earth.area, cone, 2)))
    return shares


@dataclass(frozen=True)
class _Ground:
    """The usable part of a region and of its boundary, and the size of the whole of each."""

    satellite: Satellite
    area: Geometry
    edge: Geometry
    whole_km2: float
    whole_km: float

    @classmethod
    def usable(cls, satellites: Sequence[Satellite], min_elevation_deg: float) -> "_Ground":
        return cls.of(_usable_earth(satellites, min_elevation_deg), satellites[0])

    @classmethod
    def of(cls, area: Geometry, satellite: Satellite, usable: Geometry | None = None) -> "_Ground":
        edge = outline(area)
        sizes = area_km2(area, satellite), length_km(edge, satellite)
        if usable is not None:
            area, edge = _within(area, usable, 2), _within(edge, usable, 1)
        return cls(satellite, area, edge, *sizes)

    def share_pct(self, part: Geometry) -> float:
        return _percent(area_km2(part, self.satellite), self.whole_km2)

    def in_data_pct(self, part: Geometry, data: Geometry | None) -> float:
        if part.is_empty or data is None or data.covers(part):
            return np.nan if part.is_empty else 100.0
        sizes = (area_km2(own, self.satellite) for own in (_within(part, data, 2), part))
        return round(_percent(*sizes), 6)

    def only(self, data: Geometry | None) -> "_Ground":
        """Without what lies outside the data. A border may lie on the data's own edge."""
        if data is None or self.area.is_empty or data.covers(self.area):
            return self
        near = _within(self.area.envelope.buffer(1), data, 2).buffer(_ON_EDGE_DEG, quad_segs=1)
        return replace(self, area=_within(self.area, data, 2), edge=_within(self.edge, near, 1))

    def under(
        self, above: Geometry, for_edge: Geometry | None = None
    ) -> tuple[float, float, float]:
        """The area in km2, its share, and the share of the boundary, which may have more room."""
        km2 = area_km2(_within(self.area, above, 2), self.satellite)
        km = length_km(
            _within(self.edge, above if for_edge is None else for_edge, 1), self.satellite
        )
        return km2, _percent(km2, self.whole_km2), _percent(km, self.whole_km)

    def counted(
        self, values: RegionLevels, level_db: float, edge_slack_db: float
    ) -> tuple[float, float, float]:
        """The same as `under`, from the levels at many places."""
        km2, km = (
            float(weights[values.as_good_as(level_db, lonlat, slack_db)].sum())
            for lonlat, weights, slack_db in (
                (*samples(self.area, self.satellite, 40_000), 0.0),
                (*samples_along(self.edge, self.satellite, 4000), edge_slack_db),
            )
        )
        return km2, _percent(km2, self.whole_km2), _percent(km, self.whole_km)


def _usable_earth(satellites: Sequence[Satellite], min_elevation_deg: float) -> Geometry:
    with about("The minimum elevation"):
        seen = [usable_earth(satellite, min_elevation_deg) for satellite in satellites]
    return seen[0] if len(seen) == 1 else shapely.union_all(seen)


def _notes_outside(quantity: Quantity, area: Geometry, data: Geometry | None) -> frozenset[Note]:
    """The quantity's warnings for the parts of an area that lie outside its data."""
    places = shapely.point_on_surface(parts_of(area.difference(data), 2))
    return on_the_ground(quantity, *shapely.get_coordinates(places).T).notes


def _trace(
    quantity: Quantity, levels: Sequence[float] | None, progress: Progress
) -> tuple[list[QuantityView], dict[float, Geometry], Geometry | None]:
    """The views; for each level, the ground at or above it; and any limit of the data."""
    levels, about = chosen_levels(quantity, levels), quantity.description
    views = views_of(quantity)
    traced = dict(zip(levels, _above(views, levels, progress), strict=True))
    done = stage(progress, 1, 1)
    better, worse, limit = _HIGH_IS_GOOD if about.high_is_good else _LOW_IS_GOOD
    for level in levels:
        if views[0].is_floor(level, done):
            warn(
                f"{about.subject} never {worse} {about.spelled([level])}. Only the ground "
                f"strictly {better} that {limit} counts as covered."
            )
    earth = _usable_earth(quantity.satellites, 0.0)
    for what, own in (
        ("covers no area at {}", [x for x, above in traced.items() if above.is_empty]),
        (f"is {better} {{}} everywhere", [x for x, above in traced.items() if above.covers(earth)]),
    ):
        if own:
            warn(
                f"{about.subject} {what.format(about.spelled(own))}. Levels are in the unit of "
                f"the quantity, which is '{about.name}'."
            )
    return views, traced, _landed(views, lambda v: v.data(done)) if quantity.has_gaps else None


def _above(
    views: Sequence[QuantityView], levels: Sequence[float], progress: Progress
) -> list[Geometry]:
    grounds = []
    for regions in regions_of(views, levels, progress, _TOLERANCE_DB):
        progress(1)
        grounds.append(_landed(views, regions.__getitem__))
    return grounds


def _landed(views: Sequence[QuantityView], region: Callable[[QuantityView], Geometry]) -> Geometry:
    ground = joined(views, lambda view: over_the_horizon(region(view), view.satellite), 2)
    ground = shapely.MultiPolygon() if ground is None else ground
    shapely.prepare(ground)
    return ground


def _folded(region: Geometry, label: str) -> Geometry:
    parts, owners = explode(region)
    if len(parts) == 0 or (shapely.get_dimensions(parts) < 2).any():
        raise SatBeamError(
            f"An area must be a polygon, and {label} is not. For points, use Gain at points."
        )
    parts[:] = [fold(part, world()) for part in parts]
    return collect(parts, owners, 1)[0]


def _usable_parts(
    areas: Sequence[Geometry],
    labels: Sequence[str],
    satellites: Sequence[Satellite],
    min_elevation_deg: float,
    progress: Progress,
) -> list[_Ground]:
    usable, grounds = _usable_earth(satellites, min_elevation_deg), []
    satellite, slots = satellites[0], " or ".join(f"{s.lon_deg:g}" for s in satellites)
    shapely.prepare(usable)
    for index, area in enumerate(areas):
        progress(index / len(areas))
        grounds.append(_Ground.of(area, satellite, usable))
    hidden = [label for label, g in zip(labels, grounds, strict=True) if g.area.is_empty]
    height = f"at an elevation of {min_elevation_deg:g} degrees or more"
    if hidden and len(hidden) == len(areas):
        warn(str(satellite.sees_nothing(f"any of the areas {height}")))
    elif hidden:
        warn(
            f"No part of {len(hidden)} area(s) sees the satellite at {slots} {height}, so they "
            f"have no levels: {listed(hidden)}."
        )
    return grounds


def _within(shape: Geometry, window: Geometry, dimension: int) -> Geometry:
    """The lines (1) or polygons (2) of a shape that lie in a prepared window."""
    multi = shapely.MultiPolygon if dimension == 2 else shapely.MultiLineString
    if shape.is_empty or window.is_empty or not window.intersects(shape):  # GEOS 3.11 warns of NaN
        return multi()
    if window.covers(shape):
        return shape
    return multi(list(parts_of(shape.intersection(window), dimension)))


def _percent(part: float, whole: float) -> float:
    """Rounded, so that a region that is wholly covered passes a filter for 100."""
    return min(round(100 * part / whole, 10), 100.0) if whole > 0 else np.nan
