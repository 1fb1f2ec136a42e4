"""Minimum ellipses, against the programs of tests/reference, GEOS's distances and SLSQP."""

import json

import numpy as np
import pytest
import shapely
from common import REFERENCE, beam_angles_deg, elevation_deg, heard
from scipy.optimize import minimize

from satbeam_qgis.design.ellipse.fit import fit_ellipse
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite

CASES = json.loads((REFERENCE / "ellipse-report-cases.json").read_text())
COUNTRIES = json.loads((REFERENCE / "ellipse-countries.json").read_text())


def fit(lonlat, satellite, limits, **options):
    labels = [f"station {i}" for i in range(len(lonlat))]
    with heard():
        return fit_ellipse(shapely.points(lonlat), labels, satellite, limits, **options)


def brute_margins(beam, lonlat, limits):
    """Distance by GEOS to a fine outline of the ellipse, at many rotations."""
    t = np.linspace(0, 2 * np.pi, 4000, endpoint=False)
    edge = shapely.LinearRing(
        np.column_stack([beam.major_deg * np.cos(t), beam.minor_deg * np.sin(t)]) / 2
    )
    radius, angle = beam_angles_deg(
        beam.satellite.lon_deg, beam.bore_lonlat_deg, *np.transpose(lonlat)
    )
    turns = np.linspace(-1, 1, 41)[:, None] * limits.rotation_error_deg
    q = np.radians(angle - beam.orientation_deg + turns)
    x, y = radius * np.cos(q), radius * np.sin(q)
    sign = np.where(np.hypot(x / beam.major_deg, y / beam.minor_deg) < 0.5, 1, -1)
    return (sign * shapely.distance(shapely.points(x, y), edge)).min(
        axis=0
    ) - limits.pointing_error_deg


def random_area(seed):
    rng = np.random.default_rng(seed)
    sat_lon = rng.uniform(-180, 180)
    spread = rng.normal(0, 1, (2, 2)) * rng.choice([1, 4, 10])
    lonlat = rng.uniform(-1, 1, (rng.integers(2, 16), 2)) @ spread + rng.uniform(-35, 35, 2)
    lonlat[:, 0] = (lonlat[:, 0] + sat_lon + 180) % 360 - 180
    limits = Limits(rng.choice([0, 0.6, 1.6]), rng.choice([0.02, 0.1, 0.3]), rng.choice([0, 1, 5]))
    return lonlat[elevation_deg(sat_lon, *lonlat.T) > 0], Satellite(sat_lon), limits


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("method", "tolerance"), [("optimal", 5e-4), ("akima1981", 5e-3)])
def test_the_reports_cases(name, method, tolerance):
    case = CASES[name]
    satellite = Satellite(case["sat_lon"], orbit_radius_km=42248.56)
    result = fit(
        np.column_stack([case["lon"], case["lat"]]), satellite, Limits(0.6, 0.1, 2), method=method
    )
    beam, expected = result.beam, case[method]
    assert beam.area_deg2 == pytest.approx(expected["area_deg2"], rel=tolerance)
    assert result.margin_deg.min() >= 0
    if method == "akima1981":
        place = expected["bore_lon"], expected["bore_lat"], expected["orient_deg"]
        assert (*beam.bore_lonlat_deg, beam.orientation_deg) == place


@pytest.mark.parametrize("case", COUNTRIES, ids=lambda case: case["country"])
def test_countries_match_the_itus_routine(case):
    beam = fit(case["points"], Satellite(case["sat_lon"]), Limits(0, 0, 0)).beam
    assert beam.major_deg * beam.minor_deg == pytest.approx(
        case["major_deg"] * case["minor_deg"], rel=5e-4
    )
    assert beam.orientation_deg == pytest.approx(case["orient_deg"], abs=0.05)


@pytest.mark.parametrize("seed", range(16))
def test_margins_are_exact_and_rounding_still_covers(seed):
    lonlat, satellite, limits = random_area(seed)
    exact, rounded = (fit(lonlat, satellite, limits, rounded=r) for r in (False, True))
    for result in (exact, rounded):
        assert result.margin_deg.min() >= 0 and result.beam.minor_deg >= limits.min_beamwidth_deg
        np.testing.assert_allclose(
            result.margin_deg, brute_margins(result.beam, lonlat, limits), atol=2e-5
        )
    beam = rounded.beam
    for value in (*beam.bore_lonlat_deg, beam.major_deg, beam.minor_deg):
        assert value == round(value, 2)
    assert beam.orientation_deg == round(beam.orientation_deg)
    angles = beam_angles_deg(satellite.lon_deg, beam.bore_lonlat_deg, *lonlat.T)
    np.testing.assert_allclose([rounded.off_axis_deg, rounded.orientation_deg], angles, atol=1e-6)


@pytest.mark.parametrize("seed", range(16))
def test_no_other_optimiser_finds_less_area(seed):
    """SLSQP on the support function at 720 normals, from three orientations."""
    lonlat, satellite, limits = random_area(100 + seed)
    beam, normals = fit(lonlat, satellite, limits).beam, np.arange(720) / 2

    def room(v):
        radius, angle = beam_angles_deg(satellite.lon_deg, v[:2], *lonlat.T)
        apart = np.abs((normals[:, None] + v[4] * 50 - angle + 180) % 360 - 180)
        reach = radius * np.cos(np.radians(np.maximum(apart - limits.rotation_error_deg, 0)))
        own = np.hypot(v[2] * np.cos(np.radians(normals)), v[3] * np.sin(np.radians(normals))) / 2
        return own - reach.max(axis=1) - limits.pointing_error_deg

    least = max(limits.min_beamwidth_deg, 0.01)
    results = [
        minimize(
            lambda v: np.log(v[2] * v[3]),
            [
                *beam.bore_lonlat_deg,
                1.3 * beam.major_deg,
                1.3 * beam.minor_deg,
                (beam.orientation_deg + turn) / 50,
            ],
            method="SLSQP",
            bounds=[(None, None)] * 2 + [(least, 30)] * 2 + [(None, None)],
            constraints={"type": "ineq", "fun": room},
        )
        for turn in (0, 30, -60)
    ]
    areas = [r.x[2] * r.x[3] for r in results if room(r.x).min() > -1e-6]
    assert beam.major_deg * beam.minor_deg == pytest.approx(min(areas), rel=5e-4)


@pytest.mark.parametrize("method", ["optimal", "akima1981"])
@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize("limits", [Limits(), Limits(0, 0.1, 1), Limits(0, 0, 0)])
@pytest.mark.parametrize(
    "lonlat",
    [
        [(175, 20)],
        [(175, 20)] * 14,
        [(175, 20), (-170, 25)],
        [(lon, 0) for lon in range(150, 180, 2)],
        [(-108.8, 0), (-108.9, 5), (-109.2, -12)],  # all but on the horizon
    ],
)
def test_degenerate_areas(lonlat, limits, rounded, method):
    result = fit(lonlat, Satellite(170), limits, rounded=rounded, method=method)
    assert result.margin_deg.min() > (-1e-9 if method == "optimal" or rounded else -1e-3)
    assert elevation_deg(170, *result.beam.bore_lonlat_deg) >= 0
    if len(set(lonlat)) == 1 and not rounded and method == "optimal":
        width = max(limits.min_beamwidth_deg, 2 * limits.pointing_error_deg, 0.001)
        assert result.beam.major_deg == pytest.approx(width, rel=1e-5)


def test_hidden_stations_are_named():
    with pytest.raises(SatBeamError, match=r"station 1 \(120.00 E, 5.00 N\)"):
        fit([(0, 0), (120, 5)], Satellite(0), Limits())
    with pytest.raises(SatBeamError, match="sign of its longitude"):
        fit([(-100, 40)], Satellite(100), Limits())


def test_an_area_is_covered_between_its_corners_and_clipped_with_a_warning():
    with heard() as messages:
        beam = fit_ellipse(
            as_array([shapely.box(-20, 30, 100, 50)]), ["steppe"], Satellite(0), Limits(0, 0, 0)
        ).beam
    assert "steppe is beyond the horizon" in messages[0]
    edge = shapely.get_coordinates(shapely.box(-20, 30, 100, 50).segmentize(2.3))
    visible = edge[elevation_deg(0, *edge.T) > 0]
    assert -2e-4 < brute_margins(beam, visible, Limits(0, 0, 0)).min() < 0.01
