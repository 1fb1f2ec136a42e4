import numpy as np
import pytest
import shapely
from qgis.core import QgsProcessingException
from qgis_helpers import (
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
    sampled,
)

AIM = {"SAT_LON": 13, "BORE_LON": 12, "BORE_LAT": 42}


def gains_dbi(beams, lonlat):
    return sampled(beams, *lonlat.T, QUANTITY="absolute")


def coast(name):
    return shapely.get_coordinates(column(countries(name), "geometry"))


@pytest.mark.parametrize(
    ("name", "sat_lon", "least_db"), [("Italy", 13, 2), ("Chile", -70, 12), ("Indonesia", 118, 5)]
)
def test_a_country_gets_more_gain_than_from_its_minimum_ellipse(name, sat_lon, least_db):
    """The margins are those that docs/multifeed-beams.md reports, rounded down."""
    asked = {"INPUT": countries(name), "SAT_LON": sat_lon}
    ellipse = output("minimumellipse", **asked, POINTING_ERROR=0, ROTATION_ERROR=0)
    results = run("multifeedbeam", **asked)
    assert results["MIN_GAIN"] > column(ellipse, "peak_db")[0] - 3 + least_db
    (outline,) = column(results["OUTPUT"], "geometry")
    assert shapely.covers(outline, column(countries(name), "geometry")).all()
    lowest_dbi = gains_dbi(results["OUTPUT"], coast(name)[::10]).min()
    assert results["MIN_GAIN"] - 1e-6 < lowest_dbi < results["MIN_GAIN"] + 0.2


def test_feeds_saved_by_qgis_process_give_the_same_beam(tmp_path):
    files = {"OUTPUT": tmp_path / "beam.gpkg", "OUTPUT_FEEDS": tmp_path / "feeds.csv"}
    first = headless("multifeedbeam", INPUT=countries("Italy"), SAT_LON=13, **files)
    (beam,) = rows(first["OUTPUT"])
    aim = {"SAT_LON": 13, "BORE_LON": beam["bore_lon"], "BORE_LAT": beam["bore_lat"]}
    log = Log()
    again = run("multifeedbeam", log, FEEDS=files["OUTPUT_FEEDS"], INPUT=countries("Italy"), **aim)
    assert again["MIN_GAIN"] == pytest.approx(first["MIN_GAIN"], abs=1e-6)
    assert "nothing is designed" in log
    lonlat = np.random.default_rng(0).uniform((-10, 20), (40, 60), (50, 2))
    np.testing.assert_allclose(*(gains_dbi(r["OUTPUT"], lonlat) for r in (first, again)), atol=1e-6)


def test_a_beamlet_past_the_limb_keeps_its_row():
    aim = {"SAT_LON": 0, "BORE_LON": 0, "BORE_LAT": 70}
    table = layer("None", [(None, 0, 0, 3), (None, -45, 0, 1)], "x_mm:double,y_mm:double,power:int")
    first = run("multifeedbeam", FEEDS=table, OUTPUT_FEEDS="TEMPORARY_OUTPUT", **aim)
    centre, beyond = rows(first["OUTPUT_FEEDS"])
    assert (centre["geometry"].y, centre["power"]) == pytest.approx((70, 0.75))
    assert beyond["geometry"] is None and first["MIN_GAIN"] is None
    again = output("multifeedbeam", FEEDS=first["OUTPUT_FEEDS"], **aim)
    assert column(again, "definition") == column(first["OUTPUT"], "definition")


def test_rasters_and_contours_agree_with_points(tmp_path):
    (tmp_path / "feeds.csv").write_text("X (mm);Y (mm);Power\n0;0;1\n45,5;0;0,5\n0;45,5;2\n")
    beams = output("multifeedbeam", FEEDS=tmp_path / "feeds.csv", **AIM)
    asked = {"BEAMS": beams, "QUANTITY": "absolute"}
    values, x, y = raster(output("gainraster", **asked, EXTENT="0,20,30,50", PIXEL_SIZE=1))
    expected = gains_dbi(beams, np.column_stack([x.ravel(), y.ravel()]))
    np.testing.assert_allclose(values.ravel(), expected, atol=1e-4)
    contours = rows(output("gaincontours", **asked, LEVELS="44, 18"))
    assert len(contours) == 2
    for row in contours:
        found = gains_dbi(beams, shapely.get_coordinates(row["geometry"])[::10])
        np.testing.assert_allclose(found, row["level_db"], atol=0.02)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x_mm,y_mm,power\n0,0,1\n45,0,-3\n", "power of line 3 of feeds.csv"),
        ("x_mm,y_mm,power (dB)\n0,0,3\n", "in dB"),
        ("x_mm,y_mm,power\n0,0,3 dB\n", "in dB"),
        ("x (cm),y (cm),power\n0,0,1\n", "not in mm"),
        ("x_mm,y_mm,power,phase_deg\n0,0,1,0\n45,0,1,90\n", "different phases"),
        ("x_mm,y_mm\n0,0\n", "no column 'power'"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, text, words):
    (tmp_path / "feeds.csv").write_text(text)
    with pytest.raises(QgsProcessingException, match=words):
        run("multifeedbeam", FEEDS=tmp_path / "feeds.csv", **AIM)


def test_missing_inputs_are_named():
    with pytest.raises(QgsProcessingException, match="INPUT, or FEEDS"):
        run("multifeedbeam", **AIM)
    with pytest.raises(QgsProcessingException, match="Give BORE_LAT"):
        run("multifeedbeam", INPUT=points([12], [42]), SAT_LON=13, BORE_LON=12)
