"""Two-line element sets, with or without a line of the name before each."""

import re
from datetime import datetime, timedelta, timezone

from ...errors import SatBeamError, about, listed
from ...reporting import warn
from ...studies.epfd.constellation import Remark
from ...studies.epfd.elements import ElementSet, satellite_label

_WIDTH = 69
_ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"  # the ten thousands; there is no I and no O
_NUMBER = r"(?P<number>[A-HJ-NP-Z]\d{4}|\d{1,5})"
_STARTS = re.compile(r"[12] +(?:[A-Z]\d{4}|\d{1,5})[A-Z]? +\S*\d")
# Fields are found by their form, since a web page or an e-mail squeezes the spaces between them.
_FIRST = re.compile(
    rf"1 +{_NUMBER}[A-Z]? +(?:\S+ +){{0,2}}?(?P<year>\d\d)(?P<day>[ \d]{{2}}\d\.\d{{8}})"
    r" +[-+]?\d?\.\d+ +(?:[-+]?\d{5}[-+ ]\d +)?"
    r"(?P<sign>[-+]?)(?P<drag>\d{5})(?P<power>[-+ ]\d|-\d\d) +(?:(?P<model>\d) +)?\d{1,5}"
)
_SECOND = re.compile(
    rf"2 +{_NUMBER} +(?P<inclination>\d*\.\d+) +(?P<node>\d*\.\d+) +(?P<eccentricity>\d{{1,7}})"
    r" +(?P<perigee>\d*\.\d+) +(?P<anomaly>\d*\.\d+) +(?P<motion>\d{0,2}\.\d{8})[ \d]{1,6}"
)
_SIGNS = str.maketrans({"\u00a0": " ", "\t": " ", "\u2212": "-", "\u2013": "-"})

Line = tuple[int, str]


def is_tle(text: str) -> bool:
    return any(_STARTS.match(line) for _, line in _lines(text[:100_000]))


def read_tle(text: str) -> tuple[list[ElementSet], list[Remark]]:
    """The sets, and a remark on any that are left out as damaged."""
    sets, damaged, unchecked = [], [], []
    for name, *pair in _entries(text):
        lines = [(row, line[:_WIDTH].rstrip()) for row, line in pair]
        doubtful = [(row, line) for row, line in lines if _checksum(line[:-1]) != line[-1]]
        unchecked += [row for row, line in doubtful if len(line) == _WIDTH - 1]
        first, second = _fields(lines[0], _FIRST), _fields(lines[1], _SECOND)
        number, place = catalogue_number(first["number"]), f"line {lines[0][0]}"
        if wrong := [row for row, line in doubtful if len(line) != _WIDTH - 1]:
            damaged.append(f"{satellite_label(name, number, place)} on line {wrong[0]}")
            continue
        with about(f"Lines {lines[0][0]} and {lines[1][0]}"):
            if number != catalogue_number(second["number"]):
                raise SatBeamError("They belong to different satellites. Download the file again.")
            sets.append(_element_set(name, number, place, first, second))
    remedy = "Download them again or, if you edited a line, delete its last digit"
    if not sets:
        raise SatBeamError(f"Every set has a wrong checksum: {listed(damaged, 3)}. {remedy}.")
    if unchecked:
        warn(f"These lines have no checksum, so they are not checked: {listed(unchecked)}.")
    words = f"element set[s] [has|have] a wrong checksum, and [is|are] left out. {remedy}"
    return sets, [Remark(words, tuple(damaged))] if damaged else []


def catalogue_number(text: str) -> int:
    """From digits, which a spreadsheet may have grouped, or from the Alpha-5 form A0001."""
    digits = re.sub(r"[,.'\s](?=\d{3}\b)|[,.]0{1,2}$", "", text)
    if not re.fullmatch(r"[A-HJ-NP-Z]\d{4}|\d{1,12}", digits):
        raise SatBeamError(f"'{text[:40]}' is not a catalogue number. Give a whole number.")
    return int(digits) if digits.isdigit() else _ALPHA_5.index(digits[0]) * 10**4 + int(digits[1:])


def check_model(ephemeris_type: float) -> None:
    if ephemeris_type not in (0, 1, 2, 3):
        raise SatBeamError(
            f"The ephemeris type is {ephemeris_type:g}, so these elements are not for SGP4. Get "
            "elements of type 0. Those for SGP4-XP, of type 4, would give wrong positions."
        )


def _lines(text: str) -> list[Line]:
    """Without comments, and without the quotes and empty cells that a spreadsheet adds."""
    lines = (line.translate(_SIGNS).strip(' ",;') for line in text.split("\n"))
    return [(row, line) for row, line in enumerate(lines, 1) if line and line[0] != "#"]


def _entries(text: str) -> list[tuple[str, Line, Line]]:
    entries, words, lines = [], list[Line](), iter(_lines(text))
    unread: list[Line] = []
    for row, line in lines:
        if not _STARTS.match(line):
            words.append((row, line))
            continue
        following = next(lines, (0, ""))
        if line[0] != "1" or not re.match(r"2 ", following[1]):
            raise SatBeamError(
                f"Line {row} is one half of an element set, and the other half is missing. The "
                "file may be cut short. Download it again."
            )
        name = re.sub(r"^0 +", "", words.pop()[1]) if words else ""  # as Space-Track marks it
        entries.append((name[:80], (row, line), following))
        unread, words = unread + words, []
    if rows := [row for row, _ in unread + words]:
        warn(f"These lines belong to no element set, and are left out: {listed(rows)}.")
    return entries


def _fields(line: Line, form: re.Pattern[str]) -> re.Match[str]:
    if found := form.fullmatch(line[1]):
        return found
    raise SatBeamError(
        f"Line {line[0]} is cut short, or is not laid out as line {line[1][0]} of a TLE: "
        f"'{line[1]}'. Download the file again."
    )


def _checksum(text: str) -> str:
    return str((sum(int(c) for c in text if c in "0123456789") + text.count("-")) % 10)


def _element_set(
    name: str, number: int, place: str, first: re.Match[str], second: re.Match[str]
) -> ElementSet:
    check_model(int(first["model"] or 0))
    year, day = int(first["year"]), float(first["day"].replace(" ", "0"))
    if day >= 367:
        raise SatBeamError(f"The epoch is on day {day:.0f} of its year. Correct it.")
    new_year = datetime(year + (2000 if year < 57 else 1900), 1, 1, tzinfo=timezone.utc)
    return ElementSet(
        name,
        number,
        place,
        new_year + timedelta(days=day - 1),
        float(second["motion"]),
        int(second["eccentricity"]) / 1e7,
        float(second["inclination"]),
        float(second["node"]),
        float(second["perigee"]),
        float(second["anomaly"]),
        float(f"{first['sign']}.{first['drag']}e{first['power'].strip()}"),
    )
