"""A placemark's description, which is HTML, as plain text and the named values that it lists."""

import html
import re

_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_NEW_ROW = re.compile(r"(?i)</?(?:tr|br|p|div|li|table)\b[^<>]*>")
_NEW_CELL = re.compile(r"(?i)<t[dh]\b[^<>]*>")
_NUMBER_FIRST = re.compile(r"[+\u2212-]?\d")
_LONGEST = 100_000  # characters that are read


def without_markup(text: str) -> str:
    return " ".join(html.unescape(_TAG.sub(" ", text)).split())


def read_description(markup: str) -> tuple[str, dict[str, str]]:
    """Values are kept apart, or the rows `FID 4` and `dBW 52` would read as 4 dBW."""
    markup = markup[:_LONGEST]
    lines = _NEW_ROW.split(markup) if _TAG.search(markup) else markup.splitlines()
    rows = [cells for line in lines if (cells := _cells(line))]
    texts, values = [], {}
    for row in _under_headings(rows):
        if len(row) == 2 and not _NUMBER_FIRST.match(row[0]):
            values[row[0].rstrip(" :=")] = row[1]
            texts.append(f"{' '.join(row)};")
        else:
            texts += row
    return " ".join(texts).rstrip(";"), values


def _cells(line: str) -> list[str]:
    cells = [text for cell in _NEW_CELL.split(line) if (text := without_markup(cell))]
    return re.split(r"(?<=[:=]) ?(?=[^ ])", cells[0], maxsplit=1) if len(cells) == 1 else cells


def _under_headings(rows: list[list[str]]) -> list[list[str]]:
    """A row of headings over one row of values, as a row for each value."""
    wide = [index for index, row in enumerate(rows) if len(row) > 1]
    if len(wide) != 2:
        return rows
    headings, values = (rows[index] for index in wide)
    if len(headings) != len(values) or any(map(_NUMBER_FIRST.match, headings)):
        return rows
    if len(values) == 2 and not _NUMBER_FIRST.match(values[0]) and headings[1].count("dB") == 0:
        return rows
    others = [row for row in rows if len(row) == 1]
    return others + [list(pair) for pair in zip(headings, values, strict=True)]
