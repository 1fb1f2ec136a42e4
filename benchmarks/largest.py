"""Every algorithm on its largest ordinary input: Canada's coast, 500 spots, or a long filing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from satbeam_qgis.geometry.satellite import Satellite

from . import in_qgis
from .measures import Job, Row, Scale
from .shaped import speckled_beam
from .spots import circular_spots, shaped_spots, spot_beams

_LINK = {"FREQUENCY": 12, "BANDWIDTH": 27.5, "NOISE_TEMPERATURE": 150, "MODCOD": "QPSK 3/4"}
Values = dict[str, Any]


def _made(algorithm: str, suffix: str = ".gpkg", **values: Any) -> Path:
    return in_qgis.job(algorithm, suffix, **values)()


def _canada() -> Values:
    return {"INPUT": in_qgis.country("Canada"), "SAT_LON": -100}


def _coast_beam() -> Values:
    return {"BEAMS": _made("polygonbeam", **_canada(), POWER=20)}


def _spots(make: Callable[[int], tuple[Any, ...]] = spot_beams, count: int = 500) -> Values:
    return {"BEAMS": in_qgis.beam_layer(replace(beam, power_dbw=10) for beam in make(count))}


def _filing() -> Values:
    return {"BEAMS": in_qgis.beam_layer([replace(speckled_beam(28_000), power_dbw=20)])}


def _filed_lines() -> Values:
    lines = _made("gaincontours", **_filing())
    return {"INPUT": lines, "LEVEL_FIELD": "level_db", "SAT_LON": 0, "UNIT": "dB"}


def _stations() -> Values:
    lon, lat = np.random.default_rng(1).uniform(-38, 38, (2, 10_000))
    return {"INPUT": in_qgis.point_layer(lon, lat, np.arange(len(lon)))}


def _against_themselves(beams: Values) -> Values:
    return {"WANTED": beams["BEAMS"], "INTERFERERS": beams["BEAMS"]}


def _neighbours() -> Values:
    """The example's shaped beam, against itself from slots 4 degrees to either side."""
    example = Path(__file__).parents[1] / "examples" / "pacific.gxt"
    layer = _made("importgxt", INPUT=example, POWER=10, INTERPOLATION="main-lobe")
    (beam,) = in_qgis.beams_in(layer)
    slots = (Satellite(beam.satellite.lon_deg + apart) for apart in (-4, 4))
    others = in_qgis.beam_layer(replace(beam, satellite=slot) for slot in slots)
    return {"WANTED": layer, "INTERFERERS": others, **_with_areas()}


def _with_areas() -> Values:
    names = ("OUTPUT_CONTOURS", "OUTPUT_POLYGONS", "OUTPUT_AREAS")
    return {"AREAS": in_qgis.world_map(), **{name: in_qgis.new_path(".gpkg") for name in names}}


def _world(**values: Any) -> Values:
    return {"INPUT": in_qgis.world_map(), "SAT_LON": 20, **values}


def _ellipse_table() -> Values:
    from qgis.core import QgsProperty

    path = in_qgis.new_path(".csv")
    rows = (f"{b.name},{b.bore_lon_deg},{b.bore_lat_deg}\n" for b in spot_beams(500))
    path.write_text("name,bore_lon,bore_lat\n" + "".join(rows))
    aims = {name: QgsProperty.fromField(name.lower()) for name in ("BORE_LON", "BORE_LAT")}
    return {"TABLE": path, "SAT_LON": 0, **aims}


def _grasp_grid() -> Values:
    """A Gaussian beam on 601 x 601 points of u and v, with co- and cross-polar parts."""
    path, (u, v) = in_qgis.new_path(".grd"), np.mgrid[-0.15:0.15:601j, -0.15:0.15:601j]
    field = 60 * np.exp(-(u**2 + 2 * v**2) / 0.03**2).ravel()
    header = "A test grid\n++++\n1\n1 3 2 1\n0 0\n-0.15 -0.15 0.15 0.15\n601 601 0"
    np.savetxt(path, np.outer(field, [1, 0, 0.01, 0]), "%.8e", header=header, comments="")
    return {"INPUT": path, "SAT_LON": 0, "BORE_LON": 0, "BORE_LAT": 0}


_COAST, _SPOTS, _FILING = "Canada's coast", "500 spots", "a filing of 740 contours"
_ALL = "with contours, polygons and figures by country"
# A name, the algorithm, its output's suffix, and its input in words and as parameters.
_JOBS: list[tuple[str, str, str, str, Callable[[], Values]]] = [
    ("world", "toview", ".gpkg", "the world map", _world),
    ("", "fromview", ".gpkg", "the world map", lambda: {"INPUT": _made("toview", **_world())}),
    (
        "",
        "rastertoview",
        ".tif",
        "4 million pixels",
        lambda: {"INPUT": _made("gainraster", ".tif", **_spots(count=4)), "SAT_LON": 0},
    ),
    (
        "",
        "elevationcontours",
        ".gpkg",
        "every degree",
        lambda: {"SAT_LON": 0, "EARTH": "wgs84", "LEVELS": ",".join(map(str, range(90)))},
    ),
    ("", "polygonbeam", ".gpkg", _COAST, _canada),
    ("", "minimumellipse", ".gpkg", "each country", partial(_world, GROUP_FIELD="NAME")),
    ("", "multifeedbeam", ".gpkg", _COAST, _canada),
    ("", "ellipticalbeam", ".gpkg", _SPOTS, _ellipse_table),
    ("", "circularbeam", ".gpkg", _SPOTS, lambda: {**_ellipse_table(), "EDGE_ANGLE": 0.25}),
    ("", "shapedbeam", ".gpkg", _FILING, _filed_lines),
    ("", "spotbeams", ".gpkg", _COAST, lambda: {**_canada(), "BEAMWIDTH": 0.17}),
    (
        "",
        "bestslot",
        ".gpkg",
        "Indonesia's coast",
        lambda: {"INPUT": in_qgis.country("Indonesia")},
    ),
    ("", "envelopebeam", ".gpkg", _FILING, _filing),
    ("", "exportgxt", ".gxt", _SPOTS, _spots),
    ("", "importgxt", ".gpkg", _FILING, lambda: {"INPUT": _made("exportgxt", ".gxt", **_filing())}),
    ("", "exportkml", ".kml", _FILING, _filing),
    (
        "",
        "importkml",
        ".gpkg",
        _FILING,
        lambda: {"INPUT": _made("exportkml", ".kml", **_filing()), "SAT_LON": 0, "UNIT": "dB"},
    ),
    ("", "importgrasp", ".gpkg", "601 x 601 points", _grasp_grid),
    ("", "exportmap", ".png", _COAST, _coast_beam),
    ("", "beamreport", ".html", _COAST, _coast_beam),
    ("", "gaincontours", ".gpkg", _SPOTS, _spots),
    ("filing-contours", "gaincontours", ".gpkg", _FILING, lambda: {**_filing(), "LEVELS": "-3,-8"}),
    ("spots-coverage", "coverage", ".gpkg", _SPOTS, _spots),
    ("coast-map", "gainraster", ".tif", f"{_COAST}, {_ALL}", lambda: _coast_beam() | _with_areas()),
    ("spots-map", "gainraster", ".tif", f"{_SPOTS}, {_ALL}", lambda: _spots() | _with_areas()),
    (
        "circular-sum",
        "gainraster",
        ".tif",
        "the sum of 500 circular spots",
        lambda: {**_spots(circular_spots), "COMBINE": "sum"},
    ),
    (
        "shaped-ci",
        "ciraster",
        ".tif",
        "100 shaped spots",
        lambda: _against_themselves(_spots(shaped_spots, 100)),
    ),
    ("", "ciraster", ".tif", _SPOTS, lambda: _against_themselves(_spots())),
    ("neighbours", "ciraster", ".tif", f"three shaped beams, {_ALL}", _neighbours),
    (
        "",
        "stationgain",
        ".gpkg",
        "10,000 stations",
        lambda: {**_stations(), "SAT_LON": 0, "OTHER_LON": 3},
    ),
    (
        "",
        "linkatpoints",
        ".gpkg",
        f"{_SPOTS}, 10,000 stations",
        lambda: {**_spots(), **_stations(), **_LINK, "DIAMETER": 0.6},
    ),
    ("", "linkmap", ".tif", _SPOTS, lambda: {**_spots(), **_LINK, "DIAMETER": 0.6}),
]


def _prepared(algorithm: str, suffix: str, values: Callable[[], Values], _: int) -> Job:
    return in_qgis.job(algorithm, suffix, **values())


ROWS: list[Row] = []
SCALES = [
    Scale(name or own, f"`{own}`, {words}", "", (1,), partial(_prepared, own, suffix, values))
    for name, own, suffix, words, values in _JOBS
]
