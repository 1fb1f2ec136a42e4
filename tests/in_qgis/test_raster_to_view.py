import numpy as np
import pytest
from osgeo import gdal
from pyproj import Transformer
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsRasterLayer,
    QgsRasterRange,
)
from qgis_helpers import SPOT, Log, output, raster

KINDS = {"uint8": gdal.GDT_Byte, "int16": gdal.GDT_Int16, "float64": gdal.GDT_Float64}
WORLD = (-180, 1, 0, 90, 0, -1)


def saved(path, values, terms=WORLD, crs="EPSG:4326", no_data=None, palette=None):
    bands, height, width = values.shape
    driver = gdal.GetDriverByName("GTiff")
    dataset = driver.Create(str(path), width, height, bands, KINDS[values.dtype.name])
    if terms:
        dataset.SetGeoTransform(terms)
    dataset.SetProjection(QgsCoordinateReferenceSystem(crs).toWkt())
    if no_data is not None:
        dataset.GetRasterBand(1).SetNoDataValue(no_data)
    if palette:
        dataset.GetRasterBand(1).SetColorTable(palette)
    dataset.WriteRaster(0, 0, width, height, values.tobytes())
    return path


def read(path):
    dataset = gdal.Open(str(path))
    values = np.frombuffer(dataset.ReadRaster(buf_type=gdal.GDT_Float64))
    values = values.reshape(-1, dataset.RasterYSize, dataset.RasterXSize)
    west, size, _, north, _, _ = dataset.GetGeoTransform()
    rows, columns = np.indices(values.shape[1:]) + 0.5
    return dataset, values, west + size * columns, north - size * rows


def places(sat_lon, pitch, roll):
    """By PROJ's nsper, which gives the tangents of pitch and roll."""
    height = 42164e3 - 6378200
    nsper = Transformer.from_pipeline(f"+proj=nsper +R=6378200 +h={height} +lon_0={sat_lon}")
    return nsper.transform(*(height * np.tan(np.radians([pitch, roll]))), direction="INVERSE")


@pytest.mark.parametrize("west", [-180, 0])
def test_each_pixel_is_the_one_that_proj_finds(tmp_path, west):
    rows, columns = np.indices((720, 1440))
    terms = (west, 0.25, 0, 90, 0, -0.25)
    source = saved(tmp_path / "a.tif", np.array([columns, rows], np.int16), terms, no_data=-1)
    dataset, values, x, y = read(
        output("rastertoview", INPUT=source, SAT_LON=-170, PIXEL_SIZE=0.03)
    )
    lon, lat = places(-170, x, y)
    seen = np.isfinite(lon)
    assert dataset.GetRasterBand(1).DataType == gdal.GDT_Int16 and (values[:, ~seen] == -1).all()
    expected = np.floor([(lon[seen] - west) % 360 * 4, (90 - lat[seen]) * 4])
    np.testing.assert_array_equal(values[:, seen], expected)
    assert 8.7 < x.max() < 8.9 and 8.7 < -y.min() < 8.9


def test_a_turned_projected_raster_is_framed_and_blended(tmp_path):
    terms, (rows, columns) = (3e5, 4000, 1000, 5e6, 1000, -4000), np.indices((100, 120)) + 0.5
    plane = (2 * columns + 3 * rows)[None]
    source = saved(tmp_path / "a.tif", plane, terms, "EPSG:32633")
    result = output(
        "rastertoview", INPUT=source, SAT_LON=-20, RESAMPLING="bilinear", PIXEL_SIZE=0.004
    )
    _, (values,), x, y = read(result)
    utm = Transformer.from_pipeline("+proj=utm +zone=33 +ellps=WGS84").transform(*places(-20, x, y))
    offsets = np.stack(utm, axis=-1) - [3e5, 5e6]
    pixels = offsets @ np.linalg.inv([[4000, 1000], [1000, -4000]])
    assert (np.isfinite(values) == ((pixels > 0) & (pixels < [120, 100])).all(axis=-1)).all()
    inner = ((pixels > 0.5) & (pixels < [119.5, 99.5])).all(axis=-1)
    np.testing.assert_allclose(values[inner], pixels[inner] @ [2, 3], atol=1e-6)
    assert (
        inner.mean() > 0.3
        and np.isnan([*values[[0, -1]].ravel(), *values[:, [0, -1]].ravel()]).all()
    )


def test_a_gain_raster_in_view_goes_to_other_axes():
    beams = output("ellipticalbeam", **SPOT)
    source = output("gainraster", BEAMS=beams, SPACE="view", PIXEL_SIZE=0.02)
    result = output("rastertoview", INPUT=source, SAT_LON=10, AXES="u/v", PIXEL_SIZE=2e-4)
    values, u, v = raster(result)
    gain, pitch, roll = raster(source)
    top, there = np.nanargmax(values), np.nanargmax(gain)
    assert np.nanmax(values) == np.nanmax(gain)
    tangents = np.tan(np.radians([pitch.flat[there], roll.flat[there]]))
    expected = tangents / np.sqrt(1 + tangents @ tangents)
    assert (u.flat[top], v.flat[top]) == pytest.approx(expected, abs=2e-4)
    assert "SatBeam_view_10E" in QgsRasterLayer(result).crs().toWkt()


@pytest.mark.parametrize("bands", [1, 3, 4])
def test_a_picture_keeps_its_colours_and_is_clear_off_the_earth(tmp_path, bands):
    palette = gdal.ColorTable()
    palette.SetColorEntry(255, (1, 2, 3, 255))
    values = np.full((bands, 180, 360), 255, np.uint8)
    source = saved(tmp_path / "a.tif", values, palette=palette if bands == 1 else None)
    dataset, values, x, y = read(output("rastertoview", INPUT=source, SAT_LON=0, PIXEL_SIZE=0.2))
    assert (values == 255 * np.isfinite(places(0, x, y)[0])).all()
    first, last = dataset.GetRasterBand(1), dataset.GetRasterBand(dataset.RasterCount)
    assert last.GetColorInterpretation() == gdal.GCI_AlphaBand and len(values) == (
        2 if bands == 1 else 4
    )
    if bands == 1:
        assert first.GetColorTable().GetColorEntry(255) == (1, 2, 3, 255)
        with pytest.raises(QgsProcessingException, match="palette"):
            output("rastertoview", INPUT=source, SAT_LON=0, RESAMPLING="bilinear")
    else:
        assert first.GetColorInterpretation() == gdal.GCI_RedBand


def test_no_value_is_lost_to_no_data_and_the_layers_own_settings_hold(tmp_path):
    values = np.broadcast_to(np.array([0, 7, 255], np.uint8).repeat(2), (1, 6, 6))
    source = QgsRasterLayer(str(saved(tmp_path / "a.tif", values, (0, 1, 0, 6, 0, -1), "")))
    with pytest.raises(QgsProcessingException, match="no CRS"):
        output("rastertoview", INPUT=source, SAT_LON=0)
    source.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    source.dataProvider().setUserNoDataValue(1, [QgsRasterRange(7, 7)])
    options = {"SAT_LON": 0, "PIXEL_SIZE": 0.02, "RESAMPLING": "bilinear"}
    dataset, values, _, _ = read(output("rastertoview", INPUT=source, **options))
    assert set(values.flat) == {0, 255, dataset.GetRasterBand(1).GetNoDataValue()}


def test_failures_say_why_and_leave_nothing(tmp_path):
    values, out = np.ones((1, 600, 600)), tmp_path / "out"
    out.mkdir()
    source, log = saved(tmp_path / "a.tif", values, (0, 0.01, 0, 6, 0, -0.01)), Log()
    cut = tmp_path / "cut.tif"
    cut.write_bytes(source.read_bytes()[:100_000])
    log.progressChanged.connect(log.cancel)
    for words, feedback, options in [
        ("sign of its longitude", None, {"SAT_LON": 180}),
        ("larger pixels", None, {"PIXEL_SIZE": 1e-7}),
        ("above 0", None, {"PIXEL_SIZE": -1}),
        ("would overwrite", None, {"OUTPUT": source}),
        ("no regular grid", None, {"INPUT": saved(tmp_path / "b.tif", values, None)}),
        ("Is the file whole", None, {"INPUT": cut}),
        ("Cancelled", log, {}),
    ]:
        usual = {"INPUT": source, "SAT_LON": 0, "OUTPUT": out / "v.tif"}
        with pytest.raises(QgsProcessingException, match=words):
            output("rastertoview", feedback, **{**usual, **options})
        assert list(out.iterdir()) == []
