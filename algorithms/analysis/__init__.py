"""Algorithms that use a beam."""

from .beam_report import BeamReport as BeamReport
from .coverage import Coverage as Coverage
from .gain_at_points import GainAtPoints as GainAtPoints
from .gain_contours import GainContours as GainContours
from .gain_raster import GainRaster as GainRaster
