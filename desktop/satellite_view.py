"""The Earth and some beams as their satellite sees them, in a canvas of its own.

Its layers have no CRS and are not in the project, so QGIS never looks for a transform.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsPalLayerSettings,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.gui import QgsMapCanvas, QgsMapToolPan
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QWidget

from ..algorithms.layers.convert import to_qgis
from ..algorithms.styles import symbols
from ..algorithms.translation import tr
from ..satbeam_qgis.beams.base import Beam
from ..satbeam_qgis.geometry.intake import on_earth
from ..satbeam_qgis.geometry.project import earth_disc, to_view
from ..satbeam_qgis.geometry.view import View
from ..satbeam_qgis.geometry.visibility import graticule
from ..satbeam_qgis.reporting import Progress
from ..satbeam_qgis.studies.gain.sketch import sketch_of
from .background import Background

_BEAM, _GUIDE, _LAND, _SEA = "#d9480f", "#8a9aa8", "#ece9dc", "#dcebf5"
_COAST_TOLERANCE_DEG = 0.02  # about 2 km
_Drawing = dict[str, list[tuple[Any, str]]]  # by layer: geometries, each with its label


class SatelliteView(QgsMapCanvas):
    failed = pyqtSignal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.view: View | None = None  # of what is drawn now
        self.background, self.drawn = Background(self), dict[str, QgsVectorLayer]()
        self.background.done.connect(self._draw)
        self.background.failed.connect(self.failed)
        self._framed: View | None = None
        self._pan = QgsMapToolPan(self)
        self.setMapTool(self._pan)
        self.setCanvasColor(QColor("white"))
        self.enableAntiAliasing(True)
        self.setAcceptDrops(False)
        self.setMinimumHeight(220)

    def show_beams(self, beams: Sequence[Beam]) -> None:
        """They share a satellite. The old ones go at once, as they no longer match the readout."""
        self.background.cancel()
        view = View(beams[0].satellite) if beams else None
        self._set_layers(
            {n: own for n, own in self.drawn.items() if n in _EARTH} if view == self.view else {}
        )
        self.view = view if self.drawn else None
        if view:
            self.background.start(lambda progress: (view, _drawing(view, beams, progress)))

    def show_whole_earth(self) -> None:
        self._frame(["limb"], 1.06)

    def zoom_to_beams(self) -> None:
        self._frame(["footprints", "contours"], 1.3)

    def release(self) -> None:
        self.background.close()
        self.waitWhileRendering()
        self.unsetMapTool(self._pan)
        self._set_layers({})

    def _draw(self, result: tuple[View, _Drawing]) -> None:
        self.view, drawing = result
        self._set_layers(
            {name: self.drawn.get(name) or _layer(name, drawing[name]) for name in _LOOKS}
        )
        if self._framed != self.view:
            self._framed = self.view
            self.show_whole_earth()

    def _set_layers(self, layers: dict[str, QgsVectorLayer]) -> None:
        self.setLayers(list(layers.values()))
        self.drawn = layers
        self.refresh()

    def _frame(self, names: list[str], margin: float) -> None:
        box = QgsRectangle()
        box.setMinimal()
        for name in names:
            if name in self.drawn and self.drawn[name].featureCount():
                box.combineExtentWith(self.drawn[name].extent())
        if not box.isEmpty():
            box.scale(margin)
            self.setExtent(box)
            self.refresh()


_PLACE = QgsPalLayerSettings.Placement
_LOOKS = {  # from the top down: the kind of geometry, the symbol, and where labels go
    "boresights": (
        "Point",
        lambda: symbols.dot(QColor(_BEAM), 2, "cross_fill"),
        _PLACE.AroundPoint,
    ),
    "contours": ("MultiLineString", lambda: symbols.line(symbols.INK, 0.25), _PLACE.Line),
    "extrapolated": (
        "MultiLineString",
        lambda: symbols.line(symbols.INK, 0.25, "dash"),
        _PLACE.Line,
    ),
    "footprints": ("MultiPolygon", lambda: symbols.fill(QColor(_BEAM), 35, _BEAM, 0.35), None),
    "graticule": ("MultiLineString", lambda: symbols.line("138,154,168,110", 0.1), None),
    "countries": ("MultiPolygon", lambda: symbols.fill(QColor(_LAND), 255, _GUIDE, 0.12), None),
    "limb": ("MultiPolygon", lambda: symbols.fill(QColor(_SEA), 255, symbols.INK, 0.4), None),
}
_EARTH = ("graticule", "countries", "limb")


def _layer(name: str, rows: Iterable[tuple[Any, str]]) -> QgsVectorLayer:
    kind, symbol, placement = _LOOKS[name]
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
        raise RuntimeError(tr("The satellite's view could not draw its {}.").format(name))
    layer.updateExtents()
    layer.setRenderer(QgsSingleSymbolRenderer(symbol()))
    if placement is not None:
        labels = symbols.labels('"label"', placement)
        labels.priority, labels.dist = (10, 1) if kind == "Point" else (2, 0)  # names come first
        labels.obstacleSettings().setIsObstacle(False)
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)
    return layer


def _drawing(view: View, beams: Sequence[Beam], progress: Progress) -> _Drawing:
    sketch, lines = sketch_of(beams, progress), {True: [], False: []}  # type: ignore[var-annotated]
    for line, (_, level_db, in_data) in sketch.contours:
        lines[in_data].append((line, f"{round(level_db, 2):g} {sketch.unit}"))
    aims = [(shapely.Point(b.boresight.pitch_deg, b.boresight.roll_deg), b.name) for b in beams]
    return {
        **_earth(view),
        "boresights": aims,
        "contours": lines[True],
        "extrapolated": lines[False],
        "footprints": [(area, "") for area in sketch.footprints],
    }


@lru_cache(maxsize=4)
def _earth(view: View) -> _Drawing:
    return {
        "graticule": [(own.line, "") for own in graticule(view, 15)[1:]],
        "countries": [(area, "") for area in to_view(_countries(), view)],
        "limb": [(earth_disc(view), "")],
    }


@lru_cache(maxsize=1)
def _countries() -> Any:
    """QGIS's own world map; none, where its installation lacks that."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    world = ogr.Open(str(path)) if path.exists() else None
    countries = world.GetLayerByName("countries") if world else []
    areas = shapely.from_wkb(
        np.array([bytes(f.geometry().ExportToWkb()) for f in countries], object)
    )
    return on_earth(shapely.simplify(areas, _COAST_TOLERANCE_DEG), None, [""] * len(areas))
