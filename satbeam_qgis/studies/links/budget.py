"""The budget of a link at some places, for any dish and any share of the year."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...beams.aperture import wavelength_m
from ...geometry.types import Array
from ...propagation.atmosphere import Losses, Paths

MEDIUM_K = 275.0  # the mean temperature at which rain and cloud radiate
_NEPERS = np.log(10) / 10  # of power, in a dB

# C/I in dB at some of the places, for a dish of one diameter or of one for each of them.
Interference = Callable[[Any, Array], Array]


class Faded(NamedTuple):
    """All in dB."""

    losses: Losses
    noise_rise: Array
    cn: Array


@dataclass(frozen=True)
class Budgets:
    """`unit_cn_db` is the C/N in a vacuum of a dish 1 m across, which grows with its area."""

    unit_cn_db: Array
    paths: Paths
    efficiency: float
    sky_share: float  # MEDIUM_K over the system's temperature; 0 on an uplink

    def clear_cn_db(self, diameter_m: ArrayLike) -> Array:
        return self.unit_cn_db + 20 * np.log10(diameter_m) - self.paths.clear_gas_db

    def deviation_db(self, diameter_m: ArrayLike) -> Array:
        return self.paths.deviation_db(diameter_m, self.efficiency)

    def faded(self, diameter_m: ArrayLike, exceeded_pct: ArrayLike, deviation_db: Array) -> Faded:
        """What absorbs more than the clear sky does also radiates, and so adds noise."""
        losses = self.paths.losses(exceeded_pct, deviation_db)
        absorbed_db: Array = losses.rain + losses.cloud + losses.gas - self.paths.clear_gas_db
        rise_db = np.log1p(self.sky_share * (1 - np.exp(-_NEPERS * absorbed_db))) / _NEPERS
        vacuum_db = self.unit_cn_db + 20 * np.log10(diameter_m)
        return Faded(losses, rise_db, vacuum_db - losses.total - rise_db)

    def cn_db(self, diameter_m: ArrayLike, exceeded_pct: ArrayLike) -> Array:
        return self.faded(diameter_m, exceeded_pct, self.deviation_db(diameter_m)).cn

    def only(self, members: Array) -> "Budgets":
        return replace(self, unit_cn_db=self.unit_cn_db[members], paths=self.paths.only(members))


def dish_gain_dbi(diameter_m: ArrayLike, frequency_ghz: float, efficiency: float) -> Array:
    wavelengths = np.divide(diameter_m, wavelength_m(frequency_ghz))
    return 10 * np.log10(efficiency * (np.pi * wavelengths) ** 2)


def free_space_loss_db(range_km: ArrayLike, frequency_ghz: float) -> Array:
    return 20 * np.log10(np.multiply(range_km, 4e3 * np.pi / wavelength_m(frequency_ghz)))


def with_interference_db(cn_db: Array, ci_db: Array | None) -> Array:
    """C/(N+I). Interference fades as the carrier does, so C/I is that of clear sky."""
    return cn_db if ci_db is None else -np.logaddexp(-_NEPERS * cn_db, -_NEPERS * ci_db) / _NEPERS


def cn_needed_db(required_db: float, ci_db: Array | None) -> Array | float:
    """The C/N at which C/(N+I) is as required; infinite where interference alone prevents that."""
    if ci_db is None:
        return required_db
    room = np.exp(-_NEPERS * required_db) - np.exp(-_NEPERS * ci_db)
    return np.where(room > 0, -np.log(np.maximum(room, 1e-300)) / _NEPERS, np.inf)
