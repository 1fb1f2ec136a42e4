"""Keeping a style and metadata with a file, where QGIS looks for them when it opens the file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from osgeo import gdal, ogr
from qgis.core import QgsLayerMetadata, QgsNotSupportedException, QgsProviderRegistry
from qgis.PyQt.QtXml import QDomDocument

from ...satbeam_qgis.reporting import warn
from ..layers.destinations import Location

_DATABASES = (".gpkg", ".sqlite")
_SIDECARS = (".qml", ".qmd")
_TABLE, _NAME = "layer_styles", "SatBeam"
_TEXT_COLUMNS = ("f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column",
                 "styleName", "styleQML", "styleSLD", "description", "owner", "ui")  # fmt: skip
# QGIS drops comments when it saves, so a file that the user has saved again is no longer ours.
_MARK = "<!-- Written by SatBeam for {} -->\n"


def store(where: Location, style: str | None, metadata: QgsLayerMetadata) -> None:
    """Also takes away the style of an earlier result of the same name."""
    suffix = where.path.suffix.lower()
    if suffix not in _DATABASES:
        _write_sidecar(where.path, ".qml", style)
    else:
        table = _write_row(where, style)
    if suffix != ".gpkg":
        document = QDomDocument()
        root = document.appendChild(document.createElement("qgis")).toElement()
        metadata.writeMetadataXml(root, document)
        _write_sidecar(where.path, ".qmd", document.toString())
        return
    uri = f"{where.path}|layername={table}"
    try:
        saved, problem = QgsProviderRegistry.instance().saveLayerMetadata("ogr", uri, metadata)
    except QgsNotSupportedException as error:
        saved, problem = False, str(error)
    if not saved:
        raise OSError(problem)


def forget(where: Location) -> None:
    """Take away what `store` kept for a result that is gone."""
    with suppress(OSError, RuntimeError):  # the failure that led here is the one to report
        if where.table is not None and where.path.suffix.lower() in _DATABASES:
            _write_row(where, None)
        for suffix in _SIDECARS:
            _write_sidecar(where.path, suffix, None)


def _write_sidecar(path: Path, suffix: str, text: str | None) -> None:
    """a.tif and a.shp share a.qml, so it may belong to another file, or be the user's work."""
    sidecar = path.with_suffix(suffix)
    if sidecar.exists() and not _is_free(sidecar, path):
        if text is not None:
            warn(
                f"{sidecar.name} was saved by you or belongs to another file, so it is kept. QGIS "
                f"will read it with {path.name}. To get SatBeam's own instead, delete it or give "
                "the result another name."
            )
    elif text is None:
        sidecar.unlink(missing_ok=True)
    else:
        name = quote(path.name, errors="surrogateescape").replace("-", "%2D")  # no -- in a comment
        sidecar.write_text(text + _MARK.format(name), encoding="utf-8")


def _is_free(sidecar: Path, path: Path) -> bool:
    mark = re.search(_MARK.format(r"([\w%.~]+)"), sidecar.read_text("utf-8", errors="replace"))
    if mark is None:
        return False
    owner = unquote(mark[1], errors="surrogateescape")
    return owner == path.name or not (path.parent / owner).exists()


@contextmanager
def _updating(path: Path) -> Iterator[Any]:
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    if dataset is None:
        raise OSError(gdal.GetLastErrorMsg())
    yield dataset
    dataset.FlushCache()


def _write_row(where: Location, style: str | None) -> str:
    """Returns the table's name. QGIS 3.22's own writer may open a dialog, which no thread can."""
    with _updating(where.path) as dataset:
        layer = dataset.GetLayerByName(where.table) if where.table else dataset.GetLayer(0)
        table = where.table if layer is None else layer.GetName()
        styles = dataset.GetLayerByName(_TABLE)
        for row in list(styles or []):
            if (row["f_table_name"] or "").lower() != str(table).lower():
                continue
            if row["styleName"] == _NAME:
                _check(styles.DeleteFeature(row.GetFID()))
            elif style is not None:  # the user's styles stay in the list
                row["useAsDefault"] = 0
                _check(styles.SetFeature(row))
        if style is not None and layer is not None:
            styles = _new_table(dataset) if styles is None else styles
            row = ogr.Feature(styles.GetLayerDefn())
            row["f_table_catalog"] = row["f_table_schema"] = ""
            row["f_table_name"], row["f_geometry_column"] = table, layer.GetGeometryColumn()
            row["styleName"], row["styleQML"], row["useAsDefault"] = _NAME, style, 1
            _check(styles.CreateFeature(row))
        return str(table)


def _new_table(dataset: Any) -> Any:
    styles = dataset.CreateLayer(_TABLE, None, ogr.wkbNone, ["FID=id"])
    if styles is None:
        raise OSError(gdal.GetLastErrorMsg())
    fields = [ogr.FieldDefn(name, ogr.OFTString) for name in _TEXT_COLUMNS]
    default = ogr.FieldDefn("useAsDefault", ogr.OFTInteger)
    default.SetSubType(ogr.OFSTBoolean)
    updated = ogr.FieldDefn("update_time", ogr.OFTDateTime)
    updated.SetDefault("CURRENT_TIMESTAMP")
    for field in (*fields[:7], default, *fields[7:], updated):
        _check(styles.CreateField(field))
    return styles


def _check(code: int) -> None:
    if code != ogr.OGRERR_NONE:
        raise OSError(gdal.GetLastErrorMsg())
