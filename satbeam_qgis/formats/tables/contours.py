"""Gain contours and peaks, from a layer's geometries and columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ...beams.contoured.base import Peak
from ...beams.contoured.regions import Contour
from ...design.contours.levels import check_written_unit, lower_edge_field
from ...design.contours.pieces import contours_of
from ...errors import SatBeamError, about
from ...geometry.intake import Frame
from ...geometry.types import Array
from ..level_labels import labelled_level


def contours_from_table(
    geometries: Array,
    columns: Mapping[str, list[Any]],
    level_field: str,
    labels: Sequence[str],
    frame: Frame,
    unit: str | None = None,
) -> list[Contour]:
    """Geometries are in their own CRS. `unit` is compared with any that levels are written in."""
    drawn = np.flatnonzero(shapely.get_dimensions(geometries) > 0)
    others = {name: [values[i] for i in drawn] for name, values in columns.items()}
    found = _levels(others.pop(level_field), [labels[i] for i in drawn], unit)
    areas = (shapely.get_dimensions(geometries[drawn]) == 2).all()
    if areas and (lower := lower_edge_field(level_field, found, others)):
        found = others[lower]
    levels: list[float | None] = [None] * len(labels)
    for row, level in zip(drawn, found, strict=True):
        levels[row] = level
    return contours_of(geometries, levels, labels, frame)


def peaks_from_table(
    geometries: Array, values: list[Any] | None, labels: Sequence[str], unit: str | None = None
) -> list[Peak]:
    """From longitude/latitude points and, if there are any, their levels."""
    if (shapely.get_dimensions(geometries) > 0).any():
        raise SatBeamError("The layer of peaks contains lines or polygons. Give a layer of points.")
    levels = _levels(values or [None] * len(labels), labels, unit)
    lonlat, owners = shapely.get_coordinates(geometries, return_index=True)
    return [
        Peak(x, y, levels[owner]) for (x, y), owner in zip(lonlat.tolist(), owners, strict=True)
    ]


def _levels(values: list[Any], labels: Sequence[str], unit: str | None) -> list[float | None]:
    """Numbers, or text such as `52,5 dBW` or `Gain 52`; None for NULL."""
    texts = ["" if value is None else str(value).strip() for value in values]
    levels: list[float | None] = []
    for label, text in zip(labels, texts, strict=True):
        with about(label):
            levels.append(labelled_level(text) if text else None)
    check_written_unit(texts, unit)
    return levels
