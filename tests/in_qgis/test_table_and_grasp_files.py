"""Tables and GRASP grids by id. Expected values are those typed into the files, or their field."""

import numpy as np
import pytest
import shapely
from common import EXAMPLES, standard_pattern_db
from grasp_files import BORE, SAT_LON, expected_dbi, grd
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, headless, layer, output, points, rows, run

AIM = {"SAT_LON": SAT_LON, "BORE_LON": BORE[0], "BORE_LAT": BORE[1]}


def test_test_points_keep_their_columns():
    found = rows(output("importtable", INPUT=EXAMPLES / "test-points.csv"))
    assert [(row["Name"], row["Height (m)"]) for row in found[::2]] == [
        ("S\u00e3o Paulo", 760),
        ("Bogot\u00e1", 2640),
        ("Santiago", 570),
    ]
    expected = [(-46 - 38 / 60, -23.55), (-77.04, -12.05), (-74.07, 4.71), (-78.47, -0.18)]
    places = shapely.get_coordinates([row["geometry"] for row in found[:4]])
    assert places == pytest.approx(np.array(expected))


def test_plan_rows_become_beams_headless(tmp_path):
    paths = {"OUTPUT": tmp_path / "points.gpkg", "OUTPUT_BEAMS": tmp_path / "beams.gpkg"}
    headless("importtable", INPUT=EXAMPLES / "plan-rows.csv", **paths)
    assert column(paths["OUTPUT"], "beam") == ["Alps", "Iberia", "Andes"]
    assert column(paths["OUTPUT_BEAMS"], "sat_lon") == [10, -30, -61.5]
    assert column(paths["OUTPUT_BEAMS"], "power_dbw") == [17.5, 18.2, 20]
    gains = output("gainatpoints", BEAMS=paths["OUTPUT_BEAMS"], INPUT=points([-70], [-20]))
    expected = standard_pattern_db(-61.5, (-72, -15), 3.4, 1.6, 125, -70, -20)
    assert column(gains, "gain_db") == pytest.approx([expected], abs=0.001)


def test_beams_that_are_not_asked_for_or_not_there_are_mentioned():
    log = Log()
    run("importtable", log, INPUT=EXAMPLES / "plan-rows.csv")
    run("importtable", log, INPUT=EXAMPLES / "test-points.csv", OUTPUT_BEAMS="TEMPORARY_OUTPUT")
    assert "ask for OUTPUT_BEAMS" in log and "OUTPUT_BEAMS is empty" in log


def test_a_workbook_that_gdal_wrote(tmp_path):
    fields, path = "name:string,lat:double,lon:string", tmp_path / "t.xlsx"
    source = layer("None", [(None, "A & B", 1.234, "46.5 W")], fields)
    output("native:savefeatures", INPUT=source, OUTPUT=path)
    (row,) = rows(output("importtable", INPUT=path))
    assert (row["name"], row["geometry"].x, row["geometry"].y) == ("A & B", -46.5, 1.234)


def test_a_bad_table_leaves_nothing_and_a_good_one_is_not_overwritten(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("lon,lat,major,minor\n1,2,1,1\n")
    with pytest.raises(QgsProcessingException, match="Give SAT_LON"):
        run("importtable", INPUT=path, OUTPUT=tmp_path / "p.gpkg", OUTPUT_BEAMS=tmp_path / "b.gpkg")
    with pytest.raises(QgsProcessingException, match="would overwrite INPUT"):
        run("importtable", INPUT=path, OUTPUT=path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_a_grid_beam_works_when_its_file_is_gone(tmp_path, suffix):
    path, beams = tmp_path / "dish.grd", tmp_path / f"beams.{suffix}"
    path.write_text(grd(4))
    (headless if suffix == "gpkg" else run)(
        "importgrasp", INPUT=path, **AIM, ROTATION=30, OUTPUT=beams
    )
    path.unlink()
    lon, lat = np.array([8, 15, 2]), np.array([40, 46, 35])
    gain, cross = expected_dbi(lon, lat, 30)
    for quantity, expected in (("absolute", gain), ("crosspolar", cross - 40)):
        found = output("gainatpoints", BEAMS=beams, INPUT=points(lon, lat), QUANTITY=quantity)
        assert column(found, "gain_db") == pytest.approx(expected, abs=0.002)
    (line,) = column(output("gaincontours", BEAMS=beams, LEVELS="-10"), "geometry")
    assert expected_dbi(*shapely.get_coordinates(line).T, 30)[0] == pytest.approx(30, abs=0.02)


def test_a_table_parameter_takes_a_layer_or_a_file_that_qgis_cannot_open(tmp_path):
    dish = {**AIM, "FREQUENCY": 12, "DIAMETER": 1, "FOCAL_LENGTH": 1, "CLEARANCE": 0.2}
    path = tmp_path / "feeds.txt"
    path.write_text("Feeds\n\nX (mm)  Y (mm)  Power\n0  0  1\n30,5  0  0,5\n", "utf-16")
    feeds = layer(
        "None", [(None, 0, 0, 1), (None, 30.5, 0, 0.5)], "x_mm:double,y_mm:double,power:double"
    )
    typed, drawn = (output("multifeedbeam", **dish, FEEDS=source) for source in (path, feeds))
    assert column(typed, "definition") == column(drawn, "definition")
    with pytest.raises(QgsProcessingException, match="would overwrite FEEDS"):
        run("multifeedbeam", **dish, FEEDS=path, OUTPUT_FEEDS=path)
