"""Carriers, from the columns of a beam layer."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ...beams.base import Beam
from ...errors import SatBeamError, about
from ...reporting import warn
from ...studies.interference.carriers import Carrier
from ..text import number


class CarrierFields(NamedTuple):
    """The names of a beam layer's columns; None or empty for one that is not used."""

    channel: str | None = None
    polarisation: str | None = None
    centre_ghz: str | None = None
    bandwidth_mhz: str | None = None


def carriers_of(
    beams: Sequence[Beam],
    fields: CarrierFields,
    column: Callable[[str], Sequence[Any]],
    bandwidth_mhz: float | None,
) -> list[Carrier]:
    """`column` gives a field's value for each beam. `bandwidth_mhz` serves if no field has them."""
    columns = [column(field) if field else [None] * len(beams) for field in fields]
    carriers = []
    for beam, channel, polarisation, centre, width in zip(beams, *columns, strict=True):
        with about(f"Beam '{beam.name}'"):
            centre = filled(centre, fields.centre_ghz) if fields.centre_ghz else None
            width = filled(width, fields.bandwidth_mhz) if fields.bandwidth_mhz else bandwidth_mhz
        carriers.append(Carrier(beam, channel, polarisation, centre, width))
    return carriers


def warn_of_unused_colours(fields: CarrierFields, *layers: Iterable[str]) -> None:
    """`layers` are the names of each beam layer's columns."""
    if not (fields.channel or fields.centre_ghz) and all("colour" in names for names in layers):
        warn(
            "The beams have a field 'colour', but CHANNEL_FIELD is not set, so all colours share "
            "one frequency. If each colour has its own, choose that field as CHANNEL_FIELD."
        )


def filled(cell: Any, field: str, read: Callable[[str], float] = number) -> float:
    """A number that may be stored as text, and may not be missing."""
    if cell is None or not str(cell).strip():
        raise SatBeamError(f"Its field '{field}' is empty. Fill it in.")
    with about(f"Its field '{field}'"):
        return read(str(cell))
