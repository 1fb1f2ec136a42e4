"""Making beams. Angles are in degrees, east and north positive; widths are full, at half power."""

from typing import Any, NamedTuple

import numpy as np
from geopandas import GeoDataFrame

from ..beams.base import Beam
from ..beams.contoured.base import Peak
from ..beams.elliptical import EllipticalBeam
from ..beams.multifeed.beam import MultifeedBeam
from ..beams.multifeed.reflector import Reflector
from ..design.contours.beam import beam_from_contours
from ..design.ellipse.fit import fit_groups
from ..design.ellipse.margin import Limits
from ..design.feeds.array import feed_array
from ..design.from_area import beam_from_area
from ..design.service_area import ServiceArea
from ..formats.records.fields import STATION_FIELDS
from ..formats.tables.contours import contours_from_table, peaks_from_table
from ..formats.tables.feeds import FEED_FIELDS, feed_features, feed_rows
from ..geometry.satellite import Satellite, check_satellite
from ..reporting import Progress, no_progress
from . import frames


class EllipseFits(NamedTuple):
    beams: list[EllipticalBeam]
    stations: GeoDataFrame  # with `beam`, `offax_deg`, `orient_deg` and `margin_deg`


class MultifeedDesign(NamedTuple):
    beam: MultifeedBeam
    feeds: GeoDataFrame  # where each beamlet points, with `x_mm`, `y_mm` and `power`
    min_gain_dbi: float | None  # over the service area, if one was given


def shaped_beam(
    contours: GeoDataFrame,
    satellite: Satellite,
    level_field: str = "level_db",
    peaks: GeoDataFrame | None = None,
    peak_field: str | None = None,
    *,
    unit: str = "dBi",
    levels_are: str = "auto",
    interpolation: str = "akima1986",
    residual_db: float | None = None,
    name: str = "shaped beam",
    power_dbw: float | None = None,
) -> Beam:
    """A beam interpolated between gain contours. Peaks and `residual_db` are in `unit`."""
    check_satellite(satellite)
    geometries, frame = frames.geometries_of(contours), frames.frame_of(contours.crs)
    others = [column for column in contours.columns if column != contours.geometry.name]
    columns = {column: frames.values_of(contours, column) for column in [level_field, *others]}
    lines = contours_from_table(
        geometries, columns, level_field, frames.labels_of(contours), frame, unit
    )
    return beam_from_contours(
        lines,
        satellite,
        _peaks(peaks, peak_field, unit),
        unit=unit,
        levels_are=levels_are,
        interpolation=interpolation,
        residual_db=residual_db,
        name=name,
        power_dbw=power_dbw,
    )


def polygon_beam(
    area: GeoDataFrame,
    satellite: Satellite,
    peaks: GeoDataFrame | None = None,
    peak_field: str | None = None,
    *,
    level_db: float = -3.0,
    beamlet_deg: float = 0.6,
    peak_gain_dbi: float | None = None,
    residual_dbi: float | None = None,
    name: str = "polygon beam",
    power_dbw: float | None = None,
) -> Beam:
    """A fast roll-off beam that has `level_db` on the area's outline."""
    check_satellite(satellite)
    _, geometries, labels = frames.read(area, as_drawn=True)
    return beam_from_area(
        geometries,
        labels,
        satellite,
        _peaks(peaks, peak_field, "dBi"),
        frame=frames.frame_of(area.crs),
        level_db=level_db,
        beamlet_deg=beamlet_deg,
        peak_gain_dbi=peak_gain_dbi,
        residual_dbi=residual_dbi,
        name=name,
        power_dbw=power_dbw,
    )


def elliptical_beam(
    satellite: Satellite,
    bore_lon_deg: float,
    bore_lat_deg: float,
    major_deg: float,
    minor_deg: float,
    orientation_deg: float = 0.0,
    *,
    pattern: str = "standard",
    beamlet_deg: float = 0.6,
    peak_gain_dbi: float | None = None,
    name: str = "elliptical beam",
    power_dbw: float | None = None,
) -> EllipticalBeam:
    """The orientation is the major axis's, anticlockwise from east as the satellite sees it."""
    return EllipticalBeam(
        satellite=satellite,
        bore_lon_deg=bore_lon_deg,
        bore_lat_deg=bore_lat_deg,
        major_deg=major_deg,
        minor_deg=minor_deg,
        orientation_deg=orientation_deg,
        pattern=pattern,
        beamlet_deg=beamlet_deg,
        peak_gain_dbi=peak_gain_dbi,
        name=name,
        power_dbw=power_dbw,
    )


def minimum_ellipse(area: GeoDataFrame, satellite: Satellite, **options: Any) -> EllipticalBeam:
    """The smallest beam that covers all of `area`. It takes the keywords of `minimum_ellipses`."""
    return minimum_ellipses(area, satellite, None, **options).beams[0]


def minimum_ellipses(
    areas: GeoDataFrame,
    satellite: Satellite,
    group_field: str | None = None,
    *,
    min_beamwidth_deg: float = 0.6,
    pointing_error_deg: float = 0.1,
    rotation_error_deg: float = 1.0,
    method: str = "optimal",
    rounded: bool = False,
    pattern: str = "standard",
    name: str = "",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> EllipseFits:
    """The smallest beam for each value of `group_field`, and every station's margin."""
    check_satellite(satellite)
    rows, geometries, labels = frames.read(areas)
    fits = fit_groups(
        geometries,
        labels,
        None if group_field is None else frames.values_of(rows, group_field),
        satellite,
        Limits(min_beamwidth_deg, pointing_error_deg, rotation_error_deg),
        method=method,
        rounded=rounded,
        pattern=pattern,
        name=name,
        power_dbw=power_dbw,
        progress=progress,
    )
    owners, points, values = zip(*(row for fit in fits for row in fit.stations()), strict=True)
    stations = frames.with_geometry(rows.iloc[list(owners)], np.array(points), frames.WGS84)
    columns = dict(zip(STATION_FIELDS, zip(*values, strict=True), strict=True))
    return EllipseFits([fit.beam for fit in fits], frames.with_columns(stations, columns))


def multifeed_beam(
    satellite: Satellite,
    reflector: Reflector,
    area: GeoDataFrame | None = None,
    *,
    feeds: frames.TableSource | None = None,
    bore_lonlat_deg: tuple[float, float] | None = None,
    weights: str = "optimized",
    crossover_db: float = -3.0,
    lattice_angle_deg: float = 0.0,
    name: str = "multifeed beam",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> MultifeedDesign:
    """Design an array for `area`, or take `feeds` (`x_mm`, `y_mm`, `power`) and a boresight."""
    check_satellite(satellite)
    service = None if area is None else ServiceArea(*frames.read(area)[1:], satellite)
    beam, lowest_dbi = feed_array(
        satellite,
        reflector,
        service,
        None if feeds is None else feed_rows(frames.table_of(feeds, "feeds")),
        bore_lonlat_deg,
        progress,
        {"weights": weights, "crossover_db": crossover_db, "lattice_angle_deg": lattice_angle_deg},
        name=name,
        power_dbw=power_dbw,
    )
    return MultifeedDesign(beam, frames.new_frame(FEED_FIELDS, feed_features(beam)), lowest_dbi)


def _peaks(peaks: GeoDataFrame | None, field: str | None, unit: str) -> list[Peak]:
    if peaks is None:
        return []
    rows, geometries, labels = frames.read(peaks)
    return peaks_from_table(
        geometries, frames.values_of(rows, field) if field else None, labels, unit
    )
