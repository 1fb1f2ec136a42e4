"""Epfd from a large constellation, beside every satellite at every step in plain numpy."""

from collections.abc import Iterator
from datetime import datetime, timezone

import numpy as np

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.topocentric import position_km, station_frame
from satbeam_qgis.geometry.types import Array
from satbeam_qgis.reporting import warnings_to
from satbeam_qgis.studies.epfd.elements import ElementSet, Propagator
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.orbits import Orbits
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.statistics import EpfdStatistics
from satbeam_qgis.studies.epfd.walker import Shell, Walker
from satbeam_qgis.studies.stations.dish import Dish
from satbeam_qgis.studies.stations.pointing import dish_angles_deg, dish_axes

from .measures import Contest, Job, Row, Scale, agree

# Every satellite above the horizon counts, and the dish has the three-dimensional pattern.
_WANTED, _STATION, _DISH, _PFD_DB = Satellite(13), (10.0, 45.0), Dish(0.6, 12), -150.0
_DAY_S = 86_400
_EPOCH = datetime(2026, 1, 1, tzinfo=timezone.utc)


def _shell(satellites: int) -> Shell:
    return Shell(550, 53, max(satellites // 80, 1) * 80, 80, 17)


def _oneweb(satellites: int = 651) -> list[ElementSet]:
    """Invented elements, in the orbits of OneWeb: 12 polar planes at 1,200 km."""
    return [
        ElementSet(
            "", n, "", _EPOCH, 13.166, 2e-4, 87.9, n % 12 * 15.2, 90, n / satellites * 360, 3e-4
        )
        for n in range(satellites)
    ]


def _orbits(steps: int) -> Orbits:
    with warnings_to(lambda _: None):
        return Orbits(_oneweb(), _EPOCH, steps, 1)


def _walker_km(shell: Shell, steps: int) -> Iterator[Array]:
    radius, tilt = _WANTED.earth_radii_km[0] + shell.altitude_km, np.radians(shell.inclination_deg)
    (along_0, node_0), (along_rate, node_rate) = shell.start_rad(), shell.rates_rad_s(radius)
    for first in range(0, steps, 16):  # blocks that fit the processor's cache
        time = np.arange(first, min(first + 16, steps))[:, None]
        along, node = along_0 + along_rate * time, node_0 + node_rate * time
        a, b = radius * np.cos(along), radius * np.sin(along)
        cos, sin, level = np.cos(node), np.sin(node), b * np.cos(tilt)
        yield np.stack([a * cos - level * sin, a * sin + level * cos, b * np.sin(tilt)], -1)


def _sgp4_km(steps: int) -> Iterator[Array]:
    sets = _oneweb()
    propagator = Propagator(sets, _EPOCH)
    for first in range(0, steps, 100):
        yield propagator.earth_fixed_km(
            np.arange(first, min(first + 100, steps)), range(len(sets))
        ).T


def _plain(blocks: Iterator[Array]) -> Array:
    """From every satellite at every step. The gain is worked out only toward those in view."""
    station, east, north, up = station_frame(_WANTED, *_STATION)
    axes, levels = dish_axes(position_km(_WANTED) - station, east, north), []
    for position in blocks:
        seen = position @ up >= station @ up
        gain = _DISH.gain_dbi(*dish_angles_deg(axes, position[seen] - station)) - _DISH.peak_dbi
        total = np.bincount(np.nonzero(seen)[0], 10 ** ((_PFD_DB + gain) / 10), len(position))
        levels.append(10 * np.log10(total))
    return np.concatenate(levels)


def _contest(share: float) -> Contest:
    shell, steps = _shell(4000), max(round(_DAY_S * share), 1)
    walker = Walker([shell], steps, 1)
    return Contest(
        lambda: epfd_series(_WANTED, *_STATION, _DISH, walker, Emission(_PFD_DB)).epfd_db,
        lambda: _plain(_walker_km(shell, steps)),
        lambda ours, plain: agree(ours, plain, 1e-8, "dB"),
    )


def _elements_contest(share: float) -> Contest:
    steps = max(round(_DAY_S * share), 1)
    return Contest(
        lambda: epfd_series(_WANTED, *_STATION, _DISH, _orbits(steps), Emission(_PFD_DB)).epfd_db,
        lambda: _plain(_sgp4_km(steps)),
        lambda ours, plain: agree(ours, plain, 1e-4, "dB"),
    )


def _elements_job(steps: int) -> Job:
    study = EpfdStatistics(_WANTED, _orbits(steps), Emission(_PFD_DB))
    return lambda: study.station("station", *_STATION, _DISH)


def _job(satellites: int, steps: int) -> Job:
    study = EpfdStatistics(_WANTED, Walker([_shell(satellites)], steps, 1), Emission(_PFD_DB))
    return lambda: study.station("station", *_STATION, _DISH)


ROWS = [
    Row(
        "ngso",
        "`ngsointerference`, 4,000 satellites, a day at one second, one station",
        "every satellite at every step in plain numpy",
        10,
        _contest,
    ),
    Row(
        "ngso-elements",
        "`ngsointerference`, elements of 651 satellites like OneWeb's, a day at one second",
        "SGP4 for every satellite at every step",
        10,
        _elements_contest,
    ),
]
SCALES = [
    Scale(
        "ngso-steps",
        "epfd of 4,000 satellites",
        "steps",
        (_DAY_S, 10 * _DAY_S),
        lambda steps: _job(4000, steps),
    ),
    Scale(
        "ngso-satellites",
        "epfd over a day",
        "satellites",
        (4000, 40_000),
        lambda satellites: _job(satellites, _DAY_S),
    ),
    Scale(
        "ngso-elements-steps",
        "epfd of 651 satellites from elements",
        "steps",
        (_DAY_S, 10 * _DAY_S),
        _elements_job,
    ),
]
