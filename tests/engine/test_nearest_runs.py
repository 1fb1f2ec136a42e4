"""Distances from points that come in order, against GEOS."""

import numpy as np
import pytest
import shapely

from satbeam_qgis.geometry.nearest import Segments


@pytest.mark.parametrize("seed", range(8))
def test_pixels_in_rows_have_the_distances_that_geos_finds(seed, monkeypatch):
    for other in ("_nearest", "_nearest_of_all", "_nearest_of_few"):
        monkeypatch.delattr(Segments, other)
    random = np.random.default_rng(seed)
    turns = np.sort(random.uniform(0, 2 * np.pi, 30))
    star = random.uniform(0.3, 2, (30, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    lines = shapely.linestrings([*star, star[0]]), shapely.linestrings(random.normal(size=(9, 2)))
    lines = np.array(lines[: 1 + seed % 2])
    y, x = np.mgrid[-3:3:23j, -3:3:601j].reshape(2, -1)
    kept = random.random(len(x)) < 0.9
    x, y = x[kept], y[kept]
    expected = shapely.distance(shapely.multilinestrings(lines), shapely.points(x, y))
    np.testing.assert_allclose(Segments(lines).distance(x, y), expected, rtol=0, atol=1e-13)
