"""Algorithms for the satellite's view."""

from ..base import Algorithm
from .elevation_contours import ElevationContours
from .from_view import FromView
from .look_angles import LookAngles
from .raster_to_view import RasterToView
from .to_view import ToView

ALGORITHMS: list[type[Algorithm]] = [
    ToView,
    FromView,
    RasterToView,
    LookAngles,
    ElevationContours,
]
