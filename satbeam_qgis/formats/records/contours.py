"""Contours as they were drawn, and what was done to them, as lines on the map."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam
from ...geometry.lonlat import fold, unwrap, world
from ...geometry.types import Geometry
from .fields import Feature

REPAIR_FIELDS: dict[str, type] = {"beam": str, "level_db": float, "repair": str}


def line_on_map(lonlat_deg: ArrayLike) -> Geometry:
    """A contour's own vertices as a line, split at 180 degrees."""
    return fold(shapely.LineString(unwrap(np.array(lonlat_deg))), world())


def repair_features(beams: Sequence[Beam]) -> list[Feature]:
    """For beams that were just made: a stored one no longer has its repairs."""
    return [
        (line_on_map(repair.lonlat_deg), (beam.name, repair.level_db, repair.kind))
        for beam in beams
        if isinstance(beam, ContouredBeam)
        for repair in beam.repairs
    ]
