"""Sums and ceilings, against the plain calculation: every beam's own gain at every point."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from common import circle, contour_in_view, heard, reference_beam
from test_faces import build, surface
from test_short_cuts import spot

from satbeam_qgis.beams.circular.beam import CircularBeam
from satbeam_qgis.beams.circular.ruze import SHAPES, RuzePattern
from satbeam_qgis.beams.contoured.polygon import PolygonBeam
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.beams.multifeed.beam import MultifeedBeam
from satbeam_qgis.beams.multifeed.beamlets import Taper
from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.choices import INTERPOLATIONS, SATELLITE_PATTERNS
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reporting import no_progress
from satbeam_qgis.studies.gain.hulls import rough_hull
from satbeam_qgis.studies.gain.powers import power_sum
from satbeam_qgis.studies.gain.quantity import Gain, region_above
from satbeam_qgis.studies.gain.strongest import strongest

SAT = Satellite(10)


def aim(random):
    lon, lat = SAT.to_earth(*random.uniform(-4, 4, 2))
    return {"satellite": SAT, "bore_lon_deg": float(lon), "bore_lat_deg": float(lat)}


def circular(random):
    pattern = RuzePattern(SHAPES[random.choice(list(SHAPES))])
    return CircularBeam(**aim(random), pattern=pattern, diameter_wavelengths=random.uniform(20, 90))


def multifeed(random):
    reflector = Reflector(
        frequency_ghz=12, diameter_m=1, focal_length_m=1.5, clearance_m=0.2, edge_taper_db=-10
    )
    feeds = random.uniform([-60, -60, 0.1], [60, 60, 1], (random.choice([1, 4, 13]), 3))
    values = {"reflector": reflector, "taper": Taper(0.7, 1.5), "spillover_efficiency": 0.8}
    return MultifeedBeam(**aim(random), feeds=tuple(map(tuple, feeds)), **values)


def shaped(random):
    centre, size = random.uniform(-3, 3, 2), random.uniform(0.1, 0.5)
    lines = [
        (level, np.array(circle(size * np.sqrt(-level / 3), count=20)) * [1, 0.6] + centre)
        for level in (-2, -4, -10, -20)
    ]
    return build(lines, interpolation=str(random.choice(INTERPOLATIONS)))[0]


def with_lost_rings(random):
    lines = surface(random)[1]
    for _ in range(2):
        lines.pop(random.integers(len(lines)))
    return build(lines, interpolation=str(random.choice(INTERPOLATIONS)))[0]


def polygon(random):
    centre = random.uniform(-4, 4, 2)
    ring = shapely.MultiPoint(centre + random.uniform(-1, 1, (6, 2))).convex_hull
    return PolygonBeam(
        satellite=SAT,
        contours=(contour_in_view(SAT, -3, shapely.get_coordinates(ring)),),
        peaks=(),
        peak_level_db=38,
        beamlet_deg=random.uniform(0.2, 1),
        inside_lonlat_deg=tuple(map(float, SAT.to_earth(ring.centroid.x, ring.centroid.y))),
    )


def pixels(side, half_deg=6.0):
    return [axis.ravel() for axis in np.meshgrid(*[np.linspace(-half_deg, half_deg, side)] * 2)]


def plain(beams, pitch, roll):
    """Powers, and where they rest on no data: a row a beam."""
    gains = [beam.gain_db(pitch, roll) for beam in beams]
    outside = [b.is_extrapolated(pitch, roll, gain) for b, gain in zip(beams, gains, strict=True)]
    return 10 ** (np.array(gains) / 10), np.array(outside)


def error_db(ours, expected):
    return np.abs(10 * np.log10(ours / expected)).max()


@pytest.mark.parametrize("pattern", SATELLITE_PATTERNS)
def test_a_sum_follows_the_jumps_of_a_pattern(pattern):
    random, (pitch, roll) = np.random.default_rng(1), pixels(400)
    beams = [spot(random, SAT, pattern=pattern, power_dbw=0) for _ in range(6)]
    weights = np.array([[1, *[1e-6] * 5]])  # so that the others hide none of the first one's error
    for chosen in (np.ones((1, 6)), weights):
        found = power_sum(beams, "relative", pitch, roll, chosen)
        assert error_db(found.power, chosen[0] @ plain(beams, pitch, roll)[0]) < 0.002


@pytest.mark.parametrize("make", [circular, multifeed])
def test_a_sum_follows_nulls_that_all_its_beams_share(make):
    beam = make(np.random.default_rng(2))
    if make is circular:
        beam = replace(beam, pattern=RuzePattern(SHAPES["uniform"]))
    pitch, roll = pixels(400, 3)
    expected = 6 * plain([beam], pitch, roll)[0][0]
    assert expected.min() < 1e-9
    assert error_db(power_sum([beam] * 6, "relative", pitch, roll).power, expected) < 0.002


@pytest.mark.parametrize("seed", range(3))
def test_each_point_of_a_sum_has_its_own_weights_and_its_own_lack_of_data(seed):
    random, (pitch, roll) = np.random.default_rng(seed), pixels(300)
    beams = [make(random) for make in (circular, multifeed, shaped, shaped, polygon)]
    beams += [spot(random, SAT) for _ in range(4)]
    powers, outside = plain(beams, pitch, roll)
    rows = powers.argmax(axis=0)  # as in a C/I, the best beam is left out
    weights = random.uniform(0, 2, (9, 9)) * (random.random((9, 9)) > 0.4) * (1 - np.eye(9))
    weights[:, -1] += 0.01
    found, counts = power_sum(beams, "relative", pitch, roll, weights, rows), weights[rows].T
    assert error_db(found.power, (counts * powers).sum(axis=0)) < 0.002
    lacking = outside & (counts > 0)
    np.testing.assert_array_equal(found.outside_data, lacking.any(axis=0))
    assert found.extrapolated == set(np.flatnonzero(lacking.any(axis=1)))


def test_a_sum_on_the_map_asks_each_beam_at_few_of_the_pixels(monkeypatch):
    random, asked, gain_db = np.random.default_rng(3), [], EllipticalBeam.gain_db
    satellites = [SAT, Satellite(40, 3, earth="wgs84")] * 8
    beams = tuple(spot(random, own, major_deg=1, minor_deg=0.7) for own in satellites)
    gain, (lon, lat) = Gain(beams, "pfd", "sum"), np.array(pixels(512, 15)) + np.array([[75], [30]])
    expected = gain.at_points(lon, lat, None)[0].value
    monkeypatch.setattr(
        EllipticalBeam, "gain_db", lambda b, x, y: asked.append(len(x)) or gain_db(b, x, y)
    )
    np.testing.assert_allclose(gain.at_places(lon, lat).value, expected, rtol=0, atol=0.002)
    assert sum(asked) < 0.15 * len(beams) * len(lon)


def filed(random):
    with heard():
        return replace(reference_beam("pacific"), interpolation=random.choice(INTERPOLATIONS))


def cut_by_the_horizon(_):
    return reference_beam("open")


MODELS = [circular, multifeed, shaped, with_lost_rings, polygon, filed, cut_by_the_horizon]


@pytest.mark.parametrize("make", MODELS)
def test_no_model_has_more_gain_than_its_ceiling(make):
    random = np.random.default_rng(4)
    for radius_deg in (0, 0.003, 0.05, 0.4):
        beam = make(random)
        centres = random.uniform(0, 8, 20_000) * np.exp(2j * np.pi * random.random(20_000))
        near = centres + radius_deg * np.exp(2j * np.pi * random.random(20_000))
        ceiling = beam.ceiling_db(centres.real, centres.imag, radius_deg)
        assert (beam.gain_db(near.real, near.imag) <= ceiling).all()
        assert radius_deg > 0.01 or ceiling.min() < -20


@pytest.mark.parametrize("make", [circular, multifeed, shaped, polygon])
def test_the_best_of_any_model_is_that_of_asking_every_beam(make):
    random, (pitch, roll) = np.random.default_rng(5), pixels(150)
    beams = tuple(make(random) for _ in range(12))
    each = np.array([beam.gain_db(pitch, roll) for beam in beams])
    sample = Gain(beams).in_view(SAT, pitch, roll)
    np.testing.assert_allclose(sample.value, each.max(axis=0), rtol=0, atol=1e-12)
    np.testing.assert_array_equal(sample.beam, each.argmax(axis=0))


def test_the_strongest_may_be_weighted_differently_at_each_point():
    random, (pitch, roll) = np.random.default_rng(6), pixels(150)
    beams = [spot(random, SAT) for _ in range(10)] + [circular(random)]
    powers = plain(beams, pitch, roll)[0]
    rows, weights = powers.argmax(axis=0), random.uniform(0, 2, (11, 11)) * (1 - np.eye(11))
    weights[rows[0]] = 0
    weighted = powers * weights[rows].T
    found = strongest(dict(enumerate(beams)), "relative", pitch, roll, weights, rows)
    np.testing.assert_allclose(10 ** (found.level_db / 10), weighted.max(axis=0), rtol=1e-12)
    expected = np.where(weighted.any(axis=0), weighted.argmax(axis=0), -1)
    np.testing.assert_array_equal(found.beam, expected)


@pytest.mark.parametrize("make", [circular, multifeed, with_lost_rings, polygon])
def test_a_rough_hull_frames_the_traced_region(make):
    beam = make(np.random.default_rng(7))
    earth = shapely.Polygon(np.column_stack(SAT.limb()))
    traced = region_above(beam, -20, no_progress, 0.1).intersection(earth).bounds
    size_deg = max(traced[2] - traced[0], traced[3] - traced[1])
    np.testing.assert_allclose(rough_hull(beam, -20).bounds, traced, atol=0.03 * size_deg)
