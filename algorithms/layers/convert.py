"""Values, geometries and coordinate systems between QGIS and the engine."""

import math
import struct
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import shapely
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsField,
    QgsGeometry,
    QgsProcessingContext,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.geometry.intake import CrsTransform, Frame, geocentric
from ...satbeam_qgis.geometry.types import Array, Geometry, Transform
from ...satbeam_qgis.geometry.view import View

Crs: TypeAlias = QgsCoordinateReferenceSystem
SHORT_LIVED = 200  # objects at a time: many more would keep the garbage collector busy
_WKB_HEADER = struct.Struct("<BII")  # little-endian, type, and the number of vertices or parts
_WKB_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("xy", "<f8", 2)])


def new_field(name: str, kind: type) -> QgsField:
    types = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
    text = types.String if types is QVariant else types.QString
    return QgsField(
        name, {str: text, float: types.Double, int: types.LongLong, bool: types.Bool}[kind]
    )


def from_attribute(value: Any) -> Any:
    """NULL as None, also inside the maps and lists that QGIS makes of JSON."""
    if isinstance(value, QVariant):
        return None if value.isNull() else value.value()
    if isinstance(value, dict):
        return {key: from_attribute(item) for key, item in value.items()}
    return [from_attribute(item) for item in value] if isinstance(value, list) else value


def to_attribute(value: Any) -> Any:
    """QGIS rejects a whole feature for one numpy scalar. NaN becomes NULL."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and math.isnan(value) else value


def to_attributes(column: Array) -> list[Any]:
    """`to_attribute` for a whole array."""
    if column.dtype.kind == "f" and (blank := np.isnan(column)).any():
        return np.where(blank, None, column).tolist()  # type: ignore[call-overload]
    values = column.tolist()
    is_plain = column.dtype.kind != "O" or set(map(type, values)) <= {str, bool, int, type(None)}
    return values if is_plain else list(map(to_attribute, values))


def plain_points(features: list[QgsFeature]) -> Array | None:
    """Their geometries, if each is a point of two finite numbers."""
    wkbs = [feature.geometry().asWkb().data() for feature in features]
    if set(map(len, wkbs)) != {_WKB_POINT.itemsize}:
        return None
    points = np.frombuffer(b"".join(wkbs), _WKB_POINT)
    plain = (points["order"] == 1) & (points["kind"] == 1) & np.isfinite(points["xy"]).all(axis=1)
    return shapely.points(points["xy"].copy()) if plain.all() else None


def to_points(x: Array, y: Array) -> Iterator[QgsGeometry]:
    """A point for each pair; no geometry for NaN. QGIS makes them fastest from a multipoint."""
    points, blank = np.ones(len(x), _WKB_POINT), np.isnan(x)
    points["xy"] = np.column_stack([x, y])
    for start in range(0, len(points), SHORT_LIVED):
        own, whole = points[start : start + SHORT_LIVED], QgsGeometry()
        whole.fromWkb(_WKB_HEADER.pack(1, 4, len(own)) + own.tobytes())
        shapes = whole.asGeometryCollection()
        for index in blank[start : start + SHORT_LIVED].nonzero()[0]:
            shapes[index] = QgsGeometry()
        yield from shapes


def flat_wkb(geometry: QgsGeometry) -> bytes | None:
    """The geometry without curves, Z or M; None if it has none."""
    if geometry.isEmpty():
        return None
    if not _is_plain(geometry.wkbType()):
        shape = geometry.constGet().segmentize()
        shape.dropZValue()
        shape.dropMValue()
        geometry = QgsGeometry(shape)
    return geometry.asWkb().data()


@cache
def _is_plain(kind: Any) -> bool:
    plain = QgsWkbTypes.linearType(QgsWkbTypes.flatType(kind))
    return kind == plain and kind != QgsWkbTypes.Type.GeometryCollection


def to_qgis(geometry: Geometry | None) -> QgsGeometry:
    out = QgsGeometry()
    if geometry is not None:
        out.fromWkb(shapely.to_wkb(geometry, output_dimension=2))
    return out


def wgs84() -> Crs:
    return Crs("EPSG:4326")


def crs_wkt(crs: Crs) -> str:
    return crs.toWkt(Crs.WktVariant.WKT_PREFERRED)


def is_geographic(crs: Crs) -> bool:
    """QGIS 3.22 does not know that a GeoPackage's undefined geographic CRS is one."""
    return crs.isGeographic() or crs_wkt(crs).startswith("GEOGCRS")


def view_crs(view: View) -> Crs:
    return Crs.fromWkt(view.crs_wkt)


def view_of(crs: Crs) -> View | None:
    return View.from_crs_wkt(crs_wkt(crs)) if crs.isValid() else None


def frame_of(crs: Crs, context: QgsProcessingContext, from_lonlat: bool = False) -> Frame:
    """How the engine gets from a CRS to longitude and latitude, or the other way."""
    if crs.authid() in ("EPSG:4326", "OGC:CRS84"):
        return None
    ends = (wgs84(), crs) if from_lonlat else (crs, wgs84())
    return view_of(crs) or _transform(
        QgsCoordinateTransform(*ends, context.transformContext()), crs
    )


def _transform(transform: QgsCoordinateTransform, crs: Crs) -> Transform:
    if not transform.isValid() or crs_wkt(crs).startswith("ENGCRS"):
        raise SatBeamError(
            f"The CRS '{crs.description() or crs.authid()}' is not tied to the Earth. "
            "Assign the layer's true CRS."
        )

    if "geocentricX" in crs_wkt(crs):
        raise geocentric(crs.description())

    def apply(xy: Array) -> Array:
        # A first vertex is repeated: QGIS raises for a lone failure, and gives inf among several.
        padded = np.vstack([xy[:1], xy]).astype("<f8")
        line = QgsGeometry()
        line.fromWkb(_WKB_HEADER.pack(1, 2, len(padded)) + padded.tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            if len(xy) == 1:
                return np.full((1, 2), np.inf)
            return np.vstack([apply(half) for half in np.array_split(xy, 2)])
        moved = np.frombuffer(bytes(line.asWkb()), "<f8", offset=_WKB_HEADER.size)
        return moved.reshape(-1, 2)[1:].copy()

    return CrsTransform(apply, crs.description() or crs.authid(), is_geographic(crs))
