"""The readout and the satellite's view. Expected values are from vector geometry and PROJ."""

import desktop_user as user
import numpy as np
import pytest
from common import EARTH_KM, ORBIT_KM, beam_angles_deg, elevation_deg, standard_pattern_db
from gxt_files import diagram, gxt
from on_screen import add, figure, frame, labels_on, layers, merged, messages, shown, spot
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject
from qgis_helpers import SPOT_ELLIPSE, opened, output

ROUNDED = 0.00501  # the panel shows two decimals
NO_VALUE = "\u2013"


def panel():
    return user.desktop().panel


def check_spot(lon, lat):
    relative = standard_pattern_db(*SPOT_ELLIPSE, lon, lat)
    azimuth = 180 + np.degrees(np.arctan(np.tan(np.radians(lon - 10)) / np.sin(np.radians(lat))))
    expected = {
        "dB": relative,
        "dBi": 40 + relative,
        "dBW": 55 + relative,
        "off_axis": beam_angles_deg(10, (12, 42), lon, lat)[0],
        "elevation": elevation_deg(10, lon, lat),
        "azimuth": azimuth,
    }
    assert {key: figure(key) for key in expected} == pytest.approx(expected, abs=ROUNDED)


def in_degrees(crs, point):
    ends = QgsCoordinateReferenceSystem(crs), QgsCoordinateReferenceSystem("EPSG:4326")
    place = QgsCoordinateTransform(*ends, QgsProject.instance()).transform(point)
    return place.x(), place.y()


@pytest.fixture
def beams():
    italy = spot(NAME="<b>Italy", PEAK_GAIN=40, POWER=15)
    return add(merged(italy, spot(NAME="Spain", BORE_LON=-4, PEAK_GAIN=40, POWER=15)))


def test_the_pointer_reads_the_strongest_beam_with_units(beams):
    place = user.point_at(14, 44)
    check_spot(place.x(), place.y())
    rows = shown()
    assert (rows["beam"], rows["data"], rows["satellite"]) == ("<b>Italy", "Yes", "10° E")
    assert all(rows[unit].endswith(f" {unit}") for unit in ("dB", "dBi", "dBW"))
    assert "dB/K" not in rows and "compared by EIRP" in panel().status.text()
    user.point_at(-3, 41)
    assert shown()["beam"] == "Spain"
    user.point_at(170, 0)
    assert "horizon" in shown()["beam"] and shown()["dBW"] == NO_VALUE


def test_in_a_projected_map_and_beside_it(beams):
    frame("EPSG:32633", -1e6, 4e6, 2e6, 6e6)
    check_spot(*in_degrees("EPSG:32633", user.point_at(4e5, 4.9e6)))
    frame("EPSG:3857", -5e7, -2e7, 5e7, 2e7)
    user.point_at(4.14e7, 5.2e6)  # Italy again, if the map were repeated
    assert shown()["beam"] == NO_VALUE
    frame("", 0, 30, 30, 50)
    user.point_at(14, 44)
    assert "no CRS" in shown()["place"] and shown()["dBW"] == NO_VALUE


def test_g_over_t_and_the_edge_of_the_data(tmp_path):
    (tmp_path / "a.gxt").write_text(gxt(diagram([8], [6, 4], emi_rcp="R")), "utf-8")
    add(output("importgxt", INPUT=tmp_path / "a.gxt"))
    user.point_at(18, 0)  # between the two contours
    assert 4 < figure("dB/K") < 6 and shown()["data"] == "Yes" and "dBi" not in shown()
    user.point_at(30, 0)
    assert figure("dB/K") < 4 and shown()["data"].startswith("No")


def test_it_follows_edits_the_selection_and_the_filter(beams, tmp_path):
    path = output("native:savefeatures", INPUT=beams, OUTPUT=tmp_path / "a.gpkg")
    QgsProject.instance().removeMapLayer(beams)
    saved = add(opened(path))
    user.point_at(14, 44)
    before, italy = figure("dBW"), next(saved.getFeatures()).id()

    def after(change, *arguments):
        change(*arguments)
        user.wait_for_satbeam()
        return shown()["beam"], shown()["dBW"]

    def edit(field, value):
        saved.beginEditCommand("edit")
        saved.changeAttributeValue(italy, saved.fields().indexOf(field), value)
        saved.endEditCommand()

    start, stronger = ("<b>Italy", f"{before:.2f} dBW"), ("<b>Italy", f"{before + 3:.2f} dBW")
    saved.startEditing()
    assert after(edit, "power_dbw", 18) == stronger
    assert after(edit, "minor_deg", 5) == (NO_VALUE, NO_VALUE)
    assert "<b>Italy" in panel().warnings.text() and "minor" in panel().warnings.text()
    assert after(saved.undoStack().undo) == stronger and not panel().warnings.isVisible()
    assert after(saved.deleteFeature, italy)[0] == "Spain"
    assert after(saved.rollBack) == start
    saved.startEditing(), edit("power_dbw", 18)
    assert after(saved.commitChanges) == stronger
    assert after(saved.selectByExpression, "name = 'Spain'")[0] == "Spain"
    assert "(1 of 2)" in panel().status.text()
    assert after(saved.removeSelection) == stronger
    assert after(saved.setSubsetString, "name = 'Spain'")[0] == "Spain"
    assert after(QgsProject.instance().removeMapLayer, saved) == (NO_VALUE, NO_VALUE)
    assert "no beam layer" in panel().status.text()


def test_it_follows_the_active_layer_if_that_holds_beams(beams):
    other, countries = add(spot(NAME="other"), "Other"), user.add_countries()
    for active, name in ((other, "other"), (countries, "other"), (beams, "<b>Italy")):
        user.iface.setActiveLayer(active)
        user.point_at(12, 42)
        assert shown()["beam"] == name
    assert panel().layer_box.count() == 2


def test_the_satellites_view_has_the_same_readout_and_leaves_the_project_alone(beams):
    before = list(layers()), QgsProject.instance().crs().authid()
    panel().toggle.click()
    user.wait_for_satbeam()
    view = panel().view
    assert view.isVisible() and view.drawn["countries"].featureCount() > 100
    assert view.drawn["limb"].extent().width() == pytest.approx(2 * 8.7005, abs=0.001)
    assert {"<b>Italy", "Spain"} <= labels_on(view)
    picture = view.grab().toImage()

    def colour(pitch, roll):
        pixel = view.getCoordinateTransform().transform(pitch, roll).toQPointF().toPoint()
        return picture.pixelColor(pixel).name()

    # Chad, the Atlantic, and the sky.
    assert [colour(1.6, 2.2), colour(-3, -3.3), colour(8, 8)] == ["#ece9dc", "#dcebf5", "#ffffff"]
    pitch, roll = np.tan(np.radians([*user.point_at(0.4, 6.6, view)]))
    # PROJ's geos takes its scan angles as pitch, and the angle out of the equator's plane.
    height_m = 1e3 * (ORBIT_KM - EARTH_KM)
    geos = f"PROJ:+proj=geos +R={1e3 * EARTH_KM} +h={height_m} +lon_0=10 +sweep=y"
    scan = np.arctan([pitch, roll / np.hypot(1, pitch)]) * height_m
    check_spot(*in_degrees(geos, type(view.center())(*scan)))
    user.point_at(8, 8, view)
    assert shown()["beam"] == NO_VALUE
    beams.selectByExpression("name = 'Spain'")
    user.wait_for_satbeam()
    assert [f["label"] for f in view.drawn["boresights"].getFeatures()] == ["Spain"]
    assert messages() == [] and (list(layers()), QgsProject.instance().crs().authid()) == before
    panel().toggle.click()
    assert not view.isVisible()


def test_with_two_satellites_the_view_reads_only_the_one_that_it_shows():
    add(merged(spot(NAME="east", PEAK_GAIN=50), spot(NAME="west", SAT_LON=-5, PEAK_GAIN=30)))
    panel().toggle.click()
    user.wait_for_satbeam()
    box = panel().satellite_box
    assert box.isVisible() and [box.itemText(i) for i in range(box.count())] == ["10° E", "5° W"]
    box.setCurrentIndex(1), box.activated.emit(1)
    user.wait_for_satbeam()
    user.point_at(2, 6.4, panel().view)
    assert (shown()["beam"], shown()["satellite"]) == ("west", "5° W")
