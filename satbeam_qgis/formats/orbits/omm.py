"""Orbit mean-elements messages (CCSDS 502.0), as a table, JSON, XML or lines of KEY = value."""

import json
import re
from datetime import timedelta
from xml.parsers import expat

from ...errors import SatBeamError, about
from ...studies.epfd.elements import ElementSet
from ..tables.layout import as_text
from ..tables.table import Table
from ..text import number, plain
from .times import utc_time
from .tle import catalogue_number, check_model

Record = tuple[str, dict[str, str]]  # its place in the file, and its values by keyword

_ELEMENTS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
)
_FOR_SGP4 = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_OTHERS = ("OBJECT_NAME", "NORAD_CAT_ID", "EPHEMERIS_TYPE", "EPOCH_MICROSECONDS", "MEAN_MOTION_DOT")
_KEYWORDS = {"EPOCH", *_ELEMENTS, *_FOR_SGP4, *_OTHERS}
_PAIR = re.compile(r"\s*(\w+)\s*=(.*)")
_AGAIN = "The file may be cut short. Download it again."


def element_sets(records: list[Record]) -> list[ElementSet]:
    # This keyword follows BSTAR, which is still a number when its end is cut off.
    *others, last = (bool(values.get("MEAN_MOTION_DOT")) for _, values in records)
    if others and all(others) and not last:
        raise SatBeamError(f"The last set, at {records[-1][0]}, is incomplete. {_AGAIN}")
    return [_element_set(*record) for record in records]


def _element_set(place: str, values: dict[str, str]) -> ElementSet:
    name = plain(values.get("OBJECT_NAME", ""))[:80]

    def read(key: str, default: str = "") -> float:
        with about(key):
            return number(values.get(key) or default)

    with about(place.capitalize() + f" ('{name}')" * bool(name)):
        for key, allowed in _FOR_SGP4.items():
            if (value := values.get(key)) and value.upper() not in allowed:
                raise SatBeamError(
                    f"Its {key} is '{value[:40]}', and SGP4 needs {allowed[0]}. Get elements "
                    "that were made for SGP4."
                )
        check_model(read("EPHEMERIS_TYPE", "0"))
        for key in ("EPOCH", *_ELEMENTS):
            if not values.get(key):
                raise SatBeamError(f"It has no {key}. Add it, or download the file again.")
        with about("EPOCH"):
            epoch = utc_time(values["EPOCH"], to_the_second=True)
        if not epoch.microsecond:  # Space-Track's older form keeps them apart
            epoch += timedelta(microseconds=read("EPOCH_MICROSECONDS", "0") % 1e6)
        catalogued = catalogue_number(own) if (own := values.get("NORAD_CAT_ID")) else None
        return ElementSet(name, catalogued, place, epoch, *map(read, _ELEMENTS))


def table_records(table: Table) -> list[Record]:
    columns = {key: table.texts(key) for key in _KEYWORDS if table.has(key)}
    for key in ("EPOCH", *_ELEMENTS):
        table.index(key)  # its error lists the columns that there are
    return [
        (label, {key: cells[row] for key, cells in columns.items()})
        for row, label in enumerate(table.labels)
    ]


def json_records(text: str) -> list[Record]:
    """A list of objects or one object; or several of those, from files that were joined."""
    decoder, items, at = json.JSONDecoder(parse_int=str), [], 0
    while more := re.compile(r"\S").search(text, at):
        try:
            value, at = decoder.raw_decode(text, more.start())
        except (ValueError, RecursionError) as error:
            line = getattr(error, "lineno", 1)
            raise SatBeamError(f"Line {line} is not valid JSON. {_AGAIN}") from None
        items += value if isinstance(value, list) else [value]
    objects = (item if isinstance(item, dict) else {} for item in items)
    return [
        (f"record {index}", {k.strip().upper(): str(as_text(v)).strip() for k, v in own.items()})
        for index, own in enumerate(objects, 1)
    ]


def xml_records(text: str) -> list[Record]:
    """A record for each <segment>, of which an OMM has one."""
    records: list[Record] = []
    words: list[str] = []
    parser = expat.ParserCreate()

    def start(tag: str, _: object) -> None:
        words.clear()
        if tag.rpartition(":")[2].lower() == "segment":
            records.append((f"record {len(records) + 1}", {}))

    def end(tag: str) -> None:
        if records and (key := tag.rpartition(":")[2].upper()) in _KEYWORDS:
            records[-1][1][key] = "".join(words).strip()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = words.append
    # Inside one outer element, joined files are well-formed and no entity can be declared.
    body = re.sub(r"<\?xml[^>]*>|<!DOCTYPE[^>\[]*>", "", text)
    try:
        parser.Parse(f"<files>{body}</files>", True)
    except expat.ExpatError as error:
        raise SatBeamError(f"Line {error.lineno} is not valid XML. {_AGAIN}") from None
    return records


def keyword_records(text: str) -> list[Record]:
    """A message starts at its version or, where that is left out, at a keyword that repeats."""
    records: list[Record] = []
    for row, line in enumerate(text.split("\n"), 1):
        found = _PAIR.fullmatch(line)
        if found and (key := found[1].upper()) in (*_KEYWORDS, "CCSDS_OMM_VERS"):
            if not records or key in records[-1][1]:
                records.append((f"line {row}", {}))
            records[-1][1][key] = re.sub(r"(?<=[\d.]) *\[[^\[]*\]$", "", found[2].strip())  # a unit
    return records
