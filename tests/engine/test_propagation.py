"""Rain, scintillation and the total, against the validation rows of ITU-R Study Group 3."""

import numpy as np
import pytest
from link_oracles import published, rain_db

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.sight import elevation_and_range
from satbeam_qgis.geometry.topocentric import look_angles
from satbeam_qgis.propagation.atmosphere import Atmosphere
from satbeam_qgis.propagation.climate.stations import Typed, read_climate
from satbeam_qgis.propagation.rain import rain_on, specific_db_km
from satbeam_qgis.propagation.scintillation import deviations, scintillation_on

# Latitude, altitude, GHz, elevation, tilt, %, rain height, rain rate, and the attenuation.
RAIN = [
    (41.9, 0.04612298801, 14.25, 40.232036, 0, 1, 3.047493333, 33.936232, 0.6232630008),
    (41.9, 0.04612298801, 14.25, 40.232036, 0, 0.001, 3.047493333, 33.936232, 17.67155766),
    (22.9, 0, 14.25, 22.27833468, 0, 0.01, 4.158778667, 50.639304, 18.94410356),
    (25.78, 0.008617279995, 29, 52.67898486, 0, 0.01, 4.569461333, 78.2994993, 58.47438336),
    (28.717, 0.209383699, 29, 48.24117054, 90, 0.1, 5.258204044, 63.61888808, 22.22622902),
]
# GHz, elevation, diameter, efficiency, %, wet refractivity, and the fade.
SCINTILLATION = [
    (14.25, 40.232036, 1, 0.65, 1, 61.21890044, 0.2240521948),
    (20, 31.07699124, 1, 0.65, 0.1, 50.38926222, 0.5109790178),
    (14.25, 52.67898486, 1, 0.65, 0.01, 113.2738672, 0.6391845408),
]
# Latitude, longitude, GHz, elevation, diameter, efficiency, tilt, %, and the total of P.618-13.
TOTAL = [
    (41.9, 12.49, 14.25, 40.232036, 1, 0.65, 0, 1, 1.104001525),
    (41.9, 12.49, 29, 40.232036, 1, 0.65, 0, 0.01, 30.48600187),
    (22.9, -43.23, 14.25, 22.27833468, 1, 0.65, 0, 0.01, 19.95415823),
    (28.717, 77.3, 29, 48.24117054, 1, 0.65, 90, 0.1, 26.06108561),
]


def rows(kept, whole, name, columns):
    return published(name)[columns.split()].tolist() if whole else kept


@pytest.fixture(scope="module")
def climate():
    return read_climate(None, Typed(), True, lambda: None)


def one(*values):
    return (np.array([value], float) for value in values)


@pytest.mark.parametrize("whole", [False, True])
def test_rain(whole):
    columns = "lat hs f el tau p hr R001 A_rain"
    for lat, hs, f, el, tilt, p, hr, rate, expected in rows(
        RAIN, whole, "p618-14_rain.csv", columns
    ):
        found = rain_on(f, tilt, *one(lat, el, rate, hr - hs)).loss_db(p)
        assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("whole", [False, True])
def test_scintillation(whole):
    name, columns = "p618-14_scintillation.csv", "f el D eta p Nwet A_scin"
    for f, el, diameter, efficiency, p, wet, expected in rows(SCINTILLATION, whole, name, columns):
        paths = scintillation_on(f, *one(np.sin(np.radians(el)), wet))
        found = paths.deviation_db(diameter, efficiency) * deviations(p)
        assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("whole", [False, True])
def test_the_total_from_a_place_alone(climate, whole):
    name, columns = "p618-13_total.csv", "lat lon f el D eta tau p A_total"
    for lat, lon, f, el, diameter, efficiency, tilt, p, total in rows(TOTAL, whole, name, columns):
        paths = Atmosphere(f, tilt, climate).paths(*one(lon, lat, el))
        found = paths.losses(p, paths.deviation_db(diameter, efficiency)).total
        assert found == pytest.approx(total, abs=0.02)


def test_the_maps_and_the_specific_attenuation(climate):
    for lat, lon, _, rate in published("p837-7_r001_map.csv").tolist():
        assert climate.rate_mm_h(*one(lon, lat)) == pytest.approx(rate, abs=1e-4)
    for lat, lon, _, height in published("p839-4_rain_height.csv").tolist():
        assert climate.rain_height_km(*one(lon, lat)) == pytest.approx(height, abs=1e-6)
    for el, f, rate, tilt, _, _, expected in published("p838-3_specific.csv").tolist():
        found = specific_db_km(rate, f, np.cos(np.radians(el)), tilt)
        assert found == pytest.approx(expected, abs=1e-6)


def test_rain_follows_the_steps_at_any_elevation_and_where_it_is_dry():
    random = np.random.default_rng(1)
    lat, el = random.uniform(-70, 70, 400), 0.05 + 89.9 * random.random(400) ** 2
    rate, depth = random.uniform(-10, 140, 400).clip(0), random.uniform(-1, 5, 400)
    for p in (0.001, 0.05, 0.99, 4):
        expected = [rain_db(20, *row, p, 20) for row in zip(lat, el, rate, depth, strict=True)]
        found = rain_on(20, 20, lat, el, rate, depth).loss_db(p)
        np.testing.assert_allclose(found, expected, rtol=1e-3)


def test_every_place_on_the_earth_has_a_finite_loss(climate):
    lon, lat = (
        axis.ravel() for axis in np.meshgrid(np.linspace(-360, 360, 97), np.arange(-90, 91))
    )
    for f, el in ((1, 90.0), (22.235, 0.0), (55, 5.0)):
        paths = Atmosphere(f, 45, climate).paths(lon, lat, np.full(len(lon), el))
        losses = paths.losses(2.5, paths.deviation_db(30, 0.7))
        assert np.isfinite(losses).all() and np.min(losses) >= 0
        total = losses.total.reshape(181, 97)
        np.testing.assert_allclose(total[:, :49], total[:, 48:], rtol=1e-6)  # a turn apart


@pytest.mark.parametrize("satellite", [Satellite(170), Satellite(-20, 9, earth="wgs84")])
def test_the_quick_elevation_and_range_are_the_look_angles(satellite):
    lon, lat = np.random.default_rng(2).uniform(-50, 50, (2, 200))
    lon += satellite.lon_deg
    look = look_angles(satellite, lon, lat)
    found = elevation_and_range(satellite, lon, lat)
    np.testing.assert_allclose(found, [look.elev_deg, look.range_km], atol=1e-7)
