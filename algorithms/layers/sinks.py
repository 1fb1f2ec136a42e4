"""Writing an output layer."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...satbeam_qgis.errors import SatBeamError, counted
from ...satbeam_qgis.formats.records.fields import free_name
from ...satbeam_qgis.formats.whole_files import CUT_SHORT, not_written
from ...satbeam_qgis.geometry.types import Geometry
from ...satbeam_qgis.reporting import warn
from .convert import SHORT_LIVED, new_field, to_attribute, to_qgis
from .destinations import Location
from .meanings import ValueRange

SPREADSHEETS = (".csv", ".tsv", ".ods")  # in which text can pass for a formula
_FORMULA = re.compile(
    r"(?![+-]\d*[.,]?\d*([eE][+-]?\d+)?$)(\s*(of:=|[=+@\uff1d\uff0b\uff0d\uff20-])|[\t\r])"
)
_FAST = QgsFeatureSink.Flag.FastInsert
POINT = QgsWkbTypes.Type.Point
LINES = QgsWkbTypes.Type.MultiLineString
POLYGONS = QgsWkbTypes.Type.MultiPolygon
TABLE = QgsWkbTypes.Type.NoGeometry


def type_for(geometries: Iterable[Geometry]) -> Any:
    """The layer type that holds these points and polygons."""
    points = {geometry.geom_type.endswith("Point") for geometry in geometries}
    if len(points) > 1:
        return QgsWkbTypes.Type.Unknown
    return QgsWkbTypes.Type.MultiPoint if True in points else POLYGONS


def with_columns(
    kept: QgsFields | None, columns: Mapping[str, type], reserved: Collection[str] = ()
) -> QgsFields:
    """An input's fields and new ones. One whose name is taken or `reserved` gets a number."""
    fields = QgsFields()
    for field in map(QgsField, kept or []):
        if kept and field.name().lower() in reserved:
            field.setName(free_name(field.name(), kept.names()))
            field.setConstraints(QgsFieldConstraints())
        fields.append(field)
    for name, kind in columns.items():
        fields.append(new_field(free_name(name, [*fields.names(), *reserved]), kind))
    return fields


def reserved_names(kept: QgsFields | None, file: Location | None, repeats: bool) -> list[str]:
    """A database takes `fid` for its key, and a temporary layer may be saved as one.

    So an input's `fid` keeps that name only where it can serve as the key.
    """
    index = -1 if kept is None else kept.lookupField("fid")
    suffix = file.path.suffix.lower() if file else ""
    if suffix not in ("", ".gpkg", ".sqlite"):
        return []
    names = ["geom"] * (suffix == ".gpkg")
    if kept is None or index < 0:
        return names
    field = kept.at(index)
    unique = field.constraints().constraints() & QgsFieldConstraints.Constraint.ConstraintUnique
    whole = field.isNumeric() and field.type() != new_field("", float).type()
    return names + ["fid"] * (repeats or not whole or not (unique or file is None))


def as_plain_text(text: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def with_plain_names(fields: QgsFields) -> QgsFields:
    out = QgsFields()
    for field in map(QgsField, fields):
        if (name := as_plain_text(field.name())) != field.name():
            warn(f"The heading {field.name()} is escaped with an apostrophe, to stay text.")
            field.setName(name)
        out.append(field)
    return out


class Sink:
    """An open output. One that the user skipped takes rows and drops them."""

    def __init__(
        self,
        name: str,
        sink: QgsFeatureSink | None,
        fields: QgsFields,
        wkb_type: Any,
        values: ValueRange | None = None,
        file: Location | None = None,
        escapes: bool = False,
    ) -> None:
        """`file` is where it is being written. With `escapes`, text must not pass for a formula."""
        self._escapes, self._escaped = escapes, 0
        self._name, self._sink, self._fields, self._values = name, sink, fields, values
        self._multi, self._file, self._count = QgsWkbTypes.isMultiType(wkb_type), file, 0
        self._needs_geometry = file is not None and file.path.suffix.lower() == ".fgb"

    def add(self, geometry: Geometry | QgsGeometry | None, values: Iterable[Any]) -> None:
        if self._sink is not None:
            shape = geometry if isinstance(geometry, QgsGeometry) else to_qgis(geometry)
            self.add_rows([shape], [[to_attribute(value) for value in values]])

    def add_rows(self, shapes: Iterable[QgsGeometry], rows: Iterable[list[Any]]) -> None:
        """Many at once. The values must be as QGIS takes them: see `convert.to_attributes`."""
        feature = QgsFeature(self._fields)

        def shaped(shape: QgsGeometry) -> QgsFeature:
            if self._multi:
                shape.convertToMultiType()
            feature.setGeometry(shape)
            return feature

        self.add_features(map(shaped, shapes), rows)

    def add_features(self, features: Iterable[QgsFeature], rows: Iterable[list[Any]]) -> None:
        """The same, for features whose geometries have the layer's type. It changes them."""
        if self._sink is None:
            return
        add = self._sink.addFeature
        for feature, row in zip(features, self._prepared(rows), strict=True):
            self._count += 1
            if self._needs_geometry and feature.geometry().isEmpty():
                raise SatBeamError(
                    f"Row {self._count} of {self._name} has no geometry, and FlatGeobuf would "
                    "leave it out. Save it as a GeoPackage."
                )
            feature.setAttributes(row)
            if not add(feature, _FAST):
                raise SatBeamError(
                    f"Could not write a feature to {self._name}: {self._sink.lastError()} "
                    "Check the disk, or save it as a GeoPackage."
                )

    def _prepared(self, rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
        remaining = map(self._as_plain_text, rows) if self._escapes else iter(rows)
        while some := list(islice(remaining, SHORT_LIVED)):
            if self._values is not None:
                self._values.watch(*some)
            yield from some

    def _as_plain_text(self, row: list[Any]) -> list[Any]:
        plain = [as_plain_text(value) if isinstance(value, str) else value for value in row]
        self._escaped += sum(new is not old for new, old in zip(plain, row, strict=True))
        return plain

    def close(self) -> None:
        if self._sink is not None:
            self._sink.flushBuffer()
        self._sink = None  # QGIS finishes a file when the last reference to its sink goes

    def check_saved(self) -> None:
        """After `close`. QGIS says nothing if the disk fills as it finishes a file."""
        file = self._file
        if self._escaped:
            warn(
                counted(
                    self._escaped, f"text[s] in {self._name} [starts|start] like a spreadsheet "
                )
                + "formula. Each is escaped with an apostrophe, so that it stays text."
            )
        if file is None or (file.path.suffix.lower() == ".csv" and len(self._fields) < 2):
            return  # an empty row of such a CSV is a blank line, which does not read back
        if not file.holds(self._count):
            raise not_written(file.path.name, CUT_SHORT)
