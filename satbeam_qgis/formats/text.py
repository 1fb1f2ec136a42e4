"""Text and numbers as people save and type them."""

import codecs
import math
import re
from pathlib import Path

from ..choices import MOST_LISTED
from ..errors import SatBeamError, check_count
from ..reporting import warn

MAX_FILE_MB = 50
_MARKS = (  # UTF-32 first: its little-endian mark starts as UTF-16's does
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from East Asian keyboards
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_DECIBELS = re.compile(r"(?i)[(\[]?db[a-z]{0,3}( ?[/(][a-z/()\d .^\u00b2]{1,16})?[)\]]?$")
_LISTED_DECIBELS = re.compile(
    r"(?i)(?<=[\d.]) ?db[a-z]{0,3}(/[a-z]+(\^?2|\u00b2)?|\([^()]{1,16}\))?(?=[,; ]|$)"
)
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8
_LONGEST_NUMBER = 100  # characters

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE_SIGNS = str.maketrans(
    dict.fromkeys("\u00ba\u02da", "\u00b0")
    | dict.fromkeys("\u2032\u2018\u2019\u00b4`", "'")
    | dict.fromkeys("\u2033\u201c\u201d", '"')
)
_SEXAGESIMAL = re.compile(
    rf"{_PART}(?: ?[\u00b0D:] ?| |$)(?:{_PART}(?: ?['M:] ?| |$)(?:{_PART} ?(?:\"|'')?)?)?"
)
# 4030N or 0741500W: degrees, minutes and any seconds, each at its full width.
_PACKED = re.compile(r"(\d\d(?=\d+ ?[NS])|\d{3}(?=\d+ ?[EW]))(\d\d)(\d\d)? ?([NSEW])")
_COMPASS = re.compile(r"NORTH|SOUTH|EAST|WEST")


def read_bytes(path: str | Path, max_mb: float = MAX_FILE_MB) -> bytes:
    """A file's bytes. One that is too large is refused unread."""
    file = Path(path)
    try:
        size_mb = file.stat().st_size / 1e6
        if not file.is_file():
            raise SatBeamError(f"{path} is not a file. Check the path.")
        if size_mb > max_mb:
            raise SatBeamError(
                f"{file.name} has {size_mb:,.0f} MB, and the limit is {max_mb:g} MB. "
                "Split it, or leave out what you do not need."
            )
        return file.read_bytes()
    except OSError as error:
        raise SatBeamError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_text(path: str | Path, max_mb: float = MAX_FILE_MB, encoding: str | None = None) -> str:
    """A file's text, as `decode` gives it."""
    return decode(read_bytes(path, max_mb), Path(path).name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text in any encoding, with plain line ends. `encoding` is for a file that is not Unicode."""
    marked = _unicode_form(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise SatBeamError(
                f"{name} starts as {marked.upper()}, but is damaged or cut short at byte "
                f"{error.start}. Save it again as UTF-8."
            ) from None
        text = _from_code_page(data, name, encoding)
    text = text.rstrip("\0\x1a")  # padding, and the end mark of DOS
    if "\0" in text:
        raise SatBeamError(f"{name} is not a text file. Save it as plain text, in UTF-8.")
    for old, new in (("\ufeff", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")):
        text = text.replace(old, new)
    return text


def _unicode_form(data: bytes) -> str | None:
    for mark, form in _MARKS:
        if data.startswith(mark):
            return form
    # Without a mark, UTF-16 shows by the zero bytes of its digits and Latin letters.
    start = data[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _from_code_page(data: bytes, name: str, encoding: str | None) -> str:
    if not encoding:
        if b"\0" not in data.rstrip(b"\0"):
            warn(
                f"{name} is not UTF-8, and is read as Windows-1252. Check the names in it. If "
                "they look wrong, save it as UTF-8."
            )
        mixed = data.decode(errors="surrogateescape")
        strays = len(data) - len(mixed.encode(errors="ignore"))
        if len(mixed) - len(mixed.encode("ascii", "ignore")) < 2 * strays:
            return data.decode("cp1252", errors="replace")
        # Mostly UTF-8, with something pasted in from another file.
        return _STRAY.sub(lambda s: bytes([ord(s[0]) & 255]).decode("cp1252", "replace"), mixed)
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        raise SatBeamError(
            f"{name} cannot be read in the encoding '{encoding}'. Name its code page, such as "
            "windows-1251, or save it as UTF-8."
        ) from None


def plain(text: str) -> str:
    """Text with ordinary minus signs and single, ordinary spaces."""
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\ufeff]", "", text).translate(_MINUS_SIGNS | _FULL_WIDTH)
    return " ".join(text.split())


def number(text: str) -> float:
    """A finite number, with a point or a comma as its decimal mark."""
    digits = plain(text).replace(",", ".")
    if digits[:2] in ("- ", "+ "):
        digits = digits[0] + digits[2:]
    if not _NUMBER.fullmatch(digits) or not math.isfinite(float(digits)):
        raise SatBeamError(f"'{text.strip()[:40]}' is not a number. Write it like -3 or 52.5.")
    return float(digits)


def decibels(text: str) -> float:
    """A level, with or without its unit: `-3 dB`, `52,5 dBW`, `4 dB/K`. Nothing is converted."""
    try:
        return number(_DECIBELS.sub("", plain(text)))
    except SatBeamError:
        raise SatBeamError(
            f"'{text.strip()[:40]}' is not a number of decibels. Write it like -3 or 52.5 dBW."
        ) from None


def degrees(text: str, hemispheres: str = "") -> float:
    """An angle such as `-46,5`, `46.5 W`, `23°15'00"S` or `046W3000`.

    `hemispheres` has the letters that it may carry, the positive one first: "EW" or "NS".
    """
    angle = plain(text).upper()
    if not _NUMBER.fullmatch(angle) or re.fullmatch(r"\d{2,3}E(\d\d){1,2}", angle):
        value = _sexagesimal(text, hemispheres) if len(angle) <= _LONGEST_NUMBER else None
    else:
        value = float(angle)
    if value is None or not math.isfinite(value):
        forms = f"-46.5, 46.5 {hemispheres[1]} or 46°30'{hemispheres[1]}" if hemispheres else "1.5"
        raise SatBeamError(f"'{text.strip()[:40]}' is not an angle. Write it like {forms}.")
    return value


def is_packed(text: str) -> bool:
    """Whether `degrees` takes an angle's digits apart by itself."""
    return bool(_PACKED.fullmatch(plain(text).upper()))


def _sexagesimal(text: str, hemispheres: str) -> float | None:
    angle = plain(text).translate(_ANGLE_SIGNS)
    angle = re.sub(r"(m ?[\d.,]+)s", r'\1"', angle).upper()  # seconds, in 23d15m00s, not south
    angle = _COMPASS.sub(lambda word: word[0][0], re.sub(r"DEG(REES?|\.)?", "\u00b0", angle))
    if packed := re.fullmatch(r"(\d{1,3}) ?([NSEW]) ?(\d\d) ?(\d\d)?", angle):
        angle = f"{packed[1]} {packed[3]} {packed[4] or 0}{packed[2]}"
    elif packed := _PACKED.fullmatch(angle):
        angle = " ".join(filter(None, packed.groups()))
    elif re.fullmatch(r"[NSEW] ?00\d\d+|00\d\d+ ?[NSEW]", angle):  # packed, in no usual way
        return None
    angle = re.sub(r"(?<=\d)-(?=\d)", " ", angle) if re.search("^[NSEW]|[NSEW]$", angle) else angle
    found = re.fullmatch(r"([NSEW]?) ?([+-]?) ?(.*?) ?([NSEW]?)", angle)
    if found is None or (letter := found[1] + found[4]) not in ("", *hemispheres):
        return None
    sign, body = found[2], found[3]
    backward = bool(letter) and letter == hemispheres[1]
    if backward and sign:
        raise SatBeamError(f"'{text.strip()}' has both a sign and {letter}. Keep one of them.")
    if _NUMBER.fullmatch(single := body.rstrip("\u00b0 ").replace(",", ".")) and single[0] > "-":
        parts = [float(single)]
    elif groups := _SEXAGESIMAL.fullmatch(body):
        parts = [number(part) for part in groups.groups() if part]
    else:
        return None
    if any(part % 1 for part in parts[:-1]) or any(part > 60 for part in parts[1:]):
        return None
    size = sum(part / 60**index for index, part in enumerate(parts))
    return -size if sign == "-" or backward else size


def numbers(text: str) -> list[float]:
    """A list such as `-2,-4,-6`. With semicolons between them, numbers may have decimal commas."""
    check_list(text)
    if ";" not in text and re.search(r"(?<![\d.,])-\d+,\d", text.translate(_MINUS_SIGNS)):
        raise _doubtful_comma(text)
    items = [item for item in re.split(";" if ";" in text else r"[,\s]+", text) if item.strip()]
    check_count(len(items), MOST_LISTED, "numbers")
    return [number(item) for item in items]


def check_list(text: str) -> None:
    """Refuse a typed list that is far past its limit, before any of it is read."""
    if len(text) > MOST_LISTED * _LONGEST_NUMBER:
        raise SatBeamError(
            f"The list has {len(text):,} characters, and the limit is {MOST_LISTED} numbers. "
            "Give fewer, or split the job."
        )


def decibel_list(text: str) -> list[float]:
    """A list of levels, each with or without its unit: `-3 dB, -10dB`. Nothing is converted."""
    check_list(text)
    levels = plain(text)
    if ";" not in levels and re.search(r"(?i)\d,\d+ ?db", levels):
        raise _doubtful_comma(text)
    return numbers(_LISTED_DECIBELS.sub(" ", levels))


def _doubtful_comma(text: str) -> SatBeamError:
    return SatBeamError(
        f"In '{text}', a comma could be a decimal mark or a separator. Write decimals with a "
        "point, and separate the numbers with a comma and a space."
    )
