"""The statistics of epfd at each of several stations."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ...errors import SatBeamError, about, check_range, counted
from ...geometry.satellite import Satellite
from ...geometry.topocentric import warn_of_hidden
from ...geometry.types import Array
from ...reporting import Progress, no_progress, stage, step, warn
from ..stations.dish import Dish
from ..stations.pointing import Dishes
from .article22 import Article22
from .constellation import EARTH_RAD_S, Constellation
from .emission import Emission
from .exceedance import Exceedance, Limit
from .sampling import Sampling
from .series import Series, epfd_series
from .sky import Sky

PERCENTILES = (50.0, 90.0, 99.0, 99.9, 99.99)
SERIES_FIELDS = {"station": str, "time_s": float, "epfd_db": float, "satellites": int}
_MOST_CURVES = 7
_SIDEREAL_DAY_S = 2 * np.pi / EARTH_RAD_S


class Curve(NamedTuple):
    station: str
    epfd_db: Array
    exceeded_pct: Array
    margin_db: float  # NaN with no limit
    dish: str
    limit: Limit | None = None


class EpfdStatistics:
    """Takes stations one at a time, and keeps only the curves of the worst of them."""

    def __init__(
        self,
        wanted: Satellite,
        constellation: Constellation,
        emission: Emission,
        percentiles: Sequence[float] = PERCENTILES,
        limit: Limit | Article22 | None = None,
        executor: Executor | None = None,
    ) -> None:
        self.wanted, self.constellation, self.emission = wanted, constellation, emission
        self.limit, self._executor = limit, executor
        self._percentiles = np.unique(percentiles)
        for percent in self._percentiles:
            check_range("A percentile", percent, 1e-3, 100, "%")
        digits = [np.format_float_positional(percent, 8, trim="-") for percent in self._percentiles]
        if len(set(digits)) < len(digits):
            raise SatBeamError("Two percentiles agree to 8 decimals. Remove one of them.")
        names = ["epfd_max", *(f"epfd_{number.replace('.', '_')}" for number in digits)]
        names += ["max_time_s", "active_pct", *(["margin_db"] if limit else [])]
        self._numbers = names
        texts = ["max_utc"] if constellation.start_utc else []
        texts += ["limit_name"] if isinstance(limit, Article22) else []
        self.columns: dict[str, type] = dict.fromkeys(names, float) | dict.fromkeys(texts, str)
        self.curves: list[Curve] = []  # the worst first
        self.stations = self.quiet = self.over_limit = self._blind = 0
        self._sampling, self._notes = Sampling(constellation), dict[str, None]()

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
        columns = {
            column: np.full(len(names), np.nan if kind is float else None)
            for column, kind in self.columns.items()
        }
        placed, kept = {}, np.full(len(names), None)
        for row, name in enumerate(names):
            dish = dishes if isinstance(dishes, Dish) else dishes[row]
            if dish is not None and not np.isnan(lon_deg[row]):
                placed[row] = dish
                with nullcontext() if dish is dishes else about(name):
                    self._limit_at(dish, lat_deg[row])  # a refusal comes before the long work
        for row, dish in placed.items():
            own, working = step(progress, row, len(names)), 0.3 if keep else 1.0
            values, series = self.station(
                names[row], lon_deg[row], lat_deg[row], dish, stage(own, 0, working)
            )
            for column in values.keys() & columns.keys():
                columns[column][row] = values[column]
            kept[row] = names[row] if series else None
            if series and keep:
                levels = np.where(series.satellites > 0, series.epfd_db, np.nan)
                keep(
                    names[row],
                    [np.round(series.time_s, 9), levels, series.satellites],
                    stage(own, working, 1),
                )
        return [*columns.values(), kept]

    def station(
        self,
        name: str,
        lon_deg: float,
        lat_deg: float,
        dish: Dish,
        progress: Progress = no_progress,
    ) -> tuple[dict[str, float | str], Series | None]:
        """The columns that have a value; none, and no series, past the wanted horizon."""
        wanted, orbits = self.wanted, self.constellation
        if not wanted.sees(lon_deg, lat_deg):
            self._blind += 1
            return {}, None
        limit, dish = self._limit_at(dish, lat_deg)
        series = epfd_series(
            wanted, lon_deg, lat_deg, dish, orbits, self.emission, progress, self._executor
        )
        percents = [*(100 - self._percentiles), *(row[1] for row in getattr(limit, "rows", ()))]
        self._sampling.add(Sky.over(wanted, lon_deg, lat_deg), dish, percents)
        spread, active = Exceedance(series.epfd_db), np.count_nonzero(series.satellites)
        margin_db = spread.margin_db(limit) if limit else np.nan
        self.stations += 1
        self.quiet += not active
        self.over_limit += margin_db < 0
        if active:
            self.curves.append(Curve(name, *spread.curve(), margin_db, str(dish), limit))
            self.curves.sort(key=lambda c: c.margin_db if limit else -c.epfd_db[0])
            del self.curves[_MOST_CURVES:]
        max_time_s = series.start_s + series.step_s * series.epfd_db.argmax() if active else np.nan
        levels = spread.level_db([0, *(100 - self._percentiles)])
        numbers = [*levels, max_time_s, 100 * active / orbits.steps, margin_db]
        values: dict[str, float | str] = {
            c: float(v) for c, v in zip(self._numbers, numbers, strict=False) if np.isfinite(v)
        }
        if orbits.start_utc and active:
            time = orbits.start_utc + timedelta(seconds=float(max_time_s))
            values["max_utc"] = time.isoformat(timespec="milliseconds").replace("+00:00", "Z")
        if limit and limit.name:
            values["limit_name"] = limit.name
        return values, series

    def report(self) -> list[str]:
        """Warn, once, of what the stations so far call for. Returns what the page must say too."""
        warn_of_hidden(self.wanted, self._blind, self._blind + self.stations, "station")
        if self.quiet:
            warn(
                f"At {counted(self.quiet, 'station[s]')} no satellite counts, so the epfd is NULL."
            )
        for note in (notes := [*self._notes, *self.doubts()]):
            warn(note)
        return notes

    def doubts(self) -> list[str]:
        """Why the epfd so far may be too low."""
        doubts, emission = self._sampling.doubts(), self.emission
        silences = emission.avoidance_deg or emission.most_serving or emission.min_elevation_deg
        if self.limit and silences and not emission.main_beam:
            doubts.append(
                "Satellites that do not serve the station are taken as silent, even in the dish's "
                "main beam, so the margin may be too high. Turn MAIN_BEAM on to count them."
            )
        orbits = self.constellation
        if self.limit and (duration_s := orbits.steps * orbits.step_s) < _SIDEREAL_DAY_S:
            doubts.append(
                f"The run lasts {duration_s:g} s, in which the Earth does not turn once under the "
                "orbits. The worst pass may not have come, so the margin may be too high. Use a "
                "duration of a day or more."
            )
        return doubts

    def _limit_at(self, dish: Dish, lat_deg: float) -> tuple[Limit | None, Dish]:
        """A built-in limit comes with its own reference dish."""
        if not isinstance(self.limit, Article22):
            return self.limit, dish
        limit, dish, notes = self.limit.at(dish, lat_deg)
        self._notes.update(dict.fromkeys(notes))
        return limit, dish
