"""Algorithms for interference."""

from ..base import Algorithm
from .ci_at_points import CiAtPoints
from .ci_raster import CiRaster
from .ngso_interference import NgsoInterference
from .station_gain import StationGain

ALGORITHMS: list[type[Algorithm]] = [
    StationGain,
    CiAtPoints,
    CiRaster,
    NgsoInterference,
]
