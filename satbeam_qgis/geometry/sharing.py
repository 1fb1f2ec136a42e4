"""Shapes that several threads use, as a beam's are.

GEOS builds a prepared shape's index on first use, and crashes if two threads do so at once.
So a worker thread touches such shapes only under `GEOS_LOCK`, and only private copies are prepared.
"""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import shapely

from .parts import as_array
from .types import Array

GEOS_LOCK = threading.RLock()

Value = TypeVar("Value")


class shared_property(Generic[Value]):
    """A `cached_property` that is made from shared shapes: once, and under the lock."""

    def __init__(self, build: Callable[[Any], Value]) -> None:
        self._build, self.__doc__ = build, build.__doc__

    def __get__(self, owner: Any, _: Any = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        kept, name = vars(owner), self._build.__name__
        with GEOS_LOCK:
            if name not in kept:
                kept[name] = self._build(owner)
        return kept[name]


def prepared_copies(areas: object) -> Array:
    """To be asked under the lock, by their one owner."""
    copies = shapely.transform(as_array(areas), lambda xy: xy)
    shapely.prepare(copies)
    return copies
