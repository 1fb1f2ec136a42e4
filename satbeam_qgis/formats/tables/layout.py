"""Finding the table in a file that a person laid out: its separator, header and rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from ...errors import SatBeamError, listed
from ...reporting import Progress, no_progress, warn
from .headings import UNITS, name_and_note, spelled_out, words

Cell = str | float | None  # a float was stored as a number, so it has no decimal mark to doubt
Row = tuple[int, Sequence[Cell]]  # its number in the file, and its cells

MAX_ROWS = 500_000
MAX_COLUMNS = 1000
MAX_CELLS = 10_000_000
SAMPLE_ROWS = 200  # the header is among these

_UNIT_WORDS = {*UNITS, *"ds", "percent", "min", "minutes", "sec", "seconds", "utc"}
_USUAL_NAMES = re.compile(
    r"name|id|epoch|[xy](mm)?|power|phase|epfd.*|percent.*|"
    r"(sat|bore)?(lat|lon|lng).{0,9}|m(aj|in)or.*"
)
_TOTAL = re.compile(
    r"(?i)(grand |sub)?(totals?|sum|average|totales|promedio|suma|somme|moyenne|soma|m\u00e9dia|"
    r"summe|gesamt|mittelwert|итого|всего|合计|总计|平均|المجموع):?"
)
# A name that another separator would cut.
_UNSPLIT = re.compile(r"^$|[;,|]$|^[^(\[]*[^\W\d][;,|]\w")
_NUMERIC = re.compile(r"(?i)[NSEW]?[^\w]{0,3}\d[\d\W\u00baEDMSNW]{0,40}(deg\w*|dB\S*|[a-z]{4,5})?")
_RANGE_NOTE = re.compile(
    r"[(\[]?[+-]?\d+(\.\d+)? ?(-|\u2013|\.\.+|\u2026|to) ?\+?(1|100|90|180|360)(\.0)? ?%?[)\]]?"
)
_WORDS = re.compile(r'"[^"]*"(?!\S)|\S+(?: (?:[(\[][^()\[\]]{0,20}[)\]]|[NSEW])(?!\S))?')
_DELIMITERS = ("\t", ";", ",", "|")
_EMPTY_ROW = "".join(_DELIMITERS) + " \n"
# Tabs or spaces that line columns up may be repeated; the last splits at every space.
_SEPARATORS = (*_DELIMITERS, r"\t+", r"\s{2,}|\t", " ")


def check_size(rows: int, columns: int = 1) -> None:
    for count, most, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > most:
            raise SatBeamError(
                f"It has more than {most:,} {what}. Split it, or leave out what you do not need."
            )


def is_blank(cell: Cell) -> bool:
    return cell is None or cell == ""


def as_text(cell: Cell) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else cell or ""


def find_header(rows: Sequence[Row]) -> tuple[int, tuple[int, int]]:
    """The index of the header, and its merit: how many usual names, and columns of numbers."""
    sample = [cells for _, cells in rows[:SAMPLE_ROWS]]
    counts = Counter(i for cells in sample for i, cell in enumerate(cells) if _is_numeric(cell))
    most = max(counts.values(), default=0)
    numeric = {index for index, count in counts.items() if 2 * count >= most}

    def merit(cells: Sequence[Cell]) -> tuple[int, int, int]:
        names = {i: str(c) for i, c in enumerate(cells) if c and not _is_numeric(c)}
        usual = sum(bool(_USUAL_NAMES.fullmatch(name_and_note(n)[0])) for n in names.values())
        over_numbers = len(numeric & names.keys())
        return usual if over_numbers or not numeric else 0, over_numbers, len(names)

    merits = [merit(cells) for cells in sample] or [(0, 0, 0)]
    for index in range(1, len(sample)):  # it may name more columns than the header above it
        if merits[index - 1][0] and _are_units(_unlike(sample[index], sample[index - 1])):
            merits[index] = (0, 0, 0)
    best = max(merits, key=lambda m: (m[0] + m[1], m[2]))
    return merits.index(best), best[:2]


def header_and_body(rows: Sequence[Row], word: str) -> tuple[list[str], list[Row]]:
    """Titles and comments are left out. `word` is what the file calls a row."""
    if not rows:
        raise SatBeamError("It is empty. Check that it is the right file.")
    at, merit = find_header(rows)
    first = rows[at][1]
    if not any(merit) and any(map(_is_numeric, first)):
        raise SatBeamError(
            "It has no header. Add a first row that names the columns, such as: name, lon, lat."
        )
    header = ["" if cell is None else " ".join(str(cell).split()) for cell in first]
    header[0] = header[0].lstrip("# ") or header[0]
    body, skipped = [], [number for number, _ in rows[:at]]
    for index, row in enumerate(rows[at + 1 :]):
        number, cells = row
        filled = cells if cells[0] else [cell for cell in cells if not is_blank(cell)]
        if index == 0 and cells != first and _are_units(units := _unlike(cells, first)):
            for i, unit in enumerate(units[: len(header)]):
                header[i] = f"{header[i]} ({unit.strip('()[]')})".strip() if unit else header[i]
        elif cells == first or _is_remark(filled) or _TOTAL.fullmatch(str(filled[0])):
            skipped.append(number)
        else:
            body.append(row)
    if skipped:
        warn(
            f"These {word}s are left out as titles, remarks, totals or repeated headers: "
            f"{listed(skipped)}."
        )
    return header, body


def split_text(text: str, progress: Progress = no_progress) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator that gives them the best header."""
    # A spreadsheet may save a million empty rows under its table.
    end = text.find("\n", len(text.rstrip(_EMPTY_ROW)))
    text = text if end < 0 else text[: end + 1]
    check_size(text.count("\n") - SAMPLE_ROWS)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _merit(lines, candidate))
    _check_lines(lines, separator)
    rows: list[Row] = []
    cells = 0
    for row in _rows(lines, separator):
        if len(rows) % 5000 == 0:
            progress(row[0] / len(lines))
        rows.append(row)
        if (cells := cells + len(row[1])) > MAX_CELLS:
            check_size(len(rows), cells // len(rows) + 1)
    return rows, separator


def _check_lines(lines: list[str], separator: str) -> None:
    """Refuse a table that is past a limit, before its rows are parsed."""
    sample = list(islice(_rows(lines, separator), SAMPLE_ROWS))
    number, header = sample[find_header(sample)[0]] if sample else (0, [])
    body = [line for line in lines[number:] if line.strip(_EMPTY_ROW)]
    check_size(len(body), len(header))
    if separator in _DELIMITERS:
        marks = (line.count(separator) for line in body if '"' not in line)
        check_size(1, max(marks, default=0) + 1)


def _merit(lines: list[str], separator: str) -> tuple[int, int, int]:
    rows: list[Row] = []
    failed = True
    with suppress(SatBeamError):  # raised again if this separator wins
        rows.extend(islice(_rows(lines, separator), SAMPLE_ROWS))
        failed = False
    at, merit = find_header(rows)
    if not rows or len(header := rows[at][1]) < 2:
        return 0, 0, failed  # its error says more than a table of one column would
    if separator not in _DELIMITERS and any(_UNSPLIT.search(str(name)) for name in header):
        return 0, 0, 0
    misfits = sum(len(cells) != len(header) for _, cells in rows[at:])
    sound = min(merit) > 0 and 2 * misfits < len(rows) - at
    # Spaces also stand inside names, so they separate only where nothing else does.
    return sound * (1 if separator in _SEPARATORS[-2:] else 2), sum(merit), -misfits


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    delimited = len(separator) == 1 and separator != " "
    for number, cells in (_delimited if delimited else _aligned)(lines, separator):
        if len(cells) > MAX_COLUMNS:
            check_size(1, len(cells))
        trimmed = tuple(map(str.strip, cells))  # the garbage collector passes over tuples of text
        if any(trimmed):
            yield number, trimmed


def _aligned(lines: list[str], separator: str) -> Iterable[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        line = re.sub(r"^#\s+", "#", line.strip())  # the mark of a remark is no cell
        if separator == " ":
            cells = [word[0] for word in islice(_WORDS.finditer(line), MAX_COLUMNS + 1)]
        else:
            cells = re.split(separator, line, maxsplit=MAX_COLUMNS)
        yield number, [c[1:-1] if len(c) > 1 and c[0] == c[-1] == '"' else c for c in cells]


def _delimited(lines: list[str], separator: str) -> Iterable[tuple[int, list[str]]]:
    def reader(source: Iterable[str], strict: bool) -> Iterator[list[str]]:
        ended = (line + "\n" for line in source)
        return csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)

    start, end = 0, 0

    def counted() -> Iterator[str]:
        nonlocal end
        for line in lines:
            end += 1
            if len(line) >= MAX_COLUMNS and '"' not in line:
                check_size(1, line.count(separator))
            yield line

    try:
        for cells in reader(counted(), strict=False):
            if "\n" in "".join(cells):  # a stray quote would swallow rows in silence
                list(reader(lines[start:end], strict=True))
            yield start + 1, cells
            start = end
    except (csv.Error, ValueError) as error:
        if isinstance(error, SatBeamError):
            raise
        raise SatBeamError(
            f"Line {start + 1} has a quotation mark that is not closed, or a value of more than "
            "131,072 characters. Correct it."
        ) from None


def _is_numeric(cell: Cell) -> bool:
    return bool(_NUMERIC.fullmatch(cell)) if isinstance(cell, str) else cell is not None


def _is_remark(filled: Sequence[Cell]) -> bool:
    start = str(filled[0])
    if start[:1].isalnum():
        return False
    filled = [cell for cell in filled if not is_blank(cell)]
    ruled = all(isinstance(cell, str) and not cell.strip("-=+|_:` ") for cell in filled)
    return ruled or (start.startswith("#") and not any(map(_is_numeric, filled[1:])))


def _unlike(cells: Sequence[Cell], above: Sequence[Cell]) -> list[str]:
    """A row's texts, without the headings that were merged down into it."""
    return ["" if cell in above[i : i + 1] else as_text(cell) for i, cell in enumerate(cells)]


def _are_units(cells: list[str]) -> bool:
    """Whether half of a row's cells name units, and none could be a value."""
    known = []
    for cell in (cell for cell in cells if cell.strip("- ")):
        note = words(spelled_out(f"({cell})"))
        if _RANGE_NOTE.fullmatch(cell):
            continue
        if _is_numeric(cell) or (re.match(r"\W*\d", cell) and "/" not in cell):
            return False
        known.append(not _UNIT_WORDS.isdisjoint(note[:1]) or "degrees" in note)
    return any(known) and 2 * sum(known) >= len(known)
