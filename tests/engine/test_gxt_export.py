"""Files are read back with tests/gxt_files.py, and judged by the ITU's pattern or their source."""

import configparser
from dataclasses import replace

import numpy as np
import pytest
from common import (
    EXAMPLES,
    circle,
    ecef_km,
    elevation_deg,
    elliptical,
    gain_at,
    heard,
    reference_beam,
    sample,
    standard_pattern_db,
)
from gxt_files import PLAIN, SAT, beams_of, diagram, filed, ground, gxt, ring

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.gxt.export import export_gxt
from satbeam_qgis.geometry.satellite import Satellite


def exported(*beams, levels_db=None, **options):
    with heard() as messages:
        return export_gxt(beams, levels_db, **options), " ".join(messages)


def worst_change_db(beam, again):
    west, south, east, north = beam.chart().core
    rng = np.random.default_rng(0)
    near = rng.uniform((west, south), (east, north), (10000, 2))
    probes = beam.satellite.onto_earth(*np.vstack([near, rng.uniform(-9, 9, (10000, 2))]).T)
    before = beam.gain_db(*probes)
    return np.abs(again.gain_db(*probes) - before)[before > beam.contour_set.levels_db[-1]].max()


def reported_db(said):
    return float(said.partition("error found is ")[2].split()[0])


def assert_fits_gims(text, sat_lon):
    contours = [points for _, points in filed(text, "C")]
    assert len(contours) <= 99 and sum(map(len, contours)) <= 4000
    for points in contours:
        assert np.linalg.norm(np.diff(ecef_km(*points.T), axis=0), axis=1).min() >= 1
        if (points[0] != points[-1]).any():
            assert np.abs(elevation_deg(sat_lon, *points[[0, -1]].T)).max() < 0.5


@pytest.mark.parametrize("case", ["nested", "open", "pacific"])
def test_a_shaped_beam_comes_back(case):
    beam = reference_beam(case)
    text, said = exported(beam)
    (again,), _ = beams_of(text)
    assert (again.peak_db, again.unit, again.name) == (beam.peak_db, beam.unit, beam.name)
    assert worst_change_db(beam, again) < 0.01 and "refuse" not in said
    assert_fits_gims(text, beam.satellite.lon_deg)


@pytest.mark.parametrize("name", ["own", "APSTAR-6D_beam62", "fcc_ECHOSTAR-8_RXG_first3of7"])
def test_a_filing_keeps_its_header_and_numbers(name):
    source = (EXAMPLES / "pacific.gxt" if name == "own" else sample(f"gxt/{name}.gxt")).read_text()
    (beam,), _ = beams_of(source)
    text, _ = exported(replace(beam, name="renamed"))
    (again,), _ = beams_of(text)
    assert dict(again.filing) == dict(beam.filing) and "SatBeam" not in text
    for letter in "BC":
        before, after = (sorted(level for level, _ in filed(t, letter)) for t in (source, text))
        assert before == after
    assert worst_change_db(beam, again) < 0.01


@pytest.mark.parametrize("unit", ["dBi", "dBW", "dB/K"])
@pytest.mark.parametrize("peak_db", [-3.5, 0, 1, 9, 47.123])
@pytest.mark.parametrize("direction", ["emission", "reception"])
def test_the_peak_and_unit_survive(unit, peak_db, direction):
    beam = replace(beams_of(PLAIN)[0][0], unit=unit, peak_level_db=peak_db)
    (again,), _ = beams_of(exported(beam, direction=direction)[0])
    assert (again.peak_db, again.unit, again.contour_set.levels_db) == (peak_db, unit, [-2, -4])
    assert dict(again.filing)["emi_rcp"] == direction[0].upper()


@pytest.mark.parametrize("shape", [(12, 42, 2, 1), (75, 30, 6, 3), (10, 0, 0.1, 0.1)])
def test_an_ellipse_is_traced_on_the_itus_pattern(shape):
    beam = elliptical(SAT, shape[:2], *shape[2:], 30)
    text, _ = exported(beam)
    ((peak_db, bore),) = filed(text, "B")
    assert peak_db == pytest.approx(44.447 - 10 * np.log10(shape[2] * shape[3]), abs=1e-3)
    assert bore.tolist() == [list(shape[:2])]
    assert [level for level, _ in filed(text, "C")] == [-2, -4, -6, -10, -20]
    for level, points in filed(text, "C"):
        gain = standard_pattern_db(10, shape[:2], *shape[2:], 30, *points.T)
        np.testing.assert_allclose(gain, level, atol=0.02)
    assert_fits_gims(text, 10)


def test_a_polygon_that_never_reaches_its_peak_keeps_it():
    (beam,), _ = beams_of(gxt(diagram([], [-3])), peak_gain_dbi=35, beamlet_deg=4)
    text, said = exported(beam)
    assert [level for letter in "BC" for level, _ in filed(text, letter)] == [35, -3]
    assert "0.76 dB less" in said and "BEAMLET=4" in said  # 12 ((2 - cos 7.5) / 4)^2, by eq. 14


def test_levels_may_be_own_traced_or_absolute():
    (beam,), _ = beams_of(PLAIN)
    text, _ = exported(beam, levels_db=[-3, -2])
    assert text == exported(beam, levels_db=[38, 37])[0]
    (_, own), (_, traced) = filed(text, "C")
    assert own.tolist() == filed(PLAIN, "C")[0][1].tolist()
    np.testing.assert_allclose(gain_at(beam, *traced.T), -3, atol=0.02)


def test_too_many_points_are_simplified_with_their_true_error():
    t = np.arange(3001) % 3000 * 2 * np.pi / 3000
    wavy = circle(1, count=3000) * (1 + 0.03 * np.sin(40 * t))[:, None]
    contours = [(-2 * k, ground(wavy * (1 + k / 2))) for k in (1, 2, 3)]
    (beam,), _ = beams_of(gxt(diagram(contours=contours)))
    text, said = exported(beam)
    assert_fits_gims(text, 10)
    assert "9,003 points are simplified" in said
    assert worst_change_db(beam, beams_of(text)[0][0]) - 0.001 <= reported_db(said) < 0.1


def test_too_many_contours_are_written_whole():
    islands = [(-4, ring(0.1, (i % 10 / 2 - 2, i // 10 / 2 + 2.5), 6)) for i in range(99)]
    (beam,), _ = beams_of(gxt(diagram(contours=[(-2, ring(1)), (-4, ring(2)), *islands])))
    text, said = exported(beam)
    assert len(filed(text, "C")) == 101 and "101 contours" in said and "GIMS may refuse" in said


@pytest.mark.parametrize("seed", range(6))
def test_lines_that_end_short_reach_the_horizon_with_their_true_error(seed):
    rng = np.random.default_rng(seed)
    arcs = [circle(r, (0, 5), 60)[rng.integers(31, 40) : rng.integers(50, 60)] for r in (2, 4)]
    contours = [(-2, ring(1, (0, 5))), (-6, ground(arcs[0])), (-20, ground(arcs[1]))]
    (beam,), _ = beams_of(gxt(diagram([(40, *ground([(0, 5)])[0])], contours=contours)))
    text, said = exported(beam)
    error_db = worst_change_db(beam, beams_of(text)[0][0])
    if "GIMS may refuse" in said:
        assert error_db < 0.01
    else:
        assert error_db <= min(reported_db(said) + 0.001, 0.1)
        assert_fits_gims(text, 10)


def test_users_text_stays_text():
    (beam,), _ = beams_of(PLAIN)
    filing = (("reason", "a\r[C9]"), ("n_cont", "9"), ("x\n[C8]\ny", "1"), ("long_nom", "0"))
    text, said = exported(
        replace(beam, name="a\n[C7]\u2028gain=1 ; #", filing=filing),
        sat_name="S\nlong_nom=99",
        administration="\x00F",
    )
    ini = configparser.ConfigParser()
    ini.read_string("\n".join(text.splitlines()))
    assert ini.sections() == ["FormatInfo", "GeoMain", "COHeader", "B1", "C1", "C2"]
    (again,), _ = beams_of(text)
    assert again.name == "S long_nom=99 a [C7] gain=1 ; #" and again.satellite == SAT
    assert "written as spaces" in said and "n_cont" in said


def test_what_one_file_cannot_hold_is_said():
    (beam,), _ = beams_of(PLAIN)
    with pytest.raises(SatBeamError, match="longitudes 10, 11"):
        exported(beam, elliptical(Satellite(11), (12, 42), 2, 1, 30))
    with pytest.raises(SatBeamError, match="Give SAT_NAME"):
        exported(beam, replace(beam, filing=(("sat_name", "other"),)))
    with pytest.raises(SatBeamError, match="above its peak"):
        exported(beam, levels_db=[41])
    with pytest.raises(SatBeamError, match="no contour at these levels"):
        exported(beam, levels_db=[-90])
    _, said = exported(elliptical(Satellite(10, 2), (12, 42), 2, 1, 30), levels_db=[-3])
    assert "SAT_LAT=2" in said and "ADMINISTRATION and SAT_NAME" in said and "roll-off" in said
