"""Contour levels as maps label them: `Gain 52`, `EIRP: 52,5 dBW`, `Ku band -3dB`."""

import re

from ..errors import SatBeamError
from .text import decibels, number, plain

_NUMBER = r"(?P<number>[+-]?\d+(?:[.,]\d+)?)"
_WORDS = r"gain|e\.?i\.?r\.?p\.?|p\.?i\.?r\.?e\.?|g/t|level|niveau|nivel|pegel|ganancia|ganho"
_START = r"(?<![\d.,])"
_WITH_UNIT = re.compile(
    rf"(?i){_START}(?<![^a-z\d]\d-)(?<!\d\d-)(?<!^\d-){_NUMBER} ?[(\[]?db(?:w|i|m|/k|k)?(?![a-z])"
)
_AFTER_WORD = re.compile(
    rf"(?i)(?<![a-z])(?:{_WORDS})(?:[ _](?:contour|value))?(?:[ _]?[(\[]?db[a-z/]*[)\]]?)?"
    rf"(?: - |[ _:=>\u2265]*){_NUMBER}(?![\d.,]*\d)(?! ?(?:[a-z%]|-\d))"
)
_RANGE = re.compile(
    rf"(?i){_START}(-?\d+(?:[.,]\d+)?) ?(?:db[a-z/]* ?)?(?:-|to) ?(-?\d+(?:[.,]\d+)?) ?db"
)
_OF_A_PEAK = re.compile(r"(?i)(?:peak|max(?:imum)?|boresight|cent(?:re|er))\b[^\d;,]{0,20}$")
_OF_A_LINK = re.compile(r"(?i)(?:margin|loss|fade|attenuation|isolation|c/[ni]|eb/n[o0])\W{0,4}$")
_QUANTITIES = {
    "dB/K": re.compile(r"(?i)db/?k|g[/_]t|^gt$"),
    "dBW": re.compile(r"(?i)dbw|e\.?i\.?r\.?p|p\.?i\.?r\.?e"),
    "dBi": re.compile(r"(?i)dbi"),
}
_BARE = re.compile(rf"(?i)(?:contour[ _:=]*)?{_NUMBER}")
_LONGEST_LABEL = 5000  # characters


def stated_levels(text: str, of_peaks: bool = False, unit: str = "") -> list[float]:
    """The numbers that a unit or a word shows to be levels, each once. A band gives its lower edge.

    A peak's level is passed over, unless `of_peaks`. Of several, those in `unit` are taken.
    """
    label = plain(text[:_LONGEST_LABEL]).replace("дБВт", "dBW").replace("дБ", "dB")
    if (band := _RANGE.match(label.lstrip("GgAaIiNnEeRrPp :"))) and label.lower().count("db") < 3:
        return [min(number(band[1]), number(band[2]))]
    with_unit, after_word = (
        [
            match
            for match in pattern.finditer(label)
            if not _OF_A_LINK.search(label[: match.start("number")])
            if of_peaks or not _OF_A_PEAK.search(label[: match.start("number")])
        ]
        for pattern in (_WITH_UNIT, _AFTER_WORD)
    )
    fitting = [match for match in with_unit or after_word if units_named(match[0]) == [unit]]
    return list(dict.fromkeys(_signed(label, m) for m in fitting or with_unit or after_word))


def units_named(text: str) -> list[str]:
    """The units that a label writes, or implies by its quantity."""
    return [unit for unit, pattern in _QUANTITIES.items() if pattern.search(text)]


def bare_level(text: str) -> float | None:
    """A number that stands alone, and so may be a level or a serial number."""
    match = _BARE.fullmatch(plain(text[:_LONGEST_LABEL]))
    return None if match is None else number(match["number"])


def labelled_level(text: str) -> float:
    """The one level in a field that is meant to hold one."""
    try:
        return decibels(text)
    except SatBeamError:
        found = stated_levels(text) or stated_levels(text, of_peaks=True)
        if len(found) != 1:
            raise
        return found[0]


def _signed(label: str, match: re.Match[str]) -> float:
    """In `EIRP-52` and `Spot-52dBW` the dash only joins words. In `Gain-3` it is a sign."""
    value, before = number(match["number"]), label[: match.start("number")]
    joins = before[-1:].isalpha() and re.search(r"(?i)dbw|dbi|eirp|pire", match[0])
    return abs(value) if joins else value
