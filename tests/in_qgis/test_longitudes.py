"""70W, 70 W and -70 are one longitude, without the window too."""

import re

import pytest
from qgis.core import QgsProcessingException, QgsProperty
from qgis_helpers import SPOT, column, countries, headless, layer, output, provider, rows, run

CHILE = {**SPOT, "BORE_LON": "71 w", "BORE_LAT": "33°30'S"}


def aim(beams):
    return [rows(beams)[0][name] for name in ("sat_lon", "bore_lon", "bore_lat")]


@pytest.mark.parametrize(
    "written", ["70W", "70 W", "-70", -70, -70.0, "W70", "70,0 west", "\u221270", "70°W", 290]
)
def test_each_way_to_write_it(written):
    assert aim(output("ellipticalbeam", **{**CHILE, "SAT_LON": written})) == [-70, -71, -33.5]


@pytest.mark.parametrize(
    ("name", "written", "words"),
    [
        ("SAT_LON", "70N", "not an angle"),
        ("SAT_LON", "-70W", "both a sign and W"),
        ("SAT_LON", "70 O", "not an angle"),
        ("SAT_LON", "nan", "not an angle"),
        ("BORE_LAT", "33 W", "not an angle"),
    ],
)
def test_what_is_unclear_is_refused(name, written, words):
    with pytest.raises(QgsProcessingException, match=f"{name}.*{words}"):
        output("ellipticalbeam", **{**CHILE, "SAT_LON": -70, name: written})


def test_every_longitude_and_latitude_takes_its_letter_and_is_still_a_number():
    wrong, count = [], 0
    for algorithm in provider().algorithms():
        for own in algorithm.parameterDefinitions():
            if kind := re.search(r"(?:^|_)(LON|LAT)(?:G?ITUDE)?$", own.name()):
                count += 1
                good, bad = ("70W", "70S") if kind[1] == "LON" else ("70S", "70W")
                fine = own.checkValueIsAcceptable(good) and not own.checkValueIsAcceptable(bad)
                wrong += [] if fine and own.type() == "number" else [(algorithm.name(), own.name())]
    assert count > 30 and wrong == []


def test_from_qgis_process(tmp_path):
    results = headless("ellipticalbeam", **{**CHILE, "SAT_LON": "70W"}, OUTPUT=tmp_path / "a.gpkg")
    assert aim(results["OUTPUT"]) == [-70, -71, -33.5]


def test_from_a_text_field():
    table = layer("NoGeometry", [(None, "70W"), (None, "61.5 W"), (None, "-50")], "slot:string")
    values = {**CHILE, "TABLE": table, "SAT_LON": QgsProperty.fromField("slot")}
    assert column(output("ellipticalbeam", **values), "sat_lon") == [-70, -61.5, -50]


def test_in_a_shipped_model():
    results = run(
        "areatocoverage",
        INPUT=countries("Paraguay"),
        SAT_LON="70W",
        OUTPUT_BEAMS="TEMPORARY_OUTPUT",
    )
    assert column(results["OUTPUT_BEAMS"], "sat_lon") == [-70]
