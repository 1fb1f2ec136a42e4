"""Gives each result of a finished run its style and metadata."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProcessingParameters

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.maps.quantities import Illumination
from ...satbeam_qgis.reporting import warn
from ..support.destinations import Location, appends
from ..table_parameter import table_file
from . import loading
from .provenance import layer_metadata
from .rasters import raster_style
from .storing import store
from .vectors import vector_style

if TYPE_CHECKING:
    from ..support.run import Run

_NO_GEOMETRY = (".csv", ".xlsx", ".ods")
_RASTER_NAMES = {"eirp": "EIRP", "pfd": "pfd", "crosspolar": "Cross-polar gain"}


def style_results(run: "Run") -> None:
    settings = _settings(run)
    threshold = settings.get("THRESHOLD")
    threshold_db = threshold if isinstance(threshold, float) else 0.0
    for definition in run.algorithm.destinationParameterDefinitions():
        name, result = definition.name(), run.results.get(definition.name())
        if not result or appends(run.parameters.get(name)):  # that layer has the user's own style
            continue
        if name in run.layers:
            where, (subject, crs) = run.destination(name), run.layers[name]
            style = None
            if where is None or where.path.suffix.lower() not in _NO_GEOMETRY:
                style = vector_style(subject, _unit(run), threshold_db, crs.isGeographic())
        elif definition.type() == "rasterDestination":
            where, style = Location(Path(result)), raster_style(Path(result), threshold_db)
            if title := _RASTER_NAMES.get(settings.get("QUANTITY", "")):
                loading.rename(run.context, result, definition.description(), title)
        else:
            continue
        metadata = layer_metadata(
            run.algorithm, name, settings, [*run.beams_read, *run.beams_written]
        )
        loading.apply_on_loading(run.context, result, style, metadata)
        if where is not None:
            try:
                store(where, style, metadata)
            except (OSError, RuntimeError) as error:
                warn(f"{where.path} is whole, but its style and metadata were not saved: {error}")
        elif (layer := run.context.temporaryLayerStore().mapLayer(result)) is not None:
            loading.apply(layer, style, metadata)  # for a script, which gets the layer itself


def _unit(run: "Run") -> str:
    """Of the run's levels. Those copied from a file or a layer have none that is known."""
    if not run.beams_read or run.algorithm.parameterDefinition("QUANTITY") is None:
        return ""
    try:
        return Illumination(tuple(run.beams_read), run.choice("QUANTITY")).unit
    except SatBeamError:  # each beam has its own
        return ""


def _settings(run: "Run") -> dict[str, Any]:
    """Every input that has a value, defaults included."""
    settings = {}
    for definition in run.algorithm.parameterDefinitions():
        if not definition.isDestination():
            try:
                value = _setting(run, definition)
            except SatBeamError:  # the run did not use it
                continue
            if value not in (None, ""):
                settings[definition.name()] = value
    return settings


def _setting(run: "Run", definition: Any) -> Any:
    """Layers and files go by name: a path is private, and a database's may hold a password."""
    name, kind = definition.name(), definition.type()
    arguments = run.parameters, name, run.context
    readers = {"number": run.optional_number, "enum": run.choice, "boolean": run.flag}
    if QgsProcessingParameters.isDynamic(run.parameters, name):
        return run.parameters[name].asExpression()
    if kind in readers:
        return readers[kind](name)
    if not run.given(name):
        return definition.defaultValue() or None
    if kind == "file":
        return run.file(name).name
    if kind == "crs":
        crs = run.algorithm.parameterAsCrs(*arguments)
        return crs.authid() or crs.toProj() or crs.description()
    if kind == "extent":
        box = run.algorithm.parameterAsExtent(*arguments)
        corners = f"{box.xMinimum()},{box.xMaximum()},{box.yMinimum()},{box.yMaximum()}"
        authid = run.algorithm.parameterAsExtentCrs(*arguments).authid()
        return f"{corners} [{authid}]" if authid else corners
    if kind == "source" and (path := table_file(run.parameters[name])):
        return path.name
    if kind in ("source", "vector", "raster"):
        return _layer_name(run, name, kind)
    return run.text(name)


def _layer_name(run: "Run", name: str, kind: str) -> str | None:
    algorithm, value = run.algorithm, run.parameters[name]
    read = (
        algorithm.parameterAsRasterLayer if kind == "raster" else algorithm.parameterAsVectorLayer
    )
    selected = False
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value, selected = value.source, value.selectedFeaturesOnly
    layer = read({name: value}, name, run.context)
    if layer is None:
        return None
    subset = "" if kind == "raster" else layer.subsetString()
    return (
        layer.name()
        + (f" where {subset}" if subset else "")
        + (" (selected features)" if selected else "")
    )
