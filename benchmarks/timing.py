"""Taking one measurement, in this process."""

import cProfile
import os
import pstats
import re
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

from .measures import Job, Row, Scale

_REPEAT_FOR_S = 10.0
_MOST_REPEATS = 7


def measure_row(row: Row, share: float) -> dict[str, Any]:
    contest = row.prepare(share)
    cores = os.sched_getaffinity(0)
    ours, all_s = _fastest(contest.ours)
    if row.at_most:  # the baseline is SatBeam too, so it gets the same cores
        expected, baseline_s = _fastest(contest.baseline)
    os.sched_setaffinity(0, {min(cores)})
    _, one_s = _fastest(contest.ours)
    expected, baseline_one_s = _fastest(contest.baseline)
    return {
        "baseline_s": baseline_s if row.at_most else baseline_one_s,
        "baseline_one_s": baseline_one_s,
        "one_s": one_s,
        "all_s": all_s,
        "agreement": contest.check(ours, expected),
    }


def measure_scale(scale: Scale, size: int) -> dict[str, Any]:
    job = scale.prepare(size)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before_mb, start = _memory_mb("VmRSS"), time.perf_counter()
    job()
    return {"seconds": time.perf_counter() - start, "memory_mb": _memory_mb("VmHWM") - before_mb}


def profile(job: Job) -> dict[str, Any]:
    """Print where the processor's time goes. Threads' work is done here, where it can be seen."""

    def submit(_: object, work: Any, *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(work(*arguments))
        return future

    job()  # imports and caches
    profiler = cProfile.Profile(time.process_time)
    with mock.patch.object(ThreadPoolExecutor, "submit", submit):
        profiler.runcall(job)
    pstats.Stats(profiler, stream=sys.stderr).strip_dirs().sort_stats("cumtime").print_stats(35)
    return {}


def _fastest(job: Job) -> tuple[Any, float]:
    """A job's result and its least time. A short one is repeated."""
    times: list[float] = []
    while sum(times) < _REPEAT_FOR_S and len(times) < _MOST_REPEATS:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return result, min(times)


def _memory_mb(field: str) -> float:
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024 / 1e6
