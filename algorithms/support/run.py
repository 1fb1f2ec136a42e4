"""One run of an algorithm: its parameters as plain values, its progress, and its outputs."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import combinations
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSink,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProperty,
)

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.errors import SatBeamError, about, check_choice
from ...satbeam_qgis.formats.text import decibel_list, number, numbers
from ...satbeam_qgis.geometry.satellite import Satellite
from ...satbeam_qgis.maps.grids import Grid
from ...satbeam_qgis.maps.rasters import Block
from ...satbeam_qgis.reporting import Progress, stage, warn, warnings_to
from ..styles import Subject, forget, style_results
from ..table_parameter import table_file
from .convert import Crs, crs_wkt, from_attribute, view_of, wgs84
from .destinations import Location, appends, check_format, destination, layer_options
from .geotiff import write_levels
from .sinks import SPREADSHEETS, TABLE, Sink, reserved_names, with_columns, with_plain_names
from .sources import Source
from .staging import Staging, load_when_done, redirected


class Run:
    """A context: on the way out it finishes and styles the outputs or, on failure, removes them."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters = algorithm, parameters
        self.context, self.feedback = context, feedback
        self.results: dict[str, Any] = {}
        # What the results' styles and metadata are made from.
        self.layers: dict[str, tuple[Subject, Crs]] = {}
        self.beams_read: list[Beam] = []
        self.beams_written: list[Beam] = []
        self._sinks: list[Sink] = []
        self._written: list[Location] = []
        self._staging = Staging()
        self._renamed: dict[str, Location] = {}
        self._said: set[str] = set()
        self._listening = ExitStack()
        self._refuse_overwriting()

    def __enter__(self) -> "Run":
        self._listening.enter_context(warnings_to(self._warn_once))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._listening:
            try:
                self._finish(failure)
            finally:
                self._staging.discard()

    def _warn_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.feedback.pushWarning(message)

    def _finish(self, failure: type[BaseException] | None) -> None:
        for sink in self._sinks:
            sink.close()
        if failure is not None:
            self._remove_outputs()
            return
        try:
            for sink in self._sinks:
                sink.check_saved()
            self._written += self._staging.publish()
            style_results(self)
        except BaseException:
            self._remove_outputs()
            raise
        self.feedback.setProgress(100)

    def check_cancelled(self) -> None:
        if self.feedback.isCanceled():
            raise SatBeamError("Cancelled. Nothing was saved.")

    def progress(self, share: float) -> None:
        self.check_cancelled()
        self.feedback.setProgress(100 * share)

    def stage(self, start: float, end: float) -> Progress:
        return stage(self.progress, start, end)

    # Parameters

    def given(self, name: str) -> bool:
        """Whether the user set a parameter, or asked for an optional output."""
        return self._value(name) not in (None, "")

    def optional_number(self, name: str) -> float | None:
        value = self._value(name) if self.given(name) else self._definition(name).defaultValue()
        with about(name):
            return None if from_attribute(value) is None else number(str(value))

    def number(self, name: str) -> float:
        value = self.optional_number(name)
        if value is None:
            raise SatBeamError(f"Give {name}: {self._definition(name).description()}.")
        return value

    def numbers(self, name: str) -> list[float]:
        with about(name):
            return numbers(self.text(name))

    def levels_db(self, name: str) -> list[float]:
        with about(name):
            return decibel_list(self.text(name))

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def choice(self, name: str) -> str:
        # QGIS's own reader takes the default in place of a choice that it does not know.
        options = self._definition(name).options()
        value = self._value(name) if self.given(name) else options[0]
        check_choice(name, value, options)
        return value

    def file(self, name: str) -> Path:
        return Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def satellite(self, lon_deg: float | None = None) -> Satellite:
        return Satellite(
            self.number("SAT_LON") if lon_deg is None else lon_deg,
            self.number("SAT_LAT"),
            self.number("ORBIT_RADIUS"),
            self.choice("EARTH"),
        )

    def source(self, name: str) -> Source:
        features = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if features is None:
            raise SatBeamError(self.algorithm.invalidSourceError(self.parameters, name))
        return Source(name, features, self.context)

    # Outputs

    def destination(self, name: str) -> Location | None:
        if name in self._renamed:
            return self._renamed[name]
        return destination(self.parameters.get(name), self.context, self._definition(name))

    def sink(
        self,
        name: str,
        columns: Mapping[str, type],
        wkb_type: Any,
        crs: Crs | None = None,
        kept: QgsFields | None = None,
        rows: int = 0,
        repeats: bool = False,
    ) -> Sink:
        """Open a layer with an input's `kept` fields, then `columns`; by default in WGS 84.

        `rows` is about how many it will get, where that may be very many. With `repeats`, one of
        the input's features may give several.
        """
        if name != "OUTPUT" and not self.given(name):
            return Sink(name, None, QgsFields(), wkb_type)
        crs, where = wgs84() if crs is None else crs, self.destination(name)
        if view_of(crs):
            why = "it would lose the view's CRS. Save it as a GeoPackage, Shapefile or FlatGeobuf."
            check_format(name, where, (".gpkg", ".shp", ".fgb"), why)
        if wkb_type == TABLE and where is not None and where.path.suffix == ".shp":
            warn(f"{name} has no geometry, so its rows are in {where.path.stem}.dbf alone.")
        value = self.parameters.get(name)
        fields = with_columns(
            kept, columns, [] if appends(value) else reserved_names(kept, where, repeats)
        )
        escapes = where is not None and where.path.suffix.lower() in SPREADSHEETS
        fields = with_plain_names(fields) if escapes else fields
        # Appended rows must not take the keys of those that are there.
        flags = (
            QgsFeatureSink.SinkFlags(QgsFeatureSink.SinkFlag.RegeneratePrimaryKey)
            if appends(value)
            else QgsFeatureSink.SinkFlags()
        )
        place = self._staging.place_for(where)
        given = {
            **self.parameters,
            name: redirected(value, place, self.context) if place else value,
        }
        target, result = self.algorithm.parameterAsSink(
            given,
            name,
            self.context,
            fields,
            wkb_type,
            crs,
            flags,
            {},
            [],
            layer_options(where, rows),
        )
        if target is None:
            raise SatBeamError(self.algorithm.invalidSinkError(self.parameters, name))
        if where and place:
            ending = result.removeprefix(place.path.as_posix())
            result = where.path.as_posix() + ending
            load_when_done(value, result, self._definition(name), self.context)
            if ending.startswith("."):  # QGIS 3.22 adds .json to .geojsonl
                place = Location(Path(f"{place.path}{ending}"))
                self._renamed[name] = Location(Path(result))
        elif where:
            self._written.append(where)
        self.results[name] = result
        subject = Subject(fields, list(columns), wkb_type)
        self.layers[name] = subject, crs
        self._sinks.append(Sink(name, target, fields, wkb_type, subject, place or where, escapes))
        return self._sinks[-1]

    def write_raster(
        self, grid: Grid, crs: Crs, blocks: Iterable[Block], band_name: str, unit: str
    ) -> None:
        path = self.raster_path()
        write_levels(path, grid, crs_wkt(crs), blocks, band_name, unit)
        self.wrote("OUTPUT", path)

    def raster_path(self) -> Path:
        why = "rasters are GeoTIFF. Give it the ending .tif."
        check_format("OUTPUT", self.destination("OUTPUT"), (".tif", ".tiff"), why)
        return Path(self.algorithm.parameterAsOutputLayer(self.parameters, "OUTPUT", self.context))

    def wrote(self, name: str, path: Path) -> None:
        """Record a finished file as a result, to be taken back if the run fails later."""
        self._written.append(Location(path))
        self.results[name] = path.as_posix()  # as QGIS spells paths

    def _remove_outputs(self) -> None:
        for location in self._written:
            location.remove()
            forget(location)

    def _definition(self, name: str) -> QgsProcessingParameterDefinition:
        return self.algorithm.parameterDefinition(name)

    def _value(self, name: str) -> Any:
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # blank in a batch, if not wanted
            value = value.sink
        if isinstance(value, QgsProperty):  # as the modeler passes expressions
            value = value.value(self.context.expressionContext())[0]
        return from_attribute(value)

    def _inputs(self) -> Iterator[tuple[str, Location]]:
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if kind == "file" and self.given(name):
                yield name, Location(self.file(name))
            elif path := table_file(self.parameters.get(name)) if kind == "source" else None:
                yield name, Location(path)  # QGIS may be unable to open it
            elif kind in ("source", "raster") and self.given(name):
                algorithm = self.algorithm
                read = (
                    algorithm.parameterAsVectorLayer
                    if kind == "source"
                    else algorithm.parameterAsRasterLayer
                )
                layer = read(self.parameters, name, self.context)
                if layer is not None and layer.providerType() in ("ogr", "gdal", "delimitedtext"):
                    yield name, Location.of_layer(layer)

    def _refuse_overwriting(self) -> None:
        names = [d.name() for d in self.algorithm.destinationParameterDefinitions()]
        outputs = [(name, where) for name in names if (where := self.destination(name))]
        pairs = [(a, b) for b in self._inputs() for a in outputs]
        for (name, where), (other, there) in [*pairs, *combinations(outputs, 2)]:
            if where.overlaps(there):
                raise SatBeamError(
                    f"{name} would overwrite {other}, in {where.path}. Give it another file."
                )
