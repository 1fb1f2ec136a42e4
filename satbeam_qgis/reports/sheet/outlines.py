"""Text as the outlines of its letters, for halos and for scripts that the page's font lacks."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from ...geometry.types import Array
from ...reporting import warn
from .lettering import FONT, is_plain

_NEEDS_SHAPING = re.compile("[\u0590-\u109f\u1780-\u17ff]")  # from Hebrew to Burmese, and Khmer


class Outline(NamedTuple):
    """In ems, from the start of the baseline."""

    vertices: Array
    codes: Array  # as matplotlib's paths have them
    width_em: float
    is_whole: bool  # whether some font has each letter


Outliner = Callable[[str, bool], Outline]  # given the words, and whether they are bold


def outline_by_matplotlib(words: str, bold: bool) -> Outline:
    if _NEEDS_SHAPING.search(words) and matplotlib.__version_info__ < (3, 11):
        warn(
            f"This version of matplotlib cannot join or order the letters of '{words}'. Use "
            "matplotlib 3.11 or later, or save the map as SVG."
        )
    families = {_family_with(letter): None for letter in words if not is_plain(letter)}
    font = FontProperties([FONT, *filter(None, families)], weight="bold" if bold else "normal")
    font.set_size(text_to_path.FONT_SCALE)
    vertices, codes = text_to_path.get_text_path(font, words)
    width, _, _ = text_to_path.get_text_width_height_descent(words, font, False)
    xy = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return Outline(xy, np.array(codes, int), width / text_to_path.FONT_SCALE, "" not in families)


@cache
def _family_with(letter: str) -> str:
    """An installed typeface that has a letter; else an empty text."""
    for entry in sorted(fontManager.ttflist, key=lambda own: (own.name != FONT, own.name)):
        with suppress(OSError, RuntimeError):  # the list may name a font that is gone
            if "Last Resort" not in entry.name and FT2Font(entry.fname).get_char_index(ord(letter)):
                return entry.name
    return ""
