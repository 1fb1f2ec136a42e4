"""Algorithms that make a beam."""

from .circular_beam import CircularBeam as CircularBeam
from .elliptical_beam import EllipticalBeam as EllipticalBeam
from .minimum_ellipse import MinimumEllipse as MinimumEllipse
from .multifeed_beam import MultifeedBeam as MultifeedBeam
from .polygon_beam import PolygonBeam as PolygonBeam
from .shaped_beam import ShapedBeam as ShapedBeam
