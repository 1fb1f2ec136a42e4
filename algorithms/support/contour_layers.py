"""Gain contours and peaks from layers."""

import shapely

from ...satbeam_qgis.beams.contoured import Peak
from ...satbeam_qgis.beams.regions import Contour
from ...satbeam_qgis.design.contour_pieces import contours_of
from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.reporting import Progress
from .run import Run
from .sources import Source


def read_contours(source: Source, level_field: str, progress: Progress) -> list[Contour]:
    index = source.field_index(level_field)
    batch = source.read(progress, vertices_only=True)
    return contours_of(batch.geometries, batch.numbers(index), batch.labels)


def read_peaks(run: Run) -> list[Peak]:
    """PEAKS, with their levels if there is a PEAK_FIELD."""
    if not run.given("PEAKS"):
        return []
    source = run.source("PEAKS")
    batch = source.read()
    if (shapely.get_dimensions(batch.geometries) > 0).any():
        raise SatBeamError("PEAKS has lines or polygons. Give a layer of points.")
    field = run.text("PEAK_FIELD")
    levels = batch.numbers(source.field_index(field)) if field else [None] * len(batch.features)
    lonlat, owners = shapely.get_coordinates(batch.geometries, return_index=True)
    return [
        Peak(x, y, levels[owner]) for (x, y), owner in zip(lonlat.tolist(), owners, strict=True)
    ]
