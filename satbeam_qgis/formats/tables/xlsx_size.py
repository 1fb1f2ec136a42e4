"""Refusing an oversized sheet from its raw bytes, which is far quicker than parsing.

It knows the usual spellings of the XML. What it misses, the parser refuses when it gets there.
"""

import re
from typing import IO

from .layout import check_size

_CHUNK_BYTES = 1 << 18  # stays in the processor's cache


def check_sheet(stream: IO[bytes]) -> None:
    """Counts the rows that hold a value, and finds the last column that does."""
    chunk = stream.read(_CHUNK_BYTES)
    start = re.search(rb"<(\w{1,20}:|)sheetData", chunk)
    prefix = start[1] if start else b""
    row_end, value_end, text_end = (b"</%s%s>" % (prefix, tag) for tag in (b"row", b"v", b"is"))
    cell = b'<%sc r="' % prefix
    rows, widest, rest, skip = 0, 1, b"", len(cell)
    while chunk:
        # A text that stands in its cell counts like any other value.
        *whole, rest = (rest[-_CHUNK_BYTES:] + chunk).replace(text_end, value_end).split(row_end)
        filled = [(r, r.rfind(cell, 0, end)) for r in whole if (end := r.rfind(value_end)) >= 0]
        rows += len(filled)
        lasts = {row[at + skip : at + skip + 3] for row, at in filled if at >= 0}
        names = {last.partition(b'"')[0].rstrip(b"0123456789").decode("latin-1") for last in lasts}
        widest = max([widest, *map(column_number, names)])
        check_size(rows - 1, widest)  # one is the header
        chunk = stream.read(_CHUNK_BYTES)


def column_number(reference: str) -> int:
    """28 for `AB7`; 0 if it names no column."""
    letters = re.sub("[^A-Z]", "", reference[:8].upper())
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
