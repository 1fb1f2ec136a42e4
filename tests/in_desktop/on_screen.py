"""Putting beams on the map, and reading what the window then shows."""

import re

import desktop_user as user
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsRectangle
from qgis.PyQt.QtWidgets import QDialog
from qgis_helpers import SPOT, output


def spot(**values):
    return output("ellipticalbeam", **{**SPOT, **values})


def merged(*layers):
    return output("native:mergevectorlayers", LAYERS=list(layers))


def add(layer, name="Beams"):
    """With the panel open, on a map of the world in degrees."""
    layer.setName(name)
    QgsProject.instance().addMapLayer(layer)
    user.desktop().panel.setUserVisible(True)
    user.settle()
    frame("EPSG:4326", -180, -90, 180, 90)
    return layer


def frame(crs, *box):
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem(crs))
    user.iface.mapCanvas().setExtent(QgsRectangle(*box))
    user.wait_for_satbeam()


def shown():
    """The rows of the panel."""
    values = user.desktop().panel.form.values
    return {key: label.text() for key, label in values.items() if label.isVisible()}


def figure(key):
    return float(re.match(r"-?[\d.]+", shown()[key])[0])


def messages():
    return [item.text() for item in user.iface.messageBar().items()]


def dialogs():
    return [d for d in user.iface.mainWindow().findChildren(QDialog) if d.isVisible()]


def layers():
    """By name, from the top down."""
    return {n.name(): n.layer() for n in QgsProject.instance().layerTreeRoot().findLayers()}


def labels_on(canvas):
    return {own.labelText for own in canvas.labelingResults().labelsWithinRect(canvas.extent())}


def menu_action(text):
    (action,) = [a for a in user.desktop().menu.actions() if a.text() == text]
    return action
