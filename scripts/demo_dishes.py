"""Draws the demo's dish-size map in the styles saved with it: demo_dishes.py FOLDER WORLD_MAP."""

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QFont

TITLE = "The dish that receives 8PSK 3/4 at 12 GHz for 99.9 % of the year"


def draw(folder, world):
    project = QgsProject.instance()
    dishes = QgsRasterLayer(str(folder / "pacific_dish.tif"), "Dish diameter")
    contours = QgsVectorLayer(f"{folder / 'demo.gpkg'}|layername=pacific_dish_contours")
    borders = QgsVectorLayer(f"{world}|layername=countries")
    borders.renderer().setSymbol(
        QgsFillSymbol.createSimple({"style": "no", "outline_width": "0.15"})
    )
    project.addMapLayers([contours, borders], False)
    project.addMapLayer(dishes)  # only this one is in the legend

    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    title, frame, legend = (
        QgsLayoutItemLabel(layout),
        QgsLayoutItemMap(layout),
        QgsLayoutItemLegend(layout),
    )
    boxes = (12, 10, 273, 12), (12, 24, 205, 174), (222, 24, 63, 174)
    for item, box in zip((title, frame, legend), boxes, strict=True):
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))
    title.setText(TITLE)
    title.setFont(QFont("DejaVu Sans", 17, QFont.Weight.Bold))
    frame.setLayers([contours, borders, dishes])
    frame.setCrs(dishes.crs())
    frame.zoomToExtent(dishes.extent())
    frame.setFrameEnabled(True)
    legend.setAutoUpdateModel(False)
    (node,) = legend.model().rootGroup().findLayers()
    rows = len(legend.model().layerLegendNodes(node))
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, list(range(1, rows)))  # without the band's name
    legend.model().refreshLayerLegend(node)
    if not QgsLayoutExporter(layout).renderPageToImage(0, dpi=150).save(str(folder / "dishes.png")):
        sys.exit(f"Could not write {folder / 'dishes.png'}")
    project.clear()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    draw(Path(sys.argv[1]), sys.argv[2])
