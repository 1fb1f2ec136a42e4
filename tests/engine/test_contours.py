"""Traced contours, against the ITU's pattern by Earth-centred vectors, or the beam's own gain."""

import numpy as np
import pytest
import shapely
from common import (
    elevation_deg,
    elliptical,
    gain_at,
    heard,
    reference_beam,
    spreading_db,
    standard_pattern_db,
)

from satbeam_qgis.geometry.parts import parts_of
from satbeam_qgis.studies.gain.outlines import footprints, trace_contours

ELLIPSES = {
    "spot": (150, (170, 20), 0.3, 0.3, 0),
    "spot on 180 near the limb": (150, (180, 76), 0.3, 0.3, 0),
    "global": (150, (150, 0), 17.4, 17.4, 0),
    "wide, off centre": (-170, (160, -40), 9, 5, 130),
    "thin": (0, (20, 30), 6, 0.3, 35),
}


def traced(beam, levels, **options):
    with heard():
        return trace_contours(beam, levels, **options)


def vertices_and_middles(lines):
    paths = [shapely.get_coordinates(line) for line in parts_of(lines, 1)]
    return np.vstack([np.vstack([xy, (xy[1:] + xy[:-1]) / 2]) for xy in paths]).T


@pytest.mark.parametrize("name", ELLIPSES)
def test_contours_of_ellipses_follow_the_itu_formula(name):
    ellipse = ELLIPSES[name]
    rng = np.random.default_rng(0)
    lon, lat = (ellipse[1] + rng.normal(0, 8 * ellipse[2], (3000, 2))).T
    lon, lat = (lon + 180) % 360 - 180, lat.clip(-90, 90)
    gain, elevation = standard_pattern_db(*ellipse, lon, lat), elevation_deg(ellipse[0], lon, lat)
    contours = traced(elliptical(*ellipse), [-0.05, -2, -3, -10, -20, -27])
    assert len(contours) == 6
    for contour in contours:
        assert contour.area.is_valid and shapely.box(-180, -90, 180, 90).covers(contour.area)
        clear = (np.abs(gain - contour.level_db) > 0.02) & (np.abs(elevation) > 0.05)
        expected = (gain > contour.level_db) & (elevation > 0)
        assert (shapely.contains_xy(contour.area, lon, lat) == expected)[clear].all()
        if contour.lines is None:
            continue
        on_line = standard_pattern_db(*ellipse, *vertices_and_middles(contour.lines))
        np.testing.assert_allclose(on_line, contour.level_db, atol=0.02)
        for end in shapely.get_coordinates(contour.lines.boundary):
            assert abs(end[0]) == 180 or abs(elevation_deg(ellipse[0], *end)) < 0.01


@pytest.mark.parametrize("case", ["nested", "open", "pacific"])
def test_contours_of_shaped_beams_are_on_their_levels(case):
    beam = reference_beam(case)
    contours = traced(beam, [-0.1, -2, -3, -4, -8, -20, -33])
    assert len(contours) == 7
    for contour in contours:
        gain = gain_at(beam, *shapely.get_coordinates(contour.lines).T)
        np.testing.assert_allclose(gain, contour.level_db, atol=0.02)
        assert gain.size and contour.area.is_valid


@pytest.mark.parametrize(
    ("ellipse", "power_dbw", "levels"),
    [
        (ELLIPSES["wide, off centre"], 20, [-118, -125]),
        # These reach the limb, where the slant range changes fastest.
        ((0, (-45, -42), 1.92, 0.79, 140), 0, list(range(-150, -124, 2))),
    ],
)
def test_pfd_contours_use_the_slant_range(ellipse, power_dbw, levels):
    peak_dbw = power_dbw + 44.447 - 10 * np.log10(ellipse[2] * ellipse[3])
    contours = traced(elliptical(*ellipse, power_dbw=power_dbw), levels, quantity="pfd")
    assert len(contours) == len(levels)
    for contour in contours:
        lon, lat = shapely.get_coordinates(contour.lines).T
        pfd = (
            peak_dbw + standard_pattern_db(*ellipse, lon, lat) - spreading_db(ellipse[0], lon, lat)
        )
        assert pfd.size
        np.testing.assert_allclose(pfd, contour.level_db, atol=0.02)


def test_a_contour_at_the_floor_is_the_given_line():
    beam = reference_beam("nested", residual_db=20)
    (contour,) = traced(beam, [beam.floor_db], space="view")
    assert contour.lines.hausdorff_distance(beam.contour_set.regions[-1].given) < 0.03


def test_levels_that_a_beam_never_has_are_reported():
    with heard() as messages:
        contours = trace_contours(elliptical(*ELLIPSES["global"]), [1, -10])
    assert [(c.level_db, c.lines) for c in contours] == [(-10, None)]
    assert "below" in messages[0] and "above" in messages[1]


def test_the_footprint_is_at_the_edge_level():
    ellipse = ELLIPSES["spot"]
    edge = shapely.get_coordinates(next(footprints([elliptical(*ellipse, edge_db=-4.3)])))
    np.testing.assert_allclose(standard_pattern_db(*ellipse, *edge.T), -4.3, atol=0.02)


def test_a_contour_on_a_jump_follows_it_with_few_vertices():
    """S.672's main lobe ends at 1.29 widths, 0.03 dB above its plateau."""
    beam = elliptical(0, (0, 0), 2, 2, 0, pattern="s672-20")
    (contour,) = traced(beam, [-19.985], space="view")
    xy = shapely.get_coordinates(contour.lines)
    assert len(xy) < 3000
    np.testing.assert_allclose(beam.boresight.off_axis_deg(*xy.T), 2.58, atol=1e-5)


def test_footprints_drawn_together_are_those_drawn_alone():
    """Over several satellites and batches, across 180 degrees and the horizon."""
    beams = [elliptical(175 + i // 35, (140 + 2 * i, 2 * i - 40), 3, 1, 7 * i) for i in range(45)]
    for beam, area in zip(beams, footprints(beams), strict=True):
        assert shapely.equals_exact(area, next(footprints([beam])), 0)
