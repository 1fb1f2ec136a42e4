"""Expected gains come from the closed-form field in grasp_files, and Earth-centred vectors."""

import json
import pickle
import re

import numpy as np
import pytest
from common import gain_at, heard, sample
from grasp_files import BORE, GRIDS, PEAK_DBI, SAT_LON, expected_dbi, grd, uv_at

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.maps.coverage import earth_coverage
from satbeam_qgis.studies.gain.levels import level_db
from satbeam_qgis.studies.gain.outlines import footprints, trace_contours
from satbeam_qgis.studies.gain.quantity import gain_of_each

SATELLITE = Satellite(SAT_LON)
LON, LAT = np.random.default_rng(0).uniform((-30, 10), (55, 66), (20_000, 2)).T
VIEW = SATELLITE.to_view(LON, LAT)
SMALL = (-0.03, -0.03, 0.03, 0.03, 9, 9)


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "dish.grd").write_bytes(text if isinstance(text, bytes) else text.encode())
        with heard() as load.warnings:
            return import_grasp(tmp_path / "dish.grd", SATELLITE, *BORE, **options)

    return load


def worst_db(beam, down_db=30, rotation_deg=0):
    expected = expected_dbi(LON, LAT, rotation_deg)[0]
    chosen = beam.covers(*VIEW) & (expected > PEAK_DBI - down_db)
    assert chosen.sum() > 500
    return np.abs(beam.gain_db(*VIEW) + beam.peak_db - expected)[chosen].max()


@pytest.mark.parametrize("igrid", GRIDS)
@pytest.mark.parametrize("icomp", [1, 3])
def test_every_kind_of_grid_gives_the_field_between_its_nodes(load, igrid, icomp):
    (beam,) = load(grd(igrid, icomp=icomp), rotation_deg=25)
    assert beam.peak_db == pytest.approx(PEAK_DBI, abs=0.001)  # the peak is on no node
    assert worst_db(beam, rotation_deg=25) < 0.001


@pytest.mark.parametrize("igrid", [4, 5, 6, 9, 10])
def test_the_kinds_of_azimuth_and_elevation_are_told_apart(load, igrid):
    def ramp(u, v, co, cross):  # smooth and steep enough to show 0.001 degrees
        return 100 * np.exp(20 * (v - u)) + 0j, 0 * cross

    (beam,) = load(grd(igrid, (-12, -12, 12, 12, 41, 41), change=ramp))
    lon, lat = np.array([-45, 65]), np.array([-5, -10])
    u, v = uv_at(lon, lat)
    expected = 40 + 20 * np.log10(np.exp(20 * (v - u)))
    assert gain_at(beam, lon, lat) + beam.peak_db == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    "options",
    [
        {"grid": (0.09, -0.078, -0.09, 0.078, 31, 27)},
        {"grid": (0.09, 0.078, -0.09, -0.078, 31, 27), "centre": (3, -2)},
        {"centre": (-4, 2)},
        {"igrid": 7, "grid": (0, 0, 352.5, 5.25, 48, 16)},
        {"igrid": 7, "grid": (0, -5.25, 172.5, 5.25, 24, 31), "icomp": 1},
        {"igrid": 7, "grid": (180, 5.25, -180, 0, 49, 16)},
        {"igrid": 4, "grid": (354.75, -4.55, 365.25, 4.55, 31, 27)},
    ],
)
def test_grids_that_run_backwards_are_shifted_or_wrap_round(load, options):
    (beam,) = load(grd(**options))
    assert beam.covers(*VIEW)[np.hypot(*uv_at(LON, LAT)) < 0.06].all()
    assert worst_db(beam) < 0.001


@pytest.mark.parametrize("igrid", [1, 4, 7])
def test_a_phase_that_turns_fast_between_nodes_does_no_harm(load, igrid):
    def far_origin(u, v, co, cross):
        phase = np.exp(3000j * (u + v / 2 + np.sqrt(1 - u * u - v * v)))
        return co * phase, cross * phase

    assert worst_db(load(grd(igrid, change=far_origin))[0]) < 0.001


def test_magnitudes_alone_and_a_coarse_grid(load):
    (beam,) = load(grd(icomp=4, change=lambda u, v, co, cross: (abs(co) + 0j, abs(cross) + 0j)))
    assert worst_db(beam, 20) < 0.01 and worst_db(beam) < 0.05
    (beam,) = load(grd(grid=(-0.09, -0.09, 0.09, 0.09, 16, 16)))
    assert worst_db(beam, 20) < 0.02 and worst_db(beam) < 0.05


def test_a_gaussian_is_followed_far_down(load):
    def gaussian(u, v, co, cross):
        return 100 * 10 ** (-0.6 * (u * u + v * v) / 0.025**2) + 0j, 0 * cross

    (beam,) = load(grd(change=gaussian))
    expected = -12 * np.hypot(*uv_at(LON, LAT)) ** 2 / 0.025**2
    assert beam.gain_db(*VIEW)[expected > -50] == pytest.approx(expected[expected > -50], abs=0.01)


def test_outside_a_ragged_grid_lies_the_residual(load):
    (beam,) = load(grd(keep=lambda u, v: np.hypot(u, v) < 0.04), residual_dbi=-5)
    assert "taken as -5.0 dBi" in load.warnings[0]
    radius, gain = np.hypot(*uv_at(LON, LAT)), beam.gain_db(*VIEW)
    assert beam.covers(*VIEW)[radius < 0.031].all() and worst_db(beam) < 0.01
    assert gain[radius > 0.04] + beam.peak_db == pytest.approx(-5)


@pytest.mark.parametrize("quantity", ["relative", "crosspolar"])
def test_only_what_lies_outside_the_grid_is_called_extrapolated(load, quantity):
    (beam,) = load(grd(keep=lambda u, v: np.hypot(u, v) < 0.04), residual_dbi=PEAK_DBI - 5)
    radius, (gain, guessed) = np.hypot(*uv_at(LON, LAT)), level_db(beam, quantity, *VIEW)
    assert (gain[radius < 0.031] < beam.residual_db).any()
    assert not guessed[radius < 0.031].any() and guessed[radius > 0.04].all()


@pytest.mark.parametrize(
    "job", [trace_contours, lambda b, levels: earth_coverage(gain_of_each([b], "relative"), levels)]
)
def test_a_contour_is_called_extrapolated_where_it_follows_the_edge_of_the_grid(load, job):
    (beam,) = load(grd(grid=SMALL), residual_dbi=PEAK_DBI - 100)
    for level, expected in ((-3, False), (-90, True)):
        with heard() as said:
            job(beam, [level])
        assert any("outside the data" in message for message in said) == expected


@pytest.mark.parametrize(("icomp", "swapped"), [(3, False), (3, True), (2, False), (2, True)])
def test_cross_polar_gain_is_the_weaker_component(load, icomp, swapped):
    (beam,) = load(grd(icomp=icomp, change=(lambda u, v, a, b: (b, a)) if swapped else None))
    expected = expected_dbi(LON, LAT)[1]
    chosen = beam.covers(*VIEW) & (expected > 0)
    found = beam.crosspolar_db(*VIEW) + beam.peak_db
    assert found[chosen] == pytest.approx(expected[chosen], abs=0.001)
    assert any("stronger" in text for text in load.warnings) == (swapped and icomp == 3)


@pytest.mark.parametrize("icomp", [1, 4])
def test_other_components_name_no_cross_polar_gain(load, icomp):
    with pytest.raises(SatBeamError, match="no cross-polar"):
        load(grd(grid=SMALL, icomp=icomp))[0].crosspolar_db(*VIEW)


def test_u_grows_westward_unless_mirrored(load):
    plain, mirrored = (
        next(footprints(load(grd(), mirrored=m)[:1])).centroid for m in (False, True)
    )
    assert plain.x < BORE[0] - 2 < BORE[0] + 2 < mirrored.x and min(plain.y, mirrored.y) > BORE[1]


def test_each_set_is_a_beam_named_by_its_frequency(load):
    beams = load(grd(scales=(1, 0.1)))
    assert [beam.name for beam in beams] == ["dish 12 GHz", "dish 13 GHz"]
    assert [beam.peak_db for beam in beams] == pytest.approx([40, 20], abs=0.001)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scales": (0.01,)}, "peak is only"),
        ({"grid": (-0.09, -0.09, 0.09, 0.09, 7, 7)}, "too coarse"),
        ({"grid": (0, 0.15, 0.05, 0.2, 9, 9)}, "misses the Earth"),
    ],
)
def test_doubtful_grids_are_warned_of(load, options, words):
    load(grd(**options))
    assert any(words in text for text in load.warnings)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-16"),
        lambda text: text.replace("E", "D").replace(" ", "\t"),
        lambda text: text.replace(".", ","),
        lambda text: re.sub(r"(?<=\d) ", ", ", text),
        lambda text: re.sub(r"E([+-])", r"\g<1>0", text).replace(" -", "-").rstrip(),
    ],
)
def test_a_file_saved_another_way_gives_the_same_beam(load, save):
    assert load(save(grd(grid=SMALL))) == load(grd(grid=SMALL))


def test_three_components_are_read_with_a_warning(load):
    text = re.sub(r"(?m)^( .*)$", r"\1 0.5 0.5", grd(grid=SMALL)).replace("1 3 2 1", "1 3 3 1")
    assert load(grd(grid=SMALL)) == load(text) and "near field" in load.warnings[0]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace("++++", ""), "not a GRASP grid"),
        (lambda text: text.replace("1 3 2 1", "1 3 2 3"), "Line 6.*planar near field"),
        (lambda text: text.replace("1 3 2 1", "1 5 2 1"), "ratios"),
        (lambda text: text.replace("1 3 2 1", "1 3 2 8"), "IGRID is 8"),
        (lambda text: text.replace("1 3 2 1", "99999999 3 2 1"), "NSET"),
        (lambda text: text.replace("9 9 0", "100000 100000 1"), "Line 9.*limit"),
        (lambda text: text.replace("9 9 0", "-9 9 0"), "at least 2"),
        (lambda text: text.replace("9 9 0", "nan 9 0"), "Line 9.*not a number"),
        (lambda text: text.replace("9 9 0", "9 8 0"), "Line 82 comes after"),
        (lambda text: text.replace("9 9 0", "9 10 0"), "ends at line 90"),
        (lambda text: text.replace("9 9 0", "9 9 1\n5 9"), "Line 10.*do not fit"),
        (lambda text: text.replace("0.03 0.03\n", "-0.03 0.03\n"), "Line 8.*step in X"),
        (lambda text: text[:-25], "Line 90.*should have 4"),
        (lambda text: text[:-6], "Line 90 is cut short"),
        (lambda text: re.sub(r"(?m)^ \S+", " NaN", text), "Line 10.*not a number"),
        (lambda text: re.sub(r"(?m)^ .*", " 0 0 0 0", text), "zero everywhere"),
    ],
)
def test_bad_files_are_refused_by_name(load, damage, message):
    with pytest.raises(SatBeamError, match=message):
        load(damage(grd(grid=SMALL)))


def test_a_stored_beam_is_complete_and_follows_edits(load):
    (beam,) = load(grd(), rotation_deg=10, mirrored=True, power_dbw=15)
    record = to_record(beam)
    with heard() as warnings:
        assert from_record(record) == beam == pickle.loads(pickle.dumps(beam))
        assert from_record({**record, "peak_db": 55, "unit": "dBW"}).peak_db == 55
    assert warnings == [] and len(record["definition"]) < len(grd()) / 4


@pytest.mark.parametrize(
    "change",
    [
        {"field": "AAAA"},
        {"field": None},
        {"count": [9, 10]},
        {"count": [9.0, 9]},
        {"count": [10**6, 10**6]},
        {"step": [0, 1]},
        {"start": [0]},
        {"axes": "round"},
        {"mirrored": "no"},
        {"residual_db": 3},
    ],
)
def test_a_damaged_definition_names_its_beam(load, change):
    record = to_record(load(grd(grid=SMALL))[0])
    definition = json.dumps({**json.loads(record["definition"]), **change})
    with pytest.raises(SatBeamError, match="Beam 'dish'"):
        from_record({**record, "definition": definition})


def test_real_files(load):
    (beam,) = load(sample("grasp/grasp2alm_test.grd").read_bytes())
    assert beam.peak_db == pytest.approx(40.095, abs=0.001)  # as its source gives it
    assert gain_at(beam, *BORE) == pytest.approx(0, abs=0.001) and load.warnings == []
    with pytest.raises(SatBeamError, match="near field"):
        load(sample("grasp/square_aperture.grd").read_bytes())


def test_a_grid_of_the_whole_field_has_no_use_for_its_second_component(load):
    (power,), (parts,) = load(grd(icomp=9)), load(grd())
    assert power.peak_db == pytest.approx(parts.peak_db, abs=0.01) and not power.has_crosspolar
