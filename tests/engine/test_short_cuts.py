"""Each short cut gives what the long way gives: GEOS, or every beam tried at every point."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from common import beam_angles_deg, heard, reference_beam

from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.choices import SATELLITE_PATTERNS
from satbeam_qgis.design.ellipse.fit import fit_ellipse
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.geometry.nearest import Segments, distances
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.view import View
from satbeam_qgis.geometry.zones import classify
from satbeam_qgis.maps import points
from satbeam_qgis.maps.grids import grid_for
from satbeam_qgis.maps.views import QuantityView
from satbeam_qgis.studies.gain.levels import level_db
from satbeam_qgis.studies.gain.quantity import Gain

SATELLITE = Satellite(140)
CLOUDS = {
    "even": lambda r: r.uniform(-2, 2, (6000, 2)),
    "far off": lambda r: r.uniform(50, 50.1, (3000, 2)),
    "a line": lambda r: np.column_stack([np.full(3000, 0.3), r.uniform(-2, 2, 3000)]),
    "one place": lambda r: np.full((3000, 2), 0.1),
    "a cluster": lambda r: np.vstack([r.normal(0, 0.02, (4000, 2)), r.normal(0, 99, (20, 2))]),
    "few": lambda r: r.uniform(-2, 2, (3, 2)),
    "none": lambda r: np.zeros((0, 2)),
}


def ragged_ring(random, count, roughness):
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radius = 1 + roughness * random.uniform(-1, 1, count)
    return shapely.LinearRing(np.column_stack([radius * np.cos(turn), radius * np.sin(turn)]))


@pytest.mark.parametrize("cloud", CLOUDS)
def test_distances_and_zones_are_those_of_geos(cloud):
    random = np.random.default_rng(1)
    rings = [ragged_ring(random, *shape) for shape in ((5, 0.5), (300, 0), (300, 0.3))]
    lines = [*rings, shapely.LineString(random.normal(0, 1, (40, 2)))]
    x, y = CLOUDS[cloud](random).T
    for line, ours in zip(lines, distances([Segments(a) for a in lines], x, y), strict=True):
        np.testing.assert_allclose(ours, shapely.distance(shapely.points(x, y), line), atol=1e-12)
    for ring in rings:

        def inside(x, y, area=shapely.Polygon(ring)):  # noqa: B008
            return shapely.contains_xy(area, x, y)

        np.testing.assert_array_equal(classify(x, y, Segments(ring), inside), inside(x, y))


@pytest.mark.parametrize("seed", range(6))
def test_distances_to_several_lines_at_once_are_those_of_geos(seed):
    rng = np.random.default_rng(seed)
    t = np.linspace(0, 2 * np.pi, 700)
    lines = as_array(
        [
            shapely.LineString(np.cumsum(rng.normal(0, 0.1, (300, 2)), axis=0)),
            shapely.LinearRing(np.column_stack([np.cos(t), np.sin(t)])[:-1] * 3),
            shapely.LineString([(-100, 1), (100, 2)]),
        ]
    )
    xy = np.vstack([rng.normal(0, 10.0 ** -(seed % 3), (4000, 2)), rng.uniform(-9, 9, (200, 2))])
    expected = shapely.distance(shapely.points(xy), shapely.GeometryCollection(list(lines)))
    np.testing.assert_allclose(Segments(lines).distance(*xy.T), expected, atol=1e-12)


def spot(random, satellite=SATELLITE, **values):
    major = 10 ** random.uniform(-1, 0.8)
    lon, lat = satellite.to_earth(*random.uniform(-5.5, 5.5, 2))
    chosen = {
        "name": f"{major}",
        "bore_lon_deg": float(lon),
        "bore_lat_deg": float(lat),
        "major_deg": major,
        "minor_deg": major * random.uniform(0.15, 1),
        "orientation_deg": random.uniform(0, 180),
        "pattern": str(random.choice(SATELLITE_PATTERNS)),
        "beamlet_deg": random.uniform(0.1, 1),
        "power_dbw": random.uniform(0, 20),
    }
    with heard():
        return EllipticalBeam(satellite=satellite, **{**chosen, **values})


@pytest.mark.parametrize("pattern", SATELLITE_PATTERNS)
def test_no_direction_has_more_gain_than_the_ceiling(pattern):
    random = np.random.default_rng(2)
    for radius_deg in (0, 1e-3, 0.02, 0.5) * 3:
        beam = spot(random, Satellite(0, 30, 20_000), pattern=pattern, peak_gain_dbi=60)
        aim = complex(beam.boresight.pitch_deg, beam.boresight.roll_deg)
        bearing, onward = np.exp(2j * np.pi * random.random((2, 20_000)))
        centres = aim + bearing * random.uniform(0, min(4 * beam.major_deg, 18), 20_000)
        rims = centres + onward * radius_deg
        ceiling = beam.ceiling_db(centres.real, centres.imag, radius_deg)
        assert (beam.gain_db(rims.real, rims.imag) <= ceiling).all()


@pytest.mark.parametrize("quantity", ["relative", "absolute", "eirp", "pfd"])
@pytest.mark.parametrize("combine", ["best", "sum"])
def test_many_beams_combine_as_if_each_were_asked_everywhere(quantity, combine):
    random = np.random.default_rng(3)
    # Narrow beams, so that far from them all they tie on their floors.
    beams = [spot(random, major_deg=0.2, minor_deg=0.1, peak_gain_dbi=40) for _ in range(12)]
    beams += [beams[3], *(spot(random, Satellite(-150)) for _ in range(12))]
    beams += [replace(reference_beam("pacific"), power_dbw=-20)] * (quantity != "absolute")
    lon, lat = random.uniform(50, 300, 20_000), random.uniform(-85, 85, 20_000)
    each = np.full((len(beams), len(lon)), -np.inf)
    for row, beam in zip(each, beams, strict=True):
        seen = beam.satellite.sees(lon, lat)
        row[seen] = level_db(beam, quantity, *beam.satellite.to_view(lon[seen], lat[seen]))[0]
    seen = np.isfinite(each).any(axis=0)
    sample = Gain(tuple(beams), quantity, combine).at_points(lon, lat, None)[0]
    each = each[:, seen]
    expected = each.max(0) if combine == "best" else 10 * np.log10((10 ** (each / 10)).sum(0))
    np.testing.assert_allclose(sample.value[seen], expected, rtol=0, atol=1e-12)
    np.testing.assert_array_equal(sample.beam[seen], each.argmax(axis=0))
    assert np.isnan(sample.value[~seen]).all() and (sample.beam[~seen] == -1).all()


def test_beams_that_cannot_win_are_not_asked(monkeypatch):
    random, asked, gain_db = np.random.default_rng(4), [], EllipticalBeam.gain_db
    beams = tuple(spot(random, major_deg=1, minor_deg=0.8, pattern="standard") for _ in range(100))
    monkeypatch.setattr(
        EllipticalBeam, "gain_db", lambda b, x, y: asked.append(len(x)) or gain_db(b, x, y)
    )
    Gain(beams).in_view(SATELLITE, *random.uniform(-5, 5, (2, 100_000)))
    assert 100_000 <= sum(asked) < 1_000_000


@pytest.mark.parametrize("pattern", SATELLITE_PATTERNS)
def test_an_outline_is_the_traced_region(pattern):
    shape = {"major_deg": 1.2, "minor_deg": 0.7, "bore_lon_deg": 150, "bore_lat_deg": 10}
    beam = spot(np.random.default_rng(5), pattern=pattern, beamlet_deg=0.6, **shape)
    tracer = QuantityView(Gain((beam,)), beam.satellite).tracer
    for level in (-3, -20):
        outline, traced = shapely.Polygon(beam.outline(level)), tracer.region(level)
        assert outline.symmetric_difference(traced).area < 2e-3 * traced.area
    assert beam.outline(-30) is None  # side lobes may reach it
    assert replace(beam, peak_gain_dbi=15).outline(-20) is None  # the floor is higher


def test_the_default_grid_frames_every_beam():
    random = np.random.default_rng(6)
    beams = [spot(random, major_deg=0.6, minor_deg=0.6, pattern="standard") for _ in range(70)]
    grid = grid_for(Gain(tuple(beams)), View(SATELLITE))
    aims = np.array([(beam.boresight.pitch_deg, beam.boresight.roll_deg) for beam in beams])
    reach = 0.6 * np.sqrt(20 / 12)  # where -12 (angle / width)^2 is -20 dB
    (west, _), (east, north) = aims.min(axis=0) - reach, aims.max(axis=0) + reach
    margins = 0.05 * (np.ptp(aims, axis=0) + 2 * reach)
    assert (grid.west, grid.north) == pytest.approx((west, north) + margins * [-1, 1], abs=0.01)
    assert grid.west + grid.columns * grid.pixel_size == pytest.approx(east + margins[0], abs=0.02)


def test_points_in_several_blocks_keep_their_order(monkeypatch):
    monkeypatch.setattr(points, "_POINTS_AT_ONCE", 64)
    random = np.random.default_rng(7)
    beam, (lon, lat) = spot(random), random.uniform(-50, 50, (2, 300)) + np.array([[140], [0]])
    _, gain, off_axis, _ = points.PointTable(Gain((beam,))).values(lon, lat)
    np.testing.assert_allclose(off_axis, beam_angles_deg(140, beam.bore_lonlat_deg, lon, lat)[0])
    np.testing.assert_allclose(gain, beam.gain_db(*SATELLITE.to_view(lon, lat)))


@pytest.mark.parametrize(
    "coast",
    [
        shapely.Polygon(ragged_ring(np.random.default_rng(8), 5000, 0.01)),
        shapely.box(0, 0, 1, 1).segmentize(0.001),
        shapely.LineString([(0, 0), (0, 1)]).segmentize(0.001),
        shapely.LineString([(0, 0), (1, 0)]).segmentize(0.001),
    ],
    ids=["island", "box", "meridian", "equator"],
)
def test_the_stations_of_a_long_coast_are_its_convex_hull(coast):
    coast, satellite = shapely.transform(coast, lambda xy: 8 * xy), Satellite(0)
    ring = shapely.get_coordinates(coast)
    fit = fit_ellipse(np.array([coast]), ["coast"], satellite, Limits())
    ours, whole = (
        shapely.multipoints(np.tan(np.radians(satellite.to_view(*lonlat.T))).T).convex_hull
        for lonlat in (fit.lonlat_deg, ring)
    )
    assert ours.hausdorff_distance(whole) < 1e-12


def test_a_first_guess_that_only_seems_to_cover_does_not_win():
    """SLSQP on the support function at 180 normals, which can only fall short, gives 2.6140."""
    lon = [-34.684, -30.312, -28.078, -35.376, -28.437, -36.137, -27.383, -30.973, -29.985, -28.181]
    lat = [30.672, 44.709, 36.083, 43.122, 49.509, 40.028, 38.857, 31.015, 48.631, 47.97]
    fit = fit_ellipse(shapely.points(lon, lat), ["station"] * 10, Satellite(0), Limits())
    assert 2.6140 < fit.beam.area_deg2 < 2.6140 * 1.001 and fit.margin_deg.min() >= 0
