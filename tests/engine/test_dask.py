"""Work sent to a Dask cluster's processes comes back as it does from local threads."""

import numpy as np
import pytest
from common import elliptical, heard, reference_beam
from element_files import as_tle, mixed_fleet

from satbeam_qgis.formats.orbits.tle import read_tle
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.view import View
from satbeam_qgis.maps.grids import Grid
from satbeam_qgis.maps.rasters import NO_DATA, raster_blocks
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.orbits import Orbits
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.walker import Walker, parse_shells
from satbeam_qgis.studies.gain.quantity import Gain
from satbeam_qgis.studies.stations.dish import Dish

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    quiet = {"dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        # Dask gives its workers one BLAS thread, and the count changes how a product rounds.
        dask.config.set({"distributed.nanny.pre-spawn-environ": {}}),
        distributed.LocalCluster(**options, **quiet, scheduler_kwargs=scheduler) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("space", ["map", "view"])
def test_rasters_are_identical(client, space):
    shaped = reference_beam("pacific")
    spots = [elliptical(shaped.satellite, (lon, 30), 1, 0.7) for lon in range(100, 150, 8)]
    gain = Gain((shaped, *spots), "absolute")
    grid = Grid(50, 40, 0.15, 1100, 200) if space == "map" else Grid(-9, 5, 0.015, 1100, 200)
    frame = None if space == "map" else View(shaped.satellite)
    with heard() as local_warnings:
        local = list(raster_blocks(gain, grid, frame))
    with heard() as warnings, distributed.get_task_stream(client) as tasks:
        remote = list(raster_blocks(gain, grid, frame, executor=client.get_executor()))
    assert len(tasks.data) == len(local) == 3 and warnings == local_warnings != []
    for (window, values), (local_window, expected) in zip(remote, local, strict=True):
        assert window == local_window and (expected != NO_DATA).any()
        np.testing.assert_array_equal(values, expected)


def test_epfd_is_identical(client):
    walker = Walker(parse_shells("550:53:240/12/5; 1200:97.9:60/6/1 star"), 20_000, 1)
    emission = Emission(((0, -160), (25, -150), (90, -148)), 10, 5, 3)
    study = Satellite(13), 10, 45, Dish(0.6, 12), walker, emission
    with distributed.get_task_stream(client) as tasks:
        remote = epfd_series(*study, executor=client.get_executor())
    assert tasks.data and np.isfinite(remote.epfd_db).any()
    np.testing.assert_array_equal(remote.epfd_db, epfd_series(*study).epfd_db)


def test_epfd_from_orbital_elements_is_identical(client):
    orbits = Orbits(read_tle(as_tle(mixed_fleet()))[0], None, 100_000, 1)
    study = Satellite(13), 10, 45, Dish(0.6, 12), orbits, Emission(-150, 10, 5, 3, True, -170)
    with distributed.get_task_stream(client) as tasks:
        remote = epfd_series(*study, executor=client.get_executor())
    assert len(tasks.data) > 1 and np.isfinite(remote.epfd_db).any()
    np.testing.assert_array_equal(remote.epfd_db, epfd_series(*study).epfd_db)
