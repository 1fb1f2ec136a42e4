"""Tables as people type them: CSV, text or xlsx, with columns found by name."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import SatBeamError, about, check_choice, listed
from ...geometry.types import Array
from ...reporting import Progress, no_progress, step, warn, warnings_about
from .. import text
from .coordinates import Coordinate
from .headings import SIXTIETHS, UNITS, coordinate_in, name_and_note
from .layout import (
    Cell,
    Row,
    as_text,
    check_size,
    find_header,
    header_and_body,
    is_blank,
    split_text,
)
from .xlsx import Workbook

LONGITUDE_NAMES = ("lon", "long", "longitude", "lng")
LATITUDE_NAMES = ("lat", "latitude")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")  # 1,234 is either 1234 or 1.234
PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")  # no doubt
_DECIMAL = re.compile(r"[+-]?\d*([,.])\d+")
_LEVEL_UNIT = re.compile(r"\d\s?(db[iwm]?)", re.IGNORECASE)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    """A method that takes `names` uses the first of them that the header has.

    Case, spacing and units are ignored: `LATITUDE (deg)` answers to "latitude". But a column in
    one unit is refused where the names ask for another: `x (cm)` for "x_mm".
    """

    name: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    labels: tuple[str, ...]  # of the rows, for messages
    usual_mark: str = "."  # the decimal mark that the file's separator suggests

    @classmethod
    def from_rows(
        cls,
        name: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        labels: Sequence[str] | None = None,
    ) -> "Table":
        cells = tuple(tuple(map(_cell, row)) for row in rows)
        labels = labels or [f"row {index + 1}" for index in range(len(cells))]
        return cls(name, tuple(header), cells, tuple(labels))

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, *names: str) -> bool:
        return any(self._matches(name) for name in names)

    def index(self, *names: str) -> int:
        for name in names:
            found = self._matches(name)
            if len(found) > 1 and len({tuple(row[i] for row in self.rows) for i in found}) > 1:
                twins = " and ".join(f"'{self.header[i]}'" for i in found[:2])
                raise SatBeamError(f"{self.name} has both {twins}. Rename or remove one of them.")
            if found:
                return found[0]
        raise SatBeamError(
            f"{self.name} has no column '{names[0]}'. Its columns are: {listed(self.header, 30)}. "
            f"Name one of them {' or '.join(names[:3])}."
        )

    def place_names(self) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
        """The longer headings that name a longitude and a latitude, if there are no plain ones."""
        if self.has(*LONGITUDE_NAMES) and self.has(*LATITUDE_NAMES):
            return None
        found = []
        for sides, parameter in (("EW", "LON_COLUMN"), ("NS", "LAT_COLUMN")):
            own = [heading for heading in self.header if coordinate_in(heading) == sides]
            own = [heading for heading in own if "decimal" in heading.lower()] or own
            if len(own) > 1:
                raise SatBeamError(
                    f"In {self.name}, the position could be in any of "
                    f"{listed(list(map(repr, own)))}. Name the column in {parameter}, or remove "
                    "the others."
                )
            found.append(tuple(own))
        return (found[0], found[1]) if all(found) else None

    def unit(self, *names: str) -> str:
        """A column's unit in lower case, such as "mm" or "db"; "" if it states none."""
        index = self.index(*names)
        cells = [cell for row in self.rows if isinstance(cell := row[index], str)]
        written = map(_LEVEL_UNIT.search, cells if "db" in "".join(cells).lower() else ())
        units = {found[1].lower() for found in written if found} | {_unit(self.header[index])}
        units -= {"", "db"} if units & {"dbi", "dbw", "dbm"} else {""}
        if len(units) > 1:
            raise SatBeamError(
                f"{self.name}: the column '{self.header[index]}' mixes the units "
                f"{listed(sorted(units))}. Convert it to one unit."
            )
        return units.pop() if units else ""

    def heading(self, *names: str) -> str:
        return self.header[self.index(*names)]

    def texts(self, *names: str) -> list[str]:
        index = self.index(*names)
        return [as_text(row[index]) for row in self.rows]

    def numbers(self, *names: str, blanks: bool = False) -> Array:
        """With `blanks`, an empty cell gives NaN instead of an error. So it does below."""
        index = self._index_in_unit(names, next(filter(None, map(_unit, names)), ""))
        return self._column(index, lambda row: self.number(row[index]), blanks)

    def angles(self, *names: str, blanks: bool = False) -> Array:
        """Degrees."""
        index = self._index_in_unit(names, "deg")
        return self._column(index, lambda row: text.degrees(as_text(row[index])), blanks)

    def longitudes(self, *names: str, blanks: bool = False) -> Array:
        """Degrees east, from -180 to 180."""
        east = self._coordinates(names or LONGITUDE_NAMES, "EW", blanks)
        return np.where(np.abs(east) > 180, np.round(east - np.copysign(360, east), 12), east)

    def latitudes(self, *names: str, blanks: bool = False) -> Array:
        return self._coordinates(names or LATITUDE_NAMES, "NS", blanks)

    def number(self, cell: Cell) -> float:
        """A cell's number. The rest of the table says what `1,234` means."""
        if not isinstance(cell, str):
            return text.number(as_text(cell))
        if PLAIN_NUMBER.fullmatch(cell):
            return float(cell)
        digits = text.plain(cell).removesuffix("%").rstrip()
        if doubtful := _DOUBTFUL.fullmatch(digits):
            decimal, thousands = self._marks
            if doubtful[1] in thousands - decimal:
                digits = digits.replace(doubtful[1], "")
            elif decimal != {doubtful[1]}:
                raise SatBeamError(
                    f"In '{cell}', the '{doubtful[1]}' could mark decimals or thousands. Write "
                    "the table's numbers with one decimal mark, and without thousands marks."
                )
        elif grouped := _GROUPED.fullmatch(digits):
            digits = digits.replace(grouped[1], "")
        return text.decibels(digits) if "db" in digits.lower() else text.number(digits)

    @cached_property
    def _marks(self) -> tuple[set[str], set[str]]:
        """Those of decimals and of thousands, in the cells that leave no doubt."""
        decimal, thousands = set(), set()
        for cell in (text.plain(c) for row in self.rows for c in row if isinstance(c, str)):
            if _DOUBTFUL.fullmatch(cell):
                continue
            if found := _DECIMAL.fullmatch(cell):
                decimal.add(found[1])
            elif (found := _GROUPED.fullmatch(cell)) and found[2]:
                thousands.add(found[1])
                decimal.add(found[2])
        return decimal or {self.usual_mark}, thousands

    def _matches(self, name: str) -> list[int]:
        key, note = name_and_note(name)
        parts = [name_and_note(heading) for heading in self.header]
        found = [i for i, (k, n) in enumerate(parts) if key == k or key + "".join(note) == k]
        if len(found) > 1 and re.search("lat|lon|lng", key):  # as in lat (deg), lat (min)
            sixtieth = "|".join(SIXTIETHS.values())
            found = [i for i in found if not re.fullmatch(sixtieth, "".join(parts[i][1]))] or found
        own = [i for i in found if note and parts[i][1] == note]
        return own or [i for i in found if "decimal" in parts[i][1]] or found

    def _index_in_unit(self, names: Sequence[str], unit: str) -> int:
        index = self.index(*names)
        found = self.unit(*names)
        # W may be west, and a bare dB is often written for dBi or dBW.
        alike = {unit, found} in ({"deg", "w"}, {"db", "dbi"}, {"db", "dbw"})
        if unit and found not in ("", unit) and not alike:
            raise SatBeamError(
                f"{self.name}: the column '{self.header[index]}' is not in {unit}. Convert it."
            )
        return index

    def _column(
        self,
        index: int,
        read: Callable[[Sequence[Cell]], float],
        blanks: bool,
        known: Array | None = None,
    ) -> Array:
        """`known` has the values that need no reading, and NaN for the rest."""
        values = np.full(len(self), np.nan) if known is None else known
        for at in np.flatnonzero(np.isnan(values)).tolist():
            row = self.rows[at]
            try:
                if not is_blank(row[index]):
                    values[at] = read(row)
                elif not blanks:
                    raise SatBeamError("It is empty. Fill it in, or remove the row.")
            except SatBeamError as error:
                where = f"{self.name}, {self.labels[at]}, column '{self.header[index]}'"
                raise SatBeamError(f"{where}: {error}") from None
        return values

    def _coordinates(self, names: Sequence[str], sides: str, blanks: bool) -> Array:
        index = self._index_in_unit(names, "deg")
        with about(self.name):
            angle = Coordinate(self.header, self.rows, index, sides)

        def read(row: Sequence[Cell]) -> float:
            return np.nan if blanks and angle.is_missing(row) else angle.degrees(row)

        return self._column(index, read, blanks, np.array(angle.plain_degrees()))


def read_table(
    path: str | Path,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Table:
    """The table in a CSV, text or xlsx file. `encoding` is for text that is not Unicode."""
    name, data, separator = Path(path).name, text.read_bytes(path), ""
    is_workbook = data.startswith((b"PK\x03\x04", _OLD_EXCEL))
    content, word = ("", "row") if is_workbook else (text.decode(data, name, encoding), "line")
    with about(name), warnings_about(name):
        if is_workbook:
            rows = _sheet_rows(data, sheet, progress)
        else:
            rows, separator = split_text(content, progress)
        header, body = header_and_body(rows, word)
        if not body:
            raise SatBeamError("It has no rows under a header. Check that it is the right file.")
        check_size(len(body), len(header))
        cells = [_fitted(row, len(header), separator) for row in body]
    used = [i for i, name in enumerate(header) if name or any(not is_blank(r[i]) for r in cells)]
    return Table(
        name,
        tuple(header[i] or f"column_{i + 1}" for i in used),
        tuple(map(tuple, cells if len(used) == len(header) else _only(cells, used))),
        tuple(f"{word} {number}" for number, _ in body),
        "," if separator == ";" and not re.search(r"\d\.\d", content) else ".",
    )


def _only(rows: list[Sequence[Cell]], columns: list[int]) -> list[Sequence[Cell]]:
    return [[row[index] for index in columns] for row in rows]


def _sheet_rows(data: bytes, sheet: str | None, progress: Progress) -> list[Row]:
    if data.startswith(_OLD_EXCEL):
        raise SatBeamError("It is an .xls workbook, or has a password. Save it as .xlsx or CSV.")
    book = Workbook(data)
    if sheet:
        check_choice("The sheet", sheet, list(book.sheets))
    names = [sheet] if sheet else list(book.sheets)
    book.check_sizes(names)
    sheets = {name: book.rows(name, step(progress, i, len(names))) for i, name in enumerate(names)}
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        return []
    chosen = max(filled, key=lambda name: min(find_header(sheets[name])[1]) >= 2)
    if len(filled) > 1:
        warn(f"Of the sheets {listed(filled)}, only '{chosen}' is read.")
    return sheets[chosen]


def _fitted(row: Row, width: int, separator: str) -> Sequence[Cell]:
    number, cells = row
    if len(cells) == width:
        return cells
    aligned = separator not in "\t;,|"  # an empty cell leaves no trace, so the rest would shift
    if not all(map(is_blank, cells[width:])) or (aligned and 1 < len(cells) < width):
        raise SatBeamError(
            f"Line {number} has {len(cells)} values, but the header has {width}. Give each column "
            "one value, and put quotation marks around any value that contains the separator."
        )
    return [*cells[:width], *[None] * (width - len(cells))]


def _unit(heading: str) -> str:
    return next((UNITS[word] for word in name_and_note(heading)[1] if word in UNITS), "")


def _cell(value: Any) -> Cell:
    if isinstance(value, Real):
        return None if math.isnan(value) else float(value)
    return None if value is None else str(value).strip()
