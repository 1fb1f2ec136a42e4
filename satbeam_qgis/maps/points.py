"""Any quantity at a list of places."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import counted
from ..geometry.topocentric import warn_of_hidden
from ..geometry.types import Array
from ..parallel import in_order
from ..reporting import warn
from .quantity import Note, Quantity, warn_of

_POINTS_AT_ONCE = 1 << 18


class PointTable:
    """New columns for places that come in batches. `heartbeat` is called often, and may raise."""

    def __init__(self, quantity: Quantity, heartbeat: Callable[[], None] = lambda: None) -> None:
        self._quantity, self._heartbeat = quantity, heartbeat
        self._notes: set[Note] = set()
        self._places = self._hidden = self._infinite = 0
        self.columns = {**quantity.columns, "in_data": bool}

    def values(self, lon_deg: Array, lat_deg: Array, dishes: Any = None) -> list[Array]:
        """An array a column, with None or NaN where there is no value."""
        starts = range(0, max(len(lon_deg), 1), _POINTS_AT_ONCE)
        jobs = (
            (lon_deg[block], lat_deg[block], dishes[block] if isinstance(dishes, list) else dishes)
            for block in (slice(start, start + _POINTS_AT_ONCE) for start in starts)
        )
        samples, blocks = zip(
            *in_order(self._quantity.at_points, jobs, self._heartbeat), strict=True
        )
        value = np.concatenate([sample.value for sample in samples])
        in_data = np.concatenate([np.broadcast_to(s.in_data, len(s.value)) for s in samples])
        self._notes.update(*(sample.notes for sample in samples))
        self._places += int((~np.isnan(lon_deg)).sum())
        self._hidden += int((np.isnan(value) & ~np.isnan(lon_deg)).sum())
        self._infinite += int(np.isinf(value).sum())
        blank = np.isinf(value) | (~in_data & self._quantity.is_blanked)
        columns = [np.concatenate(column) for column in zip(*blocks, strict=True)]
        for name, column in zip(self._quantity.columns, columns, strict=True):
            if name in self._quantity.blanked_columns:
                column[blank] = None if column.dtype == object else np.nan
        return [*columns, np.where(np.isnan(value), None, in_data)]  # type: ignore[call-overload]

    def report(self) -> None:
        """Warn, once, of what the batches so far call for."""
        warn_of(self._notes)
        warn_of_hidden(self._quantity.satellites[0], self._hidden, self._places)
        if self._infinite:
            points = counted(self._infinite, "point[s]")
            warn(f"At {points}, {self._quantity.description.infinite} NULL.")
