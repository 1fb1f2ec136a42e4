"""Arguments that are easy to give in the wrong form."""

from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from ..choices import MOST_LISTED
from ..errors import SatBeamError, about, check_count
from ..formats.text import decibel_list, numbers

Levels: TypeAlias = float | str | Iterable[float]


def as_levels(levels: Levels | None, name: str = "levels_db") -> list[float]:
    """From one number, several, or text as the dialogs take it."""
    if levels is None:
        return []
    if isinstance(levels, str):
        with about(name):
            return decibel_list(levels) if name == "levels_db" else numbers(levels)
    given: Any = levels
    several = np.iterable(given) and not isinstance(given, bytes)
    own = list(islice(given, MOST_LISTED + 1)) if several else [given]
    with about(name):
        check_count(
            len(given) if isinstance(given, Sized) and several else len(own), MOST_LISTED, "numbers"
        )
    try:
        return [float(level) for level in own]
    except (TypeError, ValueError):
        raise SatBeamError(
            f"{name} must be a number or a list of numbers, not {levels!r:.60}."
        ) from None
