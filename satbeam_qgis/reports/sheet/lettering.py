"""The size of text in the page's typeface, and how to fit it into a box."""

import re
import threading
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.ft2font import FT2Font

from ..page import printable
from .drawing import MM_A_POINT

FONT = "DejaVu Sans"  # matplotlib brings it, so the page is the same on every machine
_LOCK = threading.Lock()
_ELLIPSIS = "\u2026"


def one_line(words: object) -> str:
    return " ".join(printable(words).split())


def width_mm(words: str, size_pt: float, bold: bool = False) -> float:
    return size_pt * MM_A_POINT * sum(_width_em(letter, bold) for letter in words)


def is_plain(words: str) -> bool:
    """Whether the typeface can write it letter by letter, from left to right."""
    with _LOCK:
        return all(
            _font(False).get_char_index(ord(letter))
            and unicodedata.bidirectional(letter) not in ("R", "AL", "NSM")
            for letter in words
        )


def shortened(words: str, most_mm: float, size_pt: float, bold: bool = False) -> str:
    if width_mm(words, size_pt, bold) <= most_mm:
        return words
    room_mm = most_mm - width_mm(_ELLIPSIS, size_pt, bold)
    return words[: _fitting(words, room_mm, size_pt, bold)].rstrip() + _ELLIPSIS


def wrapped(
    words: str, most_mm: float, size_pt: float, bold: bool = False, most_lines: int = 100
) -> tuple[str, ...]:
    """Lines that break at a space where they can. What does not fit becomes an ellipsis."""
    lines: list[str] = []
    rest = one_line(words)
    while len(lines) < most_lines - 1 and (end := _fitting(rest, most_mm, size_pt, bold)) < len(
        rest
    ):
        space = re.search(r" \S*$", rest[: end + 1])
        end = space.start() if space and space.start() > end // 3 else max(end, 1)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return (*lines, shortened(rest, most_mm, size_pt, bold))


def _fitting(words: str, most_mm: float, size_pt: float, bold: bool) -> int:
    """How many of its letters fit."""
    for index, letter in enumerate(words):
        most_mm -= width_mm(letter, size_pt, bold)
        if most_mm < 0:
            return index
    return len(words)


@cache
def _font(bold: bool) -> Any:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", name)))
    font.set_size(100, 72)
    return font


@cache
def _width_em(letter: str, bold: bool) -> float:
    with _LOCK:
        if not _font(bold).get_char_index(ord(letter)):
            return 1.0  # as wide as a Chinese character
        return _font(bold).load_char(ord(letter)).linearHoriAdvance / 65536 / 100
