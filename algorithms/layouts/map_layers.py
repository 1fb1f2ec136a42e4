"""A map's shapes and labels as styled layers, in a file that is saved inside the project."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import shapely
from qgis.core import (
    QgsFeature,
    QgsFillSymbol,
    QgsLinePatternFillSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsProject,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QFont

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.geometry.parts import parts_of
from ...satbeam_qgis.geometry.types import Geometry
from ...satbeam_qgis.reports.sheet.drawing import HATCH_MM, INK, Label, Layer, MapFigure
from ...satbeam_qgis.reports.sheet.lettering import FONT
from ..layers.convert import Crs, new_field, to_attribute, to_qgis
from ..translation import tr

_TABLES = (  # by dimension
    ("marks", "Point", tr("Marks")),
    ("lines", "LineString", tr("Lines")),
    ("areas", "Polygon", tr("Areas")),
)
_LABEL_FIELDS = {"words": str, "size_pt": float, "colour": str, "angle_deg": float, "side": int}
_SHAPES = {"cross": "cross", "dot": "circle", "diamond": "diamond"}


def stored_layers(figure: MapFigure, project: QgsProject) -> list[QgsVectorLayer]:
    """From the top down: the labels, the marks, the lines and the areas."""
    store = _Store(figure, project)
    # A layout's map draws nothing outside its frame, so the frame's numbers turn inward.
    ticks = [
        replace(t, x_mm=t.x_mm - x, y_mm=t.y_mm - y, side=(-x, -y))
        for t in figure.ticks
        for x, y in [t.side]
    ]
    rows = map(_label_row, [*figure.labels, *ticks])
    layers = [store.layer("labels", "Point", tr("Labels"), _LABEL_FIELDS, rows)]
    _show_labels(layers[0])
    for dimension, (table, kind, title) in enumerate(_TABLES):
        own = [layer for layer in figure.layers if layer.dimension == dimension]
        parts = [
            (part, [layer.name]) for layer in own for part in parts_of(layer.shapes, dimension)
        ]
        layers.append(store.layer(table, kind, title, {"kind": str}, parts))
        root = QgsRuleBasedRenderer.Rule(None)
        for order, layer in enumerate(own):
            symbol, condition = _symbol(layer), f"kind = '{layer.name}'"
            symbol.symbolLayer(0).setRenderingPass(order)
            label = layer.caption or layer.name
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
        layers[-1].setRenderer(QgsRuleBasedRenderer(root))
    return layers


def font(size_pt: float, bold: bool = False) -> QFont:
    face = QFont(FONT)
    face.setStyleHint(QFont.StyleHint.SansSerif)
    face.setPointSizeF(size_pt)
    face.setBold(bold)
    return face


def text_format(size_pt: float) -> QgsTextFormat:
    text = QgsTextFormat()
    text.setFont(font(size_pt))
    text.setSize(size_pt)
    text.setColor(QColor(INK))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.4)
    return text


class _Store:
    """A GeoPackage that is attached to the project. Temporary layers would be lost on closing."""

    def __init__(self, figure: MapFigure, project: QgsProject) -> None:
        self._figure, self._project = figure, project
        self._crs = Crs.fromProj(figure.crs)
        self._path = project.createAttachedFile("map.gpkg")
        self._action = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteFile

    def layer(
        self,
        table: str,
        kind: str,
        title: str,
        columns: Mapping[str, type],
        rows: Iterable[tuple[Geometry, Sequence[Any]]],
    ) -> QgsVectorLayer:
        draft, figure, features = QgsVectorLayer(kind, table, "memory"), self._figure, []
        draft.setCrs(self._crs)
        draft.dataProvider().addAttributes([new_field(*column) for column in columns.items()])
        draft.updateFields()
        for shape, values in rows:
            features.append(QgsFeature(draft.fields()))
            moved = shapely.transform(shape, figure.to_crs)
            features[-1].setGeometry(to_qgis(moved))
            features[-1].setAttributes([to_attribute(value) for value in values])
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.layerName, options.actionOnExistingFile = table, self._action
        self._action = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        draft.dataProvider().addFeatures(features)
        context = self._project.transformContext()
        QgsVectorFileWriter.writeAsVectorFormatV3(draft, self._path, context, options)
        layer = QgsVectorLayer(f"{self._path}|layername={table}", title)
        if not layer.isValid() or layer.featureCount() != len(features):
            raise SatBeamError(
                "The map was saved, but its layout could not be added to the project. Check that "
                "the disk with the temporary folder has room."
            )
        layer.setCrs(self._crs)
        return layer


def _label_row(label: Label) -> tuple[Geometry, list[Any]]:
    quadrant = 3 * (1 - label.side[1]) + label.side[0] + 1  # QGIS counts from above left
    values = [label.words, label.size_pt, label.colour, -label.angle_deg, quadrant]
    return shapely.Point(label.x_mm, label.y_mm), values


def _show_labels(layer: QgsVectorLayer) -> None:
    settings, keys = QgsPalLayerSettings(), QgsPalLayerSettings.Property
    settings.fieldName, settings.displayAll = "words", True
    settings.placement = type(settings.placement)(1)  # over the point, in any version's enum
    settings.setFormat(text_format(7))
    fields = {
        keys.Size: "size_pt",
        keys.Color: "colour",
        keys.LabelRotation: "angle_deg",
        keys.OffsetQuad: "side",
    }
    for key, field in fields.items():
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromField(field))
    layer.setRenderer(QgsNullSymbolRenderer())
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _symbol(layer: Layer) -> QgsSymbol:
    look = {"color": layer.colour, "outline_style": "no"}
    if layer.dimension == 2:
        symbol = QgsFillSymbol.createSimple(look)
    elif layer.dimension == 1:
        look = {"color": layer.colour, "width": str(layer.size_mm), "joinstyle": "round"}
        look |= {"capstyle": "flat", "use_custom_dash": str(int(bool(layer.dashes_mm)))}
        symbol = QgsLineSymbol.createSimple(
            look | {"customdash": ";".join(map(str, layer.dashes_mm))}
        )
    else:
        stroke = {"outline_color": layer.colour, "outline_width": str(layer.size_mm / 8)}
        look |= {"name": _SHAPES[layer.kind], "size": str(layer.size_mm)}
        symbol = QgsMarkerSymbol.createSimple(look | stroke | {"outline_style": "solid"})
    if layer.kind == "hatch":
        pattern = QgsLinePatternFillSymbolLayer()
        pattern.setColor(QColor(layer.colour))
        pattern.setLineWidth(layer.size_mm)
        pattern.setDistance(HATCH_MM)
        symbol.changeSymbolLayer(0, pattern)
    symbol.setOpacity(layer.opacity)
    return symbol
