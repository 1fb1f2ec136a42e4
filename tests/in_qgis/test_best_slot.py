"""The best slot. Elevations come from Earth-centred vectors, and ellipses from `minimumellipse`."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from common import elevation_deg
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, countries, layer, output, points, rows, run

TRIANGLE = "POLYGON((0 35, 25 40, 8 58, 0 35))"


def lowest_deg(area, sat_lon):
    outline = shapely.segmentize(column(area, "geometry"), 0.02)
    return elevation_deg(sat_lon, *shapely.get_coordinates(outline).T).min()


def ellipse_area(area, sat_lon):
    return column(output("minimumellipse", INPUT=area, SAT_LON=sat_lon), "area_deg2")[0]


@pytest.mark.parametrize("country", ["Italy", "Fiji", "Kiribati"])
def test_a_countrys_rows_arc_and_best_slot(country):
    area = countries(country)
    found = run("bestslot", INPUT=area, STEP=25, MIN_ELEVATION=20, OUTPUT_BEAM="TEMPORARY_OUTPUT")
    slots = rows(found["OUTPUT"])
    for slot in slots[::2]:
        assert slot["min_elev"] == pytest.approx(lowest_deg(area, slot["sat_lon"]), abs=1e-3)
        assert slot["area_deg2"] == pytest.approx(ellipse_area(area, slot["sat_lon"]), rel=2e-4)
        widths = slot["major_deg"] * slot["minor_deg"]
        assert slot["peak_db"] == pytest.approx(44.447 - 10 * np.log10(widths))
    for end in ("ARC_FROM", "ARC_TO"):
        assert lowest_deg(area, found[end]) == pytest.approx(20, abs=1e-3)
    assert (found["ARC_FROM"] > found["ARC_TO"]) == (country != "Italy")  # across 180 degrees
    (beam,) = rows(found["OUTPUT_BEAM"])
    assert beam["sat_lon"] == found["BEST_LON"] and lowest_deg(area, found["BEST_LON"]) >= 20
    assert beam["area_deg2"] <= min(slot["area_deg2"] for slot in slots if slot["serves"])


@pytest.mark.parametrize(
    ("area", "ends"),
    [
        (TRIANGLE, (-34, -28)),  # the elevation stops it
        (TRIANGLE, (20.05, 23.45)),  # the end of the arc does
        ("MULTIPOINT(170 -20, 178 -17, -176 -21)", (-127, -121)),
    ],
)
def test_the_best_slot_is_that_of_a_search_at_every_tenth(area, ends):
    area = layer(shapely.from_wkt(area).geom_type, [(area,)])
    arc = {"INPUT": area, "FROM_LON": ends[0], "TO_LON": ends[1], "MIN_ELEVATION": 16}
    every = [slot for slot in rows(output("bestslot", **arc, STEP=0.1)) if slot["min_elev"] >= 16]
    best = min(every, key=lambda slot: (round(slot["area_deg2"], 9), -slot["min_elev"]))
    assert run("bestslot", **arc, STEP=2.7)["BEST_LON"] == pytest.approx(best["sat_lon"], abs=0.051)


def test_of_equal_beams_the_highest_slot_wins():
    assert run("bestslot", INPUT=points([179.73], [30]), STEP=40)["BEST_LON"] == 179.7


@pytest.mark.parametrize("orbit", [{"EARTH": "wgs84"}, {"SAT_LAT": -4, "ORBIT_RADIUS": 30000}])
def test_the_arc_ends_at_the_least_elevation_from_any_orbit(orbit):
    stations = points([-20, 10, 3], [50, 45, -30])
    found = run("bestslot", INPUT=stations, STEP=90, MIN_ELEVATION=12, **orbit)
    for end in ("ARC_FROM", "ARC_TO"):
        seen = output("lookangles", INPUT=stations, SAT_LON=found[end], **orbit)
        assert min(column(seen, "elev_deg")) == pytest.approx(12, abs=1e-6)


def test_an_arc_across_180_degrees_with_slots_out_of_sight(tmp_path):
    arc = {"FROM_LON": "170 E", "TO_LON": "80 W", "STEP": 10, "OUTPUT_PLOT": tmp_path / "a.html"}
    found = run("bestslot", INPUT=countries("Fiji"), **arc)
    slots = rows(found["OUTPUT"])
    assert [slot["sat_lon"] % 360 for slot in slots] == list(range(170, 290, 10))
    assert [slot["area_deg2"] is None for slot in slots] == [False] * 9 + [True] * 3
    page = Path(found["OUTPUT_PLOT"]).read_text("utf-8")
    assert page.count("<svg") == 4 and f"best slot is {-found['BEST_LON']:.2f} W" in page


def test_the_long_way_round_is_pointed_out():
    run("bestslot", log := Log(), INPUT=points([0], [0]), FROM_LON=20, TO_LON=-20, STEP=60)
    assert "which is 320 degrees" in log


def test_the_places_in_the_way_are_named():
    cities = [("POINT(-9 39)", "Lisbon"), ("POINT(50 25)", "Doha"), ("POINT(151 -34)", "Sydney")]
    with pytest.raises(QgsProcessingException, match="No slot serves") as refusal:
        run("bestslot", INPUT=layer("Point", cities, "name:string"))
    assert [name in str(refusal.value) for _, name in cities] == [True, False, True]
    with pytest.raises(QgsProcessingException, match=r"'Canada' at \S+ W, 83\.\d\d N"):
        run("bestslot", INPUT=countries("Canada"))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"FROM_LON": 100, "TO_LON": 120}, r"The slots from 71.43 W eastward to 71.43 E serve it"),
        ({"FROM_LON": 100}, "Give both"),
        ({"STEP": 0}, "The step is 0"),
        ({"STEP": 0.01}, "the limit is 4,000"),
        ({"MIN_ELEVATION": -5}, "from 0 to 90"),
    ],
)
def test_bad_input_is_refused(values, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("bestslot", INPUT=points([0], [0]), **values)
