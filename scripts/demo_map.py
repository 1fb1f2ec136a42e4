"""Draws the demo's results in the styles saved with them: demo_map.py FOLDER WORLD_MAP."""

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRect, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

WIDTH, HEIGHT, CAPTION, LEGEND = 640, 560, 32, 36


def borders(source):
    layer = QgsVectorLayer(source)
    style = {"style": "no", "outline_color": "#202020", "outline_width": "0.2"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(style))
    return layer


def panel(layers):
    settings, raster = QgsMapSettings(), layers[-1]
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setOutputSize(QSize(WIDTH - 4, HEIGHT))
    settings.setExtent(raster.extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def colour_bar(painter, raster, left):
    ramp, top = raster.renderer().shader().rasterShaderFunction(), CAPTION + HEIGHT + 10
    items, length = ramp.colorRampItemList(), WIDTH - 240
    painter.setOpacity(raster.renderer().opacity())
    for x in range(length):
        value = items[0].value + (items[-1].value - items[0].value) * x / length
        painter.fillRect(left + 120 + x, top, 1, 16, QColor(*ramp.shade(value)[1:]))
    painter.setOpacity(1)
    for x, item in ((left + 20, items[0]), (left + WIDTH - 120, items[-1])):
        painter.drawText(QRect(x, top, 100, 18), Qt.AlignmentFlag.AlignCenter, item.label)


def draw(folder, world):
    table = f"{folder / 'demo.gpkg'}|layername="
    panels = {
        "The smallest beam over Italy from 9\u00b0 E": [
            *(QgsVectorLayer(f"{table}italy_{name}") for name in ("stations", "contours", "beam")),
            borders(f"{world}|layername=countries"),
            QgsRasterLayer(str(folder / "italy_gain.tif")),
        ],
        "A shaped beam's EIRP, as the satellite at 160\u00b0 E sees it": [
            QgsVectorLayer(table + "pacific_contours"),
            borders(table + "world_in_view"),
            QgsRasterLayer(str(folder / "pacific_eirp.tif")),
        ],
    }
    image = QImage(2 * WIDTH, CAPTION + HEIGHT + LEGEND, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    painter.setFont(QFont("DejaVu Sans", 12))
    for index, (caption, layers) in enumerate(panels.items()):
        painter.drawText(index * WIDTH + 8, CAPTION - 10, caption)
        painter.drawImage(index * WIDTH + 2, CAPTION, panel(layers))
        colour_bar(painter, layers[-1], index * WIDTH)
    painter.end()
    if not image.save(str(folder / "demo.png")):
        sys.exit(f"Could not write {folder / 'demo.png'}")


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    draw(Path(sys.argv[1]), sys.argv[2])
