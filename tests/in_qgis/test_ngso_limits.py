"""`ngsointerference` with Article 22, the main beam and orbital elements."""

import sys
from datetime import timedelta

import pytest
from element_files import START, as_csv, as_json, as_tle, as_xml, record, tle_lines
from qgis.core import QgsProcessingContext, QgsProcessingException
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis_helpers import Log, column, layer, new_algorithm, output, points, rows, run
from skyfield.api import EarthSatellite, load, wgs84

# The one satellite starts on the axis of a dish at 0 N 0 E.
SHELL = {"SAT_LON": 0, "SHELLS": "550:53:1/1/0", "PFD": -150, "DURATION": 1000}
KU = {"ARTICLE_22": True, "FREQUENCY": 11, "STATION_PATTERN": "s1428"}


def study(log=None, **options):
    return output("ngsointerference", log, **{"INPUT": points([0], [0]), **SHELL, **options})


def test_each_station_gets_the_limit_for_its_band_dish_and_latitude(tmp_path):
    places = [("POINT(0 62)", 1.2, 11), ("POINT(0 62)", 0.6, 11), ("POINT(0 62)", 2.5, 20)]
    stations = layer("Point", [*places, (None, None, None)], "m:double,ghz:double")
    # A satellite at the wanted one's place, for one step in a million, is on every dish's axis.
    table = tmp_path / "positions.csv"
    table.write_text("time_s,lon,lat,alt_km\n0,0,0,35785.8\n1,180,0,550\n999999,180,0,550\n")
    fields = {"DIAMETER_FIELD": "m", "FREQUENCY_FIELD": "ghz", "ARTICLE_22": True}
    options = {"SHELLS": None, "POSITIONS": table, "PFD": -162, "OUTPUT_PLOT": tmp_path / "a.html"}
    *found, empty = rows(study(log := Log(), INPUT=stations, **fields, **options))
    # Never to be exceeded: -160 + 0.85 (57.5 - 62), -160 and -154.
    assert [row["margin_db"] for row in found] == pytest.approx([-1.825, 2, 8])
    assert [row["limit_name"].partition(" (Radio Regulations, 2024")[0] for row in found] == [
        "Table 22-1A, 1.2 m",
        "Table 22-1A, 0.6 m",
        "Table 22-1C, 2.5 m",
    ]
    assert empty["limit_name"] is None and "S.1428, so that pattern is used" in log
    assert "exceeded at 1 of 3 stations" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_satellite_in_the_main_beam_counts_with_the_pfd_that_it_keeps_up():
    options = {"AVOIDANCE_ANGLE": 10, **KU}
    (counted,) = rows(study(log := Log(), **options, MAIN_BEAM=True, AVOIDANCE_PFD=-165))
    assert (counted["epfd_max"], counted["max_time_s"]) == pytest.approx((-165, 0))
    assert "taken as silent" not in log
    (silent,) = rows(study(log, **options, AVOIDANCE_PFD=-165))
    assert silent["epfd_max"] < -180 and "taken as silent" in log and "PFD is not used" in log


def test_the_dialog_is_short_and_counts_the_main_beam():
    algorithm = new_algorithm("ngsointerference")
    inputs = [p for p in algorithm.parameterDefinitions() if not p.isDestination()]
    assert sum(not p.flags() & type(p).Flag.FlagAdvanced for p in inputs) <= 10
    switch, context = algorithm.parameterDefinition("MAIN_BEAM"), QgsProcessingContext()
    wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(
        switch, QgsProcessingGui.WidgetType.Standard
    )
    box = wrapper.createWrappedWidget(context)
    assert box.isChecked() and not switch.defaultValue()
    assert algorithm.shortHelpString().count("Bureau") == 1


@pytest.mark.parametrize(
    ("write", "start"),
    [
        (as_tle, "2026-03-01 13:00+01:00"),
        (as_csv, QDateTime.fromString("2026-03-01T12:00:00Z", Qt.DateFormat.ISODate)),
        (as_json, START),
        (as_xml, None),
    ],
)
def test_a_pass_comes_when_skyfield_says(tmp_path, write, start):
    """The station is under both satellites as the lower one crosses the equator."""
    own = record(1, 0, ARG_OF_PERICENTER=0, MEAN_ANOMALY=340)
    scale = load.timescale(delta_t=69.184)
    times = scale.utc(2026, 3, 1, 12, 0, range(600))
    beneath = wgs84.geographic_position_of(EarthSatellite(*tle_lines(own), ts=scale).at(times))
    second = int(abs(beneath.latitude.degrees).argmin())
    lon, path = float(beneath.longitude.degrees[second]), tmp_path / "elements.txt"
    path.write_text(write([own, record(2, 20, OBJECT_NAME="<i>old", RA_OF_ASC_NODE=120)]))
    options = {"SHELLS": None, "SAT_LON": lon, "INPUT": points([lon], [0]), "START": start}
    page = tmp_path / "page.html"
    (row,) = rows(study(log := Log(), ELEMENTS=path, OUTPUT_PLOT=page, **options))
    assert row["max_time_s"] == second and row["epfd_max"] == pytest.approx(-150, abs=0.05)
    assert row["max_utc"] == f"{START + timedelta(seconds=second):%Y-%m-%dT%H:%M:%S}.000Z"
    assert "<i>old (2) by 20.0 days" in log
    html = page.read_text(encoding="utf-8")
    assert "&lt;i&gt;old" in html and "<i>" not in html and "2026-03-01 12:00:00 UTC" in html


def test_the_series_has_headings_with_units():
    options = {"INPUT": points([0], [0]), "OUTPUT_SERIES": "TEMPORARY_OUTPUT", **SHELL}
    series = run("ngsointerference", **options)["OUTPUT_SERIES"]
    assert series.fields().field("epfd_db").alias() == "EPFD (dBW/m²)"


def test_only_elements_need_sgp4(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sgp4", None)
    assert column(study(), "epfd_max") == pytest.approx([-150])
    (tmp_path / "a.tle").write_text(as_tle([record(1)]))
    with pytest.raises(QgsProcessingException, match="pip install sgp4"):
        study(SHELLS=None, ELEMENTS=tmp_path / "a.tle", OUTPUT=tmp_path / "out.gpkg")
    assert [path.name for path in tmp_path.iterdir()] == ["a.tle"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({**KU, "DIAMETER": 0.9}, "has dishes of 0.6, 1.2, 3 and 10 m"),
        ({**KU, "FREQUENCY": 14}, "no limit on downlink epfd at 14 GHz"),
        ({"MAIN_BEAM": True, "AVOIDANCE_ANGLE": 5}, "Give AVOIDANCE_PFD"),
        ({"ELEMENTS": __file__}, "given in SHELLS and in ELEMENTS"),
        ({"SHELLS": None, "ELEMENTS": __file__, "START": "1/3/26"}, "START: '1/3/26' is not"),
        ({"SHELLS": None, "ELEMENTS": "absent.tle"}, "ELEMENTS: Cannot read absent.tle"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(QgsProcessingException, match=words):
        study(**options)
