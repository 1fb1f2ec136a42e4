"""Building a beam from gain contours as users have them, and saying what was assumed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ...beams.contoured.base import ContouredBeam, Peak
from ...beams.contoured.contour_set import ContourSet
from ...beams.contoured.paths import (
    ON_HORIZON_DEG,
    earth_within,
    enclosed,
    far_beyond_horizon,
    where,
)
from ...beams.contoured.polygon import PolygonBeam
from ...beams.contoured.regions import Contour, Region, build_regions, odd_parts
from ...beams.contoured.repairs import Repair
from ...beams.contoured.shaped import ShapedBeam
from ...beams.patterns import width_for_gain_deg
from ...choices import INTERPOLATIONS, REPAIRS
from ...errors import SatBeamError, check_choice, check_range, listed
from ...geometry.parts import parts_of
from ...geometry.project import earth_disc
from ...geometry.satellite import Satellite, place
from ...geometry.types import Geometry
from ...geometry.view import View
from ...parallel import check_cancelled
from ...reporting import warn
from ..estimates import deepest_point, estimated_gain_dbi, in_sight, lonlat_of, middle
from .layout import Layout, laid_out
from .levels import SURELY_A_GAIN_DB, are_relative, warn_of_wide_gap
from .pieces import check_size


def beam_from_contours(
    contours: Sequence[Contour],
    satellite: Satellite,
    peaks: Sequence[Peak] = (),
    *,
    unit: str = "dBi",
    levels_are: str = "auto",
    interpolation: str = INTERPOLATIONS[0],
    peak_db: float | None = None,
    residual_db: float | None = None,
    peak_gain_dbi: float | None = None,
    beamlet_deg: float | None = None,
    nominal_peaks: bool = False,
    estimated: Sequence[str] = (),
    **common: Any,
) -> ContouredBeam:
    """A shaped beam or, from a single level, a polygon beam.

    Levels of peaks and `residual_db` are in `unit`, and so is `peak_db`, which serves where no
    peak has a level. `peak_gain_dbi` and `beamlet_deg` serve a single level. With `nominal_peaks`,
    a highest peak outside the highest contour is moved instead of refused, since a filing's
    boresight may be only where the antenna is aimed.
    """
    if not contours:
        raise SatBeamError("There are no contours. Give lines or polygons, each with a level.")
    check_size(contours, len(peaks))
    check_choice("INTERPOLATION", interpolation, INTERPOLATIONS)
    highest_db = max((p.level_db for p in peaks if p.level_db is not None), default=None)
    peak_db = peak_db if highest_db is None else highest_db
    relative = are_relative([c.level_db for c in contours], peak_db, levels_are, unit)
    layout = laid_out(contours, satellite)
    check_cancelled()
    peaks = _visible(_relative(peaks, highest_db, relative), satellite, nominal_peaks)
    regions = _regions(layout, satellite, peaks)
    top = regions[0]
    _refuse_inside_out(regions, peaks, satellite, relative)
    if not relative:
        warn_of_wide_gap(top.level_db, peak_db)

    if relative and not peak_db and (unit != "dB/K" or peak_db is None):
        peak_db, unit = 0.0, "dB"
    guesses = {*estimated, *["level"] * (peak_db is None)}
    if peak_db is None:
        peak_db = top.level_db + _rise_db(regions, satellite)
        warn(f"No peak level was given. It is estimated from the contours as {peak_db:.2f} {unit}.")
    zero_db = 0.0 if relative else peak_db

    def from_peak(level_db: float) -> float:
        return round(level_db - zero_db, 10)

    def shifted(lines: list[Contour]) -> tuple[Contour, ...]:
        return tuple(replace(line, level_db=from_peak(line.level_db)) for line in lines)

    for region in regions:
        region.level_db = from_peak(region.level_db)
    given, peaks = peaks, _placed(peaks, regions, satellite, nominal_peaks)
    check_cancelled()
    guesses.update(["place"] * (not peaks or peaks[0] not in given))

    values: dict[str, Any] = {}
    if len(regions) == 1:
        gain_dbi, values = _roll_off(
            top, peaks, satellite, peak_db if unit == "dBi" else peak_gain_dbi, beamlet_deg
        )
        if unit == "dB":
            peak_db, unit = gain_dbi, "dBi"
            guesses.update(["level"] * (peak_gain_dbi is None))
        values["antenna_gain_dbi"] = None if unit == "dBi" else gain_dbi
    else:
        values = {
            "interpolation": interpolation,
            "faces": tuple((x, y, z if z is None else from_peak(z)) for x, y, z in layout.faces),
            "added": shifted(layout.added),
            "borders": shifted(layout.borders),
        }
        if unit == "dB":
            warn("No peak level was given, so the beam has relative levels only (unit dB).")
    if residual_db is not None:
        check_range(f"RESIDUAL, in {unit},", residual_db, -300, peak_db)
    model: type[ContouredBeam] = ShapedBeam if len(regions) > 1 else PolygonBeam
    return model(
        satellite=satellite,
        contours=shifted(layout.contours),
        repairs=tuple(layout.repairs),
        peaks=tuple(peaks),
        estimated=tuple(sorted(guesses)),
        peak_level_db=peak_db,
        unit=unit,
        residual_db=None if residual_db is None else residual_db - peak_db,
        edge_db=min((r.level_db for r in regions), key=lambda level: (abs(level + 3), level)),
        **values,
        **common,
    )


def _relative(peaks: Sequence[Peak], peak_db: float | None, relative: bool) -> list[Peak]:
    """The peaks, highest first, with levels that count from the highest."""
    if peak_db is None:
        return [replace(peak, level_db=0.0) for peak in peaks]
    if blank := [peak for peak in peaks if peak.level_db is None]:
        warn(f"Other peaks have a level, so those without one are left out: {listed(blank)}.")
    # Some files give the first peak as a gain, and the others relative to it.
    mixed = relative and peak_db >= SURELY_A_GAIN_DB
    out = [
        replace(p, level_db=p.level_db if mixed and p.level_db <= 0 else p.level_db - peak_db)
        for p in peaks
        if p.level_db is not None
    ]
    return sorted(out, key=lambda peak: -(peak.level_db or 0))


def _visible(peaks: list[Peak], satellite: Satellite, nominal: bool) -> list[Peak]:
    peaks = [in_sight(peak, satellite) for peak in peaks]
    hidden = [peak for peak in peaks if not satellite.sees(peak.lon_deg, peak.lat_deg)]
    if hidden and not nominal:
        raise satellite.sees_nothing(listed(hidden))
    if hidden:
        warn(f"Peaks that the satellite cannot see are left out: {listed(hidden)}.")
    return [peak for peak in peaks if peak not in hidden]


def _regions(layout: Layout, satellite: Satellite, peaks: list[Peak]) -> list[Region]:
    """The regions, with a warning for each liberty taken with the lines."""
    regions, contours = layout.regions, layout.contours
    if len(regions) == 1:
        inside = _high_side(regions[0], contours, satellite, peaks)
        regions = regions if inside is None else build_regions(contours, satellite, inside)
    _sum_up(layout.repairs)
    for levels, what in (
        (
            {c.level_db for c in contours} - {region.level_db for region in regions},
            "have no line inside the horizon, and are left out",
        ),
        (
            {r.level_db for r in regions if r.steered},
            (
                "would cross another level if they were extended straight on, so the extensions "
                "follow that level"
            ),
        ),
    ):
        if levels:
            warn(f"Contours at {_listed_levels(levels)} dB {what}.")
    for region in regions:
        for line in (line for line in region.given.geoms if not line.is_simple):
            loop = min(parts_of(shapely.node(line), 1), key=lambda part: part.length)
            warn(f"The {region.level_db:g} dB contour crosses itself at {where(loop, satellite)}.")
    return regions


def _listed_levels(levels_db: set[float]) -> str:
    return listed([f"{level:g}" for level in sorted(levels_db, reverse=True)])


def _sum_up(repairs: Sequence[Repair]) -> None:
    for kind, words in REPAIRS.items():
        if own := [repair for repair in repairs if repair.kind == kind]:
            count = "One stretch" if len(own) == 1 else f"Each of {len(own)} stretches"
            spots = [place(*repair.lonlat_deg[len(repair.lonlat_deg) // 2]) for repair in own]
            levels = _listed_levels({repair.level_db for repair in own})
            near = "; ".join(spots[:3]) + " and elsewhere" * (len(own) > 3)
            warn(f"{count} at {levels} dB was {words}, near {near}.")


def _high_side(
    outline: Region, contours: list[Contour], satellite: Satellite, peaks: list[Peak]
) -> Geometry | None:
    """A point above a single level, where the horizon took away some of what bounds it."""
    lines = [np.array(c.lonlat_deg) for c in contours]
    lines = [xy for xy in lines if not far_beyond_horizon(xy, satellite).all()]
    whole = all(path.whole.is_closed for path in outline.paths)
    if whole and len(lines) <= len(outline.paths):
        return None
    if peaks and not whole:
        return shapely.Point(peaks[0].in_view(satellite)[:2])
    rings = [enclosed(xy, satellite) for xy in lines]
    if rings and all(ring is not None for ring in rings):
        held = odd_parts(rings).intersection(earth_within(satellite, -ON_HORIZON_DEG))
        if held.area:
            return middle(held)
    if not whole:
        warn(
            "Nothing shows which side of the open contour has the higher gain. The smaller side "
            "is taken as the higher one."
        )
    return None


def _refuse_inside_out(
    regions: list[Region], peaks: list[Peak], satellite: Satellite, relative: bool
) -> None:
    """Levels in the wrong order, or written as 2, 4 and 6 for dB down, would lift the far Earth."""
    top, lowest = regions[0], regions[-1]
    unsigned = not relative and lowest.level_db >= 0
    if top is lowest:
        return
    if peaks:
        point = shapely.Point(peaks[0].in_view(satellite)[:2])
        inside_out = not lowest.area.intersects(point) and (
            unsigned or _is_far_earth(top, satellite)
        )
    else:
        limb = shapely.MultiPoint(np.column_stack(satellite.limb()))
        inside_out = _is_far_earth(top, satellite) or (unsigned and top.area.covers(limb))
    # An aim point in a hole, or beside the beam, leaves the highest contour the smallest.
    if inside_out and top.lines.length > lowest.lines.length:
        raise SatBeamError(
            f"The levels rise outward, from {lowest.level_db:g} at "
            f"{where(lowest.given, satellite)} to {top.level_db:g} at "
            f"{where(top.given, satellite)}, which would put the beam outside its contours. Check "
            "their order, and write levels below the peak with a minus sign. If the gain does "
            "rise outward, give a peak there."
        )


def _is_far_earth(top: Region, satellite: Satellite) -> bool:
    """Whether most of the Earth, and of its horizon, is above the highest level."""
    earth = earth_within(satellite, 0)
    on_horizon = top.area.intersection(earth.exterior).length > 0.7 * earth.length
    return on_horizon and top.area.area > 0.6 * earth.area


def _placed(
    peaks: list[Peak], regions: list[Region], satellite: Satellite, nominal: bool
) -> list[Peak]:
    """The peaks that shape the beam. The first is at 0 dB, inside the highest contour."""
    in_view = [peak.in_view(satellite) for peak in peaks]
    unplaced = ContourSet(regions, in_view).unplaced
    highest = [
        peak
        for peak, (pitch, roll, level_db) in zip(peaks, in_view, strict=True)
        if level_db == 0 and regions[0].area.intersects(shapely.Point(pitch, roll))
    ]
    if peaks and not highest and not nominal:
        raise SatBeamError(
            f"The highest peak, {peaks[0]}, lies outside the highest contour. Check that its "
            "longitude and latitude are not swapped, and check the levels of the contours."
        )
    if unplaced:
        warn(
            f"These peaks are left out: {listed([peaks[i] for i in unplaced])}. A peak must lie "
            "inside a contour that is lower than the peak, and that has no higher contour in it."
        )
    kept = [peak for i, peak in enumerate(peaks) if i not in unplaced]
    if highest or (not kept and len(regions) == 1):
        return sorted(kept, key=lambda peak: peak not in highest)
    estimated = _estimated_peaks(regions[0], satellite)
    warn(
        f"No peak lies in the highest contour. SatBeam estimated {listed(estimated)} from the "
        "shape of that contour."
    )
    return estimated + kept


def _middles(region: Region, satellite: Satellite) -> list[tuple[float, Geometry]]:
    """For each island, its point farthest from the edge and that distance; the widest first."""
    points = [deepest_point(island) for island in parts_of(_seen(region, satellite), 2)]
    pairs = [(round(point.distance(region.lines), 9), point) for point in points]
    return sorted(pairs, key=lambda pair: (-pair[0], pair[1].x, pair[1].y))


def _seen(region: Region, satellite: Satellite) -> Geometry:
    return region.area.intersection(earth_disc(View(satellite)))


def _estimated_peaks(top: Region, satellite: Satellite) -> list[Peak]:
    """One an island, all with the same curvature, so that a small island stays low."""
    middles = _middles(top, satellite)
    peaks = []
    for radius_deg, point in middles:
        lon, lat = lonlat_of(point, satellite)[0].tolist()
        level_db = top.level_db * (1 - (radius_deg / middles[0][0]) ** 2)
        peaks.append(Peak(lon, lat, level_db + 0.0))
    return peaks


def _rise_db(regions: list[Region], satellite: Satellite) -> float:
    """How far the peak stands above the highest contour: a parabola through the top two."""
    if len(regions) == 1:
        raise SatBeamError(
            f"A single contour at {regions[0].level_db:g} does not say how far below the peak it "
            "is. Give the peak's level (PEAK_GAIN, or PEAKS with PEAK_FIELD), or give the "
            "contour's level relative to the peak."
        )
    inner_deg, point = _middles(regions[0], satellite)[0]
    outer_deg = point.distance(regions[1].lines)
    step_db = regions[0].level_db - regions[1].level_db
    # A whole step higher, and there would have been another contour.
    return step_db * inner_deg**2 / max(outer_deg**2 - inner_deg**2, inner_deg**2)


def _roll_off(
    outline: Region,
    peaks: list[Peak],
    satellite: Satellite,
    gain_dbi: float | None,
    beamlet_deg: float | None,
) -> tuple[float, dict[str, Any]]:
    """A polygon beam's gain and own arguments, estimated from the outline where not given."""
    if outline.level_db == 0 and None in (gain_dbi, beamlet_deg):
        raise SatBeamError(
            "A single contour at 0 dB does not show how fast the gain falls. Give its true level."
        )
    widths = np.sqrt(-outline.level_db / 12)  # how far out a Gaussian beam has this level
    if gain_dbi is None:
        gain_dbi = estimated_gain_dbi(_seen(outline, satellite), outline.level_db, beamlet_deg)
    if beamlet_deg is None:
        radius_deg = _middles(outline, satellite)[0][0]
        beamlet_deg = float(min(radius_deg / widths, width_for_gain_deg(gain_dbi)))
        warn(
            "There is one contour level and no BEAMLET. The beamlet is estimated as "
            f"{beamlet_deg:.2f} degrees. That is the widest that fits in the contour, and it "
            "gives the slowest roll-off."
        )
    if peaks:
        inside = peaks[0].lon_deg, peaks[0].lat_deg
    else:
        inside = tuple(lonlat_of(middle(_seen(outline, satellite)), satellite)[0].tolist())
    return gain_dbi, {"beamlet_deg": beamlet_deg, "inside_lonlat_deg": inside}
