"""What the epfd calculation asks of a constellation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ...errors import SatBeamError, check_range, counted, listed
from ...geometry.types import Array
from .sky import Sky

MU_KM3_S2 = 398600.4418
EARTH_RAD_S = 7.292115e-5
MOST_SATELLITES = 200_000
MOST_STEPS = 20_000_000
MOST_POSITIONS = 10**12


class Remark(NamedTuple):
    """What is wrong with some satellites. The log names the first few, and the page all."""

    words: str  # they follow the number of satellites
    satellites: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.sentence} This applies to: {listed(self.satellites, 20)}."

    @property
    def sentence(self) -> str:
        return f"{counted(len(self.satellites), self.words)}."


class Constellation(ABC):
    """Satellites at `steps` equal steps of time. It is picklable."""

    start_s: float
    step_s: float
    steps: int
    start_utc: datetime | None = None  # of time 0, for real satellites
    remarks: Sequence[Remark] = ()

    @abstractmethod
    def slice_steps(self) -> int:
        """How many steps to work on at once."""

    @abstractmethod
    def part(self, first: int, count: int) -> "Constellation":
        """As much of it as `slices` needs for these steps, to send to a worker."""

    @abstractmethod
    def slices(self, sky: Sky, first: int, count: int, lowest_deg: float) -> Iterator[Array]:
        """Positions in the sky, as (3, satellites, steps), for `count` steps from `first`.

        Satellites below the elevation `lowest_deg` may be left out.
        """

    @abstractmethod
    def fastest_rad_s(self, sky: Sky) -> float:
        """The greatest rate at which a satellite can cross the line to the wanted one."""


def steps_in_a_slice(satellites: int, step_s: float) -> int:
    # In two minutes few satellites rise or set. The bounds keep the arrays a useful size.
    least, most = max(2**16 / satellites, 1), max(2**19 / satellites, 24)
    return int(min(max(128 / step_s, least), most))


def count_steps(duration_s: float, step_s: float) -> int:
    check_range("The time step", step_s, 1e-4, 86400, "seconds")
    check_range("The duration", duration_s, step_s, 1e9, "seconds")
    steps = math.ceil(round(duration_s / step_s, 6))
    if steps > MOST_STEPS:
        raise SatBeamError(
            f"{duration_s:g} s in steps of {step_s:g} s is {steps:,} steps, and the limit is "
            f"{MOST_STEPS:,}. Shorten the duration, or lengthen the step."
        )
    return steps
