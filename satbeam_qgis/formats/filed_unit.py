"""The unit of the contour levels in a file, which files seldom state."""

from collections.abc import Iterable, Sequence

from ..beams.base import Beam
from ..beams.contoured.base import ContouredBeam


def filed_unit(levels_db: Iterable[float], beams: Sequence[Beam]) -> str:
    """As the beams that were made from them took it. It is empty if they differ, or are unclear."""
    filed, units = {round(level, 6) for level in levels_db}, set()
    for beam in beams:
        for region in beam.contour_set.regions if isinstance(beam, ContouredBeam) else ():
            readings = (region.level_db, "dB"), (region.level_db + beam.peak_db, beam.unit)
            units |= {unit for level, unit in readings if round(level, 6) in filed}
    return units.pop() if len(units) == 1 else ""
