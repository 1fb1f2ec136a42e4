"""Taking one measurement, in this process."""

import cProfile
import pstats
import re
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest import mock

from .measures import WATCH, Job, Row, Scale

_REPEAT_FOR_S = 3.0
_MOST_REPEATS = 5
_PATIENCE_S = 30.0  # for a job of one size, which has missed its target long before


def measure_row(row: Row, share: float) -> dict[str, Any]:
    contest = row.prepare(share)
    ours, ours_s = _fastest(contest.ours)
    expected, baseline_s = _fastest(contest.baseline)
    return {"ours_s": ours_s, "baseline_s": baseline_s, "agreement": contest.check(ours, expected)}


def measure_scale(scale: Scale, size: int) -> dict[str, Any]:
    job = scale.prepare(size)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before_mb, start = _memory_mb("VmRSS"), time.perf_counter()
    WATCH.checks_s, finished = [], True
    if len(scale.sizes) == 1:
        WATCH.deadline_s = start + _PATIENCE_S
    try:
        job()
    except RuntimeError:
        if max(WATCH.checks_s, default=0) <= WATCH.deadline_s:
            raise
        finished = False
    moments = [start, *WATCH.checks_s, time.perf_counter()]
    return {
        "seconds": moments[-1] - start,
        "finished": finished,
        "memory_mb": _memory_mb("VmHWM") - before_mb,
        "cancel_s": max(b - a for a, b in pairwise(moments)) if WATCH.checks_s else None,
    }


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


def _fastest(job: Job) -> tuple[Any, list[float]]:
    """A job's result, and its least time by the clock and on the processor."""
    times: list[tuple[float, float]] = []
    while sum(clock_s for clock_s, _ in times) < _REPEAT_FOR_S and len(times) < _MOST_REPEATS:
        start = time.perf_counter(), time.process_time()
        result = job()
        times.append((time.perf_counter() - start[0], time.process_time() - start[1]))
    return result, [min(own) for own in zip(*times, strict=True)]


def _memory_mb(field: str) -> float:
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024 / 1e6
