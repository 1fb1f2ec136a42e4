"""A pfd limit against elevation, and how much of a carrier's power it counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import SatBeamError, check_count, check_range
from ...geometry.types import Array
from ..interference.spectra import check_bandwidth

_MOST_KNOTS = 1000

Knots = tuple[tuple[float, float], ...]  # elevation in degrees, and dBW/m2


@dataclass(frozen=True)
class Mask:
    """Straight lines between knots, from 0 to 90 degrees. A repeated elevation is a step."""

    knots: Knots
    reference_khz: float
    source: str  # for results: whose limit it is, and its edition
    band_mhz: float = np.inf  # how much of the carrier lies in the mask's band

    def __post_init__(self) -> None:
        check_range("The reference bandwidth", self.reference_khz, 1e-3, 1e7, "kHz")
        check_count(len(self.knots), _MOST_KNOTS, "rows")
        for elev_deg, limit_db in self.knots:
            check_range("An elevation of the limit", elev_deg, 0, 90, "degrees")
            check_range("A pfd limit", limit_db, -300, -30, "dBW/m2")
        low, high = self.knots[0][0], self.knots[-1][0]
        if (low, high) != (0, 90):
            raise SatBeamError(
                f"The limit runs from {low:g} to {high:g} degrees of elevation. Add rows for 0 and "
                "for 90 degrees, so that it covers all of the visible Earth."
            )

    def limit_db(self, elev_deg: Array) -> Array:
        """On a step itself, the lower of its two levels holds."""
        angles, levels = np.transpose(self.knots)
        rising = np.interp(elev_deg, angles, levels)
        if (np.diff(angles) > 0).all():
            return rising
        return np.minimum(rising, np.interp(-elev_deg, -angles[::-1], levels[::-1]))


@dataclass(frozen=True)
class PfdLimit:
    """All the masks that bind a carrier, whose power is spread evenly over its bandwidth."""

    masks: tuple[Mask, ...]
    bandwidth_mhz: float
    frequency_ghz: float | None = None
    remarks: tuple[str, ...] = ()  # what a reader of the verdict must know
    is_partial: bool = False  # part of the carrier has no limit

    def __post_init__(self) -> None:
        check_bandwidth(self.bandwidth_mhz)

    @cached_property
    def shares_db(self) -> Array:
        """For each mask, the share of the carrier's power that one reference bandwidth holds."""
        counted_mhz = np.array([min(m.reference_khz / 1e3, m.band_mhz) for m in self.masks])
        return np.minimum(10 * np.log10(counted_mhz / self.bandwidth_mhz), 0)

    @property
    def knots_deg(self) -> Sequence[float]:
        return sorted({elev_deg for mask in self.masks for elev_deg, _ in mask.knots})

    def allowed_db(self, elev_deg: Array) -> Array:
        """The highest pfd of the whole carrier that meets every mask."""
        return self._each_db(elev_deg).min(axis=0)

    def binding(self, elev_deg: Array) -> Array:
        """The index of the mask that allows the least."""
        return self._each_db(elev_deg).argmin(axis=0)

    def _each_db(self, elev_deg: Array) -> Array:
        pairs = zip(self.masks, self.shares_db, strict=True)
        return np.array([mask.limit_db(elev_deg) - share_db for mask, share_db in pairs])
