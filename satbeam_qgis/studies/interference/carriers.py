"""A beam with its frequency and polarisation, and which carriers disturb which."""

import json
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...beams.base import Beam
from ...beams.envelope.beam import without_errors
from ...errors import SatBeamError, about, check_range, listed
from ...geometry.types import Array
from ...reporting import warn
from ..gain.levels import offset_db
from .spectra import check_bandwidth, overlap_mhz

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
    """With no channel it shares every frequency; with no polarisation it is always co-polar.

    Its spectrum is flat. Carriers with no centre share one, and those with no bandwidth too.
    """

    beam: Beam
    channel: str | float | None = None
    polarisation: str | None = None  # H, V, LHCP or RHCP
    centre_ghz: float | None = None
    bandwidth_mhz: float | None = None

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
        with about(f"Beam '{name}'"):
            if self.bandwidth_mhz is not None:
                check_bandwidth(self.bandwidth_mhz)
            if self.centre_ghz is not None:
                check_range("The carrier's centre", self.centre_ghz, 0.1, 300, "GHz")
                if self.bandwidth_mhz is None:
                    raise SatBeamError(
                        "Its carrier has a centre, but no bandwidth. Give BANDWIDTH_FIELD, or "
                        "BANDWIDTH for all carriers."
                    )


class Couplings(NamedTuple):
    """Tables with a row for each wanted carrier, and a column for each interferer."""

    shares: Array  # of the interferer's power that falls on the wanted carrier
    crossed: Array  # the two have opposite polarisations
    itself: Array  # they are the same carrier


def couplings(wanted: Sequence[Carrier], interferers: Sequence[Carrier]) -> Couplings:
    _warn_of_gaps([*wanted, *interferers])
    own, other = _paired([carrier.channel for carrier in (*wanted, *interferers)], len(wanted))
    shares = ((own == other) | (own == 0) | (other == 0)) * _overlaps(wanted, interferers)
    opposites = [_OPPOSITE.get(carrier.polarisation or "") for carrier in wanted]
    own, other = _paired([*opposites, *(c.polarisation for c in interferers)], len(wanted))
    crossed, itself = (own == other) & (own != 0), np.zeros(shares.shape, bool)
    identities = [_identity(carrier) for carrier in wanted]
    index_of = {_identity(other): index for index, other in reversed(list(enumerate(interferers)))}
    for row, identity in enumerate(identities):
        if identity in index_of:
            itself[row, index_of[identity]] = True
    shares[itself] = 0
    own, other = _paired([_aim(carrier.beam) for carrier in (*wanted, *interferers)], len(wanted))
    if len(twins := np.flatnonzero(((own == other) & (shares > 0) & ~crossed).any(axis=1))):
        names = listed([f"'{wanted[row].beam.name}'" for row in twins])
        warn(
            f"Beam {names} has an interferer with its own satellite and boresight. A beam counts "
            "as itself only if its name, power and pattern are the same in both layers. If the "
            "two are one beam, remove the copy from the interferers."
        )
    patterns = Counter(identity[:4] for identity in set(identities))
    if several := sorted(f"'{name}'" for (name, *_), count in patterns.items() if count > 1):
        warn(
            f"The wanted beam {listed(several)} has several carriers, and only the first is "
            "studied. To study another, select it and run again."
        )
    return Couplings(shares, crossed, itself)


def _paired(values: Sequence[Hashable], wanted: int) -> tuple[Array, Array]:
    """Equal numbers for equal values, and 0 for None: the wanted as a column, the rest a row."""
    codes: dict[Hashable, int] = {None: 0}
    numbers = np.array([codes.setdefault(value, len(codes)) for value in values])
    return numbers[:wanted, None], numbers[None, wanted:]


def _overlaps(wanted: Sequence[Carrier], interferers: Sequence[Carrier]) -> Array:
    """The share of each interferer's bandwidth that each wanted carrier covers."""
    every = (*wanted, *interferers)
    for what, name in (("centre", "centre_ghz"), ("bandwidth", "bandwidth_mhz")):
        blank = [f"'{c.beam.name}'" for c in every if getattr(c, name) is None]
        if 0 < len(blank) < len(every):
            raise SatBeamError(
                f"The carrier of beam {listed(list(dict.fromkeys(blank)))} has no {what}, and "
                "other carriers have one. Fill in its field."
            )
    spectra = np.array([(c.centre_ghz or 0.0, c.bandwidth_mhz or 1.0) for c in every]).T
    own, other = spectra[:, : len(wanted), None], spectra[:, None, len(wanted) :]
    return overlap_mhz(*own, *other) / other[1]


def _aim(beam: Beam) -> tuple[object, ...]:
    return beam.satellite, *np.round(beam.bore_lonlat_deg, 6)


def _identity(carrier: Carrier) -> tuple[object, ...]:
    """What a beam keeps in any copy of its layer, though a text format may round its numbers."""
    beam = without_errors(carrier.beam)  # so its lowest and highest envelopes are one beam
    stored = json.dumps([beam.peak_db, beam.power_dbw, beam.columns(), beam.definition()])
    rounded = json.loads(
        stored, parse_float=lambda digits: round(float(digits), 9), parse_int=float
    )
    spectrum = [x and round(x, 9) for x in (carrier.centre_ghz, carrier.bandwidth_mhz)]
    plan = carrier.channel, carrier.polarisation, *spectrum
    return beam.name, beam.model, _aim(beam), repr(rounded), *plan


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
