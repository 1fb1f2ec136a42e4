"""importgxt and exportgxt by id. Expected values are the files' own, or the ITU's pattern."""

import numpy as np
import pytest
from common import EXAMPLES, sample, standard_pattern_db
from gxt_files import diagram, filed, gxt, service_area
from qgis.core import QgsProcessingException
from qgis_helpers import (
    SPOT,
    SPOT_ELLIPSE,
    Log,
    column,
    headless,
    output,
    points,
    raster,
    rows,
    run,
)


def test_an_ellipse_through_qgis_process_and_back(tmp_path):
    beams = output("ellipticalbeam", **SPOT, NAME="ITA", OUTPUT=tmp_path / "b.gpkg")
    path = tmp_path / "b.gxt"
    headless(
        "exportgxt", BEAMS=beams, LEVELS="-3,-9", SAT_NAME="S1", DIRECTION="reception", OUTPUT=path
    )
    assert [level for level, _ in filed(path.read_text(), "C")] == [-3, -9]
    for level, lonlat in filed(path.read_text(), "C"):
        np.testing.assert_allclose(standard_pattern_db(*SPOT_ELLIPSE, *lonlat.T), level, atol=0.02)
    (beam,) = rows(output("importgxt", INPUT=path))
    assert (beam["name"], beam["unit"], beam["bore_lat"]) == ("S1 ITA", "dBi", 42)
    assert beam["peak_db"] == pytest.approx(44.447 - 10 * np.log10(2), abs=1e-3)


def test_several_diagrams_there_and_back(tmp_path):
    path, log = tmp_path / "a.gxt", Log()
    text = gxt(
        diagram([], contours=[], beam_id="none"),
        diagram([52], (50, 48)),
        ["[EPDHeader]"],
        diagram([3], (1, -1), emi_rcp="R"),
        service_area([(0, 0), (2, 0), (2, 2)]),
        service_area([(0, 0)], "Y"),
    )
    path.write_text(text, "utf-16")
    extra = {"OUTPUT_CONTOURS": "TEMPORARY_OUTPUT", "OUTPUT_AREAS": tmp_path / "areas.gpkg"}
    results = run("importgxt", log, INPUT=path, OUTPUT=tmp_path / "b.gpkg", **extra)
    assert column(results["OUTPUT_CONTOURS"], "beam") == ["ÉTOILE B E"] * 2 + ["ÉTOILE B R"] * 2
    assert "[EPDHeader]" in log and column(results["OUTPUT_AREAS"], "name") == ["Isles"] * 2
    again = output("importgxt", INPUT=output("exportgxt", BEAMS=results["OUTPUT"]))
    assert [(row["name"], row["peak_db"], row["unit"]) for row in rows(again)] == [
        ("ÉTOILE B E", 52, "dBW"),
        ("ÉTOILE B R", 3, "dB/K"),
    ]


def test_a_failed_export_leaves_no_file(tmp_path):
    with pytest.raises(QgsProcessingException, match="above its peak"):
        output(
            "exportgxt",
            BEAMS=output("ellipticalbeam", **SPOT),
            LEVELS="60",
            OUTPUT=tmp_path / "b.gxt",
        )
    assert list(tmp_path.iterdir()) == []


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
