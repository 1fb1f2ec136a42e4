"""What a dialog starts with, given the open project. Call these on the main thread.

QGIS would start with any layer of polygons, such as the countries.
"""

from typing import Any

from qgis import utils
from qgis.core import QgsProcessingAlgorithm, QgsProject, QgsVectorLayer

_BEAM_FIELDS = {"model", "sat_lon", "definition"}


def beam_layers() -> list[Any]:
    """From the top of the map down."""
    return [
        layer
        for layer in QgsProject.instance().layerTreeRoot().layerOrder()
        if isinstance(layer, QgsVectorLayer) and set(layer.fields().names()) >= _BEAM_FIELDS
    ]


def active_or(layers: list[Any], otherwise: Any) -> Any:
    active: Any = utils.iface.activeLayer() if utils.iface else None
    return next((layer for layer in layers if layer is active), otherwise)


def start_with_beams(algorithm: QgsProcessingAlgorithm) -> Any:
    """BEAMS starts with the active beam layer, or else the top one. Returns it, or None."""
    parameter, layers = algorithm.parameterDefinition("BEAMS"), beam_layers()
    if parameter is None or not layers:
        return None
    layer = active_or(layers, layers[0])
    parameter.setGuiDefaultValueOverride(layer.id())
    return layer


def start_as_published(algorithm: QgsProcessingAlgorithm) -> None:
    """QUANTITY also starts at EIRP or G/T, if every beam has it: operators publish those."""
    layer = start_with_beams(algorithm)
    if layer is None or not {"unit", "power_dbw"} <= set(layer.fields().names()):
        return
    own = {_published(beam["unit"], beam["power_dbw"]) for beam in layer.getFeatures()}
    quantity = own.pop() if len(own) == 1 else "relative"
    algorithm.parameterDefinition("QUANTITY").setGuiDefaultValueOverride(quantity)


def _published(unit: Any, power_dbw: Any) -> str:
    if unit == "dBW" or (unit == "dBi" and isinstance(power_dbw, int | float)):
        return "eirp"
    return "absolute" if unit == "dB/K" else "relative"
