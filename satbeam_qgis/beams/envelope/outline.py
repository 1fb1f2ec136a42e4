"""An envelope's outline, found along rays from its axis: far quicker than tracing it."""

import numpy as np

from ...geometry.types import Array
from ..base import Beam

_TOLERANCE_DB = 0.002
_AT_A_STEP_DB = 0.01  # what is left where two cells of the table of errors meet
_MOST_ROUNDS, _HALVINGS = 6, 18


def moved_outline(beam: Beam, ring: Array, level_db: float, reach_deg: float) -> Array | None:
    """From a ring round the axis that the errors move by up to `reach_deg`; None if rays fail."""
    axis = beam.boresight

    def view(offsets: Array) -> tuple[Array, Array]:
        return axis.to_view(offsets.real, offsets.imag)

    def excess_db(offsets: Array) -> Array:
        return beam.gain_db(*view(offsets)) - level_db

    def on_level(rays: Array, widest: float) -> Array:
        share = np.zeros(len(rays))
        for step in widest * 0.5 ** np.arange(1, _HALVINGS + 1):
            share += step * (excess_db((share + step) * rays) >= 0)
        return share * rays

    east, north = axis.offsets_deg(*ring.T)
    offsets = east + 1j * north
    widest = 1 + 1.1 * reach_deg / np.abs(offsets).min()
    if widest * np.abs(offsets).max() > 30 or excess_db(np.zeros(1, complex))[0] <= 0:
        return None
    offsets = on_level(offsets, widest)
    for _ in range(_MOST_ROUNDS):
        middles = (offsets + np.roll(offsets, 1)) / 2
        stray_db = np.abs(excess_db(middles))
        if len(coarse := np.flatnonzero(stray_db > _TOLERANCE_DB)) == 0:
            break
        if stray_db.max() > 1:  # the ring meets the limb, or some other cliff
            return None
        offsets = np.insert(offsets, coarse, on_level(middles[coarse], 1.5))
    return np.column_stack(view(offsets)) if stray_db.max() <= _AT_A_STEP_DB else None
