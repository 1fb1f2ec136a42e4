"""What non-geostationary satellites send toward a station, and when they keep silent."""

from dataclasses import dataclass

import numpy as np

from ...errors import SatBeamError, check_range
from ...geometry.types import Array
from ...reporting import warn
from ..stations.dish import Dish
from .constellation import MOST_SATELLITES

_MAIN_BEAM_DB = 30.0


@dataclass(frozen=True)
class Emission:
    """`pfd_db` is each satellite's flux density at the ground, in dBW/m2 in any one bandwidth.

    It is a number, or rows of elevation and pfd, between which it is straight in dB.
    """

    pfd_db: float | tuple[tuple[float, float], ...]
    min_elevation_deg: float = 0.0
    avoidance_deg: float = 0.0  # silent this near the geostationary arc, as the station sees it
    most_serving: int | None = None  # only so many count at once: those that interfere most
    main_beam: bool = False  # every satellite in the dish's main beam counts, whatever the above
    avoidance_pfd_db: float | None = None  # of such a satellite inside the avoidance angle

    def __post_init__(self) -> None:
        check_range("The minimum elevation", self.min_elevation_deg, 0, 89, "degrees")
        check_range("The avoidance angle", self.avoidance_deg, 0, 45, "degrees")
        if (most := self.most_serving) is not None:
            check_range("The most satellites that serve at once", most, 1, MOST_SATELLITES)
            if most % 1:
                raise SatBeamError(f"{most} satellites cannot serve at once. Give a whole number.")
            object.__setattr__(self, "most_serving", int(most))
        if np.ndim(self.pfd_db) == 0:
            _check_pfd("The pfd", np.asarray(self.pfd_db).item())
        else:
            object.__setattr__(self, "pfd_db", self._checked_rows())
        self._check_main_beam()

    @property
    def lowest_deg(self) -> float:
        """No satellite below this elevation counts."""
        return 0.0 if self.main_beam else self.min_elevation_deg

    def main_beam_dbi(self, dish: Dish) -> float:
        """A satellite is in the main beam where the gain exceeds this (S.1503-4, D5.1.4.1)."""
        return min(dish.peak_dbi - _MAIN_BEAM_DB, float(dish.gain_dbi(self.avoidance_deg)))

    def pfd_at_db(self, sine_of_elevation: Array) -> Array | float:
        if not isinstance(self.pfd_db, tuple):
            return self.pfd_db
        elevation_deg = np.arcsin(np.minimum(sine_of_elevation, 1)) * (180 / np.pi)
        return np.interp(elevation_deg, *np.transpose(self.pfd_db))

    def _check_main_beam(self) -> None:
        needed = self.main_beam and self.avoidance_deg > 0
        if needed and self.avoidance_pfd_db is None:
            raise SatBeamError(
                "Give AVOIDANCE_PFD, the pfd that a satellite still puts on the station while it "
                "is inside the avoidance angle. It is needed to count the satellites in the "
                "dish's main beam. To treat them as silent, turn MAIN_BEAM off."
            )
        if self.avoidance_pfd_db is not None:
            _check_pfd("The pfd inside the avoidance angle", self.avoidance_pfd_db)
            if not needed:
                why = "the avoidance angle is 0" if self.main_beam else "MAIN_BEAM is off"
                warn(f"AVOIDANCE_PFD is not used, because {why}.")
        if self.main_beam and isinstance(self.pfd_db, tuple) and self.pfd_db[0][0] > 0:
            warn(
                f"The pfd table starts at {self.pfd_db[0][0]:g} degrees. A satellite that is "
                "lower than this and in the dish's main beam gets the pfd of the first row."
            )

    def _checked_rows(self) -> tuple[tuple[float, float], ...]:
        rows = sorted({(float(a), float(b)) for a, b in np.reshape(self.pfd_db, (-1, 2))})
        for index, (elevation, pfd) in enumerate(rows):
            check_range("An elevation in the pfd table", elevation, 0, 90, "degrees")
            _check_pfd(f"The pfd at {elevation:g} degrees", pfd)
            if index and elevation == rows[index - 1][0]:
                raise SatBeamError(
                    f"The pfd table has two values at {elevation:g} degrees. For a step, move one "
                    "of them by 0.001 degrees."
                )
        if not rows or rows[0][0] > self.min_elevation_deg or rows[-1][0] < 90:
            raise SatBeamError(
                f"The pfd table must cover elevations from {self.min_elevation_deg:g} to 90 "
                "degrees. Add rows for its ends, or raise the minimum elevation."
            )
        return tuple(rows)


def _check_pfd(what: str, value: float) -> None:
    check_range(what, value, -400, 0, "dBW/m2")
