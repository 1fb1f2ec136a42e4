"""Names for the arrays that the engine passes round."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Geometry = Any  # a shapely geometry; shapely ships no types
Bounds = tuple[float, float, float, float]  # x min, y min, x max, y max

# Maps (n, 2) coordinates from one system to another. Not finite where it has no answer.
Transform = Callable[[Array], Array]
