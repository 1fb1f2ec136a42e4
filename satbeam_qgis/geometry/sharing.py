"""Shapes that several threads use, as a beam's are.

GEOS builds a prepared shape's index on first use, and crashes if two threads do so at once.
So a worker thread touches such shapes only under `GEOS_LOCK`, and only private copies are prepared.
"""

import threading
from typing import Any, TypeVar

import shapely

from ..parallel import job_property
from .parts import as_array
from .types import Array

GEOS_LOCK = threading.RLock()

Value = TypeVar("Value")


class shared_property(job_property[Value]):
    """A `cached_property` that is made from shared shapes: once, and under the lock."""

    def __get__(self, owner: Any, _: Any = None) -> Value:
        with GEOS_LOCK:
            return super().__get__(owner)


def prepared_copies(areas: object) -> Array:
    """To be asked under the lock, by their one owner."""
    copies = shapely.transform(as_array(areas), lambda xy: xy)
    shapely.prepare(copies)
    return copies
