"""The interference algorithms by id. The engine's tests check the figures in depth."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, headless, layer, output, points, raster, rows, run

NGSO = {"SAT_LON": 0, "SHELLS": "550:53:1/1/0", "PFD": -150, "DURATION": 1000}


def spot(sat_lon, lon, lat, width=2, power=15, name="wanted", **options):
    place = {"SAT_LON": sat_lon, "BORE_LON": lon, "BORE_LAT": lat}
    return output(
        "ellipticalbeam", **place, MAJOR=width, MINOR=width, POWER=power, NAME=name, **options
    )


def merged(*layers):
    return output("native:mergevectorlayers", LAYERS=list(layers))


def with_field(beams, name, formula):
    options = {"FIELD_NAME": name, "FIELD_TYPE": 2, "FORMULA": formula}
    return output("native:fieldcalculator", INPUT=beams, **options)


@pytest.fixture(scope="module")
def link():
    """The link that docs/interference.md works out."""
    others = merged(spot(16, 20, 45, power=17, name="east"), spot(7, 2, 47, 3, 20, "west"))
    return {"WANTED": spot(13, 12, 42), "INTERFERERS": others}


def test_station_gain_with_a_dish_from_fields():
    features = [("POINT(0 0)", 0.6, "12"), ("POINT(0 0)", 3.0, "12,5"), ("POINT(150 0)", 1.0, "12")]
    stations, log = layer("Point", [*features, (None, None, None)], "d:double,f:string"), Log()
    options = {"SAT_LON": 0, "OTHER_LON": 10, "DIAMETER_FIELD": "d", "FREQUENCY_FIELD": "f"}
    found = rows(output("stationgain", log, INPUT=stations, **options))
    angle = np.degrees(np.arctan2(np.sin(np.pi / 18), np.cos(np.pi / 18) - 6378.2 / 42164))
    assert (found[0]["offax_deg"], found[0]["planar_deg"]) == pytest.approx((angle, 0))
    gains = [29 - 25 * np.log10(angle), 34 - 30 * np.log10(angle), None, None]
    assert [row["gain_dbi"] for row in found] == pytest.approx(gains)
    assert "1 station is beyond the horizon" in log


@pytest.mark.parametrize(
    ("diameter", "words"), [(0.2, "'roof'.*holds from 11 to"), (None, "'roof'.*'d' is empty")]
)
def test_a_bad_dish_is_named(diameter, words):
    stations = layer("Point", [("POINT(0 0)", "roof", diameter)], "name:string,d:double")
    with pytest.raises(QgsProcessingException, match=words):
        run("stationgain", INPUT=stations, SAT_LON=0, OTHER_LON=3, DIAMETER_FIELD="d")


def test_ci_at_points_and_as_a_raster(link):
    seen, hidden = rows(output("ciatpoints", INPUT=points([10, -170], [45, 0]), **link))
    assert (seen["beam"], seen["worst_beam"]) == ("wanted", "east")
    assert (seen["ci_db"], seen["worst_db"]) == pytest.approx((17.245, 17.786), abs=1e-3)
    assert [hidden[name] for name in ("beam", "ci_db", "worst_beam", "worst_db")] == [None] * 4
    for worst_only, expected in [(False, seen["ci_db"]), (True, seen["worst_db"])]:
        grid = {"EXTENT": "9.5,120.5,44.5,45.5", "PIXEL_SIZE": 1, "WORST_ONLY": worst_only}
        values = raster(output("ciraster", **link, **grid))[0][0]
        assert values[0] == pytest.approx(expected, abs=1e-5) and np.isnan(values[-1])


def test_a_projected_raster_matches_points(link):
    values, x, y = raster(output("ciraster", **link, TARGET_CRS="EPSG:3857", PIXEL_SIZE=9e5))
    centres = [(f"POINT({a} {b})",) for a, b in zip(x.flat, y.flat, strict=True)]
    found = column(
        output("ciatpoints", INPUT=layer("Point", centres, crs="EPSG:3857"), **link), "ci_db"
    )
    assert values.ravel() == pytest.approx(np.array(found, float), abs=1e-4, nan_ok=True)


def test_one_layer_against_itself_with_channels_and_polarisations():
    beams = merged(
        *(spot(13, 10, 45, power=w, name=n) for n, w in zip("abc", (9, 6, 6), strict=True))
    )
    beams = with_field(with_field(beams, "ch", "if(name='c',2,1)"), "pol", "if(name='a','H','V')")

    def ratio(**fields):
        options = {"WANTED": beams, "INTERFERERS": beams, "INPUT": points([10], [45])}
        return column(output("ciatpoints", **options, **fields), "ci_db")[0]

    assert ratio() == pytest.approx(3 - 10 * np.log10(2))
    assert ratio(CHANNEL_FIELD="ch") == pytest.approx(3)
    crossed = 3 - 10 * np.log10(10**-3 + 10**-2.5)
    assert ratio(CHANNEL_FIELD="ch", POLARISATION_FIELD="pol") == pytest.approx(crossed)


def test_a_beam_alone_has_no_ratio(link):
    alone, log = {"WANTED": link["WANTED"], "INTERFERERS": link["WANTED"]}, Log()
    assert column(output("ciatpoints", log, INPUT=points([10], [45]), **alone), "ci_db") == [None]
    assert len(log.warnings) == 1 and "infinite" in log
    with pytest.raises(
        QgsProcessingException, match="'wanted' is both the wanted beam and the only"
    ):
        run("ciraster", PIXEL_SIZE=5, **alone)


def test_an_unknown_eirp_is_named(link):
    with pytest.raises(QgsProcessingException, match=r"INTERFERERS.*'mute' is unknown.*POWER"):
        run("ciraster", WANTED=link["WANTED"], INTERFERERS=spot(16, 20, 45, 2, None, "mute"))


def test_a_study_gives_statistics_a_series_and_a_plot(tmp_path):
    limit, page, log = tmp_path / "limit.csv", tmp_path / "plot.html", Log()
    limit.write_text("epfd_db;not_exceeded_pct\n-152,5;100\n-160,0;90\n", encoding="utf-16")
    places = [("POINT(0 0)", "<b>"), ("POINT(0 -70)", "quiet"), ("POINT(150 0)", "blind")]
    outputs = {"OUTPUT_SERIES": "TEMPORARY_OUTPUT", "OUTPUT_PLOT": page}
    stations = layer("Point", places, "name:string")
    results = run("ngsointerference", log, INPUT=stations, LIMIT=limit, STEP=2, **NGSO, **outputs)
    (first, quiet, blind), series = rows(results["OUTPUT"]), rows(results["OUTPUT_SERIES"])
    # The satellite starts on the first dish's axis.
    assert [first[n] for n in ("epfd_max", "max_time_s", "margin_db")] == pytest.approx(
        [-150, 0, -2.5]
    )
    own = np.array([row["epfd_db"] for row in series[:500]], float)
    assert [series[0]["station"], series[-1]["station"]] == [first["series"], quiet["series"]]
    assert len(series) == 1000 and series[499]["time_s"] == 998
    assert (
        first["epfd_90"] == np.sort(np.nan_to_num(own, nan=-999))[449] and first["epfd_50"] is None
    )
    assert first["active_pct"] == pytest.approx(100 * np.isfinite(own).mean())
    assert (quiet["epfd_max"], quiet["active_pct"], blind["active_pct"]) == (None, 0, None)
    assert "too coarse" in log and "too few" in log and "no satellite counts" in log
    html = page.read_text(encoding="utf-8")
    assert "&lt;b&gt;" in html and "<b>" not in html and "Limit" in html and "S.1503" in html


def test_positions_and_pfd_from_tables(tmp_path):
    mask = tmp_path / "mask.csv"
    mask.write_text("elev_deg,pfd_db\n0,-160\n90,-140\n")
    fields = "time_s:double,lon:double,lat:double,alt_km:double"
    places = [(0, 0, 0, 550), (0, 0, 0, 900), (1, 0, 0, 550), (3, 90, 0, 550)]
    positions, log = layer("None", [(None, *row) for row in places], fields), Log()
    options = {"SAT_LON": 0, "POSITIONS": positions, "PFD_TABLE": mask, "PERCENTILES": "75"}
    (row,) = rows(output("ngsointerference", log, INPUT=points([0], [0]), **options))
    found = [row["epfd_max"], row["epfd_75"], row["active_pct"]]
    assert found == pytest.approx([-140 + 10 * np.log10(2), -140, 50])
    assert "1 of the table's 4 steps" in log


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"SHELLS": None}, "either SHELLS or POSITIONS"),
        ({"PERCENTILES": "101"}, "percentile is 101"),
    ],
)
def test_a_study_refuses(options, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("ngsointerference", INPUT=points([0], [0]), **{**NGSO, **options})


def test_a_cancelled_study_leaves_nothing(tmp_path):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 50 and log.cancel())
    names = {"OUTPUT": "a.gpkg", "OUTPUT_SERIES": "b.csv", "OUTPUT_PLOT": "c.html"}
    files = {name: tmp_path / file for name, file in names.items()}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("ngsointerference", log, INPUT=points([0, 1], [0, 1]), **NGSO, **files)
    assert not list(tmp_path.iterdir())


def test_a_study_through_qgis_process(tmp_path):
    stations = output("native:savefeatures", INPUT=points([0], [0]), OUTPUT=tmp_path / "in.gpkg")
    results = headless("ngsointerference", INPUT=stations, OUTPUT=tmp_path / "out.gpkg", **NGSO)
    assert column(results["OUTPUT"], "epfd_max") == pytest.approx([-150])
