"""Algorithms that use a beam."""

from .gain_at_points import GainAtPoints
from .gain_contours import GainContours
from .gain_raster import GainRaster

ALGORITHMS = [
    GainRaster,
    GainContours,
    GainAtPoints,
]
