"""Doing jobs on every core, or on a caller's executor, with results in order; and stopping."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

import numpy as np

_LARGE_BLOCK_BYTES = 30 << 20
_JOBS_AHEAD = 64  # for a caller's executor, which may have far more cores than this machine

Result = TypeVar("Result")

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class job_property(Generic[Result]):
    """A `cached_property` of an object that only one job uses.

    Before Python 3.12, that one has a lock for the whole class, so jobs would wait for each other.
    """

    def __init__(self, build: Callable[[Any], Result]) -> None:
        self._build, self.__doc__ = build, build.__doc__

    def __get__(self, owner: Any, _: Any = None) -> Result:
        if owner is None:
            return self  # type: ignore[return-value]
        kept, name = vars(owner), self._build.__name__
        if name not in kept:
            kept[name] = self._build(owner)
        return kept[name]


@contextmanager
def cancelled_by(check: Callable[[], None]) -> Iterator[None]:
    """In this thread, `check_cancelled` calls `check`, which raises to cancel the work."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def check_cancelled() -> None:
    """For long work that can be given no progress callback, such as a beam's constructor."""
    _check.get()()


def in_order(
    work: Callable[..., Result],
    jobs: Iterable[tuple[Any, ...]],
    heartbeat: Callable[[], None],
    executor: Executor | None = None,
) -> Iterator[Result]:
    """`work(*job)` for each job, a few at a time. `heartbeat` is called often, and may raise."""
    # Once it has freed so large a block, glibc keeps freed arrays for reuse. Otherwise it gives
    # them back to the system, and a tenth of the time goes on getting their pages again.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    cores = min(_cores(), 8)
    pool = executor or ThreadPoolExecutor(cores)
    pending: deque[Future[Result]] = deque()

    def oldest() -> Result:
        heartbeat()
        while not wait([pending[0]], timeout=0.1).done:
            heartbeat()
        return pending.popleft().result()

    try:
        for job in jobs:
            pending.append(pool.submit(work, *job))
            if len(pending) > (cores if executor is None else _JOBS_AHEAD):
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for future in pending:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)


def _cores() -> int:
    """How many this process may use, which in a container is fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
