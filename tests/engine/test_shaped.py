"""Beams from contours, against Akima's 1986 Fortran and the equations of his report."""

import pickle
from dataclasses import replace

import contourpy
import numpy as np
import pytest
import shapely
from common import (
    circle,
    contour_in_view,
    gain_at,
    gain_in_view,
    heard,
    reference_beam,
    reference_contours,
    reference_peaks,
    table,
)

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.regions import Contour
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.design.contours.pieces import contours_of
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.gain.outlines import trace_contours

SAT = Satellite(0)


def build(lines, peaks=((0, 0, 40),), **options):
    """A beam from (level, pitch/roll vertices) and (pitch, roll, level), with its warnings."""
    contours = [contour_in_view(SAT, level, xy) for level, xy in lines]
    peaks = [Peak(*map(float, SAT.to_earth(x, y)), level) for x, y, level in peaks]
    with heard() as messages:
        return beam_from_contours(contours, SAT, peaks, **options), " ".join(messages)


def assert_continuous(beam, steepest_db_per_deg, seed=0):
    t = np.linspace(0, 1, 40000)[:, None]
    limb = np.column_stack(beam.satellite.limb()) * 0.9999
    for a, b in np.random.default_rng(seed).choice(limb, (6, 2)):
        slope = np.abs(np.diff(beam.gain_db(*(a + (b - a) * t).T))) / (
            np.hypot(*(b - a)) * t[1] + 1e-12
        )
        assert slope.max() < steepest_db_per_deg


@pytest.mark.parametrize("case", ["nested", "open"])
@pytest.mark.parametrize("direction", [1, -1])
def test_matches_akimas_fortran_in_any_order_and_direction(case, direction):
    contours = [replace(c, lonlat_deg=c.lonlat_deg[::direction]) for c in reference_contours(case)]
    beam, rows = reference_beam(case, contours[::direction]), table(f"{case}/expected.csv")
    np.testing.assert_allclose(
        gain_at(beam, rows["lon"], rows["lat"]), rows["shaped_db"], atol=1e-5
    )


def test_crosspolar_matches_akimas_fortran():
    beam, rows = reference_beam("nested"), table("nested/expected.csv")
    crosspolar = beam.crosspolar_db(*beam.satellite.to_view(rows["lon"], rows["lat"]))
    np.testing.assert_allclose(crosspolar, rows["shaped_crosspolar_db"], atol=1e-5)


def test_an_open_line_that_bends_right_mirrors_one_that_bends_left():
    def mirror(lon, lat):
        return 26 - lon, lat

    contours = [
        Contour(c.level_db, [mirror(*p) for p in c.lonlat_deg]) for c in reference_contours("open")
    ]
    peaks = [Peak(*mirror(p.lon_deg, p.lat_deg), p.level_db) for p in reference_peaks("open")]
    with heard():
        beam = beam_from_contours(contours, Satellite(13), peaks, residual_db=-10)
    rows = table("open/expected.csv")
    np.testing.assert_allclose(
        gain_at(beam, *mirror(rows["lon"], rows["lat"])), rows["shaped_db"], atol=1e-5
    )


@pytest.mark.parametrize("form", ["given", "lines", "area"])
def test_pacific_points_lie_within_their_bounds(form):
    """Also from traced contours, which are cut at 180 degrees and, as polygons, at the horizon."""
    beam, rows = reference_beam("pacific"), table("pacific/expected.csv")
    if form != "given":
        levels = beam.contour_set.levels_db
        shapes = as_array([getattr(c, form) for c in trace_contours(beam, levels)])
        with heard():
            again = reference_beam("pacific", contours_of(shapes, levels, ["x"] * len(levels)))
        inner = [gain_at(b, rows["lon"], rows["lat"]).clip(-20) for b in (beam, again)]
        np.testing.assert_allclose(*inner, atol=0.05)
        beam = again
    gain = gain_at(beam, rows["lon"], rows["lat"])
    assert ((rows["at_least_db"] <= gain) & (gain <= rows["at_most_db"])).all()


def test_many_points_at_once_agree_with_few():
    beam = reference_beam("pacific")
    x, y = beam.satellite.onto_earth(*np.random.default_rng(0).uniform(-9, 9, (2, 60000)))
    np.testing.assert_allclose(
        beam.gain_db(x, y)[:1500], beam.gain_db(x[:1500], y[:1500]), atol=1e-9
    )


@pytest.mark.parametrize("seed", range(8))
def test_section_3_properties_on_random_surfaces(seed):
    """Contours of a sum of Gaussians, by contourpy: islands, holes, and ends on the horizon."""
    rng = np.random.default_rng(seed)
    centres, widths = rng.uniform(-5.5, 5.5, (6, 2)), rng.uniform(1, 2.5, 6)
    radius, angle = np.meshgrid(np.linspace(0, 1, 150), np.linspace(0, 2 * np.pi, 361))
    x, y = (radius * v for v in SAT.limb(angle % (2 * np.pi)))
    z = 10 * np.log10(
        sum(
            np.exp(-((x - a) ** 2 + (y - b) ** 2) / w**2)
            for (a, b), w in zip(centres, widths, strict=True)
        )
    )
    z -= z.max()
    levels = [-2, -4, -7, -12]
    lines = [
        (level, xy) for level in levels for xy in contourpy.contour_generator(x, y, z).lines(level)
    ]
    beam, _ = build(lines, [(x.flat[z.argmax()], y.flat[z.argmax()], 40)])

    for level, xy in lines:
        middles = (xy[1:] + xy[:-1]) / 2
        middles = middles[SAT.inside_limb_deg(*middles.T) > 0.02]
        np.testing.assert_allclose(beam.gain_db(*middles.T), level, atol=1e-5)
    inner = radius < 0.995
    gain, truth = beam.gain_db(x[inner], y[inner]), z[inner]
    for level in levels:
        assert (gain[truth > level + 0.02] >= level).all()
        assert (gain[truth < level - 0.02] <= level).all()
    assert beam.floor_db <= gain.min() and gain.max() == pytest.approx(0, abs=1e-9)
    assert_continuous(beam, 300, seed)


def test_a_peak_in_a_lower_island_shapes_it_by_equation_5():
    lines = [(-3, circle(1)), (-10, circle(2)), (-10, circle(1, (5, 0), 720))]
    beam, _ = build(lines, [(0, 0, 40), (5, 0, 34)])
    assert gain_in_view(beam, (5, 0), (5.5, 0)) == pytest.approx([-6, -6 - 4 * 0.25], abs=1e-4)


def test_the_floor_is_the_residual_but_hides_no_contour():
    lines = [(-3, circle(1)), (-20, circle(2))]
    floors = [
        gain_in_view(build(lines, **options)[0], (8, 0))[0]
        for options in ({}, {"residual_db": 5}, {"residual_db": 30}, {"unit": "dBW"})
    ]
    assert floors == [-40, -35, -20, -30]


@pytest.mark.parametrize("direction", [1, -1])
def test_ends_that_converge_close_through_the_centroid(direction):
    """The ends (2, +-2) head for (4, 0), so the centroid is (8/3, 0)."""
    line = np.array([(2, 2), (1, 3), (-3, 3), (-3, -3), (1, -3), (2, -2)])[::direction]
    beam, said = build([(-3, circle(1)), (-10, line)])
    assert gain_in_view(beam, (8 / 3, 0)) == pytest.approx(-10)
    assert "extended or closed" in said


@pytest.mark.parametrize(
    "lines",
    [
        [(-3, circle(1)), (-6, circle(2)[5:30]), (-10, circle(4))],
        [(-3, circle(1)), (-6, circle(3)), (-10, [(-3.5, 2), (0, 4.5), (3.5, 3), (3, 1.5)])],
        [(-3, circle(1)), (-6, [(-2, 2), (2, 2.2)]), (-10, [(-2, 3), (2, 2.8)])],
    ],
)
def test_extensions_that_would_cross_keep_given_lines_and_continuity(lines):
    beam, said = build(lines)
    assert "follow that level" in said
    for level, xy in lines:
        np.testing.assert_allclose(gain_in_view(beam, *xy), level, atol=1e-6)
    assert_continuous(beam, 100)


def test_a_contour_that_runs_behind_the_earth_is_cut():
    ring = Contour(-10, [(40, -30), (120, -30), (120, 30), (40, 30), (40, -30)])
    with heard() as messages:
        beam = beam_from_contours([ring, Contour(-3, circle(5, (60, 0)))], SAT, [Peak(60, 0, 30)])
    assert "beyond the horizon" in messages[0]
    assert gain_at(beam, 81, 0) > -10 > gain_at(beam, 30, 0)


def test_a_missing_peak_is_estimated_and_said():
    """A parabola 50 - r^2 has contours 48 and 44 at radii of sqrt(2) and sqrt(6)."""
    rings = [(48, circle(2**0.5, (1, 2), 720)), (44, circle(6**0.5, (1, 2), 720))]
    beam, said = build(rings, [], unit="dBW")
    assert beam.peak_db == pytest.approx(50, abs=0.02)
    assert (beam.boresight.pitch_deg, beam.boresight.roll_deg) == pytest.approx((1, 2), abs=0.01)
    assert "estimated" in said and "50.0" in said
    relative, said = build([(-3, circle(1)), (-6, circle(2))], [])
    assert (relative.peak_db, relative.unit) == (0, "dB") and "estimated the peak" in said


@pytest.mark.parametrize(
    ("lines", "peak", "message"),
    [
        (
            [(-3, circle(1)), (-6, circle(2, (1.5, 0)))],
            (0, 0, 40),
            r"-3 dB and -6 dB contours cross.* [EW], .* [NS]",
        ),
        (
            [(-3, circle(1)), (-3, circle(1, (1, 0))), (-6, circle(3))],
            (0, 0, 40),
            "Two -3 dB contours cross",
        ),
        ([(-3, circle(1)), (-9, circle(2)), (-6, circle(3))], (0, 0, 40), "contradict each other"),
        ([(-3, circle(1)), (-6, circle(2))], (4, 0, 40), "outside the highest contour"),
        ([(-3, circle(1)), (-6, circle(2))], (0, 0, 4), "LEVELS_ARE"),
        ([(3, circle(1)), (50, circle(2))], (0, 0, 40), "higher than the peak"),
    ],
)
def test_contradictions_are_named(lines, peak, message):
    with pytest.raises(SatBeamError, match=message):
        build(lines, [peak])


def test_absolute_and_relative_levels_give_one_beam():
    relative, _ = build(
        [(-3, circle(1)), (-6, circle(2))], [(0, 0, 4)], levels_are="relative", unit="dB/K"
    )
    absolute, _ = build([(1, circle(1)), (-2, circle(2))], [(0, 0, 4)], unit="dB/K")
    assert relative == absolute == pickle.loads(pickle.dumps(absolute))


@pytest.mark.parametrize(
    ("level", "with_peaks", "beamlet", "column"),
    [(-2, True, 2.0, "polygon_peaks_db"), (-4, False, 1.8, "polygon_no_peaks_db")],
)
def test_a_single_level_matches_akimas_polygon_patterns(level, with_peaks, beamlet, column):
    contours = [c for c in reference_contours("nested") if c.level_db == level]
    peaks = reference_peaks("nested") if with_peaks else []
    beam = beam_from_contours(
        contours, Satellite(-100), peaks, peak_gain_dbi=32, beamlet_deg=beamlet
    )
    rows = table("nested/expected.csv")
    np.testing.assert_allclose(gain_at(beam, rows["lon"], rows["lat"]), rows[column], atol=0.001)


def test_a_single_circle_is_estimated_as_the_circular_beam_it_outlines():
    beam, said = build([(-3, circle(1, count=720))], [(0, 0, 0)])
    assert (beam.peak_db, beam.beamlet_deg) == pytest.approx(
        (44.447 - 20 * np.log10(2), 2), abs=0.01
    )
    assert "PEAK_GAIN" in said and "BEAMLET" in said
    assert shapely.Point(beam.bore_lonlat_deg).distance(shapely.Point(0, 0)) < 1e-9
