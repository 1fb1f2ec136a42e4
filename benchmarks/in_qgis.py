"""Whole runs of the algorithms in real QGIS, from files to files."""

import atexit
import gc
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from satbeam_qgis.beams.base import Beam
from satbeam_qgis.formats.records.beams import COLUMNS, from_record, to_record
from satbeam_qgis.geometry.types import Array

from .measures import WATCH

_keep: list[object] = []  # QGIS and the plugin stop working once Python lets go of them


@cache
def folder() -> Path:
    path = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, path)
    return path


@cache
def registry() -> Any:
    """Starts QGIS, and the plugin that scripts/setup.sh put in the scratch profile."""
    from qgis.analysis import QgsNativeAlgorithms
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    atexit.register(application.exitQgis)
    atexit.register(gc.collect)  # runs first: a layer that outlives QGIS crashes as it is freed
    sys.path.append(f"{os.environ['QGIS_CUSTOM_CONFIG_PATH']}/profiles/default/python/plugins")
    import satbeam
    import satbeam.algorithms.readers.beams  # so that no run is charged for numpy or scipy

    plugin = satbeam.classFactory(None)
    plugin.initProcessing()
    natives = QgsNativeAlgorithms()
    application.processingRegistry().addProvider(natives)
    _keep.extend([application, plugin, natives])
    return application.processingRegistry()


def job(name: str, suffix: str, **parameters: Any) -> Callable[[], Path]:
    """A run of an algorithm, which returns the file that it wrote."""
    from qgis.core import QgsProcessingContext, QgsProcessingFeedback

    class Feedback(QgsProcessingFeedback):
        def isCanceled(self) -> bool:
            WATCH.checks_s.append(now_s := time.perf_counter())
            return now_s > WATCH.deadline_s

    algorithm = registry().algorithmById(name if ":" in name else f"satbeam:{name}")
    output = new_path(suffix)
    values = {k: str(v) if isinstance(v, Path) else v for k, v in parameters.items()}

    def run() -> Path:
        output.unlink(missing_ok=True)
        context, feedback = QgsProcessingContext(), Feedback()
        _, succeeded = algorithm.run({**values, "OUTPUT": str(output)}, context, feedback)
        if not succeeded:
            raise RuntimeError(feedback.textLog())
        return output

    return run


def beam_layer(beams: Iterable[Beam]) -> Path:
    """Without footprints, on which gain never depends."""
    from osgeo import ogr

    path = new_path(".gpkg")
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = dataset.CreateLayer("beams", geom_type=ogr.wkbMultiPolygon)
    for name, kind in COLUMNS.items():
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTString if kind is str else ogr.OFTReal))
    layer.StartTransaction()
    for beam in beams:
        feature = ogr.Feature(layer.GetLayerDefn())
        for name, value in to_record(beam).items():
            feature[name] = value
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def point_layer(lon_deg: Array, lat_deg: Array, groups: Array) -> Path:
    """A GeoPackage whose points have a field `site`."""
    from osgeo import gdal

    table, path = new_path(".csv"), new_path(".gpkg")
    with table.open("w") as file:
        file.write("x,y,site\n")
        rows = zip(lon_deg.tolist(), lat_deg.tolist(), groups.tolist(), strict=True)
        file.writelines(f"{x},{y},{group}\n" for x, y, group in rows)
    options = ["X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y", "KEEP_GEOM_COLUMNS=NO"]
    options.append("AUTODETECT_TYPE=YES")
    source = gdal.OpenEx(str(table), gdal.OF_VECTOR, open_options=options)
    gdal.VectorTranslate(str(path), source, options="-a_srs EPSG:4326 -lco SPATIAL_INDEX=NO")
    return path


def world_map() -> str:
    registry()
    from qgis.core import QgsApplication

    return f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"


def country(name: str) -> Path:
    from osgeo import gdal

    path, options = new_path(".gpkg"), ["-where", f"NAME = '{name}'", "countries"]
    gdal.VectorTranslate(str(path), world_map().split("|")[0], options=options)
    return path


def geometries(path: Path | str, layer: str | int = 0) -> Array:
    from osgeo import ogr

    dataset = ogr.Open(str(path))
    return shapely.from_wkb([bytes(f.geometry().ExportToWkb()) for f in dataset.GetLayer(layer)])


def raster_values(path: Path) -> Array:
    """NaN for no data."""
    from osgeo import gdal

    dataset = gdal.Open(str(path))
    band = dataset.GetRasterBand(1)
    values = np.frombuffer(band.ReadRaster(), np.float32).reshape(band.YSize, band.XSize)
    return np.where(values == band.GetNoDataValue(), np.nan, values)


def pixel_centres(path: Path, indices: Array) -> tuple[Array, Array]:
    """Of some pixels, counted row by row."""
    from osgeo import gdal

    dataset = gdal.Open(str(path))
    west, width, _, north, _, height = dataset.GetGeoTransform()
    rows, columns = np.divmod(indices, dataset.RasterXSize)
    return west + (columns + 0.5) * width, north + (rows + 0.5) * height


def beams_in(path: Path) -> tuple[Beam, ...]:
    from osgeo import ogr

    dataset = ogr.Open(str(path))
    return tuple(from_record(feature.items()) for feature in dataset.GetLayer(0))


def column(path: Path, name: str) -> Array:
    from osgeo import ogr

    dataset = ogr.Open(str(path))
    return np.array([feature[name] for feature in dataset.GetLayer(0)])


def new_path(suffix: str) -> Path:
    return Path(tempfile.mkdtemp(dir=folder())) / f"layer{suffix}"
