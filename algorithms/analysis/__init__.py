"""Algorithms that use a beam."""

from ..base import Algorithm
from .beam_report import BeamReport
from .coverage import Coverage
from .gain_at_points import GainAtPoints
from .gain_contours import GainContours
from .gain_raster import GainRaster

ALGORITHMS: list[type[Algorithm]] = [
    GainRaster,
    GainContours,
    GainAtPoints,
    Coverage,
    BeamReport,
]
