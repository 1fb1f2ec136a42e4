"""Projecting into the satellite's view, beside PROJ."""

import numpy as np

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.types import Array

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree

_POINTS = (50_000, 500_000)


def _places(count: int) -> Array:
    return np.random.default_rng(1).uniform(-60, 60, (2, count))


def _arithmetic(share: float) -> Contest:
    from pyproj import Proj

    satellite, (lon, lat) = Satellite(0), _places(round(1e6 * share))
    radius_m = 1e3 * satellite.earth_radii_km[0]
    height_m = 1e3 * satellite.orbit_radius_km - radius_m
    sweep_x, sweep_y = (Proj(proj="geos", R=radius_m, h=height_m, sweep=s) for s in "xy")

    def check(ours: tuple[Array, Array], geos: tuple[Array, Array]) -> str:
        # Each sweep of geos has one of our two axes.
        expected = np.degrees([geos[0], sweep_x(lon, lat)[1]]) / height_m
        return agree(ours, expected, 1e-9, "degrees")

    return Contest(lambda: satellite.to_view(lon, lat), lambda: sweep_y(lon, lat), check)


def _points_job(count: int) -> Job:
    points = in_qgis.point_layer(*_places(count), np.arange(count))
    return in_qgis.job("toview", ".shp", INPUT=points, SAT_LON=0)


ROWS = [Row("view", "`toview` arithmetic on a million points", "pyproj's `geos`", 2, _arithmetic)]
SCALES = [Scale("view-points", "`toview`, to a Shapefile", "points", _POINTS, _points_job)]
