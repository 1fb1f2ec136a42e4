"""The beam models, by the name in a beam layer's `model` column."""

from .base import Beam
from .circular import CircularBeam
from .elliptical import EllipticalBeam
from .grid import GridBeam
from .multifeed import MultifeedBeam
from .polygon import PolygonBeam
from .shaped import ShapedBeam

_CLASSES: tuple[type[Beam], ...] = (
    ShapedBeam,
    PolygonBeam,
    EllipticalBeam,
    CircularBeam,
    MultifeedBeam,
    GridBeam,
)
MODELS = {model.model: model for model in _CLASSES}
