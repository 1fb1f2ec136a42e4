"""A record of what was done to contours as they were drawn."""

from dataclasses import dataclass

from ...geometry.types import Array


@dataclass(frozen=True, eq=False)
class Repair:
    level_db: float  # as the contour was labelled
    kind: str  # one of choices.REPAIRS
    lonlat_deg: Array  # the stretch that was left out, moved or added
