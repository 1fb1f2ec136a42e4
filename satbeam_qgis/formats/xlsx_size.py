"""Refusing an oversized sheet from its raw bytes, which is far quicker than parsing.

It knows the usual spellings of the XML. What it misses, the parser refuses when it gets there.
"""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import IO

from .table_layout import MAX_CELLS, MAX_ROWS, check_size

_CHUNK_BYTES = 1 << 20


def check_sheet(stream: IO[bytes]) -> None:
    """Counts the rows that hold a value, and finds the last column that does."""
    head = stream.read(_CHUNK_BYTES)
    start = re.search(rb"<(\w{1,20}:|)sheetData", head)
    row_end, value_end, text_end = (
        b"</%s%s>" % (start[1] if start else b"", tag) for tag in (b"row", b"v", b"is")
    )
    rows, widest, rest = 0, MAX_CELLS // MAX_ROWS, b""  # up to this width, only rows count
    for chunk in chain([head], _read_ahead(stream)):
        data, at = rest[-_CHUNK_BYTES:] + chunk, 0
        *whole, rest = data.split(row_end)
        rows += sum(value_end in row or text_end in row for row in whole)
        while found := _filled_cell_past(widest).search(data, at):
            at, widest = found.end(), column_number(found[1].decode())
            check_size(1, widest)
        check_size(rows - 1, widest)  # one is the header


def column_number(reference: str) -> int:
    """28 for `AB7`; 0 if it names no column."""
    letters = re.sub("[^A-Z]", "", reference[:8].upper())
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _read_ahead(stream: IO[bytes]) -> Iterator[bytes]:
    """Unpacking is half the work, and another core can do it."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(stream.read, _CHUNK_BYTES)
        while chunk := coming.result():
            coming = pool.submit(stream.read, _CHUNK_BYTES)
            yield chunk


def _filled_cell_past(column: int) -> re.Pattern[bytes]:
    """Matches a cell that is right of a column, and has more than a style."""
    name = ""
    while column:
        column, letter = divmod(column - 1, 26)
        name = chr(65 + letter) + name
    later = [f"[A-Z]{{{len(name) + 1},4}}"] + [
        f"{name[:i]}[{chr(ord(letter) + 1)}-Z][A-Z]{{{len(name) - i - 1}}}"
        for i, letter in enumerate(name)
        if letter < "Z"
    ]
    return re.compile(rf'c r="({"|".join(later)})\d{{1,9}}"[^>/]{{0,99}}>\s{{0,99}}<(?!/)'.encode())
