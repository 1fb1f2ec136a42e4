"""The beam models, by the name in a beam layer's `model` column."""

from .base import Beam
from .elliptical import EllipticalBeam
from .polygon import PolygonBeam
from .shaped import ShapedBeam

_CLASSES: tuple[type[Beam], ...] = (
    EllipticalBeam,
    PolygonBeam,
    ShapedBeam,
)
MODELS = {model.model: model for model in _CLASSES}
