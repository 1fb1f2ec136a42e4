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

    Areas go by their best mean value. If some have no mean, because some of their values are
    infinite, they all go first by their covered shares, summed over their rows. An area's rows stay
    together, in their own order.
    """
    reached = {i: [row for row in rows if row.area_km2 > 0] for i, rows in enumerate(each)}

    sign = -1 if about.high_is_good else 1
    by_share = any(math.isnan(row.mean_db) for rows in reached.values() for row in rows)

    def rank(index: int) -> tuple[float, float]:
        means = [sign * row.mean_db for row in reached[index] if not math.isnan(row.mean_db)]
        served_pct = sum(row.area_pct for row in reached[index]) if by_share else 0.0
        return -served_pct, min(means, default=math.inf)

    if not any(reached.values()):
        warn(
            "None of the areas reaches any of the levels, so the figures by area have no rows. "
            "Give other levels, or turn off ONLY_REACHED to list every area."
        )
    return [(index, row) for index in sorted(reached, key=rank) for row in reached[index]]
