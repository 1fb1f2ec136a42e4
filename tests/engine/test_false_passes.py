"""Studies that meet a limit on paper, for a reason that a regulator must be told."""

from dataclasses import replace

import numpy as np
import pytest
from common import circle, contour_in_view, elliptical, heard, spreading_db
from test_coordination import OURS, SENDER, THEIRS, uplink
from test_pfd_limits import NADIR_DB, filing
from test_pfd_search import checked

from satbeam_qgis.beams.contoured.polygon import PolygonBeam
from satbeam_qgis.beams.envelope.beam import EnvelopeBeam
from satbeam_qgis.beams.envelope.motion import Tolerances
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reports.pfd import pfd_page
from satbeam_qgis.studies.epfd.article22 import Article22
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.exceedance import Limit
from satbeam_qgis.studies.epfd.statistics import EpfdStatistics
from satbeam_qgis.studies.epfd.summary import verdict
from satbeam_qgis.studies.epfd.walker import Shell, Walker
from satbeam_qgis.studies.interference.carriers import Carrier
from satbeam_qgis.studies.interference.downlink import Downlink
from satbeam_qgis.studies.interference.uplink import Transmitter
from satbeam_qgis.studies.stations.dish import Dish

HIGHEST_DBW = -140 + NADIR_DB + 10 * np.log10(9000)  # at nadir, for 36 MHz
LOW_DB = -10 + spreading_db(0, 76.3328, 0) - NADIR_DB  # what 5 degrees allows beyond that


def test_contours_that_are_cut_off_end_the_data_at_a_higher_level():
    """Toward the east, nothing is drawn beyond -2 dB."""
    whole, turn = filing(HIGHEST_DBW - 1, (-2, -4, -20)), np.radians(np.linspace(40, 320, 90))
    arc = np.column_stack([np.cos(turn), np.sin(turn)])
    arcs = [contour_in_view(whole.satellite, db, r * arc) for db, r in ((-4, 1.15), (-20, 2.6))]
    cut = checked([replace(whole, contours=(whole.contours[0], *arcs))])
    assert (checked([whole]).verdict, cut.verdict) == ("pass", "no data")
    assert 2 <= cut.least.assured_db - (1 + LOW_DB) <= 4


def test_the_page_gives_no_higher_peak_than_the_data_shows_to_comply():
    page = pfd_page(checked([filing(HIGHEST_DBW - 1, (-2, -4))]))
    assert f"{np.floor(100 * (HIGHEST_DBW + 4 + LOW_DB)) / 100:.2f} dBW, if the gain" in page


@pytest.mark.parametrize(("lon", "sat_lon", "told"), [(0, 0, True), (30, 0, False), (1, 1, False)])
def test_beams_that_pass_alone_and_fail_together(lon, sat_lon, told):
    peak = {"peak_gain_dbi": 50, "power_dbw": HIGHEST_DBW - 51}
    found = checked(
        [elliptical(0, (0, 0), 0.5, **peak), elliptical(sat_lon, (lon, 0), 0.5, **peak)]
    )
    assert found.verdict == "pass" and "each beam alone" in found.summary()
    assert ["by 2.01 dB" in doubt for doubt in found.doubts] == [True] * told


def test_a_single_contour_is_pointed_out():
    satellite = Satellite(0)
    contours = (contour_in_view(satellite, -3, circle(1)),)
    shape = {"contours": contours, "peaks": (), "inside_lonlat_deg": (0, 0), "beamlet_deg": 0.8}
    beam = PolygonBeam(satellite=satellite, peak_level_db=38, power_dbw=12, **shape)
    assert "assumed roll-off" in checked([beam]).doubts[0]


@pytest.mark.parametrize("bound", ["lowest", "highest"])
def test_a_lowest_envelope_understates_interference(bound):
    ours, theirs = (EnvelopeBeam.of(beam, Tolerances(0.2), bound) for beam in (OURS, THEIRS))
    with heard() as down:
        Downlink([Carrier(ours)], [Carrier(theirs)])
    up = uplink([12], [42], [Transmitter(SENDER, -50, None, 16)], [ours])[2]
    for messages, name in ((down, "theirs"), (up, "ours")):
        told = [f"'{name}' is a lowest envelope" in message for message in messages]
        assert told == [True] * (bound == "lowest")


def test_a_narrow_carrier_is_not_averaged_under_the_threshold_in_silence():
    sender = Transmitter(SENDER, -60, None, 16)
    whole = uplink([12], [42], [sender])[1].worst_dt_pct
    _, totals, (message,) = uplink([12], [42], [replace(sender, bandwidth_mhz=2)], band=(14, 36))
    assert totals.worst_dt_pct == pytest.approx(whole / 18) and whole / 18 < 6 < whole
    assert f"by {whole:.4g} %, which is over the threshold" in message
    assert uplink([12], [42], [replace(sender, bandwidth_mhz=72)], band=(14, 36))[2] == []


@pytest.mark.parametrize(
    ("ghz", "region", "told"),
    [(12.6, "3", True), (12.6, "any", True), (12.6, "1", False), (12, "any", False)],
)
def test_a_second_table_of_article_22_is_named(ghz, region, told):
    notes = Article22(region).at(Dish(1.2, ghz, "bo1443"), 0)[2]
    assert any("in Region 3, Table 22-1A applies too" in note for note in notes) == told


@pytest.mark.parametrize(("duration_s", "told"), [(3600, True), (86400, False)])
def test_enough_steps_may_still_be_too_short_a_run(duration_s, told):
    orbits = Walker([Shell(20_000, 55, 4, 2)], duration_s, 10)
    study = EpfdStatistics(Satellite(0), orbits, Emission(-170), [], Limit(((-160, 0),)))
    with heard():
        study.station("a", 0, 0, Dish(0.6, 12))
    assert ["does not turn once" in doubt for doubt in study.doubts()] == [True] * told
    assert ("Read the warnings" in verdict(study)) == told
