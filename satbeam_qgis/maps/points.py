"""What beams put on a list of places."""

from collections.abc import Callable

import numpy as np

from ..beams.polygon import PolygonBeam
from ..geometry.types import Array
from ..reporting import warn
from .quantities import Illumination, warn_of_extrapolation
from .rasters import in_order


class PointSurvey:
    """Levels at places that come in batches. `heartbeat` is called often, and may raise."""

    def __init__(self, light: Illumination, heartbeat: Callable[[], None] = lambda: None) -> None:
        self._light, self._heartbeat = light, heartbeat
        self._extrapolated: set[str] = set()
        self._places = self._hidden = 0
        self.columns: dict[str, type] = {"beam": str, "gain_db": float, "offax_deg": float}
        if any(isinstance(beam, PolygonBeam) for beam in light.beams):
            self.columns["equiv_deg"] = float

    def values(self, lon_deg: Array, lat_deg: Array) -> list[Array]:
        """An array a column, with None or NaN for a hidden place. Angles are the best beam's."""
        beams = self._light.beams
        (sample,) = in_order(self._light.at_places, [(lon_deg, lat_deg)], self._heartbeat)
        off_axis, equivalent = np.full((2, len(lon_deg)), np.nan)
        for index in np.unique(sample.beam[sample.beam >= 0]):
            beam, own = beams[index], sample.beam == index
            direction = beam.satellite.to_view(lon_deg[own], lat_deg[own])
            off_axis[own] = beam.boresight.off_axis_deg(*direction)
            if isinstance(beam, PolygonBeam):
                equivalent[own] = beam.equivalent_deg(*direction)
        self._extrapolated |= sample.extrapolated
        self._places += int((~np.isnan(lon_deg)).sum())
        self._hidden += int(((sample.beam < 0) & ~np.isnan(lon_deg)).sum())
        names = np.array([*(beam.name for beam in beams), None], dtype=object)
        return [names[sample.beam], sample.level_db, off_axis, equivalent][: len(self.columns)]

    def report(self) -> None:
        """Warn, once, of what the batches so far call for."""
        warn_of_extrapolation(self._extrapolated)
        if self._hidden and self._hidden == self._places:
            warn(str(self._light.beams[0].satellite.sees_nothing("any of the points")))
        elif self._hidden:
            warn(f"{self._hidden} point(s) are beyond the horizon, and get NULL.")
