"""Algorithms for interference."""

from .ci_at_points import CiAtPoints as CiAtPoints
from .ci_raster import CiRaster as CiRaster
from .ngso_interference import NgsoInterference as NgsoInterference
from .pfd_check import PfdCheck as PfdCheck
from .station_gain import StationGain as StationGain
from .uplink_interference import UplinkInterference as UplinkInterference
