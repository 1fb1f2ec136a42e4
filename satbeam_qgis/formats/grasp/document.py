"""Reading TICRA GRASP's far-field grid files (.grd) into plain values."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ...beams.grid.axes import MAX_NODES, GridAxes, check_shape
from ...errors import SatBeamError, about, counted
from ...geometry.types import Array
from ...reporting import Progress, no_progress, step, warn
from ..text import number, plain, read_text

MAX_FILE_MB = 300
MAX_SETS = 2000
MAX_POINTS = 10_000_000  # of all sets, with those that a ragged grid leaves out
THETA_PHI, CIRCULAR, CO_CROSS, _POWER = 1, 2, 3, 9  # ICOMP; 4 is major and minor
_KINDS = {
    1: "uv",
    4: "elevation-over-azimuth",
    5: "elevation-and-azimuth",
    6: "azimuth-over-elevation",
    7: "polar",
    9: "elevation-over-azimuth",
    10: "azimuth-over-elevation",
}
_AZIMUTH_ALONG_X = (9, 10)  # these are 4 and 6 with the azimuth's sign changed
_LINES_AT_ONCE = 20_000
_SIZE_LINE = re.compile(r"\n[ \t]*(\d\d{1,8}|[2-9])[ \t,;]+(\d{1,9})[ \t,;]+([01])[ \t]*(?=\n)")
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}(?![\d.,]))")  # Fortran's 0.12-100
_TOUCHING = re.compile(r"(?<=\d)(?=[+-])")  # numbers that fill their columns

Line = tuple[int, str]


@dataclass(frozen=True)
class GraspSet:
    label: str  # its frequency or number; empty if the file has one set
    axes: GridAxes
    polarisation: int  # ICOMP
    components: Array  # complex (2, rows, columns), in square roots of gain; NaN where left out


class _Lines:
    """The lines that are not blank."""

    def __init__(self, lines: list[str], first: int) -> None:
        numbered = enumerate(islice(lines, first, None), first + 1)
        self.rest: Iterator[Line] = (line for line in numbered if line[1].strip())
        self.number = first

    def take(self, count: int, what: str) -> list[Line]:
        lines = list(islice(self.rest, count))
        self.number = lines[-1][0] if lines else self.number
        if len(lines) < count:
            raise SatBeamError(
                f"It ends at line {self.number}, before {what}. It is cut short, or a count in it "
                "is wrong. Copy or export it again."
            )
        return lines

    def reals(self, names: str) -> list[float]:
        return _numbers(self.take(1, names)[0], len(names.split()), names)

    def integers(self, names: str) -> list[int]:
        values = self.reals(names)
        if not all(value.is_integer() and abs(value) < 1e15 for value in values):
            raise SatBeamError(f"Line {self.number}: {names} must be whole numbers. Correct it.")
        return [int(value) for value in values]

    def points(self, count: int, width: int) -> Array:
        """The first two complex components of some points."""
        lines = self.take(count, "the last point of its grid")
        values = np.array([np.nan])
        with suppress(ValueError):  # the usual file needs no look at each line
            values = np.array([text.split() for _, text in lines], float)
        if values.shape != (count, width) or not np.isfinite(values).all():
            values = np.array([_numbers(line, width, "a point's field") for line in lines])
        if len(huge := np.flatnonzero(np.abs(values).max(axis=1) > 1e10)):
            raise SatBeamError(
                f"Line {lines[huge[0]][0]}: The field is over 200 dBi. Correct it, or export the "
                "far field again."
            )
        return (values[:, 0:4:2] + 1j * values[:, 1:4:2]).T


def read_grasp(path: str | Path, progress: Progress = no_progress) -> list[GraspSet]:
    """Every set of a file. Anything but a far field with gain in it is refused."""
    text = read_text(path, MAX_FILE_MB)
    with about(Path(path).name):
        start = re.search(r"^[^\S\n]{0,80}\+\+\+\+", text, re.MULTILINE)
        if start is None:
            raise SatBeamError(
                "It has no line that starts with ++++, so it is not a GRASP grid. Export a .grd "
                "file. SatBeam does not read cuts (.cut)."
            )
        _check_sizes(text, start.end())
        header, raw = text[: start.start()], text.split("\n")
        lines = _Lines(raw, header.count("\n") + 1)
        count, polarisation, width, grid = _layout(lines)
        centres = [lines.integers("IX IY") for _ in range(count)]
        sets, room = [], MAX_POINTS
        for index, label in enumerate(_labels(header, count)):
            axes, field = _set(
                lines, grid, centres[index], width, room, step(progress, index, count)
            )
            if polarisation == _POWER:  # the second component is a ratio
                field[1] = field[0] * 0
            sets.append(GraspSet(label, axes, polarisation, field))
            room -= field[0].size
        if extra := next(lines.rest, None):
            raise SatBeamError(
                f"Line {extra[0]} comes after the last grid's last point. Check NSET, NX and NY."
            )
        _check_last_line(raw)
    return sets


def _check_sizes(text: str, start: int) -> None:
    """Only NX NY KLIMIT has three whole numbers, so sets are sized before any is parsed."""
    room = MAX_POINTS
    while found := _SIZE_LINE.search(text, start):
        columns, rows = int(found[1]), int(found[2])
        if columns * rows > min(room, MAX_NODES):
            with about(f"Line {text.count(chr(10), 0, found.start()) + 2}"):
                _check_size(columns, rows, room)
        room, start = room - columns * rows, found.end()
        left = columns * rows if found[3] == "0" else 0
        while left > 100 and start < len(text):  # counting lines is quicker than searching them
            end = start + left * len("0 0 0 0\n")
            start, left = end, left - max(text.count("\n", start, end), 1)


def _check_size(columns: int, rows: int, room: int) -> None:
    check_shape(columns, rows)
    if columns * rows > room:
        raise SatBeamError(
            f"The sets have over {MAX_POINTS:,} points in total. Export fewer sets, or smaller "
            "grids."
        )


def _layout(lines: _Lines) -> tuple[int, int, int, int]:
    if (file_type := lines.integers("KTYPE")[0]) != 1:
        raise SatBeamError(f"Line {lines.number}: KTYPE is {file_type}. Export a standard 2D grid.")
    count, polarisation, components, grid = lines.integers("NSET ICOMP NCOMP IGRID")
    polarisation = abs(polarisation)  # negative where it is measured in other axes
    with about(f"Line {lines.number}"):
        if grid in (2, 3):
            raise SatBeamError(
                f"It holds a planar near field (IGRID {grid}), which is not a beam. Export the far "
                "field on a spherical grid."
            )
        if grid not in _KINDS:
            raise SatBeamError(
                f"IGRID is {grid}, which is not a kind of far-field grid that SatBeam reads. "
                "Export a uv, azimuth and elevation, or theta and phi grid (IGRID 1, 4 to 7, 9 "
                "or 10)."
            )
        if polarisation not in (1, 2, 3, 4, _POWER):
            what = "ratios, which hold no gain" if 5 <= polarisation <= 8 else "unknown components"
            raise SatBeamError(
                f"ICOMP is {polarisation}: it has {what}. Export linear, circular, or theta and "
                "phi components."
            )
        if components not in (2, 3):
            raise SatBeamError(
                f"NCOMP is {components}. Export a far field, which has 2 components."
            )
        if not 1 <= count <= MAX_SETS:
            raise SatBeamError(
                f"NSET is {count:,}. Export from 1 to {MAX_SETS:,} sets in each file."
            )
    if components == 3:
        warn(
            "The grid has three components, as a near field does. The third is left out. Its "
            "levels are gain only if it is a far field."
        )
    return count, polarisation, 2 * components, grid


def _set(
    lines: _Lines, grid: int, centre: list[int], width: int, room: int, progress: Progress
) -> tuple[GridAxes, Array]:
    first, last = np.reshape(lines.reals("XS YS XE YE"), (2, 2))
    if grid in _AZIMUTH_ALONG_X:
        first[0], last[0] = -first[0], -last[0]
    limits_line = lines.number
    columns, rows, ragged = lines.integers("NX NY KLIMIT")
    with about(f"Line {lines.number}"):
        _check_size(columns, rows, room)
        if ragged not in (0, 1):
            raise SatBeamError(f"KLIMIT is {ragged}. It must be 0 or 1.")
    with about(f"Line {limits_line}"), np.errstate(all="ignore"):
        steps = (last - first) / (columns - 1, rows - 1)
        start = np.minimum(first, last) + steps * centre
        axes = GridAxes(
            _KINDS[grid], tuple(start.tolist()), tuple(abs(steps).tolist()), (columns, rows)
        )
    field = np.full((2, rows * columns), complex(np.nan, np.nan))
    run = columns if ragged else _LINES_AT_ONCE
    for at in range(0, rows * columns, run):
        progress(at / (rows * columns))
        offset, count = 1, min(run, rows * columns - at)
        if ragged:
            offset, count = lines.integers("IS IN")
            if count and not (count > 0 and 1 <= offset <= columns - count + 1):
                raise SatBeamError(
                    f"Line {lines.number}: {count} points from column {offset} do not fit a row of "
                    f"{columns}. Correct it."
                )
        if count:
            field[:, at + offset - 1 : at + offset - 1 + count] = lines.points(count, width)
    across, down = np.sign(steps).astype(int)
    return axes, field.reshape(2, rows, columns)[:, ::down, ::across]


def _numbers(line: Line, count: int, what: str) -> list[float]:
    text = plain(line[1][:1000]).upper().replace("D", "E")
    text = _TOUCHING.sub(" ", _BARE_EXPONENT.sub("E", text)).replace(";", " ")
    words = [word.strip(",") for word in text.split()]
    if len(words) != count and ("." in text or " " not in text):  # then commas separate
        words = text.replace(",", " ").split()
    with about(f"Line {line[0]}"):
        if len(words) != count or len(line[1].rstrip()) > 1000:
            raise SatBeamError(
                f"It should have {counted(count, 'number[s]')}, for {what}, but reads "
                f"'{plain(line[1])[:60]}'. Correct this line, or the counts above it."
            )
        return [number(word) for word in words]


def _labels(header: str, count: int) -> list[str]:
    if count == 1:
        return [""]
    found = re.search(r"(?im)^FREQUENCIES *\[(\w+)\]:([\s\d.E+-]*)$", header)
    with suppress(SatBeamError):
        labels = [f"{number(f):g} {found[1]}" for f in found[2].split()] if found else []
        if len(set(labels)) == len(labels) == count:
            return labels
    return [f"set {index + 1}" for index in range(count)]


def _check_last_line(lines: list[str]) -> None:
    """0.25E-07 cut to 0.25 would still read as a number."""
    *before, last = lines[-1].split() or [""]
    whole = re.compile(r"[+-]?\d?\.\d{4,}[EeDd]?[+-]\d\d+")
    if before and all(map(whole.fullmatch, before)) and not whole.fullmatch(last):
        raise SatBeamError(f"Line {len(lines)} is cut short. Copy or export the file again.")
