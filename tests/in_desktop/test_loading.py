"""Projects open again, and so does the plugin. Unloading leaves nothing, even during work."""

import sys
import threading

import desktop_user as user
from common import EXAMPLES
from gxt_files import PLAIN, crowded
from on_screen import add, layers, shown, spot
from qgis import utils
from qgis.core import QgsApplication, QgsExpression, QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtWidgets import QDialog, QDockWidget
from qgis_helpers import opened, output


def traces():
    window = user.iface.mainWindow()
    providers = QgsApplication.dataItemProviderRegistry().providers()
    found = {
        "algorithms": QgsApplication.processingRegistry().providerById("satbeam"),
        "functions": [f for f in QgsExpression.Functions() if f.name().startswith("satbeam")],
        "panel": window.findChildren(QDockWidget, "SatBeamPanel"),
        "menu": [a for a in user.iface.pluginMenu().actions() if a.text() == "SatBeam"],
        "tools": [a for a in user.iface.pluginToolBar().actions() if "eam" in a.text()],
        "browser": [own for own in providers if own.name() == "SatBeam"],
    }
    return {name for name, own in found.items() if own}


def test_a_saved_project_opens_with_its_beams_and_its_rasters_legend(tmp_path):
    path, project = spot(NAME="Italy", OUTPUT=tmp_path / "a.gpkg"), QgsProject.instance()
    raster = output("gainraster", BEAMS=path, PIXEL_SIZE=1, OUTPUT=tmp_path / "a.tif")
    node = project.layerTreeRoot().findLayer(user.iface.addRasterLayer(raster, "Gain"))
    user.settle()
    legend = user.iface.layerTreeView().layerTreeModel().layerLegendNodes(node)
    assert "Band 1" not in legend[0].data(0) and "dB" in legend[0].data(0)
    add(opened(path))
    assert project.write(str(tmp_path / "a.qgz")) and project.read(str(tmp_path / "a.qgz"))
    user.wait_for_satbeam()
    user.point_at(12, 42)
    assert shown()["beam"] == "Italy"


def test_unloading(tmp_path):
    window = user.iface.mainWindow()
    (tmp_path / "big.gxt").write_text(crowded(), "utf-8")
    (tmp_path / "a.gxt").write_text(PLAIN, "utf-8")
    beams = add(spot(NAME="Italy"))
    assert len(traces()) == 6
    user.desktop().panel.toggle.click()
    user.desktop().opener.open(str(tmp_path / "big.gxt"))
    user.desktop().opener.open(str(EXAMPLES / "pacific.kml"))
    assert utils.unloadPlugin("satbeam")
    user.settle()
    assert traces() == set() and list(layers()) == ["Beams"]
    assert window.findChildren(QgsMapCanvas) == [user.iface.mapCanvas()]
    assert not [d for d in window.findChildren(QDialog) if "pacific" in d.windowTitle()]
    assert "SatBeam" not in [thread.name for thread in threading.enumerate()]
    assert "satbeam.desktop.window" not in sys.modules
    # A slot that was left connected would raise.
    beams.selectAll(), beams.startEditing(), beams.deleteFeature(1), beams.rollBack()
    user.iface.mapCanvas().xyCoordinates.emit(user.iface.mapCanvas().center())
    user.settle()

    assert utils.loadPlugin("satbeam") and utils.startPlugin("satbeam")
    user.desktop().panel.setUserVisible(True)
    user.wait_for_satbeam()
    user.point_at(12, 42)
    assert len(traces()) == 6 and shown()["beam"] == "Italy"
    user.drop(tmp_path / "a.gxt")
    assert [name for name in layers() if "Beams of" in name] == ["Beams of a"]
