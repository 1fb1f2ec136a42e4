"""The beam models, by the name in a beam layer's `model` column."""

from .base import Beam
from .circular.beam import CircularBeam
from .contoured.polygon import PolygonBeam
from .contoured.shaped import ShapedBeam
from .elliptical import EllipticalBeam
from .envelope.beam import EnvelopeBeam
from .grid.beam import GridBeam
from .multifeed.beam import MultifeedBeam

_CLASSES: tuple[type[Beam], ...] = (
    ShapedBeam,
    PolygonBeam,
    EllipticalBeam,
    CircularBeam,
    MultifeedBeam,
    GridBeam,
    EnvelopeBeam,
)
MODELS = {model.model: model for model in _CLASSES}
