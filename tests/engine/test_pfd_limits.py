"""Article 21's table, users' masks, and verdicts."""

import csv
from dataclasses import replace

import grasp_files
import numpy as np
import pytest
import shapely
from common import ROOT, circle, contour_in_view, elliptical, heard, spreading_db
from test_pfd_search import checked

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.shaped import ShapedBeam
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.formats.tables.masks import pfd_limit_of
from satbeam_qgis.formats.tables.table import read_table
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.limits.article21 import article_21
from satbeam_qgis.studies.limits.check import PfdCheck
from satbeam_qgis.studies.limits.margin import PfdMargin

NADIR_DB = spreading_db(0, 0, 0)
SPOT = elliptical(0, (0, 0), 0.5, peak_gain_dbi=50, power_dbw=0)


def check(limit, beam=SPOT):
    with heard():
        return PfdCheck(PfdMargin((beam,), limit))


def test_every_row_of_the_transcribed_table():
    path = ROOT.parent / "shared" / "itu" / "article21_pfd_gso.csv"
    if not path.exists():
        pytest.skip("the transcription of Table 21-4 is not beside the checkout")
    for row in csv.DictReader(path.read_text().splitlines()):
        knots = tuple(tuple(map(float, k.split(":"))) for k in row["angle_limit_knots"].split())
        region = "any" if row["where"] == "all" else "3" if row["where"] == "Region 3" else "1"
        for mhz in (float(row["low_mhz"]) + 0.1, float(row["high_mhz"]) - 0.1):
            limit = article_21(mhz / 1e3, 0.2, region)
            assert (knots, float(row["reference_khz"])) in [
                (mask.knots, mask.reference_khz) for mask in limit.masks
            ]
            assert not limit.is_partial


@pytest.mark.parametrize(
    ("ghz", "mhz", "limit_db", "khz", "share"),
    [
        (4, 36, -142, 4, 4 / 36e3),
        (11.2, 0.002, -140, 4, 1),  # narrower than the reference bandwidth
        (18.2, 250, -105, 1e3, 1 / 250),
        (18.7, 100, -95, 2e5, 1),  # of two rows, the one for 200 MHz binds
        (18.7, 5, -105, 1e3, 1 / 5),  # and for a narrow carrier, the one for 1 MHz
        (18.5, 250, -95, 2e5, 25 / 250),  # only 25 MHz of it are above 18.6 GHz
        (7, 36, -124, 1e3, 1 / 36),
        (7, 0.01, -144, 4, 0.4),
        (19.3, 0.5, -105, 1e3, 1),  # two rows that meet have the same limit
    ],
)
def test_a_spot_at_nadir_by_hand(ghz, mhz, limit_db, khz, share):
    """The limits are those of 47 CFR 25.208, at 90 degrees."""
    worst = check(article_21(ghz, mhz)).least
    pfd_db = 50 - NADIR_DB + 10 * np.log10(share)
    margin_db = limit_db - pfd_db
    assert worst[2:5] == pytest.approx((margin_db, pfd_db, limit_db), abs=1e-6)
    assert (worst.max_peak_db, worst.ref_khz) == pytest.approx((50 + margin_db, khz))
    assert worst.verdict == ("pass" if margin_db > 0 else "fail") and "2024" in worst.source


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((11.95, 36), "no pfd limit .* 11.932 to 11.968 GHz.* not a pass"),
        ((11.718, 36), "no pfd limit"),  # it only touches the band below
        ((20, 250), "no pfd limit"),
        ((12.6, 36), "Set REGION"),
        ((12.6, 36, "2"), "no pfd limit .* in Region 2"),
        ((12.3, 36, "1"), "no pfd limit .* in Region 1"),
        ((11200, 36), "frequency is 11200"),
        ((11.2, 0), "bandwidth is 0"),
    ],
)
def test_a_band_with_no_limit_is_refused(arguments, words):
    with pytest.raises(SatBeamError, match=words):
        article_21(*arguments)


def test_a_carrier_that_leaves_its_band_never_passes():
    found = check(article_21(11.69, 36))
    assert (
        found.verdict == "partly checked" and "11.7 to 11.708 GHz has no limit" in found.doubts[0]
    )
    assert check(found.limit, replace(SPOT, power_dbw=30)).verdict == "fail"
    assert "inferred" in check(article_21(12.3, 36, "3")).doubts[0]


def filing(peak_dbw, levels):
    """Circles round nadir."""
    satellite = Satellite(0)
    rings = [contour_in_view(satellite, level, circle((-level / 3) ** 0.5)) for level in levels]
    values = {"contours": tuple(rings), "peaks": (Peak(0, 0, 0),), "peak_level_db": peak_dbw}
    return ShapedBeam(satellite=satellite, unit="dBW", **values)


def test_a_verdict_that_rests_on_no_data_is_no_pass():
    highest_db = -140 + NADIR_DB + 10 * np.log10(9000)
    assert checked([filing(highest_db - 1, (-2, -20))]).verdict == "pass"
    assert checked([filing(highest_db + 1, (-2, -4))]).verdict == "fail"
    # At 5 degrees the limit is 10 dB lower, and these contours say only that the gain is -4 dB.
    short = checked([filing(highest_db - 1, (-2, -4))])
    expected = 1 - 10 + 4 + spreading_db(0, 76.3328, 0) - NADIR_DB
    assert (short.least.margin_db, short.least.assured_db) == pytest.approx(
        (1, expected), abs=0.005
    )
    assert short.verdict == "no data" and "not a pass" in short.doubts[0]
    for peak_db in (highest_db - 30, highest_db - 1):  # the residual is the worst, under or over
        floor = checked([replace(filing(peak_db, (-2, -4)), residual_db=-5)])
        assert (floor.verdict, floor.least.in_data) == ("no data", False)
    both = checked([replace(filing(highest_db + 1, (-2, -4)), residual_db=-5)])
    assert (both.verdict, both.least.in_data) == ("fail", False)
    with heard():
        areas = short.by_area([shapely.box(-1, -1, 1, 1), shapely.box(40, 0, 50, 9)], ["a", "b"])
    assert [row.verdict for _, row in areas] == ["pass", "no data"]


def test_an_estimated_peak_is_pointed_out():
    beam = filing(40, (-2, -20))
    assert checked([beam]).doubts == []
    assert "was estimated" in checked([replace(beam, estimated=("level",))]).doubts[0]


def test_a_grid_that_is_cut_inside_its_main_lobe_gives_no_pass(tmp_path):
    verdicts = []
    for grid in (None, (-0.01, -0.01, 0.02, 0.02, 15, 15)):
        (tmp_path / "a.grd").write_text(grasp_files.grd(grid=grid))
        with heard():
            (beam,) = import_grasp(tmp_path / "a.grd", Satellite(0), 0, 0, power_dbw=20)
        verdicts.append(checked([beam]).verdict)
    assert verdicts == ["pass", "no data"]


def user_limit(folder, text, reference_khz=None):
    (folder / "mask.csv").write_text(text, encoding="utf-8")
    return pfd_limit_of(None, 36, "any", read_table(folder / "mask.csv"), reference_khz)


@pytest.mark.parametrize(
    ("text", "khz"),
    [
        ("elev_deg,pfd_db\n0,-150\n25,-140.5\n90,-140.5\n", 4),
        ("Elevation (°);Limit (dBW/m²/4 kHz)\n90;-140,5\n25;-140,5\n0;-150\n", None),
        ("el,PFD limit dB(W/(m2·4kHz))\n25,-140.5\n0,\u2212150\n90,-140.5\n", 4),
        (
            "elevation,limit_db,reference_mhz\n0,-150,0.004\n25,-140.5,0.004\n90,-140.5,0.004\n",
            None,
        ),
    ],
)
def test_a_users_mask_as_people_write_it(tmp_path, text, khz):
    (mask,) = user_limit(tmp_path, text, khz).masks
    assert (mask.knots, mask.reference_khz) == (((0, -150), (25, -140.5), (90, -140.5)), 4)


def test_a_table_may_hold_two_masks(tmp_path):
    text = "elev_deg,pfd_db,reference_khz\n0,-144,4\n90,-144,4\n0,-124,1000\n90,-124,1000\n"
    assert check(user_limit(tmp_path, text)).least[2:5] == check(article_21(7, 36)).least[2:5]


@pytest.mark.parametrize(
    ("text", "khz", "words"),
    [
        ("elev_deg,pfd_db\n0,-150\n90,-140\n", None, "in which bandwidth"),
        ("elev_deg,pfd (dBW/m2/MHz)\n0,-150\n90,-140\n", 4, "differs between"),
        ("elev_deg,pfd_db,bandwidth\n0,-150,4\n90,-140,4\n", None, "has no unit"),
        ("elev_deg,pfd_db\n5,-150\n90,-140\n", 4, "runs from 5 to 90"),
        ("elev_deg,pfd_db\n0,150\n90,140\n", 4, "pfd limit is 150"),
        ("elev_deg,pfd (dBm/m2)\n0,-120\n90,-110\n", 4, "not in dBW/m2"),
        ("elev_deg,pfd_db\n0,-150\n90,-140\n0,-152\n90,-142\n", 4, "not in order"),
        ("elev_deg,pfd_db\n0,-150\n25,\n90,-140\n", 4, "line 3.*empty"),
        ("elev_deg,pfd_db,limit_db\n0,-150,-1\n90,-140,-1\n", 4, "exactly one column"),
    ],
)
def test_a_doubtful_mask_is_refused(tmp_path, text, khz, words):
    with pytest.raises(SatBeamError, match=words):
        user_limit(tmp_path, text, khz)
