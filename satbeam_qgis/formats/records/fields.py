"""Naming the fields of results."""

from collections.abc import Iterable
from typing import Any

from ...geometry.types import Geometry
from ...reporting import warn

Feature = tuple[Geometry | None, tuple[Any, ...]]  # a geometry and its values
CONTOUR_FIELDS: dict[str, type] = {"beam": str, "level_db": float}
STATION_FIELDS: dict[str, type] = {
    "beam": str,
    "offax_deg": float,
    "orient_deg": float,
    "margin_deg": float,
}


def free_name(name: str, taken: Iterable[object]) -> str:
    """The name of a new field, with a number if the input has one of that name."""
    lowered, unique, number = {str(other).lower() for other in taken}, name, 1
    while unique.lower() in lowered:
        number += 1
        unique = f"{name}_{number}"
    if unique != name:
        warn(f"The field name '{name}' is taken, so those values are in '{unique}'.")
    return unique
