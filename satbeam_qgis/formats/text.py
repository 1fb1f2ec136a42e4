"""Text and numbers as people save and type them."""

import codecs
import math
import re
from pathlib import Path

from ..errors import SatBeamError
from ..reporting import warn

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"))
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def read_text(path: str | Path) -> str:
    """A file's text, whatever its encoding."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise SatBeamError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        warn(f"{Path(path).name} is not UTF-8, and is read as Windows-1252. Check its names.")
        return data.decode("cp1252", errors="replace")


def number(text: str) -> float:
    """A finite number, with a point or a comma as its decimal mark."""
    plain = text.strip().translate(_MINUS_SIGNS).replace(",", ".")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise SatBeamError(f"'{text.strip()[:40]}' is not a number. Write it like -3 or 52.5.")
    return float(plain)


def numbers(text: str) -> list[float]:
    """A list such as `-2,-4,-6`. With semicolons between them, numbers may have decimal commas."""
    if ";" in text:
        return [number(item) for item in text.split(";") if item.strip()]
    if re.search(r"(?<![\d.,])-\d+,\d", text.translate(_MINUS_SIGNS)):
        raise SatBeamError(
            f"In '{text}', a comma could be a decimal mark or a separator. Write decimals with a "
            "point, and separate the numbers with a comma and a space."
        )
    return [number(item) for item in re.split(r"[,\s]+", text) if item]
