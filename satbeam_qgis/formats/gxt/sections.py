"""The sections and values of a GXT file, each with its line."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ...errors import SatBeamError, about
from ...reporting import warn
from ..text import degrees, number

LonLat = tuple[float, float]

CUT_SHORT = "If the file was cut short, get it again"
NOTE = "; SatBeam:"  # a comment to other programs, and keys to this one
_POINT_KEY = re.compile(r"p(\d{0,9})")


@dataclass
class Section:
    name: str
    line: int
    entries: dict[str, tuple[int, str]] = field(default_factory=dict)  # key: line, value
    notes: dict[str, str] = field(default_factory=dict)
    fault: str = ""  # kept until the section is used, so that an unknown kind is never fatal

    @property
    def kind(self) -> str:
        """Such as `coheader`, or `c` for [C12]."""
        return "".join(self.name.lower().split()).rstrip("0123456789")

    def check(self) -> None:
        if self.fault:
            raise SatBeamError(self.fault)

    def text(self, key: str) -> str:
        return self.entries.get(key, (0, ""))[1]

    def texts(self) -> dict[str, str]:
        """The header's own words. Counts are left out, since they describe only the file."""
        return {key: value for key, (_, value) in self.entries.items() if key[:2] != "n_"}

    def number(self, key: str, read: Callable[[str], float] = number) -> float:
        if not self.text(key):
            raise SatBeamError(
                f"Line {self.line}: [{self.name}] has no '{key}'. {CUT_SHORT}; otherwise add it."
            )
        line, value = self.entries[key]
        with about(f"Line {line}"):
            return read(value)

    def points(self) -> list[LonLat]:
        """In the order of their numbers."""
        numbered = sorted(
            (int(found[1] or 1), *entry)
            for key, entry in self.entries.items()
            if (found := _POINT_KEY.fullmatch(key))
        )
        points = [_point(line, value) for _, line, value in numbered]
        self.check_count("n_point", len(points))
        if not self.text("n_point"):
            for expected, (index, line, _) in enumerate(numbered):
                if index != numbered[0][0] + expected:
                    raise SatBeamError(
                        f"Line {line}: the points of [{self.name}] skip or repeat a number. "
                        "If none is missing, say how many there are with n_point."
                    )
        return points

    def check_count(self, key: str, found: int) -> None:
        if self.text(key) and self.number(key) != found:
            line, value = self.entries[key]
            raise SatBeamError(
                f"Line {line}: [{self.name}] says {key}={value}, but {found} follow. "
                f"{CUT_SHORT}; otherwise correct the count."
            )


def sections_of(text: str) -> list[Section]:
    """What stands above the first section makes one with no name."""
    sections = [Section("", 1)]
    lines = text.split("\n")
    for line, content in enumerate(map(str.strip, lines), 1):
        section = sections[-1]
        if content.lower().startswith(NOTE.lower()):
            section.notes.update(re.findall(r"(\w+)=(\S+)", content[:200].lower()))
        if not content or content.startswith((";", "#", "//")):
            continue
        if heading := re.fullmatch(r"\[([^\]]{1,60})\]\s*([;#].*)?", content):
            sections.append(Section(heading[1].strip(), line))
            continue
        key, equals, value = content.partition("=")
        key = "".join(key.lower().split())
        if not equals or not section.name:
            fault = f"'{content[:40]}' is neither a [section] nor a key=value line inside a section"
        elif key in section.entries:
            fault = f"'{key[:40]}' is given twice in [{section.name}]"
        else:
            section.entries[key] = (line, value.strip())
            continue
        section.fault = section.fault or (
            f"Line {line}: {fault}. {CUT_SHORT}; otherwise correct the line."
        )
    _check_last_point(sections[-1], len(lines))
    if sections[0].fault and len(sections) > 1:
        warn(
            f"The text above [{sections[1].name}], which is on line {sections[1].line}, is left "
            "out."
        )
    return sections[1:]


def _check_last_point(section: Section, last_line: int) -> None:
    """A file that is cut inside its last number still has all its counts right."""
    points = [entry for key, entry in section.entries.items() if _POINT_KEY.fullmatch(key)]
    if len(points) < 2 or points[-1][0] != last_line:
        return
    *earlier, last = (value for _, value in points)
    *decimals, last_decimals = (
        len(value.rpartition(";")[2].replace(",", ".").partition(".")[2]) for _, value in points
    )
    half_closed = earlier[0].startswith(last) and earlier[0][len(last) :].strip(".,0")
    if half_closed or (len(set(decimals)) == 1 and last_decimals < decimals[0]):
        section.fault = section.fault or (
            f"Line {last_line}: the file stops in the middle of '{last[:40]}'. {CUT_SHORT}; "
            "otherwise end the line."
        )


def _point(line: int, value: str) -> LonLat:
    with about(f"Line {line}"):
        pair = value.rstrip(";").split(";")
        if len(pair) == 1:  # a comma separates only where it cannot be a decimal mark
            pair = value.replace(",", " ").split() if "." in value else value.split()
        if len(pair) != 2:
            raise SatBeamError(f"'{value[:40]}' is not a point. Write it as longitude;latitude.")
        try:
            lon_deg, lat_deg = map(number, pair)
        except SatBeamError:
            lon_deg, lat_deg = degrees(pair[0], "EW"), degrees(pair[1], "NS")
        if abs(lon_deg) > 360 or abs(lat_deg) > 90:
            raise SatBeamError(
                f"'{value[:40]}' is not on the Earth. Write it as longitude;latitude."
            )
        return lon_deg, lat_deg
