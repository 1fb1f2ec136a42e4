"""A saved result is whole, or the run fails and leaves none. Its input is never harmed."""

import resource
from contextlib import contextmanager

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl
from qgis_helpers import SPOT, Log, column, layer, opened, output, points


@contextmanager
def room_for(size_bytes):
    """A limit on the size of files stands for a disk that fills up."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def fails_without_room(folder, name, algorithm, **parameters):
    output(algorithm, **parameters, OUTPUT=folder / name)
    sizes = [f.stat().st_size for f in folder.iterdir() if f.suffix not in (".qml", ".qmd")]
    # A database's index and style come last, and its rows are whole without them.
    for share in (0.3, 0.5) if name.endswith(("gpkg", "sqlite")) else (0.5, 0.9, 0.999):
        (small := folder / str(share)).mkdir()
        with pytest.raises(QgsProcessingException, match="disk"), room_for(int(share * max(sizes))):
            output(algorithm, **parameters, OUTPUT=small / name)
        assert list(small.iterdir()) == []


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "shp", "geojson", "geojsonl", "fgb", "csv"])
def test_a_layer(tmp_path, suffix):
    places = points(*np.random.default_rng(1).uniform(-40, 40, (2, 3000)))
    fails_without_room(tmp_path, f"a.{suffix}", "lookangles", INPUT=places, SAT_LON=0)


def test_rasters(tmp_path):
    beams = output("ellipticalbeam", **SPOT)
    (gain := tmp_path / "gain").mkdir()
    fails_without_room(gain, "a.tif", "gainraster", BEAMS=beams, PIXEL_SIZE=0.1)
    (view := tmp_path / "view").mkdir()
    options = {"INPUT": gain / "a.tif", "SAT_LON": 10, "PIXEL_SIZE": 0.01}
    fails_without_room(view, "a.tif", "rastertoview", **options)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_a_row_without_a_place_is_kept_or_refused(tmp_path, suffix):
    places = layer("Point", [("POINT(9 9)", "a"), ("POINT(1 1)", "b"), (None, "c")], "name:string")
    result = output("lookangles", INPUT=places, SAT_LON=0, OUTPUT=tmp_path / f"a.{suffix}")
    assert column(result, "name") == ["a", "b", "c"]
    with pytest.raises(QgsProcessingException, match="Row 3 of OUTPUT has no geometry"):
        output("lookangles", INPUT=places, SAT_LON=0, OUTPUT=tmp_path / "a.fgb")
    assert not (tmp_path / "a.fgb").exists()


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "csv"])
def test_a_layer_with_no_fields(tmp_path, suffix):
    view = output("toview", INPUT=points([1, 2], [3, 4]), SAT_LON=0)
    assert output("fromview", INPUT=view, OUTPUT=tmp_path / f"a.{suffix}")


@pytest.mark.parametrize("name", ["my stations.csv", "100%.csv", "Z\u00fcrich?.csv"])
def test_a_delimited_text_layer_is_not_overwritten(tmp_path, name):
    (path := tmp_path / name).write_text("x,y\n10,45\n")
    address = QUrl.fromLocalFile(str(path)).toEncoded().data().decode()
    places = QgsVectorLayer(f"{address}?xField=x&yField=y&crs=EPSG:4326", "a", "delimitedtext")
    assert places.featureCount() == 1
    with pytest.raises(QgsProcessingException, match="would overwrite INPUT"):
        output("lookangles", INPUT=places, SAT_LON=0, OUTPUT=path)
    assert path.read_text() == "x,y\n10,45\n"


@pytest.mark.parametrize(
    ("name", "typed"),
    [("st_19.2E.gpkg", "st_19.2E"), ("k.shp", "k.SHP"), ("k.shp", "k.dbf"), ("k.gpkg", "k")],
)
def test_an_input_is_safe_from_the_name_that_qgis_makes(tmp_path, name, typed):
    source = output("lookangles", INPUT=points([9], [9]), SAT_LON=0, OUTPUT=tmp_path / name)
    with pytest.raises(QgsProcessingException, match="would overwrite INPUT"):
        output("lookangles", INPUT=source, SAT_LON=0, OUTPUT=tmp_path / typed)
    assert len(column(source, "elev_deg")) == 1


def test_results_that_get_another_name(tmp_path):
    beams, place = output("ellipticalbeam", **SPOT, OUTPUT=tmp_path / "19.2E"), points([9], [9])
    output("coverage", BEAMS=beams, LEVELS="-3", OUTPUT=tmp_path / "table.shp")
    output("lookangles", INPUT=place, SAT_LON=0, OUTPUT=tmp_path / "upper.SHP")
    assert column(tmp_path / "19.2E.gpkg", "major_deg") == [2]
    assert column(tmp_path / "table.dbf", "level_db") == [-3]
    assert len(column(tmp_path / "upper.shp", "elev_deg")) == 1


@pytest.mark.parametrize("suffix", ["gpx", "dxf"])
def test_a_format_that_cannot_hold_the_fields_leaves_no_file(tmp_path, suffix):
    with pytest.raises(QgsProcessingException):
        output("lookangles", INPUT=points([9], [9]), SAT_LON=0, OUTPUT=tmp_path / f"a.{suffix}")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("count", [2, 3])
def test_a_large_geopackage_says_if_it_has_no_index(tmp_path, monkeypatch, count):
    monkeypatch.setattr("satbeam.algorithms.layers.destinations._MOST_ROWS_INDEXED", 2)
    log, places = Log(), points(range(count), range(count))
    result = opened(output("toview", log, INPUT=places, SAT_LON=0, OUTPUT=tmp_path / "a.gpkg"))
    skipped = count > 2 and tuple(map(int, gdal.__version__.split(".")[:2])) < (3, 8)
    present = type(result).SpatialIndexPresence.SpatialIndexPresent
    assert ("no spatial index" in log) == (result.hasSpatialIndex() != present) == skipped
    assert result.featureCount() == count
    output("native:createspatialindex", INPUT=result)
    assert result.hasSpatialIndex() == present
