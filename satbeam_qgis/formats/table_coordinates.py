"""A longitude or latitude in a table: the columns that it is spread over, and its sign."""

import re
from collections.abc import Sequence

from ..errors import SatBeamError, check_range
from ..reporting import warn
from . import text
from .table_layout import Cell, as_text, name_and_note, words

Rows = Sequence[Sequence[Cell]]

_LETTERS = {"north": "N", "south": "S", "east": "E", "west": "W", **{c: c.upper() for c in "nsew"}}
_SIGNS = {
    "+": 1,
    "positive": 1,
    "pos": 1,
    "plus": 1,
    "-": -1,
    "negative": -1,
    "neg": -1,
    "minus": -1,
}
_NAMES = {  # of all the columns that a hemisphere could belong to
    "EW": re.compile(r".*(lon|long|longitude|lng|pos|position|location|slot)|lon.*|x|sat(ellite)?"),
    "NS": re.compile(r".*(lat|latitude)|lat.*|y"),
}
_PARTS = {"EW": "(?:longitude|long|lon|lng)", "NS": "(?:latitude|lat)"}
_SIXTIETHS = ("min(utes?)?", "sec(onds?)?")
_PACKED = re.compile(r"(?i)(?<![a-z])(?:d+|deg)(\.?)(?:mm|min)(?:(\.?)(ss|sec)|\.m+)?(?![a-z])")
_SPACED = re.compile(r"(?i)(?<![a-z])(dms|d+\W+mm)(?![a-z])")
_NO_VALUE = re.compile(r"(?i)#?n/?a|n\.a\.|nan|null|none|tbd|-+")


class Coordinate:
    """One column of degrees. `sides` is "EW" or "NS"."""

    def __init__(self, header: Sequence[str], rows: Rows, index: int, sides: str) -> None:
        self._header, self._rows, self._index, self._sides = header, rows, index, sides
        self._key = name_and_note(header[index])[0]
        self._own = re.sub(_PARTS[sides], _PARTS[sides], self._key)  # its name, however spelled
        self._sign = _heading_sign(header[index], sides)
        self._pieces = [index, *self._sixtieths()]
        self._side = self._side_column()

    def is_missing(self, row: Sequence[Cell]) -> bool:
        return bool(_NO_VALUE.fullmatch(text.plain(as_text(row[self._index]))))

    def degrees(self, row: Sequence[Cell]) -> float:
        written = " ".join(as_text(row[i]) for i in self._pieces).strip()
        value = self._unpacked(text.degrees(written, self._sides), written)
        lettered = _has_letter(written)
        side = "" if self._side is None else as_text(row[self._side])[:1].upper()
        if lettered and side and value and (value < 0) != (side == self._sides[1]):
            raise SatBeamError(f"'{written}' and the hemisphere {side} disagree. Correct one.")
        if side == self._sides[1]:
            value = -abs(value)
        elif not side and not lettered:
            value *= self._sign
        most = 360 if self._sides == "EW" else 90
        check_range("The angle", value, -most, most, "degrees")
        return value

    def _unpacked(self, value: float, written: str) -> float:
        """A single number under a heading such as dd.mmss or ddmm.mm."""
        heading = self._header[self._index]
        if len(re.findall(r"\d+(?:[.,]\d+)?", written)) > 1:
            return value
        if not (form := _PACKED.search(heading)):
            if value % 1 and _SPACED.search(heading):
                raise SatBeamError(
                    f"'{written}' may be decimal degrees, or degrees and minutes. Write it like "
                    "46 30 15, or head the column (deg) or (dd.mmss)."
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
                    f"'{written}' is not {form[0]}: it has {part:g} of 60. Correct it."
                )
            size = (size + part) / 60
        return (rest + size) * (-1 if value < 0 else 1)

    def _label(self, index: int) -> str:
        name, note = name_and_note(self._header[index])
        return name + "".join(word for word in note if word != "deg")

    def _texts(self, index: int) -> set[str]:
        return {as_text(row[index]) for row in self._rows} - {""}

    def _holds_sides(self, index: int) -> bool:
        known = {word for word, letter in _LETTERS.items() if letter in self._sides}
        if not any(as_text(row[index]).lower() in known for row in self._rows):
            return False
        return {cell.lower() for cell in self._texts(index)} <= known

    def _sixtieths(self) -> list[int]:
        """Minutes and seconds: named after the degrees, or right after them, even with no name."""
        labels = [self._label(index) for index in range(len(self._header))]
        if self._key + "max" in labels:
            return []
        found: list[int] = []
        for unit in _SIXTIETHS:
            at = [self._index, *found][-1] + 1
            at += at < len(labels) and self._holds_sides(at)
            named = [i for i, label in enumerate(labels) if re.fullmatch(self._own + unit, label)]
            if named:
                found.append(named[0])
            elif at < len(labels) and (
                re.fullmatch(unit, labels[at]) or self._is_unnamed(at, found)
            ):
                found.append(at)
            else:
                break
        return found

    def _is_unnamed(self, index: int, before: list[int]) -> bool:
        """Whether a column continues the angle, as under a heading that was merged over both."""
        if not re.fullmatch(r"column_\d+", self._header[index]):
            return False
        whole = (cell for i in (self._index, *before) for cell in self._texts(i))
        if not all(re.fullmatch(r"[+-]?\d+\W?", text.plain(cell)) for cell in whole):
            return False
        if not all(re.fullmatch(r"[0-5]?\d([.,]\d+)?\W{0,2}", c) for c in self._texts(index)):
            return False
        warn(
            f"A column with no name after '{self._header[self._index]}' is read as its "
            f"{'seconds' if before else 'minutes'}."
        )
        return True

    def _side_column(self) -> int | None:
        """The column that holds the hemisphere's letter."""
        last, axis = max(self._pieces), self._sides.lower()
        mark = f"(?:{axis}|{axis[::-1]}|eastwest|northsouth|hem\\w*)"
        held = [i for i in range(len(self._header)) if i != self._index and self._holds_sides(i)]
        for index in held:
            if re.fullmatch(f"{self._own}(?:{mark}|dir\\w*|ref|side)", self._label(index)):
                return index
        bare = [index for index in held if re.fullmatch(mark, self._label(index))]
        owners = [
            index
            for index, heading in enumerate(self._header)
            if index == self._index
            or (
                _NAMES[self._sides].fullmatch(name_and_note(heading)[0])
                and not re.search(f"({'|'.join(_SIXTIETHS)})$", self._label(index))
                and index not in held
            )
        ]
        if bare and len(bare) == len(owners):
            return bare[owners.index(self._index)]
        for index in held:
            hinted = index in bare or re.search("hem|dir|ref|side|column", self._label(index))
            sided = {cell.upper() for cell in self._texts(index)} - {"E", "N"}
            if self._index < index <= last + 1 and (hinted or sided):
                return index
        for index in bare:
            follows = index - 1 in owners or re.search("min|sec|column", self._label(index - 1))
            if index == 0 or not follows:
                raise SatBeamError(
                    f"The column '{self._header[index]}' may belong to "
                    f"'{self._header[self._index]}' or to another. Put it right after its own."
                )
        return None


def _has_letter(written: str) -> bool:
    """Whether an angle names its hemisphere. Without that, it reads with none allowed."""
    try:
        text.degrees(written)
    except SatBeamError:
        return True
    return False


def _heading_sign(heading: str, sides: str) -> int:
    """-1 for `Lon (deg W)` or `Lon (west positive)`; 1 for `Lon (west negative)` or `Lon (-W)`."""
    # A dash is a sign only where it joins no two words, and starts no number.
    marked = re.sub(r"(?<=\w)-(?=\w)| - |[+-](?=\s*\d)", " ", text.plain(heading))
    tokens = [w for part in re.split("([+-])", marked) for w in words(part) or [part.strip()]]
    named = [_LETTERS[t] for t in tokens if _LETTERS.get(t, "?") in sides]
    signs = [_SIGNS[t] for t in tokens if t in _SIGNS]
    if not named or not signs or (sorted(signs) == [-1, 1] and len(named) == 1):
        return -1 if set(named) == {sides[1]} else 1
    senses = {s if side == sides[0] else -s for side, s in zip(named, signs, strict=False)}
    if len(named) != len(signs) or len(senses) > 1:
        raise SatBeamError(
            f"The heading '{heading}' leaves its signs in doubt. Write it like "
            f"({sides[0]} positive) or ({sides[1]} positive)."
        )
    return senses.pop()
