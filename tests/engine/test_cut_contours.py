"""Contours and areas that the horizon or a map's frame has cut. Expected values are geometric."""

import numpy as np
import pytest
import shapely
from common import EARTH_KM, ORBIT_KM, circle, contour_in_view, gain_at, gain_in_view, heard

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.design.estimates import deepest_point
from satbeam_qgis.design.from_area import beam_from_area
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite

SAT = Satellite(180)
POINTS = SAT.onto_earth(*np.random.default_rng(0).uniform(-8, 8, (2, 1500)))


def build(lines, peaks=((0, 0),), **options):
    on_earth = [(level, np.column_stack(SAT.onto_earth(*np.transpose(xy)))) for level, xy in lines]
    contours = [contour_in_view(SAT, level, xy) for level, xy in on_earth]
    with heard():
        peaks = [Peak(*map(float, SAT.to_earth(*xy)), 40) for xy in peaks]
        return beam_from_contours(contours, SAT, peaks, **options)


def from_area(area, peaks=()):
    with heard() as said:
        return beam_from_area(as_array([area]), ["area"], SAT, peaks), " ".join(said)


def limb(*azimuths_deg):
    return np.column_stack(SAT.limb(np.radians(azimuths_deg)))


@pytest.mark.parametrize("steps", [[0], [-5, 0], [-15, 15], [-29, -28, 10], np.arange(-29, 30)])
def test_closing_along_the_horizon_in_any_steps_adds_no_contour(steps):
    lines = [
        (level, np.vstack([limb(end), [(x, 1), (x, -1)], limb(-end)]))
        for level, end, x in ((-3, 30, 5), (-6, 60, 2))
    ]
    rings = [(level, np.vstack([xy, limb(*steps), xy[:1]])) for level, xy in lines]
    gains = [build(form, [(6, 0)]).gain_db(*POINTS) for form in (rings, lines)]
    np.testing.assert_allclose(*gains, atol=1e-6)


def test_a_level_that_only_follows_the_horizon_in_long_steps_is_left_out():
    beam = build([(-1, circle(3)), (-2, circle(6)), (-4, circle(9, count=12))])
    assert beam.contour_set.levels_db == [-1, -2]


@pytest.mark.parametrize("peaks", [[], [(3, 0)]])
@pytest.mark.parametrize(
    ("rings", "low"), [([circle(9, (2, 0))], (-8, 0)), ([circle(12), circle(2)], (0, 0))]
)
def test_the_inside_of_a_single_level_is_high_even_if_it_is_most_of_the_earth(rings, low, peaks):
    beam = build([(-3, ring) for ring in rings], peaks)
    assert gain_in_view(beam, low) < -3 < gain_in_view(beam, (5, 0))


def test_a_ring_that_a_frame_cut_into_four_arcs_stays_low_outside():
    arcs = [(-10, circle(3, count=72)[start : start + 9]) for start in (5, 23, 41, 59)]
    beam = build([(-3, circle(1)), *arcs])
    gain, radius = beam.gain_db(*POINTS), np.hypot(*POINTS)
    assert (gain[radius > 3.1] < -10).all() and (gain[radius < 2.9] > -10).all()


@pytest.mark.parametrize("seed", range(12))
def test_framed_contours_keep_their_levels_in_any_order_and_direction(seed):
    rng = np.random.default_rng(seed)
    spots = shapely.multipoints(rng.uniform(-3, 3, (3, 2)))
    peak = shapely.get_coordinates(spots)[0]
    frame = shapely.box(*(np.tile(peak, 2) + rng.uniform(1.2, 3, 4) * (-1, -1, 1, 1)))
    lines = [
        (-3 * radius, shapely.get_coordinates(line))
        for radius in (1, 1.6, 2.2, 2.8)
        for line in shapely.get_parts(shapely.line_merge(spots.buffer(radius).boundary & frame))
        if line.length > 0.6
    ]
    beam, other = build(lines, [peak]), build([(a, xy[::-1]) for a, xy in lines[::-1]], [peak])
    for level, xy in lines:
        np.testing.assert_allclose(gain_in_view(beam, *xy), level, atol=1e-6)
    np.testing.assert_allclose(beam.gain_db(*POINTS), other.gain_db(*POINTS), atol=1e-6)


def test_a_peak_rounded_to_beyond_the_horizon_is_moved_onto_it():
    area = shapely.box(-120, -10, -90, 10)
    beam, said = from_area(area, [Peak(-98.69, 0, 40)])
    assert "onto the horizon" in said
    assert gain_at(beam, *beam.bore_lonlat_deg) == pytest.approx(0, abs=1e-6)
    with pytest.raises(SatBeamError, match="does not contain"):
        from_area(area, [Peak(-92, 0, 40)])


@pytest.mark.parametrize("south", [0, 79.9])
def test_an_edge_from_horizon_to_horizon_is_an_outline(south):
    """At 79.9 degrees north the edge is a chord of the limb, and the area a thin cap."""
    beam, _ = from_area(shapely.box(90, south, 270, 90))
    radius = np.arcsin(EARTH_KM / ORBIT_KM)  # of the disc; the horizon is 90 degrees less away
    roll = np.degrees(radius) * np.sin(np.radians(south)) / np.cos(radius)
    assert gain_in_view(beam, (0, roll + 0.03)) > -3 > gain_in_view(beam, (0, roll - 0.03))


def test_an_island_seen_edge_on_is_named_and_does_not_turn_the_beam_inside_out():
    beam, said = from_area(shapely.box(-100, -1, -90, 1) | shapely.box(170, 0, 170.1, 0.1))
    assert "left out the parts" in said
    assert gain_at(beam, 170.05, 0.05) > -3 > gain_at(beam, 160, 0)


def test_the_deepest_point_matches_a_brute_force_search():
    rng = np.random.default_rng(1)
    for _ in range(5):
        island = shapely.LineString(rng.uniform(0, 5, (6, 2))).buffer(0.4, quad_segs=2)
        tried = shapely.points(rng.uniform(-1, 6, (20000, 2)))
        best = shapely.distance(island.boundary, tried[shapely.contains(island, tried)]).max()
        assert deepest_point(island).distance(island.boundary) > 0.95 * best
    assert deepest_point(shapely.box(0, 0, 8, 1)).coords[0] == pytest.approx((4, 0.5), abs=1e-3)


def test_an_outline_gives_one_beam_as_an_area_and_as_a_contour():
    xy = np.array([(0, 0), (4, 0), (4, 1), (1, 1), (1, 4), (0, 4), (0, 0)]) - 4.5
    area = shapely.Polygon(np.column_stack(SAT.to_earth(*xy.T)))
    one, other = from_area(area)[0], build([(-3, xy)], [])
    assert one.peak_db == pytest.approx(other.peak_db, abs=1e-6)
    assert one.bore_lonlat_deg == pytest.approx(other.bore_lonlat_deg, abs=1e-3)
    # The largest circle in an L of width 1 has its centre 2 - sqrt(2) from the outer sides.
    assert one.boresight.pitch_deg == pytest.approx(2 - 2**0.5 - 4.5, abs=0.002)
