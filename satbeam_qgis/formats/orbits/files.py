"""Reading orbital elements from a file in any of their forms, whatever its name ends in."""

import re
from pathlib import Path

from ...errors import SatBeamError, about
from ...reporting import Progress, no_progress, warnings_about
from ...studies.epfd.constellation import Remark
from ...studies.epfd.elements import ElementSet
from ..tables.table import read_table
from ..text import decode, plain, read_bytes
from . import omm, tle

_READERS = {"json": omm.json_records, "xml": omm.xml_records, "kvn": omm.keyword_records}


def read_elements(
    path: str | Path, progress: Progress = no_progress
) -> tuple[list[ElementSet], list[Remark]]:
    """At least one set, and remarks on those that are left out."""
    name, data = Path(path).name, read_bytes(path)
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding=["'](?!utf|UTF)([\w-]+)""", data)
    is_workbook = data.startswith(b"PK\x03\x04")
    text = "" if is_workbook else decode(data, name, declared[1].decode() if declared else None)
    form = "table" if is_workbook else _form(text)
    records = omm.table_records(read_table(path, progress=progress)) if form == "table" else []
    with about(name), warnings_about(name):
        if form == "tle":
            return tle.read_tle(text)
        if records := _READERS[form](text) if form in _READERS else records:
            return omm.element_sets(records), []
        found = f"It starts with '{plain(text[:200])[:60]}'" if text.strip() else "It is empty"
        raise SatBeamError(
            f"It holds no orbital elements. {found}. Give a TLE file, or an OMM file as CSV, "
            "JSON, XML or KVN."
        )


def _form(text: str) -> str:
    if re.match(r"\s*(\[\s*)?[{\]]", text):
        return "json"
    if re.match(r"\s*<", text):
        return "web page" if re.search(r"(?i)<html", text) else "xml"
    if tle.is_tle(text):
        return "tle"
    if re.search(r"(?im)^[ \t]*MEAN_MOTION[ \t]*=", text):
        return "kvn"
    return "table" if re.search(r'(?i)MEAN.?MOTION\b(?!" ?:)', text) else "unknown"
