"""Draws the demo's results side by side with QGIS's renderer: demo_map.py FOLDER WORLD_MAP."""

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsSingleBandPseudoColorRenderer,
    QgsStyle,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

WIDTH, HEIGHT, CAPTION = 640, 560, 32


def coloured(path):
    layer = QgsRasterLayer(str(path))
    high = layer.dataProvider().bandStatistics(1).maximumValue
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1)
    renderer.setClassificationMin(high - 30)
    renderer.setClassificationMax(high)
    renderer.createShader(
        QgsStyle.defaultStyle().colorRamp("Viridis"), QgsColorRampShader.Interpolated
    )
    layer.setRenderer(renderer)
    return layer


def borders(source):
    layer = QgsVectorLayer(source)
    style = {"style": "no", "outline_color": "#202020", "outline_width": "0.2"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(style))
    return layer


def labelled(source, unit):
    layer = QgsVectorLayer(source)
    layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": "white", "width": "0.3"}))
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.isExpression = f"level_db || ' {unit}'", True
    labels.placement = QgsPalLayerSettings.Line
    text = labels.format()
    text.setColor(QColor("white"))
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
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


def draw(folder, world):
    table = f"{folder / 'demo.gpkg'}|layername="
    panels = {
        "The smallest beam over Italy from 9\u00b0 E": [
            labelled(table + "italy_contours", "dB"),
            borders(f"{world}|layername=countries"),
            coloured(folder / "italy_gain.tif"),
        ],
        "A shaped beam's EIRP, as the satellite at 160\u00b0 E sees it": [
            labelled(table + "pacific_contours", "dBW"),
            borders(table + "world_in_view"),
            coloured(folder / "pacific_eirp.tif"),
        ],
    }
    image = QImage(2 * WIDTH, HEIGHT + CAPTION, QImage.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    painter.setFont(QFont("DejaVu Sans", 12))
    for index, (caption, layers) in enumerate(panels.items()):
        painter.drawText(index * WIDTH + 8, CAPTION - 10, caption)
        painter.drawImage(index * WIDTH + 2, CAPTION, panel(layers))
    painter.end()
    if not image.save(str(folder / "demo.png")):
        sys.exit(f"Could not write {folder / 'demo.png'}")


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    draw(Path(sys.argv[1]), sys.argv[2])
