"""The level that one or more beams put on a direction or a place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..beams.base import Beam, overrides
from ..beams.contoured import ContouredBeam
from ..choices import COMBINATIONS, QUANTITIES
from ..errors import SatBeamError, check_choice, listed
from ..geometry.satellite import Satellite
from ..geometry.types import Array
from ..reporting import warn
from .strongest import Members, Strongest, contenders

_UNITS = {"relative": "dB", "crosspolar": "dB", "eirp": "dBW", "pfd": "dBW/m2"}
_TRACED_DB, _TRACED_DEG = 0.01, 1e-3  # how far a traced vertex may be from its level, or a jump


def offset_db(beam: Beam, quantity: str) -> float:
    """What turns relative gain into the quantity, before any spreading loss."""
    check_choice("The quantity", quantity, QUANTITIES)
    if quantity in ("relative", "crosspolar"):
        return 0.0
    if beam.unit == "dB":
        raise SatBeamError(
            f"Beam '{beam.name}' has relative levels only. Ask for the quantity 'relative', or "
            "fill in its peak_db and unit (and, for a gain in dBi, power_dbw) in the beam layer."
        )
    if quantity == "absolute" or beam.unit == "dBW":
        return beam.peak_db
    if beam.unit == "dB/K":
        raise SatBeamError(
            f"Beam '{beam.name}' is a receiving beam (dB/K), so it has no EIRP. Ask for the "
            "quantity 'absolute', or correct its unit in the beam layer."
        )
    if beam.power_dbw is None:
        raise SatBeamError(
            f"The EIRP of beam '{beam.name}' is unknown. Give POWER when you make the beam, or "
            "fill in its power_dbw in the beam layer. If its peak is an EIRP, set unit to dBW."
        )
    return beam.peak_db + beam.power_dbw


def level_db(beam: Beam, quantity: str, pitch_deg: Array, roll_deg: Array) -> tuple[Array, Array]:
    """The quantity in directions on the Earth, and where it rests on extrapolation."""
    if quantity == "crosspolar":
        gain = beam.crosspolar_db(pitch_deg, roll_deg)
        return gain, beam.is_extrapolated(pitch_deg, roll_deg, gain, crosspolar=True)
    gain = beam.gain_db(pitch_deg, roll_deg)
    level = gain + offset_db(beam, quantity)
    if quantity == "pfd":
        level -= _spreading_db(beam.satellite, pitch_deg, roll_deg)
    return level, beam.is_extrapolated(pitch_deg, roll_deg, gain)


def outline_is_extrapolated(beam: Beam, pitch_deg: Array, roll_deg: Array) -> bool:
    """Whether traced vertices rest on no data. They may lie on either side of its edge."""
    gain = beam.gain_db(pitch_deg, roll_deg) + _TRACED_DB
    nudges = _TRACED_DEG * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    return any(beam.is_extrapolated(pitch_deg + x, roll_deg + y, gain).any() for x, y in nudges)


def _spreading_db(satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Array:
    range_m = 1e3 * satellite.slant_range_km(pitch_deg, roll_deg)
    return 10 * np.log10(4 * np.pi * range_m**2)


def warn_of_extrapolation(names: Iterable[str]) -> None:
    if quoted := [f"'{name}'" for name in sorted(set(names))]:
        warn(
            f"Some of this result lies outside the data of beam {listed(quoted)}. "
            "There it rests on extrapolation or on the residual level."
        )


def warn_of_missing_sidelobes(names: Iterable[str]) -> None:
    if quoted := [f"'{name}'" for name in sorted(set(names))]:
        warn(
            f"Some of this C/I may be too high. Past its last contour, the interferer "
            f"{listed(quoted)} follows a main lobe down to its residual level, where a real "
            "antenna has sidelobes. Make the beam again with lower contours, or with RESIDUAL at "
            "its sidelobes' level."
        )


def warn_of_assumptions(beams: Sequence[Beam], quantity: str) -> None:
    """Say where a quantity is not the beams' own. Call it once, before any work is shared out."""
    if quantity in ("eirp", "pfd"):
        named = [b for b in beams if dict(b.filing).get("emi_rcp", "")[:1].upper() == "R"]
        remark = (
            "was filed as a receiving beam (emi_rcp=R), but is taken to transmit here. For EIRP, "
            "pfd and C/I, use the filing's emitting beam."
        )
    elif quantity == "crosspolar":
        # Akima's model gives contoured beams this rule as their own.
        named = [
            b for b in beams if not (overrides(b, "crosspolar_db") or isinstance(b, ContouredBeam))
        ]
        remark = (
            "has no cross-polar pattern. It is assumed to be -30 dB, or the co-polar gain where "
            "that is lower."
        )
    else:
        return
    if quoted := list(dict.fromkeys(f"'{beam.name}'" for beam in named)):
        warn(f"Beam {listed(quoted)} {remark}")


def one_satellite(beams: Sequence[Beam]) -> Satellite:
    """The satellite whose view the beams share."""
    satellites = list(dict.fromkeys(beam.satellite for beam in beams))
    if len(satellites) > 1:
        raise SatBeamError(
            "The beams do not share one satellite and Earth (longitudes "
            f"{listed([f'{s.lon_deg:g}' for s in satellites])}), so they share no view. "
            "Select one satellite's beams, or set SPACE to map."
        )
    return satellites[0]


@dataclass(frozen=True)
class Sample:
    """Levels at points: NaN, and beam -1, where no satellite sees the point."""

    level_db: Array
    beam: Array  # the index of the strongest
    extrapolated: frozenset[str]  # the names of beams that were read outside their data
    understated: frozenset[str] = frozenset()  # those of them that interfere, and lack sidelobes


@dataclass(frozen=True)
class Illumination:
    """A quantity from several beams: the best of them, or the sum of their powers."""

    beams: tuple[Beam, ...]
    quantity: str = QUANTITIES[0]
    combine: str = COMBINATIONS[0]

    def __post_init__(self) -> None:
        check_choice("The way to combine beams", self.combine, COMBINATIONS)
        if not self.beams:
            raise SatBeamError("There are no beams. Give a beam layer with at least one feature.")
        for beam in self.beams:
            offset_db(beam, self.quantity)
        units = {beam.unit: beam.name for beam in self.beams}
        if self.quantity == "absolute" and len(units) > 1:
            each = listed([f"'{name}' in {unit}" for unit, name in units.items()])
            raise SatBeamError(
                f"The beams have different units ({each}). Select beams of one unit, or ask for "
                "the quantity 'relative' or 'eirp'."
            )
        warn_of_assumptions(self.beams, self.quantity)

    @property
    def unit(self) -> str:
        return _UNITS.get(self.quantity, self.beams[0].unit)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        """Arrays that broadcast; the result has their common shape."""
        shape = np.broadcast_shapes(np.shape(lon_deg), np.shape(lat_deg))
        satellites = dict.fromkeys(beam.satellite for beam in self.beams)
        return self._combined(((s, *s.to_view(lon_deg, lat_deg)) for s in satellites), shape)

    def in_view(self, pitch_deg: Array, roll_deg: Array) -> Sample:
        satellite = one_satellite(self.beams)
        on_earth = satellite.inside_limb_deg(pitch_deg, roll_deg) >= 0
        pitch, roll = np.broadcast_arrays(np.where(on_earth, pitch_deg, np.nan), roll_deg)
        return self._combined([(satellite, pitch, roll)], pitch.shape)

    def _combined(
        self, views: Iterable[tuple[Satellite, Array, Array]], shape: tuple[int, ...]
    ) -> Sample:
        size = int(np.prod(shape))
        best, power = Strongest(size), np.zeros(size)
        guessed: set[int] = set()
        for satellite, pitch, roll in views:
            hidden = np.isnan(pitch)
            if hidden.all():
                continue
            seen: Members = np.flatnonzero(~hidden) if hidden.any() else slice(None)
            own, own_power = self._from(satellite, pitch.ravel()[seen], roll.ravel()[seen], guessed)
            best.offer(seen, own.beam, own.level_db, own.is_guess)
            if self.combine == "sum":
                power[seen] += own_power
        guessed.update(np.flatnonzero(np.bincount(best.beam[best.is_guess])).tolist())
        level = 10 * np.log10(np.maximum(power, 1e-300)) if self.combine == "sum" else best.level_db
        level[best.beam < 0] = np.nan
        names = frozenset(self.beams[index].name for index in guessed)
        return Sample(level.reshape(shape), best.beam.reshape(shape), names)

    def _from(
        self, satellite: Satellite, pitch: Array, roll: Array, guessed: set[int]
    ) -> tuple[Strongest, Array]:
        """One satellite's strongest beams. For a sum, also the power, and it adds to `guessed`."""
        beams = {i: beam for i, beam in enumerate(self.beams) if beam.satellite == satellite}
        quantity = "eirp" if self.quantity == "pfd" else self.quantity  # they share the spreading
        best, power = Strongest(len(pitch)), np.zeros(len(pitch))
        asked: Iterable[tuple[int, Members]] = ((index, slice(None)) for index in beams)
        if self.combine == "best" and quantity != "crosspolar":
            offsets_db = {index: offset_db(beam, quantity) for index, beam in beams.items()}
            asked = contenders(beams, offsets_db, pitch, roll, best)
        for index, members in asked:
            level, guess = level_db(beams[index], quantity, pitch[members], roll[members])
            best.offer(members, index, level, guess)
            if self.combine == "sum":
                power += 10 ** (level / 10)
                guessed.update([index] if guess.any() else [])
        if self.quantity == "pfd":
            spreading_db = _spreading_db(satellite, pitch, roll)
            best.level_db -= spreading_db
            power *= 10 ** (-spreading_db / 10) if self.combine == "sum" else 1
        return best, power
