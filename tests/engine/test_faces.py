"""Contours that do not nest. What is expected comes from the surfaces that they were drawn from."""

import contourpy
import numpy as np
import pytest
import shapely
from common import circle, contour_in_view, gain_in_view, heard
from gxt_files import beams_of, diagram, ground, gxt, ring

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.shaped import ShapedBeam
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.gain.outlines import trace_contours

SAT = Satellite(10)
LEVELS = [-2, -4, -7, -10, -14]
PLACES = np.random.default_rng(0).uniform(-8.6, 8.6, (2, 30000))
PLACES = PLACES[:, SAT.inside_limb_deg(*PLACES) > 0]


def build(lines, **options):
    """Stored and read again."""
    contours = [
        contour_in_view(SAT, x, np.transpose(SAT.onto_earth(*np.transpose(xy)))) for x, xy in lines
    ]
    with heard() as said:
        beam = beam_from_contours(contours, SAT, **options)
        return from_record(to_record(beam)), beam.repairs, " ".join(said)


def surface(rng):
    """Three Gaussian lobes, and their contours by contourpy."""
    centres, widths = rng.uniform(-2.5, 2.5, (3, 2)), rng.uniform(0.6, 1.1, 3)

    def field(x, y):
        lobes = zip(centres, widths, strict=True)
        return 10 * np.log10(
            sum(np.exp(-((x - a) ** 2 + (y - b) ** 2) / w**2) for (a, b), w in lobes)
        )

    axis = np.linspace(-5.5, 5.5, 180)
    grid = field(*np.meshgrid(axis, axis))
    generator = contourpy.contour_generator(axis, axis, grid - grid.max())
    lines = [(level, xy) for level in LEVELS for xy in generator.lines(level)]
    return lambda x, y: field(x, y) - grid.max(), lines


def assert_sound(beam, lines):
    for level, xy in lines:
        np.testing.assert_allclose(gain_in_view(beam, *xy), level, atol=1e-5)
    t = np.linspace(-6, 6, 60001)
    for slope, offset in ((0.3, 1), (-0.8, -0.5)):
        assert np.abs(np.diff(beam.gain_db(t, slope * t + offset))).max() < 0.25
    assert beam.gain_db(*PLACES).max() <= 0


@pytest.mark.parametrize("way", ["akima1986", "main-lobe"])
@pytest.mark.parametrize("seed", range(8))
def test_a_ring_may_be_missing_anywhere(seed, way):
    rng = np.random.default_rng(seed)
    field, lines = surface(rng)
    lost = [lines.pop(rng.integers(len(lines)))[0] for _ in range(2)]
    beam, *_ = build(lines, interpolation=way)
    assert_sound(beam, lines)
    gain, truth = beam.gain_db(*PLACES), field(*PLACES)
    sure = ~beam.is_extrapolated(*PLACES, gain)
    for level in set(LEVELS) - set(lost):
        assert (gain[truth > level + 0.05] >= level).all()
        assert (gain[sure & (truth < level - 0.05)] <= level).all()
    assert (gain[truth < -40] < min(level for level, _ in lines)).all()


@pytest.mark.parametrize("closure", ["frame", "chord", "none"])
@pytest.mark.parametrize("seed", range(6))
def test_what_a_frame_cut_off_has_no_data(seed, closure):
    rng = np.random.default_rng(seed)
    field, lines = surface(rng)
    turn = rng.uniform(0, 2 * np.pi)
    centre = lines[0][1].mean(axis=0) + 19.7 * np.array([np.cos(turn), np.sin(turn)])
    frame, drawn = shapely.Polygon(circle(20, centre, 1500)), []
    for level, xy in lines:
        if closure == "frame":
            parts = shapely.get_rings(shapely.get_parts(shapely.Polygon(xy) & frame))
        else:
            parts = shapely.get_parts(shapely.line_merge(shapely.LineString(xy) & frame))
        for own in map(shapely.get_coordinates, parts):
            drawn += [(level, np.vstack([own, own[:1]]) if closure == "chord" else own)] * (
                len(own) > 3
            )
    beam, repairs, _ = build(drawn)
    assert {repair.kind for repair in repairs} >= {closure, "extension"} - {"none"}
    gain, truth = beam.gain_db(*PLACES), field(*PLACES)
    beyond, flagged = np.hypot(*(PLACES.T - centre).T) - 20, beam.is_extrapolated(*PLACES, gain)
    for level in LEVELS:
        assert (gain[(truth > level + 0.05) & (beyond < -0.1)] >= level).all()
        assert (gain[(truth < level - 0.05) & (beyond < -0.1)] <= level).all()
    assert flagged[beyond > 0.02].all() and not flagged[(beyond < -0.25) & (truth > -13.9)].any()
    assert (gain[beyond > 4] < LEVELS[-1]).all()


@pytest.mark.parametrize("seed", range(6))
def test_stray_vertices_are_moved_back_and_shown(seed):
    rng = np.random.default_rng(seed)
    lines = [(-2 * k, circle(1 + 0.2 * k)) for k in range(1, 5)]
    which, at = rng.integers(3), rng.integers(1, 89)
    lines[which][1][at] *= 1.2
    beam, (repair,), said = build(lines)
    assert (repair.kind, repair.level_db) == ("crossing", lines[which][0]) and "moved off" in said
    tip = np.ravel(SAT.to_earth(*lines[which][1][at]))
    assert np.abs(repair.lonlat_deg - tip).sum(axis=1).min() < 1e-8
    lines[which] = lines[which][0], np.delete(lines[which][1], at, axis=0)
    assert_sound(beam, lines)


MAIN = [(-2, circle(1)), (-6, circle(1.5))]


@pytest.mark.parametrize(
    ("more", "is_null"),
    [
        ([(-20, circle(1, (5, 0)))], False),
        ([(-20, circle(1, (8.5, 0)))], False),  # cut by the horizon
        ([(-20, circle(1, (8.5, 0))[22:69])], False),  # the same, as an open line
        ([(-20, circle(1, (5, 0))), (-30, circle(0.3, (5, 0)))], True),
        ([(-20, circle(1, (5, 0))), (-20, circle(9))], True),  # a hole in the whole Earth
    ],
)
def test_a_separate_low_ring_is_a_sidelobe_unless_something_shows_a_null(more, is_null):
    beam, *_ = build(MAIN + more)
    inside, far = gain_in_view(beam, more[0][1].min(axis=0) * (1, 0) + (0.3, 0), (-7, 0))
    assert (inside < -20 < far) if is_null else (far < -20 < inside)


def test_a_level_that_is_missing_on_one_lobe_is_traced_there():
    lines = [*MAIN, (-4, circle(1.25)), (-2, circle(0.5, (5, 0))), (-6, circle(1, (5, 0)))]
    (contour,) = trace_contours(build(lines)[0], [-4], space="view")
    expected = shapely.MultiLineString([circle(1.25), circle(0.75, (5, 0))])
    assert contour.lines.hausdorff_distance(expected) < 0.003


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ([-6, -4, -2], "rise outward"),
        ([-2, -4, -6, -6], "contradict each other at the -6 dB contour"),
        ([-2, -4, -1, -8], "contradict each other at the -1 dB contour"),
        ([-4, -2, -6, -8], "contradict each other at the -2 dB contour"),
    ],
)
def test_labels_never_lift_the_far_earth(levels, message):
    with pytest.raises(SatBeamError, match=message):
        build([(level, circle(r / 2)) for r, level in enumerate(levels, 1)])


def test_a_summit_that_leaps_four_levels_is_taken_for_a_slip():
    lines = [(-2 * k, circle(0.3 * k)) for k in range(1, 6)] + [(-12, circle(6))]
    assert_sound(build([*lines, (-6, circle(0.5, (4, 0)))])[0], lines)
    with pytest.raises(SatBeamError, match=r"-2 dB contour at .* none of the 4 levels"):
        build([*lines, (-2, circle(0.5, (4, 0)))])


def test_a_stored_beam_that_reads_an_island_as_a_hole_keeps_its_gains_and_says_so():
    contours = tuple(contour_in_view(SAT, x, xy) for x, xy in [MAIN[0], (-5, circle(1, (5, 0)))])
    old = ShapedBeam(satellite=SAT, contours=contours, peaks=(Peak(10, 0, 0),), peak_level_db=40)
    with heard() as said:
        beam = from_record(to_record(old))
    assert gain_in_view(beam, (-7, 0)) > -5 and "make the beam again" in said[0]


@pytest.mark.parametrize("relative", [True, False])
def test_a_lattice_of_overlapping_spots_gives_a_beam_each(relative):
    centres = [(0.9 * (i % 6) + 0.45 * (i // 6 % 2) - 2, 0.8 * (i // 6)) for i in range(24)]
    peaks = [(50 + i % 3, *ground([centre])[0]) for i, centre in enumerate(centres)]
    contours = [
        (drop + (0 if relative else peak[0]), ring(radius, centre))
        for drop, radius in ((-10, 1.1), (-2, 0.4), (-4, 0.6))
        for peak, centre in zip(peaks, centres, strict=True)
    ]
    beams, said = beams_of(gxt(diagram(peaks, contours=contours)))
    assert [beam.peak_db for beam in beams] == [peak[0] for peak in peaks] and "24 beams" in said
    for beam, centre in zip(beams, centres, strict=True):
        probes = np.add(centre, [(0, 0), (0.4, 0), (0, 0.6), (-1.1, 0)])
        np.testing.assert_allclose(gain_in_view(beam, *probes), [0, -2, -4, -10], atol=1e-3)


def test_a_spot_with_a_relative_boresight_keeps_its_place_below_the_others():
    peaks = [(0, 10, 0), (-1, *ground([(2, 0)])[0])]
    contours = [(x, ring(r, (c, 0))) for c in (0, 2) for x, r in ((-3, 0.8), (-6, 1.5))]
    (_, lower), _ = beams_of(gxt(diagram(peaks, contours=contours)), peak_gain_dbi=40)
    assert gain_in_view(lower, (2, 0), (2.8, 0)) + lower.peak_db == pytest.approx(
        [39, 37], abs=1e-3
    )


def test_a_bay_between_two_lobes_stays_low():
    """Its lowest line runs from horizon to horizon and curls away, as a sidelobe's would."""

    def field(x, y):
        lobes = (-0.55, 3.45, 53.3, 3.6), (1.35, 7.1, 48.9, 3.55), (-6.3, 4.0, 52.3, 3.25)
        return 10 * np.log10(
            sum(10 ** (g / 10 - 1.2 * ((x - a) ** 2 + (y - b) ** 2) / w**2) for a, b, g, w in lobes)
        )

    x, y = np.meshgrid(*[np.linspace(-10.5, 10.5, 400)] * 2)
    generator, earth = (
        contourpy.contour_generator(x, y, field(x, y)),
        shapely.Polygon(np.transpose(SAT.limb())),
    )
    lines = [
        (level, shapely.get_coordinates(part))
        for level in (52, 50, 48, 46, 44)
        for xy in generator.lines(level)
        for part in shapely.get_parts(shapely.line_merge(shapely.LineString(xy) & earth))
    ]
    beam, repairs, _ = build(lines)
    assert not repairs
    assert (beam.gain_db(*PLACES)[field(*PLACES) < 43.9] + beam.peak_db < 44).all()
