"""Whether a run's steps are fine enough and many enough, by Recommendation ITU-R S.1503-4."""

import math
from collections.abc import Iterable

from ..stations.dish import Dish
from .constellation import Constellation
from .sky import Sky

_STEPS_ACROSS_BEAM = 16  # D4.5
_RAREST_SAMPLES = 10  # D4.6


class Sampling:
    """Keeps what the most demanding station needs."""

    def __init__(self, constellation: Constellation) -> None:
        self._constellation, self._step_s, self._rarest_pct = constellation, math.inf, 100.0

    def add(self, sky: Sky, dish: Dish, exceeded_pct: Iterable[float]) -> None:
        rate_deg_s = max(math.degrees(self._constellation.fastest_rad_s(sky)), 1e-12)
        self._step_s = min(self._step_s, dish.beamwidth_deg / _STEPS_ACROSS_BEAM / rate_deg_s)
        self._rarest_pct = min([self._rarest_pct, *(pct for pct in exceeded_pct if pct > 0)])

    def doubts(self) -> list[str]:
        doubts, step_s, steps = [], self._constellation.step_s, self._constellation.steps
        if step_s > self._step_s:
            digit = 10 ** math.floor(math.log10(self._step_s) - 1)
            fine_s = self._step_s // digit * digit
            doubts.append(
                f"The step of {step_s:g} s is too coarse, so the highest epfd may be too low. "
                f"Recommendation ITU-R S.1503 asks for {_STEPS_ACROSS_BEAM} steps while a "
                f"satellite crosses the dish's half-power width. Use a step of {fine_s:g} s or "
                "less."
            )
            step_s = fine_s
        needed = math.ceil(round(_RAREST_SAMPLES * 100 / self._rarest_pct, 3))
        if steps < needed and self._rarest_pct < 100:
            doubts.append(
                f"{steps:,} steps are too few to show a level that is exceeded for "
                f"{self._rarest_pct:g} % of the time. Recommendation ITU-R S.1503 asks for "
                f"{_RAREST_SAMPLES} samples of that level, which takes {needed:,} steps. At a step "
                f"of {step_s:g} s, use a duration of {math.ceil(round(needed * step_s, 6))} s or "
                "more."
            )
        return doubts
