"""The placemarks of a KML or KMZ file (OGC KML 2.2), as plain values. No link is followed."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from xml.parsers import expat

import numpy as np
import shapely

from ...design.contours.pieces import check_vertices
from ...errors import SatBeamError, about, counted
from ...geometry.types import Array, Geometry
from ...reporting import warn
from ..text import MAX_FILE_MB, decode, read_bytes
from .descriptions import read_description, without_markup

_MOST_PLACEMARKS = 100_000
_MOST_DEPTH = 100
_MOST_FILES = 1000
_FOLDERS = ("folder", "document")
_UNREAD = {
    "networklink": "link[s] to [another file|other files], which [is|are] not followed",
    "groundoverlay": "picture[s], which [holds|hold] no lines",
    "track": "track[s]",
}
# An ampersand or an HTML entity that XML does not know, outside the sections that allow them.
_LOOSE_AMPERSAND = re.compile(
    r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\w+);)", re.S
)


@dataclass(eq=False)
class Folder:
    name: str = ""


@dataclass
class Placemark:
    line: int
    folders: tuple[Folder, ...]  # from the outermost in
    name: str = ""
    description: str = ""  # without its markup
    data: dict[str, str] = field(default_factory=dict)  # extended, or listed in the description
    parts: list[Geometry] = field(default_factory=list)

    @property
    def label(self) -> str:
        named = f" '{self.name[:40]}'" if self.name else ""
        return f"the placemark{named} on line {self.line}"


def read_kml(path: str | Path) -> list[Placemark]:
    data, name = read_bytes(path), Path(path).name
    with about(name):
        reader = _Reader()
        files = _unpacked(data) if data.startswith(b"PK") else {name: data}
        for own, content in files.items():
            reader.read(_text(content, own), PurePosixPath(own).stem if len(files) > 1 else "")
        if len(files) > 1:  # they link to each other
            reader.unread.pop("networklink", None)
        for tag, count in reader.unread.items():
            warn(f"SatBeam left out {counted(count, _UNREAD[tag])}.")
        if not any(shapely.get_dimensions(mark.parts).any() for mark in reader.placemarks):
            raise SatBeamError(
                "It has no lines or polygons. If it only links to a footprint, save that from "
                "Google Earth; if it is a picture, trace its contours and use Shaped beam."
            )
    return reader.placemarks


def _unpacked(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".kml") and "__MACOSX/" not in member.filename
            ]
            if not members:
                raise SatBeamError("The archive holds no .kml file. Give a KML or KMZ footprint.")
            if len(members) > _MOST_FILES or sum(m.file_size for m in members) > MAX_FILE_MB * 1e6:
                raise SatBeamError(
                    f"It unpacks to more than the limit of {MAX_FILE_MB} MB or {_MOST_FILES:,} "
                    "files. Save only the folders that you need, in a new file."
                )
            # zipfile stops at the declared size, but unpacks only these two in bounded steps.
            if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise zipfile.BadZipFile("it is packed in an unusual way")
            return {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
    except SatBeamError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise SatBeamError(
            f"It is damaged, or is not a KMZ file ({str(error)[:80]}). Download or save it again."
        ) from error


def _text(data: bytes, name: str) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]+)""", data)
    encoding = declared[1].decode() if declared and b"utf" not in declared[1].lower() else None
    # Blank lines may come before the declaration, and the encoding in it has been dealt with.
    text = re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", decode(data, name, encoding))
    return _LOOSE_AMPERSAND.sub(lambda found: found[1] or "&amp;", text)


class _Reader:
    def __init__(self) -> None:
        self.placemarks: list[Placemark] = []
        self.unread: dict[str, int] = {}
        self._vertices = 0

    def read(self, text: str, name: str) -> None:
        self._tags: list[str] = []
        self._folders, self._text = [Folder(name)], list[str]()
        self._mark: Placemark | None = None
        self._rings: list[Array] = []
        self._key = ""
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.buffer_text = self._text.append, True
        parser.EntityDeclHandler = self._refuse_entities
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise SatBeamError(
                f"Line {error.lineno}: it is cut short, or is not KML "
                f"({expat.ErrorString(error.code)}). Download or save it again."
            ) from error

    def _refuse_entities(self, *_: object) -> None:
        raise SatBeamError("It declares XML entities, which KML does not need. Save it again.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if len(self._tags) > _MOST_DEPTH or len(self.placemarks) > _MOST_PLACEMARKS:
            raise SatBeamError(
                f"It has more than {_MOST_PLACEMARKS:,} placemarks, or {_MOST_DEPTH} levels of "
                "nesting. Save only the folders that you need, in a new file."
            )
        if "description" in self._tags:  # HTML that was not marked as text
            self._text.append(f"<{tag}>")
        else:
            self._text.clear()
        self._tags.append(tag)
        if tag in _FOLDERS:
            self._folders.append(Folder())
        elif tag == "placemark":
            self._mark = Placemark(self._parser.CurrentLineNumber, tuple(self._folders))
            self.placemarks.append(self._mark)
        elif tag in ("data", "simpledata"):
            self._key = attributes.get("name", "")
        elif tag in _UNREAD:
            self.unread[tag] = self.unread.get(tag, 0) + 1

    def _end(self, _: str) -> None:
        tag, mark = self._tags.pop(), self._mark
        parent = self._tags[-1] if self._tags else ""
        if "description" in self._tags:
            return
        text = "".join(self._text).strip()
        self._text.clear()
        if tag in _FOLDERS:
            self._folders.pop()
        elif tag == "name" and parent in _FOLDERS:
            self._folders[-1].name = without_markup(text)
        elif mark is None:
            return
        elif (tag, parent) == ("name", "placemark"):
            mark.name = without_markup(text)
        elif (tag, parent) == ("description", "placemark"):
            mark.description, values = read_description(text)
            mark.data = values | mark.data
        elif tag == "simpledata" or (tag, parent) == ("value", "data"):
            mark.data[self._key] = text
        elif tag == "coordinates":
            with about(mark.label.capitalize()[:1] + mark.label[1:]):
                self._add(mark, self._coordinates(text), parent)
        elif tag == "polygon" and self._rings:
            mark.parts.append(shapely.Polygon(self._rings[0], self._rings[1:]))
            self._rings = []
        elif tag == "placemark":
            self._mark = None

    def _add(self, mark: Placemark, xy: Array, kind: str) -> None:
        if kind == "linearring" and len(xy) and (xy[0] != xy[-1]).any():
            xy = np.vstack([xy, xy[:1]])
        if kind == "point":
            mark.parts += list(shapely.points(xy))
        elif kind not in ("linestring", "linearring"):
            return
        elif len(xy) < (2 if kind == "linestring" else 4):
            warn(f"A line of {mark.label} is left out, because it has too few points.")
        elif "polygon" in self._tags:
            self._rings.insert(0 if "outerboundaryis" in self._tags else len(self._rings), xy)
        else:
            mark.parts.append(shapely.LineString(xy))

    def _coordinates(self, text: str) -> Array:
        tuples = re.sub(r" ?, ?", ",", " ".join(text.split())).split()
        self._vertices += len(tuples)
        check_vertices(self._vertices)
        xy = np.empty((len(tuples), 2))
        for index, own in enumerate(tuples):
            values = own.strip(",").split(",")
            try:
                xy[index] = (
                    [float(value) for value in values[:2]] if len(values) in (2, 3) else np.nan
                )
            except ValueError:
                xy[index] = np.nan
        if not (good := (np.abs(xy) <= (360, 90.000001)).all(axis=1)).all():
            raise SatBeamError(
                f"'{tuples[good.argmin()][:40]}' is not a longitude and latitude. Write each "
                "point like 12.5,41.9, with spaces between points."
            )
        return xy
