"""Link budgets by id. The expected values are those of `link_oracles`, or are published."""

import html
import re
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import shapely
from common import EXAMPLES, ORBIT_KM, ecef_km, elevation_deg, standard_pattern_db
from link_oracles import clear_cn_db, faded_cn_db, published, rain_db
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProperty, QgsRenderContext, QgsSettings
from qgis_helpers import (
    SPOT,
    SPOT_ELLIPSE,
    Log,
    column,
    layer,
    opened,
    output,
    points,
    raster,
    rows,
    run,
)

KU = {"FREQUENCY": 12, "BANDWIDTH": 27.5, "DIAMETER": 0.6, "NOISE_TEMPERATURE": 150}
TYPED = {"ATMOSPHERE": "rain", "RAIN_RATE": 45, "RAIN_HEIGHT": 3.5, "ALTITUDE": 0.3}
LON, LAT = np.random.default_rng(3).uniform([[6], [37]], [[19], [47]], (2, 40))
GRID = {"EXTENT": "4,22,35,49", "PIXEL_SIZE": 1}


@pytest.fixture(scope="module")
def beam():
    return output("ellipticalbeam", **SPOT, PEAK_GAIN=41, POWER=13)


@pytest.fixture(scope="module")
def neighbour():
    return output("ellipticalbeam", **{**SPOT, "SAT_LON": 13, "BORE_LON": 17}, POWER=16)


def budgets(beams, stations=None, log=None, **values):
    stations = points(LON, LAT) if stations is None else stations
    found = rows(output("linkatpoints", log, BEAMS=beams, INPUT=stations, **{**KU, **values}))
    return {
        name: np.array(
            [row[name] for row in found],
            object if name in ("modcod", "note", "basis", "beam") else float,
        )
        for name in found[0]
        if name not in ("geometry", "name", "d", "a", "h")
    }


def with_figures(values, lon=LON, lat=LAT):
    features = [(f"POINT({x} {y})", v) for x, y, v in zip(lon, lat, list(values), strict=True)]
    return layer("Point", [(p, v if v is None else float(v)) for p, v in features], "own:double")


def test_the_budget_in_rain_by_hand(beam):
    found = budgets(
        beam, **TYPED, AVAILABILITY=99.95, BACKOFF=2, LOSSES=0.5, TILT=90, REQUIRED_CN=6
    )
    range_km = np.linalg.norm(ecef_km(LON, LAT) - ecef_km(10, 0, ORBIT_KM), axis=-1)
    eirp = 54 + standard_pattern_db(*SPOT_ELLIPSE, LON, LAT) - 2.5
    clear, elevation = clear_cn_db(eirp, range_km, 12, 0.6, 150, 27.5), elevation_deg(10, LON, LAT)
    fade = np.array(
        [rain_db(12, y, el, 45, 3.2, 0.05, 90) for y, el in zip(LAT, elevation, strict=True)]
    )
    np.testing.assert_allclose(found["elev_deg"], elevation, atol=1e-9)
    np.testing.assert_allclose(found["cn_clear"], clear, atol=1e-9)
    np.testing.assert_allclose([found["rain_db"], found["atmos_db"]], [fade, fade], atol=0.002)
    np.testing.assert_allclose(found["cn_db"], faded_cn_db(clear, found["rain_db"], 150), atol=1e-9)
    np.testing.assert_allclose(found["margin_db"], found["cn_db"] - 6)
    assert "P.618-14" in found["basis"][0] and "given rain rate" in found["basis"][0]


@cache
def place_at(elev_deg=None, range_km=None):
    """On the equator, east of a satellite at 0."""
    lon = np.linspace(60, 81, 200_001)
    if range_km:
        return np.interp(range_km, np.linalg.norm(ecef_km(lon, 0) - [ORBIT_KM, 0, 0], axis=-1), lon)
    return np.interp(-elev_deg, -elevation_deg(0, lon, 0), lon)


def aimed_at(lon, **values):
    aim = {"SAT_LON": 0, "BORE_LON": float(lon), "BORE_LAT": 0, "MAJOR": 1, "MINOR": 1}
    return output("ellipticalbeam", **aim, **values), points([lon], [0])


def test_pratt_and_allnutts_example():
    """Satellite Communications, 3rd edition, example 4.6. 0.2 dB of air radiates 12.3 K."""
    diameter = 0.299792458 / 4 / np.pi * np.sqrt(10**4.97 / 0.65)
    link = {"FREQUENCY": 4, "BANDWIDTH": 30, "DIAMETER": diameter, "NOISE_TEMPERATURE": 57.3}
    beam, station = aimed_at(place_at(range_km=40_000), PEAK_GAIN=20, POWER=14)
    found = budgets(beam, station, **link, LOSSES=0.7, ATMOSPHERE="none")
    assert found["cn_db"] == pytest.approx(22.7, abs=0.1)


def test_the_twenty_budgets_of_3gpp():
    """TR 38.821, Table 6.1.3.3-1. A dish of 1 m stands for the terminal's antenna.

    One strong beam serves each elevation, and BACKOFF brings it down to each case.
    """
    strong = cache(lambda elev_deg: aimed_at(place_at(elev_deg), PEAK_GAIN=60, POWER=30))
    for row in published("tr38821_geo_link_budgets.csv"):
        f, eirp_dbw = float(row["f_ghz"]), float(row["eirp_dbm"]) - 30
        dish_dbi = 10 * np.log10(0.65 * (np.pi * f / 0.299792458) ** 2)
        lost = float(row["atmosphere"] + row["shadowing"] + row["scintillation"])
        link = {"FREQUENCY": f, "BANDWIDTH": float(row["bandwidth_mhz"]), "DIAMETER": 1}
        link |= {"ATMOSPHERE": "none", "NOISE_TEMPERATURE": 1000, "LOSSES": lost}
        if row["link"] == "DL":
            link["BACKOFF"] = float(90 - (eirp_dbw + row["gt_dbk"] + 30 - dish_dbi))
        else:
            link["BACKOFF"] = float(60 - (row["gt_dbk"] + 30))
            link["TRANSMIT_POWER"] = float(10 ** ((eirp_dbw - dish_dbi) / 10))
        beam, station = strong(float(row["elevation"]))
        assert budgets(beam, station, **link)["cn_db"] == pytest.approx(row["cn_db"], abs=0.12)


@pytest.mark.parametrize("interfered", [False, True])
@pytest.mark.parametrize("f", [12, 30])
def test_the_solved_dish_and_availability_leave_no_margin(beam, neighbour, f, interfered):
    link = {"FREQUENCY": f, "REQUIRED_CN": 7, "AVAILABILITY": 99.5}
    link |= {"INTERFERERS": neighbour} if interfered else {}
    found = budgets(beam, **link)
    for name, field in (("dish_m", "DIAMETER_FIELD"), ("avail_pct", "AVAILABILITY_FIELD")):
        known = np.isfinite(found[name])
        assert known.sum() > 8 and all(found["note"][~known])
        stations = with_figures(found[name][known], LON[known], LAT[known])
        margin = budgets(beam, stations, **link, **{field: "own"})["margin_db"]
        assert np.abs(margin).max() < 0.002
    assert ((found["dish_m"] <= 0.6) == (found["margin_db"] >= 0)).all()
    assert ((found["avail_pct"] >= 99.5) <= (found["margin_db"] >= 0)).all()


def test_a_bound_is_never_the_answer(beam):
    for required, words in ((-30, "over 99.999 %"), (50, "under 95 %")):
        found = budgets(
            beam, None, log := Log(), REQUIRED_CN=required, BACKOFF=max(required - 40, 0)
        )
        assert np.isnan(found["avail_pct"]).all() and words in log
        assert all(words in note for note in found["note"])
    assert np.isnan(found["dish_m"]).all() and "No dish up to 32 m" in found["note"][0]
    assert set(found["modcod"][found["cn_db"] < -1.85]) == {None}


def test_the_note_tells_a_link_that_never_closes_from_one_that_often_fails(beam, neighbour):
    for more in ({}, {"INTERFERERS": neighbour}):
        found = budgets(beam, FREQUENCY=30, REQUIRED_CN=12, **more)
        noise = 10 ** (-found["cn_clear"] / 10) + 10 ** (-found.get("ci_db", np.inf) / 10)
        never = np.array(["even in clear sky" in str(note) for note in found["note"]])
        assert never.tolist() == (-10 * np.log10(noise) < 12).tolist()
        assert 0 < never.sum() < np.isnan(found["avail_pct"]).sum()


def texts(*rows):
    features = [("POINT(12 42)", *row) for row in rows]
    fields = {"DIAMETER_FIELD": "d", "AVAILABILITY_FIELD": "a", "ALTITUDE_FIELD": "h"}
    return {"stations": layer("Point", features, "d:string,a:string,h:string"), **fields}


def test_text_fields_may_have_their_units(beam):
    given = texts(
        ("0,9", "99,999", "0,35"),
        (" 0.9 m", "99.999 %", "350 m"),
        ("90CM", "99,999\u00a0%", "0.350km"),
        ("900 mm", str(float(np.float32(99.999))), "0.35"),
    )
    typed = budgets(beam, points([12], [42]), DIAMETER=0.9, AVAILABILITY=99.999, ALTITUDE=0.35)
    np.testing.assert_allclose(budgets(beam, **given)["cn_db"], typed["cn_db"].repeat(4))
    for row, words in (
        (("3 ft", "99.9", "0"), "Its DIAMETER: '3 ft' is not a number"),
        (("0.9", "99.9", "1,200 m"), "decimals or thousands"),
    ):
        with pytest.raises(QgsProcessingException, match=words):
            budgets(beam, **texts(row))


def test_an_altitude_that_seems_to_be_in_metres_is_pointed_out(beam):
    """On the coast near Rome, 4 km would lift the station above the rain."""
    found = budgets(beam, log=(log := Log()), **texts(("1", "99.9", "4"), ("1", "99.9", "4 m")))
    assert ["above the ground" in str(note) for note in found["note"]] == [True, False]
    assert "If it is in metres" in log


def test_interference_adds_to_the_noise(beam, neighbour):
    alone, both = (budgets(beam, **more) for more in ({}, {"INTERFERERS": neighbour}))
    ratio = output("ciatpoints", WANTED=beam, INTERFERERS=neighbour, INPUT=points(LON, LAT))
    ci = np.array(column(ratio, "ci_db"))
    np.testing.assert_allclose(both["ci_db"], ci)
    expected = -10 * np.log10(10 ** (-alone["cn_db"] / 10) + 10 ** (-ci / 10))
    np.testing.assert_allclose(both["cn_db"], expected)
    itself = budgets(beam, INTERFERERS=beam)
    np.testing.assert_allclose(itself["cn_db"], alone["cn_db"])
    np.testing.assert_allclose(
        itself["dish_m"], np.where(alone["dish_m"] < 0.2748, np.nan, alone["dish_m"]), rtol=1e-4
    )


def test_the_best_mode_is_the_fastest_that_closes(beam):
    modes = published("dvb-s2_s2x_modcods.csv")
    for standard, own in (("dvb-s2x", modes), ("dvb-s2", modes[modes["standard"] == "DVB-S2"])):
        found = budgets(beam, DIAMETER=1.2, STANDARD=standard, IMPLEMENTATION_MARGIN=0.7)
        bits = [
            own["bit_per_symbol"][own["esn0_db"] <= cn - 0.7].max(initial=0)
            for cn in found["cn_db"]
        ]
        np.testing.assert_allclose(found["mbps"], 27.5 * np.array(bits))
        assert len(set(found["modcod"])) > 5


def test_a_mode_as_the_target_and_a_table_of_ones_own(beam, tmp_path):
    found = budgets(beam, MODCOD="DVB-S2 8psk-3/4")
    np.testing.assert_allclose(found["margin_db"], found["cn_db"] - 8.91)  # ETSI's 7.91, and 1 dB
    table = tmp_path / "modem.csv"
    table.write_text("Modcod;Es/N0 (dB);Spectral efficiency\nslow;6,5;1\nworse;9;0,9\nfast;8;2,5\n")
    own = budgets(beam, MODCOD_TABLE=table, DIAMETER=0.45, MODCOD="fast", IMPLEMENTATION_MARGIN=0)
    np.testing.assert_allclose(own["margin_db"], own["cn_db"] - 8)
    np.testing.assert_allclose(
        own["mbps"], np.select([own["cn_db"] >= 8, own["cn_db"] >= 6.5], [68.75, 27.5])
    )
    assert set(own["modcod"]) == {None, "slow", "fast"}


def test_an_uplink_needs_the_power_that_it_says(tmp_path):
    beam = output("importgxt", INPUT=EXAMPLES / "pacific.gxt", OUTPUT=tmp_path / "a.gpkg")
    receiving = opened(beam)
    changes = {receiving.fields().indexOf(k): v for k, v in (("unit", "dB/K"), ("peak_db", 6.0))}
    assert receiving.dataProvider().changeAttributeValues({1: changes})
    station, link = (
        points([151], [-31]),
        {**TYPED, "FREQUENCY": 20, "BANDWIDTH": 2, "DIAMETER": 1.2},
    )
    found = budgets(beam, station, **link, TRANSMIT_POWER=4, REQUIRED_CN=9)
    (g_t,) = column(
        output("gainatpoints", BEAMS=beam, INPUT=station, QUANTITY="absolute"), "gain_db"
    )
    range_km = np.linalg.norm(ecef_km(151, -31) - ecef_km(160, 0, ORBIT_KM))
    assert found["cn_clear"] == pytest.approx(
        clear_cn_db(10 * np.log10(4) + g_t, range_km, 20, 1.2, 1, 2)
    )
    assert found["cn_db"] == pytest.approx(found["cn_clear"] - found["rain_db"])  # no added noise
    needed = budgets(beam, station, log := Log(), **link, REQUIRED_CN=9)
    assert needed["power_w"] == pytest.approx(found["power_w"]) and np.isnan(needed["cn_db"][0])
    assert "TRANSMIT_POWER is not given" in log
    again = budgets(beam, station, **link, TRANSMIT_POWER=float(found["power_w"][0]), REQUIRED_CN=9)
    assert again["margin_db"] == pytest.approx(0, abs=1e-9)


def test_each_place_is_served_by_its_own_satellite(beam):
    far = output("ellipticalbeam", **{**SPOT, "SAT_LON": 60, "BORE_LON": 70}, POWER=13, NAME="far")
    both = output("native:mergevectorlayers", LAYERS=[beam, far])
    stations = layer("Point", [("POINT(12 42)",), ("POINT(70 42)",), ("POINT(-150 0)",), (None,)])
    found = budgets(both, stations)
    assert found["beam"].tolist() == ["elliptical beam", "far", None, None]
    for index, own in enumerate((beam, far)):
        assert found["cn_db"][index] == pytest.approx(budgets(own, stations)["cn_db"][index])
    assert np.isnan(found["cn_db"][2:]).all()
    assert found["note"][2:].tolist() == ["No satellite is in sight.", None]


def test_a_low_elevation_is_flagged():
    beam, station = aimed_at(place_at(3.0), POWER=20)
    kept = budgets(beam, station, log := Log())
    assert (
        kept["in_data"] == 0 and "under 5 degrees" in kept["note"][0] and "under 5 degrees" in log
    )
    blank = budgets(beam, station, OUTSIDE_DATA="blank")
    assert (
        np.isfinite(kept["cn_db"])
        and np.isnan([blank[n] for n in ("cn_db", "cn_clear", "dish_m", "mbps")]).all()
    )
    assert blank["elev_deg"] == pytest.approx(3) and blank["modcod"][0] is None


@pytest.mark.parametrize(
    ("quantity", "field", "level", "good"),
    [
        ("dish", "dish_m", 0.45, np.less),
        ("margin", "margin_db", 4, np.greater),
        ("cn", "cn_db", 11, np.greater),
        ("availability", "avail_pct", 99.97, np.greater),
        ("throughput", "mbps", 80, np.greater),
        ("fade", "atmos_db", 2.2, np.less),
    ],
)
def test_a_map_its_polygons_and_its_share_follow_the_points(
    beam, tmp_path, quantity, field, level, good
):
    box = shapely.box(6, 37, 20, 47)
    extra = {"OUTPUT_POLYGONS": "TEMPORARY_OUTPUT", "OUTPUT_AREAS": "TEMPORARY_OUTPUT"}
    extra |= {
        "AREAS": layer("Polygon", [(box.wkt,)]),
        "LEVELS": str(level),
        "OUTPUT": tmp_path / "a.tif",
    }
    results = run("linkmap", BEAMS=beam, QUANTITY=quantity, REQUIRED_CN=7, **KU, **GRID, **extra)
    values, x, y = (a.ravel() for a in raster(results["OUTPUT"]))
    np.testing.assert_allclose(
        values, budgets(beam, points(x, y), REQUIRED_CN=7)[field], rtol=1e-6, atol=1e-5
    )
    lon, lat = (a.ravel() for a in np.meshgrid(np.arange(6.1, 20, 0.2), np.arange(37.1, 47, 0.2)))
    found = budgets(beam, points(lon, lat), REQUIRED_CN=7)
    served = good(found[field], level) | np.array(
        ["over 99.999" in str(n) for n in found["note"]]
    ) * (field == "avail_pct")
    (area,) = column(results["OUTPUT_POLYGONS"], "geometry")
    shapely.prepare(area)
    assert 0.1 < served.mean() < 0.9
    assert (shapely.intersects(area, shapely.points(lon, lat)) != served).mean() < 0.003
    share = 100 * np.average(served, weights=np.cos(np.radians(lat)))
    assert column(results["OUTPUT_AREAS"], "area_pct") == [pytest.approx(share, abs=0.7)]
    assert "P.618-14" in results["OUTPUT_AREAS"].metadata().abstract()


def test_areas_are_drawn_by_the_share_that_the_links_own_level_serves(beam, tmp_path):
    """The wide area has no mean availability. Its field `area_pct` pushes ours to another name."""
    boxes = (11.9, 41.9, 12.1, 42.1), (-20, 25, 40, 55), (-20, 25, -19, 26)
    areas = layer("Polygon", [(shapely.box(*box).wkt, 60.0) for box in boxes], "area_pct:double")
    asked = {"AREAS": areas, "LEVELS": "99,99.9", "OUTPUT_AREAS": tmp_path / "a.gpkg"}
    link = {**KU, **TYPED, **GRID, "REQUIRED_CN": 9, "QUANTITY": "availability"}
    result = opened(run("linkmap", BEAMS=beam, **link, **asked)["OUTPUT_AREAS"])
    renderer, context, drawn = result.renderer(), QgsRenderContext(), []
    renderer.startRender(context, result.fields())
    for feature in result.getFeatures():
        context.expressionContext().setFeature(feature)
        own = renderer.rootRule().rulesForFeature(feature, context)
        drawn += [(feature["level_pct"], rule.label()) for rule in own if rule.symbol()]
    renderer.stopRender(context)
    assert drawn == [(99.9, "99 % or more"), (99.9, "0.01 to 10 %")]


def test_the_polygons_follow_the_mountains(beam):
    """In Ka band the margin is as rough as the ground, and lines once strayed far across it."""
    link = {**KU, "FREQUENCY": 30, "DIAMETER": 1.8, "REQUIRED_CN": 7}
    results = run("linkmap", BEAMS=beam, **link, **GRID, LEVELS="0", OUTPUT_POLYGONS="memory:")
    (area,) = column(results["OUTPUT_POLYGONS"], "geometry")
    lon, lat = np.random.default_rng(1).uniform([[6], [37]], [[20], [47]], (2, 4000))
    served = budgets(beam, points(lon, lat), **link)["margin_db"] >= 0
    shapely.prepare(area)
    assert (shapely.intersects(area, shapely.points(lon, lat)) != served).mean() < 0.002


def test_a_map_draws_what_is_past_the_model_from_a_second_band(beam, tmp_path):
    link = {**KU, "DIAMETER": 1.8, "REQUIRED_CN": 2, "EXTENT": "-10,30,30,55", "PIXEL_SIZE": 0.5}
    path = output(
        "linkmap",
        log := Log(),
        BEAMS=beam,
        QUANTITY="availability",
        **link,
        OUTPUT=tmp_path / "a.tif",
    )
    dataset, values = gdal.Open(path), raster(path)[0]
    drawn = np.frombuffer(dataset.GetRasterBand(2).ReadRaster(), np.float32).reshape(values.shape)
    assert set(drawn[np.isnan(values)]) == {0, 100} and "does not cover" in log
    assert 95 <= np.nanmin(values) < np.nanmax(values) <= np.float32(99.999)


def test_the_page_adds_up(beam, neighbour, tmp_path):
    towns = layer(
        "Point", [("POINT(9 45)", "Milan"), ("POINT(12.5 41.9)", "<b>Rome")], "name:string"
    )
    extra = {"STATION": " <B>rome", "OUTPUT_REPORT": tmp_path / "a.html", "INTERFERERS": neighbour}
    found = budgets(beam, towns, **extra, BACKOFF=1, LOSSES=0.4, MODCOD="QPSK 3/4")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "Link budget for &lt;b&gt;Rome" in page and "<b>" not in page
    cells = re.findall(r"<tr><td>(\w+)</td><td>(.*?)</td><td>(.*?)</td>", page)
    line = {key: float(value) for key, _, value in cells}
    for key, words, _ in cells:  # each sum that the page states
        if terms := re.search(r": lines ([\db +-]+)$", html.unescape(words)):
            signed = re.findall(r"([+-]?) ?(\d+b?)", terms[1])
            total = sum(line[name] * (-1 if sign == "-" else 1) for sign, name in signed)
            assert total == pytest.approx(line[key], abs=0.005 * len(signed) + 0.005)
    assert line["15"] == pytest.approx(
        line["13"] + np.hypot(line["11"] + line["12"], line["14"]), abs=0.02
    )
    for key, name in (
        ("10", "cn_clear"),
        ("15", "atmos_db"),
        ("17b", "cn_db"),
        ("19", "margin_db"),
    ):
        assert line[key] == pytest.approx(found[name][1], abs=0.0051)


def test_the_page_for_no_dish_is_that_of_the_smallest(beam, tmp_path):
    link = {"DIAMETER": None, "OUTPUT_REPORT": tmp_path / "a.html"}
    (needed,) = budgets(beam, points([12], [42]), **link, REQUIRED_CN=12)["dish_m"]
    page = (tmp_path / "a.html").read_text("utf-8")
    assert needed <= float(re.search(r"Dish diameter</td><td>(.*?)<", page)[1]) < needed + 0.001
    assert "The link closes for 99.9 % of the year, with a margin of 0.0" in page
    budgets(beam, points([12], [42]), **link, REQUIRED_CN=50)
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "does not close" in page and "Dish diameter</td><td>32<" in page


def test_the_page_of_a_blank_station_is_whole_and_is_called_an_estimate(tmp_path):
    beam, station = aimed_at(place_at(3.0), POWER=20)
    budgets(beam, station, OUTSIDE_DATA="blank", OUTPUT_REPORT=tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "only an estimate" in page and "See the note" not in page


@pytest.mark.parametrize("ending", ["", "/", "/839/v4_esa0height.npz"])
def test_climate_may_be_a_folder_or_any_file_in_it(beam, ending):
    folder = Path(find_spec("itur").origin).parent / "data"
    link = {"ATMOSPHERE": "rain", "RAIN_RATE": 40, "ALTITUDE": 0}
    found = budgets(beam, **link, CLIMATE=f"{folder}{ending}")
    np.testing.assert_array_equal(found["rain_db"], budgets(beam, **link)["rain_db"])


def test_the_remembered_maps_are_used_and_itur_is_never_imported(beam, tmp_path):
    settings, key = QgsSettings(), "Processing/Configuration/SATBEAM_CLIMATE"
    settings.setValue(key, str(tmp_path))
    try:
        with pytest.raises(QgsProcessingException, match=f"remembered.* {tmp_path} lacks R001.TXT"):
            budgets(beam)
        assert budgets(beam, **TYPED)["rain_db"].min() > 1
    finally:
        settings.remove(key)
    assert "P.837-7" in budgets(beam)["basis"][0] and "itur" not in sys.modules


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"FREQUENCY": 11700}, "FREQUENCY is 11700.* 1 to 55 GHz"),
        ({"FREQUENCY": 0.4}, "FREQUENCY is 0.4"),
        ({"AVAILABILITY": 0.999}, "AVAILABILITY is 0.999.* 95 to 99.999 %"),
        ({"AVAILABILITY": 100}, "AVAILABILITY is 100"),
        ({"DIAMETER": 60}, "DIAMETER is 60"),
        ({"BANDWIDTH": 27500}, "BANDWIDTH is 27500"),
        ({"BANDWIDTH": None}, "needs BANDWIDTH"),
        ({"NOISE_TEMPERATURE": None}, "needs NOISE_TEMPERATURE"),
        ({"EFFICIENCY": 65}, "EFFICIENCY is 65"),
        ({"BACKOFF": -3}, "BACKOFF is -3"),
        ({"ALTITUDE": 350}, "ALTITUDE is 350"),
        ({"MODCOD": "8PSK 1/9"}, "not a mode.*8PSK 3/5"),
        ({"MODCOD": "QPSK 1/2", "REQUIRED_CN": 3}, "only one of them"),
        ({"DIAMETER": QgsProperty.fromField("own")}, "DIAMETER_FIELD"),
        ({"DIAMETER_FIELD": "own"}, "feature 2: Its field for DIAMETER is empty"),
        ({"AVAILABILITY_FIELD": "own"}, "feature 1: Its AVAILABILITY is 1.2"),
        ({"STATION": "Paris", "OUTPUT_REPORT": "TEMPORARY_OUTPUT"}, "No station has 'Paris'"),
    ],
)
def test_a_slip_is_refused_by_name(beam, tmp_path, values, words):
    with pytest.raises(QgsProcessingException, match=words):
        budgets(
            beam,
            with_figures([1.2, None], [12, 13], [42, 42]),
            **values,
            OUTPUT=tmp_path / "a.gpkg",
        )
    assert not list(tmp_path.iterdir())
