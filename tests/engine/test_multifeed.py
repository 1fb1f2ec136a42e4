"""Multifeed beams, against physical optics, direct integrals and a general optimizer."""

import pickle
from dataclasses import replace

import numpy as np
import physical_optics
import pytest
import shapely
from common import gain_at, heard, table, unit
from lobes import contour_faults
from scipy import optimize, special

from satbeam_qgis.beams.multifeed.beamlets import Taper
from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.design.feeds.array import beam_from_feeds, design_array, lowest_gain_dbi
from satbeam_qgis.design.feeds.optics import fit_taper, scan_loss_db
from satbeam_qgis.design.service_area import ServiceArea
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite

NADIR = {"satellite": Satellite(0), "bore_lon_deg": 0, "bore_lat_deg": 0}
DISH = Reflector(
    frequency_ghz=12, diameter_m=3, focal_length_m=4.5, clearance_m=0.3, edge_taper_db=-10
)
ROW_MM = 32.8 * np.arange(-3, 4)
CASES = {  # from section 6 of Tomati's article
    1: (replace(DISH, focal_length_m=3, edge_taper_db=-20), [(0, 0, 1)]),
    2: (replace(DISH, edge_taper_db=-5), [(x, 0, 1) for x in ROW_MM]),
    3: (replace(DISH, edge_taper_db=-30), [(0, y, 1) for y in ROW_MM]),
}
LOPSIDED = [(0, 0, 1), (45, 0, 3), (90, 0, 2), (90, 45, 0.5), (-20, -50, 1)]
ELL = "POLYGON((0 20, 12 20, 12 24, 4 24, 4 34, 0 34, 0 20))"


def area(*wkts, sat_lon=0):
    return ServiceArea(as_array(shapely.from_wkt(wkts)), wkts, Satellite(sat_lon))


@pytest.mark.parametrize("case", CASES)
def test_the_articles_cases_match_vector_physical_optics(case):
    beam, cuts = beam_from_feeds(*CASES[case], **NADIR), table("multifeed-physical-optics.csv")
    angles, zero = cuts["angle_deg"], np.zeros(len(cuts))
    for axis, direction in (("x", (zero, angles)), ("y", (angles, zero))):
        expected = cuts[f"case{case}_{axis}_db"]
        error = np.abs(beam.gain_db(*direction) - expected)
        assert error[expected >= -3].max() < 0.2 and error[expected >= -10].max() < 0.4


@pytest.mark.parametrize("antenna", [*CASES.values(), (DISH, LOPSIDED)])
def test_absolute_gain_matches_scalar_physical_optics(antenna):
    beam = beam_from_feeds(*antenna, **NADIR)
    pitch, roll = np.mgrid[-1.5:1.5:0.05, -1.5:1.5:0.05].reshape(2, -1)
    gain = beam.gain_db(pitch, roll)
    top = gain > -3
    cosines = beam.boresight.cosines(pitch[top], roll[top])[:2]
    expected = physical_optics.gain_dbi(*antenna, *cosines)
    assert beam.peak_db == pytest.approx(expected.max(), abs=0.1)
    np.testing.assert_allclose(beam.peak_db + gain[top], expected, atol=0.5)


def test_a_reflector_inverts():
    beam = beam_from_feeds(DISH, [(100, 50, 1)], **NADIR)
    lon, lat = beam.beamlets_lonlat_deg()
    assert lat[0] < lon[0] < 0
    assert gain_at(beam, lon, lat) == pytest.approx(0, abs=1e-4)


def test_scan_loss_matches_scalar_physical_optics():
    east, north = DISH.beamlets_u(np.array([[0.0, 500]])).T / DISH.u_per_sine
    loss_db = physical_optics.gain_dbi(DISH, [(0, 0, 1)], 0 * east, 0 * north)
    loss_db -= physical_optics.gain_dbi(DISH, [(0, 500, 1)], east, north)
    assert loss_db > 0.5
    assert scan_loss_db(DISH, np.array([[0.0, 500]])) == pytest.approx(loss_db, abs=0.15)


@pytest.mark.parametrize("taper", [Taper(0, 1), Taper(0.6, 1.37), Taper(1, 20)])
def test_a_beamlet_is_the_integral_over_its_aperture(taper):
    r, weights = special.roots_sh_legendre(400)
    light, u = 1 - taper.rho + taper.rho * (1 - r**2) ** taper.m, np.r_[0, 0.01, 0.02, 1:200]
    kernel = 2 * special.j0(np.outer(u, r)) * r * weights
    np.testing.assert_allclose(taper.field(u), kernel @ light, atol=1e-9)
    np.testing.assert_allclose(taper.overlap(u), kernel @ light**2, atol=1e-9)


def test_a_shallow_taper_has_a_fit():
    taper = fit_taper(replace(DISH, focal_length_m=3, edge_taper_db=-1))
    rim = 1.8 + 1.5 * np.exp(2j * np.pi * np.arange(100) / 100)
    rays = np.column_stack([rim.real, rim.imag, np.abs(rim) ** 2 / 12 - 3])
    centre = np.array([1.8, 0, 1.8**2 / 12 - 3])
    angles = np.arccos(unit(rays) @ unit(centre))
    field = 10 ** (-((angles / angles[50]) ** 2) / 20) / np.linalg.norm(rays, axis=1)
    assert 1 - taper.rho == pytest.approx(field.mean() * np.linalg.norm(centre), abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_gain_over_the_sphere_is_the_power_that_meets_the_reflector(seed):
    rng = np.random.default_rng(seed)
    dish = replace(DISH, diameter_m=0.5, focal_length_m=0.7, edge_taper_db=-rng.uniform(1, 40))
    feeds = np.column_stack([rng.normal(0, 3 * 1.8**seed, (9, 2)), rng.random(9)])
    with heard():
        beam = beam_from_feeds(dish, feeds, **NADIR)
    angle, turn = np.meshgrid((np.arange(300) + 0.5) * np.pi / 600, np.arange(180) * np.pi / 90)
    offsets = np.degrees(angle * [np.cos(turn), np.sin(turn)]).reshape(2, -1)
    gain = 10 ** ((beam.peak_db + beam.gain_db(*beam.boresight.to_view(*offsets))) / 10)
    share = gain @ np.sin(angle.ravel()) * (np.pi / 600) * (np.pi / 90) / (4 * np.pi)
    assert 0.97 * beam.spillover_efficiency < share <= 1


@pytest.mark.parametrize("diameter_m", [1, 12])
def test_the_tabulated_field_is_the_plain_sum(diameter_m):
    dish = replace(DISH, diameter_m=diameter_m, focal_length_m=2 * diameter_m)
    with heard():
        beam = beam_from_feeds(dish, LOPSIDED, **{**NADIR, "bore_lon_deg": 50, "bore_lat_deg": 40})
    pitch, roll = beam.satellite.onto_earth(*np.random.default_rng(0).uniform(-9, 9, (2, 3000)))
    east, north, along = beam.boresight.cosines(pitch, roll)
    feeds = np.array(LOPSIDED)
    apart = np.stack([east, north], -1)[:, None] * dish.u_per_sine - dish.beamlets_u(feeds[:, :2])
    field = beam.taper.field(np.linalg.norm(apart, axis=-1)) @ np.sqrt(feeds[:, 2])
    expected, found = np.abs(field) * np.sqrt(along), 10 ** (beam.gain_db(pitch, roll) / 20)
    # Straight lines between a beamlet's tabulated values stray by up to 8e-7 of its peak.
    np.testing.assert_allclose(found, expected * found.max() / expected.max(), 1e-4, 1e-6)


def test_contours_follow_the_sidelobes():
    beam = design_array(area(ELL), DISH)
    assert contour_faults(beam, [-1, -3, -20, -30, -40], 4).max() < 0.02


def test_a_null_in_the_area_is_reported():
    with heard() as messages:
        lowest_gain_dbi(design_array(area(ELL), DISH, crossover_db=-12), area(ELL))
    assert "may hold a null" in messages[-1]


def test_it_is_stored_and_pickled_whole():
    beam = beam_from_feeds(DISH, LOPSIDED, **NADIR)
    for copy in (from_record(to_record(beam)), pickle.loads(pickle.dumps(beam))):
        assert copy == beam and copy.peak_db == beam.peak_db


def test_the_lattice_has_the_crossover_and_the_angle():
    beam = design_array(area(ELL), DISH, weights="equal", crossover_db=-4, lattice_angle_deg=30)
    offsets = beam.boresight.offsets_deg(*beam.satellite.to_view(*beam.beamlets_lonlat_deg()))
    steps = offsets[0] + 1j * offsets[1]
    steps = (steps[:, None] - steps)[np.triu_indices(len(steps), 1)]
    step = steps[np.abs(steps).argmin()]
    assert np.degrees(np.angle(step)) % 90 == pytest.approx(30, abs=0.05)
    alone = beam_from_feeds(DISH, [(0, 0, 1)], **NADIR)
    assert alone.gain_db(np.array([abs(step) / 2]), np.zeros(1)) == pytest.approx(-4, abs=0.01)


def test_a_general_optimizer_finds_no_better_powers():
    lon, lat = np.array([[0, 3, 7, 1, 5], [0, 1, 0, 4, 2.5]])
    stations = area(*(f"POINT({x} {y})" for x, y in zip(lon, lat, strict=True)))
    equal = design_array(stations, DISH, weights="equal")
    aim = {**NADIR, "bore_lon_deg": equal.bore_lon_deg, "bore_lat_deg": equal.bore_lat_deg}
    places = np.array(equal.feeds)[:, :2]

    def margins(values):
        beam = beam_from_feeds(DISH, np.column_stack([places, np.exp(values[1:])]), **aim)
        return beam.peak_db + gain_at(beam, lon, lat) - values[0]

    found = optimize.minimize(
        lambda values: -values[0],
        np.zeros(len(places) + 1),
        constraints={"type": "ineq", "fun": margins},
        options={"ftol": 1e-3, "eps": 1e-4},
    )
    best_dbi = lowest_gain_dbi(design_array(stations, DISH), stations)
    assert best_dbi == pytest.approx(found.x[0], abs=0.01)
    assert best_dbi > lowest_gain_dbi(equal, stations) + 0.5


@pytest.mark.parametrize(
    ("wkt", "sat_lon", "crossover_db"),
    [
        ("POINT(5 40)", 0, -3),
        ("LINESTRING(0 0, 20 30)", 0, -1),
        (ELL, 0, -6),
        ("POLYGON((0 0, 20 0, 20 20, 0 20, 0 0), (3 3, 17 3, 17 17, 3 17, 3 3))", 0, -3),
        ("MULTIPOLYGON(((175 0,180 0,180 5,175 0)), ((-180 0,-175 0,-180 5,-180 0)))", 170, -3),
        ("POLYGON((60 0, 100 0, 100 20, 60 20, 60 0))", 0, -3),
    ],
)
def test_the_lowest_gain_holds_everywhere_and_optimizing_never_lowers_it(
    wkt, sat_lon, crossover_db
):
    with heard():
        service = area(wkt, sat_lon=sat_lon)
        equal, best = (
            design_array(service, DISH, weights=weights, crossover_db=crossover_db)
            for weights in ("equal", "optimized")
        )
    lowest_dbi = lowest_gain_dbi(best, service)
    assert lowest_dbi >= lowest_gain_dbi(equal, service)
    shape = shapely.from_wkt(wkt)
    lonlat = shapely.get_coordinates(shapely.segmentize(shape, 0.02))
    inner = np.random.default_rng(0).uniform(lonlat.min(axis=0), lonlat.max(axis=0), (20000, 2))
    lonlat = np.vstack([lonlat, inner[shapely.intersects(shape, shapely.points(inner))]])
    gain = gain_at(best, *lonlat[best.satellite.sees(*lonlat.T)].T)
    assert best.peak_db + gain.min() == pytest.approx(lowest_dbi, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "feeds", "words"),
    [
        ({"focal_length_m": 2.9}, [(0, 0, 1)], "f/D is 0.967"),
        ({}, [(0, 0, 1), (0.0328, 0, 1)], "positions are in mm"),
        ({}, [(0, 500, 1)], "aberration"),
        ({}, [(0, 0, 1), (0, 900, 0.01)], "past the Earth's edge"),
    ],
)
def test_warnings(changes, feeds, words):
    with heard() as messages:
        beam_from_feeds(replace(DISH, **changes), feeds, **NADIR)
    assert len(messages) == 1 and words in messages[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: replace(DISH, edge_taper_db=10), "edge taper"),
        (lambda: replace(DISH, diameter_m=np.nan), "diameter"),
        (lambda: replace(DISH, focal_length_m=4500), "focal length"),
        (lambda: replace(DISH, clearance_m=-1), "clearance"),
        (lambda: replace(DISH, frequency_ghz=500), "over the wavelength"),
        (lambda: beam_from_feeds(DISH, [(0, 0, 0)], **NADIR), "No feed has any power"),
        (lambda: beam_from_feeds(DISH, [(0, 0, 1), (40, 0, -3)], **NADIR), "power of feed 2"),
        (lambda: beam_from_feeds(DISH, [(np.inf, 0, 1)], **NADIR), "focus of feed 1"),
        (lambda: beam_from_feeds(DISH, np.ones((501, 3)), **NADIR), "501 feeds"),
        (lambda: design_array(area(ELL), DISH, crossover_db=3), "crossover"),
        (
            lambda: design_array(area("POLYGON((-50 -50,50 -50,50 50,-50 50,-50 -50))"), DISH),
            r"\d{3} feeds",
        ),
        (lambda: area(ELL, sat_lon=170), "sign of its longitude"),
        (lambda: area(ELL, "POINT(120 0)"), "cannot see POINT"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(SatBeamError, match=words):
        make()
