"""A user's own pfd limit, from a table of levels against elevation."""

import re

import numpy as np

from ...errors import SatBeamError, about, listed
from ...geometry.types import Array
from ...reporting import warn
from ...studies.limits.article21 import article_21
from ...studies.limits.choices import REGIONS
from ...studies.limits.masks import Mask, PfdLimit
from ..text import plain
from .headings import name_and_note, words
from .table import Table

_ELEVATION = ("elev_deg", "elevation", "el", "elevation_angle", "angle_of_arrival", "angle")
_REFERENCE = ("reference_khz", "ref_khz", "reference_bandwidth", "ref_bw", "bandwidth")
_KHZ = {"hz": 1e-3, "khz": 1.0, "mhz": 1e3, "ghz": 1e6}
_BANDWIDTH = re.compile(r"(?<![a-z])(?:(\d+(?:[.,]\d+)?)[ _]?)?([kmg]?hz)(?![a-z])")
_SQUARE_METRE = re.compile(r"m\^?-?2")


def pfd_limit_of(
    frequency_ghz: float | None,
    bandwidth_mhz: float,
    region: str,
    table: Table | None,
    reference_khz: float | None,
) -> PfdLimit:
    """The table if there is one, and else Article 21."""
    if table is not None:
        if region != REGIONS[0]:
            warn("REGION is not used, because LIMIT takes the place of Article 21.")
        with about("LIMIT"):
            masks = read_masks(table, reference_khz)
        return PfdLimit(masks, bandwidth_mhz, frequency_ghz)
    if frequency_ghz is None:
        raise SatBeamError("Give FREQUENCY to use Article 21, or give your own table as LIMIT.")
    if reference_khz is not None:
        warn("REFERENCE_BANDWIDTH is not used: Article 21 gives each band its own.")
    return article_21(frequency_ghz, bandwidth_mhz, region)


def read_masks(table: Table, reference_khz: float | None = None) -> tuple[Mask, ...]:
    """One mask for each reference bandwidth in the table."""
    heading, elev_deg = _level_heading(table), table.angles(*_ELEVATION)
    level_db, khz = (
        flux_densities_db(table, heading),
        _references_khz(table, heading, reference_khz),
    )
    masks = []
    for reference in dict.fromkeys(khz.tolist()):
        angles, levels = elev_deg[khz == reference], level_db[khz == reference]
        if (np.diff(angles) <= 0).all():
            angles, levels = angles[::-1], levels[::-1]
        elif (np.diff(angles) < 0).any() and len(set(angles)) < len(angles):
            raise SatBeamError(
                f"{table.name} repeats an elevation, and its rows are not in order. Give one "
                "limit, from 0 to 90 degrees. Two rows in turn with the same elevation are a step."
            )
        order = np.argsort(angles, kind="stable")
        knots = tuple(zip(angles[order].tolist(), levels[order].tolist(), strict=True))
        masks.append(Mask(knots, reference, f"the user's table {table.name}"))
    return tuple(masks)


def _level_heading(table: Table) -> str:
    found = [h for h in table.header if {"pfd", "limit", "mask"} & set(words(h))]
    if len(found) != 1:
        raise SatBeamError(
            f"{table.name} needs exactly one column of pfd levels. Name it pfd_db. Its columns "
            f"are: {listed(table.header, 30)}."
        )
    return found[0]


def flux_densities_db(table: Table, heading: str) -> Array:
    """The unit may be spelled in many ways, but one that is not dBW would shift every result."""
    if re.search(r"\b(dbm|mw|[cmk]m2?|ft2?)\b", " ".join([*words(heading), table.unit(heading)])):
        raise SatBeamError(f"{table.name}: the column '{heading}' is not in dBW/m2. Convert it.")
    return table.numbers(heading)


def _references_khz(table: Table, heading: str, given_khz: float | None) -> Array:
    """For each row. A parameter, a column and the levels' heading may all state it."""
    stated = {} if given_khz is None else {"REFERENCE_BANDWIDTH": np.full(len(table), given_khz)}
    if found := _BANDWIDTH.search(_SQUARE_METRE.sub(" ", plain(heading).lower())):
        size = float((found[1] or "1").replace(",", "."))
        stated[f"the heading '{heading}'"] = np.full(len(table), size * _KHZ[found[2]])
    if table.has(*_REFERENCE):
        column = table.heading(*_REFERENCE)
        unit = next((word for word in name_and_note(column)[1] if word in _KHZ), None)
        if unit is None:
            raise SatBeamError(
                f"{table.name}: the column '{column}' has no unit. Name it reference_khz or "
                "reference_mhz."
            )
        stated[f"the column '{column}'"] = table.numbers(column) * _KHZ[unit]
    if not stated:
        raise SatBeamError(
            f"{table.name} does not say in which bandwidth its levels are. Set "
            "REFERENCE_BANDWIDTH in kHz, or add a column reference_khz."
        )
    first, *others = stated.values()
    if not all(np.allclose(first, other, rtol=1e-9, atol=0) for other in others):
        raise SatBeamError(
            f"The reference bandwidth differs between {' and '.join(stated)}. Make them agree."
        )
    return first
