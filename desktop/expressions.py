"""Functions for QGIS's expressions: gain and look angles at a point. Any thread may call them."""

import html
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionFunction,
    QgsGeometry,
    QgsMapLayer,
    QgsPointXY,
    QgsWkbTypes,
)

from ..algorithms.dependencies import missing_packages
from ..algorithms.translation import tr
from ..satbeam_qgis.choices import OUTSIDE_DATA, QUANTITIES
from ..satbeam_qgis.errors import SatBeamError, about, check_choice
from ..satbeam_qgis.formats.text import degrees
from .beam_layers import BeamLayers

_GROUP = "SatBeam"
_ARGUMENTS = {  # the default, if there is one, and the help
    "beams": (None, tr("The name or the id of a beam layer in the project.")),
    "satellite": (None, tr("The satellite's longitude, such as -70 or '70 W'.")),
    "point": (None, tr("A point, such as $geometry or centroid($geometry).")),
    "quantity": (
        QUANTITIES[0],
        tr(
            "'relative' (the default) and 'crosspolar' are in dB from the peak, 'absolute' is in "
            "the beam's unit, 'eirp' is in dBW, and 'pfd' is in dBW/m2."
        ),
    ),
    "beam": ("", tr("The name of one beam. By default, the strongest beam at the point is used.")),
    "outside_data": (
        "blank",
        tr("Outside a beam's data, 'blank' (the default) gives NULL, and 'keep' extrapolates."),
    ),
    "crs": ("", tr("The point's CRS, such as 'EPSG:4326'. By default it is that of the layer.")),
}
_OF_BEAMS = ("beams", "point", "quantity", "beam", "outside_data", "crs")
_OF_SATELLITE = ("satellite", "point", "crs")


@dataclass(frozen=True)
class _Kind:
    arguments: tuple[str, ...]
    result: Callable[[Any], Any]  # from a reading, or from look angles
    summary: str
    example: str


_KINDS = {
    "satbeam_gain": _Kind(
        _OF_BEAMS,
        lambda reading: reading.value_db,
        tr("Returns the gain, EIRP, G/T or power flux density of the strongest beam at a point."),
        "'Beams', $geometry, 'eirp'",
    ),
    "satbeam_beam": _Kind(
        _OF_BEAMS,
        lambda reading: reading.beam.name,
        tr("Returns the name of the strongest beam at a point."),
        "'Beams', $geometry, 'eirp'",
    ),
    "satbeam_off_axis": _Kind(
        ("beams", "point", "quantity", "beam", "crs"),
        lambda reading: reading.off_axis_deg,
        tr("Returns the angle between a point and the strongest beam's axis, in degrees."),
        "'Beams', $geometry, beam:='Europe'",
    ),
    **{
        f"satbeam_{name}": _Kind(_OF_SATELLITE, result, summary, "'70 W', $geometry")
        for name, result, summary in (
            (
                "elevation",
                lambda look: float(look.elev_deg),
                tr("Returns the elevation of a geostationary satellite, in degrees."),
            ),
            (
                "azimuth",
                lambda look: float(look.azim_deg),
                tr("Returns a satellite's azimuth, in degrees clockwise from true north."),
            ),
            (
                "skew",
                lambda look: float(look.skew_deg),
                tr("Returns the polarisation skew, in degrees clockwise from behind the dish."),
            ),
            (
                "range",
                lambda look: float(look.range_km),
                tr("Returns the distance to a geostationary satellite, in km."),
            ),
        )
    },
}


class Functions:
    """Adds the functions to QGIS until it is closed."""

    def __init__(self, layers: BeamLayers) -> None:
        self._functions = [_Function(name, kind, layers) for name, kind in _KINDS.items()]
        for function in self._functions:
            QgsExpression.registerFunction(function)

    def close(self) -> None:
        for function in self._functions:
            QgsExpression.unregisterFunction(function.name())


class _Function(QgsExpressionFunction):
    def __init__(self, name: str, kind: _Kind, layers: BeamLayers) -> None:
        defaults = [(own, _ARGUMENTS[own][0]) for own in kind.arguments]
        parameters = [self.Parameter(own, value is not None, value) for own, value in defaults]
        super().__init__(name, parameters, _GROUP, _help(name, kind))
        self._kind, self._layers = kind, layers
        self._last = threading.local()  # a transform is slow to make, and belongs to its thread

    def usesGeometry(self, node: Any) -> bool:
        return False  # QGIS asks the arguments itself

    def referencedColumns(self, node: Any) -> list[str]:
        return []

    def func(self, values: list[Any], context: Any, parent: Any, node: Any) -> Any:
        given = dict(zip(self._kind.arguments, values, strict=True))
        try:
            with about(self.name()):
                place = self._place(given["point"], given["crs"], context)
                found = (self._reading if "beams" in given else _look)(given, place)
        except (SatBeamError, ImportError) as error:
            remedy = missing_packages() if isinstance(error, ImportError) else None
            parent.setEvalErrorString(remedy or str(error))
            return None
        value = None if found is None else self._kind.result(found)
        return None if isinstance(value, float) and not math.isfinite(value) else value

    def _place(self, point: Any, crs: Any, context: Any) -> tuple[float, float] | None:
        from .places import locator

        if isinstance(point, QgsGeometry) and point.isEmpty():
            return None
        if not (
            isinstance(point, QgsGeometry)
            and point.type() == QgsWkbTypes.GeometryType.PointGeometry
            and point.constGet().nCoordinates() == 1
        ):
            raise SatBeamError(
                tr("The second argument must be one point. For an area, use centroid($geometry).")
            )
        own = _crs(crs, context)
        if not hasattr(self._last, "crs") or self._last.crs != own:
            self._last.locate, self._last.crs = locator(own), own
        if (place := self._last.locate(QgsPointXY(point.vertexAt(0)))) is None:
            raise SatBeamError(tr("{} is not on the Earth. Check its CRS.").format(point.asWkt(3)))
        return place

    def _reading(self, given: dict[str, Any], place: tuple[float, float] | None) -> Any:
        from ..satbeam_qgis.studies.gain.readout import Readout

        layer, quantity, name = given["beams"], str(given["quantity"]), str(given["beam"])
        snapshot = self._layers.find(layer.id() if isinstance(layer, QgsMapLayer) else str(layer))
        snapshot.is_in_expressions = True
        outside_data = given.get("outside_data", "keep")
        check_choice("outside_data", outside_data, OUTSIDE_DATA)

        def make() -> Readout:
            beams = [row.beam for row in snapshot.rows() if name in ("", row.beam.name)]
            if not beams:
                raise SatBeamError(tr("The layer has no beam called '{}'.").format(name))
            return Readout(beams, quantity)

        readout = snapshot.keep((quantity, name), make)
        reading = readout.at(*place) if place else None
        return reading if reading and (reading.in_data or outside_data == "keep") else None


def _look(given: dict[str, Any], place: tuple[float, float] | None) -> Any:
    from ..satbeam_qgis.geometry.satellite import Satellite
    from ..satbeam_qgis.geometry.topocentric import look_angles

    satellite = Satellite(degrees(str(given["satellite"]), "EW"))
    return look_angles(satellite, *place) if place else None


def _crs(given: Any, context: Any) -> QgsCoordinateReferenceSystem:
    """The one given, or else the layer's. Without a layer, a point is in degrees."""
    if given != "":
        return QgsCoordinateReferenceSystem(given)
    if context is not None and context.hasVariable("_layer_crs"):
        return context.variable("_layer_crs")
    return QgsCoordinateReferenceSystem("EPSG:4326")


def _help(name: str, kind: _Kind) -> str:
    spelled = [own if _ARGUMENTS[own][0] is None else f"[{own}]" for own in kind.arguments]
    rows = "".join(
        f"<tr><td class='argument'>{own}</td><td>{html.escape(_ARGUMENTS[own][1])}</td></tr>"
        for own in kind.arguments
    )
    hidden = tr("The result is NULL where the satellite is below the horizon.")
    return (
        f"<h3>{name}</h3><div class='description'><p>{kind.summary} {hidden}</p></div>"
        f"<h4>{tr('Syntax')}</h4><code>{name}({', '.join(spelled)})</code><table>{rows}</table>"
        f"<h4>{tr('Example')}</h4><code>{name}({kind.example})</code>"
    )
