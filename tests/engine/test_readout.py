"""The readout skips beams that cannot win. Expected values come from trying every beam."""

import numpy as np
import pytest
from common import beam_angles_deg, elevation_deg, elliptical, spreading_db, standard_pattern_db
from grasp_files import grd
from gxt_files import PLAIN, beams_of, diagram, gxt

from benchmarks.spots import circular_spots, multifeed_spots, shaped_spots, spot_beams
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.formats.first_look import kind_of
from satbeam_qgis.studies.gain.readout import Readout, shared_quantity


def places(satellite, count=120):
    """All over the view, and a third of them at the limb, where cells are cut."""
    random = np.random.default_rng(3)
    share = np.where(np.arange(count) % 3, random.random(count) ** 0.5, 0.9995)
    limb = satellite.limb(random.uniform(0, 2 * np.pi, count))
    return satellite.to_earth(limb[0] * share, limb[1] * share)


@pytest.mark.parametrize("make", [spot_beams, circular_spots, shaped_spots, multifeed_spots])
def test_it_finds_the_strongest_of_every_model(make):
    beams = make(64)
    lon, lat = places(beams[0].satellite)
    view = beams[0].satellite.to_view(lon, lat)
    levels = np.array([beam.peak_db + beam.gain_db(*view) for beam in beams])
    readout = Readout(beams, "absolute")
    readings = [readout.at(*place) for place in zip(lon, lat, strict=True)]
    np.testing.assert_allclose([r.value_db for r in readings], levels.max(axis=0), atol=1e-9)
    own = levels[[[b.name for b in beams].index(r.beam.name) for r in readings], range(len(lon))]
    np.testing.assert_allclose(own, levels.max(axis=0), atol=1e-9)


def test_it_asks_few_of_200_beams(monkeypatch):
    beams, asked = spot_beams(200), []
    readout, gain_db = Readout(beams, "absolute"), EllipticalBeam.gain_db
    monkeypatch.setattr(EllipticalBeam, "gain_db", lambda *a: asked.append(1) or gain_db(*a))
    for place in zip(*places(beams[0].satellite), strict=True):
        readout.at(*place)
    assert 120 <= len(asked) < 120 * 10


def test_a_reading_agrees_with_vector_geometry():
    near = elliptical(10, (12, 42), 2, 1, 30, name="near", power_dbw=10, peak_gain_dbi=40)
    far = elliptical(-40, (12, 42), 2, 1, 30, name="far", power_dbw=10, peak_gain_dbi=30)
    readout, place = Readout([far, near], "pfd"), (14.0, 44.0)
    reading, relative = readout.at(*place), standard_pattern_db(10, (12, 42), 2, 1, 30, *place)
    assert reading.beam is near and reading.in_data
    assert reading.value_db == pytest.approx(50 + relative - spreading_db(10, *place))
    expected = {"dB": relative, "dBi": 40 + relative, "dBW": 50 + relative}
    assert reading.levels_db == pytest.approx(expected)
    assert reading.off_axis_deg == pytest.approx(beam_angles_deg(10, (12, 42), *place)[0])
    assert reading.elevation_and_azimuth_deg[0] == pytest.approx(elevation_deg(10, *place))
    assert readout.at(*place, far.satellite).beam is far
    assert readout.at(-100, 0).beam is far and readout.at(170, 0) is None


def test_of_equal_beams_the_first_wins():
    beams = [elliptical(10, (12, 42), 2, name=name) for name in "abc"]
    assert [Readout(beams, "relative").at(x, 0).beam.name for x in (12, 80)] == ["a", "a"]


def test_beams_are_compared_in_the_best_unit_that_they_share():
    gain, powered = elliptical(10, (12, 42), 2), elliptical(10, (12, 42), 2, power_dbw=10)
    (eirp,), _ = beams_of(gxt(diagram([50], [48, 46])))
    (receiving,), _ = beams_of(gxt(diagram([8], [6, 4], emi_rcp="R")))
    cases = [[powered, eirp], [gain, powered], [receiving], [gain, eirp], [receiving, eirp]]
    assert [*map(shared_quantity, cases)] == ["eirp", "absolute", "absolute", *["relative"] * 2]
    assert Readout([receiving], "absolute").at(10, 0).levels_db == {"dB": 0, "dB/K": 8}
    assert not Readout([receiving], "absolute").at(50, 0).in_data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_are_known_however_they_are_saved(tmp_path, encoding, newline):
    texts = {
        "a.GXT": (PLAIN, "gxt"),
        "a.grd": (grd(grid=(-0.1, -0.1, 0.1, 0.1, 5, 5)), "grasp"),
        "bare.grd": ("++++\n1\n", "grasp"),
        "terrain.grd": ("DSAA\n2 2\n0 1\n0 1\n0 5\n1 2\n3 4\n", None),
        "geoconcept.gxt": ('//$DELIMITER "\t"\n//$QUOTED-TEXT "no"\n', None),
        "a.txt": (PLAIN, None),
    }
    for name, (text, kind) in texts.items():
        (tmp_path / name).write_text(text, encoding, newline=newline)
        assert kind_of(tmp_path / name) == kind, name
    assert kind_of(tmp_path / "absent.gxt") is None
