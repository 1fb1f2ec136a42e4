import json

import numpy as np
import pytest
import shapely
from common import EXAMPLES, REFERENCE, REFERENCE_SAT_LON, sample, table
from qgis.core import QgsProcessingException
from qgis_helpers import (
    SPOT,
    Log,
    column,
    countries,
    headless,
    layer,
    output,
    points,
    raster,
    rows,
    run,
)


def shaped(case, log=None, **changes):
    values = {
        "INPUT": REFERENCE / case / "contours.geojson",
        "LEVEL_FIELD": "level_db",
        "PEAKS": REFERENCE / case / "peaks.geojson",
        "PEAK_FIELD": "peak_db",
        "SAT_LON": REFERENCE_SAT_LON[case],
        "RESIDUAL": -10,
    }
    return output("shapedbeam", log, **{**values, **changes})


def gains(beams, expected):
    return column(
        output("gainatpoints", BEAMS=beams, INPUT=points(expected["lon"], expected["lat"])),
        "gain_db",
    )


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_a_saved_shaped_beam_matches_akimas_fortran(tmp_path, suffix):
    beams, expected = shaped("open", OUTPUT=tmp_path / f"beam.{suffix}"), table("open/expected.csv")
    np.testing.assert_allclose(gains(beams, expected), expected["shaped_db"], atol=1e-5)


@pytest.mark.parametrize("step", [{"TARGET_CRS": "EPSG:3857"}, {}])
def test_contours_as_polygons_in_another_crs_keep_their_vertices(step):
    source = output("qgis:linestopolygons", INPUT=REFERENCE / "nested" / "contours.geojson")
    if step:
        source = output("native:reprojectlayer", INPUT=source, **step)
    expected = table("nested/expected.csv")
    np.testing.assert_allclose(
        gains(shaped("nested", INPUT=source), expected), expected["shaped_db"], atol=1e-5
    )


def test_a_shaped_beam_without_peaks_says_what_it_assumed():
    log = Log()
    (beam,) = rows(
        shaped("pacific", log, PEAKS=None, PEAK_FIELD=None, RESIDUAL=None, NAME="Pacific")
    )
    assert (beam["name"], beam["model"], beam["unit"]) == ("Pacific", "shaped", "dB")
    assert "Estimated the peak" in log and beam["geometry"].is_valid


def test_a_shapefile_cannot_hold_a_beam(tmp_path):
    with pytest.raises(QgsProcessingException, match="GeoPackage"):
        output("ellipticalbeam", **SPOT, OUTPUT=tmp_path / "beam.shp")
    assert list(tmp_path.iterdir()) == []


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


@pytest.mark.parametrize(("name", "peak_dbw"), [("own", 52), ("gxt/APSTAR-6D_beam62.gxt", 56.61)])
def test_a_gxt_to_eirp_through_qgis_process(tmp_path, name, peak_dbw):
    path = EXAMPLES / "pacific.gxt" if name == "own" else sample(name)
    beam = headless("importgxt", INPUT=path, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    values, _, _ = raster(
        headless("gainraster", BEAMS=beam, QUANTITY="eirp", OUTPUT=tmp_path / "g.tif")["OUTPUT"]
    )
    assert np.nanmax(values) == pytest.approx(peak_dbw, abs=0.005)
    lines = headless(
        "gaincontours", BEAMS=beam, QUANTITY="eirp", LEVELS="50.5,45", OUTPUT=tmp_path / "c.gpkg"
    )
    assert column(lines["OUTPUT"], "level_db") == [50.5, 45]


def test_a_gxt_with_one_level_becomes_a_polygon_beam():
    log = Log()
    beam = output("importgxt", log, INPUT=sample("gxt/fcc_ECHO-EX_GBLD.gxt"))
    assert column(beam, "model") == ["polygon"] and "BEAMLET" in log
    (row,) = rows(output("gainatpoints", BEAMS=beam, INPUT=points([-28.488], [0])))
    assert row["gain_db"] == pytest.approx(-2) and row["equiv_deg"] == pytest.approx(
        row["offax_deg"], rel=0.01
    )


def test_a_gxt_gives_its_own_contours_peaks_and_areas():
    extra = dict.fromkeys(["OUTPUT_CONTOURS", "OUTPUT_PEAKS", "OUTPUT_AREAS"], "TEMPORARY_OUTPUT")
    results = run("importgxt", INPUT=EXAMPLES / "pacific.gxt", **extra)
    assert set(column(results["OUTPUT_CONTOURS"], "level_db")) == {50, 48, 46, 42, 32}
    assert max(column(results["OUTPUT_PEAKS"], "peak_db")) == 52
    (area,) = column(results["OUTPUT_AREAS"], "geometry")
    assert area.is_valid and len(area.geoms) == 2  # on both sides of 180 degrees


def test_a_group_out_of_sight_is_named_and_the_rest_get_beams():
    log, values = Log(), {"INPUT": countries("Italy", "Japan"), "GROUP_FIELD": "NAME"}
    assert column(output("minimumellipse", log, SAT_LON=13, **values), "name") == ["Italy"]
    assert "get no beam: Japan" in log
    with pytest.raises(QgsProcessingException, match="sign of its longitude"):
        output("minimumellipse", SAT_LON=-110, **values)
