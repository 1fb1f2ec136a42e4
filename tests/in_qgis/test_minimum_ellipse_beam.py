"""minimumellipse by id. The engine's tests check the fit in depth."""

import json

import numpy as np
import pytest
import shapely
from common import REFERENCE
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, countries, headless, layer, output, points, raster, rows, run


def test_one_ellipse_a_group_matches_the_itus_routine(tmp_path):
    cases = json.loads((REFERENCE / "ellipse-countries.json").read_text())
    italy = next(case for case in cases if case["country"] == "ITA")
    stations = [(f"POINT({x} {y})", 7, "ITA") for x, y in italy["points"]] + [
        ("POINT(0 0)", 7, "sea")
    ]
    results = run(
        "minimumellipse",
        INPUT=layer("Point", stations, "fid:integer,area:string"),
        GROUP_FIELD="area",
        SAT_LON=italy["sat_lon"],
        **dict.fromkeys(["MIN_BEAMWIDTH", "POINTING_ERROR", "ROTATION_ERROR"], 0),
        OUTPUT_STATIONS=tmp_path / "stations.gpkg",
    )
    beam, other = rows(results["OUTPUT"])
    assert (beam["name"], other["name"]) == ("ITA", "sea")
    assert beam["area_deg2"] == pytest.approx(
        np.pi / 4 * italy["major_deg"] * italy["minor_deg"], rel=5e-4
    )
    assert column(results["OUTPUT_STATIONS"], "beam") == ["ITA"] * 20 + ["sea"]
    assert 0 <= min(column(results["OUTPUT_STATIONS"], "margin_deg")) < 1e-6


@pytest.mark.parametrize(("name", "sat_lon"), [("Fiji", 178), ("Russia", 140), ("Chile", -61)])
def test_every_visible_vertex_of_a_country_is_covered(name, sat_lon):
    log = Log()
    beam = output("minimumellipse", log, INPUT=countries(name), SAT_LON=sat_lon, ROUND=True)
    vertices = shapely.get_coordinates(column(countries(name), "geometry"))[::7]
    levels = column(output("gainatpoints", BEAMS=beam, INPUT=points(*vertices.T)), "gain_db")
    assert -3 < min(level for level in levels if level is not None) < -1.5
    assert ("beyond the horizon" in log) == (None in levels) == (name == "Russia")


def test_a_country_to_raster_and_contours_through_qgis_process(tmp_path):
    beam = headless(
        "minimumellipse", INPUT=countries("Italy"), SAT_LON=9, OUTPUT=tmp_path / "b.gpkg"
    )["OUTPUT"]
    values, x, y = raster(headless("gainraster", BEAMS=beam, OUTPUT=tmp_path / "g.tif")["OUTPUT"])
    (italy,) = column(countries("Italy"), "geometry")
    shapely.prepare(italy)
    assert values[::8, ::8][shapely.contains_xy(italy, x[::8, ::8], y[::8, ::8])].min() > -3
    lines = headless("gaincontours", BEAMS=beam, LEVELS="-3,-10", OUTPUT=tmp_path / "c.gpkg")[
        "OUTPUT"
    ]
    assert shapely.Polygon(shapely.get_coordinates(column(lines, "geometry")[0])).contains(italy)


def test_a_group_out_of_sight_is_named_and_the_rest_get_beams():
    log, values = Log(), {"INPUT": countries("Italy", "Japan"), "GROUP_FIELD": "NAME"}
    assert column(output("minimumellipse", log, SAT_LON=13, **values), "name") == ["Italy"]
    assert "gets no beam: Japan" in log
    with pytest.raises(QgsProcessingException, match="sign of its longitude"):
        output("minimumellipse", SAT_LON=-110, **values)
