"""Ordinary jobs on QGIS's world map and on long tables, each beside a job that is like it."""

from functools import partial
from pathlib import Path

import numpy as np
import shapely

from satbeam_qgis.geometry.satellite import Satellite

from . import in_qgis
from .measures import Contest, Row, Scale, agree
from .spots import against_every_beam, framed_job

_POINTS = 100_000
_BEAM = {"SAT_LON": 20, "BORE_LON": 15, "BORE_LAT": 10, "MAJOR": 6, "MINOR": 4}
_EXAMPLE = Path(__file__).parents[1] / "examples" / "pacific.gxt"


def _coast_contours(name: str, sat_lon_deg: float, share: float) -> Contest:
    layer = in_qgis.job("polygonbeam", ".gpkg", INPUT=in_qgis.country(name), SAT_LON=sat_lon_deg)()
    (beam,) = in_qgis.beams_in(layer)

    def check(path: Path, _: object) -> str:
        lonlat, line = shapely.get_coordinates(in_qgis.geometries(path), return_index=True)
        gain = beam.gain_db(*beam.satellite.to_view(*lonlat.T, through_earth=True))
        return f"vertices {agree(gain, in_qgis.column(path, 'level_db')[line], 0.02, 'dB')}"

    return Contest(
        in_qgis.job("gaincontours", ".gpkg", BEAMS=layer), framed_job([beam], share), check
    )


def _sum(share: float) -> Contest:
    fit = {"INPUT": in_qgis.world_map(), "SAT_LON": 20, "GROUP_FIELD": "NAME"}
    beams = in_qgis.beams_in(in_qgis.job("minimumellipse", ".gpkg", **fit)())
    return Contest(
        framed_job(beams, share, COMBINE="sum"),
        framed_job(beams, share),
        lambda path, _: against_every_beam(path, beams, "sum", 0.01),
    )


def _by_country(algorithm: str, values: dict[str, object], share: float) -> Contest:
    layer = in_qgis.job(algorithm, ".gpkg", **values)()
    (beam,), areas = in_qgis.beams_in(layer), in_qgis.world_map()

    def check(path: Path, _: object) -> str:
        shapes = in_qgis.geometries(areas.split("|")[0], "countries")
        inside = shapely.get_coordinates(shapely.point_on_surface(shapes))
        view = np.array(beam.satellite.to_view(*inside.T))
        seen, levels = ~np.isnan(view[0]), len(set(in_qgis.column(path, "level_db")))
        low, high = (in_qgis.column(path, f)[::levels][seen] for f in ("min_db", "max_db"))
        gain = beam.gain_db(*view[:, seen])
        if not ((low - 1e-6 <= gain) & (gain <= high + 1e-6)).all():
            raise AssertionError("A place has a gain outside its country's range.")
        return f"a place in each of {seen.sum()} countries is within its range"

    ours = in_qgis.job("coverage", ".gpkg", BEAMS=layer, AREAS=areas)
    return Contest(ours, framed_job([beam], share), check)


def _places(share: float) -> np.ndarray:
    return np.random.default_rng(1).uniform(-38, 38, (2, round(_POINTS * share))).round(5)


def _points(algorithm: str, share: float) -> Contest:
    lon, lat = _places(share)
    points, values = in_qgis.point_layer(lon, lat, np.arange(len(lon))), {"SAT_LON": 20}
    pitch, roll = Satellite(20).to_view(lon, lat)
    if algorithm == "gainatpoints":
        values = {"BEAMS": in_qgis.job("ellipticalbeam", ".gpkg", **_BEAM)()}

    def check(path: Path, _: object) -> str:
        if algorithm == "gainatpoints":
            (beam,) = in_qgis.beams_in(values["BEAMS"])
            return agree(in_qgis.column(path, "gain_db"), beam.gain_db(pitch, roll), 1e-9, "dB")
        if algorithm == "toview":
            return agree(shapely.get_x(in_qgis.geometries(path)), pitch, 1e-12, "degrees")
        return agree(in_qgis.column(path, "pitch_deg"), pitch, 1e-12, "degrees")

    native = in_qgis.job("native:addxyfields", ".gpkg", INPUT=points, CRS="EPSG:4326")
    return Contest(in_qgis.job(algorithm, ".gpkg", INPUT=points, **values), native, check)


def site_table(share: float) -> Path:
    path = in_qgis.new_path(".csv")
    rows = (f"site {i},{x:.5f},{y:.5f}\n" for i, (x, y) in enumerate(_places(share).T))
    path.write_text("name,lon,lat\n" + "".join(rows))
    return path


def _table(share: float) -> Contest:
    table, fields = site_table(share), {"XFIELD": "lon", "YFIELD": "lat", "TARGET_CRS": "EPSG:4326"}
    return Contest(
        in_qgis.job("importtable", ".gpkg", INPUT=table),
        in_qgis.job("native:createpointslayerfromtable", ".gpkg", INPUT=table, **fields),
        lambda *paths: agree(
            *(shapely.get_coordinates(in_qgis.geometries(path)) for path in paths), 1e-12, "degrees"
        ),
    )


_RASTER = "its `gainraster`"
ROWS = [
    *(
        Row(
            name.lower(),
            f"`gaincontours` of a `polygonbeam` for {name}",
            _RASTER,
            1.5,
            partial(_coast_contours, name, sat_lon_deg),
            at_most=True,
        )
        for name, sat_lon_deg in (("Indonesia", 118), ("Canada", -100))
    ),
    Row(
        "sum", "`gainraster`, sum of a beam for each country seen from 20 E", "best", 4, _sum, True
    ),
    *(
        Row(
            name,
            f"`coverage` of {beam}, by country",
            _RASTER,
            1.5,
            partial(_by_country, *how),
            True,
        )
        for name, beam, how in (
            ("coverage", "an ellipse", ("ellipticalbeam", _BEAM)),
            ("coverage-shaped", "a shaped beam", ("importgxt", {"INPUT": _EXAMPLE})),
        )
    ),
    *(
        Row(
            name,
            f"`{name}`, {_POINTS:,} points to a GeoPackage",
            "`native:addxyfields`",
            1.5,
            partial(_points, name),
            at_most=True,
        )
        for name in ("gainatpoints", "lookangles", "toview")
    ),
    Row(
        "importtable",
        f"`importtable`, {_POINTS:,} rows",
        "`native:createpointslayerfromtable`",
        1.5,
        _table,
        at_most=True,
    ),
]
SCALES = [
    Scale(
        "rows",
        "`importtable`",
        "rows",
        (20_000, 200_000),
        lambda rows: in_qgis.job("importtable", ".gpkg", INPUT=site_table(rows / _POINTS)),
    )
]
