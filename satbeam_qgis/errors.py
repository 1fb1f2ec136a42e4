"""SatBeam's one error, and the checks that raise it."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_FORMS = re.compile(r"\[(?:([\w ]*)\|)?([\w ]+)\]")
_FEWER = "Give fewer, or split the job."


class SatBeamError(ValueError):
    """Input that SatBeam cannot use. The message names the cause and the remedy."""


def check_range(what: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a value outside [low, high], or one that is no finite number."""
    try:
        if math.isfinite(value) and low <= value <= high:
            return
    except (TypeError, OverflowError):
        pass
    span = f"from {low:g} to {high:g} {unit}".rstrip()
    raise SatBeamError(f"{what} is {value}. Give a number {span}.")


def check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise SatBeamError(f"{what} is {value!r}. Choose one of: {', '.join(choices)}.")


def check_count(count: int, most: int, what: str, remedy: str = _FEWER) -> None:
    if count > most:
        raise SatBeamError(f"There are {count:,} {what}, and the limit is {most:,}. {remedy}")


def counted(count: int, words: str) -> str:
    """`counted(1, "point[s] [is|are] hidden")` is "1 point is hidden". Give it no user's text."""
    agreed = _FORMS.sub(lambda forms: (forms[1] or "") if count == 1 else forms[2], words)
    return f"{count:,} {agreed}"


def listed(names: Sequence[object], most: int = 10) -> str:
    """Names for a message, cut short where there are many."""
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Name the subject in any error raised inside."""
    try:
        yield
    except SatBeamError as error:
        raise SatBeamError(f"{subject}: {error}") from error
