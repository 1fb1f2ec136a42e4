"""What a benchmark module offers: a list `ROWS` of `Row`, and a list `SCALES` of `Scale`.

Each is measured in a process of its own. Only the functions that `prepare` returns are timed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Job = Callable[[], Any]


@dataclass
class Watch:
    """When a run in QGIS has asked whether it is cancelled, and from when the answer is yes."""

    checks_s: list[float]
    deadline_s: float = np.inf


WATCH = Watch([])


@dataclass(frozen=True)
class Contest:
    ours: Job
    baseline: Job
    # Takes their two results, raises if they disagree, and says how closely they agree.
    check: Callable[[Any, Any], str]


@dataclass(frozen=True)
class Row:
    """SatBeam beside a baseline."""

    name: str  # for the command line
    work: str
    baseline: str
    target: float  # times as fast
    prepare: Callable[[float], Contest]  # takes the share of the full size: 1, or less for tuning
    at_most: bool = False  # the target is then times as long


@dataclass(frozen=True)
class Scale:
    """One job at its usual size, and then larger; or at one size alone."""

    name: str
    work: str
    unit: str  # of `sizes`
    sizes: tuple[int, ...]
    prepare: Callable[[int], Job]


def agree(ours: Any, expected: Any, tolerance: float, unit: str) -> str:
    """The largest difference, in words. NaN must be in the same places."""
    np.testing.assert_allclose(ours, expected, rtol=0, atol=tolerance)
    worst = np.nanmax(np.abs(np.subtract(ours, expected)))
    return f"within {worst:.1e} {unit}" if worst else "identical"
