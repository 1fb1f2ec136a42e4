import numpy as np
import pyproj
import pytest
from common import PROJ_EARTHS, beam_angles_deg, elevation_deg, table

from satbeam_qgis.choices import AXES, EARTHS
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.boresight import Boresight
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.view import View

RNG = np.random.default_rng(1)
LON, LAT = RNG.uniform(-55, 55, (2, 500))


def test_pitch_and_roll_match_akimas_fortran_both_ways():
    for row in table("pitch-roll.csv"):
        satellite = Satellite(row["sat_lon"], row["sat_lat"])
        angles = row["pitch_deg"], row["roll_deg"]
        assert satellite.to_view(row["lon"], row["lat"]) == pytest.approx(angles, abs=1e-9)
        lon, lat = satellite.to_earth(*angles)
        assert ((lon - row["lon"] + 180) % 360 - 180, lat) == pytest.approx(
            (0, row["lat"]), abs=1e-7
        )


@pytest.mark.parametrize(("earth", "shape"), PROJ_EARTHS.items())
def test_axes_match_proj(earth, shape):
    satellite = Satellite(0, earth=earth)
    height = 42164e3 - satellite.earth_radii_km[0] * 1e3
    by_y, by_x = (
        np.degrees(
            np.array(pyproj.Proj(f"+proj=geos +h={height} +sweep={s} {shape}")(LON, LAT)) / height
        )
        for s in "yx"
    )
    angles = satellite.to_view(LON, LAT)
    np.testing.assert_allclose(angles, [by_y[0], by_x[1]], atol=1e-9)
    np.testing.assert_allclose(View(satellite, "az/el").from_pitch_roll(*angles), by_y, atol=1e-9)
    cosines = np.sin(np.radians([by_x[0], by_y[1]]))
    np.testing.assert_allclose(View(satellite, "u/v").from_pitch_roll(*angles), cosines, atol=1e-11)


def test_inclined_satellite_over_wgs84_matches_proj_geocentric_vectors():
    satellite, tilt = Satellite(0, 12, earth="wgs84"), np.radians(12)
    ground = np.array(pyproj.Transformer.from_crs(4979, 4978).transform(LAT, LON, 0 * LON)).T / 1e3
    up, north = np.array([[np.cos(tilt), 0, np.sin(tilt)], [-np.sin(tilt), 0, np.cos(tilt)]])
    rays = ground - 42164 * up
    expected = np.degrees(np.arctan2([rays[:, 1], rays @ north], -rays @ up))
    np.testing.assert_allclose(satellite.to_view(LON, LAT), expected, atol=1e-9)
    np.testing.assert_allclose(satellite.slant_range_km(*expected), np.linalg.norm(rays, axis=1))


@pytest.mark.parametrize("earth", EARTHS)
@pytest.mark.parametrize("axes", AXES)
@pytest.mark.parametrize("sat_lat", [0, -9])
def test_round_trip_and_limb(earth, axes, sat_lat):
    satellite = Satellite(0, sat_lat, earth=earth)
    view = View(satellite, axes)
    xy = np.column_stack(view.from_pitch_roll(*satellite.to_view(LON, LAT)))
    np.testing.assert_allclose(view.to_lonlat(xy), np.column_stack([LON, LAT]), atol=1e-8)
    assert satellite.sees(*view.to_lonlat(view.limb()).T).all()
    assert np.isnan(view.to_lonlat(view.limb() * (1 + 1e-8))).all()


def test_hidden_places_get_no_number():
    lon, lat = RNG.uniform(-180, 180, 2000), RNG.uniform(-90, 90, 2000)
    pitch, _ = Satellite(170).to_view(lon, lat)
    assert (np.isnan(pitch) == (elevation_deg(170, lon, lat) < 0)).all()
    assert np.isnan(Satellite(0).to_earth(180, 0)).all()


@pytest.mark.parametrize("sat_lat", [0, 7])
def test_boresight_angles_match_earth_centred_vectors(sat_lat):
    satellite = Satellite(5, sat_lat)
    boresight = Boresight.toward(satellite, 40, 50)
    angles = satellite.to_view(LON, LAT)
    east, north = boresight.offsets_deg(*angles)
    polar = np.hypot(east, north), np.degrees(np.arctan2(north, east))
    np.testing.assert_allclose(polar, beam_angles_deg(5, (40, 50), LON, LAT, sat_lat), atol=1e-9)
    np.testing.assert_allclose(boresight.to_view(east, north), angles, atol=1e-11)


@pytest.mark.parametrize("axes", AXES)
def test_crs_records_the_view_exactly(axes):
    view = View(Satellite(-61.123456789, -1e-5, 42248.56, "wgs84"), axes)
    assert View.from_crs_wkt(pyproj.CRS(view.crs_wkt).to_wkt()) == view
    assert View.from_crs_wkt(pyproj.CRS(4326).to_wkt()) is None


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ((np.nan,), "longitude"),
        ((0, 95), "latitude"),
        ((0, 0, 42164e3), "radius"),
        ((0, 0, 42164, "flat"), "Earth"),
    ],
)
def test_impossible_satellites_are_refused(values, named):
    with pytest.raises(SatBeamError, match=named):
        Satellite(*values)
