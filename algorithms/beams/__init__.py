"""Algorithms that make a beam."""

from ..base import Algorithm
from .circular_beam import CircularBeam
from .elliptical_beam import EllipticalBeam
from .minimum_ellipse import MinimumEllipse
from .multifeed_beam import MultifeedBeam
from .polygon_beam import PolygonBeam
from .shaped_beam import ShapedBeam

ALGORITHMS: list[type[Algorithm]] = [
    ShapedBeam,
    PolygonBeam,
    MinimumEllipse,
    EllipticalBeam,
    CircularBeam,
    MultifeedBeam,
]
