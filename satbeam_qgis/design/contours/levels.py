"""Working out whether contour levels are relative or absolute, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...choices import LEVEL_CONVENTIONS
from ...errors import SatBeamError, check_choice, listed
from ...reporting import warn

# A peak this high over negative contours is a gain or an EIRP; no G/T map looks like that.
SURELY_A_GAIN_DB = 15.0
_WIDEST_GAP_DB = 15.0  # from a peak to its highest contour; filings start 2 dB down


def are_relative(
    levels_db: Sequence[float], peak_db: float | None, levels_are: str, unit: str
) -> bool:
    """Whether contour levels count from the peak. Refuses to guess where both would fit."""
    check_choice("LEVELS_ARE", levels_are, LEVEL_CONVENTIONS)
    top_db = max(levels_db)
    if levels_are == "auto":
        if top_db > 0:
            _refuse_lost_minus(levels_db, peak_db)
            levels_are = "absolute"
        elif peak_db is None:
            levels_are = "auto" if unit == "dB/K" else "relative"
        elif peak_db == 0 or peak_db >= SURELY_A_GAIN_DB or top_db > peak_db:
            levels_are = "relative"
    if levels_are == "auto":
        peak = "no peak level" if peak_db is None else f"a peak of {peak_db:g}"
        raise SatBeamError(
            f"With {peak} and contours from {top_db:g} down, the levels could be relative to the "
            "peak, or absolute (as G/T is). Set LEVELS_ARE to relative or absolute."
        )
    if levels_are == "relative" and top_db > 0:
        raise SatBeamError(
            f"A contour at {top_db:g} dB cannot be relative to the peak. Set LEVELS_ARE to "
            "absolute, or write levels below the peak with a minus sign."
        )
    if levels_are == "absolute" and peak_db is not None and top_db > peak_db:
        raise SatBeamError(
            f"The contour at {top_db:g} is higher than the peak, {peak_db:g}. Correct the peak's "
            "level, or write levels below the peak with a minus sign."
        )
    return levels_are == "relative"


def warn_of_wide_gap(top_db: float, peak_db: float | None) -> None:
    """For absolute levels. Relative ones that were taken for them lie far below the peak."""
    if peak_db is not None and peak_db - top_db > _WIDEST_GAP_DB:
        warn(
            "The levels are taken as absolute, which puts the highest contour "
            f"{peak_db - top_db:g} dB below the peak. If they are relative to the peak, give each "
            "a minus sign, and set LEVELS_ARE to auto."
        )


def _refuse_lost_minus(levels_db: Sequence[float], peak_db: float | None) -> None:
    positive = sorted({level for level in levels_db if level > 0})
    far = peak_db is not None and peak_db - positive[-1] > _WIDEST_GAP_DB
    if far and min(levels_db) < 0:
        raise SatBeamError(
            f"With a peak of {peak_db:g}, the contours at {listed([f'{x:g}' for x in positive])} "
            "seem to lack a minus sign, since others have one. Correct them, or set LEVELS_ARE "
            "to absolute."
        )


def written_units(texts: Sequence[str]) -> list[str]:
    """Those of levels such as `52 dBW`, each once. Plain dB names none."""
    found = (re.search(r"(?i)db[a-z/]+", text.replace(" ", "")) for text in texts)
    return list({match[0].lower(): match[0] for match in found if match}.values())


def check_written_unit(texts: Sequence[str], unit: str | None) -> None:
    """Levels such as `52 dBW` must share their unit, and it should be the beam's."""
    written = written_units(texts)
    if len(written) > 1:
        raise SatBeamError(
            f"The levels have different units ({listed(written)}). "
            "Select the features of one beam, or write them in one unit."
        )
    if unit and written and unit.lower() != written[0].lower():
        warn(
            f"The levels are written in {listed(written)}, but UNIT is {unit}, so "
            f"they are taken as {unit}. Nothing is converted: set UNIT if that is wrong."
        )


def lower_edge_field(
    field: str, levels_db: Sequence[float | None], others: Mapping[str, Sequence[object]]
) -> str | None:
    """If `field` holds the upper edge of each band, the one of `others` that holds the lower."""
    for name, values in others.items():
        pairs = [(top, low) for top, low in zip(levels_db, values, strict=True) if top is not None]
        if name.lower() in ("id", "fid") or not all(isinstance(low, float) for _, low in pairs):
            continue
        bands = sorted(set(pairs))
        if len(bands) > 1 and all(below[0] == above[1] for below, above in pairwise(bands)):
            warn(f"'{field}' holds the upper edge of each band, so levels are read from '{name}'.")
            return name
    return None
