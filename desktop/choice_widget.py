"""The list for a choice. QGIS's own would show the names that scripts use, such as bo1443."""

from typing import Any

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from ..algorithms.dialogs.choice_labels import labels_of
from ..algorithms.translation import tr


class ChoiceWidget:
    """Processing calls this for each dialog. Models store its dotted name, so that must stay."""

    def __new__(cls, parameter: Any, dialog: Any, *_: int) -> Any:
        if not hasattr(dialog, "childId"):
            return _InDialog(parameter, dialog)
        widget = QgsGui.processingGuiRegistry().createModelerParameterWidget(
            dialog.model, dialog.childId, parameter, dialog.context
        )
        widget.setDialog(dialog)
        for box in widget.findChildren(QComboBox):
            _label(box, parameter)
        return widget


class _InDialog(QgsAbstractProcessingParameterWidgetWrapper):
    def __init__(self, parameter: Any, dialog: Any) -> None:
        kinds, batch = QgsProcessingGui.WidgetType, hasattr(dialog, "runAsSingle")
        super().__init__(parameter, kinds.Batch if batch else kinds.Standard)
        self._box = QComboBox()
        for option in parameter.options():
            self._box.addItem(option, option)
        _label(self._box, parameter)
        self._box.setToolTip(parameter.toolTip())
        self._box.currentIndexChanged.connect(self._changed)

    def createWidget(self) -> QWidget:
        return self._box

    def createWrappedWidget(self, context: Any) -> QWidget:
        # QGIS's own gives Python the box as a new object, and frees the one that Qt still calls.
        self.setWidgetValue(self.parameterDefinition().defaultValueForGui(), context)
        return self._box

    def wrappedWidget(self) -> QWidget:
        return self._box

    def setWidgetValue(self, value: Any, context: Any) -> None:
        """A name that is no choice stays, so that the run refuses it."""
        value = value or self.parameterDefinition().defaultValue()
        if self._box.findData(value) < 0:
            self._box.addItem(str(value), value)
        self._box.setCurrentIndex(self._box.findData(value))

    def widgetValue(self) -> Any:
        return self._box.currentData()

    def _changed(self) -> None:
        self.widgetValueHasChanged.emit(self)


def _label(box: QComboBox, parameter: Any) -> None:
    for option, label in labels_of(parameter).items():
        if (index := box.findData(option)) >= 0:
            box.setItemText(index, label)
            tip = tr("Scripts and messages call this {}.").format(option)
            box.setItemData(index, tip, Qt.ItemDataRole.ToolTipRole)
