"""The least pfd margin of every beam model, against brute force on the ground."""

from dataclasses import replace

import grasp_files
import numpy as np
import pytest
import shapely
from common import elliptical, heard, reference_beam
from pfd_oracles import KU, least_db, look, margin_db, random_mask
from test_many_beams import circular, multifeed, polygon, shaped

from satbeam_qgis.choices import SATELLITE_PATTERNS
from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.limits.check import PfdCheck
from satbeam_qgis.studies.limits.margin import PfdMargin
from satbeam_qgis.studies.limits.masks import Mask, PfdLimit

SPREAD_DB = 10 * np.log10(36e3 / 4)


def checked(beams, knots=KU, **options):
    limit = PfdLimit((Mask(tuple(knots), 4, "a test"),), 36)
    with heard():
        return PfdCheck(PfdMargin(tuple(beams), limit, **options))


def any_aim(random):
    """Most are at a low elevation, some on an inclined orbit, and some across 180 degrees."""
    earth, tilt = random.choice(["sphere", "wgs84"]), random.choice([0, 0, 6])
    satellite = Satellite(random.uniform(-180, 180), tilt, earth=str(earth))
    limb = np.array(satellite.limb(random.uniform(0, 2 * np.pi)))
    lon, lat = satellite.to_earth(*limb * np.cos(np.radians(85 * random.uniform(0.05, 1) ** 2)))
    return {"satellite": satellite, "bore_lon_deg": float(lon), "bore_lat_deg": float(lat)}


def any_beam(model, random, folder):
    satellite, *bore = (aim := any_aim(random)).values()
    if model == "elliptical":
        major, pattern = 0.3 * 60 ** random.uniform(), str(random.choice(SATELLITE_PATTERNS))
        shape = major, major * random.uniform(0.3, 1), random.uniform(0, 180)
        return elliptical(satellite, bore, *shape, pattern=pattern)
    if model == "circular":
        return replace(circular(random), **aim, diameter_wavelengths=8 * 40 ** random.uniform())
    if model == "multifeed":
        return replace(multifeed(random), **aim)
    if model == "grid":
        (folder / "a.grd").write_text(grasp_files.grd(random.choice([1, 7])))
        return import_grasp(
            folder / "a.grd", satellite, *bore, rotation_deg=360 * random.uniform()
        )[0]
    if model == "filed":
        return reference_beam(random.choice(["nested", "open", "pacific"]))
    return polygon(random) if model == "polygon" else replace(shaped(random), unit="dBW")


def error_db(beam, knots, step_deg=0.4):
    """How far above brute force the search is, once its place is seen to have its margin."""
    worst = checked([beam], knots).least
    there = worst.worst_lon, worst.worst_lat
    assert margin_db(beam, knots, SPREAD_DB, *there) == pytest.approx(worst.margin_db, abs=1e-5)
    assert look(beam.satellite, *there)[0] == pytest.approx(worst.elev_deg, abs=1e-5)
    return worst.margin_db - least_db(beam, knots, SPREAD_DB, step_deg)


@pytest.mark.parametrize(
    "model", ["elliptical", "circular", "multifeed", "grid", "shaped", "polygon", "filed"]
)
def test_every_model_against_brute_force(model, tmp_path):
    random = np.random.default_rng(5)
    for knots in (KU, random_mask(random)):
        with heard():
            beam = replace(any_beam(model, random, tmp_path), power_dbw=10.0)
        assert error_db(beam, knots, 0.7) < 0.005


@pytest.mark.parametrize(
    ("bore", "width", "elev_deg"),
    [
        ((81.2, 0), 0.3, None),  # a spot on the limb
        ((40, 60), 0.3, None),
        ((0, 0), 17.4, 5),  # a global beam is worst on the mask's first knot
        ((0, 0), 0.3, 90),
    ],
)
def test_spots_on_the_limb_and_a_global_beam(bore, width, elev_deg):
    beam = elliptical(0, bore, width, power_dbw=10)
    assert abs(error_db(beam, KU)) < 0.005
    if elev_deg:
        assert checked([beam]).least.elev_deg == pytest.approx(elev_deg, abs=0.05)


def test_a_narrow_notch_and_a_step_in_the_mask_are_found():
    beam = elliptical(Satellite(20, earth="wgs84"), (30, 45), 0.5, power_dbw=10)
    notch = [(0, -130), (30.2, -130), (30.25, -175), (30.3, -130), (90, -130)]
    assert checked([beam], notch).least.elev_deg == pytest.approx(30.25, abs=1e-4)
    step = [(0, -170), (33, -170), (33, -130), (90, -130)]
    worst = checked([beam], step).least
    assert (worst.elev_deg, worst.limit_db) == pytest.approx((33, -170), abs=0.005)


AREAS = [
    shapely.box(-20, -10, 40, 70),  # holds the worst place of all
    shapely.Polygon([(0, 60), (60, 55), (100, 85), (10, 80)]),  # crosses the horizon
    shapely.box(0, 30, 30, 62).difference(shapely.box(5, 40, 25, 58)),  # its hole holds the peak
    shapely.box(14.8, 50.2, 15.2, 50.9),  # smaller than a cell
    shapely.MultiPolygon([shapely.box(-50, -30, -45, -20), shapely.box(50, 0, 51, 1)]),
]


@pytest.mark.parametrize("width", [1.0, 6.0])
def test_the_worst_place_in_each_area(width):
    beams = [elliptical(10, (15, 50), width, power_dbw=20), elliptical(30, (45, 5), 2, power_dbw=5)]
    with heard() as messages:
        found = checked(beams).by_area([shapely.box(-170, 0, -160, 9), *AREAS], list("abcdef"))
    assert found[-1] == (0, None) and "1 area is beyond the horizon" in messages[0]
    margins = [row.margin_db for _, row in found[:-1]]
    assert margins == sorted(margins)
    for index, row in found[:-1]:
        area = AREAS[index - 1]

        def holds(lon, lat, area=area):
            return shapely.intersects(area, shapely.points(lon, lat))

        step_deg = area.envelope.area**0.5 / 100
        each = [least_db(b, KU, SPREAD_DB, step_deg, holds, area.bounds, 40) for b in beams]
        there = row.worst_lon, row.worst_lat
        assert row.margin_db < min(each) + 0.005 and area.distance(shapely.Point(there)) < 1e-3
        assert min(margin_db(b, KU, SPREAD_DB, *there) for b in beams) == pytest.approx(
            row.margin_db
        )


@pytest.mark.parametrize(("width", "over_db"), [(17.4, 0.05), (17.4, 4), (0.3, 0.02), (3, 15)])
def test_the_area_over_the_limit(width, over_db):
    """The first is a ring round the Earth, which is a thin line in the satellite's view."""
    beam = elliptical(170, (170, 0) if width > 10 else (-150, 60), width, power_dbw=0)
    beam = replace(beam, power_dbw=checked([beam]).least.margin_db + over_db)
    check, random = checked([beam]), np.random.default_rng(1)
    ((shape, (_, least, _, in_data, _)),) = check.over_the_limit()
    assert least == pytest.approx(-over_db, abs=1e-3) and in_data
    assert shape.distance(shapely.Point(check.least.worst_lon, check.least.worst_lat)) < 0.01
    lon, lat = random.uniform([[-180], [-85]], [[180], [85]], (2, 60_000))
    margin = margin_db(beam, KU, SPREAD_DB, lon, lat)
    shapely.prepare(shape)
    wrong = shapely.intersects(shape, shapely.points(lon, lat)) != (margin < 0)
    assert np.abs(margin[wrong]).max(initial=0) < 0.01
    assert (
        checked([replace(beam, power_dbw=beam.power_dbw - over_db - 0.01)]).over_the_limit() == []
    )


def test_the_plotted_curve_is_the_highest_pfd_at_each_elevation():
    beam = elliptical(0, (30, 40), 1.5, 0.5, 70, power_dbw=10)
    curve, flat = checked([beam]).curve(0), [(0, 0), (90, 0)]
    turn = np.radians(np.arange(0, 360, 0.02))
    for elev_deg in (0.5, 5, 33, 60):
        arc = np.arccos(6378.2 / 42164 * np.cos(np.radians(elev_deg))) - np.radians(elev_deg)
        lon = np.degrees(np.arctan2(np.sin(arc) * np.cos(turn), np.cos(arc)))
        highest = -margin_db(
            beam, flat, 0, lon, np.degrees(np.arcsin(np.sin(arc) * np.sin(turn)))
        ).min()
        assert np.interp(elev_deg, *curve[:2]) == pytest.approx(highest, abs=0.005)
