"""Where an output goes: whether it may go there, and how to take it back."""

import re
import struct
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
)

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.reporting import warn
from .convert import from_attribute

_MOST_ROWS_INDEXED = 100_000  # which take a second or so
_ROW_FOR_ROW = (".gpkg", ".sqlite", ".shp", ".fgb", ".geojson", ".json", ".csv", ".xlsx", ".ods")
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix")


@dataclass(frozen=True)
class Location:
    """A file, or one table in it."""

    path: Path
    table: str | None = None

    @classmethod
    def of_layer(cls, layer: QgsMapLayer) -> "Location":
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        return cls(Path(parts.get("path") or layer.source()), parts.get("layerName") or None)

    def overlaps(self, other: "Location") -> bool:
        same_file = any(
            a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()
            for a, b in product(self._spellings(), other._spellings())
        )
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return same_file and not apart

    def _spellings(self) -> list[Path]:
        """The files that QGIS and GDAL may write for this name."""
        suffix = self.path.suffix.lower()
        others = {".shp": ".dbf", ".geojsonl": ".geojsonl.json", ".geojsons": ".geojsons.json"}
        stem = str(self.path).removesuffix(self.path.suffix)
        return [self.path, Path(stem + suffix), Path(stem + others.get(suffix, suffix))]

    def holds(self, count: int) -> bool:
        """Whether a layer reads back with its last row. A format that may reshape rows passes."""
        if count == 0 or self.path.suffix.lower() not in _ROW_FOR_ROW:
            return True
        if self.path.suffix.lower() == ".shp":
            if not self._dbf_holds(count):
                return False
            if not self.path.exists():  # a table has no other part
                return True
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        try:
            dataset = gdal.OpenEx(str(self.path), gdal.OF_VECTOR)
            layer = dataset.GetLayerByName(self.table) if self.table else dataset.GetLayer(0)
            gdal.ErrorReset()
            layer.SetNextByIndex(count - 1)
            return layer.GetNextFeature() is not None and gdal.GetLastErrorType() < gdal.CE_Failure
        except (AttributeError, RuntimeError):  # it has no such layer, or does not open
            return False
        finally:
            gdal.PopErrorHandler()

    def _dbf_holds(self, count: int) -> bool:
        """GDAL reads the rows that a Shapefile's table has lost as NULL."""
        table = self.path.with_suffix(".dbf")
        try:
            with table.open("rb") as file:
                rows, header_bytes, row_bytes = struct.unpack("<4xIHH", file.read(12))
        except (OSError, struct.error):
            return False
        return rows >= count and 0 < header_bytes + rows * row_bytes <= table.stat().st_size

    def remove(self) -> None:
        if self.table is not None and self.path.exists():
            dataset = gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_UPDATE)
            for index in reversed(range(dataset.GetLayerCount() if dataset else 0)):
                if dataset.GetLayer(index).GetName() == self.table:
                    dataset.DeleteLayer(index)
            return
        parts = _SHAPEFILE_PARTS if self.path.suffix.lower() == ".shp" else [self.path.suffix]
        for suffix in parts:
            with suppress(FileNotFoundError):
                self.path.with_suffix(suffix).unlink()


def appends(value: Any) -> bool:
    """Whether an output parameter's value adds rows to a layer that is already there."""
    return isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()


def destination(value: Any, context: QgsProcessingContext, definition: Any) -> Location | None:
    """The file that an output parameter's value would replace; None if it is no such file."""
    if appends(value):
        return None
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    text = str(from_attribute(value) or "")
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text[4:])
        return Location(Path(uri.database() or text[4:]), uri.table() or None)
    if text in ("", "TEMPORARY_OUTPUT") or re.match(r"\w{2,}:", text):
        return None
    path = Path(text)
    known = definition.type() != "sink" or QgsVectorFileWriter.driverForExtension(path.suffix[1:])
    if not (path.suffix and known):
        return Location(Path(f"{text}.{definition.defaultFileExtension()}"))
    return Location(path.with_suffix(".shp") if path.suffix.lower() == ".shp" else path)


def layer_options(where: Location | None, rows: int) -> list[str]:
    """GDAL before 3.8 indexes a GeoPackage ever more slowly as it grows, and cannot be stopped."""
    is_geopackage = where is not None and where.path.suffix.lower() == ".gpkg"
    if not is_geopackage or rows <= _MOST_ROWS_INDEXED or int(gdal.VersionInfo()) >= 3_08_00_00:
        return []
    warn(
        f"A GeoPackage of over {_MOST_ROWS_INDEXED:,} features gets no spatial index, which this "
        "version of GDAL is slow to build. If its map draws slowly, run Create spatial index on it."
    )
    return ["SPATIAL_INDEX=NO"]


def check_format(name: str, where: Location | None, suffixes: Collection[str], why: str) -> None:
    if where is not None and where.path.suffix.lower() not in suffixes:
        raise SatBeamError(f"{name} cannot be a {where.path.suffix} file: {why}")
