"""Spot lattices. Gains and angles come from Earth-centred vectors, and not from the engine."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from common import ORBIT_KM, ecef_km, elevation_deg, unit
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, countries, layer, output, points, rows, run, sampled
from scipy import spatial

RINGS = {"SAT_LON": 10, "BORE_LON": 10, "BORE_LAT": 0, "RINGS": 3, "BEAMWIDTH": 0.5}


def rays(sat_lon, lon, lat):
    return unit(ecef_km(lon, lat) - ecef_km(sat_lon, 0, ORBIT_KM))


def axes_of(beams):
    found = rows(beams)
    return rays(found[0]["sat_lon"], *np.array([[r["bore_lon"], r["bore_lat"]] for r in found]).T)


def angle_deg(chord):
    return np.degrees(2 * np.arcsin(chord / 2))


def places_in(source, sat_lon):
    """The coast at every 0.02 degrees, and a grid over the inside, where they are in sight."""
    area = shapely.union_all([shapely.make_valid(row["geometry"]) for row in rows(source)])
    across = shapely.multilinestrings([[(-180, y), (180, y)] for y in np.arange(-60, 85, 0.15)])
    lines = [area.boundary.segmentize(0.02), area.intersection(across).segmentize(0.15)]
    lon, lat = shapely.get_coordinates(lines).T
    seen = elevation_deg(sat_lon, lon, lat) > 0
    return lon[seen], lat[seen]


@pytest.mark.parametrize(
    ("country", "sat_lon", "width_deg", "counts"),
    [
        ("Australia", 140, 0.6, (99, 92)),
        ("Indonesia", 118, 0.6, (79, 70)),
        ("Brazil", -55, 0.6, (118, 113)),
        ("Fiji", -175, 0.2, None),
        ("Kiribati", 180, 0.3, None),
        ("Russia", 140, 0.5, None),
    ],
)
def test_every_place_is_at_or_above_the_crossover(country, sat_lon, width_deg, counts):
    made = run("spotbeams", INPUT=countries(country), SAT_LON=sat_lon, BEAMWIDTH=width_deg)
    places = rays(sat_lon, *places_in(countries(country), sat_lon))
    chords, nearest = spatial.cKDTree(axes_of(made["OUTPUT"])).query(places, k=2)
    gain_db = -12 * (angle_deg(chords) / width_deg) ** 2
    assert gain_db[:, 0].min() >= -3
    # Each beam has a place that no other covers, to within the spacing's allowance for the rim.
    assert len(set(nearest[gain_db[:, 1] < -2.85, 0])) == made["BEAM_COUNT"] or country == "Russia"
    assert made["BEAM_COUNT"] < made["CENTRED_COUNT"]
    if counts:  # as the manual gives them
        assert (made["CENTRED_COUNT"], made["BEAM_COUNT"]) == counts


@pytest.mark.parametrize("seed", range(4))
def test_any_points_lines_and_spots_are_covered(seed):
    rng = np.random.default_rng(seed)
    sat_lon, crossover_db = rng.uniform(-180, 180), rng.uniform(-8, -1)
    lonlat = rng.uniform((-8, -8), (8, 8), (9, 2)) + np.array([sat_lon, rng.uniform(-50, 50)])
    shape = [shapely.MultiPoint, shapely.LineString][seed % 2](lonlat)
    spot = [
        {"BEAMWIDTH": 0.9, "PATTERN": "fast-roll-off"},
        {"DIAMETER": 2, "FREQUENCY": 20, "EARTH": "wgs84", "SAT_LAT": 3},
    ][seed // 2]
    area = layer(shape.geom_type, [(shape.wkt,)])
    beams = output("spotbeams", INPUT=area, SAT_LON=sat_lon, CROSSOVER=crossover_db, **spot)
    lon, lat = shapely.get_coordinates(shape.segmentize(0.05)).T
    assert sampled(beams, lon, lat).min() >= crossover_db
    assert set(column(beams, "edge_db")) == {crossover_db}


@pytest.mark.parametrize("colours", [1, 3, 4, 7])
def test_beams_of_one_colour_are_the_reuse_distance_apart(colours):
    made = run("spotbeams", **RINGS, COLOURS=colours)
    found, axes = rows(made["OUTPUT"]), axes_of(made["OUTPUT"])
    assert len({row["name"] for row in found}) == len(found) == 37
    assert {row["colour"] for row in found} == set(range(colours))
    nearest_deg = min(
        angle_deg(np.linalg.norm(axes[a] - axes[b]))
        for a, b in combinations(range(37), 2)
        if found[a]["colour"] == found[b]["colour"]
    )
    assert made["SPACING_DEGREES"] == pytest.approx(np.sqrt(3) * 0.25, rel=1e-3)
    assert nearest_deg == pytest.approx(np.sqrt(3 * colours) * 0.25, rel=1e-3)


def test_a_spacing_gives_its_crossover():
    made = run("spotbeams", **RINGS, SPACING=0.5)
    assert made["CROSSOVER_LEVEL"] == pytest.approx(-12 / 3, abs=0.01)
    output("spotbeams", log := Log(), **RINGS, SPACING=1.5)
    assert "has gaps" in log


@pytest.mark.parametrize(
    ("colours", "rings", "published_db"),
    [(1, 4, (-3.0, -1.0, 1.2)), (3, 6, (8.4, 9.0, 9.2)), (4, 6, (9.7, 10.0, 10.2))],
)
def test_it_reproduces_the_calibration_of_3gpp(colours, rings, published_db):
    """TR 38.821, downlink cases 1 to 3: C/I at 5, 50 and 95 % of users in the inner 19 cells."""
    dish = {"DIAMETER": 5, "FREQUENCY": 20, "SPACING": 0.1529, "POWER": 10}
    beams = output(
        "spotbeams", SAT_LON=0, BORE_LON=0, BORE_LAT=38.2, RINGS=rings, COLOURS=colours, **dish
    )
    lon, lat = (a.ravel() for a in np.mgrid[-4:4:110j, 34:43:110j])
    inner = spatial.cKDTree(axes_of(beams)).query(rays(0, lon, lat))[1] < 19
    users = points(lon[inner], lat[inner])
    found = output(
        "ciatpoints", WANTED=beams, INTERFERERS=beams, INPUT=users, CHANNEL_FIELD="colour"
    )
    ci_db = np.percentile(column(found, "ci_db"), [5, 50, 95])
    assert ci_db == pytest.approx(published_db, abs=0.3)


def test_the_footprint_of_a_dish_is_at_the_crossover():
    dish = {"BEAMWIDTH": None, "DIAMETER": 2, "FREQUENCY": 20, "RINGS": 0, "BORE_LAT": 30}
    beams = output("spotbeams", **RINGS | dish, CROSSOVER=-4.3)
    edge = shapely.get_coordinates(rows(beams)[0]["geometry"].segmentize(0.02))
    assert sampled(beams, *edge.T) == pytest.approx(-4.3, abs=0.01)


def test_beams_that_miss_the_earth_are_mentioned():
    made = run("spotbeams", log := Log(), **RINGS | {"BEAMWIDTH": 4})
    assert made["BEAM_COUNT"] == 19 and "18 of the 37 beams point past the Earth" in log


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"RINGS": 100}, "would have 30,301 beams, and the limit is 10,000"),
        ({"RINGS": -1}, "whole number"),
        ({"RINGS": None}, "all of BORE_LON, BORE_LAT and RINGS"),
        ({"BORE_LAT": None}, "Give BORE_LAT"),
        ({"COLOURS": 5}, "Give 1, 3, 4 or 7"),
        ({"CROSSOVER": 3}, "from -15 to -0.1"),
        ({"CROSSOVER": -4, "SPACING": 1}, "Leave one of them empty"),
        ({"DIAMETER": 2, "FREQUENCY": 20}, "Leave one of them empty"),
        ({"BEAMWIDTH": None, "DIAMETER": 2}, "both DIAMETER and FREQUENCY"),
        ({"BORE_LON": 170}, "cannot see"),
        ({"INPUT": "Italy"}, "decides where the spots go"),
    ],
)
def test_bad_input_is_refused(changes, words):
    changes = {k: countries(v) if k == "INPUT" else v for k, v in changes.items()}
    with pytest.raises(QgsProcessingException, match=words):
        run("spotbeams", **RINGS | changes)


def test_an_area_with_too_many_beams_is_refused_with_its_count():
    with pytest.raises(QgsProcessingException, match=r"about 2\d\d,\d\d\d beams, and the limit"):
        run("spotbeams", INPUT=countries("Australia"), SAT_LON=140, BEAMWIDTH=0.01)
