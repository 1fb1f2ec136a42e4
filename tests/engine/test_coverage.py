"""Areas and shares, against PROJ, Rankin's integral and a count of points (coverage_oracles)."""

import numpy as np
import pytest
import shapely
from common import (
    EARTH_KM,
    ORBIT_KM,
    PROJ_EARTHS,
    ecef_km,
    elliptical,
    gain_at,
    heard,
    reference_beam,
    standard_pattern_db,
)
from coverage_oracles import GEODS, K, cone_deg, counted, elevation_by_proj, geodesic_km2, rankin

from satbeam_qgis.design.circular import circular_beam
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.ground import area_km2, areas_km2, length_km, outline, samples
from satbeam_qgis.geometry.parts import parts_of
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.visibility import elevation_contour, usable_earth
from satbeam_qgis.maps.coverage import earth_coverage, region_coverage
from satbeam_qgis.studies.gain.quantity import gain_of_each

WORLD = shapely.box(-180, -90, 180, 90)


@pytest.mark.parametrize("earth", PROJ_EARTHS)
def test_areas_and_lengths_match_projs(earth):
    satellite, rng = Satellite(0, earth=earth), np.random.default_rng(3)
    for size in (1e-4, 0.1, 30):
        hull = shapely.multipoints(rng.uniform(-size, size, (9, 2)) + rng.uniform(-55, 55, 2))
        area = hull.convex_hull.difference(hull.convex_hull.centroid.buffer(size / 20))
        assert area_km2(area, satellite) == pytest.approx(geodesic_km2(area, earth), rel=2e-6)
        length_m = GEODS[earth].geometry_length(area.boundary.segmentize(0.01))
        assert length_km(area.boundary, satellite) == pytest.approx(length_m / 1e3, rel=1e-6)
        parts = parts_of(area, 2)
        lonlat, weights = samples(parts, areas_km2(parts, satellite), satellite, 2000)
        assert shapely.intersects_xy(area, *lonlat.T).all()
        assert weights.sum() == pytest.approx(geodesic_km2(area, earth), rel=2e-6)


@pytest.mark.parametrize("earth", PROJ_EARTHS)
@pytest.mark.parametrize("place", [(13, 0), (180, 0), (-150, 8.7), (100, -40), (0, 80, 20000)])
def test_elevation_contours_are_at_their_elevation(earth, place):
    satellite = Satellite(*place, earth=earth)
    for elevation in (0, 10, 89.9):
        line = elevation_contour(satellite, elevation)
        lonlat = shapely.get_coordinates(shapely.segmentize(line, 0.02))
        assert np.abs(elevation_by_proj(satellite, *lonlat.T) - elevation).max() < 1e-4
        assert np.abs(lonlat[:, 0]).max() <= 180 and usable_earth(satellite, elevation).is_valid
        if earth == "sphere":  # Rankin's steps 3 and 5
            low, k = np.radians(elevation), satellite.orbit_radius_km / EARTH_KM
            theta, usable = np.arccos(np.cos(low) / k) - low, usable_earth(satellite, elevation)
            cap_km2, rim_km = 2 * np.pi * EARTH_KM * np.array([1 - np.cos(theta), np.sin(theta)])
            assert area_km2(usable, satellite) == pytest.approx(cap_km2 * EARTH_KM, rel=1e-4)
            for rim in (line, outline(usable)):
                assert length_km(rim, satellite) == pytest.approx(rim_km, rel=1e-4)


@pytest.mark.parametrize(
    ("place", "bore", "width", "elevation"),
    [
        ((0, 0), (0, 0), 4, 10),
        ((0, 0), (0, 0), 17.3, 0),  # just inside the limb
        ((170, 0), (-150, 30), 8, 10),
        ((0, 0), (0, 81), 0.1, 0),  # a narrow beam on the horizon
        ((0, 0), (75, 0), 1, 10),  # aimed outside the usable Earth
        ((-60, 25), (100, 88), 5, 5),  # round the pole
        ((-60, -5), (-40, -5), 0.01, 45),
    ],
)
def test_round_beams_match_rankins_integral(place, bore, width, elevation):
    offset = np.degrees(np.arccos(min(ecef_km(*place, 1) @ ecef_km(*bore, 1), 1)))
    beam, levels = elliptical(Satellite(*place), bore, width), np.array([-0.2, -3, -12])
    with heard():
        rows = earth_coverage(gain_of_each([beam], "relative"), levels, elevation)
    assert len(rows) == 3
    for row in rows:
        km2, share, edge = rankin(width * np.sqrt(-row.level_db / 12), offset, elevation)
        assert (row.area_km2, row.area_pct, row.edge_pct) == pytest.approx((km2, share, edge), 1e-3)


def test_pfd_uses_each_places_own_range():
    """A wide beam at nadir covers a cap, whose edge follows from the law of cosines."""
    beam, theta = elliptical(0, (0, 0), 40, power_dbw=10), np.radians(60)
    range_km = EARTH_KM * np.sqrt(K * K + 1 - 2 * K * np.cos(theta))
    off_axis = np.degrees(np.arcsin(EARTH_KM * np.sin(theta) / range_km))
    spread = 10 * np.log10(4e6 * np.pi * np.array([range_km, ORBIT_KM - EARTH_KM]) ** 2)
    edge_db, top_db = beam.peak_db + 10 - spread - [12 * (off_axis / 40) ** 2, 0]
    (row,) = earth_coverage(gain_of_each([beam], "pfd"), [edge_db])
    assert row.area_km2 == pytest.approx(np.pi * EARTH_KM**2, rel=1e-4)
    ((row,),) = region_coverage(
        gain_of_each([beam], "pfd"), [shapely.box(-10, -5, 60, 0)], [edge_db]
    )
    assert row.max_db == pytest.approx(top_db, abs=1e-6) and row.min_db < edge_db


@pytest.mark.parametrize(
    "make",
    [
        lambda: reference_beam("pacific"),
        lambda: elliptical(Satellite(170, 14, earth="wgs84"), (-170, 65), 6, 2),
    ],
)
def test_any_beam_matches_a_count_of_points(make):
    beam = make()
    lon, lat = beam.bore_lonlat_deg
    lon = lon % 360 if abs(lon) > 120 else lon  # so that it runs on through 180 degrees
    region = shapely.Polygon([(lon - 30, lat - 25), (lon + 45, lat - 9), (lon - 2, 86)])
    region = region.difference(shapely.Point(lon - 9, lat - 5).buffer(3))
    with heard():
        earth = earth_coverage(gain_of_each([beam], "relative"), [-4, -9], 5)
        (rows,) = region_coverage(gain_of_each([beam], "relative"), [region], [-4, -9], 5)
    levels, km2 = counted(beam, "relative", WORLD, 5, 500_000)
    for row in earth:
        covered = (levels >= row.level_db).sum()
        assert row.area_km2 == pytest.approx(covered * km2, rel=5e-3)
        assert row.area_pct == pytest.approx(100 * covered / np.isfinite(levels).sum(), rel=5e-3)
    levels, km2 = counted(beam, "relative", region, 5, 200_000)
    for row in rows:
        assert row.area_pct == pytest.approx(100 * (levels >= row.level_db).mean(), abs=0.05)
    assert row.usable_pct == pytest.approx(100 * np.isfinite(levels).mean(), abs=0.05)
    assert row.mean_db == pytest.approx(np.nanmean(levels), abs=0.01)
    assert 0 <= np.nanmin(levels) - row.min_db < 0.3 and row.max_db == pytest.approx(0, abs=1e-6)


def test_a_region_ten_metres_wide_on_a_contour():
    """At nadir, the half-power line crosses the equator where the law of sines puts it."""
    lon = np.degrees(np.arcsin(K * np.sin(np.radians(1)))) - 1
    inside, astride, outside = (
        shapely.box(x, 0, x + 1e-4, 1e-4) for x in lon + np.array([-2e-4, -3e-5, 1e-4])
    )
    rows = region_coverage(
        gain_of_each([elliptical(0, (0, 0), 2)], "relative"), [inside, astride, outside], [-3]
    )
    assert [row.area_pct for (row,) in rows] == pytest.approx([100, 30, 0], abs=0.3)
    ends = standard_pattern_db(0, (0, 0), 2, 2, 0, lon + np.array([7e-5, 2e-5, -3e-5]), 0)
    (row,) = rows[1]
    assert (row.min_db, row.mean_db, row.max_db) == pytest.approx(ends, abs=1e-8)
    assert row.edge_pct == pytest.approx(40, abs=0.1)


def test_a_pencil_beam_is_found_in_a_continent_and_beside_it():
    beam = elliptical(10, (12.3456, 0), 0.01)
    regions = [shapely.box(-20, -35, 50, 35), shapely.box(12.37, -31, 50, 35)]
    (around,), (beside,) = region_coverage(gain_of_each([beam], "relative"), regions, [-3])
    assert around.max_db == pytest.approx(0, abs=1e-6)
    assert around.area_km2 == pytest.approx(rankin(0.005, 2.3456, 0)[0], rel=1e-3)
    assert beside.max_db == pytest.approx(gain_at(beam, 12.37, 0)[0], abs=1e-4)


def test_the_floor_itself_is_not_covered():
    beam = elliptical(0, (50, 0), 0.2)
    with heard() as said:
        (row,) = earth_coverage(gain_of_each([beam], "relative"), [-beam.peak_db - 1e-12])
    alpha = 0.2 * 10 ** ((beam.peak_db - 22) / 20)  # where the sidelobes come to 0 dBi
    assert row.area_km2 == pytest.approx(rankin(alpha, 50, 0)[0], rel=1e-3) and "floor" in said[0]


def test_far_apart_specks_count_by_their_area():
    beam, specks = (
        elliptical(10, (12, 42), 2, 1),
        [shapely.box(12, 42, 12.001, 42.001), shapely.box(0, 42, 0.003, 42.001)],
    )
    ((row,),) = region_coverage(
        gain_of_each([beam], "relative"), [shapely.MultiPolygon(specks)], [-1]
    )
    assert row.area_pct == pytest.approx(25)
    assert row.mean_db == pytest.approx(0.75 * gain_at(beam, 0.0015, 42.0005)[0], abs=1e-4)


def test_the_cut_at_180_degrees_changes_nothing():
    halves = shapely.MultiPolygon([shapely.box(170, 0, 180, 9), shapely.box(-180, 0, -175, 9)])
    (plain,) = region_coverage(
        gain_of_each([elliptical(0, (2, 1), 2)], "relative"), [shapely.box(-10, 0, 5, 9)], [-3]
    )[0]
    regions = [halves, shapely.box(170, 0, 185, 9)]
    for (row,) in region_coverage(
        gain_of_each([elliptical(180, (-178, 1), 2)], "relative"), regions, [-3]
    ):
        assert row[1:] == pytest.approx(plain[1:], abs=1e-3, rel=1e-6)
    assert 5 < plain.edge_pct < 95


def test_what_cannot_be_measured_is_said():
    beam, far = elliptical(10, (12, 42), 2, 1), shapely.box(-170, 0, -160, 9)
    with heard() as said:
        _, (row,) = region_coverage(
            gain_of_each([beam], "relative"), [shapely.box(0, 0, 9, 9), far], [3]
        )
    assert (row.area_km2, row.area_pct, row.usable_pct) == (0, 0, 0) and np.isnan(row.mean_db)
    assert "no area at 3 dB" in said[0] and "region 2" in said[1]
    with pytest.raises(SatBeamError, match="region 1 is not"):
        region_coverage(gain_of_each([beam], "relative"), [shapely.Point(0, 0)])
    for elevation in (-1, 90, np.nan):
        with pytest.raises(SatBeamError, match="minimum elevation"):
            earth_coverage(gain_of_each([beam], "relative"), min_elevation_deg=elevation)


@pytest.mark.parametrize(("level", "warned"), [(-4, False), (-35, True)])
def test_extrapolation_is_said(level, warned):
    with heard() as said:
        earth_coverage(gain_of_each([reference_beam("nested")], "relative"), [level])
    assert any("extrapolat" in message for message in said) == warned


@pytest.mark.parametrize("shape", ["uniform", "two-term", "four-term"])
def test_circular_beams_match_rankins_integral(shape):
    """The cone of each level is found on a cut through the pattern, by bisection."""
    aim = {"satellite": Satellite(-30), "bore_lon_deg": -30, "bore_lat_deg": 50}
    beam = circular_beam(shape=shape, edge_deg=4, **aim).beam
    for row, level in zip(
        earth_coverage(gain_of_each([beam], "relative"), [-3, -10], 10), (-3, -10), strict=True
    ):
        alpha = cone_deg(beam, level)
        assert row[2:5] == pytest.approx(rankin(alpha, 50, 10), rel=1e-3)
