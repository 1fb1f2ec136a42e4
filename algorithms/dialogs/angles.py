"""Longitudes and latitudes: numbers that may also be written as 70W, 70 W or 33°30'S."""

from typing import Any

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterNumber

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.formats.text import degrees

# Model files store both of these, so neither may change.
_KEY = "satbeam_hemispheres"
_WIDGET = f"{__name__.partition('.algorithms.')[0]}.desktop.angle_widget.AngleWidget"


class _Angle(QgsProcessingParameterNumber):
    """Its type is still `number`. QGIS imports its widget only to show a dialog."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        try:
            return super().checkValueIsAcceptable(self._as_number(value), context)
        except SatBeamError:
            return False

    def valueAsPythonString(self, value: Any, context: Any) -> str:
        try:
            return super().valueAsPythonString(self._as_number(value), context)
        except SatBeamError:
            return repr(value)

    def _as_number(self, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return degrees(value, hemispheres(self)) if value.strip() else None


def longitude(
    name: str, label: str, help_text: str, default: float | None = None, optional: bool = False
) -> QgsProcessingParameterDefinition:
    """`run.number` reads it, in degrees east."""
    return _angle("EW", name, label, help_text, default, optional)


def latitude(
    name: str, label: str, help_text: str, default: float | None = None, optional: bool = False
) -> QgsProcessingParameterDefinition:
    """`run.number` reads it, in degrees north."""
    return _angle("NS", name, label, help_text, default, optional)


def hemispheres(parameter: QgsProcessingParameterDefinition) -> str:
    """EW for a longitude, NS for a latitude, and empty for any other parameter."""
    return parameter.metadata().get(_KEY, "")


def restored(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    """QGIS reads an angle from a model's file as a plain number. This makes it an angle again."""
    if not hemispheres(parameter):
        return parameter
    angle = _Angle(parameter.name())
    angle.fromVariantMap(parameter.toVariantMap())
    angle.setMetadata(_metadata(hemispheres(parameter)))
    return angle


def unreadable_angle(algorithm: Any, values: dict[str, Any]) -> str | None:
    """What is wrong with a written angle, where QGIS would say only that it is incorrect."""
    for parameter in algorithm.parameterDefinitions():
        value = values.get(parameter.name())
        if hemispheres(parameter) and isinstance(value, str) and value.strip():
            try:
                degrees(value, hemispheres(parameter))
            except SatBeamError as error:
                return f"{parameter.name()}: {error}"
    return None


def _angle(
    sides: str, name: str, label: str, help_text: str, default: float | None, optional: bool
) -> QgsProcessingParameterDefinition:
    angle = _Angle(name, label, QgsProcessingParameterNumber.Type.Double, default, optional)
    angle.setHelp(help_text)
    angle.setMetadata(_metadata(sides))
    return angle


def _metadata(sides: str) -> dict[str, Any]:
    return {_KEY: sides, "widget_wrapper": {"class": _WIDGET}}
