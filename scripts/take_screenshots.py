"""Takes the guides' screenshots in the real QGIS desktop, from the rows in scripts/screenshots/.

Usage: python scripts/in_desktop.py scripts/take_screenshots.py FOLDER [GUIDE ...]
"""

import os
import runpy
import sys
from pathlib import Path

import desktop_user as user
import processing
from PIL import Image
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsExpression,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtWidgets import QScrollArea, QSplitter, QTableView, QToolBar
from qgis.utils import iface
from screenshot_rows import Dialog, Selected, Table, Window

ROOT = Path(__file__).resolve().parents[1]
DIALOG_WIDTH, WINDOW_SIZE, MOST_TABLE_ROWS = 560, (940, 600), 8


class Guide:
    def __init__(self, folder):
        self.folder, self.project = folder, QgsProject.instance()
        self.project.clear()
        self.layers = {"@countries": user.add_countries()}

    def follow(self, row):
        {Dialog: self.dialog, Window: self.window, Table: self.table}[type(row)](row)

    def dialog(self, row):
        name = row.algorithm if ":" in row.algorithm else f"satbeam:{row.algorithm}"
        algorithm = QgsApplication.processingRegistry().algorithmById(name)
        if unknown := [key for key in row.values if not algorithm.parameterDefinition(key)]:
            raise KeyError(f"{name} has no parameter {unknown[0]}")
        values = {key: self.value(value) for key, value in row.values.items()}
        dialog = processing.createAlgorithmDialog(name, values)
        dialog.show()
        if row.picture:
            dialog.findChild(QSplitter).setSizes([1, 0])  # the help is in the manual already
            for box in dialog.findChildren(QgsCollapsibleGroupBoxBasic):
                box.setCollapsed(not row.advanced)
            dialog.resize(DIALOG_WIDTH, 300)
            user.settle()
            hidden = dialog.mainWidget().findChild(QScrollArea).verticalScrollBar().maximum()
            dialog.resize(DIALOG_WIDTH, dialog.height() + hidden)
            self.save(row.picture, dialog)
        if row.gives:
            for output, result in user.run_dialog(dialog).items():
                for layer in self.project.mapLayers().values():
                    if result in (layer.id(), layer.source().partition("|")[0]):
                        self.layers[f"@{row.gives}.{output}".removesuffix(".OUTPUT")] = layer
        dialog.close()
        dialog.deleteLater()
        self.layers["@countries"].removeSelection()

    def value(self, value):
        if isinstance(value, list):
            return [self.value(item) for item in value]
        if isinstance(value, Selected):
            countries = self.layers["@countries"]
            names = ", ".join(map(QgsExpression.quotedString, value.names))
            countries.selectByExpression(f"NAME IN ({names})")
            return QgsProcessingFeatureSourceDefinition(countries.id(), True)
        return self.layers[value].id() if str(value).startswith("@") else value

    def window(self, row):
        shown = [self.layers[name] for name in (*row.show, "@countries")]
        tree = self.project.layerTreeRoot()
        for node in tree.findLayers():
            node.setItemVisibilityChecked(node.layer() in shown)
            node.setExpanded(node.layer() in shown)
        tree.setHasCustomLayerOrder(True)
        tree.setCustomLayerOrder(shown)
        crs = QgsCoordinateReferenceSystem(row.crs)
        self.project.setCrs(crs)
        to_map = QgsCoordinateTransform(shown[-1].crs(), crs, self.project)
        corners = to_map.transform(*row.extent[:2]), to_map.transform(*row.extent[2:])
        iface.mapCanvas().setExtent(QgsRectangle(*corners))
        iface.mapCanvas().refresh()
        iface.messageBar().clearWidgets()
        self.save(row.picture, iface.mainWindow())

    def table(self, row):
        layer = self.layers[row.layer]
        config = layer.attributeTableConfig()
        columns = config.columns()
        if unknown := set(row.fields) - {column.name for column in columns}:
            raise KeyError(f"{row.layer} has no field {unknown.pop()}")
        for column in columns:
            column.hidden = column.name not in row.fields
        config.setColumns(columns)
        layer.setAttributeTableConfig(config)
        dialog = iface.showAttributeTable(layer)
        user.settle()
        view = dialog.findChild(QTableView, "mTableView")
        view.resizeColumnsToContents()
        rows = min(layer.featureCount(), MOST_TABLE_ROWS)
        width = view.horizontalHeader().length() + view.verticalHeader().width()
        height = view.horizontalHeader().height() + rows * view.rowHeight(0)
        dialog.resize(width + 60, height + 200)
        self.save(row.picture, view, (0, 0, width + 2, height + 2))
        dialog.close()

    def save(self, picture, widget, box=None):
        """With a palette, the file is a third of the size."""
        path = self.folder / f"{picture}.png"
        user.screenshot(path, widget)
        with Image.open(path) as image:
            small = image.convert("RGB").crop(box).quantize(256, Image.Quantize.MEDIANCUT)
        small.save(path, optimize=True)


def main(folder, *guides):
    folder = Path(folder).resolve()
    os.chdir(ROOT)  # so that a dialog shows examples/pacific.gxt, and no path of this computer
    user.show_panels("Layers")
    for toolbar in iface.mainWindow().findChildren(QToolBar):
        if toolbar.parent() is iface.mainWindow():
            toolbar.setVisible(toolbar.objectName() in ("mMapNavToolBar", "mAttributesToolBar"))
    iface.mainWindow().statusBar().hide()
    iface.mainWindow().resize(*WINDOW_SIZE)
    tables = ROOT / "scripts" / "screenshots"
    for path in [tables / f"{name}.py" for name in guides] or sorted(tables.glob("*.py")):
        guide = Guide(folder)
        for row in runpy.run_path(str(path))["ROWS"]:
            guide.follow(row)


if __name__ == "__main__":
    main(*sys.argv[1:])
