"""An envelope: the lowest or the highest gain that another beam gives under its errors."""

from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property

import numpy as np

from ...errors import SatBeamError, check_choice
from ...geometry.types import Array
from ..base import Beam, Chart, Values, has_gaps, overrides
from .choices import BOUNDS
from .extremes import AnyExtreme, RoundExtreme, is_round
from .motion import Motion, Tolerances
from .outline import moved_outline

OUT_OF_SIGHT_DB = -200.0  # stands for no signal
_CLEAR_DB = 0.5


@dataclass(frozen=True, kw_only=True)
class EnvelopeBeam(Beam):
    """Its levels count from the peak of `inner`, which the lowest envelope may never reach."""

    model = "envelope"
    plain = ("bound",)

    inner: Beam
    tolerances: Tolerances
    bound: str = BOUNDS[0]

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("The bound", self.bound, BOUNDS)
        if isinstance(self.inner, EnvelopeBeam):
            raise SatBeamError(
                "It is an envelope already. Give the beam that it was made from, with all the "
                "errors at once."
            )
        if self.tolerances.inclination_deg and self.satellite.lat_deg:
            raise SatBeamError(
                f"Its satellite is at latitude {self.satellite.lat_deg:g}, but the figure of eight "
                "is centred on the equator. Make the beam with SAT_LAT at 0, or set INCLINATION "
                "to 0."
            )

    @classmethod
    def of(cls, inner: Beam, tolerances: Tolerances, bound: str) -> "EnvelopeBeam":
        """With the name, power and all else that every beam has from `inner`."""
        shared = {field.name: getattr(inner, field.name) for field in fields(Beam)}
        return cls(inner=inner, tolerances=tolerances, bound=bound, **shared)

    @property
    def peak_db(self) -> float:
        return self.inner.peak_db

    @property
    def bore_lonlat_deg(self) -> tuple[float, float]:
        return self.inner.bore_lonlat_deg

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        extreme = self._round if is_round(self.inner) else self._copolar
        return self._level_db(extreme, pitch_deg, roll_deg)

    def gain_about_db(self, level_db: float, pitch_deg: Array, roll_deg: Array) -> Array:
        """Exact near a level, and elsewhere only on the right side of it, which is far quicker."""
        gain_db = self.inner.gain_db(pitch_deg, roll_deg)
        unsure = self._sign * (gain_db - level_db) < _CLEAR_DB
        if self.bound == "highest":
            unsure &= self.ceiling_db(pitch_deg, roll_deg, 0.0) > level_db - _CLEAR_DB
        gain_db[unsure] = self.gain_db(pitch_deg[unsure], roll_deg[unsure])
        return gain_db

    def crosspolar_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        if not overrides(self.inner, "crosspolar_db"):
            return super().crosspolar_db(pitch_deg, roll_deg)
        return self._level_db(self._crosspolar, pitch_deg, roll_deg)

    def chart(self) -> Chart:
        chart = self.inner.chart()
        reach_deg = self._motion.reach_deg(max(map(abs, chart.core)))
        west, south, east, north = np.add(chart.core, reach_deg * np.array([-1, -1, 1, 1]))
        # A pointing error blurs the finest detail, and each step costs a search.
        steps = np.array(chart.steps_deg)
        across, up = np.clip(self.tolerances.pointing_error_deg / 8, steps, 4 * steps)
        return replace(chart, core=(west, south, east, north), steps_deg=(across, up))

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        if self.bound == "highest" and len(pitch_deg):
            off_axis_deg = self.boresight.off_axis_deg(pitch_deg, roll_deg).max() + radius_deg
            radius_deg += 1.15 * self._motion.reach_deg(off_axis_deg)
        return self.inner.ceiling_db(pitch_deg, roll_deg, radius_deg)

    def outline(self, level_db: float) -> Array | None:
        if (ring := self.inner.outline(level_db)) is None:
            return None
        reach_deg = self._motion.reach_deg(float(self.boresight.off_axis_deg(*ring.T).max()))
        return moved_outline(self, ring, level_db, reach_deg)

    @property
    def extrapolated_below_db(self) -> float:
        return self.inner.extrapolated_below_db

    def is_extrapolated(
        self, pitch_deg: Array, roll_deg: Array, gain_db: Array, crosspolar: bool = False
    ) -> Array:
        if not has_gaps(self.inner):
            return np.zeros(len(pitch_deg), bool)
        extreme = self._crosspolar if crosspolar else self._copolar
        return extreme.is_extrapolated(pitch_deg, roll_deg, gain_db)

    @property
    def lacks_sidelobes(self) -> bool:
        return self.inner.lacks_sidelobes

    @property
    def stored_format(self) -> int:
        return 3

    def doubts(self) -> list[str]:
        return self.inner.doubts()

    def columns(self) -> Values:
        return self.inner.columns()

    def definition(self) -> Values:
        inner = {"model": self.inner.model, "format": self.inner.stored_format}
        own = {**super().definition(), **asdict(self.tolerances)}
        return {**own, "inner": {**inner, **self.inner.definition()}}

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        """All but `inner`, which is read as any beam is."""
        tolerances = Tolerances(**{f.name: definition[f.name] for f in fields(Tolerances)})
        return {**super().arguments(columns, definition), "tolerances": tolerances}

    def _level_db(self, extreme: AnyExtreme | RoundExtreme, pitch: Array, roll: Array) -> Array:
        if self.bound == "highest" or not (lost := self._motion.loses_sight(pitch, roll)).any():
            return extreme.level_db(pitch, roll)
        level_db = np.full(len(pitch), OUT_OF_SIGHT_DB)
        level_db[~lost] = extreme.level_db(pitch[~lost], roll[~lost])
        return level_db

    @property
    def _sign(self) -> int:
        return -1 if self.bound == "lowest" else 1

    @cached_property
    def _motion(self) -> Motion:
        return Motion(self.inner.boresight, self.tolerances)

    @cached_property
    def _round(self) -> RoundExtreme:
        return RoundExtreme(self.inner, self._motion, self._sign)

    @cached_property
    def _copolar(self) -> AnyExtreme:
        return AnyExtreme(self.inner, self._motion, self._sign)

    @cached_property
    def _crosspolar(self) -> AnyExtreme:
        return AnyExtreme(self.inner, self._motion, self._sign, crosspolar=True)


def without_errors(beam: Beam) -> Beam:
    """The beam inside an envelope, or any other beam itself."""
    return beam.inner if isinstance(beam, EnvelopeBeam) else beam


def inclination_of_deg(beam: Beam) -> float:
    """Of the orbit whose whole day an envelope stands for. Any other beam is of one moment."""
    return beam.tolerances.inclination_deg if isinstance(beam, EnvelopeBeam) else 0.0
