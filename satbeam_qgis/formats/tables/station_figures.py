"""The figures that stations bring to a link in their fields, as numbers or as text."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...errors import SatBeamError, about, check_range
from ...studies.links.link import RANGES
from ...studies.links.study import LinkStudy
from ...studies.stations.dish import Dish
from ..text import number, plain

# By their names in a link: the units that text may carry, and how many of each make the link's own.
_UNITS = {
    "diameter_m": {"m": 1, "cm": 100, "mm": 1000},
    "availability_pct": {"%": 1},
    "altitude_km": {"km": 1, "m": 1000},
}
OWN_FIELDS = tuple(_UNITS)
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z%]+)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read_figures(
    study: LinkStudy, columns: Mapping[str, Sequence[Any]], labels: Sequence[str]
) -> list[dict[str, float]]:
    """A checked row for each station; none if there are no columns."""
    link, figures = study.link, dict[str, list[float]]()
    for name, values in columns.items():
        known: dict[str, float] = {}
        texts = ["" if value is None else str(value) for value in values]
        for index, text in enumerate(texts):
            if text not in known:
                with about(labels[index]):
                    known[text] = _figure(name, text)
                    if name == "diameter_m" and study.downlink:
                        Dish(known[text], link.frequency_ghz, link.station_pattern)
        figures[name] = [known[text] for text in texts]
    return [dict(zip(figures, row, strict=True)) for row in zip(*figures.values(), strict=True)]


def _figure(name: str, text: str) -> float:
    parameter, low, high, unit = RANGES[name]
    digits, parts = plain(text).lower(), 1
    if not digits:
        raise SatBeamError(f"Its field for {parameter} is empty. Fill it in.")
    if (found := _WITH_UNIT.fullmatch(digits)) and found[2] in _UNITS[name]:
        digits, parts = found[1], _UNITS[name][found[2]]
        if parts > 1 and _THOUSANDS.fullmatch(digits):
            raise SatBeamError(
                f"In its {parameter}, '{text.strip()}', the mark could separate decimals or "
                "thousands. Write a whole number with no mark."
            )
    with about(f"Its {parameter}"):
        value = number(digits) / parts
    if value == float(np.float32(high)):  # 99.999, as a field of single precision holds it
        return high
    check_range(f"Its {parameter}", value, low, high, unit)
    return value
