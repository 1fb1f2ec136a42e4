"""The symbols, labels and legends that vector styles are made of."""

import math
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextBufferSettings,
    QgsTextFormat,
)
from qgis.PyQt.QtGui import QColor, QPainter

from ..translation import tr
from .scales import Band, suffix

INK = "#1c2530"
# Opaque colours that tint the map below as ink does: they do not stack, and hide no border.
LIKE_INK = QPainter.CompositionMode.CompositionMode_Multiply
_GREY = QColor("#b0b0b0")


def dot(colour: QColor, size_mm: float = 2.6, shape: str = "circle") -> QgsSymbol:
    symbol = QgsMarkerSymbol.createSimple(
        {"name": shape, "size": str(size_mm), "outline_color": INK, "outline_width": "0.2"}
    )
    symbol.setColor(colour)
    return symbol


def ring(colour: QColor) -> QgsSymbol:
    return QgsMarkerSymbol.createSimple(
        {"size": "4", "color": "0,0,0,0", "outline_color": colour.name(), "outline_width": "0.4"}
    )


def line(colour: str, width_mm: float, style: str = "solid") -> QgsSymbol:
    return QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width_mm), "line_style": style, "joinstyle": "round"}
    )


def cased_line(colour: str, width_mm: float, style: str) -> QgsSymbol:
    """With a pale edge, so that it shows on a dark raster as well as on white."""
    symbol, edge = line(colour, width_mm, style), line("255,255,255,150", width_mm + 0.4)
    symbol.insertSymbolLayer(0, edge.symbolLayer(0).clone())
    return symbol


def fill(colour: QColor, alpha: int, outline: str = INK, width_mm: float = 0.15) -> QgsSymbol:
    symbol = QgsFillSymbol.createSimple({"outline_color": outline, "outline_width": str(width_mm)})
    symbol.setColor(QColor(colour.red(), colour.green(), colour.blue(), alpha))
    return symbol


def rules(entries: Iterable[tuple[QgsSymbol, str, str]]) -> QgsRuleBasedRenderer:
    """From symbols with their filters and legend labels."""
    root = QgsRuleBasedRenderer.Rule(None)
    for symbol, condition, label in entries:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    return QgsRuleBasedRenderer(root)


def banded(field: str, bands: Iterable[Band], points: bool) -> QgsRuleBasedRenderer:
    """Unlike QGIS's graduated renderer, this draws NULL, and lets a class hold either edge."""
    column, entries = QgsExpression.quotedColumnRef(field), []
    for band in bands:
        signs = (">", "<=") if band.holds_high else (">=", "<")
        limits = zip(signs, (band.low, band.high), strict=True)
        tests = [f"{column} {sign} {limit!r}" for sign, limit in limits if math.isfinite(limit)]
        symbol = dot(band.colour) if points else fill(band.colour, 255)
        entries.append((symbol, " AND ".join(tests), band.label))
    blank = dot(_GREY, 1.6) if points else fill(_GREY, 255)
    return rules([*entries, (blank, "ELSE", tr("No value"))])


def dash_where(symbol: QgsSymbol, condition: str) -> None:
    key = QgsSymbolLayer.Property.PropertyStrokeStyle
    _vary(symbol, key, f"if({condition}, 'dash', 'solid')")


def as_triangles(renderer: QgsRuleBasedRenderer, condition: str) -> None:
    key = QgsSymbolLayer.Property.PropertyName
    for rule in renderer.rootRule().children():
        _vary(rule.symbol(), key, f"if({condition}, 'triangle', 'circle')")


def _vary(symbol: QgsSymbol, key: Any, expression: str) -> None:
    symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))


def value_text(field: str, unit: str, decimals: int = 2) -> str:
    """An expression for a number and its unit."""
    column = QgsExpression.quotedColumnRef(field)
    return f"round({column}, {decimals}) || {QgsExpression.quotedString(suffix(unit))}"


def labels(expression: str, placement: Any, colour: str = INK, size_pt: float = 8) -> Any:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(1.0)
    text = QgsTextFormat()
    text.setSize(size_pt)
    text.setColor(QColor(colour))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression, settings.placement = expression, True, placement
    settings.setFormat(text)
    return settings
