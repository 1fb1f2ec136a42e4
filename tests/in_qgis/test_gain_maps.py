"""gainraster, gaincontours and gainatpoints, against the ITU's pattern by Earth-centred vectors."""

import numpy as np
import pyproj
import pytest
import shapely
from common import beam_angles_deg, spreading_db, standard_pattern_db, visible_pattern_db
from osgeo import gdal
from qgis.core import QgsProcessingException, edit
from qgis_helpers import SPOT, SPOT_ELLIPSE, Log, column, layer, output, points, raster, rows, run

PEAK_DBI = 44.447 - 10 * np.log10(2)
OTHER = {**SPOT, "SAT_LON": -30, "BORE_LON": 0, "NAME": "other"}
OTHER_ELLIPSE = (-30, (0, 42), 2, 1, 30)


@pytest.fixture
def spot():
    return output("ellipticalbeam", **SPOT, NAME="spot", POWER=15)


@pytest.fixture
def pair(spot):
    return output("native:mergevectorlayers", LAYERS=[spot, output("ellipticalbeam", **OTHER)])


@pytest.mark.parametrize("quantity", ["relative", "absolute", "crosspolar", "eirp", "pfd"])
def test_every_quantity_at_pixel_centres(spot, quantity):
    path = output(
        "gainraster", BEAMS=spot, QUANTITY=quantity, EXTENT="-90,110,-90,90", PIXEL_SIZE=0.3
    )
    values, lon, lat = raster(path)
    gain = visible_pattern_db(SPOT_ELLIPSE, lon, lat)
    expected = {
        "relative": gain,
        "absolute": gain + PEAK_DBI,
        "crosspolar": np.minimum(gain, -30),
        "eirp": gain + PEAK_DBI + 15,
        "pfd": gain + PEAK_DBI + 15 - spreading_db(10, lon, lat),
    }
    np.testing.assert_allclose(values, expected[quantity], atol=1e-4)


def test_the_default_raster_frames_the_beam_tiled_and_compressed(spot):
    path = output("gainraster", BEAMS=spot)
    values, _, _ = raster(path)
    assert max(values.shape) == 2000 and values.max() == pytest.approx(0, abs=1e-3)
    assert max(values[[0, -1]].max(), values[:, [0, -1]].max()) < -20
    dataset = gdal.Open(path)
    assert dataset.GetRasterBand(1).GetBlockSize() == [256, 256]
    assert dataset.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"


@pytest.mark.parametrize("combine", ["best", "sum"])
def test_beams_of_two_satellites_combine(pair, combine):
    values, lon, lat = raster(
        output("gainraster", BEAMS=pair, COMBINE=combine, EXTENT="-130,110,0,90", PIXEL_SIZE=1)
    )
    a, b = (visible_pattern_db(ellipse, lon, lat) for ellipse in (SPOT_ELLIPSE, OTHER_ELLIPSE))
    both = np.fmax(a, b) if combine == "best" else 10 * np.log10(10 ** (a / 10) + 10 ** (b / 10))
    np.testing.assert_allclose(values, np.where(np.isnan(both), np.fmax(a, b), both), atol=1e-4)
    with pytest.raises(QgsProcessingException, match="share no view"):
        output("gainraster", BEAMS=pair, SPACE="view")


@pytest.mark.parametrize("crs", ["EPSG:3035", "+proj=ortho +lat_0=40 +lon_0=10 +ellps=WGS84"])
def test_a_raster_in_another_crs(spot, crs):
    grid = {"PIXEL_SIZE": 1e5, **({"EXTENT": "-7e6,7e6,-7e6,7e6"} if "ortho" in crs else {})}
    target = f"PROJ4:{crs}" if "ortho" in crs else crs
    values, x, y = raster(output("gainraster", BEAMS=spot, TARGET_CRS=target, **grid))
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    lon, lat = (np.where(np.isfinite(v), v, np.nan) for v in (lon, lat))
    np.testing.assert_allclose(values, visible_pattern_db(SPOT_ELLIPSE, lon, lat), atol=1e-3)
    assert np.nanmax(values) > -0.2


def test_raster_and_contours_in_the_view():
    beam = output("ellipticalbeam", SAT_LON=5, BORE_LON=5, BORE_LAT=0, MAJOR=10, MINOR=10)
    values, pitch, roll = raster(output("gainraster", BEAMS=beam, SPACE="view", PIXEL_SIZE=0.05))
    off_axis = np.degrees(np.arctan(np.hypot(np.tan(np.radians(pitch)), np.tan(np.radians(roll)))))
    on_earth = off_axis < np.degrees(np.arcsin(6378.2 / 42164))
    np.testing.assert_allclose(values, np.where(on_earth, -0.12 * off_axis**2, np.nan), atol=1e-5)
    lines = output("gaincontours", BEAMS=beam, SPACE="view", LEVELS="-3")
    lon, lat = shapely.get_coordinates(column(output("fromview", INPUT=lines), "geometry")).T
    np.testing.assert_allclose(beam_angles_deg(5, (5, 0), lon, lat)[0], 5, atol=0.003)


def test_contours_and_polygons_of_each_beam(pair):
    results = run("gaincontours", BEAMS=pair, LEVELS="-3,-10", OUTPUT_POLYGONS="TEMPORARY_OUTPUT")
    lines, areas = rows(results["OUTPUT"]), rows(results["OUTPUT_POLYGONS"])
    assert [(r["beam"], r["level_db"]) for r in lines] == [
        (b, x) for b in ("spot", "other") for x in (-3, -10)
    ]
    for row, ellipse in zip(lines, [SPOT_ELLIPSE] * 2 + [OTHER_ELLIPSE] * 2, strict=True):
        gain = standard_pattern_db(*ellipse, *shapely.get_coordinates(row["geometry"]).T)
        np.testing.assert_allclose(gain, row["level_db"], atol=0.02)
    assert areas[1]["geometry"].contains(areas[0]["geometry"])


def test_points_get_the_best_beam_or_null(pair):
    log = Log()
    features = [("MULTIPOINT(12 42, -1 41)", "a"), ("MULTIPOINT(170 0)", "b"), (None, "c")]
    result = rows(
        output("gainatpoints", log, BEAMS=pair, INPUT=layer("MultiPoint", features, "name:string"))
    )
    assert [(r["name"], r["beam"]) for r in result] == [
        ("a", "spot"),
        ("a", "other"),
        ("b", None),
        ("c", None),
    ]
    assert result[1]["gain_db"] == pytest.approx(standard_pattern_db(*OTHER_ELLIPSE, -1, 41))
    assert result[1]["offax_deg"] == pytest.approx(beam_angles_deg(-30, (0, 42), -1, 41)[0])
    assert result[2]["gain_db"] is None and "1 point is beyond the horizon" in log


def test_running_on_its_own_output_keeps_both_results(spot):
    first = output("gainatpoints", BEAMS=spot, INPUT=points([12], [42]))
    (row,) = rows(output("gainatpoints", BEAMS=spot, INPUT=first, QUANTITY="absolute"))
    assert (row["gain_db"], row["gain_db_2"]) == pytest.approx((0, PEAK_DBI))


def test_an_edit_in_the_attribute_table_is_followed(spot):
    with edit(spot):
        spot.changeAttributeValue(
            next(spot.getFeatures()).id(), spot.fields().indexOf("major_deg"), 5.0
        )
    (gain,) = column(output("gainatpoints", BEAMS=spot, INPUT=points([20], [44])), "gain_db")
    assert gain == pytest.approx(standard_pattern_db(10, (12, 42), 5, 1, 30, 20, 44))


def test_an_unknown_eirp_names_the_beam_and_the_remedy(pair):
    with pytest.raises(QgsProcessingException, match=r"'other'.*power_dbw"):
        output("gainraster", BEAMS=pair, QUANTITY="eirp")


def test_extrapolation_is_said_only_where_it_is_used():
    rings = [(shapely.Point(0, 0).buffer(r).boundary, level) for r, level in ((3, -2), (6, -4))]
    beam = output(
        "shapedbeam", INPUT=layer("LineString", rings, "db:double"), LEVEL_FIELD="db", SAT_LON=0
    )
    for algorithm, inside, outside in (
        ("gainatpoints", {"INPUT": points([5], [0])}, {"INPUT": points([7], [0])}),
        ("gaincontours", {"LEVELS": "-3,-4"}, {"LEVELS": "-5"}),
        (
            "gainraster",
            {"EXTENT": "0,4,0,4", "PIXEL_SIZE": 1},
            {"EXTENT": "0,8,0,8", "PIXEL_SIZE": 1},
        ),
    ):
        for values, expected in ((inside, False), (outside, True)):
            run(algorithm, log := Log(), BEAMS=beam, **values)
            assert ("extrapolat" in log) == expected
