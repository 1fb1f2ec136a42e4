"""Styling a result that QGIS loads itself. Processing ignores the style saved with a file."""

from typing import Any, ClassVar

from qgis.core import (
    QgsLayerMetadata,
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
)
from qgis.PyQt.QtXml import QDomDocument

LEGEND_HEADING = "satbeam/legend_heading"  # a property of a raster layer, saved in its style


def apply(layer: QgsMapLayer, style: str | None, metadata: QgsLayerMetadata) -> None:
    if style is not None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)
        layer.triggerRepaint()
    layer.setMetadata(metadata)


def head_legend(node: QgsLayerTreeLayer | None) -> None:
    """Put a raster's quantity in place of "Band 1 (Gray)". No style can: it is the project's."""
    layer = node.layer() if node else None
    heading = layer.customProperty(LEGEND_HEADING) if layer else None
    if heading and not QgsMapLayerLegendUtils.hasLegendNodeUserLabel(node, 0):
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, heading)
        layer.legendChanged.emit()  # type: ignore[union-attr]


def apply_on_loading(
    context: QgsProcessingContext,
    result: str,
    style: str | None,
    metadata: QgsLayerMetadata,
    name: str,
) -> None:
    """`name` is for `rename`."""
    if context.willLoadLayerOnCompletion(result):
        details = context.layerToLoadOnCompletionDetails(result)
        details.setPostProcessor(_Styler(style, metadata, name))


def rename(context: QgsProcessingContext, result: str, default: str) -> None:
    """A name that the user or a model chose is kept. QGIS names a saved layer after its file."""
    if context.willLoadLayerOnCompletion(result):
        details = context.layerToLoadOnCompletionDetails(result)
        if details.name == default and isinstance(styler := details.postProcessor(), _Styler):
            details.name = styler.name


class _Styler(QgsProcessingLayerPostProcessorInterface):
    _waiting: ClassVar[set["_Styler"]] = set()  # QGIS keeps no reference to the Python half

    def __init__(self, style: str | None, metadata: QgsLayerMetadata, name: str) -> None:
        super().__init__()
        self._style, self._metadata, self.name = style, metadata, name
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        apply(layer, self._style, self._metadata)
        project = context.project()
        if project is not None and (node := project.layerTreeRoot().findLayer(layer)) is not None:
            head_legend(node)
            node.setExpanded(False)  # the tree opens a legend only when this changes
            node.setExpanded(True)
        self._waiting.discard(self)
