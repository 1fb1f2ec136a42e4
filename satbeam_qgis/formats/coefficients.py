"""Lists of complex numbers as people type them."""

import cmath
import math
import re

from ..errors import SatBeamError
from .text import check_list, number

_AT = re.compile(r"\s*[@\u2220]\s*")
# The imaginary part starts at the last sign that is no exponent's.
_RECTANGULAR = re.compile(r"(?:(.*[\d.])\s*(?=[+\-\u2212]))?([+\-\u2212]?)\s*([\d.,eE+-]*)[ij]")


def complex_numbers(text: str) -> list[complex]:
    """Such as `1, 0.97@45, 0.5-0.2j`: `@` gives a phase in degrees.

    With semicolons between them, numbers may have decimal commas.
    """
    check_list(text)
    text = _AT.sub("@", text.strip())
    if ";" in text:
        items = text.split(";")
    elif re.search(r"\d,\d", text) and re.search(r",\s", text):
        raise SatBeamError(
            f"In '{text}', a comma could be a decimal mark or a separator. Write decimals with a "
            "point, or separate the numbers with semicolons."
        )
    else:
        # A sign with a space after it joins the two parts of one number.
        items = text.split(",") if "," in text else re.sub(r"\s*([+-])\s+", r"\1", text).split()
    if items and not items[-1].strip():
        items.pop()
    return [_complex(item.strip(), index + 1) for index, item in enumerate(items)]


def _complex(item: str, position: int) -> complex:
    plain = item.removeprefix("(").removesuffix(")")
    try:
        if "@" in plain:
            amplitude, _, phase_deg = plain.removesuffix("\u00b0").partition("@")
            return cmath.rect(number(amplitude), math.radians(number(phase_deg)))
        if match := _RECTANGULAR.fullmatch(plain):
            real, sign, imaginary = match.groups()
            return complex(number(real or "0"), number(sign + (imaginary or "1")))
        return complex(number(plain))
    except SatBeamError:
        raise SatBeamError(
            f"Number {position}, '{item[:40]}', cannot be read. Write it like 1, 0.97@45 "
            "(amplitude and phase in degrees) or 0.7+0.7j, with commas between the numbers."
        ) from None
