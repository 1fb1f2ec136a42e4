"""Equivalent power flux density (epfd) at a station, step by step."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ...errors import check_range
from ...geometry.satellite import Satellite, place
from ...geometry.types import Array
from ...parallel import in_order
from ...reporting import Progress, no_progress
from ..stations.dish import Dish
from ..stations.pointing import dish_axes
from .constellation import Constellation
from .emission import Emission
from .sky import Sky

_SLICES_A_JOB = 32
_EAST, _NORTH, _ = np.eye(3)


@dataclass(frozen=True)
class Series:
    """One value a step."""

    start_s: float
    step_s: float
    epfd_db: Array  # in the pfd's unit and bandwidth; -inf while no satellite counts
    satellites: Array  # how many count

    @property
    def time_s(self) -> Array:
        return self.start_s + self.step_s * np.arange(len(self.epfd_db))


def epfd_series(
    wanted: Satellite,
    lon_deg: float,
    lat_deg: float,
    dish: Dish,
    constellation: Constellation,
    emission: Emission,
    progress: Progress = no_progress,
    executor: Executor | None = None,
) -> Series:
    """The sum of the satellites' pfd, each weighted by the dish's gain relative to its peak."""
    check_range("The station's longitude", lon_deg, -360, 360, "degrees")
    check_range("The station's latitude", lat_deg, -90, 90, "degrees")
    if not wanted.sees(lon_deg, lat_deg):
        raise wanted.sees_nothing(f"the station at {place(lon_deg, lat_deg)}")
    sky, steps = Sky.over(wanted, lon_deg, lat_deg), constellation.steps
    size = constellation.slice_steps() * _SLICES_A_JOB
    spans = ((first, min(size, steps - first)) for first in range(0, steps, size))
    jobs = ((sky, dish, constellation.part(*span), emission, *span) for span in spans)
    epfd_db, satellites, done = np.empty(steps), np.empty(steps, np.int32), 0
    results = in_order(_job, jobs, lambda: progress(done / steps), executor)
    for levels, counts in results:
        epfd_db[done : done + size], satellites[done : done + size] = levels, counts
        done += len(levels)
    return Series(constellation.start_s, constellation.step_s, epfd_db, satellites)


def _job(
    sky: Sky, dish: Dish, constellation: Constellation, emission: Emission, first: int, count: int
) -> tuple[Array, Array]:
    # Once glibc has freed a block this large, it keeps a slice's memory for the next one.
    # Otherwise half the time goes in page faults.
    np.empty(2**21)
    axes = dish_axes(sky.wanted_km, _EAST, _NORTH)
    slices = constellation.slices(sky, first, count, emission.lowest_deg)
    powers, counts = zip(*(_sums(km, sky, dish, axes, emission) for km in slices), strict=True)
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.concatenate(powers)) - dish.peak_dbi, np.concatenate(counts)


def _sums(km: Array, sky: Sky, dish: Dish, axes: Array, emission: Emission) -> tuple[Array, Array]:
    """For each step of a slice, pfd times gain summed over the satellites, and their number."""
    range_km = np.sqrt(np.einsum("ijk,ijk->jk", km, km))
    sine = km[2] / range_km
    # Most of a slice is in view, so working on all of it is quicker than picking from it.
    gain_dbi = dish.gain_toward_dbi(*(axes @ km.reshape(3, -1)).reshape(km.shape))
    serving = sine >= np.sin(np.radians(emission.min_elevation_deg))
    in_beam = np.zeros_like(serving)
    if emission.main_beam:
        in_beam = (gain_dbi > emission.main_beam_dbi(dish)) & (sine >= 0)
    pfd_db = emission.pfd_at_db(sine)
    if emission.avoidance_deg:
        avoiding = serving | in_beam
        avoiding[avoiding] = sky.near_arc((km / range_km)[:, avoiding], emission.avoidance_deg)
        serving &= ~avoiding
        if emission.avoidance_pfd_db is not None:
            pfd_db = np.where(avoiding, emission.avoidance_pfd_db, pfd_db)
    power = np.exp((gain_dbi + pfd_db) * (np.log(10) / 10))
    if (most := emission.most_serving) is not None and most < len(power):
        serving &= _strongest(power * serving, most)
    counted = serving | in_beam
    return (power * counted).sum(axis=0), counted.sum(axis=0)


def _strongest(power: Array, most: int) -> Array:
    """Which `most` satellites have the highest power at each step."""
    rows = np.ascontiguousarray(power.T)  # numpy selects much faster along a row
    chosen = np.zeros(power.shape, bool)
    np.put_along_axis(chosen, np.argpartition(-rows, most - 1)[:, :most].T, True, axis=0)
    return chosen
