"""A dialog with wanted and interfering beams, which QGIS would start with one layer twice."""

from typing import Any

from qgis import utils
from qgis.core import QgsProcessingAlgorithm, QgsProject, QgsVectorLayer

_BEAM_FIELDS = {"model", "sat_lon", "definition"}


def start_with_two_layers(algorithm: QgsProcessingAlgorithm) -> None:
    """The active layer is wanted, and a layer of another satellite's beams interferes.

    Call it on the main thread, before the dialog is made.
    """
    layers: list[Any] = [
        layer
        for layer in QgsProject.instance().layerTreeRoot().layerOrder()
        if isinstance(layer, QgsVectorLayer) and set(layer.fields().names()) >= _BEAM_FIELDS
    ]
    active: Any = utils.iface.activeLayer() if utils.iface else None
    if layers:
        wanted: Any = next((layer for layer in layers if layer is active), layers[-1])
        other = min(layers, key=lambda layer: (layer is wanted, _slots(layer) <= _slots(wanted)))
        algorithm.parameterDefinition("WANTED").setGuiDefaultValueOverride(wanted.id())
        algorithm.parameterDefinition("INTERFERERS").setGuiDefaultValueOverride(other.id())


def _slots(layer: QgsVectorLayer) -> set[Any]:
    return set(map(str, layer.uniqueValues(layer.fields().indexOf("sat_lon"), 100)))
