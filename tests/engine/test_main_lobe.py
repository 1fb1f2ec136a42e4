"""Main-lobe interpolation, against scipy's Bessel functions and a multifeed antenna's own gain."""

import json
from dataclasses import replace

import numpy as np
import pytest
from common import circle, contour_in_view, gain_at, heard, reference_beam, sample
from gxt_files import beams_of
from scipy import optimize, special

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.design.feeds.array import beam_from_feeds
from satbeam_qgis.formats.gxt.drawing import drawing_of
from satbeam_qgis.formats.records.beams import to_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reporting import no_progress

SAT = Satellite(0)


def lobe_db(x):
    return 20 * np.log10(8 * special.jv(2, x) / x**2)


@pytest.mark.parametrize("levels", [(-1, -3), (-2, -4, -6, -10, -20)])
def test_a_tapered_aperture_comes_back_from_its_contours(levels):
    radii = [
        optimize.brentq(lambda x, level=level: lobe_db(x) - level, 0.1, 5.1) for level in levels
    ]
    contours = [
        contour_in_view(SAT, x, circle(r, count=2000)) for x, r in zip(levels, radii, strict=True)
    ]
    beam = beam_from_contours(contours, SAT, [Peak(0, 0, 45)], interpolation="main-lobe")
    x = np.linspace(0.01, 4.8, 500)
    np.testing.assert_allclose(beam.gain_db(0.6 * x, 0.8 * x), lobe_db(x), atol=0.002)
    assert (beam.gain_db(x + 5.2, 0 * x) == -45).all()


@pytest.mark.parametrize(
    ("levels", "span_db", "share"),
    [([-2, -4, -6, -10, -20], (-20, 0), 1 / 4), ([-1, -3, -5], (-15, -5), 1 / 3)],
)
def test_it_is_closer_to_a_multifeed_antenna(levels, span_db, share):
    reflector = Reflector(
        frequency_ghz=12, diameter_m=1.5, focal_length_m=2, clearance_m=0.3, edge_taper_db=-10
    )
    feeds = np.array([(0, 0, 1), (36, 0, 0.8), (18, 31, 0.6), (72, 5, 0.9)])
    with heard():
        antenna = beam_from_feeds(
            reflector, feeds, list("abcd"), satellite=SAT, bore_lon_deg=5, bore_lat_deg=20
        )
        drawing = drawing_of(antenna, levels, no_progress)
        beam = beam_from_contours(drawing.contours, SAT, drawing.peaks)
    places = np.random.default_rng(0).uniform((-3, -2), (4, 7), (20000, 2)).T
    truth = antenna.gain_db(*places)
    own = (span_db[0] < truth) & (truth < span_db[1])
    old, new = (
        np.median(np.abs(b.gain_db(*places) - truth)[own])
        for b in (beam, replace(beam, interpolation="main-lobe"))
    )
    assert new < share * old


@pytest.mark.parametrize("case", ["nested", "open", "pacific"])
def test_it_keeps_the_reports_promises(case):
    old, new = reference_beam(case), reference_beam(case, interpolation="main-lobe")
    places = old.satellite.onto_earth(*np.random.default_rng(0).uniform(-9, 9, (2, 50000)))
    before, after = old.gain_db(*places), new.gain_db(*places)
    assert after.max() <= 0 and np.abs(before - after).max() > 0.1
    for region in old.contour_set.regions:
        assert (after[before > region.level_db] >= region.level_db).all()
        assert (after[before < region.level_db] <= region.level_db).all()
    for contour in new.contours:
        view = np.array(new.satellite.to_view(*np.transpose(contour.lonlat_deg)))
        inland = view[:, new.satellite.inside_limb_deg(*view) > 0.02]
        np.testing.assert_allclose(new.gain_db(*inland), contour.level_db, atol=1e-8)
    t = np.linspace(-4, 4, 400_001)
    cut = new.gain_db(
        *new.satellite.onto_earth(new.boresight.pitch_deg + t, new.boresight.roll_deg + t / 3)
    )
    assert np.abs(np.diff(cut)).max() < 0.05


def test_only_a_beam_that_needs_it_gets_the_new_format():
    beams = [reference_beam("nested", interpolation=way) for way in ("akima1986", "main-lobe")]
    assert [json.loads(to_record(beam)["definition"])["format"] for beam in beams] == [1, 2]


def test_a_spot_over_australia_has_no_lobe_in_antarctica():
    text, lon = sample("gxt/APSTAR-6D_beam62.gxt").read_text(), np.arange(100, 170)
    old, new = (beams_of(text, interpolation=way)[0][0] for way in ("akima1986", "main-lobe"))
    assert gain_at(old, lon, -66).max() > -20 and (gain_at(new, lon, -66) == new.floor_db).all()
