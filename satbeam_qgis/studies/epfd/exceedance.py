"""The share of time for which epfd exceeds a level, and limits on it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SatBeamError, check_range
from ...geometry.types import Array

_CURVE_POINTS = 500
_BLOCK_STEPS = 2**18


@dataclass(frozen=True)
class Limit:
    """Rows of epfd, and the percentage of time for which it may be exceeded.

    Between rows the limit is straight in dB against the logarithm of the percentage.
    """

    rows: tuple[tuple[float, float], ...]
    name: str = ""  # of a built-in limit, with its edition

    def __post_init__(self) -> None:
        rows = [(float(level), float(percent)) for level, percent in self.rows]
        if not rows:
            raise SatBeamError("The limit has no rows. Give at least one.")
        for level, percent in rows:
            check_range("A limit's epfd", level, -400, 0, "dBW/m2")
            check_range(f"The percentage of time at {level:g} dBW/m2", percent, 0, 100)
        rows.sort(key=lambda row: (row[1], -row[0]))
        for (rare_db, rare), (common_db, common) in pairwise(rows):
            if common_db > rare_db:
                raise SatBeamError(
                    f"The limit lets {common_db:g} dBW/m2 be exceeded for {common:g} % of the "
                    f"time, but the lower {rare_db:g} for only {rare:g} %. Check whether its "
                    "percentages are of time exceeded or not exceeded."
                )
        object.__setattr__(self, "rows", tuple(rows))

    def capped(self, ceiling_db: float) -> "Limit":
        """The same limit, with a level that may never be exceeded. Below that, nothing moves."""
        if self.rows[0][0] <= ceiling_db:
            return self
        rows = [(ceiling_db, 0.0), *((min(level, ceiling_db), pct) for level, pct in self.rows)]
        for (rare_db, rare), (common_db, common) in pairwise(self.rows):
            if common_db < ceiling_db < rare_db and rare > 0:
                share = (ceiling_db - common_db) / (rare_db - common_db)
                rows.append((ceiling_db, max(common * (rare / common) ** share, rare)))
        # Rows along the ceiling would only ask for a longer run.
        knee = max(pct for level, pct in rows if level == ceiling_db)
        kept = {row for row in rows if row[0] < ceiling_db or row[1] in (0, knee)}
        return Limit(
            tuple(kept), f"{self.name}, never above {ceiling_db:.2f} dBW/m2 at this latitude"
        )


class Exceedance:
    """The distribution of a series, in which -inf stands for a step with no interference."""

    def __init__(self, epfd_db: Array) -> None:
        self._falling_db = np.sort(epfd_db)[::-1]

    def level_db(self, exceeded_pct: ArrayLike) -> Array:
        """The lowest level that is exceeded for no more than this share of the steps."""
        steps = len(self._falling_db)
        above = np.floor(np.multiply(exceeded_pct, steps / 100) + 1e-6).astype(int)
        return np.where(above < steps, self._falling_db[np.minimum(above, steps - 1)], -np.inf)

    def curve(self) -> tuple[Array, Array]:
        """Levels, and the percentage of time at or above each: enough of them to draw."""
        if not (active := int(np.isfinite(self._falling_db).sum())):
            return np.zeros(0), np.zeros(0)
        from_top = np.round(np.geomspace(1, active, _CURVE_POINTS)).astype(int)
        ranks = np.unique([from_top, active + 1 - from_top])
        return self._falling_db[ranks - 1], 100 * ranks / len(self._falling_db)

    def margin_db(self, limit: Limit) -> float:
        """How far all levels could rise and still meet the limit; negative if they break it."""
        levels, percents = np.transpose(limit.rows)
        margin, steps = (levels - self.level_db(percents)).min(), len(self._falling_db)
        levels, logs = levels[percents > 0], np.log(percents[percents > 0])
        for first in range(0, steps if len(logs) else 0, _BLOCK_STEPS):
            own = self._falling_db[first : first + _BLOCK_STEPS]
            # A step's level holds until just short of the next step's share of the time.
            at = np.log(100 * (first + 1 + np.arange(len(own))) / steps) - 1e-12
            allowed = np.interp(at, logs, levels, left=np.inf, right=np.inf)
            margin = min(margin, (allowed - own).min())
        return float(margin)
