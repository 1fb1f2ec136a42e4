"""A table of an antenna's feeds."""

import numpy as np
import shapely

from ...beams.multifeed.beam import MultifeedBeam
from ...errors import SatBeamError
from ...geometry.types import Array
from ..records.fields import Feature
from .table import Table

FEED_FIELDS: dict[str, type] = {
    "beam": str,
    "feed": int,
    "x_mm": float,
    "y_mm": float,
    "power": float,
}


def feed_rows(table: Table) -> tuple[Array, list[str]]:
    """A row a feed: x and y in mm, and power. Also what messages call each."""
    cells = " ".join([table.unit("power"), *table.texts("power")])
    if "db" in cells.lower():
        raise SatBeamError(
            f"{table.name} has its power in dB. Give each feed's power as a share of the total, "
            "or in watts."
        )
    if any(np.ptp(table.numbers(name)) for name in table.header if "phase" in name.lower()):
        raise SatBeamError(
            f"{table.name} gives its feeds different phases, but in this model all feeds are in "
            "phase. To accept that, remove the column of phases."
        )
    columns = table.numbers("x_mm", "x"), table.numbers("y_mm", "y"), table.numbers("power")
    return np.column_stack(columns), [f"{label} of {table.name}" for label in table.labels]


def feed_features(beam: MultifeedBeam) -> list[Feature]:
    """Where each beamlet points, which is None off the Earth, and its feed's values."""
    return [
        (
            None if np.isnan(lon) else shapely.Point(lon, lat),
            (beam.name, index + 1, *beam.feeds[index]),
        )
        for index, (lon, lat) in enumerate(zip(*beam.beamlets_lonlat_deg(), strict=True))
    ]
