"""The tracer's short cuts, against the field itself at many places, and GEOS's distances."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely
from common import contour_in_view, elevation_deg, elliptical, heard, reference_beam

from satbeam_qgis.beams.contoured.polygon import PolygonBeam
from satbeam_qgis.geometry.parts import parts_of
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.maps.contours import contours_of
from satbeam_qgis.maps.coverage import region_coverage
from satbeam_qgis.maps.grids import Grid
from satbeam_qgis.maps.quantity import Description, Quantity, Sample
from satbeam_qgis.maps.rasters import NO_DATA, raster_blocks
from satbeam_qgis.maps.searching import Brackets
from satbeam_qgis.maps.views import QuantityView
from satbeam_qgis.parallel import cancelled_by
from satbeam_qgis.reporting import no_progress
from satbeam_qgis.studies.gain.quantity import Gain

SAT = Satellite(10)


def coast(random, centre, size, count=1500):
    """An island with bays and capes of every size."""
    waves = np.arange(1, count // 2 + 1)
    spectrum = np.exp(2j * np.pi * random.random(len(waves))) / (waves + 3.0) ** 1.3
    radius = size * np.exp(0.5 * count * np.fft.irfft(np.append(0, spectrum), count))
    ring = radius * np.exp(2j * np.pi * np.arange(count + 1)[:-1] / count) + complex(*centre)
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def polygon_beam(islands, **values):
    earth = shapely.Polygon(np.column_stack(SAT.limb()))
    area = shapely.union_all(islands).intersection(earth)
    inside = area.point_on_surface()
    rings = shapely.get_rings(parts_of(area, 2))
    return PolygonBeam(
        satellite=SAT,
        contours=tuple(contour_in_view(SAT, -3, shapely.get_coordinates(r)) for r in rings),
        peaks=(),
        peak_level_db=32,
        beamlet_deg=0.6,
        inside_lonlat_deg=tuple(map(float, SAT.to_earth(inside.x, inside.y))),
        **values,
    )


def assert_traced(gain, levels, regions, tolerance_db, random):
    places = random.uniform(-8.7, 8.7, (2, 40_000))
    places = places[:, SAT.inside_limb_deg(*places) > 0]
    values = gain.in_view(SAT, *places).value
    for level, region in zip(levels, regions, strict=True):
        clear = np.abs(values - level) > tolerance_db
        assert region.is_valid
        np.testing.assert_array_equal(
            shapely.contains_xy(region, *places)[clear], (values > level)[clear]
        )
        xy = shapely.get_coordinates(region.boundary.segmentize(0.01))
        xy = xy[SAT.inside_limb_deg(*xy.T) > 0]
        np.testing.assert_allclose(gain.in_view(SAT, *xy.T).value, level, atol=tolerance_db)


@pytest.mark.parametrize("centre", [(0, 1), (6.9, 4.5)], ids=["inland", "over the horizon"])
def test_a_polygon_beam_is_traced_from_its_outline_with_no_grid(centre, monkeypatch):
    random = np.random.default_rng(1)
    specks = [coast(random, centre - random.uniform(0, 2, 2), 0.02, 40) for _ in range(30)]
    gain = Gain((polygon_beam([coast(random, centre, 1), *specks], power_dbw=3),), "eirp")
    monkeypatch.setattr(QuantityView, "_mesh", lambda *_: pytest.fail("It laid a grid."))
    levels = [35 + drop for drop in (-0.5, -2, -3.1, -6, -20, -27)]
    regions = QuantityView(gain, SAT).regions(levels, no_progress)
    assert_traced(gain, levels, regions, 0.01, random)


def test_levels_that_are_traced_together_share_their_calls(monkeypatch):
    beam = replace(reference_beam("nested"), interpolation="main-lobe")
    others = (elliptical(beam.satellite.lon_deg, beam.bore_lonlat_deg, 6, 0.6, 40),)
    gain, calls, in_view = Gain((beam, *others)), [], Gain.in_view
    monkeypatch.setattr(Gain, "in_view", lambda *given: calls.append(1) or in_view(*given))
    levels = [-1, -3, -5, -7, -9]
    together = QuantityView(gain, beam.satellite).regions(levels, no_progress)
    shared = len(calls)
    view = QuantityView(gain, beam.satellite)
    for level, region in zip(levels, together, strict=True):
        (alone,) = view.regions([level], no_progress)
        assert alone.symmetric_difference(region).area < 1e-3 * region.area
    assert shared < 0.6 * (len(calls) - shared)


@pytest.mark.parametrize("count", [1, 50, 5000])
@pytest.mark.parametrize(
    "field",
    [
        lambda x: -np.sinh(3 * x),
        lambda x: np.where(x <= 0, 1.0, -40.0),
        lambda x: np.minimum(-3 * x, 0) + 1e-9,
        lambda x: np.maximum(-1e3 * x, -0.01),
    ],
    ids=["slope", "jump", "plateau at the level", "floor just under it"],
)
def test_a_search_finds_where_a_field_crosses_zero(field, count):
    random = np.random.default_rng(count)
    high, low = random.uniform(-1, 0, (count, 2)), random.uniform(1e-3, 1, (count, 2))
    brackets = Brackets(np.zeros(count), high, low, field(high[:, 0]), field(low[:, 0]))
    found = brackets.crossings(lambda uv: field(uv[:, 0]), 0.002, 1e-5)
    np.testing.assert_allclose(found[:, 0], 0, atol=4e-5)


@dataclass(frozen=True)
class Zenith(Quantity):
    """The satellite's angle from the zenith, in which low is good. It is infinite past 80."""

    description = Description("zenith", "zenith_deg", "deg", "s", "It", False, beyond=(-1, 99))
    satellites = (SAT,)

    def usual_levels(self):
        return [30, 60]

    def at_places(self, lon_deg, lat_deg):
        angle = 90 - elevation_deg(10, *np.broadcast_arrays(lon_deg, lat_deg))
        return Sample(np.where(angle > 90, np.nan, np.where(angle > 80, np.inf, angle)))


def test_where_low_is_good_areas_are_those_below_a_level():
    with heard() as said:
        found = contours_of([Zenith()], [30, -5])
        near, far = shapely.box(9, -1, 11, 1), shapely.box(60, 0, 88, 1)
        rows = region_coverage([Zenith()], [near, far], [30])
    ((area, _),) = found.polygons
    assert area.covers(near) and "it is above that everywhere" in said[0]
    np.testing.assert_allclose(elevation_deg(10, *shapely.get_coordinates(area).T), 60, atol=0.01)
    assert [own[0].area_pct for own in rows] == [100, 0] and np.isnan(rows[1][0].mean_db)


def test_a_second_band_draws_what_is_beyond_the_model():
    with heard():
        ((_, bands),) = raster_blocks(Zenith(), Grid(-30, 40, 80, 2, 1), None)
        ((_, edge),) = raster_blocks(Zenith(), Grid(81, 4, 8, 2, 1), None)
    np.testing.assert_allclose(bands[:, 0, 0], 0, atol=1e-4)
    np.testing.assert_array_equal(edge[:, 0], [[NO_DATA, NO_DATA], [99, NO_DATA]])


def test_the_making_of_a_beam_from_contours_can_be_cancelled():
    beam, checks = reference_beam("nested"), []

    def cancel_at_last():
        checks.append(1)
        if len(checks) == len(beam.contours):
            raise KeyboardInterrupt

    with cancelled_by(cancel_at_last), pytest.raises(KeyboardInterrupt):
        replace(beam)
    assert replace(beam) == beam


def test_the_best_of_many_spots_is_traced_from_their_outlines(monkeypatch):
    random = np.random.default_rng(2)
    aims = np.transpose(SAT.to_earth(*random.uniform(1, 6, (2, 40)))).tolist()
    spots = [elliptical(10, aim, 1, 0.6, 9 * i, power_dbw=i % 7) for i, aim in enumerate(aims)]
    gain, peak_db = Gain(tuple(spots), "eirp"), spots[0].peak_db
    monkeypatch.setattr(QuantityView, "_mesh", lambda *_: pytest.fail("It laid a grid."))
    levels = [peak_db + 3.5, peak_db - 1, peak_db - 10]  # the first is above some of the peaks
    regions = QuantityView(gain, SAT).regions(levels, no_progress)
    assert_traced(gain, levels, regions, 0.01, random)
