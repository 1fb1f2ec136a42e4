"""The SatBeam panel: what the beams of a layer give at the place under the pointer."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsPointXY
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from ..algorithms.translation import tr
from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.reporting import Progress
from .background import Background
from .beam_layers import BeamLayers, Snapshot
from .readout_form import WARNING_STYLE, ReadoutForm, longitude_text, plain_label

if TYPE_CHECKING:
    from ..satbeam_qgis.studies.gain.readout import Readout
    from .satellite_view import SatelliteView

_COMPARED_BY = {
    "dBW": tr("The {} beams are compared by EIRP."),
    "dBi": tr("The {} beams are compared by gain."),
    "dB/K": tr("The {} beams are compared by G/T."),
    "dB": tr("The {} beams share no unit, so they are compared relative to their own peaks."),
}
_MOST_WARNINGS = 2


class Panel(QgsDockWidget):
    def __init__(self, iface: Any, layers: BeamLayers) -> None:
        super().__init__("SatBeam", iface.mainWindow())
        self.setObjectName("SatBeamPanel")  # QGIS remembers its place by this
        self._canvas, self._layers = iface.mapCanvas(), layers
        self._layer: Any = None  # whose selection is followed
        self._readout: Readout | None = None
        self._pointer: tuple[QgsPointXY, bool] | None = None  # and whether it is in the view
        self._locate: Callable[[QgsPointXY], Any] | None = None  # on the main map
        self._background = Background(self)
        self._background.done.connect(self._loaded)
        self._background.failed.connect(self._refuse)
        # Many edits make one reload, and the moves that came during a reading make one more.
        self._reload, self._read = self._timer(self._load, 30), self._timer(self._show_reading, 0)
        self.view: SatelliteView | None = None
        self._lay_out()
        self._connections = [
            (layers.listed, self._list_layers),
            (layers.changed, self._layer_changed),
            (iface.currentLayerChanged, self._follow),
            (self._canvas.xyCoordinates, self._moved_on_map),
            (self._canvas.destinationCrsChanged, self._forget_crs),
            (self.visibilityChanged, self._shown),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._list_layers()
        self._follow(iface.activeLayer())

    @property
    def is_busy(self) -> bool:
        drawing = self.view is not None and self.view.is_busy
        waiting = self._reload.isActive() or self._read.isActive()
        return waiting or drawing or self._background.is_busy

    def release(self) -> None:
        """Let go of QGIS, before the panel is deleted."""
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._watch(None)
        self._reload.stop()
        self._read.stop()
        self._background.close()
        if self.view is not None:
            self.view.release()

    def _timer(self, slot: Callable[[], None], delay_ms: int) -> QTimer:
        timer = QTimer(self)
        timer.setSingleShot(True)
        timer.setInterval(delay_ms)
        timer.timeout.connect(slot)
        return timer

    def _lay_out(self) -> None:
        self.layer_box, self.satellite_box = QComboBox(), QComboBox()
        self.layer_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.layer_box.setMinimumContentsLength(26)
        self.layer_box.currentIndexChanged.connect(self._outdate)
        self.satellite_box.activated.connect(self._draw_view)
        self.status, self.warnings, self.form = plain_label(True), plain_label(True), ReadoutForm()
        self.warnings.setStyleSheet(WARNING_STYLE)
        self.toggle = QToolButton(text=tr("Satellite's view"), checkable=True)
        self.toggle.toggled.connect(self._draw_view)
        self.zooms = [
            QToolButton(icon=QgsApplication.getThemeIcon(icon), toolTip=tip, autoRaise=True)
            for icon, tip in (
                ("/mActionZoomFullExtent.svg", tr("Show the whole Earth")),
                ("/mActionZoomToSelected.svg", tr("Zoom to the beams")),
            )
        ]
        top, tools = QHBoxLayout(), QHBoxLayout()
        top.addWidget(QLabel(tr("Beams")))
        top.addWidget(self.layer_box, 1)
        for widget in (self.toggle, self.satellite_box, *self.zooms):
            tools.addWidget(widget)
        for widget in (self.satellite_box, *self.zooms):
            widget.hide()
        tools.addStretch()
        self.setWidget(QWidget())
        self._column = QVBoxLayout(self.widget())
        self._column.addLayout(top)
        for widget in (self.status, self.warnings, self.form):
            self._column.addWidget(widget)
        self._column.addLayout(tools)
        self._column.addStretch()

    def _list_layers(self) -> None:
        box, before = self.layer_box, self.layer_box.currentData()
        box.blockSignals(True)
        box.clear()
        for layer_id, snapshot in self._layers.snapshots.items():
            box.addItem(snapshot.name, layer_id)
        box.setCurrentIndex(max(box.findData(before), 0))
        box.blockSignals(False)
        if before is None or box.currentData() != before:
            self._outdate()

    def _follow(self, layer: Any) -> None:
        if layer is not None and (index := self.layer_box.findData(layer.id())) >= 0:
            self.layer_box.setCurrentIndex(index)

    def _layer_changed(self, layer_id: str) -> None:
        if layer_id == self.layer_box.currentData():
            self._outdate()

    def _shown(self, visible: bool) -> None:
        if visible and self._readout is None:
            self._outdate()

    def _watch(self, layer: Any) -> None:
        if self._layer is not None:
            with suppress(RuntimeError, TypeError):  # it was deleted
                self._layer.selectionChanged.disconnect(self._outdate)
        self._layer = layer
        if layer is not None:
            layer.selectionChanged.connect(self._outdate)

    def _outdate(self, *_: Any) -> None:
        """No figure of the old beams stays on show while the new ones are read."""
        self._readout = None
        self._background.cancel()
        self.form.show_reading(None, None)
        self._reload.start()

    def _load(self) -> None:
        layer_id = self.layer_box.currentData()
        snapshot = self._layers.snapshots.get(layer_id)
        self._watch(self._layers.project.mapLayer(layer_id) if snapshot else None)
        self._draw_view()
        self._say(tr("Reading the beams…"))
        if snapshot is None:
            self._say(tr("The project has no beam layer. Drop a GXT file on QGIS, or make a beam."))
        elif self.isVisible():
            selected = set(self._layer.selectedFeatureIds())
            self._background.start(lambda progress: _prepared(snapshot, selected, progress))

    def _loaded(self, result: tuple["Readout", list[str], bool]) -> None:
        from ..satbeam_qgis.studies.gain.readout import peaks_db

        self._readout, warnings, selected = result
        gain = self._readout.gain
        count, total, words = len(gain.beams), self._layer.featureCount(), []
        if selected and count < total:
            words.append(tr("Only the selected beams are read ({} of {}).").format(count, total))
        if count > 1:
            words.append(_COMPARED_BY[gain.description.unit].format(count))
        self._say(" ".join(words), warnings)
        self.form.offer({unit for beam in gain.beams for unit in peaks_db(beam)})
        before = self.satellite_box.currentText()
        self.satellite_box.clear()
        self.satellite_box.addItems([longitude_text(s.lon_deg) for s in gain.satellites])
        self.satellite_box.setCurrentIndex(max(self.satellite_box.findText(before), 0))
        self._draw_view()

    def _say(self, status: str, warnings: list[str] | None = None) -> None:
        shown = (warnings or [])[:_MOST_WARNINGS]
        if warnings and len(warnings) > len(shown):
            shown.append(tr("Further warnings: {}.").format(len(warnings) - len(shown)))
        for label, text in ((self.status, status), (self.warnings, "\n".join(shown))):
            label.setText(text)
            label.setVisible(bool(text))

    def _refuse(self, problem: str) -> None:
        self._say("", [problem])

    def _draw_view(self, *_: Any) -> None:
        wanted, gain = self.toggle.isChecked(), self._readout.gain if self._readout else None
        if wanted and gain and self.view is None:
            self._add_view()
        self.satellite_box.setVisible(wanted and self.satellite_box.count() > 1)
        if self.view is not None:
            for widget in (self.view, *self.zooms):
                widget.setVisible(wanted)
            satellite = gain.satellites[self.satellite_box.currentIndex()] if gain else None
            beams = gain.beams if gain and wanted else ()
            self.view.show_beams([beam for beam in beams if beam.satellite == satellite])
        self._read.start()

    def _add_view(self) -> None:
        from .satellite_view import SatelliteView

        self.view = SatelliteView(self.widget())
        self._column.insertWidget(self._column.count() - 1, self.view, 1)
        self.view.xyCoordinates.connect(self._moved_in_view)
        self.view.failed.connect(self._refuse)
        self.zooms[0].clicked.connect(self.view.show_whole_earth)
        self.zooms[1].clicked.connect(self.view.zoom_to_beams)

    def _forget_crs(self) -> None:
        self._locate = self._pointer = None

    def _moved_on_map(self, point: QgsPointXY, in_view: bool = False) -> None:
        self._pointer = QgsPointXY(point), in_view
        if self._readout is not None and self.isVisible() and not self._read.isActive():
            self._read.start()

    def _moved_in_view(self, point: QgsPointXY) -> None:
        self._moved_on_map(point, True)

    def _show_reading(self) -> None:
        if self._readout is None or self._pointer is None:
            return
        from .places import locator, view_locator

        (point, in_view), place, satellite = self._pointer, None, None
        if not in_view:
            try:
                self._locate = self._locate or locator(self._canvas.mapSettings().destinationCrs())
                place = self._locate(point)
            except SatBeamError:
                self.form.show_problem(tr("The map has no CRS"))
                return
        elif self.view is not None and (view := self.view.view):
            place, satellite = view_locator(view)(point), view.satellite
        reading = self._readout.at(place[0], place[1], satellite) if place else None
        self.form.show_reading(place, reading)


def _prepared(snapshot: Snapshot, selected: set[int], progress: Progress) -> Any:
    rows = snapshot.rows(selected, progress)  # first, since it names any package that is missing
    from ..satbeam_qgis.studies.gain.readout import Readout, shared_quantity

    beams = [row.beam for row in rows]
    warnings = [warning for row in rows for warning in row.warnings]
    return Readout(beams, shared_quantity(beams), progress), warnings, bool(selected)
