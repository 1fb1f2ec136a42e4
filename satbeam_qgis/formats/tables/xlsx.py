"""The cells of an Excel workbook (ECMA-376), read with the standard library."""

import io
import math
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from urllib.parse import unquote
from xml.parsers import expat

from ...errors import SatBeamError, about
from ...reporting import Progress, no_progress
from .layout import Cell, Row, check_size, is_blank
from .xlsx_size import check_sheet, column_number

MAX_UNPACKED_MB = 200
_MAX_DEPTH = 50
_CHUNK_BYTES = 1 << 18
_BUILT_IN_FORMATS = {
    **dict.fromkeys(("14", "15", "16", "17", "22"), "yy"),
    **dict.fromkeys(("18", "19", "20", "21", "45", "46", "47"), "h"),
    **dict.fromkeys(("9", "10"), "%"),
}
# Hears each element as it ends: the tags down to it, its attributes and its text.
Visitor = Callable[[list[str], dict[str, str], str], None]


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except SatBeamError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        ArithmeticError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
    ) as error:
        raise SatBeamError(
            f"It is damaged, or is not an Excel workbook ({str(error)[:80]}). Save it again as "
            ".xlsx or CSV."
        ) from error


class Workbook:
    """`sheets` has the visible sheets' names, and their parts in the archive."""

    def __init__(self, data: bytes) -> None:
        self._spent = 0  # bytes: parts may be read, and strings used, many times
        with _damage_named():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            # Parts may lie anywhere, and their names are the same in any case.
            self._parts = {_key(info.filename): info for info in self._zip.infolist()}
            main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
            links = self._links(main)
            book = self._elements(main, "sheet", "workbookPr", "calcPr")
            self.sheets = {
                a["name"]: links[a["id"]][1]
                for _, a in book
                if a.get("state", "visible") == "visible" and "id" in a
            }
            from_1904 = any(a.get("date1904") in ("1", "true") for _, a in book)
            self._stale = any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in book)
            self._epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
            parts = dict(links.values())
            self._strings_part = parts.get("sharedStrings")
            self._strings: list[str] | None = None
            self._formats = self._number_formats(parts.get("styles"))

    def check_sizes(self, sheets: list[str]) -> None:
        """Refuse sheets that are past a limit, before any of them is parsed."""
        parts = filter(None, [self._strings_part, *(self.sheets[name] for name in sheets)])
        with _damage_named():
            _check_unpacked(self._spent + sum(self._info(part).file_size for part in parts))
        for name in sheets:
            with about(f"Sheet '{name}'"), _damage_named():
                check_sheet(self._zip.open(self._info(self.sheets[name])))

    def rows(self, sheet: str, progress: Progress = no_progress) -> list[Row]:
        """The rows that are not empty."""
        if self._strings is None:
            self._strings = self._shared_strings(self._strings_part)
        rows: list[tuple[int, list[Cell]]] = []
        cells: list[Cell] = []
        content: dict[str, str] = {}
        number = column = widest = 0

        def visit(tags: list[str], attributes: dict[str, str], text: str) -> None:
            nonlocal cells, number, column, widest
            if tags[-1] in ("v", "t", "f") and "c" in tags and "rPh" not in tags:
                content[tags[-1]] = content.get(tags[-1], "") + text
            elif tags[-1] == "c":
                column = column_number(attributes.get("r", "")) or column + 1
                if not is_blank(value := self._value(attributes, content)):
                    check_size(len(rows), widest := max(widest, column))
                    self._spend(len(value) if isinstance(value, str) else 0)
                    cells.extend([None] * (column - len(cells)))
                    cells[column - 1] = value
                content.clear()
            elif tags[-1] == "row":
                number = int(attributes.get("r", number + 1))
                rows.extend([(number, cells)] if cells else [])
                cells, column = [], 0
            elif tags[-1] == "mergeCell":
                self._fill_down(rows, attributes["ref"])

        self._parse(self.sheets[sheet], visit, progress)
        return [(number, cells + [None] * (widest - len(cells))) for number, cells in rows]

    def _fill_down(self, rows: list[tuple[int, list[Cell]]], merged: str) -> None:
        """A cell that is merged over several rows is stored in the first, and holds for all."""
        first, last = (int(row) for row in re.findall(r"\d+", f"{merged}:{merged}")[:2])
        start, end = (bisect_left(rows, n, key=lambda row: row[0]) for n in (first, last + 1))
        index = column_number(merged.partition(":")[0]) - 1
        if start < end and rows[start][0] == first and 0 <= index < len(rows[start][1]):
            value = rows[start][1][index]
            for _, cells in rows[start + 1 : end]:
                self._spend(100 + len(str(value)))
                cells.extend([None] * (index + 1 - len(cells)))
                cells[index] = value

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that one refers to; for "", those of the package."""
        folder, name = posixpath.split(part)
        own = posixpath.join(folder, "_rels", f"{name}.rels")
        found = self._elements(own, "Relationship") if part or _key(own) in self._parts else []
        return {
            a["Id"]: (
                a["Type"].rsplit("/")[-1],
                posixpath.join("/", folder, a["Target"].replace("\\", "/"))[1:],
            )
            for _, a in found
        }

    def _info(self, part: str) -> zipfile.ZipInfo:
        info = self._parts[_key(part)]
        # zipfile stops at the declared size, but unpacks only these two in bounded steps.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in an unusual way")
        return info

    def _value(self, attributes: dict[str, str], content: dict[str, str]) -> Cell:
        kind, text = attributes.get("t", "n"), content.get("v") or content.get("t", "")
        if self._stale and "f" in content and text == "0":  # a placeholder for its result
            text = ""
        if not text:  # a formula that was never calculated is not an empty cell
            return f"={content['f']}" if "f" in content and kind != "str" else None
        if kind == "s":
            return (self._strings or [])[int(text)]
        if kind == "b":
            return "FALSE" if text == "0" else "TRUE"
        if kind != "n" or not math.isfinite(value := float(text)):
            return _unescaped(text)
        return self._as_shown(value, self._formats.get(attributes.get("s", "0"), ""))

    def _as_shown(self, value: float, code: str) -> Cell:
        """A number as text, where its format changes what it means."""
        if code in ("", "General"):
            return value
        bare = re.sub(r'"[^"]*"|[\\_*].|\[(?!h+\])[^\]]*\]|general', "", code.lower())
        if re.search("[yd]", bare) and 0 <= value < 2.9e6:
            moment = self._epoch + timedelta(
                milliseconds=round(value * 86_400_000)
            )  # as Excel does
            text = moment.isoformat(" ", "milliseconds")
            return text.removesuffix(".000").removesuffix(" 00:00:00")
        side = re.search(r'["\\\u00b0 ]([NSEW])"?$', code.split(";")[0])
        letter = f" {side[1]}" if side and value >= 0 else ""
        if re.search("[hs]", bare):  # also the usual way to show degrees, minutes and seconds
            minutes, seconds = divmod(round(abs(value) * 86400, 6), 60)
            clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
            return "-" * (value < 0) + clock.rstrip("0").rstrip(".") + letter
        if re.search(r"[0#].*\u00b0.*[0#]", code.split(";")[0]):  # 1530 may show as 15°30'
            return f"{value:.15g} in the format {code}"
        if "%" in bare:
            return f"{100 * value:.15g}%"
        return f"{value!r}{letter}" if letter in (" S", " W") else value

    def _shared_strings(self, part: str | None) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []

        def visit(tags: list[str], _: dict[str, str], text: str) -> None:
            if tags[-1] == "t" and "rPh" not in tags:  # rPh is a guide to pronunciation
                runs.append(text)
            elif tags[-1] == "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()

        if part:
            self._parse(part, visit)
        return strings

    def _number_formats(self, part: str | None) -> dict[str, str]:
        """The format code of each cell style."""
        found = self._elements(part, "numFmt", "xf") if part else []
        codes = _BUILT_IN_FORMATS | {
            a["numFmtId"]: a["formatCode"][:255] for parent, a in found if parent == "numFmts"
        }
        styles = [a.get("numFmtId", "0") for parent, a in found if parent == "cellXfs"]
        return {str(index): codes.get(style, "") for index, style in enumerate(styles)}

    def _elements(self, part: str, *names: str) -> list[tuple[str, dict[str, str]]]:
        """The parent's tag and the attributes of each element with one of these names."""
        found = []

        def visit(tags: list[str], attributes: dict[str, str], _: str) -> None:
            if tags[-1] in names:
                found.append((tags[-2], attributes))
                check_size(len(found))

        self._parse(part, visit)
        return found

    def _spend(self, size: int) -> None:
        self._spent += size
        _check_unpacked(self._spent)

    def _parse(self, part: str, visit: Visitor, progress: Progress = no_progress) -> None:
        tags: list[str] = []
        attributes: list[dict[str, str]] = []
        text: list[str] = []

        def start(tag: str, values: dict[str, str]) -> None:
            if len(tags) > _MAX_DEPTH:
                raise ValueError("its XML is nested too deeply")
            tags.append(tag.rpartition(":")[2])
            attributes.append({key.rpartition(":")[2]: value for key, value in values.items()})
            text.clear()

        def end(_: str) -> None:
            visit(tags, attributes.pop(), "".join(text))
            tags.pop()
            text.clear()

        def refuse(*_: object) -> None:
            raise ValueError("its XML declares a document type")

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text.append
        parser.StartDoctypeDeclHandler = refuse  # without one there are no entities to expand
        with _damage_named():
            info = self._info(part)
            stream = self._zip.open(info)
        with stream:
            self._spend(info.file_size)
            done = False
            while not done:
                progress(stream.tell() / max(info.file_size, 1))
                with _damage_named():
                    chunk = stream.read(_CHUNK_BYTES)
                    parser.Parse(chunk, done := not chunk)
                    if stream.tell() - parser.CurrentByteIndex > 8 * _CHUNK_BYTES:
                        raise ValueError("its XML has an endless tag")


def _key(part: str) -> str:
    return posixpath.normpath("/" + unquote(part).replace("\\", "/").lstrip("/")).lower()


def _check_unpacked(size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_MB * 1e6:
        raise SatBeamError(
            f"It unpacks to more than {MAX_UNPACKED_MB} MB. Save the table alone, as CSV."
        )


def _unescaped(text: str) -> str:
    return re.sub("_x(00[0-9A-F]{2})_", lambda code: chr(int(code[1], 16)), text).strip()
