"""How much of the Earth, or of each region, a beam covers (Rankin 1967, Appendix II)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..beams.base import Beam
from ..beams.contoured import ContouredBeam
from ..errors import SatBeamError, about, listed
from ..geometry.boresight import Boresight
from ..geometry.ground import area_km2, length_km, outline, samples, samples_along
from ..geometry.lonlat import fold, world
from ..geometry.parts import collect, explode, parts_of
from ..geometry.satellite import Satellite
from ..geometry.types import Geometry
from ..geometry.visibility import over_the_horizon, usable_earth
from ..reporting import Progress, no_progress, stage, step, warn
from .contours import chosen_levels_db, tracer_of
from .quantities import (
    offset_db,
    outline_is_extrapolated,
    warn_of_assumptions,
    warn_of_extrapolation,
)
from .region_levels import RegionLevels
from .tracing import Tracer

# Finer than for drawing: near a beam's top, 0.002 dB is more than 0.1 % of the area.
_TOLERANCE_DB = 5e-5
_SPECK_DB = 0.02
_BORDER_DB = 0.01  # how far under a beam's own contour a border still counts as on it


@dataclass(frozen=True)
class Coverage:
    """What lies at or above a level, and at or above the minimum elevation."""

    beam: str
    level_db: float
    area_km2: float
    area_pct: float  # of the usable Earth, or of the whole region
    edge_pct: float  # of the length of its boundary


@dataclass(frozen=True)
class RegionCoverage(Coverage):
    """The levels are those of the region's usable part, and NaN if it has none."""

    usable_pct: float
    min_db: float
    mean_db: float  # of the decibels, weighted by ground area
    max_db: float


def earth_coverage(
    beams: Sequence[Beam],
    levels_db: Sequence[float] | None = None,
    quantity: str = "relative",
    min_elevation_deg: float = 0.0,
    progress: Progress = no_progress,
) -> list[Coverage]:
    """A row for each beam and level."""
    warn_of_assumptions(beams, quantity)
    rows, extrapolated = [], []
    earths = {s: _Ground.usable(s, min_elevation_deg) for s in {beam.satellite for beam in beams}}
    for index, beam in enumerate(beams):
        earth, own = earths[beam.satellite], step(progress, index, len(beams))
        for level, above in _trace(beam, levels_db, quantity, own)[1].items():
            rows.append(Coverage(beam.name, level, *earth.under(above)))
            if beam.extrapolated_below_db > -np.inf:
                lonlat = shapely.get_coordinates(_within(earth.area, above, 2))
                view = beam.satellite.to_view(*lonlat.T, through_earth=True)
                extrapolated += [beam.name] * outline_is_extrapolated(beam, *view)
    warn_of_extrapolation(extrapolated)
    return rows


def region_coverage(
    beams: Sequence[Beam],
    regions: Sequence[Geometry],
    levels_db: Sequence[float] | None = None,
    quantity: str = "relative",
    min_elevation_deg: float = 0.0,
    labels: Sequence[str] | None = None,
    progress: Progress = no_progress,
) -> list[list[RegionCoverage]]:
    """For each valid longitude/latitude polygon, a row for each beam and level."""
    labels = labels or [f"region {number}" for number in range(1, len(regions) + 1)]
    areas = [_folded(region, label) for region, label in zip(regions, labels, strict=True)]
    rows: list[list[RegionCoverage]] = [[] for _ in regions]
    warn_of_assumptions(beams, quantity)
    extrapolated, grounds = [], {}
    for index, beam in enumerate(beams):
        own, satellite = step(progress, index, len(beams)), beam.satellite
        tracer, traced = _trace(beam, levels_db, quantity, stage(own, 0, 0.2))
        borders = {
            level: _above(tracer, level - _BORDER_DB, satellite, stage(own, 0.2, 0.2))
            for level in traced
            if _is_own_contour(beam, quantity, level) and not tracer.is_floor(level)
        }
        if satellite not in grounds:
            grounds[satellite] = _usable_parts(
                areas, labels, satellite, min_elevation_deg, stage(own, 0.2, 0.4)
            )
        survey = RegionLevels(beam, quantity, tracer)
        summaries = survey.over([g.area for g in grounds[satellite]], stage(own, 0.4, 0.8))
        extrapolated += [beam.name] * survey.extrapolated
        for number, ground in enumerate(grounds[satellite]):
            own(0.8 + 0.2 * number / len(regions))
            low, mean, high = summaries[number].tolist()
            summary = ground.share_pct(ground.area), low, mean, high
            for level, above in traced.items():
                # Across a speck on the contour, the field varies too little for the traced line.
                speck = 0 < high - low < _SPECK_DB and abs(level - mean) < _SPECK_DB
                if speck:
                    shares = ground.counted(survey, level, _BORDER_DB * (level in borders))
                else:
                    shares = ground.under(above, borders.get(level))
                rows[number].append(RegionCoverage(beam.name, level, *shares, *summary))
    warn_of_extrapolation(extrapolated)
    return rows


def cone_coverage_pct(
    boresight: Boresight,
    angles_deg: Sequence[float],
    min_elevation_deg: float,
    progress: Progress = no_progress,
) -> list[float]:
    """The share of the usable Earth that lies within each angle of a boresight."""
    earth, shares = _Ground.usable(boresight.satellite, min_elevation_deg), []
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
    def usable(cls, satellite: Satellite, min_elevation_deg: float) -> "_Ground":
        with about("The minimum elevation"):
            return cls.of(usable_earth(satellite, min_elevation_deg), satellite)

    @classmethod
    def of(cls, area: Geometry, satellite: Satellite, usable: Geometry | None = None) -> "_Ground":
        edge = outline(area)
        sizes = area_km2(area, satellite), length_km(edge, satellite)
        if usable is not None:
            area, edge = _within(area, usable, 2), _within(edge, usable, 1)
        return cls(satellite, area, edge, *sizes)

    def share_pct(self, part: Geometry) -> float:
        return _percent(area_km2(part, self.satellite), self.whole_km2)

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
        self, survey: RegionLevels, level_db: float, edge_slack_db: float
    ) -> tuple[float, float, float]:
        """The same as `under`, from the levels at many places."""
        km2, km = (
            float(weights[survey.at(lonlat) >= level_db - slack_db].sum())
            for lonlat, weights, slack_db in (
                (*samples(self.area, self.satellite, 40_000), 0.0),
                (*samples_along(self.edge, self.satellite, 4000), edge_slack_db),
            )
        )
        return km2, _percent(km2, self.whole_km2), _percent(km, self.whole_km)


def _trace(
    beam: Beam, levels_db: Sequence[float] | None, quantity: str, progress: Progress
) -> tuple[Tracer, dict[float, Geometry]]:
    """For each level, the ground at or above it."""
    levels_db = chosen_levels_db(beam, quantity, levels_db)
    tracer, traced = tracer_of(beam, quantity, stage(progress, 0, 0.3)), {}
    for index, level in enumerate(levels_db):
        own = step(stage(progress, 0.3, 1), index, len(levels_db))
        traced[level] = _above(tracer, level, beam.satellite, own)
        if tracer.is_floor(level):
            warn(
                f"Beam '{beam.name}' never falls below {level:g} dB. Only the ground strictly "
                "above that floor counts as covered."
            )
    earth = usable_earth(beam.satellite, 0.0)
    for what, levels in (
        ("covers no area at {} dB", [x for x, above in traced.items() if above.is_empty]),
        ("is above {} dB everywhere", [x for x, above in traced.items() if above.covers(earth)]),
    ):
        if levels:
            warn(
                f"Beam '{beam.name}' {what.format(listed([f'{x:g}' for x in levels]))}. Levels are "
                f"in the unit of the quantity, which is '{quantity}'."
            )
    return tracer, traced


def _above(tracer: Tracer, level_db: float, satellite: Satellite, progress: Progress) -> Geometry:
    ground = over_the_horizon(tracer.region(level_db, progress, _TOLERANCE_DB), satellite)
    shapely.prepare(ground)
    return ground


def _is_own_contour(beam: Beam, quantity: str, level_db: float) -> bool:
    """Whether the beam was drawn with this level, so that a border may lie exactly on it."""
    if not isinstance(beam, ContouredBeam) or quantity in ("pfd", "crosspolar"):
        return False
    relative_db = level_db - offset_db(beam, quantity)
    return any(abs(relative_db - own) <= _BORDER_DB / 2 for own in beam.terrain.levels_db)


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
    satellite: Satellite,
    min_elevation_deg: float,
    progress: Progress,
) -> list[_Ground]:
    usable, grounds = _Ground.usable(satellite, min_elevation_deg).area, []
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
            f"{len(hidden)} area(s) nowhere see the satellite at {satellite.lon_deg:g} {height}, "
            f"so their levels are NULL: {listed(hidden)}."
        )
    return grounds


def _within(shape: Geometry, window: Geometry, dimension: int) -> Geometry:
    """The lines (1) or polygons (2) of a shape that lie in a prepared window."""
    multi = shapely.MultiPolygon if dimension == 2 else shapely.MultiLineString
    if not window.intersects(shape):
        return multi()
    if window.covers(shape):
        return shape
    return multi(list(parts_of(shape.intersection(window), dimension)))


def _percent(part: float, whole: float) -> float:
    """Rounded, so that a region that is wholly covered passes a filter for 100."""
    return min(round(100 * part / whole, 10), 100.0) if whole > 0 else np.nan
