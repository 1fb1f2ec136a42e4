"""A table of an antenna's feeds."""

import numpy as np

from ..errors import SatBeamError
from ..geometry.types import Array
from .tables import Table


def feed_rows(table: Table) -> Array:
    """A row a feed: x and y in mm, and power."""
    cells = " ".join([table.unit("power"), *table.texts("power")])
    if "db" in cells.lower():
        raise SatBeamError(f"{table.name} has its power in dB. Give each feed's share, or watts.")
    if table.has("phase") and np.ptp(table.numbers("phase")):
        raise SatBeamError(
            f"{table.name} gives its feeds different phases, and this model has them all in "
            "phase. Remove the column to accept that."
        )
    columns = table.numbers("x_mm", "x"), table.numbers("y_mm", "y"), table.numbers("power")
    return np.column_stack(columns)
