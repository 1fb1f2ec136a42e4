"""The minimum ellipse, beside a general optimiser, and on a long coast."""

import warnings
from functools import partial

import numpy as np
import shapely
from scipy.optimize import minimize

from satbeam_qgis.design.ellipse.fit import EllipseFit, fit_groups
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.geometry.boresight import Boresight
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.types import Array

from . import in_qgis
from .measures import Contest, Row, Scale

SATELLITE, LIMITS = Satellite(0), Limits()
_STATIONS = 10
_NORMALS = np.radians(np.arange(0, 360, 2))


def plain_area_deg2(lonlat: Array) -> float:
    """SLSQP on centre, widths and orientation, with numerical derivatives, from two starts.

    Along each of 180 normals the ellipse must reach as far as the stations do under the errors.
    """
    stations = SATELLITE.to_view(*lonlat.T)
    rotation = np.radians(LIMITS.rotation_error_deg)

    def room(v: Array) -> Array:
        east, north = Boresight(SATELLITE, v[0], v[1]).offsets_deg(*stations)
        apart = (_NORMALS[:, None] + v[4] - np.arctan2(north, east) + np.pi) % (2 * np.pi) - np.pi
        reach = np.hypot(east, north) * np.cos(np.maximum(np.abs(apart) - rotation, 0))
        own = np.hypot(v[2] * np.cos(_NORMALS), v[3] * np.sin(_NORMALS)) / 2
        return own - reach.max(axis=1) - LIMITS.pointing_error_deg

    width_deg = 1.5 * np.ptp(stations, axis=1).max() + LIMITS.min_beamwidth_deg
    warnings.filterwarnings("ignore", "Values in x were outside bounds")  # it clips them
    results = [
        minimize(
            lambda v: np.log(v[2] * v[3]),
            [*np.mean(stations, axis=1), width_deg, 0.8 * width_deg, orientation],
            method="SLSQP",
            bounds=[(-9, 9)] * 2 + [(LIMITS.min_beamwidth_deg, 30)] * 2 + [(None, None)],
            constraints={"type": "ineq", "fun": room},
        ).x
        for orientation in (0, np.pi / 4)
    ]
    return min(np.pi / 4 * v[2] * v[3] for v in results if room(v).min() > -1e-5)


def _areas(share: float) -> Array:
    """Longitudes and latitudes of stations, in patches the size of countries."""
    random, count = np.random.default_rng(1), max(round(200 * share), 1)
    centres, sizes = random.uniform(-45, 45, (count, 1, 2)), random.uniform(2, 10, (count, 1, 2))
    return centres + sizes * random.uniform(-1, 1, (count, _STATIONS, 2))


def _compare(ours_deg2: Array, plain_deg2: Array) -> str:
    # The baseline may stick out a little between its normals, or stop short of the least area.
    excess = np.divide(ours_deg2, plain_deg2) - 1
    if not (excess.max() < 2e-3 and abs(np.median(excess)) < 5e-4):
        raise AssertionError(f"The areas differ by {excess.min():.2%} to {excess.max():.2%}.")
    return f"areas within {np.abs(excess).max():.2%}"


def _fits(share: float) -> Contest:
    areas = _areas(share)
    points = shapely.points(np.concatenate(areas))
    groups = [index // _STATIONS for index in range(len(points))]
    return Contest(
        partial(fit_groups, points, ["station"] * len(points), groups, SATELLITE, LIMITS),
        lambda: [plain_area_deg2(area) for area in areas],
        lambda fits, plain: _compare(np.array([fit.beam.area_deg2 for fit in fits]), plain),
    )


def _whole_run(share: float) -> Contest:
    areas = _areas(share)
    points = in_qgis.point_layer(*np.concatenate(areas).T, np.arange(len(areas)).repeat(_STATIONS))
    return Contest(
        in_qgis.job("minimumellipse", ".gpkg", INPUT=points, SAT_LON=0, GROUP_FIELD="site"),
        lambda: [plain_area_deg2(area) for area in areas],
        lambda path, plain: _compare(in_qgis.column(path, "area_deg2"), plain),
    )


def _coast(share: float) -> Contest:
    """An island 2,500 km long, with bays and capes of every size."""
    count = 1000 * max(round(100 * share), 1)
    random, waves = np.random.default_rng(1), np.arange(1, count // 2 + 1)
    spectrum = np.exp(2j * np.pi * random.random(len(waves))) / (waves + 3.0) ** 1.5
    radius = 1 + 0.4 * count * np.fft.irfft(np.append(0, spectrum), count)
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    lonlat = np.column_stack([20 + 12 * radius * np.cos(turn), 35 + 7 * radius * np.sin(turn)])

    def fit(outline: Array) -> partial[list[EllipseFit]]:
        island = shapely.polygons([outline])
        return partial(fit_groups, island, ["island"], None, SATELLITE, LIMITS)

    def check(fine: list[EllipseFit], coarse: list[EllipseFit]) -> str:
        beam = fine[0].beam
        lowest_db = beam.gain_db(*SATELLITE.to_view(*lonlat.T)).min()
        excess = beam.area_deg2 / coarse[0].beam.area_deg2 - 1
        if not (lowest_db > -3 and -1e-4 < excess < 0.02):
            raise AssertionError(f"A vertex gets {lowest_db} dB; the area is {excess:.2%} more.")
        return f"every vertex covered; {excess:.2%} more area"

    return Contest(fit(lonlat), fit(lonlat[:: count // 1000]), check)


_SLSQP = "SLSQP from two starts"
ROWS = [
    Row("ellipses", "`minimumellipse` fits, 200 areas of 10 stations", _SLSQP, 12, _fits),
    Row("ellipses-run", "The whole run, footprints and files included", _SLSQP, 12, _whole_run),
    Row(
        "coast",
        "`minimumellipse` fit to a coast of 100,000 vertices",
        "1,000 vertices of it",
        5,
        _coast,
        at_most=True,
    ),
]
SCALES: list[Scale] = []
