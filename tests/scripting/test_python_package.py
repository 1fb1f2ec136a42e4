"""The Python package by itself. scripts/test-package runs this against the installed wheel."""

import importlib.util
import inspect
import subprocess
import sys
import typing

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from common import EXAMPLES, REFERENCE, table, visible_pattern_db

import satbeam_qgis as sb

pytestmark = pytest.mark.filterwarnings("ignore::satbeam_qgis.SatBeamWarning")
SAT, DISH = sb.Satellite(10), sb.Dish(0.6, 12)
ELLIPSE = (10, (12, 42), 2, 1, 30)
SPOT = sb.elliptical_beam(SAT, 12, 42, 2, 1, 30, name="spot", power_dbw=10)


def points(*lonlat, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points(lonlat), crs=4326)


def centres(dataset):
    rows, columns = np.mgrid[: dataset.height, : dataset.width] + 0.5
    t = dataset.transform
    return t.c + t.a * columns, t.f + t.e * rows


def test_there_is_no_qgis_here_and_importing_is_light():
    assert importlib.util.find_spec("qgis") is None
    script = "import sys; from satbeam_qgis import Satellite; sys.exit('geopandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", sb.__all__)
def test_every_public_name_is_documented_and_typed(name):
    value = getattr(sb, name)
    assert value.__doc__
    if inspect.isfunction(value):
        assert set(typing.get_type_hints(value)) == {*inspect.signature(value).parameters, "return"}


@pytest.mark.parametrize("crs", [4326, 3857, 4269])
def test_a_shaped_beam_from_any_crs_matches_akimas_fortran(crs):
    lines, peaks = (
        gpd.read_file(REFERENCE / "nested" / f"{n}.geojson").to_crs(crs)
        for n in ("contours", "peaks")
    )
    beam = sb.shaped_beam(lines, sb.Satellite(-100), "level_db", peaks, "peak_db", residual_db=-10)
    rows = table("nested/expected.csv")
    result = sb.gain_at_points(
        beam, points(*zip(rows["lon"], rows["lat"], strict=True)).to_crs(crs)
    )
    np.testing.assert_allclose(result.gain_db, rows["shaped_db"], atol=1e-4)
    assert result.crs == pyproj.CRS(crs)


@pytest.mark.parametrize("crs", [4326, 3035])
def test_a_raster_follows_the_itu_formula(tmp_path, crs):
    shares = []
    sb.write_gain_raster(SPOT, tmp_path / "g.tif", crs=crs, progress=shares.append)
    with rasterio.open(tmp_path / "g.tif") as dataset:
        x, y = (a[::50, ::50] for a in centres(dataset))
        values = dataset.read(1, masked=True).filled(np.nan)[::50, ::50]
        assert dataset.crs.to_epsg() == crs and dataset.units == ("dB",)
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    np.testing.assert_allclose(values, visible_pattern_db(ELLIPSE, lon, lat), atol=1e-3)
    assert shares == sorted(shares) and len(set(shares)) > 5


def test_a_cancelled_raster_leaves_the_old_file(tmp_path):
    def cancel(share):
        if share > 0.5:
            raise KeyboardInterrupt

    (path := tmp_path / "g.tif").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        sb.write_gain_raster(SPOT, path, progress=cancel)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_view_keeps_its_satellite_in_frames_files_and_rasters(tmp_path):
    places = points((12, 42), (-170, 0), name=["seen", "hidden"])
    with pytest.warns(sb.SatBeamWarning, match="row 1 'hidden'"):
        sb.to_view(places, SAT, "az/el").to_file(tmp_path / "view.shp")
    back = sb.from_view(gpd.read_file(tmp_path / "view.shp"))
    assert (
        back.name.tolist() == ["seen"] and back.geometry[0].distance(shapely.Point(12, 42)) < 1e-9
    )
    sb.write_gain_raster(SPOT, tmp_path / "v.tif", space="view", pixel_size=0.1)
    with rasterio.open(tmp_path / "v.tif") as dataset:
        assert "SatBeam_view_10E" in dataset.crs.to_wkt()
    assert set(sb.graticule(SAT).kind) == {"limb", "meridian", "parallel"}


def test_whole_numbers_keep_their_type_in_the_view(tmp_path):
    grid = {
        "width": 360,
        "height": 180,
        "transform": rasterio.Affine(1, 0, -180, 0, -1, 90),
        "crs": "EPSG:4326",
    }
    with rasterio.open(tmp_path / "in.tif", "w", count=1, dtype="uint8", **grid) as dataset:
        dataset.write(np.repeat(np.arange(180, dtype="uint8")[:, None], 360, axis=1), 1)
    sb.raster_to_view(tmp_path / "in.tif", tmp_path / "out.tif", SAT, pixel_size=0.1)
    with rasterio.open(tmp_path / "out.tif") as dataset:
        values, (_, lat) = dataset.read(1, masked=True), SAT.to_earth(*centres(dataset))
    assert values.dtype == np.uint8 and (values.mask == np.isnan(lat)).all()
    assert (values.compressed() == np.floor(90 - lat[~values.mask])).all()


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_beam_layers_come_back_and_follow_edits(tmp_path, suffix):
    beams = [SPOT, *sb.import_gxt(EXAMPLES / "pacific.gxt").beams]
    sb.write_beams(beams, tmp_path / f"b.{suffix}")
    assert set(sb.read_beams(tmp_path / f"b.{suffix}")) == set(beams)
    sb.write_beams(sb.beam_frame(SPOT).assign(major_deg=4, channel=7), tmp_path / f"e.{suffix}")
    (wider,) = sb.read_beams(tmp_path / f"e.{suffix}")
    assert gpd.read_file(tmp_path / f"e.{suffix}").channel.tolist() == [7]
    assert wider.peak_db == pytest.approx(44.447 - 10 * np.log10(4))


def test_groups_margins_and_a_table_of_feeds():
    places = points((0, 0), (4, 3), (20, 20), group=["a", "a", "b"])
    beams, stations = sb.minimum_ellipses(places, SAT, "group")
    assert [beam.name for beam in beams] == ["a", "b"] and stations.beam.tolist() == ["a", "a", "b"]
    # A station alone has half the least beamwidth, 0.3, less the pointing error, 0.1.
    assert stations.margin_deg.tolist() == pytest.approx([0, 0, 0.2], abs=1e-5)
    reflector = sb.Reflector(
        frequency_ghz=12, diameter_m=2, focal_length_m=3, clearance_m=0.3, edge_taper_db=-10
    )
    design = sb.multifeed_beam(SAT, reflector, places[:2])
    again = sb.multifeed_beam(
        SAT, reflector, places[:2], feeds=design.feeds, bore_lonlat_deg=design.beam.bore_lonlat_deg
    )
    assert again.min_gain_dbi == pytest.approx(design.min_gain_dbi, abs=1e-6)


def test_each_station_can_have_its_dish_and_each_beam_its_channel():
    other = sb.elliptical_beam(sb.Satellite(13), 12, 42, 2, 1, name="other", power_dbw=10)
    places, layer = points((12, 42), (12, 42)), sb.beam_frame([SPOT, other])
    small, large = sb.ci_at_points(SPOT, other, places, [DISH, sb.Dish(1.2, 12)]).ci_db
    assert large > small + 6
    apart = sb.ci_at_points(
        *[layer.assign(channel=[1, 2])] * 2, places, DISH, channel_field="channel"
    )
    assert apart.ci_db.isna().all()


def test_a_satellite_on_the_dishs_axis_gives_its_own_pfd():
    positions = pd.DataFrame({"time_s": [0, 1], "lon": [10, -170], "lat": 0, "alt_km": 1000})
    pfd = pd.DataFrame({"elev_deg": [0, 90], "pfd_db": [-160, -150]})
    study = sb.ngso_interference(
        points((10, 0)), SAT, DISH, positions=positions, pfd_db=pfd, series=True
    )
    assert study.series.epfd_db.tolist() == pytest.approx([-150, np.nan], nan_ok=True)
    assert "<svg" in study.html


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: sb.minimum_ellipse(points((0, 0)).set_crs(None, allow_override=True), SAT),
            "no CRS",
        ),
        (lambda: sb.minimum_ellipse(points((0, 0), (170, 0)), SAT), "row 1"),
        (lambda: sb.minimum_ellipse("italy.gpkg", SAT), "GeoDataFrame"),
        (lambda: sb.minimum_ellipses(points((0, 0)), SAT, "country"), "no column 'country'"),
        (lambda: sb.gain_contours("beams.gpkg"), "read_beams"),
        (lambda: sb.gain_at_points(SPOT, points((0, 0)), "loudness"), "quantity"),
        (lambda: sb.write_beams(SPOT, "beams.shp"), "GeoPackage"),
        (lambda: sb.write_gain_raster(SPOT, "/no/such/folder/g.tif"), "Could not write"),
    ],
)
def test_mistakes_are_explained(call, message):
    with pytest.raises(sb.SatBeamError, match=message):
        call()


@pytest.mark.parametrize("levels", ["46", 46, np.float32(46), np.array(46), np.array([46]), {46}])
def test_one_level_in_any_form(levels):
    assert list(sb.coverage(SPOT, levels, "eirp")["level_db"]) == [46]
    assert list(sb.gain_contours(SPOT, levels, "eirp")["level_db"]) == [46]
    assert list(sb.elevation_contours(SAT, levels)["elev_deg"]) == [46]


def test_levels_as_text_are_read_as_in_a_dialog(tmp_path):
    assert sorted(sb.gain_contours(SPOT, "-3, -10")["level_db"]) == [-10, -3]
    for write in (sb.export_gxt, sb.write_beam_report):
        for levels in ("high", "-3,5", [-3, None]):
            with pytest.raises(sb.SatBeamError, match="levels_db"):
                write(SPOT, tmp_path / "a", levels)


def test_every_satellite_argument_says_to_give_a_satellite():
    functions = [f for name in sb.__all__ if inspect.isfunction(f := getattr(sb, name))]
    takers = [f for f in functions if "satellite" in inspect.signature(f).parameters]
    assert len(takers) > 15
    for function in takers:
        each = inspect.signature(function).parameters.values()
        needed = {p.name: None for p in each if p.default is p.empty and p.kind != p.VAR_KEYWORD}
        with pytest.raises(sb.SatBeamError, match=r"Give Satellite\(0\)"):
            function(**{**needed, "satellite": 0})


@pytest.mark.filterwarnings("error")
def test_read_beams_finds_the_beam_layer_or_names_the_choices(tmp_path):
    path = tmp_path / "a.gpkg"
    with pytest.raises(sb.SatBeamError, match=r"a\.gpkg cannot be read"):
        sb.read_beams(path)
    for name in ("layer_styles", "towns", "ports"):
        points((0, 0), name=["a"]).to_file(path, layer=name)
    with pytest.raises(sb.SatBeamError, match=r"no beam layer.*towns"):
        sb.read_beams(path)
    sb.write_beams(SPOT, path, "first")
    assert [beam.name for beam in sb.read_beams(path)] == ["spot"]
    sb.write_beams([SPOT, SPOT], path, "second")
    assert len(sb.read_beams(path, "second")) == 2
    for layer in (None, "third"):
        with pytest.raises(sb.SatBeamError, match=r"first.*second"):
            sb.read_beams(path, layer)


def test_figures_by_area_can_be_only_those_that_are_reached():
    beam = sb.elliptical_beam(sb.Satellite(10), 12, 42, 2, 2)
    boxes = [shapely.box(lon, 41, lon + 1, 43) for lon in (50, 16, 12)]
    areas = gpd.GeoDataFrame({"name": ["far", "near", "aim"]}, geometry=boxes, crs=4326)
    assert sb.coverage(beam, -3, areas=areas, only_reached=True).name.tolist() == ["aim", "near"]
