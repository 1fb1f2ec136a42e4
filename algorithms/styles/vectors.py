"""The style of each kind of vector result."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometryGeneratorSymbolLayer,
    QgsLabeling,
    QgsMapLayer,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...satbeam_qgis.choices import REPAIRS
from ..layers.meanings import MOST_LEVELS, Meaning, ValueRange, capitalised
from ..translation import tr
from . import columns, scales, shares, symbols

_Look = tuple[Any, Any]  # a renderer, and label settings or None
_PLACE = QgsPalLayerSettings.Placement
_POINT, _LINE = QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.LineGeometry
_POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry
_LAYERS = {_POINT: "Point", _LINE: "LineString", _POLYGON: "Polygon"}
_BEAM, _GUIDE, _LAND = "#d9480f", "#5c7080", "#e8e6da"
_SERVED = "#2f9e44"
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
_VERDICTS = {
    "fail": ("#e8705a", tr("Fail")),
    "no data": ("#b8b8b8", tr("No verdict: outside the data")),
    "partly checked": ("#fdae32", tr("No verdict: partly checked")),
    "pass": ("#92c5de", tr("Pass")),
}
_MOST_LABELLED = 2000  # points; more labels would only hide the map, and slow it
_CLASSES = 6
_BORESIGHT = 'make_point("bore_lon", "bore_lat")'
_GRATICULE_TEXT = """CASE WHEN "kind" <> 'limb' THEN abs("degrees") || '\u00b0' || CASE
    WHEN "degrees" % 180 = 0 THEN ''
    WHEN "kind" = 'meridian' THEN if("degrees" > 0, 'E', 'W')
    ELSE if("degrees" > 0, 'N', 'S') END END"""


def shape_name(wkb_type: Any) -> str:
    return _LAYERS.get(QgsWkbTypes.geometryType(wkb_type), "None")


def vector_style(
    meaning: Meaning | None,
    values: ValueRange,
    wkb_type: Any,
    in_lonlat: bool,
    fields: QgsFields | None = None,
) -> str | None:
    """As QML; None for a layer that is best left to the user. `fields` may bring aliases."""
    shape, parts = QgsWkbTypes.geometryType(wkb_type), QgsMapLayer.StyleCategory
    renderer, labels = (
        _look(meaning, values, shape, in_lonlat) if shape in _LAYERS else (None, None)
    )
    layer, styled = QgsVectorLayer(f"{shape_name(wkb_type)}?crs=EPSG:4326", "", "memory"), []
    if renderer is not None:
        styled.append(parts.Symbology | parts.Labeling)
        layer.setRenderer(renderer)
        if shape == _POLYGON and meaning is not None and meaning.kind != "beams":
            layer.setBlendMode(symbols.LIKE_INK)
    if labels is not None:
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)
    if fields is not None and any(field.alias() for field in fields):
        styled.append(parts.Fields | parts.Forms | parts.AttributeTable)
        columns.show(layer, fields)
    if not styled:
        return None
    document = QDomDocument()
    layer.exportNamedStyle(document, categories=styled[0] | styled[-1])
    return document.toString()


def _look(meaning: Meaning | None, values: ValueRange, shape: Any, in_lonlat: bool) -> _Look:
    if meaning is None:  # in a view, a user's own areas are a backdrop
        land = QgsSingleSymbolRenderer(symbols.fill(QColor(_LAND), 255, _GUIDE))
        return land if shape == _POLYGON and not in_lonlat else None, None
    looks: dict[tuple[str, Any], Callable[[], _Look]] = {
        ("beams", _POLYGON): lambda: _beams(meaning, values, in_lonlat),
        ("graticule", _LINE): lambda: _graticule(meaning),
        ("repairs", _LINE): lambda: _repairs(meaning, values),
        ("feeds", _POINT): lambda: _marks(meaning, scales.BLUES[-1], 3, "hexagon"),
        ("peaks", _POINT): lambda: _marks(meaning, _BEAM, 4, "star"),
        ("guides", _LINE): lambda: _contours(meaning, values, _GUIDE),
        ("contours", _LINE): lambda: _contours(meaning, values, symbols.INK),
        ("contours", _POLYGON): lambda: (_nested_areas(meaning, values), None),
        ("shares", _POLYGON): lambda: (shares.renderer(meaning, values), None),
        ("margins", _POINT): lambda: (_values(meaning, scales.margins(values.ends[1]), True), None),
        ("verdicts", shape): lambda: _verdicts(meaning, shape == _POINT),
        ("service areas", _POLYGON): _service_areas,
        ("excess", _POLYGON): lambda: (_excess(meaning), None),
        ("values", shape): lambda: (
            _values(meaning, _classes(meaning, values), shape == _POINT),
            _value_labels(meaning, values) if shape == _POINT else None,
        ),
    }
    return looks.get((meaning.kind, shape), lambda: (None, None))()


def _beams(meaning: Meaning, values: ValueRange, in_lonlat: bool) -> _Look:
    if meaning.field not in ("", "bore_lon") and 0 < len(values.distinct) <= MOST_LEVELS:
        return _lattice(meaning.field, sorted(values.distinct, key=str))
    symbol = symbols.fill(QColor(_BEAM), 12, _BEAM, 0.5)  # faint, since maps are laid over it
    labels = _beside('"name"', 9)
    if in_lonlat:  # as the boresight's columns are
        cross = QgsGeometryGeneratorSymbolLayer.create(
            {"geometryModifier": _BORESIGHT, "SymbolType": "Marker"}
        )
        cross.setSubSymbol(symbols.dot(QColor(_BEAM), 3, "cross_fill"))
        symbol.appendSymbolLayer(cross)
        labels.geometryGenerator, labels.geometryGeneratorType = _BORESIGHT, _POINT
        labels.geometryGeneratorEnabled = True
    return QgsSingleSymbolRenderer(symbol), labels


def _lattice(field: str, kinds: list[Any]) -> _Look:
    """Many beams that overlap, with a colour for each value of a field."""
    entries = [
        (
            symbols.fill(QColor(colour), 60, colour, 0.25),
            QgsExpression.createFieldEqualityExpression(field, kind),
            capitalised(f"{field} {kind}"),
        )
        for kind, colour in zip(kinds, cycle(scales.DISTINCT))
    ]
    other = symbols.fill(QColor(_GUIDE), 35, _GUIDE), "ELSE", tr("Other beams")
    labels = symbols.labels('"name"', _PLACE.Horizontal, size_pt=7)
    labels.fitInPolygonOnly = True
    return symbols.rules([*entries, other]), labels


def _graticule(meaning: Meaning) -> _Look:
    kind = QgsExpression.quotedColumnRef(meaning.field)
    entries = [
        (symbols.line(symbols.INK, 0.5), f"{kind} = 'limb'", tr("The Earth's limb")),
        (symbols.line(_GUIDE, 0.12), "ELSE", tr("Meridians and parallels")),
    ]
    labels = _along(_GRATICULE_TEXT, _GUIDE)
    labels.repeatDistance, labels.priority = 0, 1  # they give way to every other label
    return symbols.rules(entries), labels


def _repairs(meaning: Meaning, values: ValueRange) -> _Look:
    column, entries = QgsExpression.quotedColumnRef(meaning.field), []
    for kind in (kind for kind in REPAIRS if kind in values.distinct):
        symbol = symbols.line(*_REPAIR_LINES.get(kind, _SLIP))
        if kind == "gap" or kind not in _REPAIR_LINES:  # too short to see at the map's scale
            ring = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint"})
            ring.setSubSymbol(symbols.ring(symbol.color()))
            symbol.appendSymbolLayer(ring)
        entries.append((symbol, f"{column} = '{kind}'", REPAIRS[kind].capitalize()))
    return (symbols.rules(entries), None) if entries else (None, None)


def _verdicts(meaning: Meaning, points: bool) -> _Look:
    """A margin's colour would show a verdict that rests on no data as a pass."""
    entries = [
        (
            symbols.dot(QColor(colour), 3.4) if points else symbols.fill(QColor(colour), 255),
            QgsExpression.createFieldEqualityExpression(meaning.field, verdict),
            label,
        )
        for verdict, (colour, label) in _VERDICTS.items()
    ]
    margin = "margin_db" + meaning.field.removeprefix("verdict")  # if the names were taken
    return symbols.rules(entries), _beside(symbols.value_text(margin, "dB")) if points else None


def _excess(meaning: Meaning) -> Any:
    outline = symbols.fill(QColor(scales.ALARM), 25, scales.ALARM, 0.9)
    symbols.dash_where(outline, _outside(meaning))
    return QgsSingleSymbolRenderer(outline)


def _service_areas() -> _Look:
    return QgsSingleSymbolRenderer(symbols.fill(QColor(_SERVED), 20, _SERVED, 0.5)), None


def _marks(meaning: Meaning, colour: str, size_mm: float, shape: str) -> _Look:
    renderer = QgsSingleSymbolRenderer(symbols.dot(QColor(colour), size_mm, shape))
    return renderer, _beside(symbols.value_text(meaning.field, meaning.unit))


def _contours(meaning: Meaning, values: ValueRange, colour: str) -> _Look:
    labels = _along(symbols.value_text(meaning.field, meaning.unit, 3), colour)
    solid, dashed = (symbols.cased_line(colour, 0.3, style) for style in ("solid", "dash"))
    outside = f"coalesce({_outside(meaning)}, false)" if meaning.in_data else "false"
    entries, ordinary = [], ""
    if (threshold := meaning.threshold) is not None:
        heavy, on_it = symbols.line(scales.ALARM, 0.9), _is_level(meaning, threshold)
        symbols.dash_where(heavy, outside)
        words = tr("Threshold, {}").format(scales.with_unit(threshold, meaning.unit))
        if threshold in values.distinct or len(values.distinct) > MOST_LEVELS:
            entries, ordinary = [(heavy, on_it, words)], f" AND NOT coalesce({on_it}, false)"
    if not entries and not meaning.in_data:
        return QgsSingleSymbolRenderer(solid), labels
    entries.append((solid, f"NOT {outside}{ordinary}", tr("Contour")))
    if meaning.in_data:
        entries.append((dashed, outside + ordinary, tr("Outside the data")))
    return symbols.rules(entries), labels


def _is_level(meaning: Meaning, level: float) -> str:
    return f"abs({QgsExpression.quotedColumnRef(meaning.field)} - ({level!r})) < 1e-6"


def _outside(meaning: Meaning) -> str:
    return f"NOT {QgsExpression.quotedColumnRef(meaning.in_data)}"


def _nested_areas(meaning: Meaning, values: ValueRange) -> Any:
    levels = [level for level in values.distinct if not isinstance(level, str)]
    if 0 < len(levels) <= MOST_LEVELS:
        entries = [
            (symbols.fill(colour, 255), _is_level(meaning, x), scales.as_good_as(x, meaning))
            for x, colour in scales.level_colours(levels, meaning).items()
        ]
        other = (symbols.fill(QColor(_GUIDE), 100), "ELSE", tr("Other levels"))
        renderer = symbols.rules([*entries, other])
    else:
        renderer = symbols.banded(meaning.field, _classes(meaning, values), False)
    for rule in renderer.rootRule().children() if meaning.in_data else ():
        symbols.dash_where(rule.symbol(), _outside(meaning))
    return _in_order(renderer, meaning, meaning.high_is_good)  # the best goes on top


def _in_order(renderer: Any, meaning: Meaning, rising: bool) -> Any:
    column = QgsExpression.quotedColumnRef(meaning.field)
    renderer.setOrderBy(
        QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(column, rising, True)])
    )
    renderer.setOrderByEnabled(True)
    return renderer


def _classes(meaning: Meaning, values: ValueRange) -> list[scales.Band]:
    return scales.classes(scales.edges_for(meaning, *values.ends, _CLASSES), meaning)


def _values(meaning: Meaning, bands: list[scales.Band], points: bool) -> Any:
    renderer = symbols.banded(meaning.field, bands, points)
    if meaning.in_data and points:
        symbols.as_triangles(renderer, _outside(meaning))
    # The worst point goes on top. An area has a row for each beam, and shows its best.
    return _in_order(renderer, meaning, meaning.high_is_good != points)


def _value_labels(meaning: Meaning, values: ValueRange) -> Any:
    rough = meaning.unit.startswith(("dB", "degrees")) and meaning.threshold is None
    decimals = 1 if rough else columns.decimals_of(meaning.unit)
    text = symbols.value_text(meaning.field, meaning.unit, decimals)
    return _beside(text) if values.rows <= _MOST_LABELLED else None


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
