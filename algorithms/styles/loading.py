"""Styling a result that QGIS loads itself. Processing ignores the style saved with a file."""

from typing import Any, ClassVar

from qgis.core import (
    QgsLayerMetadata,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
)
from qgis.PyQt.QtXml import QDomDocument


def apply(layer: QgsMapLayer, style: str | None, metadata: QgsLayerMetadata) -> None:
    if style is not None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)
        layer.triggerRepaint()
    layer.setMetadata(metadata)


def apply_on_loading(
    context: QgsProcessingContext, result: str, style: str | None, metadata: QgsLayerMetadata
) -> None:
    if context.willLoadLayerOnCompletion(result):
        details = context.layerToLoadOnCompletionDetails(result)
        details.setPostProcessor(_Styler(style, metadata))


def rename(context: QgsProcessingContext, result: str, default: str, name: str) -> None:
    """A name that the user or a model chose is kept. QGIS names a saved layer after its file."""
    if context.willLoadLayerOnCompletion(result):
        details = context.layerToLoadOnCompletionDetails(result)
        if details.name == default:
            details.name = name


class _Styler(QgsProcessingLayerPostProcessorInterface):
    _waiting: ClassVar[set["_Styler"]] = set()  # QGIS keeps no reference to the Python half

    def __init__(self, style: str | None, metadata: QgsLayerMetadata) -> None:
        super().__init__()
        self._style, self._metadata = style, metadata
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        apply(layer, self._style, self._metadata)
        self._waiting.discard(self)
