"""Each algorithm against the Python package, which runs in an environment without QGIS."""

import json
import re

import grasp_files
import numpy as np
import pytest
import shapely
from common import EXAMPLES, ROOT, plain_python
from qgis_helpers import column, layer, output, provider, raster, rows
from small_jobs import CONTOURS
from small_jobs import LINK as CARRIER

SAT = {"SAT_LON": 160}
AIMED = {**SAT, "BORE_LON": 150, "BORE_LAT": -30}
DISH = {"DIAMETER": 0.6, "FREQUENCY": 12}
GRID = {"EXTENT": "140,180,-45,-10", "PIXEL_SIZE": 0.5}
AREA, POINTS, BEAMS = {"INPUT": "area.gpkg"}, {"INPUT": "points.gpkg"}, {"BEAMS": "beams.gpkg"}
LINK = {"WANTED": "beams.gpkg", "INTERFERERS": "other.gpkg", **DISH}
REFLECTOR = {
    "FREQUENCY": 12,
    "DIAMETER": 1.5,
    "FOCAL_LENGTH": 2,
    "CLEARANCE": 0.3,
    "EDGE_TAPER": -10,
}
JOBS = {
    "shapedbeam.gpkg": CONTOURS,
    "polygonbeam.gpkg": {**AREA, **SAT, "PEAK_GAIN": 35},
    "minimumellipse.gpkg": {**AREA, **SAT, "ROUND": True},
    "ellipticalbeam.gpkg": {**AIMED, "MAJOR": 2, "MINOR": 1, "ORIENTATION": 30},
    "circularbeam.gpkg": {**AIMED, "SHAPE": "two-term", "EDGE_ANGLE": 2},
    "multifeedbeam.gpkg": {**AREA, **SAT, **REFLECTOR, "WEIGHTS": "equal"},
    "importgxt.gpkg": {"INPUT": EXAMPLES / "pacific.gxt"},
    "importkml.gpkg": {"INPUT": EXAMPLES / "pacific.kml", **SAT, "INTERPOLATION": "main-lobe"},
    "importgrasp.gpkg": {"INPUT": "field.grd", **AIMED},
    "toview.gpkg": {**AREA, **SAT, "AXES": "u/v"},
    "fromview.gpkg": {"INPUT": "view.gpkg"},
    "lookangles.gpkg": {**POINTS, **SAT},
    "elevationcontours.gpkg": {**SAT, "LEVELS": "5,30"},
    "importtable.gpkg": {"INPUT": EXAMPLES / "test-points.csv"},
    "gaincontours.gpkg": {**BEAMS, "LEVELS": "-3,-5"},
    "gainatpoints.gpkg": {**BEAMS, **POINTS, "QUANTITY": "pfd"},
    "coverage.gpkg": {**BEAMS, "LEVELS": "-3", "AREAS": "area.gpkg"},
    "linkatpoints.gpkg": {**BEAMS, **POINTS, **CARRIER, **DISH, "INTERFERERS": "other.gpkg"},
    "linkmap.tif": {**BEAMS, **GRID, **CARRIER, **DISH, "QUANTITY": "availability"},
    "stationgain.gpkg": {**POINTS, **SAT, **DISH, "OTHER_LON": 163},
    "ciatpoints.gpkg": {**POINTS, **LINK},
    "spotbeams.gpkg": {**AREA, **SAT, "BEAMWIDTH": 0.8},
    "bestslot.gpkg": {**AREA, "FROM_LON": 170, "TO_LON": -170, "STEP": 5},
    "envelopebeam.gpkg": {"BEAMS": "other.gpkg", "BOUND": "highest", "STATION_KEEPING": 0.1},
    "pfdcheck.gpkg": {**BEAMS, "FREQUENCY": 11.2, "BANDWIDTH": 36},
    "uplinkinterference.gpkg": {
        **POINTS,
        "BEAMS": "other.gpkg",
        "OTHER_LON": 160,
        "DENSITY": -50,
        "NOISE_TEMPERATURE": 500,
        "WANTED_LON": 150,
        "WANTED_LAT": -30,
    },
    "ngsointerference.gpkg": {
        **POINTS,
        **SAT,
        **DISH,
        "SHELLS": "1200:60:40/5/1",
        "PFD": -150,
        "DURATION": 600,
    },
    "gainraster.tif": {**BEAMS, **GRID, "QUANTITY": "eirp"},
    "ciraster.tif": {**LINK, **GRID},
    "rastertoview.tif": {"INPUT": "raster.tif", **SAT, "PIXEL_SIZE": 0.05},
    "exportgxt.gxt": BEAMS,
    "exportkml.kml": {**BEAMS, "QUANTITY": "eirp"},
    "exportmap.svg": {
        "BEAMS": "other.gpkg",
        "LEVELS": "-3",
        "TITLE": "Other",
        "BACKGROUND": "area.gpkg",
    },
    "beamreport.html": {"BEAMS": "other.gpkg"},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Inputs written by QGIS, two of them in other CRSs, and what the script made of them."""
    path = tmp_path_factory.mktemp("jobs")
    area = layer(
        "Polygon", [("POLYGON((146 -36,153 -35,152 -25,147 -27,146 -36))", "east")], "name:string"
    )
    stations = layer(
        "Point", [("POINT(151 -31)", "a"), ("POINT(-20 0)", "b"), (None, "c")], "name:string"
    )
    output("native:reprojectlayer", INPUT=area, TARGET_CRS="EPSG:3857", OUTPUT=path / "area.gpkg")
    output(
        "native:reprojectlayer", INPUT=stations, TARGET_CRS="EPSG:3832", OUTPUT=path / "points.gpkg"
    )
    output(
        "toview", INPUT=area, SAT_LON=140.5, AXES="az/el", EARTH="wgs84", OUTPUT=path / "view.gpkg"
    )
    beams = output("importgxt", INPUT=EXAMPLES / "pacific.gxt", OUTPUT=path / "beams.gpkg")
    output("ellipticalbeam", **{**AIMED, "SAT_LON": 156}, POWER=5, OUTPUT=path / "other.gpkg")
    output("gainraster", BEAMS=beams, **GRID, OUTPUT=path / "raster.tif")
    (path / "field.grd").write_text(grasp_files.grd())
    plain_python(ROOT / "tests" / "script_jobs.py", path)
    return path


def test_every_algorithm_has_a_job():
    names = {a.name() for a in provider().algorithms() if a.groupId() != "models"}
    assert names == {name.split(".")[0] for name in JOBS}


@pytest.mark.parametrize("name", JOBS)
def test_a_script_gets_the_same_result(folder, name):
    algorithm, suffix = name.split(".")
    values = {
        k: folder / v if re.search(r"\.(gpkg|tif|grd)$", str(v)) else v
        for k, v in JOBS[name].items()
    }
    own, scripted = output(algorithm, **values, OUTPUT=folder / name), folder / "script" / name
    if suffix == "tif":
        np.testing.assert_allclose(raster(own), raster(scripted), atol=1e-4)
    elif suffix == "gpkg":
        for row, other in zip(rows(own), rows(scripted), strict=True):
            shapes = row.pop("geometry"), other.pop("geometry")
            blank = all(shape is None or shape.is_empty for shape in shapes)
            assert blank or shapely.hausdorff_distance(*shapes) < 0.01
            assert set(json.loads(row.pop("definition", "{}"))) == set(
                json.loads(other.pop("definition", "{}"))
            )
            row.pop("series", None)  # names a feature, which a data frame does not have
            row.pop("fid_2", None)  # the input's key, which is not among a data frame's columns
            assert row == {
                k: pytest.approx(v) if isinstance(v, float) else v for k, v in other.items()
            }
    elif suffix == "svg":
        pages = (path.read_text("utf-8") for path in (folder / name, scripted))
        words = [re.findall(r">([^<]*)</text>", page) for page in pages]
        assert words[0] == words[1] and "Other" in words[0]
    else:
        # The two have different versions of matplotlib, which lay a plot out differently.
        pages = (path.read_text("utf-8") for path in (folder / name, scripted))
        texts = [re.sub(r'(<svg .*?") stroke.*?</svg>', r"\1", page, flags=re.S) for page in pages]
        assert texts[0] == texts[1]


def test_a_scripts_beams_have_the_same_gains_in_qgis(folder):
    expected = json.loads((folder / "script" / "gains.json").read_text())
    assert len(expected) == 9
    for name, gain_db in expected.items():
        beams, points = folder / "script" / f"{name}.gpkg", folder / "points.gpkg"
        result = output("gainatpoints", BEAMS=beams, INPUT=points, QUANTITY="absolute")
        assert column(result, "gain_db")[0] == pytest.approx(gain_db, abs=1e-6)


def test_a_scripts_view_layer_comes_back_in_qgis(folder):
    (area,) = column(output("fromview", INPUT=folder / "script" / "toview.gpkg"), "geometry")
    assert area.bounds == pytest.approx((146, -36, 153, -25), abs=1e-6)
