"""Algorithms for the satellite's view."""

from .elevation_contours import ElevationContours as ElevationContours
from .from_view import FromView as FromView
from .look_angles import LookAngles as LookAngles
from .raster_to_view import RasterToView as RasterToView
from .to_view import ToView as ToView
