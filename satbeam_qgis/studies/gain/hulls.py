"""Roughly where a beam is strong, for framing a map of many beams without tracing each one."""

import numpy as np
import shapely

from ...beams.base import Beam, overrides
from ...geometry.types import Geometry

_FIRST_SIDE = 16
_FEWEST_CELLS, _FINEST_DEG = 1000, 1e-5
_FEWEST_ABOVE = 30
_QUARTERS = np.array([-1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j]) / 4


def rough_hull(beam: Beam, level_db: float) -> Geometry | None:
    """In the view, the convex hull of where its gain is at or above a level, to a few per cent.

    The beam's ceiling narrows down where to look. None if it has none, or too little is found.
    """
    if not overrides(beam, "ceiling_db"):
        return None
    satellite = beam.satellite
    side_deg = 2 * np.degrees(np.arcsin(satellite.earth_radii_km[0] / satellite.orbit_radius_km))
    side_deg /= _FIRST_SIDE
    axis = (np.arange(_FIRST_SIDE) - (_FIRST_SIDE - 1) / 2) * side_deg
    cells = np.add.outer(axis, 1j * axis).ravel()
    while 0 < len(cells) < _FEWEST_CELLS and side_deg > _FINEST_DEG:
        cells = cells[beam.ceiling_db(cells.real, cells.imag, 0.7072 * side_deg) >= level_db]
        cells, side_deg = np.add.outer(cells, side_deg * _QUARTERS).ravel(), side_deg / 2
    pitch, roll = satellite.onto_earth(cells.real, cells.imag)
    above = np.column_stack([pitch, roll])[beam.gain_db(pitch, roll) >= level_db]
    if len(above) < _FEWEST_ABOVE:
        return None
    return shapely.linestrings(above).convex_hull.buffer(side_deg / 2, quad_segs=1)
