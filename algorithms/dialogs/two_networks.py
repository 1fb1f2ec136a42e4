"""A dialog with wanted and interfering beams, which QGIS would start with one layer twice."""

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsVectorLayer

from .starting import active_or, beam_layers


def start_with_two_layers(algorithm: QgsProcessingAlgorithm) -> None:
    """The active layer is wanted, and a layer of another satellite's beams interferes.

    Call it on the main thread, before the dialog is made.
    """
    if layers := beam_layers():
        wanted = active_or(layers, layers[-1])
        other = min(layers, key=lambda layer: (layer is wanted, _slots(layer) <= _slots(wanted)))
        algorithm.parameterDefinition("WANTED").setGuiDefaultValueOverride(wanted.id())
        algorithm.parameterDefinition("INTERFERERS").setGuiDefaultValueOverride(other.id())


def _slots(layer: QgsVectorLayer) -> set[Any]:
    return set(map(str, layer.uniqueValues(layer.fields().indexOf("sat_lon"), 100)))
