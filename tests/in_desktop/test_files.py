"""Files that are dropped on the window, or opened from the Browser or the menu."""

from pathlib import Path

import desktop_user as user
import grasp_files
import pytest
from common import EXAMPLES
from gxt_files import PLAIN, diagram, gxt, ring, service_area
from kml_files import kml, placemark
from on_screen import add, dialogs, labels_on, layers, menu_action, messages, spot
from qgis.core import QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QModelIndex, Qt
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QDockWidget,
    QFileDialog,
    QPushButton,
    QTextEdit,
    QTreeView,
)
from qgis_helpers import output, rows


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def open_from_menu(monkeypatch):
    def choose(path):
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
        menu_action("Open a beam file…").trigger()
        user.wait_for_satbeam()

    return choose


def answer(**typed):
    """Fill in the one open dialog. Returns the names that it asked for."""
    (dialog,) = dialogs()
    for name, text in typed.items():
        widget = dialog.wrappers[name].wrappedWidget()
        if hasattr(widget, "reading"):
            user.type_into(widget, text)
        else:
            dialog.wrappers[name].setParameterValue(text, dialog._context)
    asked = list(dialog.wrappers)
    dialog.buttons.button(QDialogButtonBox.StandardButton.Open).click()
    user.wait_for_satbeam()
    return asked


def test_a_dropped_gxt_shows_its_beam_and_labelled_contours(saved):
    user.drop(saved("Étoile.GXT", PLAIN))
    assert list(layers()) == ["Beams of Étoile", "Contours of Étoile", "Countries"]
    (beam,), canvas = rows(layers()["Beams of Étoile"]), user.iface.mapCanvas()
    assert (beam["sat_lon"], beam["peak_db"], beam["unit"]) == (10, 40, "dBi")
    assert "main-lobe" in beam["definition"]  # as the dialog starts
    assert {text.split()[0] for text in labels_on(canvas)} == {"ÉTOILE", "-2", "-4"}
    assert canvas.extent().contains(layers()["Contours of Étoile"].extent())
    assert canvas.extent().height() < 60 and user.desktop().panel.isVisible() and not dialogs()
    assert any("taken as dBi" in text for text in messages())
    read, options = user.iface.messageBar().currentItem().findChildren(QPushButton)
    read.click()
    assert "taken as dBi" in dialogs()[0].findChild(QTextEdit).toPlainText()
    dialogs()[0].close(), options.click()
    assert dialogs()[0].createProcessingParameters()["INPUT"].endswith("Étoile.GXT")


def test_a_second_copy_gets_names_of_its_own_and_service_areas_are_shown(saved):
    path = saved("a.gxt", gxt(service_area(ring(1))))
    user.drop(path)
    user.drop(path)
    assert list(layers()) == ["Service areas of a (2)", "Service areas of a", "Countries"]


def test_an_unclear_gxt_asks_only_how_its_levels_count(saved):
    user.drop(saved("a.gxt", gxt(diagram([3], [-2, -4], emi_rcp="R"))))
    assert not layers() and "could be relative" in dialogs()[0].message.text()
    assert answer(LEVELS_ARE="absolute") == ["LEVELS_ARE"]
    assert rows(layers()["Beams of a"])[0]["unit"] == "dB/K"


def test_a_broken_gxt_gives_its_error_as_text_and_no_layer(saved):
    user.drop(saved("a.gxt", PLAIN.replace("gain=-2.00", "gain=<b>x")))
    (text,) = messages()
    assert "&lt;b&gt;x" in text and not layers() and not dialogs()


def test_a_terrain_grid_is_left_to_qgis(saved):
    user.drop(saved("hills.grd", "DSAA\n2 2\n0 1\n0 1\n1 4\n1 2\n3 4\n"))
    assert [own.providerType() for own in layers().values()] == ["gdal"]


def test_a_grid_asks_where_it_points_and_asks_again_after_a_slip(saved):
    user.drop(saved("dish.grd", grasp_files.grd()))
    answer()
    assert "Satellite longitude" in dialogs()[0].message.text()
    asked = answer(SAT_LON="70E", BORE_LON="71W", BORE_LAT="33 S")
    assert asked == ["SAT_LON", "BORE_LON", "BORE_LAT", "UNIT"]
    assert "cannot see" in dialogs()[0].message.text() and not layers()
    answer(SAT_LON="70W")
    (beam,) = rows(layers()["Beams of dish"])
    assert (beam["sat_lon"], beam["bore_lon"], beam["bore_lat"]) == (-70, -71, -33)
    assert any(text.endswith("dBi") for text in labels_on(user.iface.mapCanvas()))


@pytest.mark.parametrize(
    ("names", "more", "unit"),
    [
        (["8 dB/K", "6 dB/K"], {}, "dB/K"),
        (["50", "48"], {"UNIT": "dBi"}, "dBi"),
        (["50 dBW"], {"PEAK_GAIN": 53}, "dBW"),
    ],
)
def test_a_kml_asks_only_for_what_it_lacks(saved, open_from_menu, names, more, unit):
    open_from_menu(saved("a.kml", kml(*(placemark(n, ring(i)) for i, n in enumerate(names, 1)))))
    assert answer(SAT_LON="10E", **more) == ["SAT_LON", *more]
    assert rows(layers()["Beams of a"])[0]["unit"] == unit
    assert layers()["Contours of a"].featureCount() == len(names)


def test_our_own_kml_asks_for_nothing(open_from_menu, tmp_path):
    open_from_menu(output("exportkml", BEAMS=spot(SAT_LON=-5), OUTPUT=tmp_path / "a.kmz"))
    (beam,) = rows(layers()["Beams of a"])
    assert (beam["sat_lon"], beam["unit"]) == (-5, "dBi") and not dialogs()


def test_a_beam_across_180_degrees_is_shown_whole_only_by_a_new_projects_crs():
    user.drop(EXAMPLES / "pacific.gxt")
    canvas, project = user.iface.mapCanvas(), QgsProject.instance()
    assert project.crs().authid() == "EPSG:3832" and 5e6 < canvas.extent().height() < 15e6
    canvas.setExtent(QgsRectangle(-2e7, -1.7e7, 2e7, 1.7e7))
    canvas.refresh()
    user.settle()
    picture, to_pixel = canvas.grab().toImage(), canvas.getCoordinateTransform().transform
    for x, y, colour in ((4.4e6, 1.4e7, "#ffffff"), (-2.2e6, -1.5e7, "#ece9dc")):
        # The Arctic Ocean and Antarctica, which shapes that cross the map's edge would streak.
        assert picture.pixelColor(to_pixel(x, y).toQPointF().toPoint()).name() == colour
    project.clear()
    add(spot())
    user.drop(EXAMPLES / "pacific.gxt")
    assert project.crs().authid() == "EPSG:4326" and "Countries" not in layers()


def test_the_browser_lists_each_file_once_and_opens_it(saved, tmp_path):
    saved("a.gxt", PLAIN), saved("b.grd", grasp_files.grd())
    dock = user.iface.mainWindow().findChild(QDockWidget, "Browser")
    dock.setUserVisible(True)
    user.iface.mainWindow().resizeDocks([dock], [300], Qt.Orientation.Horizontal)
    user.iface.browserModel().addFavoriteDirectory(str(tmp_path))
    tree = dock.findChild(QTreeView)
    model, favourites = tree.model(), tree.model().index(0, 0, QModelIndex())
    tree.expand(favourites)
    user.wait_until(lambda: model.rowCount(favourites))
    tree.expand(folder := model.index(0, 0, favourites))
    user.wait_until(lambda: model.rowCount(folder))
    user.settle()
    files = [model.index(row, 0, folder) for row in range(model.rowCount(folder))]
    assert [index.data() for index in files] == ["a.gxt", "b.grd"]
    for act in (QTest.mouseClick, QTest.mouseDClick):
        act(tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualRect(files[0]).center())
    user.wait_for_satbeam()
    assert "Beams of a" in layers() and not any("nvalid" in text for text in messages())
    user.drop(model.mimeData(files[:1]))
    assert "Beams of a (2)" in layers()


def test_the_menu_offers_the_map_export_and_the_manual(monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    menu_action("Manual").trigger()
    assert "SatBeam" in Path(opened[0].toLocalFile()).read_text("utf-8")
    add(spot(), "Other"), user.iface.setActiveLayer(add(spot(), "Ours"))
    menu_action("Export map…").trigger()
    (dialog,) = dialogs()
    assert dialog.algorithm().id() == "satbeam:exportmap"
    chosen = dialog.mainWidget().wrappers["BEAMS"].wrappedWidget().findChild(QComboBox)
    assert chosen.currentText().startswith("Ours")
