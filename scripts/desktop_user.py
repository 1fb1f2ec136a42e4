"""What a user does in the QGIS window, for the scripts that `in_desktop.py` runs there."""

import os
import runpy
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QColor, QDragEnterEvent, QDropEvent, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QLineEdit
from qgis.utils import iface, plugins

RAISED = []  # by Python code that QGIS called, where a user would see a "Python error" bar


def run_script(argv):
    """Run it when QGIS has started, and then end QGIS."""

    def note(*error):
        RAISED.append("".join(traceback.format_exception(*error)))

    def main():
        sys.argv, sys.excepthook, status = argv, note, 0
        try:
            window = iface.mainWindow()
            window.setGeometry(0, 0, 1280, 800)
            window.activateWindow()
            settle()
            runpy.run_path(argv[0], run_name="__main__")
        except SystemExit as stop:
            status = int(stop.code) if isinstance(stop.code, int) else bool(stop.code)
        except BaseException:
            note(*sys.exc_info())
        print(*RAISED, end="", flush=True)
        sys.stderr.flush()
        os._exit(status or bool(RAISED))  # closing the window would ask questions

    QTimer.singleShot(0, main)


def wait_until(condition, timeout_s=120):
    """Let QGIS work until `condition()` is true, and return its value."""
    end = time.monotonic() + timeout_s
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"Still waiting after {timeout_s} s.")
        QTest.qWait(20)
    return value


def settle():
    """Wait until no task runs, and the map is drawn."""
    tasks, canvas = QgsApplication.taskManager(), iface.mapCanvas()
    for _ in range(2):
        QTest.qWait(40)
        wait_until(lambda: not tasks.countActiveTasks() and not canvas.isDrawing())
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def desktop():
    """What the plugin has added to the window."""
    return plugins["satbeam"].desktop


def wait_for_satbeam():
    """Wait until every file is opened, and the panel shows the beams as they are."""
    quiet = 0
    while quiet < 2:  # one piece of work starts the next, a moment later
        settle()
        quiet = 0 if _is_busy() else quiet + 1
        wait_until(lambda: not _is_busy())


def _is_busy():
    return desktop().opener.runs.is_busy or desktop().panel.is_busy


def drop(path):
    """Drop a file on the window, as from a file manager; or drop the data of a drag."""
    data = path if isinstance(path, QMimeData) else QMimeData()
    if data is not path:
        data.setUrls([QUrl.fromLocalFile(str(path))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent, QDropEvent):
        own = event(QPoint(600, 10), Qt.DropAction.CopyAction, data, *keys)
        QCoreApplication.sendEvent(iface.mainWindow(), own)
    QTest.qWait(150)  # QGIS lets the drag end before it opens anything
    wait_for_satbeam()


def point_at(x, y, canvas=None):
    """Move the pointer to the pixel of a map point. Returns the map point that it then is on."""
    canvas = canvas or iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(x, y).toQPointF().toPoint()
    none, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    move = QMouseEvent(QEvent.Type.MouseMove, QPointF(pixel), none, none, keys)
    QCoreApplication.sendEvent(canvas.viewport(), move)
    wait_until(lambda: not desktop().panel.is_busy)
    return canvas.getCoordinateTransform().toMapCoordinates(pixel)


def screenshot(path, widget=None):
    """Save a picture of a dialog, a panel or the whole window."""
    settle()
    if not (widget or iface.mainWindow()).grab().save(str(path)):
        raise OSError(f"Could not write {path}")


def show_panels(*names):
    """Hide every panel but those with these object names, such as Layers and Browser."""
    for dock in iface.mainWindow().findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in names)


def add_countries():
    """QGIS's own world map, in a quiet colour."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    layer = QgsVectorLayer(f"{path}|layername=countries", "Countries")
    layer.renderer().symbol().setColor(QColor("#e9e6df"))
    QgsProject.instance().addMapLayer(layer)
    settle()
    return layer


def open_dialog(algorithm, **values):
    """The dialog of a SatBeam algorithm, filled in."""
    import processing

    values = {name: str(v) if isinstance(v, Path) else v for name, v in values.items()}
    dialog = processing.createAlgorithmDialog(f"satbeam:{algorithm}", values)
    dialog.show()
    settle()
    return dialog


def field(dialog, name):
    """The box in which a parameter is typed."""
    widget = dialog.mainWidget().wrappers[name].wrappedWidget()
    return widget if isinstance(widget, QLineEdit) else widget.findChild(QLineEdit)


def type_into(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)


def run_dialog(dialog):
    """Press Run and wait. The results are loaded into the project, as for a user."""
    outcome = []
    dialog.algorithmFinished.connect(lambda ok, results: outcome.append((ok, results)))
    dialog.runButton().click()
    wait_until(lambda: outcome or dialog.messageBar().items())
    settle()
    if not outcome:
        raise RuntimeError(dialog.messageBar().items()[0].text())
    if not outcome[0][0]:
        raise RuntimeError("The run failed.")
    return outcome[0][1]
