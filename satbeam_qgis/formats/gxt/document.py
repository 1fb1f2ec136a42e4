"""The ITU's GXT files (Circular Letter CR/58), to and from plain values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...beams.contoured.base import Peak
from ...beams.contoured.regions import Contour
from ...design.contours.levels import written_units
from ...design.contours.pieces import MOST_VERTICES
from ...errors import SatBeamError, about, check_range, listed
from ...parallel import check_cancelled
from ...reporting import warn
from ..text import decibels, degrees, read_text
from .sections import CUT_SHORT, NOTE, LonLat, Section, sections_of

FILE_KEYS = ("ntc_id", "adm", "sat_name")  # of [GeoMain]; the other keys are a diagram's
DECIMALS = 4  # 11 m on the ground


@dataclass
class Diagram:
    """The gain contours of one beam. `header` has the file's keys and the diagram's own."""

    header: dict[str, str]
    peaks: list[Peak] = field(default_factory=list)
    contours: list[Contour] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)  # `unit` and `levels`, if SatBeam said
    # By contour's index: the `first` or `last` points, or `both`, that only take it to the horizon.
    added: dict[int, str] = field(default_factory=dict)
    units: list[str] = field(default_factory=list, compare=False)  # written after its levels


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


def without_added(contours: list[Contour], added: dict[int, str]) -> list[Contour]:
    """The contours as they were drawn. A beam extends them again, and on past the horizon."""
    out = list(contours)
    for index, ends in added.items():
        points = out[index].lonlat_deg
        points = points[ends in ("first", "both") : len(points) - (ends in ("last", "both"))]
        if len(points) > 1:
            out[index] = replace(out[index], lonlat_deg=points)
    return out


def read_gxt(path: str | Path) -> Gxt:
    text = read_text(path)
    with about(Path(path).name):
        return parse_gxt(text)


def parse_gxt(text: str) -> Gxt:
    """Files of one satellite that were put end to end read as one."""
    if (count := max(text.count("="), text.count("["), text.count("\n") // 4)) > MOST_VERTICES:
        raise SatBeamError(
            f"It has about {count:,} points, and the limit is {MOST_VERTICES:,}. Split it into "
            "several files, each with fewer diagrams."
        )
    sections = [s for s in sections_of(text) if not _is_format_info(s)]
    starts = [i for i, s in enumerate(sections) if s.kind == "geomain"]
    if not starts:
        raise SatBeamError(
            f"There is no [GeoMain] section up to line {text.rstrip().count(chr(10)) + 1}, "
            "where the file ends. Check that it is a whole GXT file."
        )
    if len(starts) == 1:  # it may stand anywhere
        sections.insert(0, sections.pop(starts[0]))
        starts = [0]
    _report_strays(sections[: starts[0]])
    gxt = Gxt(_longitude(sections[starts[0]]), [], [])
    for main, *body in _groups(sections, starts):
        if _longitude(main) != gxt.sat_lon_deg:
            raise SatBeamError(
                f"Line {main.line}: a second [GeoMain] has another long_nom. Split the file there."
            )
        _add_diagrams(gxt, main, body)
    return gxt


def gxt_text(gxt: Gxt) -> str:
    """A file of the gain contours. Its [GeoMain] comes from the first diagram's header."""
    main = gxt.diagrams[0].header
    lines = ["[FormatInfo]", "format_ver=2" if main.get("ntc_id") else "format_ver=1", "[GeoMain]"]
    lines += [f"{key}={one_line(main[key])}" for key in FILE_KEYS if key in main]
    lines += [f"long_nom={_spelled(gxt.sat_lon_deg)}", f"n_diag={len(gxt.diagrams)}"]
    for diagram in gxt.diagrams:
        check_cancelled()
        lines.append("[COHeader]")
        for key, value in diagram.header.items():
            if not re.fullmatch(r"(?!n_|long_nom$)[a-z][a-z0-9_]*", key):
                warn(
                    f"The header's key '{one_line(key)[:40]}' is left out, because GXT cannot "
                    "hold it."
                )
            elif key not in FILE_KEYS:
                lines.append(f"{key}={one_line(value)}")
        lines += [f"n_bore={len(diagram.peaks)}", f"n_cont={len(diagram.contours)}"]
        if diagram.notes:
            lines.append(" ".join([NOTE, *(f"{k}={v}" for k, v in diagram.notes.items())]))
        for index, peak in enumerate(diagram.peaks, 1):
            gain = [] if peak.level_db is None else [f"gain={_spelled(peak.level_db)}"]
            lines += [f"[B{index}]", *gain, f"p={_pairs([(peak.lon_deg, peak.lat_deg)])[0]}"]
        for index, contour in enumerate(diagram.contours, 1):
            points = contour.lonlat_deg
            lines += [f"[C{index}]", f"gain={_spelled(contour.level_db)}", f"n_point={len(points)}"]
            lines += [f"p{i}={pair}" for i, pair in enumerate(_pairs(points), 1)]
            if ends := diagram.added.get(index - 1):
                lines.append(f"{NOTE} added={ends}")
    return "\n".join(lines) + "\n"


def one_line(text: str) -> str:
    """Text that cannot start a key or a section of its own."""
    return "".join(c if c.isprintable() else " " for c in text).strip()


def _spelled(value: float) -> str:
    """Two decimals, and up to six where they are needed."""
    digits = f"{round(value, 6) + 0.0:.6f}"
    return digits[:-4] + digits[-4:].rstrip("0")


def _pairs(lonlat_deg: Sequence[tuple[float, float]]) -> list[str]:
    form, zero = f"%.{DECIMALS}f;%.{DECIMALS}f", f"{0:.{DECIMALS}f}"
    return [(form % (lon, lat)).replace("-" + zero, zero) for lon, lat in lonlat_deg]


def _is_format_info(section: Section) -> bool:
    if section.kind != "formatinfo":
        return False
    section.check()
    if (version := section.text("format_ver")) and version[0] not in "12":
        warn(f"The file has format_ver={version[:40]}, and is read as version 2.")
    return True


def _longitude(main: Section) -> float:
    main.check()
    lon_deg = main.number("long_nom", lambda text: degrees(text, "EW"))
    with about(f"Line {main.entries['long_nom'][0]}"):
        check_range("long_nom", lon_deg, -180, 360, "degrees")
    return lon_deg


def _groups(sections: list[Section], starts: list[int]) -> list[list[Section]]:
    return [sections[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]


def _add_diagrams(gxt: Gxt, main: Section, sections: list[Section]) -> None:
    starts = [i for i, s in enumerate(sections) if s.kind.endswith("header")]
    _report_strays(sections[: starts[0]] if starts else sections)
    for head, *body in _groups(sections, starts):
        header = {**main.texts(), **head.texts()}
        del header["long_nom"]
        if head.kind == "coheader":
            gxt.diagrams.append(_diagram(header, head, body))
        elif head.kind == "saheader":
            gxt.regions += _regions(header, head, body)
        else:
            warn(
                f"Line {head.line}: [{head.name}] is left out, because it is not a beam or a "
                "service area."
            )
    if not starts and not main.text("n_diag"):
        raise SatBeamError(f"Line {main.line}: no diagram follows [{main.name}]. {CUT_SHORT}.")
    if main.text("n_diag") and main.number("n_diag") < len(starts):
        warn(
            f"The file says n_diag={main.text('n_diag')}, but has {len(starts)}. All the diagrams "
            "are read."
        )
    else:
        main.check_count("n_diag", len(starts))


def _report_strays(sections: list[Section]) -> None:
    for section in sections:
        if section.kind in ("b", "c", "sr"):
            header = "SAHeader" if section.kind == "sr" else "COHeader"
            raise SatBeamError(
                f"Line {section.line}: [{section.name}] belongs under a [{header}]. Add one."
            )
    if sections:
        names = listed([f"[{s.name}] on line {s.line}" for s in sections])
        warn(
            "These sections are left out, because they are not part of a beam or a service area: "
            f"{names}."
        )


def _members(head: Section, body: list[Section], counts: dict[str, str]) -> list[list[Section]]:
    """The sections of each kind; `counts` has the key that says how many there should be."""
    for section in (head, *(s for s in body if s.kind in counts)):
        section.check()
    _report_strays([s for s in body if s.kind not in counts])
    members = [[s for s in body if s.kind == kind] for kind in counts]
    if not members[-1]:  # only a count tells an empty diagram from a lost one
        head.number(list(counts.values())[-1])
    for key, own in zip(counts.values(), members, strict=True):
        head.check_count(key, len(own))
    return members


def _some_points(section: Section) -> list[LonLat]:
    points = section.points()
    if not points:
        section.number("n_point")
    return points


def _diagram(header: dict[str, str], head: Section, body: list[Section]) -> Diagram:
    diagram = Diagram(header, notes=head.notes)
    boresights, contours = _members(head, body, {"b": "n_bore", "c": "n_cont"})
    diagram.units = written_units([section.text("gain") for section in (*boresights, *contours)])
    for section in boresights:
        level_db = section.number("gain", decibels) if section.text("gain") else None
        if not (points := section.points()):
            raise SatBeamError(
                f"Line {section.line}: [{section.name}] has no 'p'. Add its longitude and latitude."
            )
        with about(f"Line {section.line}"):
            diagram.peaks += [Peak(*point, level_db) for point in points]
    for section in contours:
        gain_db, points = section.number("gain", decibels), _some_points(section)
        if len(points) < 2:
            warn(
                f"Line {section.line}: [{section.name}] is left out, because it has fewer than "
                "two points."
            )
            continue
        if ends := section.notes.get("added"):
            diagram.added[len(diagram.contours)] = ends
        with about(f"Line {section.line}"):
            diagram.contours.append(Contour(gain_db, tuple(points)))
    return diagram


def _regions(header: dict[str, str], head: Section, body: list[Section]) -> list[ServiceRegion]:
    regions = []
    for section in _members(head, body, {"sr": "n_rgn"})[0]:
        name, discrete = section.text("rgn_name"), section.text("discrete")[:1].upper() == "Y"
        if points := _some_points(section):
            regions.append(ServiceRegion(header, name, discrete, points))
        else:
            warn(f"Line {section.line}: [{section.name}] is left out, because it has no points.")
    return regions
