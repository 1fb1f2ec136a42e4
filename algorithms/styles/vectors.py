"""The style of each kind of vector result."""

from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometryGeneratorSymbolLayer,
    QgsLabeling,
    QgsMapLayer,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...satbeam_qgis.choices import REPAIRS
from ..translation import tr
from . import scales, symbols
from .subjects import LINE, MOST_LEVELS, POINT, POLYGON, Subject

_Look = tuple[Any, Any]  # a renderer, and label settings or None
_PLACE = QgsPalLayerSettings.Placement
_DEGREES = "\u00b0"
_UNITS = {"elev_deg": _DEGREES, "gain_dbi": "dBi", "ci_db": "dB", "epfd_max": "dBW/m2"}
_BEAM, _GUIDE, _LAND = "#d9480f", "#5c7080", "#e8e6da"
_REPAIR_LINES = {  # colour, width in mm, and style; the rest are slips
    "frame": ("#c2255c", 0.9, "solid"),
    "chord": ("#f08c00", 0.9, "solid"),
    "horizon": (_GUIDE, 0.6, "solid"),
    "extension": ("#1971c2", 0.6, "dash"),
    "gap": ("#1971c2", 1.2, "solid"),
    "copy": ("#9c36b5", 0.6, "dot"),
    "missing level": ("#2f9e44", 0.7, "dash dot"),
}
_SLIP = ("#e03131", 1.4, "solid")
_BORESIGHT = 'make_point("bore_lon", "bore_lat")'
_GRATICULE_TEXT = """CASE WHEN "kind" <> 'limb' THEN abs("degrees") || '\u00b0' || CASE
    WHEN "degrees" % 180 = 0 THEN ''
    WHEN "kind" = 'meridian' THEN if("degrees" > 0, 'E', 'W')
    ELSE if("degrees" > 0, 'N', 'S') END END"""


def vector_style(subject: Subject, unit: str, threshold_db: float, in_lonlat: bool) -> str | None:
    """As QML; None for a layer that is best left to the user. `unit` is that of its levels."""
    renderer, labels = _look(subject, unit, threshold_db, in_lonlat)
    if renderer is None:
        return None
    kind = {POINT: "Point", LINE: "LineString", POLYGON: "Polygon"}[subject.shape]
    layer = QgsVectorLayer(f"{kind}?crs=EPSG:4326", "", "memory")
    layer.setRenderer(renderer)
    if labels is not None:
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)
    document, parts = QDomDocument(), QgsMapLayer.StyleCategory
    layer.exportNamedStyle(document, categories=parts.Symbology | parts.Labeling)
    return document.toString()


def _look(subject: Subject, unit: str, threshold_db: float, in_lonlat: bool) -> _Look:
    role = subject.role
    if role == "definition" and subject.has("name", "model", "bore_lon", "bore_lat"):
        return _beams(in_lonlat)
    if role == "kind" and subject.distinct and subject.distinct <= {"limb", "meridian", "parallel"}:
        return _graticule(subject)
    if role == "repair":
        return _repairs(subject) if subject.distinct <= set(REPAIRS) else (None, None)
    if role is None and subject.copied and subject.shape == POLYGON and not in_lonlat:
        return QgsSingleSymbolRenderer(symbols.fill(QColor(_LAND), 255, _GUIDE)), None  # a backdrop
    if role in (None, "definition", "kind") or (subject.copied and subject.low > subject.high):
        return None, None
    if role == "feed":
        return _feeds(subject) if subject.has("x_mm", "y_mm") else (None, None)
    if subject.shape == LINE:
        return _contours(subject, unit)
    if subject.shape == POLYGON:
        return _areas(subject, unit), None
    if role == "level_db":  # peaks
        star = QgsSingleSymbolRenderer(symbols.dot(QColor(_BEAM), 4, "star"))
        return star, _beside(symbols.value_text(subject.field, unit))
    return _points(subject, unit, threshold_db), None


def _beams(in_lonlat: bool) -> _Look:
    symbol = symbols.fill(QColor(_BEAM), 35, _BEAM, 0.5)
    labels = _beside('"name"', 9)
    if in_lonlat:  # as the boresight's columns are
        cross = QgsGeometryGeneratorSymbolLayer.create(
            {"geometryModifier": _BORESIGHT, "SymbolType": "Marker"}
        )
        cross.setSubSymbol(symbols.dot(QColor(_BEAM), 3, "cross_fill"))
        symbol.appendSymbolLayer(cross)
        labels.geometryGenerator, labels.geometryGeneratorType = _BORESIGHT, POINT
        labels.geometryGeneratorEnabled = True
    return QgsSingleSymbolRenderer(symbol), labels


def _graticule(subject: Subject) -> _Look:
    kind = QgsExpression.quotedColumnRef(subject.field)
    entries = [
        (symbols.line(symbols.INK, 0.5), f"{kind} = 'limb'", tr("The Earth's limb")),
        (symbols.line(_GUIDE, 0.12), "ELSE", tr("Meridians and parallels")),
    ]
    if not subject.has("degrees"):
        return symbols.rules(entries), None
    labels = _along(_GRATICULE_TEXT, _GUIDE)
    labels.repeatDistance, labels.priority = 0, 1  # they give way to every other label
    return symbols.rules(entries), labels


def _repairs(subject: Subject) -> _Look:
    column, entries = QgsExpression.quotedColumnRef(subject.field), []
    for kind in (kind for kind in REPAIRS if kind in subject.distinct):
        symbol = symbols.line(*_REPAIR_LINES.get(kind, _SLIP))
        if kind == "gap" or kind not in _REPAIR_LINES:  # too short to see at the map's scale
            ring = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint"})
            ring.setSubSymbol(symbols.ring(symbol.color()))
            symbol.appendSymbolLayer(ring)
        entries.append((symbol, f"{column} = '{kind}'", REPAIRS[kind].capitalize()))
    return (symbols.rules(entries), None) if entries else (None, None)


def _feeds(subject: Subject) -> _Look:
    symbol = symbols.dot(QColor(scales.RED_BLUE[-2]), 3, "hexagon")
    return QgsSingleSymbolRenderer(symbol), _beside(symbols.value_text(subject.field, ""))


def _contours(subject: Subject, unit: str) -> _Look:
    colour, unit = (_GUIDE, _DEGREES) if subject.role == "elev_deg" else (symbols.INK, unit)
    labels = _along(symbols.value_text(subject.field, unit), colour)
    return QgsSingleSymbolRenderer(symbols.cased_line(colour, 0.3)), labels


def _areas(subject: Subject, unit: str) -> Any:
    levels = sorted(subject.distinct)
    column = QgsExpression.quotedColumnRef(subject.field)
    if 0 < len(levels) <= MOST_LEVELS:
        shades, entries = scales.ramp(scales.VIRIDIS), []
        for rank, level in enumerate(levels, 1):
            symbol = symbols.fill(shades.color(rank / len(levels)), 150)
            label = tr("{} or more").format(scales.with_unit(level, unit))
            entries.append((symbol, f"abs({column} - ({level!r})) < 1e-6", label))
        other = (symbols.fill(QColor(_GUIDE), 100), "ELSE", tr("Other levels"))
        renderer = symbols.rules([*reversed(entries), other])
    else:
        renderer = symbols.banded(subject.field, scales.sequential(*_range(subject), unit), False)
    return _in_order(renderer, subject, True)  # the areas are nested: the highest goes on top


def _in_order(renderer: Any, subject: Subject, rising: bool) -> Any:
    clause = QgsFeatureRequest.OrderByClause(
        QgsExpression.quotedColumnRef(subject.field), rising, True
    )
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([clause]))
    renderer.setOrderByEnabled(True)
    return renderer


def _points(subject: Subject, unit: str, threshold_db: float) -> Any:
    role, (low, high) = str(subject.role), _range(subject)
    if role == "margin_deg":
        bands = scales.margins(high)
    elif role == "margin_db":
        bands = scales.diverging(low, high, 0.0)
    elif role == "ci_db" and not subject.copied:  # a copy no longer knows its threshold
        bands = scales.diverging(low, high, threshold_db)
    elif role == "gain_db":
        bands = scales.sequential(max(low, high - scales.GAIN_SPAN_DB), high, unit)
    else:
        bands = scales.sequential(low, high, _UNITS[role])
    worst_is_high = role in ("epfd_max", "gain_dbi")
    return _in_order(symbols.banded(subject.field, bands, True), subject, worst_is_high)


def _range(subject: Subject) -> tuple[float, float]:
    return (subject.low, subject.high) if subject.low <= subject.high else (0.0, 0.0)


def _beside(expression: str, size_pt: float = 8) -> Any:
    labels = symbols.labels(expression, _PLACE.AroundPoint, size_pt=size_pt)
    labels.dist = 1.5
    return labels


def _along(expression: str, colour: str) -> Any:
    labels = symbols.labels(expression, _PLACE.Curved, colour)
    labels.repeatDistance, labels.labelPerPart = 120, True
    placing = labels.lineSettings()
    placing.setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
    labels.setLineSettings(placing)
    return labels
