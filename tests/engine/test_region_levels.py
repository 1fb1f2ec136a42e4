"""The short cuts in figures by area, against the plain calculation at every place."""

import numpy as np
import pytest
import shapely
from common import heard, reference_beam

from satbeam_qgis.design.circular import circular_beam
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.maps import region_levels
from satbeam_qgis.maps.coverage import region_coverage
from satbeam_qgis.studies.gain.quantity import gain_of_each


def with_nulls():
    aim = {"satellite": Satellite(20), "bore_lon_deg": 15, "bore_lat_deg": 10}
    return circular_beam(shape="uniform", edge_deg=1.0, **aim).beam


@pytest.mark.parametrize("make", [with_nulls, lambda: reference_beam("nested")])
def test_means_are_those_of_every_place_in_any_batches(make, monkeypatch):
    beam, rng = make(), np.random.default_rng(5)
    centres = shapely.points(rng.normal(0, 8, (8, 2)) + beam.bore_lonlat_deg)
    regions = list(shapely.buffer(centres, 10 ** rng.uniform(-1, 0.7, 8)))
    regions.insert(3, shapely.Point(beam.satellite.lon_deg + 150, 0).buffer(1))

    def figures():
        with heard():
            rows = region_coverage(gain_of_each([beam], "relative"), regions, [-3])
        return np.array([(row.mean_db, row.max_db, row.usable_pct) for (row,) in rows])

    quick = figures()
    monkeypatch.setattr(region_levels, "_LONGEST_STRIDE", 1)
    monkeypatch.setattr(region_levels, "_SAMPLES_AT_ONCE", 1)
    np.testing.assert_allclose(quick, figures(), atol=1e-3)
    np.testing.assert_array_equal(quick[3], [np.nan, np.nan, 0])
