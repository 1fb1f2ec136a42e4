"""The areas that a quantity reaches, in order of merit."""

import math
from collections.abc import Sequence

from ..reporting import warn
from .coverage import RegionCoverage
from .quantity import Description


def best_first(
    each: Sequence[Sequence[RegionCoverage]], about: Description
) -> list[tuple[int, RegionCoverage]]:
    """The rows that cover some of their area, each with that area's index in `each`.

    Areas go by their best mean value. An area's rows stay together, in their own order.
    """
    sign = -1 if about.high_is_good else 1
    reached = {i: [row for row in rows if row.area_km2 > 0] for i, rows in enumerate(each)}

    def rank(index: int) -> float:
        # An area that is reached lacks a mean only where its values are infinite.
        means = (math.inf if math.isnan(row.mean_db) else row.mean_db for row in reached[index])
        return min((sign * mean for mean in means), default=0.0)

    if not any(reached.values()):
        warn(
            "None of the areas reaches any of the levels, so the figures by area have no rows. "
            "Give other levels, or turn off ONLY_REACHED to list every area."
        )
    return [(index, row) for index in sorted(reached, key=rank) for row in reached[index]]
