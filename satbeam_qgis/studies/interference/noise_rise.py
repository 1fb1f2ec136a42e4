"""The downlink's noise rise as a quantity, and the choice between it and C/I."""

from functools import cached_property

from ...errors import SatBeamError, check_choice
from ...geometry.types import Array
from ...maps.quantity import Description
from ...reporting import warn
from ..stations.pointing import Dishes
from .choices import DOWNLINK_QUANTITIES
from .downlink import CarrierToInterference, Ratios
from .spectra import COORDINATION_PCT, RISE_STEPS_PCT


class NoiseRise(CarrierToInterference):
    """By how much the interference raises the station's noise temperature (Appendix 8)."""

    def __post_init__(self) -> None:
        if self.noise_temperature_k is None:
            raise SatBeamError("A noise rise needs NOISE_TEMPERATURE. Give the station's, in K.")
        super().__post_init__()

    @cached_property
    def description(self) -> Description:
        name = "single-entry noise rise" if self.worst_only else "noise rise"
        return Description(
            *(name, "dt_pct", "%", self.link.signal.description.source, f"The {name}"),
            high_is_good=False,
            threshold=COORDINATION_PCT,
            infinite="the noise rise is too high for these figures, and is written as",
            steps=RISE_STEPS_PCT,
        )

    def usual_levels(self) -> list[float]:
        return list(self.description.steps)

    def _value(self, found: Ratios, dishes: Dishes) -> Array:
        return self._rise_pct(found, dishes)


def downlink_quantity(
    quantity: str, noise_temperature_k: float | None, uplink_db: float | None
) -> type[CarrierToInterference]:
    """The class for one of `DOWNLINK_QUANTITIES`. Warns of a setting that its map leaves out."""
    check_choice("QUANTITY", quantity, DOWNLINK_QUANTITIES)
    if quantity == "ci" and noise_temperature_k is not None:
        warn("NOISE_TEMPERATURE does not change a map of C/I. For it, set QUANTITY to noise-rise.")
    if quantity == "noise-rise" and uplink_db is not None:
        warn("UPLINK_CI does not change a map of the noise rise, which is the downlink's alone.")
    return CarrierToInterference if quantity == "ci" else NoiseRise
