"""Puts the layers of a file that was opened into the project, and brings them into sight."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer

from ..algorithms.layers.world_map import world_layer
from ..algorithms.translation import tr

TITLES = {  # by output, from the top down
    "OUTPUT": tr("Beams of {}"),
    "OUTPUT_CONTOURS": tr("Contours of {}"),
    "OUTPUT_AREAS": tr("Service areas of {}"),
}
_PACIFIC = "EPSG:3832"  # Mercator's projection, centred on 150 E
_PACIFIC_TO_66_DEG = QgsRectangle(-2.1e7, -9.85e6, 2.1e7, 9.85e6)  # beyond, it swells too much
# That CRS ends at 30 W. Uncut, Greenland and Antarctica would be drawn as streaks across the map.
_CUT_AT_30_W = f"""if(@map_crs = '{_PACIFIC}' AND x_min($geometry) < -30 AND x_max($geometry) > -30,
    intersection($geometry, geom_from_wkt('MULTIPOLYGON(
        ((-180 -85, -30.01 -85, -30.01 85, -180 85, -180 -85)),
        ((-29.99 -85, 180 -85, 180 85, -29.99 85, -29.99 -85)))')),
    $geometry)"""


def add_to_project(iface: Any, path: Path, results: dict[str, QgsVectorLayer]) -> None:
    project = QgsProject.instance()
    is_new = not project.mapLayers()
    if is_new:
        _add_countries(project)
    group, layers = project.layerTreeRoot().insertGroup(0, path.name), []
    for output, title in TITLES.items():
        if (layer := results.get(output)) is not None and layer.featureCount():
            layer.setName(_unused(title, path.stem, project))
            group.addLayer(project.addMapLayer(layer, False))
            layers.append(layer)
    iface.setActiveLayer(layers[0])
    # QGIS sets a new project's CRS and extent a moment later, so this must come after.
    QTimer.singleShot(0, partial(_show, iface.mapCanvas(), [own.id() for own in layers], is_new))


def _show(canvas: Any, ids: list[str], is_new: bool) -> None:
    project, box = QgsProject.instance(), QgsRectangle()
    layers = [own for own in map(project.mapLayer, ids) if own is not None]
    pacific = is_new and any(own.extent().width() > 359 for own in layers)  # cut at 180 degrees
    if pacific:
        _centre_on_the_pacific(project)
    for layer in layers:
        to_map = QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), project)
        for shape in (feature.geometry() for feature in layer.getFeatures()):
            with suppress(QgsCsException):  # the map cannot show that one
                shape.transform(to_map)
                if not shape.isEmpty() and shape.boundingBox().isFinite():
                    box.combineExtentWith(shape.boundingBox())
    if pacific and box.intersects(_PACIFIC_TO_66_DEG):
        box = box.intersect(_PACIFIC_TO_66_DEG)
    if not box.isEmpty():
        box.scale(1.1)
        canvas.setExtent(box)
        canvas.refresh()


def _centre_on_the_pacific(project: QgsProject) -> None:
    project.setCrs(QgsCoordinateReferenceSystem(_PACIFIC))
    for countries in project.mapLayersByName(tr("Countries")):
        symbol = countries.renderer().symbol()
        cut = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": _CUT_AT_30_W})
        cut.setSubSymbol(symbol.clone())
        symbol.changeSymbolLayer(0, cut)
        countries.triggerRepaint()


def _unused(title: str, stem: str, project: QgsProject) -> str:
    """Expressions find a layer by its name."""
    name, number = title.format(stem), 1
    while project.mapLayersByName(name):
        number += 1
        name = title.format(f"{stem} ({number})")
    return name


def _add_countries(project: QgsProject) -> None:
    """Contours alone, in an empty project, would not show where they are."""
    if (layer := world_layer()).isValid():
        look = {"color": "#ece9dc", "outline_color": "#8a9aa8", "outline_width": "0.15"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(look))
        layer.setName(tr("Countries"))
        layer.setReadOnly(True)
        project.addMapLayer(layer)
