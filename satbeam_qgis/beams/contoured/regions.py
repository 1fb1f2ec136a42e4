"""From contours to nested regions: for each level, the part of the view at or above it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ...errors import SatBeamError, check_range
from ...geometry.parts import as_array, multiline, multipolygon, parts_of
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from ...parallel import check_cancelled
from .links import linked
from .paths import ON_HORIZON_DEG, RIM_DEG, Line, Path, earth_within, view_paths, where


@dataclass(frozen=True)
class Contour:
    """A line of one level, straight in the pitch/roll plane. A ring repeats its first vertex."""

    level_db: float
    lonlat_deg: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        check_range("A contour's level", self.level_db, -300, 300, "dB")
        xy = np.asarray(self.lonlat_deg, float)
        if xy.ndim != 2 or xy.shape[1] != 2 or len(xy) < 2:
            raise SatBeamError(
                f"The {self.level_db:g} dB contour needs two or more longitude, latitude pairs."
            )
        if not (np.abs(xy) <= (360, 90.000001)).all():
            raise SatBeamError(
                f"The {self.level_db:g} dB contour has a vertex that is not a longitude and "
                "latitude. Check that the two are not swapped."
            )
        object.__setattr__(self, "lonlat_deg", tuple(map(tuple, xy.tolist())))


@dataclass
class Region:
    level_db: float
    paths: list[Path]
    area: Geometry  # at or above the level
    lines: Geometry  # its edge, less the horizon
    steered: bool = False  # an extension was bent to keep it off another contour
    complete: bool = True  # its level is drawn wherever the gain has it

    @property
    def given(self) -> Geometry:
        return multiline([path.given for path in self.paths])

    @property
    def extended(self) -> bool:
        """Whether some of its edge was not drawn."""
        return self.steered or any(path.extended for path in self.paths)


def lines_of(contours: Sequence[Contour], satellite: Satellite) -> list[Line]:
    """What the satellite sees of the contours, from the highest level down."""
    lines = [
        Line(contour.level_db, path)
        for contour in sorted(contours, key=lambda c: -c.level_db)
        for path in view_paths(np.array(contour.lonlat_deg), satellite)
    ]
    if not lines:
        raise satellite.sees_nothing("any of the contours")
    return lines


def build_regions(
    contours: Sequence[Contour], satellite: Satellite, inside: Geometry | None = None
) -> list[Region]:
    """Regions from the highest level down. `inside` settles the high side of a single level."""
    paths: dict[float, list[Path]] = {}
    lines = lines_of(contours, satellite)
    for level, path in lines:
        paths.setdefault(level, []).append(path)
    disc, inland = earth_within(satellite, RIM_DEG), earth_within(satellite, -ON_HORIZON_DEG)
    refuse_crossings(lines, satellite)
    given = shapely.multilinestrings([path.given for own in paths.values() for path in own])
    for level, own in paths.items():
        own.sort(key=lambda path: path.given.bounds)  # the same in any order
        paths[level] = linked(own, given, disc, satellite)
    shapely.prepare(disc)
    regions = [
        Region(
            level,
            own,
            multipolygon(_part_in(disc, odd_parts([path.one_side for path in own]))),
            shapely.multilinestrings([path.whole for path in own]),
        )
        for level, own in paths.items()
    ]
    for index, region in enumerate(regions):
        if _is_low_side(regions, index, inside, disc):
            region.area = multipolygon(disc.difference(region.area))
    _nest(regions, disc, inland, satellite)
    return regions


def _part_in(disc: Geometry, area: Geometry) -> Geometry:
    return area if shapely.contains_properly(disc, area) else area.intersection(disc)


def area_without_data(
    regions: Sequence[Region], added: Geometry, borders: Geometry | None = None
) -> Geometry:
    """What `added` lines put above a level, beyond the hull of the lines that were given.

    The hull takes in the `borders` of the map that they came from.
    """
    if added.is_empty:
        return shapely.MultiPolygon()
    near = added.buffer(1e-6, quad_segs=1)
    given = multiline([region.given for region in regions]).difference(near)
    given = multiline([given, borders])
    pieces = [
        parts_of(island.difference(given.intersection(island.buffer(1e-6)).convex_hull), 2)
        for region in regions
        for island in parts_of(region.area, 2)
        if island.intersects(near)
    ]
    beyond = np.concatenate([as_array([]), *pieces])
    touching = shapely.length(shapely.intersection(shapely.boundary(beyond), near)) > 1e-4
    return multipolygon(shapely.union_all(beyond[touching]))


def lines_in_view(contours: Sequence[Contour], satellite: Satellite) -> Geometry:
    lines = (satellite.to_view(*np.transpose(c.lonlat_deg), through_earth=True) for c in contours)
    return shapely.MultiLineString([np.column_stack(line).tolist() for line in lines])


def added_lines(region: Region) -> Geometry:
    """The extensions and closures of its open lines."""
    if not region.extended:
        return shapely.MultiLineString()
    return multiline(region.lines.difference(region.given.buffer(1e-7, quad_segs=1)))


def odd_parts(areas: list[Geometry]) -> Geometry:
    """What lies in an odd number of the areas: a ring inside a ring is a hole."""
    if len(areas) == 1:
        return areas[0]
    check_cancelled()
    half = len(areas) // 2
    return multipolygon(odd_parts(areas[:half]).symmetric_difference(odd_parts(areas[half:])))


def crossings(lines: Sequence[Line], satellite: Satellite) -> Iterator[tuple[int, int, Geometry]]:
    """The pairs of lines that meet where they should not, and where."""
    inland, given = earth_within(satellite, -ON_HORIZON_DEG), as_array([p.given for _, p in lines])
    for i, j in shapely.STRtree(given).query(given, predicate="intersects").T.tolist():
        if i < j:
            (level, path), (other_level, other) = lines[i], lines[j]
            meeting = path.given.intersection(other.given).intersection(inland)
            # Contours crowd together on the horizon, and islands of one level touch at a saddle.
            if not meeting.is_empty and (
                level != other_level or meeting.length > 0 or _cross_over(path, other)
            ):
                yield i, j, meeting


class CrossingError(SatBeamError):
    """Contours cross, as those of several beams do."""


def crossing_error(
    one: Line, other: Line, meeting: Geometry, satellite: Satellite
) -> CrossingError:
    which = f"The {one.level_db:g} dB and {other.level_db:g} dB contours"
    if one.level_db == other.level_db:
        which = f"Two {one.level_db:g} dB contours"
    return CrossingError(
        f"{which} cross at {where(meeting, satellite)}, by more than a small drawing error. If "
        "they belong to different beams, make each beam separately. Otherwise correct their "
        "levels, or delete the part that is not a contour."
    )


def refuse_crossings(lines: Sequence[Line], satellite: Satellite) -> None:
    for i, j, meeting in crossings(lines, satellite):
        raise crossing_error(lines[i], lines[j], meeting, satellite)


def _cross_over(path: Path, other: Path) -> bool:
    """Whether the other line has stretches on both sides of this one."""
    side = path.one_side
    return bool(other.given.intersection(side).length and other.given.difference(side).length)


def _is_low_side(
    regions: list[Region], index: int, inside: Geometry | None, disc: Geometry
) -> bool:
    """Higher contours lie inside a region, and lower ones outside it."""
    area = regions[index].area
    if len(regions) > 1:
        neighbour = regions[index - 1 if index else 1]
        shapely.prepare(area)
        xy = shapely.get_coordinates([path.given for path in neighbour.paths])
        share = shapely.intersects(area, shapely.points(xy)).mean()
        return bool(share < 0.5 if index else share > 0.5)
    if inside is not None:
        return not area.intersects(inside)
    rings = all(path.whole.is_closed for path in regions[0].paths)
    return not rings and area.area > disc.area / 2


def _nest(regions: list[Region], disc: Geometry, inland: Geometry, satellite: Satellite) -> None:
    """Make each region lie inside the next. Only extensions may be moved to get there."""
    for attempt in range(3 * len(regions)):
        moved = False
        for high, low in pairwise(regions):
            if shapely.contains_properly(low.area, high.area):
                continue
            stray = parts_of(multipolygon(high.area.difference(low.area).intersection(inland)), 2)
            if len(stray):
                # Shrinking a middle level could undo what the level above it needs, for ever.
                _steer(high, low, stray, disc, satellite, grow=attempt >= len(regions))
                moved = True
        if not moved:
            return
    raise SatBeamError(
        "The open contours cannot be extended without crossing. Draw them out to the horizon."
    )


def _steer(
    high: Region, low: Region, stray: Array, disc: Geometry, satellite: Satellite, grow: bool
) -> None:
    """Keep an extension as far from the other level as the given lines keep from each other."""
    high_given, low_given = high.given, low.given
    gap_deg = max(0.9 * high_given.distance(low_given), 1e-3)
    extended = high.extended or low.extended
    for part in stray:
        grown = part.buffer(1e-9)
        holds_high, holds_low = grown.intersects(high_given), grown.intersects(low_given)
        if not extended or (holds_high and holds_low):
            raise SatBeamError(
                f"The {high.level_db:g} dB and {low.level_db:g} dB contours disagree at "
                f"{where(part, satellite)}: the higher level lies outside the lower. "
                "Check their levels, and that no contour is missing."
            )
        holds_high |= grow and not holds_low
        moved, own = (low, low_given) if holds_high else (high, high_given)
        other = high.area if holds_high else disc.difference(low.area)
        margin = other.intersection(part.buffer(4 * gap_deg)).buffer(gap_deg)
        # The margin narrows beside the moved level's given lines, which must stay where they are.
        least_deg = min(gap_deg, part.distance(own) / 2)
        margin = margin.difference(own.buffer(gap_deg / 2)).union(part.buffer(least_deg))
        area = low.area.union(margin) if holds_high else high.area.difference(margin)
        moved.area, moved.steered = multipolygon(area.intersection(disc)), True
        edge = moved.area.boundary.intersection(earth_within(satellite, RIM_DEG / 2))
        moved.lines = multiline(edge)
