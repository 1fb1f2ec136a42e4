"""A longitude or latitude in a table: the columns that it is spread over, and its sign."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter

from ...errors import SatBeamError, check_range
from ...reporting import warn
from .. import text
from .headings import LETTERS, SIXTIETHS, heading_sign, name_and_note, words
from .languages import side_of_o
from .layout import Cell, as_text

Cells = Sequence[Cell]

_OWNERS = {  # the names of all the columns that a hemisphere could belong to
    "EW": re.compile(r".*(lon|long|longitude|lng|pos|position|location|slot)|lon.*|x|sat(ellite)?"),
    "NS": re.compile(r".*(lat|latitude)|lat.*|y"),
}
_SPELLINGS = {"EW": "(?:longitude|long|lon|lng)", "NS": "(?:latitude|lat)"}
_MARKS = {
    "EW": "ew|we|eastwest|[elw]o|o[elw]|\u0432\u0437|\u0437\u0432|[\u4e1c\u6771]\u897f",
    "NS": "ns|sn|northsouth|\u0441\u044e|\u044e\u0441|\u5357\u5317",
}
_HINTS = r"hem\w*|dir\w*|ref|side"
_PART = r"(.*(lon|lat|lng).*)?(min\w*|sec\w*|m|s)"  # of an angle
_UNNAMED = r"column\d+"
_PACKED = re.compile(r"(?i)(?<![a-z])(?:d+|gg+|deg)(\.?)(?:mm|min)(?:(\.?)(ss|sec)|\.m+)?(?![a-z])")
_CYRILLIC_FORM = str.maketrans("\u0433\u043c\u0441", "dms")
_LOCAL_SIDE = re.compile(r"([^\d+-]*)([+-]?\d(?:.*\d)?[\s\u00b0'\"]*)(\D*)")
_SPACED = re.compile(r"(?i)(?<![a-z])(dms|d+\W+mm)(?![a-z])")
_BARE_DEGREES = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]+)?")
_NO_VALUE = re.compile(r"(?i)#?n/?a|n\.a\.|nan|null|none|tbd|-+")


class Coordinate:
    """One column of degrees. `sides` is "EW" or "NS"."""

    def __init__(
        self, header: Sequence[str], rows: Sequence[Cells], index: int, sides: str
    ) -> None:
        self._header, self._rows, self._index, self._sides = header, rows, index, sides
        self._heading, self._o = header[index], dict[int, str]()
        parts = [name_and_note(heading) for heading in header]
        self._names = [name for name, _ in parts]
        self._labels = [name + "".join(w for w in note if w != "deg") for name, note in parts]
        self._own = re.sub(_SPELLINGS[sides], _SPELLINGS[sides], self._names[index])  # a pattern
        form = self._heading.lower().translate(_CYRILLIC_FORM)
        self._packed, self._spaced = _PACKED.search(form), _SPACED.search(self._heading)
        self._pieces = [index, *self._sixtieths()]
        self._side = self._side_column()
        self._sign = self._checked_sign()

    def plain_degrees(self) -> list[float]:
        """Quickly, each row's angle if it is a bare decimal number in range; else NaN."""
        has_form = self._packed or self._spaced or self._sign < 0
        if has_form or len(self._pieces) > 1 or self._side is not None:
            return [math.nan] * len(self._rows)
        most, is_bare = 360 if self._sides == "EW" else 90, _BARE_DEGREES.fullmatch
        cells = map(itemgetter(self._index), self._rows)
        values = [float(c) if c and is_bare(str(c)) else math.nan for c in cells]
        return [value if abs(value) <= most else math.nan for value in values]

    def is_missing(self, row: Cells) -> bool:
        return not _filled(row[self._index])

    def degrees(self, row: Cells) -> float:
        written = " ".join(as_text(row[i]) for i in self._pieces).strip()
        written = self._with_english_side(written)
        value = self._unpacked(text.degrees(written, self._sides), written)
        side = self._letter(row)
        lettered = (side or self._sign < 0) and _has_letter(written)
        if lettered and side and value and (value < 0) != (side == self._sides[1]):
            raise SatBeamError(
                f"'{written}' and the hemisphere {side} disagree. Correct one of them."
            )
        if side == self._sides[1]:
            value = -abs(value)
        elif not side and not lettered:
            value *= self._sign
        most = 360 if self._sides == "EW" else 90
        check_range("The angle", value, -most, most, "degrees")
        return value

    def _letter(self, row: Cells) -> str:
        if self._side is None or not (cell := _filled(row[self._side])):
            return ""
        if not self._is_side(cell):
            raise SatBeamError(
                f"Its hemisphere, '{cell[:40]}', is not {' or '.join(self._sides)}. Correct it."
            )
        if (letter := _side(cell)) != "O":
            return letter
        return self._meaning_of_o(self._side)

    def _meaning_of_o(self, index: int) -> str:
        if index not in self._o:
            cells = {_bare(cell)[-1:] for cell in self._cells(index)}
            context = f"{self._heading} {self._header[index]} {' '.join(cells)}".lower()
            self._o[index] = side_of_o(context)[:1].upper()
        if not self._o[index]:
            raise SatBeamError("O may mean east (Ost) or west (Oeste, Ouest). Write E or W.")
        return self._o[index]

    def _with_english_side(self, written: str) -> str:
        """As in `70,5 O`, or with the side in Russian, Chinese or Arabic."""
        is_local = not written.isascii() or written[-1:].upper() in ("O", "L")
        found = _LOCAL_SIDE.fullmatch(written) if is_local and len(written) < 60 else None
        if not found or _side(found[1] + found[3]) not in (*self._sides, "O"):
            return written
        letter = _side(found[1] + found[3])
        return f"{found[2]} {self._meaning_of_o(self._index) if letter == 'O' else letter}"

    def _checked_sign(self) -> int:
        """People also head a column (W) to say where their negative numbers lie."""
        sign = heading_sign(self._heading, self._sides)
        cells = self._cells(self._index) if sign < 0 else []
        if negative := sum(cell.startswith("-") for cell in cells):
            said = f"Under '{self._heading}', a negative number would lie {self._sides[0]}."
            remedy = f"If it lies {self._sides[1]}, write (deg) in the column's heading."
            if negative == len(cells):
                raise SatBeamError(f"{said} {remedy} If not, write it with {self._sides[0]}.")
            warn(f"{said} That is how it is read. {remedy}")
        return sign

    def _unpacked(self, value: float, written: str) -> float:
        """A single number under a heading such as dd.mmss or ddmm.mm."""
        form = self._packed
        if not (form or self._spaced) or text.is_packed(written):
            return value
        if len(re.findall(r"\d+(?:[.,]\d+)?", written)) > 1:
            return value
        if not form:
            if value % 1:
                raise SatBeamError(
                    f"'{written}' may be decimal degrees, or degrees and minutes. Write it like "
                    "46 30 15, or write (deg) or (dd.mmss) in the column's heading."
                )
            return value
        # As minutes or, if the form has them, seconds in the last two whole digits.
        places = 2 if form[3] else 1
        rest = round(abs(value) * 100 ** (places if form[1] else bool(form[2])), 7)
        size = 0.0
        for _ in range(places):
            rest, part = divmod(rest, 100)
            if part >= 60:
                raise SatBeamError(
                    f"In the form {form[0]}, '{written}' has {part:g} minutes or seconds, and "
                    "these must be below 60. Correct it."
                )
            size = (size + part) / 60
        return (rest + size) * (-1 if value < 0 else 1)

    def _cells(self, index: int) -> list[str]:
        return [cell for row in self._rows if (cell := _filled(row[index]))]

    def _is(self, index: int, pattern: str) -> bool:
        return 0 <= index < len(self._labels) and bool(re.fullmatch(pattern, self._labels[index]))

    def _is_side(self, cell: str) -> bool:
        return _side(cell) in self._sides + "O" * (self._sides == "EW")

    def _holds_sides(self, index: int) -> bool:
        """By its name, or by most of its cells. One odd cell must be an error, not a way out."""
        if self._is(index, f"(?:{self._own})?(?:{_MARKS[self._sides]})"):
            return True
        if not 0 <= index < len(self._labels):
            return False
        if all(as_text(row[index])[-1:].isdigit() for row in self._rows[:10]):
            return False  # a column of numbers, which is not worth reading through
        if not self._is(index, f"(?:{self._own})?(?:{_HINTS})|{_UNNAMED}"):
            filled = (cell for row in self._rows if (cell := _filled(row[index])))
            return self._is_side(next(filled, "?")) and all(map(self._is_side, filled))
        cells = self._cells(index)
        known = sum(map(self._is_side, cells))
        return known > 0 and 2 * known >= len(cells)

    def _sixtieths(self) -> list[int]:
        """Minutes and seconds: named after the degrees, or right after them, even with no name."""
        columns, found = range(len(self._labels)), [self._index]
        is_decimal = "decimal" in name_and_note(self._heading)[1]
        if is_decimal or any(self._is(index, f"{self._own}max\\w*") for index in columns):
            return []
        for unit, pattern in SIXTIETHS.items():
            named = [
                i for i in columns if i not in found and self._is(i, f"{self._own}(?:{pattern})")
            ]
            at = found[-1] + 1 + self._holds_sides(found[-1] + 1)
            if named:
                found.append(named[0])
            elif (
                self._is(at, pattern) and self._labels[at] != "m" and not self._is(at + 1, "max.*")
            ):
                found.append(at)
            elif self._is(at, f"m|{_UNNAMED}") and self._continues(found, at):
                warn(f"The column '{self._header[at]}' is read as the {unit} of '{self._heading}'.")
                found.append(at)
            else:
                break
        return found[1:]

    def _continues(self, before: list[int], index: int) -> bool:
        """Whether whole numbers are followed by one under 60, as under a merged heading."""
        whole = (cell for column in before for cell in self._cells(column))
        return all(re.fullmatch(r"[+-]?\d+\W?", cell) for cell in whole) and all(
            re.fullmatch(r"[0-5]?\d([.,]\d+)?\W{0,2}", cell) for cell in self._cells(index) or ["-"]
        )

    def _side_column(self) -> int | None:
        """The column that holds the hemisphere's letter."""
        columns, marks = range(len(self._labels)), _MARKS[self._sides]
        held = [index for index in columns if index != self._index and self._holds_sides(index)]
        for index in held:
            if self._is(index, f"{self._own}(?:{marks}|{_HINTS})"):
                return index
        bare = [index for index in held if self._is(index, f"{marks}|hem\\w*")]
        owners = [
            index
            for index in columns
            if index == self._index
            or (
                _OWNERS[self._sides].fullmatch(self._names[index])
                and index not in (*held, *self._pieces)
                and not self._is(index, _PART)
            )
        ]
        if bare and len(bare) == len(owners):
            return bare[owners.index(self._index)]
        for index in (i for i in held if self._index < i <= max(self._pieces) + 1):
            if index in bare or self._is(index, f".*(?:{_HINTS}).*|{_UNNAMED}"):
                return index
            self._doubt_neighbour(index)
        for index in bare:
            if index - 1 not in owners and not self._is(index - 1, f"{_PART}|{_UNNAMED}"):
                raise SatBeamError(
                    f"The column '{self._header[index]}' may belong to '{self._heading}' or to "
                    "another. Put it directly after the column that it belongs to."
                )
        return None

    def _doubt_neighbour(self, index: int) -> None:
        """Regions and beams are called West or S, too."""
        cells, mark = self._cells(index), "/".join(self._sides)
        if not any(_side(cell) in (self._sides[1], "O") for cell in cells):
            return
        said = f"The column '{self._header[index]}' may hold the hemisphere of '{self._heading}'"
        if all(len(_bare(cell)) == 1 for cell in cells):
            raise SatBeamError(f"{said}. If so, name it {mark}; if not, move it elsewhere.")
        warn(f"{said}, but it is not read as one. If it does, name it {mark}.")


def _filled(cell: Cell) -> str:
    """A cell's text; empty where it only says that there is no value."""
    own = text.plain(as_text(cell))
    return "" if _NO_VALUE.fullmatch(own) else own


@lru_cache(maxsize=256)
def _side(cell: str) -> str:
    """N, S, E or W for a side in any language; O as it stands; and else `?`."""
    own = [word for word in words(cell, True) if word not in ("longitude", "latitude", "deg")]
    return {**LETTERS, "l": "E", "o": "O"}.get(own[0], "?") if len(own) == 1 else "?"


def _bare(cell: str) -> str:
    return cell.strip(" .\u00b0\u00ba").lower()


def _has_letter(written: str) -> bool:
    """Whether an angle names its hemisphere. Without that, it reads with none allowed."""
    try:
        text.degrees(written)
    except SatBeamError:
        return True
    return False
