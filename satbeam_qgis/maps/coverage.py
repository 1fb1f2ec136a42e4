"""How much of the Earth, or of each region, is at or above a level (Rankin 1967, Appendix II).

For a quantity in which low is good, it is what lies at or below the level.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, get_type_hints

import numpy as np
import shapely

from ..errors import SatBeamError, about, counted, listed
from ..geometry.boresight import Boresight
from ..geometry.ground import samples, samples_along
from ..geometry.lonlat import fold, world
from ..geometry.parts import as_array, collect, explode, parts_of
from ..geometry.satellite import Satellite
from ..geometry.types import Array, Geometry
from ..geometry.visibility import over_the_horizon, usable_earth
from ..reporting import Progress, no_progress, stage, step, warn
from .grounds import Grounds, percent
from .quantity import Note, Quantity, chosen_levels, warn_of
from .region_levels import RegionLevels
from .views import INFINITE, QuantityView, joined, on_the_ground, regions_of, views_of

# Finer than for drawing: near a beam's top, 0.002 dB is more than 0.1 % of the area.
_TOLERANCE_DB = 5e-5
_HIGH_IS_GOOD, _LOW_IS_GOOD = ("above", "falls below", "floor"), ("below", "rises above", "ceiling")
_SPECK_DB = 0.02
_ALL_PCT = 99.99  # the rest is a sliver along a traced line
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
    usable, seen = cache(partial(_whole_earth, min_elevation_deg=min_elevation_deg)), cache(_seen)
    for index, quantity in enumerate(quantities):
        earth, own = usable(tuple(quantity.satellites)), step(progress, index, len(quantities))
        views, traced, data = _trace(quantity, levels, seen(tuple(quantity.satellites)), own)
        kept = earth.only(data if quantity.is_blanked else None)
        for level, above in traced.items():
            own(1)
            counted = kept.within(above)
            covered = counted.area if kept is earth else earth.area.within(above)
            (in_data_pct,), (shape,) = covered.in_data_pct(data).tolist(), covered.shapes()
            if in_data_pct < _ALL_PCT:
                notes |= _notes_outside(quantity, shape, data)
            for view in views if data is not None else ():  # the data's edge may bound the area
                xy = np.column_stack(view.satellite.to_view(*shapely.get_coordinates(shape).T))
                view.served(level)[0].line_in_data(xy[~np.isnan(xy[:, 0])], notes)
            km2, area_pct, edge_pct = counted.shares()[0].tolist()
            source = quantity.description.source
            rows.append(Coverage(source, level, km2, area_pct, edge_pct, in_data_pct))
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
    areas = _folded(regions, labels)
    rows: list[list[RegionCoverage]] = [[] for _ in regions]
    notes, grounds, seen = set[Note](), {}, cache(_seen)
    for index, quantity in enumerate(quantities):
        own, satellites = step(progress, index, len(quantities)), tuple(quantity.satellites)
        views, traced, data = _trace(quantity, levels, seen(satellites), stage(own, 0, 0.2))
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
        whole, values = grounds[satellites], RegionLevels(views, stage(own, 0.4, 0.4))
        kept = whole.only(data if quantity.is_blanked else None)
        summaries = _summaries(quantity, values, kept, stage(own, 0.4, 0.8))
        in_data_pct = whole.area.in_data_pct(data)
        if quantity.is_blanked:
            for shape in whole.area.shapes()[in_data_pct < _ALL_PCT]:
                own(0.8)
                notes |= _notes_outside(quantity, shape, data)
        rest = np.column_stack([whole.shares()[:, 1], summaries, in_data_pct])
        low, mean, high = summaries.T
        for number, (level, above) in enumerate(traced.items()):
            done = step(stage(own, 0.8, 1), number, len(traced))
            shares = kept.within(above, borders.get(level), done).shares()
            # Across a speck on the contour, the field varies too little for the traced line.
            specks = (high > low) & (high - low < _SPECK_DB) & (np.abs(level - mean) < _SPECK_DB)
            for speck in np.flatnonzero(specks):
                shares[speck] = _counted(
                    kept, speck, values, level, _BORDER_DB * (level in borders)
                )
            for row, figures in zip(rows, np.hstack([shares, rest]).tolist(), strict=True):
                row.append(RegionCoverage(quantity.description.source, level, *figures))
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
    earth, shares = _whole_earth([boresight.satellite], min_elevation_deg), []
    turn = np.radians(np.arange(720) / 2)
    for index, angle in enumerate(angles_deg):
        progress(index / len(angles_deg))
        rim = np.column_stack(boresight.to_view(angle * np.cos(turn), angle * np.sin(turn)))
        cone = over_the_horizon(shapely.Polygon(rim), boresight.satellite)
        shares.append(float(percent(earth.area.within(cone).totals, earth.whole_km2)[0]))
    return shares


def _summaries(
    quantity: Quantity, values: RegionLevels, grounds: Grounds, progress: Progress
) -> Array:
    """Each region's lowest, mean and highest value; NaN for one that is infinite."""
    summaries = values.over(grounds.area, progress)
    if (infinite := (np.abs(summaries) >= INFINITE).any(axis=1)).any():
        summaries[infinite, 1] = INFINITE
        areas = counted(infinite.sum(), "area[s]")
        warn(f"In parts of {areas}, {quantity.description.infinite} NULL.")
    return np.where(np.abs(summaries) >= INFINITE, np.nan, summaries)


def _counted(
    grounds: Grounds, index: int, values: RegionLevels, level_db: float, edge_slack_db: float
) -> tuple[float, Array, Array]:
    """One region's `shares`, from the levels at many places."""
    area, edge = grounds.area, grounds.edge
    own, lines = area.owners == index, shapely.multilinestrings(edge.parts[edge.owners == index])
    km2, km = (
        weights[values.as_good_as(level_db, lonlat, slack_db)].sum()
        for lonlat, weights, slack_db in (
            (*samples(area.parts[own], area.sizes[own], area.satellite, 40_000), 0.0),
            (*samples_along(lines, area.satellite, 4000), edge_slack_db),
        )
    )
    return km2, percent(km2, grounds.whole_km2[index]), percent(km, grounds.whole_km[index])


def _whole_earth(satellites: Sequence[Satellite], min_elevation_deg: float) -> Grounds:
    return Grounds.of([_usable_earth(satellites, min_elevation_deg)], satellites[0])


def _seen(satellites: Sequence[Satellite]) -> Geometry:
    return _usable_earth(satellites, 0.0)


def _usable_earth(satellites: Sequence[Satellite], min_elevation_deg: float) -> Geometry:
    with about("The minimum elevation"):
        seen = [usable_earth(satellite, min_elevation_deg) for satellite in satellites]
    return seen[0] if len(seen) == 1 else shapely.union_all(seen)


def _notes_outside(quantity: Quantity, area: Geometry, data: Geometry | None) -> frozenset[Note]:
    """The quantity's warnings for the parts of an area that lie outside its data."""
    places = shapely.point_on_surface(parts_of(area.difference(data), 2))
    return on_the_ground(quantity, *shapely.get_coordinates(places).T).notes


def _trace(
    quantity: Quantity, levels: Sequence[float] | None, earth: Geometry, progress: Progress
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


def _folded(regions: Sequence[Geometry], labels: Sequence[str]) -> Array:
    areas = as_array(list(regions))
    parts, owners = explode(areas)
    wrong = np.bincount(owners, minlength=len(areas)) == 0
    wrong[owners[shapely.get_dimensions(parts) < 2]] = True
    if wrong.any():
        raise SatBeamError(
            f"An area must be a polygon, and {labels[wrong.argmax()]} is not. For points, use Gain "
            "at points."
        )
    beyond = (np.abs(shapely.bounds(parts)) > (180, 90, 180, 90)).any(axis=1)
    parts[beyond] = as_array([fold(part, world()) for part in parts[beyond]])
    # Collecting joins parts that overlap, as those of a collection may.
    changed = shapely.get_type_id(areas) == shapely.GeometryType.GEOMETRYCOLLECTION
    changed[owners[beyond]] = True
    own = changed[owners]
    areas[changed] = collect(parts[own], owners[own], len(areas))[changed]
    return areas


def _usable_parts(
    areas: Array,
    labels: Sequence[str],
    satellites: Sequence[Satellite],
    min_elevation_deg: float,
    progress: Progress,
) -> Grounds:
    satellite, slots = satellites[0], " or ".join(f"{s.lon_deg:g}" for s in satellites)
    usable = _usable_earth(satellites, min_elevation_deg)
    shapely.prepare(usable)
    near = shapely.intersects(usable, areas)
    grounds = Grounds.of(np.where(near, areas, as_array([shapely.Polygon()])), satellite).within(
        usable, progress=progress
    )
    # The others have a share of 0 whatever their size, so they are not measured.
    km2, km = (np.where(near, size, np.inf) for size in (grounds.whole_km2, grounds.whole_km))
    grounds = replace(grounds, whole_km2=km2, whole_km=km)
    hidden = [labels[index] for index in np.flatnonzero(grounds.area.is_empty)]
    height = f"at an elevation of {min_elevation_deg:g} degrees or more"
    if hidden and len(hidden) == len(areas):
        warn(str(satellite.sees_nothing(f"any of the areas {height}")))
    elif hidden:
        warn(
            f"In {counted(len(hidden), 'area[s]')}, no place sees the satellite at {slots} "
            f"{height}. These have no levels: {listed(hidden)}."
        )
    return grounds
