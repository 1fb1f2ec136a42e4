"""Ellipses fitted in one array, against each by itself, which scipy's SLSQP solves."""

import numpy as np
import pytest

from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.design.ellipse.optimal import optimal_ellipse, optimal_ellipses
from satbeam_qgis.geometry.satellite import Satellite


@pytest.mark.parametrize("limits", [Limits(), Limits(0, 0, 0), Limits(0, 0.1, 5), Limits(1, 0, 40)])
def test_ellipses_fitted_together_are_those_fitted_alone(limits):
    random = np.random.default_rng(1)
    areas = [
        random.uniform(-4, 4, 2)
        + random.uniform(-1, 1, (count, 2)) * 10 ** random.uniform(-2, 0.2, 2)
        for count in random.integers(1, 12, 24)
    ]
    satellites = [Satellite(10 * i, 20 * (i % 3 == 0)) for i in range(len(areas))]
    together = optimal_ellipses(areas, satellites, limits)
    for stations, satellite, ours in zip(areas, satellites, together, strict=True):
        alone = optimal_ellipse(stations, satellite, limits)
        assert ours.boresight.satellite == satellite
        assert ours.margins_deg(stations, limits).min() >= 0
        size = alone.major_deg * alone.minor_deg
        assert ours.major_deg * ours.minor_deg == pytest.approx(size, rel=1e-6)
        assert ours.boresight.pitch_deg == pytest.approx(alone.boresight.pitch_deg, abs=1e-4)
