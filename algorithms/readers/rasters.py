"""A user's raster through GDAL: reading it, and writing another with the same bands."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from osgeo import gdal

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.maps.grids import Grid, Window
from ...satbeam_qgis.maps.resampling import SourceRaster
from ..layers.convert import Crs, crs_wkt, frame_of
from ..layers.geotiff import write_geotiff
from ..layers.meanings import Meaning
from ..running.run import Run

_TYPES = {
    "Byte": "u1",
    "UInt16": "u2",
    "Int16": "i2",
    "UInt32": "u4",
    "Int32": "i4",
    "Float32": "f4",
    "Float64": "f8",
}
_RGB = [gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand]


class RasterInput:
    """A raster parameter, with the CRS and the no-data values that its layer has in QGIS."""

    def __init__(self, run: Run, name: str) -> None:
        layer = run.converted(name, "RasterLayer")
        if layer is None:
            raise SatBeamError(run.algorithm.invalidRasterError(run.parameters, name))
        self._run, self._name, crs = run, name, layer.crs()
        subject = f"{name} (layer '{layer.name()}')"
        self._dataset = dataset = (
            gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
        )
        if dataset is None or dataset.RasterCount == 0:
            raise SatBeamError(f"{subject} is not a raster file. Export it as a GeoTIFF first.")
        if not crs.isValid():
            raise SatBeamError(f"{subject} has no CRS. Assign its true CRS first.")
        terms = dataset.GetGeoTransform(can_return_null=True)
        if terms is None or terms[1] * terms[5] == terms[2] * terms[4]:
            raise SatBeamError(f"{subject} has no regular grid. Georeference or warp it first.")
        self._bands = [dataset.GetRasterBand(n + 1) for n in range(dataset.RasterCount)]
        if any(gdal.DataTypeIsComplex(band.DataType) for band in self._bands):
            raise SatBeamError(f"{subject} holds complex numbers. Convert it to real ones first.")
        self._blanks = [
            [(blank.min(), blank.max()) for blank in layer.dataProvider().userNoDataValues(n + 1)]
            for n in range(dataset.RasterCount)
        ]
        first, self._meaning = self._bands[0], Meaning.stored_in(layer)
        unit, plain = first.GetUnitType(), first.GetScale() in (None, 1) and not first.GetOffset()
        if self._meaning is None and len(self._bands) == 1 and unit.startswith("dB") and plain:
            self._meaning = Meaning("values", "", unit, span=20.0)
        with about(name):
            self.source = SourceRaster(
                (dataset.RasterCount, dataset.RasterYSize, dataset.RasterXSize),
                terms,
                self._read,
                frame_of(crs, run.context),
                frame_of(crs, run.context, from_lonlat=True),
                crs.isGeographic(),
                first.GetColorTable() is not None,
            )

    def write_like(self, grid: Grid, crs: Crs, blocks: Iterable[tuple[Window, Array]]) -> None:
        """Write OUTPUT, with the input's bands."""
        path, (name, no_data) = self._run.outputs.raster_path(), self._storage()
        add_alpha = (
            no_data is None and self._bands[-1].GetColorInterpretation() != gdal.GCI_AlphaBand
        )

        def describe(band: Any, index: int) -> None:
            if index < len(self._bands):
                _describe(band, self._bands[index], no_data)
            else:
                band.SetColorInterpretation(gdal.GCI_AlphaBand)

        def stored(values: Array) -> Array:
            if add_alpha:
                values = np.concatenate([values, 255.0 * ~np.isnan(values).all(axis=0)[None]])
            if not name.startswith("Float"):
                values = np.where(np.isnan(values), no_data or 0, np.rint(values))
            return values.astype(_TYPES[name])

        blocks = ((window, stored(values)) for window, values in blocks)
        count = len(self._bands) + add_alpha
        options = ["PHOTOMETRIC=MINISBLACK"]  # else any three bytes become colours
        write_geotiff(path, grid, crs_wkt(crs), blocks, count, name, describe, options)
        self._run.outputs.wrote_raster(path, self._meaning)

    def _read(self, window: Window) -> Array:
        row, column, rows, columns = window
        box, out = (column, row, columns, rows), np.empty((len(self._bands), rows, columns))
        for values, band, blanks in zip(out, self._bands, self._blanks, strict=True):
            try:
                data = band.ReadRaster(*box, buf_type=gdal.GDT_Float64)
                mask = band.GetMaskBand().ReadRaster(*box, buf_type=gdal.GDT_Byte)
            except RuntimeError:
                data = mask = None
            if data is None or mask is None:
                raise SatBeamError(
                    f"Could not read {self._name}: {gdal.GetLastErrorMsg()} Is the file whole?"
                )
            values[:] = np.frombuffer(data).reshape(rows, columns)
            hidden = np.frombuffer(mask, np.uint8).reshape(rows, columns) == 0
            if blanks:  # QGIS tests them on scaled values; NaN is an open end
                scaled = values * (band.GetScale() or 1) + (band.GetOffset() or 0)
                for low, high in blanks:
                    slack = 1e-7 * np.abs(scaled) * (band.DataType == gdal.GDT_Float32)
                    hidden |= ~((scaled + slack < low) | (scaled - slack > high))
            values[hidden] = np.nan
        return out

    def _storage(self) -> tuple[str, float | None]:
        """A type that holds every value, and a no-data value; None where opacity marks it."""
        names = {gdal.GetDataTypeName(band.DataType) for band in self._bands}
        name, colours = min(names), [band.GetColorInterpretation() for band in self._bands]
        if len(names) > 1 or name not in _TYPES:
            return "Float64", np.nan
        if name.startswith("Float"):
            return name, np.nan
        no_data, *others = {band.GetNoDataValue() for band in self._bands}
        limits = np.iinfo(_TYPES[name])
        usable = no_data is not None and limits.min <= no_data <= limits.max and no_data % 1 == 0
        if usable and not others:
            return name, no_data
        if name == "Byte" and (colours[:3] == _RGB or self.source.has_palette):
            return name, None
        return ("Int32", -(2.0**31)) if limits.bits < 32 else ("Float64", np.nan)


def _describe(new: Any, old: Any, no_data: float | None) -> None:
    if no_data is not None:
        new.SetNoDataValue(no_data)
    if old.GetColorTable() is not None and new.DataType == old.DataType:
        new.SetColorTable(old.GetColorTable())
    elif old.GetColorInterpretation() in (*_RGB, gdal.GCI_AlphaBand):
        new.SetColorInterpretation(old.GetColorInterpretation())
    new.SetDescription(old.GetDescription())
    new.SetUnitType(old.GetUnitType())
    new.SetScale(old.GetScale() or 1)
    new.SetOffset(old.GetOffset() or 0)
