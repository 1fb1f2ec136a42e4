"""Envelopes in QGIS. A round beam's is known in closed form: its angle moves by the error."""

import numpy as np
import pytest
import shapely
from common import EXAMPLES, beam_angles_deg
from qgis.core import QgsProcessingException
from qgis_helpers import SPOT, Log, column, output, points, raster, rows, sampled

ROUND = {"SAT_LON": 10, "BORE_LON": 12, "BORE_LAT": 42, "MAJOR": 2, "MINOR": 2, "POWER": 15}
LON, LAT = np.array([12.0, 14, 17, 21]), np.array([42.0, 43, 40, 45])
BOUNDS = [("lowest", 0.2), ("highest", -0.2)]


def expected_db(lon, lat, shift_deg):
    off_axis_deg = beam_angles_deg(10, (12, 42), lon, lat)[0]
    return -12 * (np.maximum(off_axis_deg + shift_deg, 0) / 2) ** 2


def envelope(bound, **values):
    beams = output("ellipticalbeam", **ROUND)
    return output("envelopebeam", BEAMS=beams, BOUND=bound, POINTING_ERROR=0.2, **values)


@pytest.mark.parametrize(("bound", "shift_deg"), BOUNDS)
def test_a_saved_envelope_gives_points_rasters_and_contours(bound, shift_deg, tmp_path):
    beams = envelope(bound, OUTPUT=tmp_path / "envelope.geojson")
    assert sampled(beams, LON, LAT) == pytest.approx(expected_db(LON, LAT, shift_deg), abs=1e-6)
    found, *grid = raster(output("gainraster", BEAMS=beams, EXTENT="5,20,36,48", PIXEL_SIZE=0.5))
    assert found == pytest.approx(expected_db(*grid, shift_deg), abs=1e-4)
    for level, source in ((-3, beams), (-10, output("gaincontours", BEAMS=beams, LEVELS="-10"))):
        line = shapely.get_coordinates(column(source, "geometry"))
        assert expected_db(*line.T, shift_deg) == pytest.approx(level, abs=0.02)


@pytest.mark.parametrize(("bound", "shift_deg"), BOUNDS)
def test_gxt_export_keeps_its_levels(bound, shift_deg, tmp_path):
    beams = envelope(bound)
    back = output("importgxt", INPUT=output("exportgxt", BEAMS=beams, OUTPUT=tmp_path / "a.gxt"))
    line = output("gaincontours", BEAMS=back, LEVELS="-4")
    lon, lat = shapely.get_coordinates(column(line, "geometry")).T
    assert expected_db(lon, lat, shift_deg) == pytest.approx(-4, abs=0.03)
    assert column(back, "peak_db") == pytest.approx(column(beams, "peak_db"), abs=0.01)


def test_a_link_loses_what_the_lowest_envelope_loses():
    link = {"FREQUENCY": 12, "DIAMETER": 0.6, "NOISE_TEMPERATURE": 150, "BANDWIDTH": 27.5}
    link |= {"INPUT": points(LON, LAT), "ATMOSPHERE": "none"}
    plain, lowest = (
        np.array(column(output("linkatpoints", BEAMS=beams, **link), "cn_db"))
        for beams in (output("ellipticalbeam", **ROUND), envelope("lowest"))
    )
    loss_db = expected_db(LON, LAT, 0) - expected_db(LON, LAT, 0.2)
    assert plain - lowest == pytest.approx(loss_db, abs=1e-4)


def test_the_pfd_check_of_the_highest_envelope_is_that_of_the_worst_pointing():
    """The worst place is toward the limb, so the worst error tilts the beam north."""
    band, aim = {"FREQUENCY": 11, "BANDWIDTH": 36}, {**ROUND, "BORE_LON": 10, "BORE_LAT": 55}
    beams = output("ellipticalbeam", **aim)
    highest = output("envelopebeam", BEAMS=beams, BOUND="highest", POINTING_ERROR=0.2)
    lat = np.linspace(55, 62, 7001)
    tilted = lat[np.searchsorted(beam_angles_deg(10, (10, 55), 10, lat)[0], 0.2)]
    plain, found, expected = (
        column(output("pfdcheck", BEAMS=own, **band), "margin_db")[0]
        for own in (beams, highest, output("ellipticalbeam", **aim | {"BORE_LAT": float(tilted)}))
    )
    assert found == pytest.approx(expected, abs=0.02) and found < plain - 0.3


def test_a_lattice_keeps_its_colours():
    rings = {"SAT_LON": 10, "BORE_LON": 10, "BORE_LAT": 0, "RINGS": 1, "BEAMWIDTH": 1}
    beams = output("spotbeams", **rings, COLOURS=7)
    envelopes = output("envelopebeam", log := Log(), BEAMS=beams)
    for name in ("name", "colour"):
        assert column(envelopes, name) == column(beams, name)
    assert "If the beams share one antenna" in log


def test_what_is_outside_a_filings_data_stays_marked():
    beams = output("envelopebeam", BEAMS=output("importgxt", INPUT=EXAMPLES / "pacific.gxt"))
    (row,) = rows(beams)
    places = points([row["bore_lon"], 120], [row["bore_lat"], 40])
    assert column(output("gainatpoints", BEAMS=beams, INPUT=places), "in_data") == [True, False]


@pytest.mark.parametrize(
    ("beam", "values", "words"),
    [
        ({}, {"POINTING_ERROR": -1}, "pointing error is -1"),
        ({}, {"INCLINATION": 45}, "from 0 to 20 degrees"),
        ({"SAT_LAT": 2}, {"INCLINATION": 3}, "centred on the equator"),
        (None, {}, "is an envelope already"),
    ],
)
def test_bad_input_is_refused(beam, values, words):
    beams = envelope("lowest") if beam is None else output("ellipticalbeam", **SPOT, **beam)
    with pytest.raises(QgsProcessingException, match=words):
        output("envelopebeam", BEAMS=beams, **values)


def test_an_envelope_with_no_footprint_is_mentioned():
    beams = output("ellipticalbeam", **SPOT)
    (row,) = rows(output("envelopebeam", log := Log(), BEAMS=beams, POINTING_ERROR=0.6))
    assert row["geometry"] is None and "has no footprint" in log


def test_the_two_envelopes_of_a_beam_do_not_interfere_with_each_other():
    pair = {"WANTED": envelope("lowest"), "INTERFERERS": envelope("highest")}
    assert column(output("ciatpoints", **pair, INPUT=points(LON, LAT)), "ci_db") == [None] * 4


def test_a_report_gives_the_errors_and_the_beam(tmp_path):
    output("beamreport", BEAMS=envelope("highest"), OUTPUT=tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    for words in ("The highest gain at each place", "Pointing error (degrees)", "Elliptical beam"):
        assert words in page
