"""Where a footprint keeps its levels: in names, extended data, descriptions, folders or labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import SatBeamError, listed
from ...geometry.lonlat import around
from ...reporting import warn
from ..level_labels import bare_level, stated_levels, units_named
from .document import Placemark

_PEAK = re.compile(r"(?i)\b(peak|boresight|bore sight|max(imum)?|beam cent(re|er)|aim ?point)\b")
_TOP_KEY = re.compile(r"(?i)peak|max|high|upper|boresight|margin|loss")
_LEVEL_KEY = re.compile(r"(?i)eirp|pire|gain|level|g/?t$|^g_t|(?<![a-z])db|dbw|dbi")
_PLAIN_KEY = re.compile(r"(?i)contour|value|elev|power|^low|^a?min|name|label")
_MOST_KEYS = 50
_STRAY_DB = 15.0  # a number alone that is farther from the stated levels beside it is not one


class Level(NamedTuple):
    level_db: float
    text: str  # that gave it
    stated: bool = True  # by a unit or a word


class _Source(NamedTuple):
    place: str
    levels: list[Level | None]


def is_peak(mark: Placemark) -> bool:
    return bool(_PEAK.search(mark.name))


def peak_level(mark: Placemark, unit: str, top_db: float) -> float | None:
    """`top_db` is the highest contour. In `Boresight 2` the number only counts."""
    keyed = [f"{key} level {value}" for key, value in mark.data.items() if _LEVEL_KEY.search(key)]
    for text in (mark.name, "; ".join(keyed), mark.description):
        if len(found := stated_levels(text, True, unit)) == 1:
            return found[0]
    level_db = bare_level(re.sub(r"(?i)^(peak|max(imum)?)[ :=]*", "", mark.name))
    return None if level_db is None or level_db < top_db else level_db


def levels_of(
    drawn: Sequence[Placemark], points: Sequence[Placemark], unit: str
) -> list[Level | None]:
    """For each placemark with lines. `points` may label those that do not name their own."""
    sources = _sources(drawn, unit)
    columns = [source.levels for source in sources]
    if not any(map(_differs, columns)) or not all(map(any, zip(*columns, strict=True))):
        own = [any(row) for row in zip(*filter(_differs, columns), strict=True)]
        labelled = _labelled(drawn, points, own or [False] * len(drawn), unit)
        sources.append(_Source("the label points", labelled))
    # What every line says alike, as of the whole beam, tells less than what differs.
    sources.sort(key=lambda source: (not _differs(source.levels), _is_foreign(source, unit)))
    rows = zip(*(source.levels for source in sources), strict=True)
    levels = [next(filter(None, row), None) for row in rows]
    _warn_of_rivals(levels, sources, unit)
    return _without_strays(levels, drawn)


def _sources(drawn: Sequence[Placemark], unit: str) -> list[_Source]:
    """The places that may hold the levels, the likeliest first."""
    keys = [
        key for key in dict.fromkeys(k for m in drawn for k in m.data) if not _TOP_KEY.search(key)
    ]

    def read(place: str, level: Callable[[Placemark], Level | None]) -> _Source:
        return _Source(place, [level(mark) for mark in drawn])

    def keyed(wanted: re.Pattern[str], level: Callable[[str, str], Level | None]) -> list[_Source]:
        return [
            _Source(f"the value '{key[:40]}'", [level(key, m.data.get(key, "")) for m in drawn])
            for key in [key for key in keys if wanted.search(key)][:_MOST_KEYS]
        ]

    def under_level_key(key: str, value: str) -> Level | None:
        level = _stated(f"level {value}", unit)
        return level and level._replace(text=f"{' '.join(units_named(key)[:1])} {value}")

    def in_folders(mark: Placemark) -> Level | None:
        return next(filter(None, (_stated(f.name, unit) for f in mark.folders[::-1])), None)

    def in_other_data(mark: Placemark) -> Level | None:
        own = [f"{key} {value}" for key, value in mark.data.items() if "db" in value.lower()]
        return _stated("; ".join(own), unit)

    return [
        read("the names", lambda mark: _stated(mark.name, unit)),
        *keyed(_LEVEL_KEY, under_level_key),
        read("the extended data", in_other_data),
        read("the descriptions", lambda mark: _stated(mark.description, unit)),
        read("the folders", in_folders),
        *keyed(_PLAIN_KEY, lambda _, value: _bare(value)),
        read("the names", lambda mark: _bare(mark.name)),
        read("the descriptions", lambda mark: _bare(mark.description)),
        read("the folders", lambda mark: _bare(mark.folders[-1].name)),
    ]


def _differs(column: list[Level | None]) -> bool:
    """Whether there are several levels, which are not 1, 2, 3 and so on, as serial numbers are."""
    found = {level.level_db for level in column if level}
    first = min(found, default=0)
    counts = first in (0, 1) and found == {first + i for i in range(len(found))}
    return len(found) > 1 and not (counts and not any(units_named(x.text) for x in column if x))


def _is_foreign(source: _Source, unit: str) -> bool:
    """Whether it gives another quantity, as G/T beside the EIRP that is wanted."""
    named = {name for level in source.levels if level for name in units_named(level.text)}
    return bool(named) and unit not in named


def _warn_of_rivals(levels: list[Level | None], sources: list[_Source], unit: str) -> None:
    def some(column: list[Level | None]) -> str:
        return listed(list(dict.fromkeys(f"{x.level_db:g}" for x in column if x)), 6)

    bare = not any(level.stated for level in levels if level)
    for rival in sources[1:]:
        pairs = zip(levels, rival.levels, strict=True)
        clash = any(own and other and own.level_db != other.level_db for own, other in pairs)
        if clash and _differs(rival.levels) and (bare or not _is_foreign(rival, unit)):
            warn(
                f"The levels are read from {sources[0].place} ({some(levels)}), and not from "
                f"{rival.place} ({some(rival.levels)}). If that is wrong, name each contour "
                "like 52 dBW, and check UNIT."
            )
            return


def _without_strays(levels: list[Level | None], drawn: Sequence[Placemark]) -> list[Level | None]:
    """Among contours such as `52 dBW`, a line named `10` is an elevation or a serial number."""
    if not _differs([level for level in levels if level and level.stated]):
        return levels
    stated = defaultdict(set)
    for level, mark in zip(levels, drawn, strict=True):
        if level and level.stated:
            stated[mark.folders].add(level.level_db)
    out, alone = list(levels), []
    for index, (level, mark) in enumerate(zip(levels, drawn, strict=True)):
        if level and not level.stated:
            if min((abs(level.level_db - x) for x in stated[mark.folders]), default=0) > _STRAY_DB:
                out[index] = None
            else:
                alone.append(mark.label)
    if alone:
        warn(f"A number without a unit is taken as the level of {listed(alone, 5)}.")
    return out


def _stated(text: str, unit: str) -> Level | None:
    found = stated_levels(text, unit=unit)
    if len(found) != 1:
        return None
    # Where a label has several quantities, the unit of the others is not this level's.
    return Level(found[0], f"{found[0]:g} {unit}" if len(stated_levels(text)) > 1 else text)


def _bare(text: str) -> Level | None:
    level_db = bare_level(text)
    return None if level_db is None else Level(level_db, text, stated=False)


def _labelled(
    drawn: Sequence[Placemark], points: Sequence[Placemark], known: list[bool], unit: str
) -> list[Level | None]:
    """Each label belongs to the line nearest to it, among those that share most of its folders."""
    found: list[Level | None] = [None] * len(drawn)
    labels = [
        (mark, level)
        for mark in points
        if not is_peak(mark)
        if (
            level := _stated(mark.name, unit) or _bare(mark.name) or _stated(mark.description, unit)
        )
    ]
    if not labels:
        return found
    centre_deg = shapely.get_coordinates(drawn[0].parts)[0, 0]

    def whole(mark: Placemark) -> shapely.Geometry:
        edges = [p.boundary if p.geom_type == "Polygon" else p for p in mark.parts]
        return shapely.transform(
            shapely.GeometryCollection(edges), lambda xy: around(xy, centre_deg)
        )

    lines = np.array([whole(mark) for mark in drawn])
    for mark, level in labels:
        kinship = np.array([len(set(mark.folders) & set(line.folders)) for line in drawn])
        kin = np.flatnonzero(kinship == kinship.max())
        index = kin[shapely.distance(lines[kin], whole(mark)).argmin()]
        if known[index]:
            continue
        if (other := found[index]) and other.level_db != level.level_db:
            raise SatBeamError(
                f"The labels {listed([repr(other.text), repr(level.text)])} both lie nearest to "
                f"{drawn[index].label}. Put each contour's level in its name."
            )
        found[index] = level
    return found
