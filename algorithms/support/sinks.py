"""Writing an output layer."""

from collections.abc import Iterable, Mapping
from typing import Any

from qgis.core import QgsFeature, QgsFeatureSink, QgsFields, QgsGeometry, QgsWkbTypes

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.formats.fields import free_name
from ...satbeam_qgis.formats.whole_files import CUT_SHORT, not_written
from ...satbeam_qgis.geometry.types import Geometry
from ..styles import Subject
from .convert import new_field, to_attribute, to_qgis
from .destinations import Location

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


def with_columns(kept: QgsFields | None, columns: Mapping[str, type]) -> QgsFields:
    """An input's fields and new ones, which get a number where their name is taken."""
    fields = QgsFields() if kept is None else QgsFields(kept)
    for name, kind in columns.items():
        fields.append(new_field(free_name(name, fields.names()), kind))
    return fields


class Sink:
    """An open output. One that the user skipped takes rows and drops them."""

    def __init__(
        self,
        name: str,
        sink: QgsFeatureSink | None,
        fields: QgsFields,
        wkb_type: Any,
        subject: Subject | None = None,
        file: Location | None = None,
    ) -> None:
        self._name, self._sink, self._fields, self._subject = name, sink, fields, subject
        self._multi, self._file, self._count = QgsWkbTypes.isMultiType(wkb_type), file, 0
        self._needs_geometry = file is not None and file.path.suffix.lower() == ".fgb"

    def add(self, geometry: Geometry | QgsGeometry | None, values: Iterable[Any]) -> None:
        if self._sink is None:
            return
        shape = geometry if isinstance(geometry, QgsGeometry) else to_qgis(geometry)
        self._count += 1
        if self._needs_geometry and shape.isEmpty():
            raise SatBeamError(
                f"Row {self._count} of {self._name} has no geometry, and FlatGeobuf would leave it "
                "out. Save it as a GeoPackage."
            )
        if self._multi:
            shape.convertToMultiType()
        feature = QgsFeature(self._fields)
        feature.setGeometry(shape)
        attributes = [to_attribute(value) for value in values]
        feature.setAttributes(attributes)
        if self._subject is not None:
            self._subject.watch(attributes)
        if not self._sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise SatBeamError(
                f"Could not write a feature to {self._name}: {self._sink.lastError()} "
                "Check the disk, or save it as a GeoPackage."
            )

    def close(self) -> None:
        if self._sink is not None:
            self._sink.flushBuffer()
        self._sink = None  # QGIS finishes a file when the last reference to its sink goes

    def check_saved(self) -> None:
        """After `close`. QGIS says nothing if the disk fills as it finishes a file."""
        file = self._file
        if file is None or (file.path.suffix.lower() == ".csv" and len(self._fields) < 2):
            return  # an empty row of such a CSV is a blank line, which does not read back
        if not file.holds(self._count):
            raise not_written(file.path, CUT_SHORT)
