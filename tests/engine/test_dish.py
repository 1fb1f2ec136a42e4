"""Station patterns against the Recommendations' formulas, worked by hand or written out plainly."""

from math import log10, radians, sin, sqrt

import numpy as np
import pytest
from common import ecef_km, heard

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.stations.dish import Dish
from satbeam_qgis.studies.stations.pointing import StationGainTable, dish_angles_deg, dish_axes

EAST, NORTH, _ = np.eye(3)


def dish(wavelengths, pattern="bo1443"):
    return Dish(wavelengths * 0.299792458 / 12, 12, pattern)


def direction(azimuth, elevation):
    a, e = np.broadcast_arrays(np.radians(azimuth), np.radians(elevation))
    return np.stack([np.cos(e) * np.sin(a), np.cos(e) * np.cos(a), np.sin(e)], -1)


def angles(wanted, other):
    return dish_angles_deg(dish_axes(direction(*wanted), EAST, NORTH), direction(*other))


def annex_1(d, phi, theta):
    """BO.1443-1, with its own constants M and b."""
    peak = 20 * log10(d) + 8.1
    g1, phi_r = (
        (15 * log10(d) - 1, 15.85 * d**-0.6) if d > 100 else (29 - 25 * log10(95 / d), 95 / d)
    )
    if phi < sqrt((peak - g1) / 0.0025) / d:
        return peak - 0.0025 * (d * phi) ** 2
    if phi < phi_r:
        return g1
    if d > 100:
        steps = [(10, 29 - 25 * log10(phi)), (34.1, 34 - 30 * log10(phi)), (80, -12), (120, -7)]
        return next((gain for end, gain in steps if phi < end), -12)
    if d > 25.5:
        return 29 - 25 * log10(phi) if phi < 33.1 else -4 if 80 < phi <= 120 else -9
    if phi < 50:
        return 29 - 25 * log10(phi) if phi < 36.3 else -10
    knee, s = 90 if 56.25 <= theta < 123.75 else 120, sin(radians(theta)) if theta < 180 else 0
    if phi < knee:
        m = (2 + 8 * s) / log10(knee / 50)
        return m * log10(phi) - (m * log10(50) + 10)
    m = (-9 - 8 * s) / log10(180 / knee)
    return m * log10(phi) - (m * log10(180) + 17)


@pytest.mark.parametrize("d", [11, 14, 24, 25.5, 25.6, 100, 100.1, 400])
def test_bo1443_follows_annex_1_in_every_size_and_sector(d):
    edges = [0, 10, 33.1, 34.1, 36.3, 50, 80, 90, 120, 180]
    phi, theta = np.meshgrid(
        np.r_[edges, np.geomspace(0.01, 179, 300), 8.7], [0, 30, 56.25, 90, 123.75, 170, 180, 300]
    )
    expected = np.vectorize(annex_1, otypes=[float])(d, phi, theta)
    assert dish(d).gain_dbi(phi, theta) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("pattern", "d", "gains"),
    [
        ("bo1213", 23.4, {0: 35.456, 2: 29.981, 4.02: 13.787, 10: 4, 23: -5, 69: -5, 70: 0}),
        ("s1428", 20, {0: 33.721, 4.7: 12.083, 10: 4, 34: -9, 80: -9, 81: -5, 180: -5}),
        ("s1428", 100, {0: 47.7, 0.9: 29.557, 80: -9, 100: -4, 121: -9}),
        ("s1428", 200, {0: 54.421, 0.6: 33.515, 1: 29, 20: -5.031, 40: -12, 80: -7, 120: -12}),
        ("s465", 200, {0: 53.721, 0.2: 49.721, 0.6: 36.515, 0.9: 33.144, 47: -9.802, 48: -10}),
        ("s465", 20, {2.4: 27.961, 2.5: 22.051, 4: 16.949, 5: 14.526}),
        ("s465", 40, {1.8: 26.781, 1.9: 25.301, 2: 24.474, 2.1: 23.945}),
        ("s465", 52, {1.3: 30.596, 1.4: 28.771, 1.6: 26.897, 2: 24.474}),
        ("s580", 200, {0.6: 33.515, 0.9: 30.144, 19.9: -3.471, 47.8: -9.986, 47.9: -10}),
        ("s580", 50, {0: 41.679, 1.9: 21.474, 10: 4, 21: -3.5, 26: -3.5, 30: -4.928, 90: -10}),
    ],
)
def test_the_other_patterns(pattern, d, gains):
    assert dish(d, pattern).gain_dbi(list(gains)) == pytest.approx(list(gains.values()), abs=2e-3)


def test_the_crosspolar_curve():
    small = dish(23.4, "bo1213")  # 2.961 degrees wide, with a peak of 35.456 dBi
    gains = {0: 10.456, 1.0215: 14.456, 2: 18.456, 5: 3.526, 15: -5, 100: 0}
    assert small.crosspolar_dbi(list(gains)) == pytest.approx(list(gains.values()), abs=3e-3)
    assert dish(200).crosspolar_dbi(150) == -12


@pytest.mark.parametrize(
    ("pattern", "diameter_m", "angle", "gain"),
    [
        ("s465", 0.6, 2.5, 22.05),
        ("s465", 0.6, 3, 20.07),
        ("s465", 9, 0.4, 40.35),
        ("s580", 9, 0.4, 37.35),
    ],
)
def test_the_check_values_of_the_bureaus_patterns(pattern, diameter_m, angle, gain):
    assert Dish(diameter_m, 12, pattern).gain_dbi(angle) == pytest.approx(gain, abs=0.005)


@pytest.mark.parametrize(
    ("pattern", "least"), [("bo1443", 11), ("bo1213", 11), ("s1428", 20), ("s465", 3), ("s580", 50)]
)
def test_a_dish_outside_the_range_is_refused_with_the_range(pattern, least):
    gain = dish(least, pattern).gain_dbi([*np.linspace(0, 180, 1801), np.nan])
    assert np.isfinite(gain[:-1]).all() and gain[:-1].argmax() == 0 and np.isnan(gain[-1])
    with pytest.raises(SatBeamError, match=f"{pattern} holds from {least} to 10000 wavelengths"):
        dish(least - 0.01, pattern)


def test_a_worked_example():
    """Worked out apart from SatBeam, on a sphere of 6378.137 km."""
    found = angles((134.5615, 73.42), (-110.4248, 10.03))
    assert found == pytest.approx((87.2425, 26.6975), abs=1e-4)
    scale = 6378.2 / 6378.137
    wanted = Satellite(30, orbit_radius_km=(6378.137 + 35786.055) * scale)
    survey = StationGainTable(wanted, -5, 0, 1469.2 * scale)
    found = np.ravel(survey.values(np.array([20.0]), np.array([10.0]), dish(20)))
    assert found == pytest.approx([87.2425, 26.6975, annex_1(20, 87.2425, 26.6975)], abs=5e-5)


def test_the_triangles_of_annex_2_where_they_hold():
    gso, ngso, azimuth = np.random.default_rng(1).uniform([1, 1, -89], 89, (2000, 3)).T
    spb, npa, bpa = np.radians([gso, ngso, azimuth])
    pa, na = np.cos(npa), np.sin(npa)
    nc, pb = pa * np.sin(bpa), pa * np.cos(bpa)
    ps = pb / np.cos(spb)
    spn = np.arccos((1 + ps**2 - nc**2 - (pb * np.tan(spb) - na) ** 2) / (2 * ps))
    gnc = np.degrees(np.arcsin((np.cos(spn) * np.tan(spb) - na / np.cos(spb)) / np.sin(spn)))
    off_axis, planar = angles((200, gso), (200 + azimuth, ngso))
    assert off_axis == pytest.approx(np.degrees(spn), abs=1e-6)
    assert planar == pytest.approx(np.where(azimuth < 0, 180 + gnc, -gnc) % 360, abs=1e-6)


@pytest.mark.parametrize(
    ("wanted", "other", "expected"),
    [
        ((180, 20), (0, 70), (90, 90)),  # the spillover lobe of the Annex's Fig. 3
        ((180, 20), (0, 5), (155, 90)),
        ((180, 0), (270, 0), (90, 0)),
        ((180, 0), (45, 0), (135, 180)),
        ((180, 40), (180, 10), (30, 270)),
        ((180, 40), (180, 40), (0, 0)),
        ((0, 90), (90, 30), (60, 0)),  # overhead: the dish counts as facing north
        ((123, 90), (180, 30), (60, 90)),
    ],
)
def test_angles_in_every_quadrant_behind_and_overhead(wanted, other, expected):
    assert angles(wanted, other) == pytest.approx(expected, abs=1e-9)


def test_stations_get_their_own_dish_or_null():
    lon, lat = np.array([0.0, 0, 150, -75, np.nan]), np.array([45.0, 45, 0, 0, np.nan])
    survey = StationGainTable(Satellite(0), 10, 0, 35785.8)
    with heard() as messages:
        off_axis, _, gain = survey.values(lon, lat, [dish(20), dish(200), dish(20), dish(20), None])
        survey.report()
    a, b = ecef_km([0, 10], 0, 42164) - ecef_km(0, 45)
    angle = np.degrees(np.arccos(a @ b / np.linalg.norm(a) / np.linalg.norm(b)))
    assert off_axis[:2] == pytest.approx(angle)
    assert gain[:2] == pytest.approx([annex_1(20, angle, 0), annex_1(200, angle, 0)])
    assert np.isnan(gain[2:]).all() and len(messages) == 2
