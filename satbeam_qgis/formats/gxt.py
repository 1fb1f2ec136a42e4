"""Reading the ITU's GXT files (Circular Letter CR/58) into plain values."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..beams.contoured import Peak
from ..beams.regions import Contour
from ..errors import SatBeamError, about
from ..reporting import warn
from .text import number, read_text

LonLat = tuple[float, float]


@dataclass
class Diagram:
    """The gain contours of one beam. `header` has the file's keys and the diagram's own."""

    header: dict[str, str]
    peaks: list[Peak] = field(default_factory=list)
    contours: list[Contour] = field(default_factory=list)


@dataclass
class ServiceRegion:
    header: dict[str, str]
    name: str
    discrete: bool  # separate points, not an outline
    lonlat_deg: list[LonLat]


@dataclass
class Gxt:
    sat_lon_deg: float
    diagrams: list[Diagram]
    regions: list[ServiceRegion]


@dataclass
class _Section:
    name: str
    line: int
    entries: dict[str, tuple[int, str]] = field(default_factory=dict)  # key: line, value

    def text(self, key: str) -> str:
        return self.entries.get(key, (0, ""))[1]

    def texts(self) -> dict[str, str]:
        """The header's own words. Counts are left out, since they describe only the file."""
        return {key: value for key, (_, value) in self.entries.items() if key[:2] != "n_"}

    def number(self, key: str) -> float:
        if not self.text(key):
            raise SatBeamError(f"Line {self.line}: [{self.name}] has no '{key}'. Add it.")
        line, value = self.entries[key]
        with about(f"Line {line}"):
            return number(value)

    def points(self) -> list[LonLat]:
        points = [
            _point(*entry) for key, entry in self.entries.items() if re.fullmatch(r"p\d*", key)
        ]
        self.check_count("n_point", len(points))
        return points

    def check_count(self, key: str, found: int) -> None:
        if self.text(key) and self.number(key) != found:
            line, value = self.entries[key]
            raise SatBeamError(
                f"Line {line}: [{self.name}] says {key}={value}, but {found} follow. "
                "If the file was cut short, get it again; otherwise correct the count."
            )


def read_gxt(path: str | Path) -> Gxt:
    text = read_text(path)
    with about(Path(path).name):
        sections = _sections(text)
        main = next((s for s in sections if s.name.lower() == "geomain"), None)
        if main is None:
            raise SatBeamError("There is no [GeoMain] section. Check that it is a GXT file.")
        gxt = Gxt(main.number("long_nom"), [], [])
        starts = [i for i, s in enumerate(sections) if s.name.lower().endswith("header")]
        for start, end in zip(starts, [*starts[1:], None], strict=False):
            head, body = sections[start], sections[start + 1 : end]
            header = {**main.texts(), **head.texts()}
            del header["long_nom"]
            if head.name.lower() == "coheader":
                gxt.diagrams.append(_diagram(header, head, body))
            elif head.name.lower() == "saheader":
                gxt.regions += _regions(header, head, body)
            else:
                warn(f"Line {head.line}: left out [{head.name}], which is no beam or service area.")
        main.check_count("n_diag", len(starts))
        return gxt


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for line, content in enumerate(map(str.strip, text.splitlines()), 1):
        if not content or content[0] in ";#":
            continue
        if content[0] == "[" and content[-1] == "]":
            sections.append(_Section(content[1:-1].strip(), line))
            continue
        key, equals, value = content.partition("=")
        key = key.strip().lower()
        if not equals or not sections:
            raise SatBeamError(
                f"Line {line}: '{content[:40]}' is neither a [section] nor a key=value in one. "
                "Check that it is a whole GXT file."
            )
        if key in sections[-1].entries:
            raise SatBeamError(f"Line {line}: '{key}' is given twice in [{sections[-1].name}].")
        sections[-1].entries[key] = (line, value.strip())
    return sections


def _named(body: list[_Section], letters: str) -> list[_Section]:
    return [s for s in body if re.fullmatch(rf"{letters}\s*\d+", s.name, re.IGNORECASE)]


def _diagram(header: dict[str, str], head: _Section, body: list[_Section]) -> Diagram:
    diagram = Diagram(header)
    for section in _named(body, "b"):
        level_db = section.number("gain") if section.text("gain") else None
        diagram.peaks += [Peak(*point, level_db) for point in section.points()]
    for section in _named(body, "c"):
        level_db, points = section.number("gain"), section.points()
        with about(f"Line {section.line}"):
            diagram.contours.append(Contour(level_db, tuple(points)))
    head.check_count("n_bore", len(_named(body, "b")))
    head.check_count("n_cont", len(diagram.contours))
    return diagram


def _regions(header: dict[str, str], head: _Section, body: list[_Section]) -> list[ServiceRegion]:
    regions = [
        ServiceRegion(header, s.text("rgn_name"), s.text("discrete").upper() == "Y", s.points())
        for s in _named(body, "sr")
    ]
    head.check_count("n_rgn", len(regions))
    return regions


def _point(line: int, value: str) -> LonLat:
    with about(f"Line {line}"):
        pair = value.split(";")
        if len(pair) != 2:
            raise SatBeamError(f"'{value[:40]}' is no point. Write longitude;latitude.")
        lon_deg, lat_deg = map(number, pair)
        if abs(lon_deg) > 360 or abs(lat_deg) > 90:
            raise SatBeamError(f"'{value}' is not on the Earth. Write longitude;latitude.")
        return lon_deg, lat_deg
