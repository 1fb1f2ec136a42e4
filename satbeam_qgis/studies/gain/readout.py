"""The strongest of many beams at one place, fast enough to follow a pointer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...beams.base import Beam
from ...errors import SatBeamError
from ...geometry.satellite import Satellite
from ...geometry.topocentric import look_angles
from ...geometry.types import Array
from ...reporting import Progress, no_progress, step
from .levels import level_db, offset_db, spreading_db
from .quantity import Gain

_MOST_CEILINGS = 1 << 20  # of one satellite: its beams times its cells
_CELLS_ACROSS = (8, 64)  # the Earth's disc, at fewest and at most
_CELL_REACH = 0.75  # of a cell's side: past its corners, also once its centre is moved to the limb


@dataclass(frozen=True)
class Reading:
    """One beam at one place that its satellite sees."""

    beam: Beam
    lon_deg: float
    lat_deg: float
    value_db: float  # of the quantity by which the beams were compared
    in_data: bool

    @property
    def levels_db(self) -> dict[str, float]:
        """By unit, all that the beam has: dB from its peak, gain, EIRP and G/T."""
        relative_db = float(self.beam.gain_db(*self._direction)[0])
        return {unit: relative_db + peak_db for unit, peak_db in peaks_db(self.beam).items()}

    @property
    def off_axis_deg(self) -> float:
        return float(self.beam.boresight.off_axis_deg(*self._direction)[0])

    @property
    def elevation_and_azimuth_deg(self) -> tuple[float, float]:
        look = look_angles(self.beam.satellite, self.lon_deg, self.lat_deg)
        return float(look.elev_deg), float(look.azim_deg)

    @property
    def _direction(self) -> tuple[Array, Array]:
        return self.beam.satellite.to_view([self.lon_deg], [self.lat_deg])


def peaks_db(beam: Beam) -> dict[str, float]:
    """A beam's peak in each unit that it has."""
    peaks = {"dB": 0.0}
    for unit, quantity in ((beam.unit, "absolute"), ("dBW", "eirp")):
        with suppress(SatBeamError):
            peaks[unit] = offset_db(beam, quantity)
    return peaks


def shared_quantity(beams: Sequence[Beam]) -> str:
    """The best that all the beams have: EIRP, or else their one unit, or else relative gain."""
    for quantity in ("eirp", "absolute"):
        with suppress(SatBeamError):
            return Gain(tuple(beams), quantity).quantity
    return "relative"


class Readout:
    """Gives what `Gain` gives for the best of some beams, a place at a time."""

    def __init__(
        self, beams: Sequence[Beam], quantity: str, progress: Progress = no_progress
    ) -> None:
        self.gain = Gain(tuple(beams), quantity)
        satellites = self.gain.satellites
        self._views = [
            _RankedView(self.gain, satellite, step(progress, index, len(satellites)))
            for index, satellite in enumerate(satellites)
        ]

    def at(self, lon_deg: float, lat_deg: float, only: Satellite | None = None) -> Reading | None:
        """None beyond every horizon. Of equals, the beam listed first wins."""
        views = [view for view in self._views if only in (None, view.satellite)]
        found = [best for view in views if (best := view.strongest(lon_deg, lat_deg))]
        if not found:
            return None
        value_db, minus_index, in_data = max(found)
        return Reading(self.gain.beams[-minus_index], lon_deg, lat_deg, value_db, in_data)


class _RankedView:
    """For each cell of a satellite's view, a level that each of its beams never exceeds there."""

    def __init__(self, gain: Gain, satellite: Satellite, progress: Progress) -> None:
        self.satellite, self._beams, self._is_pfd = satellite, gain.beams, gain.quantity == "pfd"
        self._quantity = "eirp" if self._is_pfd else gain.quantity  # they share the spreading
        self._indices = [i for i, beam in enumerate(gain.beams) if beam.satellite == satellite]
        count = len(self._indices)
        self._across = int(np.clip(np.sqrt(_MOST_CEILINGS / count), *_CELLS_ACROSS))
        self._half_deg = 1.001 * np.abs(satellite.limb()).max()
        self._cell_deg = 2 * self._half_deg / self._across
        middles = (np.arange(self._across) + 0.5) * self._cell_deg - self._half_deg
        centres = satellite.onto_earth(*(a.ravel() for a in np.meshgrid(middles, middles)))
        self._ceilings_db = np.full((self._across**2, count), np.inf)
        if count > 1 and self._quantity != "crosspolar":
            for column, beam in enumerate(gain.beams[index] for index in self._indices):
                progress(column / count)
                own_db = beam.ceiling_db(*centres, _CELL_REACH * self._cell_deg)
                self._ceilings_db[:, column] = own_db + offset_db(beam, self._quantity)

    def strongest(self, lon_deg: float, lat_deg: float) -> tuple[float, int, bool] | None:
        """The level, the beam's index negated, and whether it rests on data."""
        pitch, roll = self.satellite.to_view([lon_deg], [lat_deg])
        if np.isnan(pitch[0]):
            return None
        column, row = (int((a[0] + self._half_deg) / self._cell_deg) for a in (pitch, roll))
        ceilings_db, best = self._ceilings_db[row * self._across + column], (-np.inf, 1, False)
        for own in np.argsort(-ceilings_db, kind="stable").tolist():
            index = self._indices[own]
            if (ceilings_db[own], -index) < best[:2]:
                break
            level, outside = level_db(self._beams[index], self._quantity, pitch, roll)
            best = max(best, (float(level[0]), -index, not outside[0]))
        loss_db = float(spreading_db(self.satellite, pitch, roll)[0]) if self._is_pfd else 0.0
        return best[0] - loss_db, *best[1:]
