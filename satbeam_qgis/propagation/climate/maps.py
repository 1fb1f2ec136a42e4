"""Reading a climate map, as the ITU's text or as the arrays in the itur package."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
from numpy.lib.format import read_array_header_1_0, read_magic

from ...errors import SatBeamError
from ...geometry.types import Array
from ..interpolation import Cells, bicubic, cells_of
from .catalogue import Lattice, MapKind
from .files import Entry

_ROWS_AT_ONCE, _VALUES_AT_ONCE = 100, 1 << 15
_POLAR_DEG = 88.0
_SEPARATORS = str.maketrans(",;", "  ")
_DECIMAL_COMMA = re.compile(r"\d,\d.*[;\t ]\S|\S[;\t ].*\d,\d")
_read: dict[MapKind, "ClimateMap"] = {}  # the latest of each kind, since some take seconds to read


@dataclass(frozen=True, eq=False)
class ClimateMap:
    kind: MapKind
    files: tuple[Entry, ...]  # the map's own, then those beside it that may hold its grid
    lattice: Lattice
    values: Array

    def __reduce__(self) -> tuple[Any, ...]:
        return _opened, (self.kind, self.files)  # another process reads it once, for all its tasks

    def cells(self, lon_deg: Array, lat_deg: Array) -> Cells:
        return cells_of(*self._indices(lon_deg, lat_deg), self.values.shape)

    def bilinear(self, lon_deg: Array, lat_deg: Array) -> Array:
        return self.cells(lon_deg, lat_deg).bilinear(self.values)

    def bicubic(self, lon_deg: Array, lat_deg: Array) -> Array:
        return bicubic(self.values, *self._indices(lon_deg, lat_deg))

    def nodes(self) -> list[Array]:
        """The longitude and the latitude of each value, row after row."""
        lat, lon, lat_step, lon_step, rows, columns = self.lattice
        axes = lon + lon_step * np.arange(columns), lat + lat_step * np.arange(rows)
        return [axis.ravel() for axis in np.meshgrid(*axes)]

    def _indices(self, lon_deg: Array, lat_deg: Array) -> tuple[Array, Array]:
        lat, lon, lat_step, lon_step, _, columns = self.lattice
        middle = lon + lon_step * (columns - 1) / 2
        east = lon_deg - 360 * np.rint((lon_deg - middle) / 360)
        return (lat_deg - lat) / lat_step, (east - lon) / lon_step


def find_map(
    kind: MapKind, entries: Sequence[Entry], heartbeat: Callable[[], None]
) -> ClimateMap | None:
    """The ITU's own file if it is there, or else itur's copy."""
    stem = kind.itu_file.lower().rpartition(".")[0].removesuffix("_v4")
    name = re.compile(rf"(v\d+_)?{stem}(_v4)?\.(txt|dat)")
    found = [entry for entry in entries if name.fullmatch(entry.name)]
    parts = tuple(f"{kind.itur_file}.npz".split("/"))
    copies = (e for e in entries if e.name == parts[1] and e.place.parts[-2:] == parts)
    found = found or list(islice(copies, 1))
    each = [_opened(kind, (entry, *_beside(entry, entries)), heartbeat) for entry in found]
    for other in each[1:]:
        if other.lattice != each[0].lattice or not np.array_equal(other.values, each[0].values):
            raise SatBeamError(
                f"{each[0].files[0].place} and {other.files[0].place} are different maps of "
                f"{kind.words}. Keep only the annual map of ITU-R {kind.recommendation}."
            )
    return each[-1] if each else None


def _beside(entry: Entry, entries: Sequence[Entry]) -> list[Entry]:
    """The ITU gives the latitude and the longitude of each value in two more files."""
    folder, others = entry.place.parts[:-1], entries if _is_text(entry) else ()
    named = (e for e in others if re.search("(?i)lat|lon", e.place.name) and _is_text(e))
    return [other for other in named if other.place.parts[:-1] == folder]


def _is_text(entry: Entry) -> bool:
    return entry.place.suffix.lower() in (".txt", ".dat")


def _opened(
    kind: MapKind, files: tuple[Entry, ...], heartbeat: Callable[[], None] = lambda: None
) -> ClimateMap:
    if (known := _read.get(kind)) is not None and known.files == files:
        return known
    entry, *others = files
    heartbeat()
    values = _text_rows(entry, heartbeat) if _is_text(entry) else _array(entry)
    lattice = _stated_lattice(values, others) or kind.lattice
    if values.shape != lattice[4:]:
        raise SatBeamError(
            f"{entry} has {' by '.join(map(str, values.shape))} values, and the map of ITU-R "
            f"{kind.recommendation} has {lattice.rows} by {lattice.columns}. It may be cut short, "
            "or belong to another revision. Download that one again."
        )
    _fill_polar_gaps(values, lattice)
    if not (kind.low <= values.min() and values.max() <= kind.high):
        row, column = np.argwhere(~((kind.low <= values) & (values <= kind.high)))[0]
        raise SatBeamError(
            f"{entry}, row {row + 1}, column {column + 1}: {values[row, column]:g} cannot be in "
            f"the map of {kind.words}. Use the file of ITU-R {kind.recommendation} as it comes."
        )
    _read[kind] = found = ClimateMap(kind, files, lattice, values)
    return found


def _array(entry: Entry) -> Array:
    """In pieces, since `np.load` would first hold the whole map in double precision."""
    with entry.opened() as stream, ZipFile(io.BytesIO(stream.read())).open("arr_0.npy") as npy:
        read_magic(npy)
        shape, by_column, kind = read_array_header_1_0(npy)
        values = np.empty(int(np.prod(shape)), np.float32)
        for start in range(0, len(values), _VALUES_AT_ONCE):
            piece = values[start : start + _VALUES_AT_ONCE]
            piece[:] = np.frombuffer(npy.read(len(piece) * kind.itemsize), kind, len(piece))
    return np.ascontiguousarray(values.reshape(shape, order="F" if by_column else "C"))


def _text_rows(entry: Entry, heartbeat: Callable[[], None], most: int | None = None) -> Array:
    blocks: list[Array] = []
    with entry.opened() as stream:
        wide = stream.read(2) in (b"\xff\xfe", b"\xfe\xff")
        stream.seek(0)
        text = io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", "replace")  # type: ignore[type-var]
        lines = islice(filter(None, (line.strip().strip("\x1a") for line in text)), most)
        while block := list(islice(lines, _ROWS_AT_ONCE)):
            heartbeat()
            if _DECIMAL_COMMA.search(block[0][:400]) and "." not in block[0]:
                block = [line.replace(",", ".") for line in block]
            try:
                blocks.append(np.loadtxt([b.translate(_SEPARATORS) for b in block], "f4", ndmin=2))
                np.vstack([blocks[0][:1], blocks[-1][:1]])
            except ValueError as error:
                raise SatBeamError(
                    f"{entry} is not a whole grid of numbers, after its first "
                    f"{_ROWS_AT_ONCE * len(blocks)} rows ({str(error).partition(';')[0][:90]}). "
                    "Use the ITU's file as it comes, or download it again."
                ) from None
    return np.vstack(blocks) if blocks else np.zeros((0, 0), "f4")


def _stated_lattice(values: Array, others: Sequence[Entry]) -> Lattice | None:
    """From the first rows of the files beside a map, if they describe one grid of its size."""
    lats, lons = set(), set()
    for entry in others:
        try:
            start = _text_rows(entry, lambda: None, 2).astype(float)
        except SatBeamError:  # any other text with such a name
            continue
        if start.shape != (2, values.shape[1]) or len(values) < 4:
            continue
        if (start == start[:, :1]).all():
            lats.add(_axis(start[0, 0], start[1, 0], len(values), 0))
        elif (start == start[:1]).all():
            lons.add(_axis(start[0, 0], start[0, 1], values.shape[1], 180 * (start[0, 0] > -90)))
    if len(lats) != 1 or len(lons) != 1 or None in lats | lons:
        return None
    (lat, lat_step), (lon, lon_step) = lats.pop() or (0, 0), lons.pop() or (0, 0)
    whole = abs(lat) >= 90 and lon_step * (values.shape[1] - 1) > 359.99
    return Lattice(lat, lon, lat_step, lon_step, *values.shape) if whole else None


def _axis(first: float, second: float, count: int, middle: float) -> tuple[float, float] | None:
    """Its start and step. The step comes from the whole span, since the text rounds it."""
    step = 2 * (middle - first) / (count - 1)
    return (first, step) if abs(second - first - step) < 0.2 * abs(step) / count + 1e-4 else None


def _fill_polar_gaps(values: Array, lattice: Lattice) -> None:
    """The maps of vapour and cloud lack most of the row next to the north pole."""
    lat_deg = lattice.lat_deg + lattice.lat_step_deg * np.arange(lattice.rows)
    for row in np.flatnonzero(np.abs(lat_deg[1:-1]) > _POLAR_DEG) + 1:
        gaps = np.isnan(values[row])
        values[row, gaps] = (values[row - 1, gaps] + values[row + 1, gaps]) / 2
