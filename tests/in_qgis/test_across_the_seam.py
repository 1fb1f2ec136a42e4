"""One area gives one result, however it is drawn. Its other forms are made with GDAL's PROJ."""

import numpy as np
import pytest
import shapely
from common import FAULTS
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle, QgsReferencedRectangle
from qgis_helpers import Log, column, countries, layer, output, raster, rows, sampled
from shapely.affinity import translate

OTHER = FAULTS / "other"
GEOS = "+proj=geos +lon_0=10 +h=35785831 +ellps=WGS84"


def projected(area, code):
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.SetFromUserInput("OGC:CRS84")
    target.ImportFromEPSG(code)
    target.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    move = osr.CoordinateTransformation(source, target)
    shape = shapely.transform(area, lambda xy: np.array(move.TransformPoints(xy.tolist()))[:, :2])
    return layer("Polygon", [(shape.wkt,)], crs=f"EPSG:{code}")


def forms(seed):
    """A jagged area across 180 degrees or, for an odd seed, round the north pole."""
    rng = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    wave = 1 + 0.2 * np.sin(3 * turn + rng.uniform(0, 6)) + 0.1 * np.cos(7 * turn)
    if seed % 2:
        ring = np.column_stack([np.degrees(turn) + 0.25, 90 - 27 * wave])
        start = (ring[0] + ring[-1]) / 2 * (0, 1)
        whole = shapely.Polygon([start, *ring, (360, start[1]), (360, 90), (0, 90)])
    else:
        ring = (rng.uniform(177, 183), rng.uniform(10, 40)) + 8 * (
            wave * [np.cos(turn), np.sin(turn)]
        ).T
        whole = shapely.Polygon(ring)
    jumping = shapely.Polygon(np.add(ring, (180, 0)) % 360 - (180, 0))
    world = shapely.box(-180, -90, 180, 90)
    halves = [whole & world, translate(whole, -360) & world]
    return {
        "past 180": layer("Polygon", [(whole.wkt,)]),
        "split": layer(
            "MultiPolygon",
            [(shapely.multipolygons(shapely.get_parts(shapely.union_all(halves))).wkt,)],
        ),
        "jumping": layer("Polygon", [(jumping.wkt,)]),
        "jumping in NAD83": layer("Polygon", [(jumping.wkt,)], crs="EPSG:4269"),
        "polar": projected(jumping, 3413),
        **({} if seed % 2 else {"Pacific": projected(jumping, 3832)}),
    }


def results(area, sat_lon, beam):
    seen, places = (
        {"INPUT": area, "SAT_LON": sat_lon},
        np.meshgrid(sat_lon + np.arange(-70, 71, 5), range(0, 75, 3)),
    )
    lon, lat = (np.ravel(places[0]) + 180) % 360 - 180, np.ravel(places[1])
    (ellipse,) = rows(output("minimumellipse", **seen))
    (covered,) = rows(output("coverage", BEAMS=beam, AREAS=area, LEVELS="-3"))
    feeds = output("multifeedbeam", **seen, DIAMETER=0.6, FOCAL_LENGTH=0.9, WEIGHTS="equal")
    (view,) = column(output("toview", **seen), "geometry")
    sizes = (
        ellipse["major_deg"],
        ellipse["minor_deg"],
        covered["area_km2"],
        covered["area_pct"],
        view.area,
    )
    gains = [sampled(b, lon, lat) for b in (output("polygonbeam", **seen, PEAK_GAIN=35), feeds)]
    return sizes, gains[0], gains[1].clip(-10)


@pytest.mark.parametrize(("seed", "sat_lon"), [(0, 172), (2, 103), (1, 175), (3, 10)])
def test_every_form_of_an_area_gives_the_same_results(seed, sat_lon):
    """From 103 degrees, and round the pole, it is partly hidden."""
    beam = output(
        "ellipticalbeam", SAT_LON=sat_lon, BORE_LON=sat_lon, BORE_LAT=40, MAJOR=18, MINOR=9
    )
    found = {name: results(area, sat_lon, beam) for name, area in forms(seed).items()}
    sizes, *gains = found.pop("past 180")
    assert min(sizes) > 0
    for name, (own_sizes, *own_gains) in found.items():
        np.testing.assert_allclose(own_sizes, sizes, rtol=0.002, err_msg=name)
        np.testing.assert_allclose(own_gains, gains, atol=0.02, err_msg=name)


@pytest.mark.parametrize(
    ("name", "sat_lon", "place", "gain_dbi", "words"),
    [
        ("pacific-mercator-area", 110, (110, -20), 4.3, "beyond the horizon"),
        ("jump-partly-hidden", 110, (110, -20), 4.3, "the short way"),
        ("jump-partly-hidden", 140, (180, -20), 38, "the short way"),
        ("arctic-cap-3413", 10, (10, 70), 38, "beyond the horizon"),
        ("seam-gap", 172, (180, -20), 38, "extended to it"),
    ],
)
def test_polygon_beams_keep_their_insides(name, sat_lon, place, gain_dbi, words):
    values = {"INPUT": OTHER / f"{name}.geojson", "SAT_LON": sat_lon, "PEAK_GAIN": 38}
    beam = output("polygonbeam", log := Log(), **values)
    assert sampled(beam, *zip(place), QUANTITY="absolute") == pytest.approx(gain_dbi, abs=0.05)
    assert words in log
    if sat_lon == 110:
        assert column(beam, "bore_lon") == pytest.approx([172.8], abs=0.05)


def test_a_box_gives_one_beam_whole_split_or_with_a_gap():
    sources = [OTHER / "jump-partly-hidden.geojson", OTHER / "seam-gap.geojson"]
    sources.append(layer("Polygon", [(shapely.box(170, -30, 190, -10).wkt,)]))
    beams = [output("polygonbeam", INPUT=source, SAT_LON=172) for source in sources]
    gains = [sampled(beam, [180, 175, 180], [-30, -31, -9]) for beam in beams]
    np.testing.assert_allclose(gains[:2], gains[2:] * 2, atol=1e-6)


def test_the_world_map_has_no_trough_along_180():
    beam = output("polygonbeam", INPUT=countries("Russia"), SAT_LON=172, BEAMLET=0.1)
    assert sampled(beam, [179.95, 180, -179.95], [67.3] * 3) == pytest.approx(0, abs=0.01)


def test_an_outline_with_vertices_on_180():
    source = OTHER / "vertex-on-180.geojson"
    (beam,) = rows(output("minimumellipse", log := Log(), INPUT=source, SAT_LON=172))
    assert (beam["major_deg"], beam["minor_deg"]) == pytest.approx((1.37, 1.20), abs=0.005)
    assert "the short way" in log


def test_a_band_round_the_world_stays_one():
    band = layer("Polygon", [(shapely.box(-180, -10, 180, 10).wkt,)])
    (view,) = column(output("toview", log := Log(), INPUT=band, SAT_LON=100), "geometry")
    assert view.bounds[2] > 8.6 and "short way" not in log


@pytest.mark.parametrize("algorithm", ["gainraster", "ciraster"])
@pytest.mark.parametrize(
    ("box", "crs", "expected"),
    [
        ((1.7e6, -3.4e6, 5e6, 0), "EPSG:3832", (165.27, -29.36, 194.92, 0)),
        ((165, -30, 195, 0), "EPSG:4269", (165, -30, 195, 0)),
        ((-2e6, -2e6, 2e6, 2e6), "EPSG:3413", (-180, 64.31, 180, 90)),
        ((-5.5e6, -5.5e6, 5.5e6, 5.5e6), f"PROJ:{GEOS}", (-71.3, -81.33, 91.3, 81.33)),
    ],
)
def test_an_extent_in_another_crs_is_covered_whole(algorithm, box, crs, expected):
    beams = [
        output("ellipticalbeam", SAT_LON=x, BORE_LON=x, BORE_LAT=0, POWER=9) for x in (172, 175)
    ]
    given = (
        {"BEAMS": beams[0]}
        if algorithm == "gainraster"
        else dict(zip(("WANTED", "INTERFERERS"), beams, strict=True))
    )
    extent = QgsReferencedRectangle(QgsRectangle(*box), QgsCoordinateReferenceSystem(crs))
    _, x, y = raster(output(algorithm, **given, EXTENT=extent, PIXEL_SIZE=0.25))
    found = x.min() - 0.125, y.min() - 0.125, x.max() + 0.125, y.max() + 0.125
    assert found == pytest.approx(expected, abs=0.26)


def test_a_world_raster_is_blended_across_its_seam():
    values = {"INPUT": OTHER / "global-wave.tif", "SAT_LON": 180, "PIXEL_SIZE": 0.02}
    view, x, y = raster(output("rastertoview", **values, RESAMPLING="bilinear"))
    steps = np.abs(np.diff(view[(np.abs(x) < 1.5) & (np.abs(y) < 0.011) & (y > 0)]))
    assert steps.max() < 1.2 * np.median(steps)


def test_an_outline_joins_the_same_vertices_in_every_crs():
    corners = shapely.Polygon([(-10, 40), (35, 42), (30, 62), (-5, 58)])
    areas = layer("Polygon", [(corners.wkt,)]), projected(corners, 3413)
    beams = [output("polygonbeam", INPUT=area, SAT_LON=10) for area in areas]
    gains = [sampled(beam, [12, 12, 40, -15], [38, 65, 50, 50]) for beam in beams]
    np.testing.assert_allclose(*gains, atol=1e-6)


@pytest.mark.parametrize("code", [3857, 6933, 4807])
def test_an_area_may_jump_across_a_map_of_the_world(code):
    box = shapely.box(170, -25, 191, -5).segmentize(1.3)
    jumping = shapely.transform(box, lambda xy: xy - np.outer(xy[:, 0] > 180, (360, 0)))
    (view,) = column(
        output("toview", INPUT=layer("Polygon", [(box.wkt,)]), SAT_LON=172), "geometry"
    )
    moved = output("toview", log := Log(), INPUT=projected(jumping, code), SAT_LON=172)
    assert column(moved, "geometry")[0].symmetric_difference(view).area < 0.002 * view.area
    assert "the short way" in log


def test_a_band_round_a_map_of_the_world_stays_one():
    band = layer(
        "Polygon", [(shapely.box(-20037508.34, 0, 20037508.34, 1e6).wkt,)], crs="EPSG:3857"
    )
    (view,) = column(output("toview", log := Log(), INPUT=band, SAT_LON=100), "geometry")
    assert view.bounds[2] > 8.6 and "short way" not in log


@pytest.mark.parametrize("west", [-180, 0])
def test_the_polygon_beam_of_a_band_follows_its_parallels(west):
    band = layer("Polygon", [(shapely.box(west, 30, west + 360, 50).wkt,)])
    beam = output("polygonbeam", INPUT=band, SAT_LON=10)
    assert sampled(beam, [10, 10, 40], [30, 50, 50]) == pytest.approx(-3, abs=0.02)


def test_a_mercator_raster_may_run_past_180(tmp_path):
    counts, metres = [], 6378137 * np.radians(1)
    top = 6378137 * np.log(np.tan(np.radians(45 + 10 / 2)))
    for code, terms in (
        (4326, (170, 1, 0, 10, 0, -1)),
        (3857, (170 * metres, metres, 0, top, 0, -top / 10)),
    ):
        dataset = gdal.GetDriverByName("GTiff").Create(
            str(path := tmp_path / f"{code}.tif"), 20, 20, 1, gdal.GDT_Float32
        )
        dataset.SetGeoTransform(terms)
        dataset.SetProjection(QgsCoordinateReferenceSystem(f"EPSG:{code}").toWkt())
        dataset = None
        view = raster(output("rastertoview", INPUT=path, SAT_LON=172, PIXEL_SIZE=0.05))[0]
        counts.append(np.isfinite(view).sum())
    assert counts[1] == pytest.approx(counts[0], rel=0.01)
