"""All that SatBeam adds to the QGIS window, and takes away again."""

from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsSettings
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QFileDialog, QMenu

from ..algorithms.base import ICONS
from ..algorithms.manual.location import manual_url
from ..algorithms.styles.loading import head_legend
from ..algorithms.translation import tr
from .beam_layers import BeamLayers
from .dropping import Dropping
from .expressions import Functions
from .opening import Opener, show_dialog
from .panel import Panel

_LAST_FOLDER = "satbeam/last_folder"


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        with ExitStack() as undo:  # a failure halfway leaves nothing behind
            self.layers = undo.enter_context(closing(BeamLayers(QgsProject.instance())))
            undo.enter_context(closing(Functions(self.layers)))
            undo.callback(iface.mapCanvas().waitWhileRendering)  # labels may be calling them
            self.layers.expressions_outdated.connect(iface.mapCanvas().redrawAllLayers)
            self.opener = undo.enter_context(closing(Opener(iface)))
            undo.enter_context(closing(Dropping(iface, self.opener.open)))
            added = QgsProject.instance().legendLayersAdded
            added.connect(_head_legends)
            undo.callback(added.disconnect, _head_legends)
            self._add_panel(undo)
            self._add_menu(undo)
            self._undo = undo.pop_all()

    def close(self) -> None:
        self._undo.close()

    def _add_panel(self, undo: ExitStack) -> None:
        self.panel, window = Panel(self._iface, self.layers), self._iface.mainWindow()
        self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        if not window.restoreDockWidget(self.panel):
            self.panel.hide()
        self.opener.opened.connect(self._show_panel)
        undo.callback(sip.delete, self.panel)
        undo.callback(self._iface.removeDockWidget, self.panel)
        undo.callback(self.panel.release)

    def _add_menu(self, undo: ExitStack) -> None:
        self.menu, icon = QMenu("SatBeam", self._iface.mainWindow()), _icon("satbeam")
        self.menu.setIcon(icon)
        undo.callback(sip.delete, self.menu)  # which takes its actions out of every menu and bar
        opening = self.menu.addAction(_icon("files"), tr("Open a beam file…"))
        opening.triggered.connect(self._choose_files)
        panel = self.menu.addAction(icon, tr("SatBeam panel"))
        panel.setCheckable(True)
        self.panel.setToggleVisibilityAction(panel)
        self.menu.addAction(tr("Export map…")).triggered.connect(self._export_map)
        self.menu.addSeparator()
        self.menu.addAction(tr("Manual")).triggered.connect(self._show_manual)
        self._iface.pluginMenu().addMenu(self.menu)
        for action in (opening, panel):
            self._iface.addToolBarIcon(action)
            undo.callback(self._iface.removeToolBarIcon, action)

    def _show_panel(self) -> None:
        self.panel.setUserVisible(True)

    def _choose_files(self) -> None:
        patterns = "*.gxt *.grd *.kml *.kmz"
        paths, _ = QFileDialog.getOpenFileNames(
            self._iface.mainWindow(),
            tr("Open a beam file"),
            QgsSettings().value(_LAST_FOLDER, "", type=str),
            tr("GXT, GRASP and KML files") + f" ({patterns} {patterns.upper()})",
        )
        for path in paths:
            QgsSettings().setValue(_LAST_FOLDER, str(Path(path).parent))
            self.opener.open(path)

    def _export_map(self) -> None:
        show_dialog("exportmap", {"BEAMS": self.panel.layer_box.currentData()})

    def _show_manual(self) -> None:
        QDesktopServices.openUrl(QUrl(manual_url()))


def _head_legends(layers: list[Any]) -> None:
    """For a saved raster that is opened again. QGIS loads its style only after adding it."""

    def head(layer_id: str) -> None:
        head_legend(QgsProject.instance().layerTreeRoot().findLayer(layer_id))

    for layer in layers:
        if isinstance(layer, QgsRasterLayer):
            QTimer.singleShot(0, partial(head, layer.id()))


def _icon(name: str) -> QIcon:
    return QIcon(str(ICONS / f"{name}.svg"))
