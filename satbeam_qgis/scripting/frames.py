"""GeoDataFrames to the engine's arrays, and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyproj
import shapely
from geopandas import GeoDataFrame

from ..errors import SatBeamError, counted, listed
from ..formats.records.fields import free_name
from ..formats.tables.table import Table, read_table
from ..geometry.intake import CrsTransform, Frame, geocentric, on_earth, places
from ..geometry.types import Array, Geometry
from ..geometry.view import View
from ..reporting import warn

WGS84 = "EPSG:4326"
TableSource: TypeAlias = pd.DataFrame | str | Path


def view_of(crs: Any) -> View | None:
    return None if crs is None else View.from_crs_wkt(pyproj.CRS(crs).to_wkt())


def frame_of(crs: Any, from_lonlat: bool = False) -> Frame:
    """How the engine gets from a CRS to longitude and latitude, or the other way."""
    if crs is None:
        raise SatBeamError(
            "The input has no CRS. Give it its true CRS, for example with set_crs()."
        )
    crs = pyproj.CRS(crs)
    if view := view_of(crs):
        return view
    if crs.is_engineering:
        raise SatBeamError(
            f"The CRS '{crs.name}' is not tied to the Earth. Give the data its true CRS."
        )
    if crs.is_geocentric:
        raise geocentric(crs.name)
    if crs.equals(WGS84, ignore_axis_order=True):
        return None
    source, target = (WGS84, crs) if from_lonlat else (crs, WGS84)
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return CrsTransform(
        lambda xy: np.column_stack(transformer.transform(*xy.T)), crs.name, crs.is_geographic
    )


def labels_of(data: pd.DataFrame) -> list[str]:
    """What messages call each row."""
    column = next((c for c in data.columns if str(c).lower() == "name"), None)
    names = [None] * len(data) if column is None else values_of(data, column)
    return [
        f"row {i}" + (f" '{name}'" if name else "")
        for i, name in zip(data.index, names, strict=True)
    ]


def values_of(data: pd.DataFrame, column: str) -> list[Any]:
    """A column as plain values, with None for what is missing."""
    if column not in data.columns:
        raise SatBeamError(
            f"There is no column '{column}'. Choose one of: {listed(list(data), 30)}."
        )
    return [
        None if blank else v
        for v, blank in zip(data[column].tolist(), data[column].isna(), strict=True)
    ]


def geometries_of(data: GeoDataFrame) -> Array:
    """Flat geometries in the frame's own CRS, with None for an empty one."""
    if not isinstance(data, GeoDataFrame):
        raise SatBeamError(
            f"Give a GeoDataFrame, not a {type(data).__name__}. geopandas.read_file makes one."
        )
    geometries = shapely.force_2d(data.geometry.to_numpy())
    geometries[shapely.is_empty(geometries)] = None
    if len(blank := np.flatnonzero(shapely.is_missing(geometries))):
        names = listed(labels_of(data.iloc[blank]))
        warn(f"{counted(len(blank), 'row[s] [has|have]')} no geometry: {names}.")
    return geometries


def read(data: GeoDataFrame, as_drawn: bool = False) -> tuple[GeoDataFrame, Array, list[str]]:
    """The rows that have a geometry, those geometries in degrees, and their labels.

    With `as_drawn`, the geometries stay in the frame's CRS.
    """
    geometries = geometries_of(data)
    if not as_drawn and not shapely.is_missing(geometries).all():
        geometries = on_earth(geometries, frame_of(data.crs), labels_of(data))
    kept = ~shapely.is_missing(geometries)
    if not kept.any():
        raise SatBeamError("The input has no rows with a geometry. Check how it was filtered.")
    return data[kept], geometries[kept], labels_of(data[kept])


def table_of(source: TableSource, name: str) -> Table:
    """From a data frame, or from a CSV, text or xlsx file."""
    if not isinstance(source, pd.DataFrame):
        return read_table(source)
    columns = [c for c in source.columns if c != "geometry"]
    rows = zip(*(values_of(source, column) for column in columns), strict=True)
    return Table.from_rows(name, [str(c) for c in columns], rows, labels_of(source))


def new_frame(
    columns: Iterable[str], rows: Iterable[tuple[Geometry | None, Sequence[Any]]], crs: Any = WGS84
) -> GeoDataFrame:
    """From each row's geometry and values."""
    rows = list(rows)
    table = pd.DataFrame([values for _, values in rows], columns=list(columns))
    return GeoDataFrame(table, geometry=[geometry for geometry, _ in rows], crs=crs)


def with_geometry(data: GeoDataFrame, geometries: Array, crs: Any) -> GeoDataFrame:
    out = pd.DataFrame(data).copy()
    out[data.geometry.name] = geometries
    return GeoDataFrame(out, geometry=data.geometry.name, crs=crs)


def with_columns(data: pd.DataFrame, columns: Mapping[str, Any]) -> Any:
    out = data.copy()
    for name, values in columns.items():
        out[free_name(name, out.columns)] = values
    return out


@dataclass(frozen=True)
class Points:
    """A frame with one point a row. `owners` are those rows' positions in the input."""

    data: GeoDataFrame
    owners: Array
    lon_deg: Array
    lat_deg: Array

    @classmethod
    def of(cls, data: GeoDataFrame) -> "Points":
        geometries = geometries_of(data)
        owners, points, lonlat = places(geometries, frame_of(data.crs), labels_of(data))
        if len(owners) > len(data):
            warn("Some rows hold several points. Each point gets a row of its own.")
            data = with_geometry(data.iloc[owners], points, data.crs)
        return cls(data, owners, lonlat[0], lonlat[1])

    def adding(self, names: Iterable[str], columns: Iterable[Array]) -> GeoDataFrame:
        return with_columns(self.data, dict(zip(names, columns, strict=True)))
