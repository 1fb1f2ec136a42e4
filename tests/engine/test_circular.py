"""Circular beams, against Rankin's note and an integral over the aperture."""

import pickle

import numpy as np
import pytest
import shapely
from common import heard
from lobes import contour_faults
from scipy import special

from satbeam_qgis.beams.circular.ruze import SHAPES, RuzePattern
from satbeam_qgis.design import circular
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.coefficients import complex_numbers
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.maps.views import views_of
from satbeam_qgis.reporting import no_progress
from satbeam_qgis.studies.gain.outlines import footprints
from satbeam_qgis.studies.gain.quantity import combined_gain, gain_of_each

AIM = {"satellite": Satellite(10), "bore_lon_deg": 20, "bore_lat_deg": 30}


def design(**values):
    return circular.circular_beam(**AIM, **values)


def random_pattern(seed):
    rng = np.random.default_rng(seed)
    return RuzePattern(tuple(rng.normal(size=(rng.integers(1, 9), 2)) @ [1, 1j]))


@pytest.mark.parametrize(
    ("shape", "gain_dbi", "wavelengths", "edge_u"),
    [
        ("uniform", 24.45, 8.40, 1.85),
        ("two-term", 26.45, 19.17, 4.20),
        ("four-term", 27.9, 45.18, 9.90),
    ],
)
def test_the_figures_that_rankin_prints(shape, gain_dbi, wavelengths, edge_u):
    made = design(shape=shape, edge_deg=4)
    assert made.edge_gain_dbi == pytest.approx(gain_dbi, abs=0.05)
    assert made.beam.diameter_wavelengths == pytest.approx(wavelengths, rel=0.005)
    assert made.beam.pattern.edge_u == pytest.approx(edge_u, abs=0.025)
    assert made.beam.shape == shape


def test_the_best_uniform_gain_is_assalys():
    edge_deg = np.array([0.5, 4, 8.7])
    gain = circular.best_edge_gain_dbi(RuzePattern(SHAPES["uniform"]), edge_deg)
    np.testing.assert_allclose(gain, 20 * np.log10(1.16373 / np.sin(np.radians(edge_deg))), 1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_directivity_matches_an_integral_over_the_aperture(seed):
    pattern = random_pattern(seed)
    r, weights = special.roots_sh_legendre(200)
    zeros = np.r_[0, special.jn_zeros(1, 10)][: len(pattern.coefficients)]
    light = (pattern.coefficients / special.j0(zeros) ** 2) @ special.j0(np.outer(zeros, r))
    u = np.r_[zeros, zeros + 1e-9, zeros + 1e-7, np.linspace(0, 60, 200)]
    field = special.j0(np.outer(u, r)) @ (light * r * weights)
    expected = (40 * np.pi) ** 2 * 2 * np.abs(field) ** 2 / (np.abs(light) ** 2 @ (r * weights))
    found = circular.directivity_dbi(pattern, 40, np.degrees(np.arcsin(u / 40 / np.pi)))
    np.testing.assert_allclose(found, 10 * np.log10(expected), atol=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_no_dish_beats_the_best_and_no_direction_beats_the_peak(seed):
    with heard():
        made = design(shape="custom", coefficients=random_pattern(seed).coefficients, edge_deg=3)
    beam = made.beam
    by_size = circular.directivity_dbi(beam.pattern, np.arange(1, 600, 0.01), 3)
    assert -1e-9 < made.edge_gain_dbi - by_size.max() < 1e-4
    by_angle = circular.directivity_dbi(
        beam.pattern, beam.diameter_wavelengths, np.arange(0, 20, 0.0005)
    )
    assert -1e-9 < beam.peak_db - by_angle.max() < 1e-4


def test_a_pointing_error_widens_the_beam_and_the_dish_gives_the_edge_back():
    true = design(shape="two-term", edge_deg=4)
    made = design(shape="two-term", edge_deg=3, pointing_error_deg=1, frequency_ghz=4)
    assert made.edge_gain_dbi == pytest.approx(true.edge_gain_dbi)
    loss_db = design(shape="two-term", edge_deg=3).edge_gain_dbi - true.edge_gain_dbi
    assert made.pointing_loss_db == pytest.approx(loss_db)
    again = design(
        shape="two-term", diameter_m=made.beam.diameter_m, frequency_ghz=4, pointing_error_deg=1
    )
    assert again.edge_deg == pytest.approx(3)


def test_the_ripple_of_four_terms_leaves_a_whole_footprint():
    with heard() as messages:
        (part,) = shapely.get_parts(next(footprints([design(shape="four-term", edge_deg=2).beam])))
    assert not messages and not part.interiors


def test_it_is_stored_and_pickled_whole():
    beam = design(shape="four-term", edge_deg=2, frequency_ghz=12, pointing_error_deg=0.1).beam
    assert from_record(to_record(beam)) == beam == pickle.loads(pickle.dumps(beam))


@pytest.mark.parametrize(("shape", "edge_deg"), [("uniform", 0.3), ("four-term", 2)])
def test_contours_follow_the_sidelobes(shape, edge_deg):
    beam = design(shape=shape, edge_deg=edge_deg).beam
    assert contour_faults(beam, [-0.2, -3, -20, -30, -45], 6).max() < 0.02


def test_the_best_of_two_dishes_keeps_their_sidelobes():
    """Against both beams' gain at random directions."""
    beams = [
        circular.circular_beam(**{**AIM, "bore_lon_deg": lon}, diameter_m=3, frequency_ghz=12).beam
        for lon in (-10, 20)
    ]
    (view,) = views_of(combined_gain(beams, "relative", "best", "keep"))
    (region,) = view.regions([-30], no_progress)
    shapely.prepare(region)
    places = np.random.default_rng(0).uniform((-5, 2), (4, 7), (20_000, 2)).T
    gain_db = np.max([beam.gain_db(*places) for beam in beams], axis=0)
    wrong = shapely.contains_xy(region, *places) != (gain_db >= -30)
    assert (gain_db >= -30).sum() > 2000 and (np.abs(gain_db[wrong] + 30) < 0.02).all()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"shape": "custom", "coefficients": [0, 1], "edge_deg": 4}, "dips inside"),
        ({"edge_deg": 20}, "wavelengths across"),
    ],
)
def test_warnings(values, words):
    with heard() as messages:
        design(**values)
    assert words in messages[0]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Give EDGE_ANGLE"),
        ({"diameter_m": 1}, "FREQUENCY"),
        ({"edge_deg": 4, "diameter_m": 1}, "Leave one"),
        ({"edge_deg": np.nan}, "edge angle"),
        ({"edge_deg": 0.001}, "wider angle"),
        ({"edge_deg": 4, "pointing_error_deg": -1}, "pointing error"),
        ({"edge_deg": 4, "frequency_ghz": 12000}, "GHz"),
        ({"diameter_m": -1, "frequency_ghz": 4}, "diameter"),
        ({"diameter_m": 0.1, "frequency_ghz": 4, "shape": "four-term"}, "this shape needs"),
        ({"diameter_m": 3, "frequency_ghz": 12, "pointing_error_deg": 1}, "always covered"),
        ({"edge_deg": 4, "shape": "custom"}, "needs COEFFICIENTS"),
        ({"edge_deg": 4, "coefficients": [1, 1]}, "Set SHAPE"),
        ({"edge_deg": 4, "shape": "custom", "coefficients": [0, 0]}, "zero"),
        ({"edge_deg": 4, "shape": "custom", "coefficients": [1, np.nan]}, "coefficient 2"),
    ],
)
def test_refusals(values, words):
    with pytest.raises(SatBeamError, match=words):
        design(**values)


@pytest.mark.parametrize(
    "text",
    [
        "1, -0.5, 0.5@90",
        "1,-0.5,0.5j",
        "1 -0.5 0 + 0.5j",
        "1; \u22120,5; 0,5 \u2220 90\u00b0;",
        "(1+0j), -5e-1-0j, 0 + 5e-1i",
        "1@0, 0.5@180, 5e-1j",
    ],
)
def test_coefficients_as_people_type_them(text):
    np.testing.assert_allclose(complex_numbers(text), [1, -0.5, 0.5j], atol=1e-15)


@pytest.mark.parametrize("text", ["1, 0,97", "1 0,97", "1,,1", "1@", "1, nan", "1/45", "1, 2 3j"])
def test_unclear_coefficients_are_refused(text):
    with pytest.raises(SatBeamError, match="comma"):
        complex_numbers(text)


def test_an_assumed_crosspolar_pattern_is_warned_of():
    with heard() as said:
        gain_of_each([circular.circular_beam(**AIM, edge_deg=4).beam], "crosspolar")
    assert "no cross-polar pattern" in said[0]
