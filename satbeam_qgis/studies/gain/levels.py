"""The level that one beam puts on a direction, and what that assumes."""

from collections.abc import Sequence

import numpy as np

from ...beams.base import Beam, overrides
from ...beams.contoured.base import ContouredBeam
from ...beams.envelope.beam import without_errors
from ...choices import QUANTITIES
from ...errors import SatBeamError, check_choice, listed
from ...geometry.satellite import INSIDE_LIMB, Satellite
from ...geometry.types import Array
from ...maps.quantity import Note
from ...reporting import warn

_FILING_LEVELS_DB = (-2.0, -4.0, -6.0, -10.0, -20.0)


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
        level -= spreading_db(beam.satellite, pitch_deg, roll_deg)
    return level, beam.is_extrapolated(pitch_deg, roll_deg, gain)


def usual_levels_db(beam: Beam, quantity: str) -> list[float]:
    """The levels that filings give, 2 to 20 dB below the peak; in whole dB if absolute."""
    if quantity == "crosspolar":
        return [-32.0, -34.0, -36.0, -40.0]
    peak_db = offset_db(beam, quantity)
    if quantity == "pfd":
        pitch, roll = np.array([[beam.boresight.pitch_deg], [beam.boresight.roll_deg]])
        peak_db -= spreading_db(beam.satellite, pitch, roll)[0]
    return [round(peak_db) + level for level in _FILING_LEVELS_DB]


def spreading_db(satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Array:
    range_m = 1e3 * satellite.slant_range_km(pitch_deg, roll_deg)
    if (grazing := np.isnan(range_m)).any():  # by rounding, a place in sight may miss the Earth
        inward = (angle[grazing] * INSIDE_LIMB for angle in (pitch_deg, roll_deg))
        range_m[grazing] = 1e3 * satellite.slant_range_km(*inward)
    return 10 * np.log10(4 * np.pi * range_m**2)


def outside_the_data(beam: Beam, outside_data: str) -> Note:
    there = (
        "is left blank" if outside_data == "blank" else "is extrapolated, or is the residual level"
    )
    return f"Some of this result lies outside the data of beam {{}}. There it {there}.", beam.name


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
            b
            for b in map(without_errors, beams)
            if not (overrides(b, "crosspolar_db") or isinstance(b, ContouredBeam))
        ]
        remark = (
            "has no cross-polar pattern. It is assumed to be -30 dB, or the co-polar gain where "
            "that is lower."
        )
    else:
        return
    if quoted := list(dict.fromkeys(f"'{beam.name}'" for beam in named)):
        warn(f"Beam {listed(quoted)} {remark}")
