"""Other programs' files."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ..beams.base import Beam
from ..choices import ORBIT_RADIUS_KM
from ..formats.gxt import beams as gxt_import
from ..formats.gxt import export as gxt_export
from ..formats.gxt.document import read_gxt
from ..formats.kml.beams import contour_features, footprint_beams, read_footprints
from ..formats.records.contours import REPAIR_FIELDS, repair_features
from ..formats.records.fields import CONTOUR_FIELDS
from ..formats.tables.places import has_beams, table_beams, table_points
from ..formats.tables.table import read_table
from ..formats.whole_files import whole_file
from ..geometry.satellite import Satellite, check_satellite
from ..reporting import Progress, no_progress
from .arguments import Levels, as_levels
from .beam_frames import Beams, as_beams
from .frames import new_frame


class GxtContents(NamedTuple):
    beams: list[Beam]
    contours: GeoDataFrame  # these three as the file has them
    peaks: GeoDataFrame
    areas: GeoDataFrame


class KmlContents(NamedTuple):
    beams: list[Beam]
    contours: GeoDataFrame  # as the file has them


class TableContents(NamedTuple):
    points: GeoDataFrame
    beams: list[Beam]  # empty unless the table has axes


def import_gxt(
    path: str | Path,
    *,
    unit: str = "auto",
    levels_are: str = "auto",
    interpolation: str = "akima1986",
    residual_db: float | None = None,
    peak_gain_dbi: float | None = None,
    beamlet_deg: float | None = None,
    sat_lat_deg: float = 0.0,
    orbit_radius_km: float = ORBIT_RADIUS_KM,
    earth: str = "sphere",
    name: str = "",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> GxtContents:
    """An ITU GXT file. `peak_gain_dbi` and `beamlet_deg` serve a diagram with a single level."""
    gxt = read_gxt(path)
    beams = gxt_import.gxt_beams(
        gxt,
        Satellite(gxt.sat_lon_deg, sat_lat_deg, orbit_radius_km, earth),
        progress,
        name,
        unit=unit,
        levels_are=levels_are,
        interpolation=interpolation,
        residual_db=residual_db,
        peak_gain_dbi=peak_gain_dbi,
        beamlet_deg=beamlet_deg,
        power_dbw=power_dbw,
    )
    layers = gxt_import.gxt_layers(gxt, name).values()
    return GxtContents(beams, *(new_frame(fields, rows) for fields, rows in layers))


def import_kml(
    path: str | Path,
    satellite: Satellite,
    *,
    unit: str = "dBW",
    peak_db: float | None = None,
    interpolation: str = "akima1986",
    residual_db: float | None = None,
    levels_are: str = "auto",
    beamlet_deg: float | None = None,
    name: str = "",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> KmlContents:
    """A KML or KMZ footprint: a beam for each folder. A single level needs `peak_db`, in `unit`."""
    check_satellite(satellite)
    footprints = read_footprints(path, name, unit)
    beams = footprint_beams(
        footprints,
        satellite,
        progress,
        unit=unit,
        levels_are=levels_are,
        interpolation=interpolation,
        peak_db=peak_db,
        residual_db=residual_db,
        beamlet_deg=beamlet_deg,
        power_dbw=power_dbw,
    )
    return KmlContents(beams, new_frame(CONTOUR_FIELDS, contour_features(footprints)))


def contour_repairs(beams: Beams) -> GeoDataFrame:
    """What was done to the contours of beams that were just made. A file does not keep it."""
    return new_frame(REPAIR_FIELDS, repair_features(as_beams(beams)))


def export_gxt(
    beams: Beams,
    path: str | Path,
    levels_db: Levels = (),
    *,
    administration: str = "",
    sat_name: str = "",
    direction: str = "auto",
    progress: Progress = no_progress,
) -> None:
    """A diagram for each beam: by default at its own levels, or at those that filings give."""
    text = gxt_export.export_gxt(
        as_beams(beams),
        as_levels(levels_db),
        progress,
        administration=administration,
        sat_name=sat_name,
        direction=direction,
    )
    with whole_file(path) as partial:
        partial.write_bytes(text.encode())


def import_table(
    path: str | Path,
    satellite: Satellite | None = None,
    *,
    lon_column: str = "",
    lat_column: str = "",
    sheet: str | None = None,
    encoding: str | None = None,
    pattern: str = "standard",
    beamlet_deg: float = 0.6,
    name: str = "",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> TableContents:
    """Test points or plan rows, from CSV, text or xlsx. The keywords fill what a row leaves out."""
    if satellite is not None:
        check_satellite(satellite)
    table = read_table(path, sheet, encoding, progress)
    beams: list[Beam] = []
    if has_beams(table):
        beams += table_beams(
            table,
            satellite,
            columns=(lon_column, lat_column),
            pattern=pattern,
            beamlet_deg=beamlet_deg,
            name=name,
            power_dbw=power_dbw,
        )
    found = table_points(table, columns=(lon_column, lat_column))
    points = shapely.points(found.lon_deg, found.lat_deg)
    points[np.isnan(found.lon_deg)] = None
    return TableContents(new_frame(found.types, zip(points, found.rows, strict=True)), beams)
