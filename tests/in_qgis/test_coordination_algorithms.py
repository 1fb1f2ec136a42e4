"""`pfdcheck`, `uplinkinterference`, noise rise and the model of both links, by id."""

from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from common import EXAMPLES, elliptical
from pfd_oracles import KU, least_db, margin_db
from qgis.core import QgsProcessingException, QgsProject
from qgis_helpers import (
    Log,
    column,
    countries,
    layer,
    new_algorithm,
    output,
    points,
    provider,
    raster,
    rows,
    run,
)
from test_interference import merged, spot, with_field

TEMPORARY = "TEMPORARY_OUTPUT"
CARRIER = {"FREQUENCY": 11.2, "BANDWIDTH": 36}
SPREAD_DB = 10 * np.log10(9000)
NORTH = elliptical(13, (15, 60), 2, power_dbw=20)
# The worked example of docs/interference.md, which tests/engine/test_coordination.py derives.
UPLINK = {"OTHER_LON": "16 E", "DENSITY": -50, "WANTED_LON": 12.5, "WANTED_LAT": "41.9 N"}
DOWNLINK = {"BANDWIDTH": 36, "NOISE_TEMPERATURE": 150, "STATION_KEEPING": 0.1}


@pytest.fixture(scope="module")
def link():
    return {"WANTED": spot(13, 12, 42), "INTERFERERS": spot(16, 20, 45, power=17, name="theirs")}


def test_every_output_of_a_check_that_fails(tmp_path):
    beams = merged(
        spot(13, 15, 60, power=20, name="<b>north"), spot(13, 10, 0, power=0, name="low")
    )
    asked = dict.fromkeys(("OUTPUT_POLYGONS", "OUTPUT_AREAS", "OUTPUT_CONTOURS"), TEMPORARY)
    asked |= {"OUTPUT_RASTER": tmp_path / "margin.tif", "OUTPUT_REPORT": tmp_path / "page.html"}
    asked |= {"AREAS": countries("Fiji", "Poland", "Sweden"), "LEVELS": "0", "PIXEL_SIZE": 2}
    results = run("pfdcheck", log := Log(), BEAMS=beams, **CARRIER, **asked)
    north, low = rows(results["OUTPUT"])
    assert (north["verdict"], low["verdict"], results["VERDICT"]) == ("fail", "pass", "fail")
    assert results["MARGIN"] == north["margin_db"] and "exceeded by beam '<b>north'" in log
    assert north["margin_db"] == pytest.approx(least_db(NORTH, KU, SPREAD_DB, 1), abs=0.005)
    assert north["elev_deg"] == pytest.approx(5, abs=0.01) and north["geometry"].y > 75
    assert north["limit_db"] - north["pfd_db"] == pytest.approx(north["margin_db"])

    values, lon, lat = (own.ravel() for own in raster(results["OUTPUT_RASTER"]))
    both = NORTH, elliptical(13, (10, 0), 2, power_dbw=0)
    expected = np.min([margin_db(beam, KU, SPREAD_DB, lon, lat) for beam in both], axis=0)
    assert np.nan_to_num(values, nan=np.inf) == pytest.approx(expected, abs=1e-4)
    (over,), (line,) = rows(results["OUTPUT_POLYGONS"]), rows(results["OUTPUT_CONTOURS"])
    inside = shapely.intersects(over["geometry"], shapely.points(lon, lat))
    assert (inside == (expected < 0))[np.abs(expected) > 0.01].all() and inside.sum() > 100
    on_line = margin_db(NORTH, KU, SPREAD_DB, *shapely.get_coordinates(line["geometry"]).T)
    assert np.abs(on_line[np.isfinite(on_line)]).max() < 0.02

    areas = rows(results["OUTPUT_AREAS"])
    verdicts = [(row["NAME"], row["verdict"]) for row in areas]
    assert verdicts == [("Sweden", "fail"), ("Poland", "pass"), ("Fiji", None)]
    for row in areas[:2]:
        border = margin_db(NORTH, KU, SPREAD_DB, *shapely.get_coordinates(row["geometry"]).T)
        assert row["margin_db"] == pytest.approx(border.min(), abs=0.005)
        west, south, east, north_deg = row["geometry"].bounds
        x, y = np.reshape(np.mgrid[west:east:0.05, south:north_deg:0.05], (2, -1))
        shapely.prepare(row["geometry"])
        weights = np.cos(np.radians(y)) * shapely.intersects(row["geometry"], shapely.points(x, y))
        share = np.average(margin_db(NORTH, KU, SPREAD_DB, x, y) < 0, weights=weights)
        assert (row["over_pct"], row["in_data_pct"]) == pytest.approx((100 * share, 100), abs=0.2)

    page = ElementTree.parse(results["OUTPUT_REPORT"]).getroot()
    words = " ".join(page.itertext())
    assert len(list(page.iter("svg"))) == 2 and not list(page.iter("b"))
    for said in (
        "<b>north",
        f"{north['margin_db']:+.2f}",
        "Sweden",
        "(2024)",
        "not the examination",
    ):
        assert said in words


def test_with_no_areas_the_countries_are_those_of_qgis(link):
    results = run("pfdcheck", BEAMS=link["WANTED"], **CARRIER, OUTPUT_AREAS=TEMPORARY)
    first, *rest = rows(results["OUTPUT_AREAS"])
    assert first["NAME"] in ("Italy", "Vatican") and len(rest) > 200
    assert first["margin_db"] == pytest.approx(results["MARGIN"], abs=0.005)


def test_the_highest_peak_that_complies_does(tmp_path):
    beam = output("importgxt", INPUT=EXAMPLES / "pacific.gxt")
    mask = tmp_path / "mask.csv"
    mask.write_text("Elevation;pfd (dBW/m2/MHz)\n0;-130\n10;-130\n40;-128,5\n90;-128,5\n")
    (before,) = rows(output("pfdcheck", BEAMS=beam, LIMIT=mask, BANDWIDTH=36))
    lowered = output(
        "native:fieldcalculator",
        INPUT=beam,
        FIELD_NAME="peak_db",
        FORMULA=repr(before["max_peak_db"]),
    )
    (after,) = rows(output("pfdcheck", BEAMS=lowered, LIMIT=mask, BANDWIDTH=36))
    assert (before["verdict"], after["verdict"]) == ("fail", "pass") and "mask.csv" in before[
        "source"
    ]
    assert (after["margin_db"], after["ref_khz"]) == pytest.approx((0, 1000), abs=1e-6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"FREQUENCY": 12}, "no pfd limit.*not a pass"),
        ({"FREQUENCY": 12.6}, "Set REGION"),
        ({"FREQUENCY": 12.6, "REGION": "2"}, "no pfd limit"),
        ({"FREQUENCY": None}, "Give FREQUENCY"),
        ({"OUTPUT_RASTER": "a.png"}, "GeoTIFF"),
    ],
)
def test_a_check_that_cannot_be_made_leaves_nothing(link, tmp_path, options, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("pfdcheck", BEAMS=link["WANTED"], **CARRIER | options, OUTPUT=tmp_path / "a.gpkg")
    assert not list(tmp_path.iterdir())


def test_a_cancelled_check_leaves_nothing(link, tmp_path):
    log, files = Log(), {"OUTPUT": "a.gpkg", "OUTPUT_RASTER": "b.tif", "OUTPUT_REPORT": "c.html"}
    log.progressChanged.connect(lambda percent: percent > 66 and log.cancel())
    paths = {name: tmp_path / file for name, file in files.items()}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("pfdcheck", log, BEAMS=link["WANTED"], **CARRIER, **paths, PIXEL_SIZE=2)
    assert not list(tmp_path.iterdir())


def test_an_uplink_with_values_from_fields(link):
    place, fields = "POINT(20.5 44.8)", "name:string,dens:string,slot:string,mhz:double"
    stations = [
        (place, "a", "-50", "16 E", 36),
        (place, "b", "-47,0", "16", 18),
        (None, "c", "", "", None),
    ]
    given = {"BEAMS": link["WANTED"], "NOISE_TEMPERATURE": 500, "STATION_KEEPING": 0.1, **UPLINK}
    given |= {"DENSITY_FIELD": "dens", "OTHER_LON_FIELD": "slot", "OTHER_LON": -100}
    given |= {"BANDWIDTH": 36, "BANDWIDTH_FIELD": "mhz"}
    results = run("uplinkinterference", **given, INPUT=layer("Point", stations, fields))
    a, b, c = rows(results["OUTPUT"])
    found = [a[name] for name in ("offax_deg", "i0_db", "dt_pct", "ci_db")]
    assert found == pytest.approx([3.112, -202.225, 86.779, 26.422], abs=1e-3)
    assert (b["dt_pct"], c["dt_pct"]) == (pytest.approx(a["dt_pct"] * 10**0.3 / 2), None)
    totals = [results[name] for name in ("WORST_DT", "SUM_DT", "WORST_CI", "SUM_CI")]
    both = 1 + 10**0.3 / 2
    assert totals == pytest.approx(
        [86.779, 86.779 * both, 26.422, 26.422 - 10 * np.log10(both)], abs=2e-3
    )
    stations[1] = place, "b", None, "16", 18
    with pytest.raises(QgsProcessingException, match=r"'b'.*'dens' is empty"):
        run("uplinkinterference", **given, INPUT=layer("Point", stations, fields))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"NOISE_TEMPERATURE": None}, "Give NOISE_TEMPERATURE"),
        ({"WANTED_LAT": None}, "both WANTED_LON and WANTED_LAT"),
        ({"WANTED_LON": -150}, "cannot see the wanted station"),
        ({"DENSITY": 50}, "power density is 50"),
        ({"OTHER_LON": "116 W"}, "sign of OTHER_LON"),
    ],
)
def test_an_uplink_refuses(link, options, words):
    given = {"BEAMS": link["WANTED"], "INPUT": points([20], [45]), "NOISE_TEMPERATURE": 500}
    with pytest.raises(QgsProcessingException, match=words):
        run("uplinkinterference", **given | UPLINK | options)


def test_a_map_of_the_noise_rise_has_its_line_at_six_percent(link):
    grid = {"EXTENT": "9.5,10.5,44.5,45.5", "PIXEL_SIZE": 1, "OUTPUT_CONTOURS": TEMPORARY}
    results = run("ciraster", **link, **DOWNLINK, **grid, QUANTITY="noise-rise")
    assert raster(results["OUTPUT"])[0][0, 0] == pytest.approx(72.57, abs=0.005)
    (line,) = (row for row in rows(results["OUTPUT_CONTOURS"]) if row["level_pct"] == 6)
    xy = shapely.get_coordinates(line["geometry"])
    on_line = points(*xy[xy[:, 1] < 60].T)  # farther north, it follows the interferer's horizon
    found = column(output("ciatpoints", **link, **DOWNLINK, INPUT=on_line), "dt_pct")
    assert len(found) > 50 and found == pytest.approx([6] * len(found), abs=0.02)
    legend = results["OUTPUT_CONTOURS"].renderer().legendSymbolItems()
    assert any("6" in item.label() for item in legend)


def test_carriers_from_fields(link):
    def ratio(centre):
        layers = {
            name: with_field(with_field(beams, "f", text), "b", "'36'")
            for (name, beams), text in zip(link.items(), ("'12'", centre), strict=True)
        }
        fields = {"CENTRE_FIELD": "f", "BANDWIDTH_FIELD": "b", "INPUT": points([10], [45])}
        return column(output("ciatpoints", **layers, **fields), "ci_db")[0]

    assert ratio("'12,027'") - ratio("'12'") == pytest.approx(10 * np.log10(4))
    with pytest.raises(QgsProcessingException, match=r"INTERFERERS.*'theirs'.*'f' is empty"):
        ratio("NULL")


@pytest.mark.parametrize("channel", [None, "colour"])
def test_a_lattice_whose_colours_are_not_used_is_pointed_out(channel):
    spots = output("spotbeams", SAT_LON=0, BORE_LON=0, BORE_LAT=0, RINGS=1, BEAMWIDTH=1, POWER=10)
    both = {"WANTED": spots, "INTERFERERS": spots, "INPUT": points([0], [0])}
    run("ciatpoints", log := Log(), **both, CHANNEL_FIELD=channel)
    assert ("all colours share one frequency" in log) == (channel is None)


def test_a_check_takes_only_the_highest_envelope(link):
    def margin_db(**bound):
        beams = output("envelopebeam", BEAMS=link["WANTED"], POINTING_ERROR=0.2, **bound)
        return run("pfdcheck", BEAMS=beams, **CARRIER)["MARGIN"]

    assert margin_db(BOUND="highest") < run("pfdcheck", BEAMS=link["WANTED"], **CARRIER)["MARGIN"]
    with pytest.raises(QgsProcessingException, match="BOUND set to highest"):
        margin_db()


def test_the_model_gives_both_links_and_their_sum(link):
    uplink = {"RECEIVING": link["WANTED"], "TRANSMITTERS": points([20.5], [44.8]), **UPLINK}
    given = {**uplink, "UPLINK_NOISE_TEMPERATURE": 500, **link, **DOWNLINK}
    results = run("twonetworks", **given, INPUT=points([10], [45]), OUTPUT_UPLINK=TEMPORARY)
    (row,) = rows(results["OUTPUT"])
    found = [row[name] for name in ("uplink_db", "ci_db", "total_db", "dt_pct")]
    assert found == pytest.approx([26.422, 15.720, 15.365, 72.570], abs=1e-3)
    assert column(results["OUTPUT_UPLINK"], "dt_pct") == pytest.approx([86.779], abs=1e-3)


@pytest.mark.parametrize("name", ["ciatpoints", "ciraster"])
def test_a_dialog_starts_with_two_satellites(name):
    layers = [spot(13, 12, 42), points([0], [0]), spot(16, 20, 45), spot(13, 0, 42)]
    for own in layers:
        QgsProject.instance().addMapLayer(own)
    try:
        algorithm = new_algorithm(name)
        assert algorithm.createCustomParametersWidget(None) is None
        chosen = [
            algorithm.parameterDefinition(n).defaultValueForGui() for n in ("WANTED", "INTERFERERS")
        ]
        assert chosen == [layers[0].id(), layers[2].id()]
    finally:
        QgsProject.instance().clear()


def test_each_help_says_once_that_it_is_not_the_bureaus_examination():
    for name in ("pfdcheck", "uplinkinterference", "ciatpoints", "ciraster", "twonetworks"):
        assert provider().algorithm(name).shortHelpString().count("not the examination") == 1
