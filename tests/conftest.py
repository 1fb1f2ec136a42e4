"""Fails any test in which the product uses shapely in a way that may crash.

On Linux, QGIS's own GEOS takes the place of the one in shapely's wheel, function by function.
Functions that the older GEOS lacks still come from the wheel, and then work on foreign objects.
And a pool's threads may touch shapes only under the engine's lock.
"""

import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely.geometry.base import BaseGeometry

_NEED_GEOS_3_12 = [
    "contains_xy",
    "intersects_xy",
    "has_m",  # also behind `.coords` and `.xy`
    "get_m",
    "equals_identical",
    "orient_polygons",
    "disjoint_subset_union",
    "coverage_simplify",
    "coverage_is_valid",
]

_MAKE_SHAPES = ("points", "is_geometry", "is_valid_input")  # or only look at Python's types
_SHARING = ("satbeam_qgis.geometry.sharing", "satbeam.satbeam_qgis.geometry.sharing")


def _guarded(name, function, unsafe=lambda *arguments: True):
    def call(*arguments, **options):
        frame = sys._getframe(1)
        while frame.f_globals["__name__"].startswith(("shapely", "numpy", __name__)):
            frame = frame.f_back
        if frame.f_globals["__name__"].startswith("satbeam") and unsafe(*arguments):
            pytest.fail(f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno} uses {name}")
        return function(*arguments, **options)

    return call


def _needing_the_lock(name, function):
    def is_unlocked(*_):
        locks = [module.GEOS_LOCK for module in map(sys.modules.get, _SHARING) if module]
        return not any(lock._is_owned() for lock in locks)

    guarded = _guarded(f"{name} in a worker thread, without GEOS_LOCK", function, is_unlocked)

    def call(*arguments, **options):
        in_a_pool = threading.current_thread().name.startswith("ThreadPoolExecutor")
        return (guarded if in_a_pool else function)(*arguments, **options)

    return call


def pytest_configure():
    lib = shapely.lib
    for name, function in list(vars(lib).items()):
        if isinstance(function, np.ufunc) and name not in _MAKE_SHAPES:
            setattr(lib, name, _needing_the_lock(name, function))
    for name in _NEED_GEOS_3_12:
        if hasattr(lib, name):
            setattr(lib, name, _guarded(name, getattr(lib, name)))
    lib.to_wkb = _guarded("4-D WKB", lib.to_wkb, lambda _, hex_, dimensions, *__: dimensions > 3)
    lib.to_wkt = _guarded("4-D WKT", lib.to_wkt, lambda *arguments: arguments[3] > 3)
    BaseGeometry.__eq__ = _guarded("== on geometries", BaseGeometry.__eq__)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="one case of each test that is not slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--quick"):
        return
    lines = (Path(__file__).parent / "slow.txt").read_text().splitlines()
    slow, first = {line for line in lines if not line.startswith("#")}, {}
    for item in items:
        name = item.nodeid.removeprefix("tests/").partition("[")[0]
        if not {name, name.partition("::")[0]} & slow:
            first.setdefault(name, item)
    kept = set(first.values())
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = first.values()
