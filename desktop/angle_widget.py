"""The field for a longitude or a latitude. QGIS's number box would drop the W of 70W."""

from typing import Any

from qgis.core import QgsProcessingParameterString, QgsSettings
from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsProcessingGui,
    QgsProcessingModelerParameterWidget,
)
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QWidget

from ..algorithms.dialogs.angles import hemispheres
from ..algorithms.translation import tr
from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.formats.text import degrees

_LAST_SATELLITE = "satbeam/last_satellite_lon_deg"
_SIDES = {"E": tr("east"), "W": tr("west"), "N": tr("north"), "S": tr("south")}


def remember_satellite(lon_deg: float) -> None:
    QgsSettings().setValue(_LAST_SATELLITE, repr(lon_deg))


class AngleEdit(QLineEdit):
    """Says at its right end how it reads what was typed. `sides` is EW or NS."""

    def __init__(self, sides: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._sides, self.reading = sides, QLabel()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        row.addStretch()
        row.addWidget(self.reading)
        examples = {"EW": tr("such as 70 W or -70"), "NS": tr("such as 33.5 S or -33.5")}
        self.setPlaceholderText(examples[sides])
        self.textChanged.connect(lambda: self._show_reading())

    def value(self) -> float | str | None:
        """Degrees east or north; None if it is empty; the text itself if that is no angle."""
        try:
            return degrees(self.text(), self._sides) if self.text().strip() else None
        except SatBeamError:
            return self.text()

    def set_value(self, value: Any) -> None:
        if isinstance(value, int | float):
            size = f"{abs(value):.12f}".rstrip("0").rstrip(".")
            value = f"{size} {self._sides[value < 0]}" if value else "0"
        self.setText(value if isinstance(value, str) else "")

    def start_at_last_satellite(self) -> None:
        try:
            self.set_value(float(QgsSettings().value(_LAST_SATELLITE, "")))
        except ValueError:
            return
        self._show_reading(tr("last used: {}"))

    def _show_reading(self, form: str = "{}") -> None:
        words = why = ""
        try:
            if self.text().strip():
                angle_deg = degrees(self.text(), self._sides)
                side = _SIDES[self._sides[angle_deg < 0]] if angle_deg else ""
                words = form.format(f"{abs(angle_deg):g}° {side}".strip())
        except SatBeamError as error:
            words = tr("not a longitude") if self._sides == "EW" else tr("not a latitude")
            why = str(error)
        self.reading.setText(words)
        self.reading.setToolTip(why)
        self.reading.setStyleSheet(f"color: {'#d7191c' if why else 'gray'}")
        self.setTextMargins(0, 0, self.reading.sizeHint().width() + 6, 0)


class AngleWidget:
    """Processing calls this for each dialog. Models store its dotted name, so that must stay."""

    def __new__(cls, parameter: Any, dialog: Any, *_: int) -> Any:
        if hasattr(dialog, "childId"):
            return _InModeler(parameter, dialog)
        return _InDialog(parameter, dialog)


class _InDialog(QgsAbstractProcessingParameterWidgetWrapper):
    def __init__(self, parameter: Any, dialog: Any) -> None:
        kinds, batch = QgsProcessingGui.WidgetType, hasattr(dialog, "runAsSingle")
        super().__init__(parameter, kinds.Batch if batch else kinds.Standard)
        self._edit = AngleEdit(hemispheres(parameter))
        self._edit.setToolTip(parameter.toolTip())
        self._edit.textChanged.connect(self._changed)
        optional = parameter.flags() & type(parameter).Flag.FlagOptional
        self._is_satellite = parameter.name() == "SAT_LON" and not optional and not batch
        if self._is_satellite and hasattr(dialog, "algorithmFinished"):
            dialog.algorithmFinished.connect(self._finished)

    def createWidget(self) -> QWidget:
        return self._edit

    def createWrappedWidget(self, context: Any) -> QWidget:
        # QGIS's own gives Python the widget as a new object, and frees the one that Qt still
        # calls: a crash. It is safe only where it adds the button for fields, in its own frame.
        if self.parameterDefinition().isDynamic():
            return super().createWrappedWidget(context)
        self._edit.set_value(self.parameterDefinition().defaultValueForGui())
        return self._edit

    def wrappedWidget(self) -> QWidget:
        return self._edit

    def postInitialize(self, wrappers: list[Any]) -> None:
        super().postInitialize(wrappers)
        if self._is_satellite and self._edit.value() is None:
            self._edit.start_at_last_satellite()

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self._edit.set_value(value)

    def widgetValue(self) -> Any:
        return self._edit.value()

    def _changed(self) -> None:
        self.widgetValueHasChanged.emit(self)

    def _finished(self, succeeded: bool, results: Any) -> None:
        if succeeded and isinstance(lon_deg := self.parameterValue(), float):
            remember_satellite(lon_deg)


class _InModeler(QgsProcessingModelerParameterWidget):
    """The modeler chooses its box by a parameter's type, so it is shown a text parameter."""

    def __init__(self, parameter: Any, dialog: Any) -> None:
        text = QgsProcessingParameterString(parameter.name(), parameter.description())
        text.setFlags(parameter.flags())
        text.setHelp(parameter.help())
        super().__init__(dialog.model, dialog.childId, text, dialog.context)
        self._text = text  # the widget keeps only a pointer
        numbers = ["number", "distance", "duration", "scale", "string"]
        self.populateSources(numbers, ["outputNumber", "outputString", "outputVariant"], [])
        self.setDialog(dialog)
