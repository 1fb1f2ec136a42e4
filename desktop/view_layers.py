"""What the satellite's view draws: shapes from any thread, and layers of them on the main one.

The layers have no CRS and are not in the project, so QGIS never looks for a transform.
"""

from functools import lru_cache
from typing import Any

import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsPalLayerSettings,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..algorithms.layers.convert import flat_wkb, to_qgis
from ..algorithms.layers.world_map import world_layer
from ..algorithms.styles import symbols
from ..satbeam_qgis.geometry.intake import on_earth
from ..satbeam_qgis.geometry.parts import as_array
from ..satbeam_qgis.geometry.project import earth_disc, to_view
from ..satbeam_qgis.geometry.view import View
from ..satbeam_qgis.geometry.visibility import graticule
from ..satbeam_qgis.studies.gain.sketch import Sketch

Shapes = dict[str, list[tuple[Any, str]]]  # by layer, from the top down: geometries with labels
_BEAM, _GUIDE, _LAND, _SEA = "#d9480f", "#8a9aa8", "#ece9dc", "#dcebf5"
_COAST_TOLERANCE_DEG = 0.02  # about 2 km
_MOST_BORESIGHTS = 12  # more would hide the footprints, which then carry the names
_LINES, _AREAS = "MultiLineString", "MultiPolygon"
_LOOKS = {
    "boresights": ("Point", lambda: symbols.dot(QColor(_BEAM), 2, "cross_fill")),
    "contours": (_LINES, lambda: symbols.line(symbols.INK, 0.25)),
    "extrapolated": (_LINES, lambda: symbols.line(symbols.INK, 0.25, "dash")),
    "footprints": (_AREAS, lambda: symbols.fill(QColor(_BEAM), 25, _BEAM, 0.3)),
    "graticule": (_LINES, lambda: symbols.line("138,154,168,110", 0.1)),
    "countries": (_AREAS, lambda: symbols.fill(QColor(_LAND), 255, _GUIDE, 0.12)),
    "limb": (_AREAS, lambda: symbols.fill(QColor(_SEA), 255, symbols.INK, 0.4)),
}


@lru_cache(maxsize=4)
def earth_shapes(view: View) -> Shapes:
    return {
        "graticule": [(own.line, "") for own in graticule(view, 15)[1:]],
        "countries": [(area, "") for area in to_view(_countries(), view)],
        "limb": [(earth_disc(view), "")],
    }


def beam_shapes(sketch: Sketch) -> Shapes:
    few = len(sketch.beams) <= _MOST_BORESIGHTS
    aims = [
        (shapely.Point(b.boresight.pitch_deg, b.boresight.roll_deg), b.name) for b in sketch.beams
    ]
    shapes: Shapes = {"boresights": aims if few else [], "contours": [], "extrapolated": []}
    for line, (_, level_db, in_data) in sketch.contours:
        label = f"{round(level_db, 2):g} {sketch.unit}"
        shapes["contours" if in_data else "extrapolated"].append((line, label))
    named = zip(sketch.footprints, sketch.beams, strict=True)
    return {**shapes, "footprints": [(area, "" if few else beam.name) for area, beam in named]}


def layers_of(shapes: Shapes) -> dict[str, QgsVectorLayer]:
    return {name: _layer(name, rows) for name, rows in shapes.items()}


def _layer(name: str, rows: list[tuple[Any, str]]) -> QgsVectorLayer:
    kind, symbol = _LOOKS[name]
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{kind}?field=label:string(0)", name, "memory", options)
    layer.setCrs(QgsCoordinateReferenceSystem())
    features = []
    for shape, label in (row for row in rows if row[0] is not None):
        features.append(QgsFeature(layer.fields()))
        features[-1].setGeometry(to_qgis(shape))
        features[-1].setAttributes([label])
    if not layer.dataProvider().addFeatures(features)[0]:
        raise RuntimeError(f"The satellite's view could not draw its {name}.")
    layer.updateExtents()
    layer.setRenderer(QgsSingleSymbolRenderer(symbol()))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(_labels(kind)))
    layer.setLabelsEnabled(any(label for _, label in rows))
    return layer


def _labels(kind: str) -> Any:
    places = QgsPalLayerSettings.Placement
    placement = {"Point": places.AroundPoint, _LINES: places.Line, _AREAS: places.Horizontal}[kind]
    labels = symbols.labels('"label"', placement)
    labels.priority, labels.dist = (10, 1) if kind == "Point" else (2, 0)  # names come first
    labels.fitInPolygonOnly = True  # so that a lattice's names appear as one zooms in
    labels.obstacleSettings().setIsObstacle(False)
    return labels


@lru_cache(maxsize=1)
def _countries() -> Any:
    world = world_layer()
    areas = shapely.from_wkb(as_array([flat_wkb(own.geometry()) for own in world.getFeatures()]))
    return on_earth(shapely.simplify(areas, _COAST_TOLERANCE_DEG), None, [""] * len(areas))
