"""A run's outputs: opened, finished and styled or, after a failure, taken back."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsFeatureSink, QgsFields

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.formats.records.fields import Feature
from ...satbeam_qgis.reporting import warn
from ..layers.convert import Crs, view_of, wgs84
from ..layers.destinations import Location, appends, check_format, destination, layer_options
from ..layers.meanings import Meaning, ValueRange
from ..layers.sinks import SPREADSHEETS, TABLE, Sink, reserved_names, with_columns, with_plain_names
from ..layers.staging import Staging, load_when_done, redirected
from ..styles import loading
from ..styles.columns import described
from ..styles.names import result_name
from ..styles.provenance import layer_metadata
from ..styles.rasters import raster_style
from ..styles.storing import forget, store
from ..styles.vectors import shape_name, vector_style
from .parameters import Parameters
from .settings import settings_of

_NO_GEOMETRY = (".csv", ".xlsx", ".ods")


class _Look(NamedTuple):
    where: Location | None
    meaning: Meaning | None
    shape: str
    style: Callable[[], str | None]  # made at the end, when the values are known


class Outputs:
    def __init__(self, asked: Parameters) -> None:
        self._asked, self._staging = asked, Staging()
        self.results: dict[str, Any] = {}
        self.beams: list[Beam] = []  # that were read or written, for the metadata
        self._sinks: list[Sink] = []
        self._written: list[Location] = []
        self._renamed: dict[str, Location] = {}
        self._looks: dict[str, _Look] = {}
        self._refuse_overwriting()

    def destination(self, name: str) -> Location | None:
        if name in self._renamed:
            return self._renamed[name]
        return destination(
            self._asked.parameters.get(name), self._asked.context, self._asked.definition(name)
        )

    def sink(
        self,
        name: str,
        columns: Mapping[str, type],
        wkb_type: Any,
        crs: Crs | None = None,
        kept: QgsFields | None = None,
        rows: int = 0,
        repeats: bool = False,
        *,
        meaning: Meaning | None = None,
    ) -> Sink:
        """Open a layer with an input's `kept` fields, then `columns`; by default in WGS 84.

        `rows` is about how many it will get, where that may be very many. With `repeats`, one of
        the input's features may give several.
        """
        if name != "OUTPUT" and not self._asked.given(name):
            return Sink(name, None, QgsFields(), wkb_type)
        crs, where = wgs84() if crs is None else crs, self.destination(name)
        if view_of(crs):
            why = "it would lose the view's CRS. Save it as a GeoPackage, Shapefile or FlatGeobuf."
            check_format(name, where, (".gpkg", ".shp", ".fgb"), why)
        dbf_only = wkb_type == TABLE and where is not None and where.path.suffix == ".shp"
        if where and dbf_only:
            warn(f"{name} has no geometry, so its rows are in {where.path.stem}.dbf alone.")
        value = self._asked.parameters.get(name)
        fields = with_columns(
            kept, columns, [] if appends(value) else reserved_names(kept, where, repeats)
        )
        escapes = where is not None and where.path.suffix.lower() in SPREADSHEETS
        fields = with_plain_names(fields) if escapes else fields
        # Appended rows must not take the keys of those that are there.
        flags = QgsFeatureSink.SinkFlags()
        if appends(value):
            flags |= QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        place = self._staging.place_for(where)
        given = {
            **self._asked.parameters,
            name: redirected(value, place, self._asked.context) if place else value,
        }
        target, result = self._asked.algorithm.parameterAsSink(
            given,
            name,
            self._asked.context,
            fields,
            wkb_type,
            crs,
            flags,
            {},
            [],
            layer_options(where, rows),
        )
        if target is None:
            raise SatBeamError(self._asked.algorithm.invalidSinkError(self._asked.parameters, name))
        if where and place:
            ending = result.removeprefix(place.path.as_posix())
            result = (
                where.path.with_suffix(".dbf") if dbf_only else where.path
            ).as_posix() + ending
            load_when_done(value, result, self._asked.definition(name), self._asked.context)
            if ending.startswith("."):  # QGIS 3.22 adds .json to .geojsonl
                place = Location(Path(f"{place.path}{ending}"))
                self._renamed[name] = Location(Path(result))
        elif where:
            self._written.append(where)
        self.results[name] = result
        shown = described(fields, columns, meaning)
        meaning = meaning and meaning.among(fields, list(columns))
        values = ValueRange(fields.indexOf(meaning.field) if meaning else -1)
        if not appends(value):  # that layer has the user's own style
            saved = self.destination(name)
            drawn = saved is None or saved.path.suffix.lower() not in _NO_GEOMETRY
            style = partial(vector_style, meaning, values, wkb_type, crs.isGeographic(), shown)
            self._looks[name] = _Look(
                saved, meaning, shape_name(wkb_type), style if drawn else lambda: None
            )
        self._sinks.append(Sink(name, target, fields, wkb_type, values, place or where, escapes))
        return self._sinks[-1]

    def layer(
        self,
        name: str,
        columns: Mapping[str, type],
        wkb_type: Any,
        features: Iterable[Feature],
        meaning: Meaning | None = None,
        crs: Crs | None = None,
    ) -> None:
        """Write a whole layer of new features."""
        sink = self.sink(name, columns, wkb_type, crs, meaning=meaning)
        for shape, values in features:
            sink.add(shape, values)

    def raster_path(self, name: str = "OUTPUT") -> Path:
        why = "rasters are GeoTIFF. Give it the ending .tif."
        check_format(name, self.destination(name), (".tif", ".tiff"), why)
        return Path(self._asked.converted(name, "OutputLayer"))

    def wrote_raster(self, path: Path, meaning: Meaning | None, name: str = "OUTPUT") -> None:
        self.wrote(name, path)
        style = partial(raster_style, path, meaning)
        self._looks[name] = _Look(Location(path), meaning, "raster", style)

    def wrote(self, name: str, path: Path) -> None:
        """Record a finished file as a result, to be taken back if the run fails later."""
        self._written.append(Location(path))
        self.results[name] = path.as_posix()  # as QGIS spells paths

    def finish(self, failed: bool) -> None:
        try:
            for sink in self._sinks:
                sink.close()
            if not failed:
                failed = True  # until the last step is done
                for sink in self._sinks:
                    sink.check_saved()
                self._written += self._staging.publish()
                self._style()
                failed = False
        finally:
            self._staging.discard()
            for location in self._written if failed else ():
                location.remove()
                forget(location)

    def _style(self) -> None:
        settings, context = settings_of(self._asked), self._asked.context
        for name, (where, meaning, shape, make_style) in self._looks.items():
            result, style = self.results[name], make_style()
            metadata = layer_metadata(self._asked.algorithm, name, settings, self.beams, meaning)
            label = self._asked.definition(name).description()
            title = result_name(label, shape, meaning, self.beams, settings)
            loading.apply_on_loading(context, result, style, metadata, title)
            loading.rename(context, result, label)
            if where is not None:
                try:
                    store(where, style, metadata)
                except (OSError, RuntimeError) as error:
                    warn(
                        f"{where.path} is complete, but its style and metadata were not saved: "
                        f"{error}"
                    )
            elif (layer := context.temporaryLayerStore().mapLayer(result)) is not None:
                loading.apply(layer, style, metadata)  # for a script, which gets the layer itself
                layer.setName(title)

    def _refuse_overwriting(self) -> None:
        names = [d.name() for d in self._asked.algorithm.destinationParameterDefinitions()]
        outputs = [(name, where) for name in names if (where := self.destination(name))]
        pairs = [(a, b) for b in self._asked.input_files() for a in outputs]
        for (name, where), (other, there) in [*pairs, *combinations(outputs, 2)]:
            if where.overlaps(there):
                raise SatBeamError(
                    f"{name} would overwrite {other}, in {where.path}. Give it another file."
                )
