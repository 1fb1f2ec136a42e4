"""A run's inputs, as its results' metadata records them."""

from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProcessingParameters

from ...satbeam_qgis.errors import SatBeamError
from ..dialogs.table_parameter import table_file
from .parameters import Parameters


def settings_of(run: Parameters) -> dict[str, Any]:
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


def _setting(run: Parameters, definition: Any) -> Any:
    """Layers and files go by name: a path is private, and a database's may hold a password."""
    name, kind = definition.name(), definition.type()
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
        crs = run.converted(name, "Crs")
        return crs.authid() or crs.toProj() or crs.description()
    if kind == "extent":
        box = run.converted(name, "Extent")
        corners = f"{box.xMinimum()},{box.xMaximum()},{box.yMinimum()},{box.yMaximum()}"
        authid = run.converted(name, "ExtentCrs").authid()
        return f"{corners} [{authid}]" if authid else corners
    if kind == "source" and (path := table_file(run.parameters[name])):
        return path.name
    if kind in ("source", "vector", "raster"):
        return _layer_name(run, name)
    return run.text(name)


def _layer_name(run: Parameters, name: str) -> str | None:
    layer, value = run.layer(name), run.parameters[name]
    if layer is None:
        return None
    subset = getattr(layer, "subsetString", str)()
    selected = (
        isinstance(value, QgsProcessingFeatureSourceDefinition) and value.selectedFeaturesOnly
    )
    return layer.name() + f" where {subset}" * bool(subset) + " (selected features)" * selected
