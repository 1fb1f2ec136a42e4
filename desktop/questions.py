"""A small dialog with only those parameters of an import that a file leaves open."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from ..algorithms.translation import tr
from .readout_form import WARNING_STYLE, plain_label


class Questions(QDialog):
    """`values` are the parameters so far, and `problem` is why they did not serve."""

    answered = pyqtSignal(dict)
    all_options = pyqtSignal(dict)

    def __init__(
        self,
        parent: QWidget,
        algorithm: Any,
        names: list[str],
        values: dict[str, Any],
        problem: str = "",
    ) -> None:
        from processing.gui.wrappers import WidgetWrapperFactory

        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Open {}").format(Path(values["INPUT"]).name))
        self.setMinimumWidth(480)
        self._algorithm, self._values = algorithm.create(), values
        self._context, self.wrappers = QgsProcessingContext(), dict[str, Any]()
        self.message, form = plain_label(True), QFormLayout()
        self._say(problem)
        for name in names:
            wrapper = WidgetWrapperFactory.create_wrapper(
                self._algorithm.parameterDefinition(name), self
            )
            widget = wrapper.createWrappedWidget(self._context)
            form.addRow(wrapper.parameterDefinition().description(), widget)
            wrapper.postInitialize([])
            if values.get(name) is not None:
                wrapper.setParameterValue(values[name], self._context)
            self.wrappers[name] = wrapper
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Open | kinds.Cancel)
        more = self.buttons.addButton(tr("All options…"), QDialogButtonBox.ButtonRole.ResetRole)
        more.setAutoDefault(False)
        more.clicked.connect(self._show_all)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.message)
        column.addLayout(form)
        column.addWidget(self.buttons)

    def accept(self) -> None:
        values = self._answers()
        for name, wrapper in self.wrappers.items():
            if not wrapper.parameterDefinition().checkValueIsAcceptable(values[name]):
                parameter = wrapper.parameterDefinition()
                self._say(f"{parameter.description()}: {parameter.help()}")
                wrapper.wrappedWidget().setFocus()
                return
        super().accept()
        self.answered.emit(values)

    def _answers(self) -> dict[str, Any]:
        return {**self._values, **{n: own.parameterValue() for n, own in self.wrappers.items()}}

    def _show_all(self) -> None:
        self.all_options.emit(self._answers())
        self.reject()

    def _say(self, problem: str) -> None:
        self.message.setText(problem or tr("The file does not hold these values. Fill them in."))
        self.message.setStyleSheet(WARNING_STYLE if problem else "")
