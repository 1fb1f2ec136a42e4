"""From a table's rows to points and elliptical beams."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np

from ...beams.elliptical import EllipticalBeam
from ...beams.patterns import REGIONS_1_3_BEAMLET_DEG
from ...choices import MOST_BEAMS, SATELLITE_PATTERNS
from ...errors import SatBeamError, about, check_count, counted, listed
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...reporting import Progress, no_progress, warn
from ..records.fields import free_name
from ..text import plain
from .layout import Cell, as_text, is_blank
from .table import LATITUDE_NAMES, LONGITUDE_NAMES, PLAIN_NUMBER, Table

Names = tuple[str, ...]
Columns = tuple[str, str]  # the headings of the longitude and latitude, where the user gave them


def _compounds(firsts: Sequence[str], seconds: Sequence[str]) -> Names:
    return tuple(n for a in firsts for b in seconds for n in (f"{a}_{b}", f"{b}_{a}"))


_AIMS = ("bore", "boresight", "aim", "aim_point", "centre", "center", "beam")
_PLACE = (LONGITUDE_NAMES, LATITUDE_NAMES)
_SITES = ("site", "station", "point", "test_point")
_SITE = (_compounds(_SITES, LONGITUDE_NAMES), _compounds(_SITES, LATITUDE_NAMES))
_BORESIGHT = (_compounds(_AIMS, LONGITUDE_NAMES), _compounds(_AIMS, LATITUDE_NAMES))
_XY = (("x",), ("y",))
_SATELLITE = (
    *_compounds(
        ("sat", "satellite", "orbital", "orbit", "orb", "nominal", "nom"),
        (*LONGITUDE_NAMES, "position", "pos", "location", "slot"),
    ),
    "slot",
)
_MAJOR, _MINOR = (
    (axis, *_compounds((axis, axis[:3]), ("axis", "beamwidth", "width")))
    for axis in ("major", "minor")
)
_ORIENTATION = ("orientation", "orient", "orientation_angle", "ellipse_orientation")
_NAME = ("beam", "beam_name", "beam_id", "name", "id")
_PEAK = ("peak_gain_dbi", "peak_dbi", "max_gain_dbi")
_ITU_PATTERNS = {
    "r123ss": "standard",
    "r13tss": "regions-1-3",
    "r123fr": "fast-roll-off",
    "mod13frtss": "improved-fast-roll-off",
}

_GEOPACKAGE_FIELDS = ("fid", "geom")  # it keeps these for itself


@dataclass(frozen=True)
class Points:
    """A table's rows. A row with no place has NaN."""

    lon_deg: Array
    lat_deg: Array
    types: dict[str, type]  # of each column: int, float or str
    rows: list[tuple[Any, ...]]


def table_points(
    table: Table, progress: Progress = no_progress, columns: Columns = ("", "")
) -> Points:
    """Each row's place or, if the table has none, its boresight; with all its columns."""
    names = _pair(table, columns, _PLACE, _BORESIGHT, _XY, _SITE)
    lon_deg, lat_deg = _places(table, names)
    if missing := [table.labels[i] for i in np.flatnonzero(np.isnan(lon_deg))]:
        words = counted(len(missing), "row[s] [has|have] no position")
        warn(f"In {table.name}, {words}: {listed(missing)}.")
    decimal = {table.index(*names[0]): lon_deg, table.index(*names[1]): lat_deg}
    types: dict[str, type] = {}
    filled = []
    for index, heading in enumerate(table.header):
        progress(index / len(table.header))
        if index in decimal:
            types[free_name(heading, [*_GEOPACKAGE_FIELDS, *types])] = float
            filled.append([None if math.isnan(v) else v for v in decimal[index].tolist()])
        else:
            types[free_name(heading, [*_GEOPACKAGE_FIELDS, *types])], values = _typed(table, index)
            filled.append(values)
    return Points(lon_deg, lat_deg, types, list(zip(*filled, strict=True)))


def has_beams(table: Table) -> bool:
    return table.has(*_MAJOR) or table.has(*_MINOR)


def table_beams(
    table: Table,
    satellite: Satellite | None = None,
    *,
    columns: Columns = ("", ""),
    orbit: Satellite | None = None,
    pattern: str = SATELLITE_PATTERNS[0],
    beamlet_deg: float = REGIONS_1_3_BEAMLET_DEG,
    name: str = "",
    power_dbw: float | None = None,
) -> list[EllipticalBeam]:
    """A beam for each row that has axes. The arguments stand in for what a row leaves out.

    A longitude in the table moves `satellite` or, without one, `orbit`.
    """
    _check_headings(table)
    major, minor = (table.angles(*names, blanks=True) for names in (_MAJOR, _MINOR))
    with about(table.name):
        check_count(int(np.isfinite(major).sum()), MOST_BEAMS, "beams")
    lon_deg, lat_deg = _places(table, _pair(table, columns, _BORESIGHT, _PLACE, _XY))
    sat_lon_deg = _satellite_longitudes(table, satellite)
    circles = np.array_equal(major, minor, equal_nan=True) and not table.has(*_ORIENTATION)
    turn = np.zeros(len(table)) if circles else table.angles(*_ORIENTATION, blanks=True)
    turn[np.isnan(turn) & (major == minor)] = 0
    peaks, powers = _optional_numbers(table, _PEAK), _optional_numbers(table, ("power_dbw",))
    if table.has("power") and not table.unit("power"):
        warn(f"The power in {table.name} has no unit, and is taken as dBW.")
    names, patterns = _optional_texts(table, _NAME), _optional_texts(table, ("pattern",))
    beams, skipped = [], []
    for i, label in enumerate(table.labels):
        if np.isnan(major[i]) and np.isnan(minor[i]):
            skipped.append(label)
            continue
        needed = {
            "satellite longitude": sat_lon_deg[i],
            "boresight": lon_deg[i],
            "major axis": major[i],
            "minor axis": minor[i],
            "orientation": turn[i],
        }
        with about(f"{table.name}, {label}"):
            if empty := [what for what, value in needed.items() if np.isnan(value)]:
                raise SatBeamError(f"It has no {empty[0]}. Fill it in.")
            beam = EllipticalBeam(
                name=" ".join(filter(None, (name, names[i] or label))),
                satellite=replace(satellite or orbit or Satellite(0), lon_deg=sat_lon_deg[i]),
                bore_lon_deg=float(lon_deg[i]),
                bore_lat_deg=float(lat_deg[i]),
                major_deg=float(major[i]),
                minor_deg=float(minor[i]),
                orientation_deg=float(turn[i]),
                pattern=_ITU_PATTERNS.get(patterns[i].lower(), patterns[i].lower()) or pattern,
                beamlet_deg=beamlet_deg,
                peak_gain_dbi=peaks[i],
                power_dbw=power_dbw if powers[i] is None else powers[i],
            )
        beams.append(beam)
    if skipped:
        warn(
            counted(len(skipped), "row[s] [has|have] no axes, so no beam is made from [it|them]")
            + f": {listed(skipped)}."
        )
    return beams


def _check_headings(table: Table) -> None:
    """Refuse a column whose heading gives it another meaning, and name those that look unused."""
    half_width = r"semi|radi(us|i)|half(?!.?power)"
    for names, other, meant in (
        (_MAJOR, half_width, "the full half-power width"),
        (_MINOR, half_width, "the full half-power width"),
        (
            _ORIENTATION,
            r"(?<!anti)(?<!anti.)(?<!counter)(?<!counter.)clockwise|\bcw\b|north|south|west|azim",
            "degrees anticlockwise from east",
        ),
        (("power",), r"(/|per\b)[ (\d.]*[kmg]?(hz|m)", "the whole power in dBW"),
    ):
        heading = table.heading(*names) if table.has(*names) else ""
        if heading and re.search(other, " ".join([heading, *table.texts(*names)]).lower()):
            raise SatBeamError(
                f"{table.name}: the column '{heading}' must hold {meant}. Convert it."
            )
    for names, word, name in (
        (_PEAK, "gain|gmax|eirp", "peak gain"),
        (("power",), "power", "power"),
    ):
        like = [f"'{h}'" for h in table.header if re.search(f"(?<!half.)({word})", h.lower())]
        if like and not table.has(*names):
            warn(
                f"The beams do not use {listed(like)}. If that column holds their {name}, name it "
                f"'{name}'."
            )


def _pair(table: Table, given: Columns, *choices: tuple[Names, Names]) -> tuple[Names, Names]:
    """The columns that were named, or else the first pair of coordinates that the table has."""
    for heading, parameter in zip(given, ("LON_COLUMN", "LAT_COLUMN"), strict=True):
        if heading and not table.has(heading):
            raise SatBeamError(
                f"{table.name} has no column '{heading}'. Set {parameter} to one of: "
                f"{listed(table.header, 30)}."
            )
    if all(given) and table.index(given[0]) == table.index(given[1]):
        raise SatBeamError(
            "LON_COLUMN and LAT_COLUMN are the same column. Choose a different column for each."
        )

    def with_given(pair: tuple[Names, Names]) -> tuple[Names, Names]:
        return (given[0],) if given[0] else pair[0], (given[1],) if given[1] else pair[1]

    for pair in map(with_given, choices):
        # x and y may be a map's metres, beside degrees under longer headings.
        if all(table.has(*names) for names in pair) and (pair != _XY or not table.place_names()):
            return pair
    if found := table.place_names():
        lon, lat = with_given(found)
        warn(f"The positions are read from '{lon[0]}' and '{lat[0]}'.")
        return lon, lat
    half = (pair for pair in choices if any(table.has(*names) for names in pair))
    pair = with_given(next(half, choices[0]))
    missing = next(names for names in pair if not table.has(*names))
    raise SatBeamError(
        f"{table.name} has no column '{missing[0]}'. Its columns are: {listed(table.header, 30)}. "
        f"Name one of them {' or '.join(missing[:3])}, or give LON_COLUMN and LAT_COLUMN."
    )


def _places(table: Table, names: tuple[Names, Names]) -> tuple[Array, Array]:
    lon_deg = table.longitudes(*names[0], blanks=True)
    lat_deg = table.latitudes(*names[1], blanks=True)
    if len(half := np.flatnonzero(np.isnan(lon_deg) != np.isnan(lat_deg))):
        raise SatBeamError(
            f"{table.name}, {table.labels[half[0]]}: It has only one of longitude and latitude. "
            "Fill in the other."
        )
    if np.isnan(lon_deg).all():
        raise SatBeamError(f"{table.name} has no row with a longitude and latitude. Fill them in.")
    return lon_deg, lat_deg


def _satellite_longitudes(table: Table, satellite: Satellite | None) -> Array:
    names = _SATELLITE
    if not table.has(*names):
        # A column called only "satellite" holds longitudes or names.
        loose = ("satellite", "sat", "orbit", "position")
        if any(re.match(r"[+-]?\d", plain(text)) for text in _optional_texts(table, loose)):
            names = loose
        elif satellite is None:
            raise SatBeamError(
                f"{table.name} has no satellite longitude. Give SAT_LON, or add a column sat_lon."
            )
        else:
            return np.full(len(table), satellite.lon_deg)
    lon_deg = table.longitudes(*names, blanks=True)
    if satellite is None:
        return lon_deg
    if (np.abs(lon_deg - satellite.lon_deg) > 1e-9).any():
        heading = table.heading(*names)
        warn(
            f"The column '{heading}' differs from SAT_LON. SAT_LON is used only in rows where "
            "that column is empty."
        )
    return np.where(np.isnan(lon_deg), satellite.lon_deg, lon_deg)


def _optional_texts(table: Table, names: Names) -> list[str]:
    return table.texts(*names) if table.has(*names) else [""] * len(table)


def _optional_numbers(table: Table, names: Names) -> list[float | None]:
    values = table.numbers(*names, blanks=True) if table.has(*names) else [np.nan] * len(table)
    return [None if np.isnan(value) else float(value) for value in values]


def _typed(table: Table, index: int) -> tuple[type, list[Any]]:
    """Numbers, if every cell is one and none would lose anything by it; else text."""
    cells = [row[index] for row in table.rows]
    filled = [cell for cell in dict.fromkeys(cells) if not is_blank(cell)]
    if filled:
        try:
            values = {cell: table.number(cell) for cell in takewhile(_is_quantity, filled)}
        except SatBeamError as error:
            if "thousands" in str(error) and all(map(_is_quantity, filled)):
                warn(f"The column '{table.header[index]}' is kept as text. {error}")
        else:
            if len(values) == len(filled):
                whole = all(v.is_integer() and abs(v) < 1e15 for v in values.values())
                kind = int if whole else float
                return kind, [None if is_blank(cell) else kind(values[cell]) for cell in cells]
    return str, [(cell if isinstance(cell, str) else as_text(cell)) or None for cell in cells]


def _is_quantity(cell: Cell) -> bool:
    """Not a code such as 007 or 12E3, nor a number with a unit."""
    if not isinstance(cell, str) or PLAIN_NUMBER.fullmatch(cell):
        return True
    digits = plain(cell)
    return not re.match(r"0\d|\+?\d{16}|\d+[eE]\d", digits) and digits[-1:] in tuple("0123456789.")
