"""Running algorithms by id, and reading what they wrote."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import shapely
from osgeo import gdal
from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSettings

SPOT = {"SAT_LON": 10, "BORE_LON": 12, "BORE_LAT": 42, "MAJOR": 2, "MINOR": 1, "ORIENTATION": 30}
SPOT_ELLIPSE = (10, (12, 42), 2, 1, 30)  # the same, for common.standard_pattern_db


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings = []

    def pushWarning(self, message):
        self.warnings.append(message)

    def __contains__(self, words):
        return any(words in message for message in self.warnings)


def provider():
    return QgsApplication.processingRegistry().providerById("satbeam")


def new_algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"satbeam:{name}")


def run(algorithm, log=None, **parameters):
    """The results of a SatBeam algorithm, or of another provider's if it is named."""
    import processing

    values = {k: str(v) if isinstance(v, Path) else v for k, v in parameters.items()}
    name = algorithm if ":" in algorithm else f"satbeam:{algorithm}"
    return processing.run(name, {"OUTPUT": "TEMPORARY_OUTPUT", **values}, feedback=log or Log())


def output(algorithm, log=None, **parameters):
    return run(algorithm, log, **parameters)["OUTPUT"]


def enable_plugin(profile):
    """What `qgis_process plugins enable satbeam` does, without starting QGIS."""
    for major in (3, 4):
        path = Path(profile) / "profiles" / "default" / "QGIS" / f"QGIS{major}.ini"
        settings = QSettings(str(path), QSettings.Format.IniFormat)
        settings.setValue("PythonPlugins/satbeam", True)
        settings.sync()


def qgis_process(*arguments, check=True, env=None):
    """The real command, in the scratch profile that scripts/setup.sh made, unless `env` differs."""
    env = {**os.environ, **(env or {})}
    enable_plugin(env["QGIS_CUSTOM_CONFIG_PATH"])
    done = subprocess.run(
        [env["QGIS_PROCESS"], *map(str, arguments)],
        capture_output=True,
        text=True,
        check=False,
        env=env,
    )
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def headless(algorithm, **parameters):
    values = [f"{name}={value}" for name, value in parameters.items()]
    done = qgis_process("--json", "run", f"satbeam:{algorithm}", "--", *values)
    return json.loads(done.stdout)["results"]


def countries(*names):
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    quoted = ", ".join(f"'{name}'" for name in names)
    return f"{path}|layername=countries" + (f"|subset=NAME IN ({quoted})" if names else "")


def layer(kind, features, fields="", crs="EPSG:4326"):
    """A memory layer from (WKT, *attributes); `fields` is like "name:string,level:double"."""
    out = QgsVectorLayer(
        kind + "?" + "&".join(f"field={f}" for f in fields.split(",") if f), "test", "memory"
    )
    out.setCrs(QgsCoordinateReferenceSystem(crs))
    for wkt, *values in features:
        feature = QgsFeature(out.fields())
        feature.setGeometry(QgsGeometry.fromWkt(str(wkt)) if wkt else QgsGeometry())
        feature.setAttributes(values)
        assert out.dataProvider().addFeature(feature)
    return out


def points(lon, lat):
    return layer(
        "Point", [(f"POINT({float(x)!r} {float(y)!r})",) for x, y in zip(lon, lat, strict=True)]
    )


def table_in(path, name):
    """A destination inside a GeoPackage."""
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def opened(source):
    result = source if isinstance(source, QgsVectorLayer) else QgsVectorLayer(str(source))
    assert result.isValid()
    return result


def rows(source):
    """Each feature as a dict, with its shapely geometry under "geometry"."""
    source, out = opened(source), []
    for feature in source.getFeatures():
        values = [None if value == NULL else value for value in feature.attributes()]
        wkb = bytes(feature.geometry().asWkb())
        row = dict(zip(source.fields().names(), values, strict=True))
        out.append({**row, "geometry": shapely.from_wkb(wkb) if wkb else None})
    return out


def column(source, name):
    return [row[name] for row in rows(source)]


def sampled(beams, lon, lat, field="gain_db", **options):
    """A column of `gainatpoints`, with NaN for NULL."""
    found = output("gainatpoints", BEAMS=beams, INPUT=points(lon, lat), **options)
    return np.array(column(found, field), float)


def raster(path):
    """Values (NaN for no data), and the x and y of pixel centres."""
    dataset = gdal.Open(str(path))
    band = dataset.GetRasterBand(1)
    values = np.frombuffer(band.ReadRaster(), np.float32).reshape(band.YSize, band.XSize)
    west, dx, _, north, _, dy = dataset.GetGeoTransform()
    x, y = np.meshgrid(
        west + dx * (np.arange(band.XSize) + 0.5), north + dy * (np.arange(band.YSize) + 0.5)
    )
    return np.where(values == band.GetNoDataValue(), np.nan, values), x, y
