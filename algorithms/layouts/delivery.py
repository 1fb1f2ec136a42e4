"""Adding a finished page to the open project, on the main thread, and telling the user."""

from typing import Any, ClassVar

from qgis import utils
from qgis.core import Qgis, QgsApplication, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal, pyqtSlot
from qgis.PyQt.QtWidgets import QPushButton

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.reports.sheet.drawing import Sheet
from ..translation import tr
from .layout import add_layout


def deliver(sheet: Sheet, project: QgsProject) -> None:
    """Inside a model, even the last step of an algorithm may run on a worker thread."""
    courier = _Courier()
    courier.moveToThread(QgsApplication.instance().thread())
    courier.sent.connect(courier.receive)
    courier.waiting.add(courier)
    courier.sent.emit(sheet, project)


class _Courier(QObject):
    sent = pyqtSignal(object, object)
    waiting: ClassVar[set["_Courier"]] = set()

    @pyqtSlot(object, object)
    def receive(self, sheet: Sheet, project: QgsProject) -> None:
        self.waiting.discard(self)
        bar = utils.iface.messageBar()
        try:
            name = add_layout(sheet, project).name()
        except SatBeamError as error:
            bar.pushWarning("SatBeam", str(error))
            return

        def show(*_: Any) -> None:
            if (layout := project.layoutManager().layoutByName(name)) is not None:
                utils.iface.openLayoutDesigner(layout)

        def offer() -> None:
            message = bar.createMessage("SatBeam", tr("The map was also added as a layout."))
            button = QPushButton(tr("Open the layout"), message)
            button.clicked.connect(show)
            message.layout().addWidget(button)
            bar.pushWidget(message, Qgis.MessageLevel.Success, 20)

        QTimer.singleShot(500, offer)  # or QGIS's own "Task complete" would cover it
