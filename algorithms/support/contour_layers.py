"""Gain contours and peaks from layers."""

from typing import Any

import numpy as np
import shapely

from ...satbeam_qgis.beams.contoured import Peak
from ...satbeam_qgis.beams.regions import Contour
from ...satbeam_qgis.design.contour_pieces import check_vertices, contours_of
from ...satbeam_qgis.design.levels import check_written_unit, lower_edge_field
from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.formats.text import decibels
from ...satbeam_qgis.reporting import Progress
from .run import Run
from .sources import Source


def read_contours(
    source: Source, level_field: str, progress: Progress, unit: str | None = None
) -> list[Contour]:
    """`unit` is compared with any unit that the levels are written with."""
    index, frame = source.field_index(level_field), source.frame()
    batches, vertices = [], 0
    for batch in source.batches(progress):
        vertices += int(shapely.get_num_coordinates(batch.geometries).sum())
        check_vertices(vertices)
        batches.append(batch)
    if vertices == 0:
        raise SatBeamError(
            f"{source.name} (layer '{source.layer_name}') has no features with a geometry. "
            "Check its filter, and the selection."
        )
    geometries = np.concatenate([batch.geometries for batch in batches])
    labels = [label for batch in batches for label in batch.labels]
    drawn = np.flatnonzero(shapely.get_dimensions(geometries) > 0)

    def column(field: int) -> list[Any]:
        values = [value for batch in batches for value in batch.values(field)]
        return [values[i] for i in drawn]

    with about(source.name):
        levels: list[float | None] = [None] * len(labels)
        found = _levels(column(index), [labels[i] for i in drawn], unit)
        if (shapely.get_dimensions(geometries[drawn]) == 2).all():
            others = {name: column(i) for i, name in enumerate(source.fields.names()) if i != index}
            if lower := lower_edge_field(level_field, found, others):
                found = others[lower]
        for row, level in zip(drawn, found, strict=True):
            levels[row] = level
        return contours_of(geometries, levels, labels, frame)


def read_peaks(run: Run, unit: str | None = None) -> list[Peak]:
    """PEAKS, with their levels if there is a PEAK_FIELD."""
    if not run.given("PEAKS"):
        return []
    source = run.source("PEAKS")
    batch = source.read()
    if (shapely.get_dimensions(batch.geometries) > 0).any():
        raise SatBeamError("PEAKS has lines or polygons. Give a layer of points.")
    field = run.text("PEAK_FIELD")
    values = batch.values(source.field_index(field)) if field else [None] * len(batch.labels)
    with about("PEAKS"):
        levels = _levels(values, batch.labels, unit)
    lonlat, owners = shapely.get_coordinates(batch.geometries, return_index=True)
    return [
        Peak(x, y, levels[owner]) for (x, y), owner in zip(lonlat.tolist(), owners, strict=True)
    ]


def _levels(values: list[Any], labels: list[str], unit: str | None) -> list[float | None]:
    """Numbers, or text such as `52,5 dBW`; None for NULL."""
    texts = ["" if value is None else str(value).strip() for value in values]
    levels: list[float | None] = []
    for label, text in zip(labels, texts, strict=True):
        with about(label):
            levels.append(decibels(text) if text else None)
    check_written_unit(texts, unit)
    return levels
