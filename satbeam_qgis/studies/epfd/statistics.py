"""The statistics of epfd at each of several stations."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ...errors import SatBeamError, check_range
from ...geometry.satellite import Satellite
from ...geometry.topocentric import warn_of_hidden
from ...geometry.types import Array
from ...reporting import Progress, no_progress, stage, step, warn
from ..stations.dish import Dish
from ..stations.pointing import Dishes
from .constellation import Constellation
from .emission import Emission
from .exceedance import Exceedance, Limit
from .series import Series, epfd_series
from .sky import Sky

PERCENTILES = (50.0, 90.0, 99.0, 99.9, 99.99)
SERIES_FIELDS = {"station": str, "time_s": float, "epfd_db": float, "satellites": int}
_MOST_CURVES = 7
_MISSED_PEAK_DB = 0.5  # what a pass through the axis may lose by falling between two steps


class Curve(NamedTuple):
    station: str
    epfd_db: Array
    exceeded_pct: Array
    margin_db: float  # NaN with no limit
    dish: str


class EpfdStatistics:
    """Takes stations one at a time, and keeps only the curves of the worst of them."""

    def __init__(
        self,
        wanted: Satellite,
        constellation: Constellation,
        emission: Emission,
        percentiles: Sequence[float] = PERCENTILES,
        limit: Limit | None = None,
        executor: Executor | None = None,
    ) -> None:
        self._wanted, self._constellation, self._emission = wanted, constellation, emission
        self.limit, self._executor = limit, executor
        self._percentiles = np.unique(percentiles)
        for percent in self._percentiles:
            check_range("A percentile", percent, 1e-3, 100, "%")
        digits = [np.format_float_positional(percent, 8, trim="-") for percent in self._percentiles]
        if len(set(digits)) < len(digits):
            raise SatBeamError("Two percentiles agree to 8 decimals. Remove one of them.")
        names = ["epfd_max", *(f"epfd_{number.replace('.', '_')}" for number in digits)]
        names += ["max_time_s", "active_pct", *(["margin_db"] if limit else [])]
        self.columns: dict[str, type] = dict.fromkeys(names, float)
        self.curves: list[Curve] = []  # the worst first
        self.stations = self._blind = self._quiet = 0
        self._needed_step_s = np.inf

    def values(
        self,
        lon_deg: Array,
        lat_deg: Array,
        dishes: Dishes,
        names: Sequence[str],
        progress: Progress = no_progress,
        keep: Callable[[str, list[Array], Progress], None] | None = None,
    ) -> list[Array]:
        """An array a column, then the names of the series. `keep` gets each one's SERIES_FIELDS."""
        values, kept = np.full((len(self.columns), len(names)), np.nan), np.full(len(names), None)
        for row, name in enumerate(names):
            dish = dishes if isinstance(dishes, Dish) else dishes[row]
            if dish is None or np.isnan(lon_deg[row]):
                continue
            own, working = step(progress, row, len(names)), 0.3 if keep else 1.0
            values[:, row], series = self.station(
                name, lon_deg[row], lat_deg[row], dish, stage(own, 0, working)
            )
            kept[row] = name if series else None
            if series and keep:
                levels = np.where(series.satellites > 0, series.epfd_db, np.nan)
                keep(
                    name,
                    [np.round(series.time_s, 9), levels, series.satellites],
                    stage(own, working, 1),
                )
        return [*values, kept]

    def station(
        self,
        name: str,
        lon_deg: float,
        lat_deg: float,
        dish: Dish,
        progress: Progress = no_progress,
    ) -> tuple[Array, Series | None]:
        """A value a column, with NaN for no interference; no series past the wanted horizon."""
        if not self._wanted.sees(lon_deg, lat_deg):
            self._blind += 1
            return np.full(len(self.columns), np.nan), None
        wanted, orbits = self._wanted, self._constellation
        series = epfd_series(
            wanted, lon_deg, lat_deg, dish, orbits, self._emission, progress, self._executor
        )
        rate_deg_s = np.degrees(orbits.fastest_rad_s(Sky.over(wanted, lon_deg, lat_deg)))
        needed_s = dish.beamwidth_deg * np.sqrt(_MISSED_PEAK_DB / 3) / max(rate_deg_s, 1e-12)
        self._needed_step_s = min(self._needed_step_s, needed_s)
        self.stations += 1
        spread, active = Exceedance(series.epfd_db), np.count_nonzero(series.satellites)
        margin_db = spread.margin_db(self.limit) if self.limit else np.nan
        if active:
            self.curves.append(Curve(name, *spread.curve(), margin_db, str(dish)))
            self.curves.sort(key=lambda c: c.margin_db if self.limit else -c.epfd_db[0])
            del self.curves[_MOST_CURVES:]
        self._quiet += not active
        max_time_s = series.start_s + series.step_s * series.epfd_db.argmax() if active else np.nan
        levels = spread.level_db([0, *(100 - self._percentiles)])
        values = np.r_[levels, max_time_s, 100 * active / orbits.steps, margin_db]
        return np.where(np.isfinite(values), values, np.nan)[: len(self.columns)], series

    def report(self) -> list[str]:
        """Warn, once, of what the stations so far call for. Returns the warnings on sampling."""
        warn_of_hidden(self._wanted, self._blind, self._blind + self.stations, "station")
        if self._quiet:
            warn(f"No satellite ever counts at {self._quiet} station(s), whose epfd is NULL.")
        doubts, step_s, steps = [], self._constellation.step_s, self._constellation.steps
        if step_s > self._needed_step_s:
            digit = 10 ** np.floor(np.log10(self._needed_step_s) - 1)
            doubts.append(
                f"The step of {step_s:g} s is too coarse to catch a pass through the main lobe, "
                "so the highest epfd may be too low. Use a step of "
                f"{self._needed_step_s // digit * digit:g} s or less."
            )
        rare = [*(100 - self._percentiles), *(row[1] for row in getattr(self.limit, "rows", ()))]
        rarest = min((percent for percent in rare if percent > 0), default=100)
        if rarest * steps < 100 - 1e-4:
            doubts.append(
                f"{steps:,} steps are too few to show a level that is exceeded for {rarest:g} % "
                "of the time. The maximum stands in for it. Lengthen the run."
            )
        for doubt in doubts:
            warn(doubt)
        return doubts

    def settings(self) -> list[tuple[str, str]]:
        """What was studied, in words."""
        orbits, emission = self._constellation, self._emission
        pfd = emission.pfd_db
        return [
            ("Wanted satellite's longitude", f"{self._wanted.lon_deg:g} degrees east"),
            ("Constellation", str(orbits)),
            ("Time", f"{orbits.steps:,} steps of {orbits.step_s:g} s"),
            ("Each satellite's pfd", "by elevation" if np.ndim(pfd) else f"{pfd:g} dBW/m2"),
            ("Minimum elevation", f"{emission.min_elevation_deg:g} degrees"),
            ("Avoidance angle", f"{emission.avoidance_deg:g} degrees"),
            ("Most satellites at once", str(emission.most_serving or "all")),
        ]
