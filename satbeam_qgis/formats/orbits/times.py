"""Times in UTC, as element files and users write them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone

from ...errors import SatBeamError
from ..text import number, plain

_TIME = re.compile(
    r"(?P<date>\d{4}[-/](?:\d\d?[-/]\d\d?|\d{3}))"
    r"(?:[T ](?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>(?:[0-5]\d|60)(?:[.,]\d+)?))?"
    r" ?(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)?| ?Z| UTC)?"
)


def utc_time(text: str, to_the_second: bool = False) -> datetime:
    """An ISO 8601 date or time, which is in UTC unless it has an offset."""
    found = _TIME.fullmatch(plain(text).upper())
    if found and (found["second"] or not to_the_second):
        date = found["date"].replace("/", "-")
        with suppress(ValueError, OverflowError):
            day = datetime.strptime(date, "%Y-%m-%d" if date.count("-") == 2 else "%Y-%j")
            hour, minute, second, hours, minutes = (
                number(found[part] or "0")
                for part in ("hour", "minute", "second", "hours", "minutes")
            )
            ahead = timedelta(hours=hours, minutes=minutes) * (-1 if found["sign"] == "-" else 1)
            clock = timedelta(hours=hour, minutes=minute, seconds=second)
            return day.replace(tzinfo=timezone.utc) + clock - ahead
    raise SatBeamError(
        f"'{text.strip()[:40]}' is not a full date and time. Write it like 2030-01-31T12:00:00, "
        "with the year first."
    )
