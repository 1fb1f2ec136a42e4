"""Algorithms that make a beam."""

from .elliptical_beam import EllipticalBeam
from .minimum_ellipse import MinimumEllipse
from .shaped_beam import ShapedBeam

ALGORITHMS = [
    ShapedBeam,
    MinimumEllipse,
    EllipticalBeam,
]
