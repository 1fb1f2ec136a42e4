"""Look angles from the ground."""

import numpy as np
import pytest
from common import PROJ_EARTHS
from pyproj import Transformer

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.topocentric import elevation_deg, look_angles, position_km, station_frame


@pytest.mark.parametrize("earth", PROJ_EARTHS)
@pytest.mark.parametrize("sat_lat", [0, -12])
def test_look_angles_match_projs_topocentric_conversion(earth, sat_lat):
    satellite, shape = Satellite(170, sat_lat, earth=earth), PROJ_EARTHS[earth]
    lon, lat = np.random.default_rng(1).uniform((70, -90), (270, 90), (60, 2)).T
    cart = Transformer.from_pipeline(f"+proj=cart {shape}").transform(lon, lat, 0 * lon)
    np.testing.assert_allclose(station_frame(satellite, lon, lat)[0].T * 1e3, cart, atol=1e-6)
    at = Transformer.from_pipeline("+proj=cart +R=42164000").transform(170, sat_lat, 0)
    np.testing.assert_allclose(position_km(satellite) * 1e3, at, atol=1e-6)
    east, north, up = np.transpose(
        [
            Transformer.from_pipeline(f"+proj=topocentric {shape} +lon_0={x} +lat_0={y}").transform(
                *at
            )
            for x, y in zip(lon, lat, strict=True)
        ]
    )
    elevation = np.degrees(np.arctan2(up, np.hypot(east, north)))
    np.testing.assert_allclose(elevation_deg(satellite, lon, lat), elevation, atol=1e-9)
    expected = [np.degrees(np.arctan2(east, north)) % 360, elevation, np.hypot(east, north) / 1e3]
    expected[2] = np.hypot(expected[2], up / 1e3)
    look = look_angles(satellite, lon, lat)
    assert 5 < (up < 0).sum() < 40 and np.isnan(np.array(look)[:, up < 0]).all()
    np.testing.assert_allclose(look[2:5], np.where(up < 0, np.nan, expected), rtol=0, atol=1e-9)


def test_a_worked_example():
    """Worked out apart from SatBeam, on a sphere of 6378.137 km."""
    look = look_angles(Satellite(30, 0, 42164.192 * 6378.2 / 6378.137), 20, 10)
    assert (look.azim_deg, look.elev_deg) == pytest.approx((134.5615, 73.4200), abs=5e-5)


def test_skew_is_the_installers_formula():
    lon, lat = np.random.default_rng(2).uniform(-55, 55, (2, 200))
    expected = np.degrees(np.arctan(np.sin(np.radians(lon)) / np.tan(np.radians(lat))))
    np.testing.assert_allclose(look_angles(Satellite(19), lon + 19, lat).skew_deg, expected)


@pytest.mark.parametrize("sat_lat", [0, 20])
def test_under_the_satellite(sat_lat):
    look = look_angles(Satellite(-75, sat_lat), -75, sat_lat)
    np.testing.assert_allclose(look, [0, 0, 0, 90, 42164 - 6378.2, 0], atol=1e-9)
