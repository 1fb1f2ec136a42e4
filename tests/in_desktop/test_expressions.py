"""The expression functions. Expected values are from vector geometry."""

import desktop_user as user
import numpy as np
import pytest
from common import EXAMPLES, ORBIT_KM, beam_angles_deg, ecef_km, elevation_deg, standard_pattern_db
from on_screen import add, labels_on, merged, spot
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsField,
    QgsPalLayerSettings,
    QgsVectorLayerSimpleLabeling,
)
from qgis_helpers import SPOT_ELLIPSE, column, output, points

RELATIVE_DB = standard_pattern_db(*SPOT_ELLIPSE, 14, 44)
HERE = "make_point(14, 44)"


def evaluated(text):
    expression = QgsExpression(text)
    value = expression.evaluate(QgsExpressionContext())
    error = expression.parserErrorString() or expression.evalErrorString()
    return error or (None if value == None else value)  # noqa: E711 (NULL equals None)


@pytest.fixture
def beams():
    italy = spot(NAME="Italy", PEAK_GAIN=40, POWER=15)
    return add(merged(spot(NAME="Spain", BORE_LON=-4, PEAK_GAIN=40, POWER=15), italy))


def test_values(beams):
    add(output("importgxt", INPUT=EXAMPLES / "pacific.gxt", RESIDUAL=20), "Pacific")
    expected = {
        f"satbeam_gain('Beams', {HERE})": RELATIVE_DB,
        f"satbeam_gain('{beams.id()}', {HERE}, 'eirp')": 55 + RELATIVE_DB,
        f"satbeam_gain('Beams', {HERE}, beam:='Spain')": standard_pattern_db(
            10, (-4, 42), 2, 1, 30, 14, 44
        ),
        f"satbeam_beam('Beams', {HERE})": "Italy",
        f"satbeam_off_axis('Beams', {HERE})": beam_angles_deg(10, (12, 42), 14, 44)[0],
        f"satbeam_elevation('30W', {HERE})": elevation_deg(-30, 14, 44),
        f"satbeam_azimuth(14, {HERE})": 180,
        "satbeam_skew(-30, make_point(-30, 44))": 0,
        f"satbeam_range(-30, {HERE})": np.linalg.norm(ecef_km(14, 44) - ecef_km(-30, 0, ORBIT_KM)),
        "satbeam_elevation(0, make_point(0, 0), 'EPSG:3857')": 90,
        f"satbeam_elevation(170, {HERE})": None,
        "satbeam_gain('Beams', make_point(170, 0))": None,
        "satbeam_gain('Beams', NULL)": None,
        "satbeam_gain('Pacific', make_point(120, 50), 'eirp')": None,
        "satbeam_gain('Pacific', make_point(120, 50), 'eirp', outside_data:='keep')": 20,
    }
    assert {text: evaluated(text) for text in expected} == pytest.approx(expected, abs=1e-9)


def test_errors_name_the_cause(beams):
    add(spot(), "Twin"), add(spot(), "Twin")
    expected = {
        f"satbeam_gain('Bems', {HERE})": "no beam layer called 'Bems'",
        f"satbeam_gain('Twin', {HERE})": "Rename one",
        f"satbeam_gain('Beams', {HERE}, 'power')": "relative, absolute",
        f"satbeam_gain('Beams', {HERE}, beam:='Peru')": "no beam called 'Peru'",
        f"satbeam_gain('Beams', buffer({HERE}, 1))": "centroid",
        "satbeam_gain('Beams', make_point(500000, 4000000))": "not on the Earth",
        f"satbeam_elevation('70N', {HERE})": "not an angle",
        f"satbeam_elevation(10, {HERE}, 'EPSG:0')": "CRS",
    }
    assert [text for text, words in expected.items() if words not in str(evaluated(text))] == []


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32633", "PROJ:+proj=ortho +lat_0=40 +lon_0=5"])
def test_the_field_calculator_takes_the_layers_crs(beams, crs):
    stations = output("native:reprojectlayer", INPUT=points([14], [44]), TARGET_CRS=crs)
    formula = "satbeam_gain('Beams', $geometry, 'absolute')"
    values = {"FIELD_NAME": "g", "FIELD_TYPE": 0, "FIELD_PRECISION": 9, "FORMULA": formula}
    found = output("native:fieldcalculator", INPUT=stations, **values)
    assert column(found, "g") == pytest.approx([40 + RELATIVE_DB], abs=1e-6)


def test_a_virtual_field_of_the_beam_layer_may_ask_for_its_own_beams(beams):
    formula = "satbeam_gain('Beams', make_point(bore_lon, bore_lat), 'eirp', name)"
    beams.addExpressionField(formula, QgsField("own", beams.fields().field("peak_db").type()))
    assert column(beams, "own") == pytest.approx([55, 55])


def test_labels_follow_edits_to_the_beams(beams):
    stations = output("native:reprojectlayer", INPUT=points([14], [44]), TARGET_CRS="EPSG:32633")
    labels = QgsPalLayerSettings()
    labels.fieldName = "round(satbeam_gain('Beams', $geometry, 'eirp'), 1) || ' dBW'"
    labels.isExpression = labels.displayAll = True
    stations.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    stations.setLabelsEnabled(True)
    add(stations, "Stations")
    assert f"{55 + RELATIVE_DB:.1f} dBW" in labels_on(user.iface.mapCanvas())
    beams.startEditing()
    beams.changeAttributeValue(2, beams.fields().indexOf("power_dbw"), 18)
    user.wait_for_satbeam()
    assert f"{58 + RELATIVE_DB:.1f} dBW" in labels_on(user.iface.mapCanvas())
    beams.rollBack()
