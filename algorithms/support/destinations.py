"""Where an output goes: whether it may go there, and how to take it back."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ...satbeam_qgis.errors import SatBeamError
from .convert import from_attribute

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix")


@dataclass(frozen=True)
class Location:
    """A file, or one table in it."""

    path: Path
    table: str | None = None

    @classmethod
    def of_layer(cls, source: str) -> "Location":
        path, *options = source.removeprefix("file://").split("?")[0].split("|")
        tables = [o.partition("=")[2] for o in options if o.startswith("layername=")]
        return cls(Path(path), tables[0] if tables else None)

    def overlaps(self, other: "Location") -> bool:
        if self.path.exists() and other.path.exists():
            same_file = self.path.samefile(other.path)
        else:
            same_file = self.path.resolve() == other.path.resolve()
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return same_file and not apart

    def remove(self) -> None:
        if self.table is not None:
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


def destination(value: Any, context: QgsProcessingContext, default_suffix: str) -> Location | None:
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
    return Location(path if path.suffix else path.with_suffix(default_suffix))


def check_format(name: str, where: Location | None, suffixes: Collection[str], why: str) -> None:
    if where is not None and where.path.suffix.lower() not in suffixes:
        raise SatBeamError(f"{name} cannot be a {where.path.suffix} file: {why}")
