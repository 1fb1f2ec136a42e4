"""The Earth and some beams as their satellite sees them, in a canvas of its own."""

from collections.abc import Iterable, Sequence

from qgis.core import QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsMapToolPan
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QWidget

from ..satbeam_qgis.beams.base import Beam
from ..satbeam_qgis.geometry.view import View
from ..satbeam_qgis.studies.gain.sketch import Sketch, Sketcher
from .background import Background
from .view_layers import Shapes, beam_shapes, earth_shapes, layers_of


class SatelliteView(QgsMapCanvas):
    failed = pyqtSignal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.view: View | None = None
        self._earth: dict[str, QgsVectorLayer] = {}
        self._beams: dict[str, QgsVectorLayer] = {}
        self._sketcher = Sketcher()
        self._earth_work, self._beam_work = Background(self), Background(self)
        for work, draw in ((self._earth_work, self._draw_earth), (self._beam_work, self._draw)):
            work.done.connect(draw)
            work.failed.connect(self.failed)
        self._pan = QgsMapToolPan(self)
        self.setMapTool(self._pan)
        self.setCanvasColor(QColor("white"))
        self.enableAntiAliasing(True)
        self.setCachingEnabled(True)
        self.setAcceptDrops(False)
        self.setMinimumHeight(220)

    @property
    def drawn(self) -> dict[str, QgsVectorLayer]:
        return self._beams | self._earth

    @property
    def is_busy(self) -> bool:
        return self._earth_work.is_busy or self._beam_work.is_busy or self.isDrawing()

    def show_beams(self, beams: Sequence[Beam]) -> None:
        """They share a satellite. The old ones go at once, as they no longer match the readout."""
        self._beam_work.cancel()
        if beams and (view := View(beams[0].satellite)) != self.view:
            self.view = view
            self._set_layers({}, {})
            self._earth_work.start(lambda _: earth_shapes(view))
        self._set_layers({}, self._earth)
        if beams:
            self._beam_work.start(lambda progress: self._sketcher.sketch(beams, progress))

    def show_whole_earth(self) -> None:
        self._frame(self._earth.values(), 1.06)

    def zoom_to_beams(self) -> None:
        self._frame(self._beams.values(), 1.3)

    def release(self) -> None:
        self._beam_work.close()
        self._earth_work.close()
        self.waitWhileRendering()
        self.unsetMapTool(self._pan)
        self._set_layers({}, {})

    def _draw_earth(self, shapes: Shapes) -> None:
        self._set_layers(self._beams, layers_of(shapes))
        self.show_whole_earth()

    def _draw(self, sketch: Sketch) -> None:
        self._set_layers(layers_of(beam_shapes(sketch)), self._earth)

    def _set_layers(
        self, beams: dict[str, QgsVectorLayer], earth: dict[str, QgsVectorLayer]
    ) -> None:
        self.setLayers([*beams.values(), *earth.values()])  # before Python deletes the old ones
        self._beams, self._earth = beams, earth
        self.refresh()

    def _frame(self, layers: Iterable[QgsVectorLayer], margin: float) -> None:
        box = QgsRectangle()
        for layer in layers:
            if layer.featureCount():
                box.combineExtentWith(layer.extent())
        if not box.isEmpty():
            box.scale(margin)
            self.setExtent(box)
            self.refresh()
