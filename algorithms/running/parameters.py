"""An algorithm's parameters, as plain values."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProperty,
)

from ...satbeam_qgis.errors import SatBeamError, about, check_choice
from ...satbeam_qgis.formats.text import decibel_list, degrees, number, numbers
from ...satbeam_qgis.geometry.satellite import Satellite
from ..dialogs.angles import hemispheres
from ..dialogs.table_parameter import table_file
from ..layers.convert import from_attribute
from ..layers.destinations import Location
from ..layers.sources import Source


class Parameters:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context

    def given(self, name: str) -> bool:
        """Whether the user set a parameter, or asked for an optional output."""
        return self._value(name) not in (None, "")

    def optional_number(self, name: str) -> float | None:
        value = self._value(name) if self.given(name) else self.definition(name).defaultValue()
        if from_attribute(value) is None:
            return None
        sides = hemispheres(self.definition(name))
        with about(name):
            return degrees(str(value), sides) if sides else number(str(value))

    def number(self, name: str) -> float:
        value = self.optional_number(name)
        if value is None:
            raise SatBeamError(f"Give {name}: {self.definition(name).description()}.")
        return value

    def numbers(self, name: str) -> list[float]:
        with about(name):
            return numbers(self.text(name))

    def levels_db(self, name: str) -> list[float]:
        with about(name):
            return decibel_list(self.text(name))

    def converted(self, name: str, kind: str) -> Any:
        """By QGIS's own reader, such as `parameterAsCrs` for the kind "Crs"."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def text(self, name: str) -> str:
        return self.converted(name, "String")

    def flag(self, name: str) -> bool:
        return self.converted(name, "Boolean")

    def choice(self, name: str) -> str:
        # QGIS's own reader takes the default in place of a choice that it does not know.
        options = self.definition(name).options()
        value = self._value(name) if self.given(name) else options[0]
        check_choice(name, value, options)
        return value

    def file(self, name: str) -> Path:
        return Path(self.converted(name, "File"))

    def satellite(self, lon_deg: float | None = None) -> Satellite:
        return Satellite(
            self.number("SAT_LON") if lon_deg is None else lon_deg,
            self.number("SAT_LAT"),
            self.number("ORBIT_RADIUS"),
            self.choice("EARTH"),
        )

    def source(self, name: str) -> Source:
        features = self.converted(name, "Source")
        if features is None:
            raise SatBeamError(self.algorithm.invalidSourceError(self.parameters, name))
        return Source(name, features, self.context)

    def layer(self, name: str) -> QgsMapLayer | None:
        """The whole layer, whatever is selected in it."""
        value, algorithm = self.parameters[name], self.algorithm
        if self.definition(name).type() == "raster":
            return self.converted(name, "RasterLayer")
        value = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        return algorithm.parameterAsVectorLayer({name: value}, name, self.context)

    def input_files(self) -> Iterator[tuple[str, Location]]:
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if kind == "file" and self.given(name):
                yield name, Location(self.file(name))
            elif path := table_file(self.parameters.get(name)) if kind == "source" else None:
                yield name, Location(path)  # QGIS may be unable to open it
            elif kind in ("source", "raster") and self.given(name):
                layer = self.layer(name)
                if layer is not None and layer.providerType() in ("ogr", "gdal", "delimitedtext"):
                    yield name, Location.of_layer(layer)

    def definition(self, name: str) -> QgsProcessingParameterDefinition:
        return self.algorithm.parameterDefinition(name)

    def _value(self, name: str) -> Any:
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # blank in a batch, if not wanted
            value = value.sink
        if isinstance(value, QgsProperty):  # as the modeler passes expressions
            value = value.value(self.context.expressionContext())[0]
        return from_attribute(value)
