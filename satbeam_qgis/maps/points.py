"""What beams put on a list of places."""

from collections.abc import Callable

import numpy as np

from ..beams.polygon import PolygonBeam
from ..geometry.topocentric import warn_of_hidden
from ..geometry.types import Array
from ..parallel import in_order
from .quantities import Illumination, Sample, warn_of_extrapolation

_POINTS_AT_ONCE = 1 << 18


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
        starts = range(0, max(len(lon_deg), 1), _POINTS_AT_ONCE)
        blocks = [slice(start, start + _POINTS_AT_ONCE) for start in starts]
        jobs = ((lon_deg[block], lat_deg[block]) for block in blocks)
        samples, angles = zip(*in_order(self._block, jobs, self._heartbeat), strict=True)
        strongest = np.concatenate([sample.beam for sample in samples])
        self._extrapolated.update(*(sample.extrapolated for sample in samples))
        self._places += int((~np.isnan(lon_deg)).sum())
        self._hidden += int(((strongest < 0) & ~np.isnan(lon_deg)).sum())
        names = np.array([*(beam.name for beam in self._light.beams), None], dtype=object)
        level_db = np.concatenate([sample.level_db for sample in samples])
        return [names[strongest], level_db, *np.hstack(angles)][: len(self.columns)]

    def report(self) -> None:
        """Warn, once, of what the batches so far call for."""
        warn_of_extrapolation(self._extrapolated)
        warn_of_hidden(self._light.beams[0].satellite, self._hidden, self._places)

    def _block(self, lon_deg: Array, lat_deg: Array) -> tuple[Sample, Array]:
        """Levels, and two rows of angles: off the best beam's axis, and equivalent."""
        sample = self._light.at_places(lon_deg, lat_deg)
        angles = np.full((2, len(lon_deg)), np.nan)
        for index in np.flatnonzero(np.bincount(sample.beam[sample.beam >= 0])):
            beam, own = self._light.beams[index], np.flatnonzero(sample.beam == index)
            direction = beam.satellite.to_view(lon_deg[own], lat_deg[own])
            angles[0, own] = beam.boresight.off_axis_deg(*direction)
            if isinstance(beam, PolygonBeam):
                angles[1, own] = beam.equivalent_deg(*direction)
        return sample, angles
