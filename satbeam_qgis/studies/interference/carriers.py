"""A beam with its channel and polarisation, and which carriers disturb which."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...beams.base import Beam
from ...errors import SatBeamError, listed
from ...geometry.types import Array
from ...reporting import warn
from ..gain.levels import offset_db

APART, COPOLAR, CROSSPOLAR = 0, 1, 2
_SPELLINGS = {
    "H": ("h", "horizontal"),
    "V": ("v", "vertical"),
    "LHCP": ("lhcp", "lhc", "l", "cl", "left"),
    "RHCP": ("rhcp", "rhc", "r", "cr", "right"),
}
_NO_CHANNEL = ("all", "any", "*", "-", "n/a", "#n/a", "na", "null", "none")
_OPPOSITE = {"H": "V", "V": "H", "LHCP": "RHCP", "RHCP": "LHCP"}


@dataclass(frozen=True)
class Carrier:
    """With no channel it shares every frequency; with no polarisation it is always co-polar."""

    beam: Beam
    channel: str | float | None = None
    polarisation: str | None = None  # H, V, LHCP or RHCP

    def __post_init__(self) -> None:
        name = self.beam.name
        if self.beam.unit in ("dB", "dB/K"):
            raise SatBeamError(
                f"The EIRP of beam '{name}' is unknown: its unit is {self.beam.unit}. In the beam "
                "layer, give it a peak_db in the unit dBW, or one in dBi and a power_dbw."
            )
        offset_db(self.beam, "eirp")
        object.__setattr__(self, "channel", _channel(name, self.channel))
        object.__setattr__(self, "polarisation", _polarisation(name, self.polarisation))


def couplings(wanted: Sequence[Carrier], interferers: Sequence[Carrier]) -> Array:
    """APART, COPOLAR or CROSSPOLAR, in a row for each wanted carrier."""
    _warn_of_gaps([*wanted, *interferers])
    table = np.array([[_coupling(own, other) for other in interferers] for own in wanted], np.int8)
    index_of = {_identity(other): index for index, other in reversed(list(enumerate(interferers)))}
    aimed: dict[tuple[object, ...], list[int]] = {}
    for index, other in enumerate(interferers):
        aimed.setdefault(_aim(other.beam), []).append(index)
    twins = []
    for row, own in zip(table, wanted, strict=True):
        if (itself := index_of.get(_identity(own))) is not None:
            row[itself] = APART
        if (row[aimed.get(_aim(own.beam), [])] == COPOLAR).any():
            twins.append(f"'{own.beam.name}'")
    if twins:
        warn(
            f"Beam {listed(twins)} has an interferer with its own satellite and boresight. A "
            "beam counts as itself only if its name, power and pattern are the same in both "
            "layers. If the two are one beam, remove the copy from the interferers."
        )
    return table


def _coupling(own: Carrier, other: Carrier) -> int:
    if None not in (own.channel, other.channel) and own.channel != other.channel:
        return APART
    opposite = own.polarisation is not None and _OPPOSITE[own.polarisation] == other.polarisation
    return CROSSPOLAR if opposite else COPOLAR


def _aim(beam: Beam) -> tuple[object, ...]:
    return beam.satellite, *np.round(beam.bore_lonlat_deg, 6)


def _identity(carrier: Carrier) -> tuple[object, ...]:
    """What a beam keeps in any copy of its layer, though a text format may round its numbers."""
    beam = carrier.beam
    stored = json.dumps([beam.peak_db, beam.power_dbw, beam.columns(), beam.definition()])
    rounded = json.loads(
        stored, parse_float=lambda digits: round(float(digits), 9), parse_int=float
    )
    return beam.name, beam.model, _aim(beam), repr(rounded), carrier.channel, carrier.polarisation


def _warn_of_gaps(carriers: Sequence[Carrier]) -> None:
    for what, meaning in (("channel", "on every channel"), ("polarisation", "co-polar with all")):
        blank = [f"'{c.beam.name}'" for c in carriers if getattr(c, what) is None]
        if 0 < len(blank) < len(carriers):
            names = listed(list(dict.fromkeys(blank)))
            warn(f"Beam {names} has no {what}, and counts as {meaning}.")
    channels = {carrier.channel for carrier in carriers} - {None}
    several = [c for c in channels if isinstance(c, str) and re.search(r"\d(\W+| to )\d", c)]
    if several and len(channels) > 1:
        warn(
            f"The channel {listed(sorted(map(repr, several)))} looks like a range or a list, but "
            "meets only beams with the same text. Give each beam one channel, or none for all."
        )
    kinds = {c.polarisation in ("H", "V") for c in carriers if c.polarisation}
    if len(kinds) > 1:
        warn("Some beams are linear and some circular. Such a pair counts as co-polar.")


def _channel(name: str, value: str | float | None) -> str | float | None:
    """One layer may hold as the number 7 what another holds as the text '07'."""
    words = "" if value is None else " ".join(str(value).split()).casefold()
    if any(mark in words for mark in ",;"):
        raise SatBeamError(
            f"Beam '{name}' has the channel '{value}', which may be a list. Give each beam one "
            "channel, with a point as any decimal mark."
        )
    if words in _NO_CHANNEL:
        return None
    try:
        number = float(words)
    except ValueError:
        return words or None
    return None if np.isnan(number) else number


def _polarisation(name: str, value: str | None) -> str | None:
    word = "" if value is None else str(value).strip().lower()
    known = [polarisation for polarisation, spellings in _SPELLINGS.items() if word in spellings]
    if word and not known:
        raise SatBeamError(
            f"Beam '{name}' has the polarisation '{value}'. Give one of: {', '.join(_SPELLINGS)}."
        )
    return known[0] if known else None
