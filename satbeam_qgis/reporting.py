"""How the engine speaks while it works: warnings and progress."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Takes the share done, from 0 to 1. To cancel the work, it raises.
Progress = Callable[[float], None]


class SatBeamWarning(UserWarning):
    """Something was estimated, repaired or left out."""


# Python's warning filters are shared by all threads, and QGIS runs algorithms side by side.
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def warn(message: str) -> None:
    listener = _listener.get()
    if listener is None:
        warnings.warn(message, SatBeamWarning, stacklevel=2)
    else:
        listener(message)


@contextmanager
def warnings_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Send this thread's warnings to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def warnings_about(subject: str) -> Iterator[None]:
    """Name the subject in every warning given inside."""
    outer = _listener.get() or (lambda text: warnings.warn(text, SatBeamWarning, stacklevel=3))
    with warnings_to(lambda text: outer(f"{subject}: {text}")):
        yield


def no_progress(share: float) -> None:
    """The progress callback of a caller who does not watch."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one stage of the work, which runs from `start` to `end` of the whole."""
    return lambda share: progress(start + (end - start) * share)


def step(progress: Progress, index: int, count: int) -> Progress:
    """A callback for one of `count` equal stages."""
    return stage(progress, index / count, (index + 1) / count)
