"""Where a footprint keeps its levels: in names, extended data, descriptions, folders or labels."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import SatBeamError, listed
from ...geometry.lonlat import around
from ..level_labels import bare_level, stated_levels
from .document import Placemark

_PEAK = re.compile(r"(?i)\b(peak|boresight|bore sight|max(imum)?|beam cent(re|er)|aim ?point)\b")
_LEVEL_KEY = re.compile(r"(?i)eirp|pire|gain|level|g/?t$|^g_t|(?<![a-z])db|dbw|dbi")
_PLAIN_KEY = re.compile(r"(?i)contour|value|elev|name|label")


class Level(NamedTuple):
    level_db: float
    text: str  # that gave it


def is_peak(mark: Placemark) -> bool:
    return bool(_PEAK.search(mark.name))


def peak_level(mark: Placemark) -> float | None:
    for text in (mark.name, _data(mark), mark.description):
        if len(found := stated_levels(text, of_peaks=True)) == 1:
            return found[0]
    return bare_level(_PEAK.sub("", mark.name).strip(" :="))


def levels_of(drawn: Sequence[Placemark], points: Sequence[Placemark]) -> list[Level | None]:
    """For each placemark with lines. `points` may label those that do not name their own."""
    sources: list[Callable[[Placemark], Level | None]] = [
        lambda mark: _stated(mark.name),
        lambda mark: _stated(_data(mark)),
        lambda mark: _stated(mark.description),
        lambda mark: next(filter(None, (_stated(f.name) for f in mark.folders[::-1])), None),
        lambda mark: _bare(mark.name),
        lambda mark: next(
            filter(None, (_bare(v) for k, v in mark.data.items() if _PLAIN_KEY.search(k))), None
        ),
        lambda mark: _bare(mark.description),
        lambda mark: _bare(mark.folders[-1].name),
    ]
    columns = [[source(mark) for mark in drawn] for source in sources]
    if not any(map(_differs, columns)) or not all(map(any, zip(*columns, strict=True))):
        own = [any(row) for row in zip(*filter(_differs, columns), strict=True)]
        columns.append(_labelled(drawn, points, own or [False] * len(drawn)))
    # What every line says alike, as of the whole beam, tells less than what differs.
    columns.sort(key=lambda column: not _differs(column))
    return [next(filter(None, row), None) for row in zip(*columns, strict=True)]


def _differs(column: list[Level | None]) -> bool:
    """Whether there are several levels, which are not 1, 2, 3 and so on, as serial numbers are."""
    found = {level.level_db for level in column if level}
    first = min(found, default=0)
    return len(found) > 1 and not (
        first in (0, 1) and found == {first + i for i in range(len(found))}
    )


def _stated(text: str) -> Level | None:
    found = stated_levels(text)
    return Level(found[0], text) if len(found) == 1 else None


def _bare(text: str) -> Level | None:
    level_db = bare_level(text)
    return None if level_db is None else Level(level_db, text)


def _data(mark: Placemark) -> str:
    """The extended data that may hold a level, as a label would put it."""
    texts = []
    for key, value in mark.data.items():
        if _LEVEL_KEY.search(key) and not _PEAK.search(key.replace("_", " ")):
            texts.append(f"level {value}")
        elif "db" in value.lower() and not _PEAK.search(key.replace("_", " ")):
            texts.append(value)
    return "; ".join(texts)


def _labelled(
    drawn: Sequence[Placemark], points: Sequence[Placemark], known: list[bool]
) -> list[Level | None]:
    """Each label belongs to the line nearest to it, among those that share most of its folders."""
    found: list[Level | None] = [None] * len(drawn)
    labels = [
        (mark, level)
        for mark in points
        if not is_peak(mark)
        if (level := _stated(mark.name) or _bare(mark.name) or _stated(mark.description))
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
