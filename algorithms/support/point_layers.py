"""Copying a point layer with new columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from qgis.core import QgsGeometry

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.geometry.intake import on_earth
from ...satbeam_qgis.geometry.parts import explode
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.reporting import warn
from .run import Run
from .sources import Batch, Source


@dataclass
class Points:
    """A batch's points, one a row. NaN stands for a feature with no place on the Earth."""

    batch: Batch
    owners: Array  # the index in the batch of each point's feature
    lon_deg: Array
    lat_deg: Array


def add_to_points(
    run: Run,
    source: Source,
    columns: Mapping[str, type],
    compute: Callable[[Points], Sequence[Array]],
) -> None:
    """Write OUTPUT: each point with its attributes, and one value of each array of `compute`."""
    frame, split = source.frame(), 0
    sink = run.sink("OUTPUT", columns, source.wkb_type, source.crs, source.fields)
    for batch in source.batches(run.progress):
        parts, owners = explode(batch.geometries)
        if len(others := owners[shapely.get_dimensions(parts) > 0]):
            raise SatBeamError(
                f"{source.name}: {batch.labels[others[0]]} is not a point. Use Centroids or "
                "Extract vertices first."
            )
        with about(source.name):
            places = on_earth(parts, frame, [batch.labels[owner] for owner in owners])
        counts = np.bincount(owners, minlength=len(batch.features))
        rows = np.repeat(np.arange(len(counts)), np.maximum(counts, 1))
        lonlat = np.full((2, len(rows)), np.nan)
        lonlat[:, counts[rows] > 0] = shapely.get_x(places), shapely.get_y(places)
        values = zip(*(a.tolist() for a in compute(Points(batch, rows, *lonlat))), strict=True)
        for feature, count in zip(batch.features, counts, strict=True):
            geometry: QgsGeometry = feature.geometry()
            for point in geometry.asGeometryCollection() if count > 1 else [geometry]:
                sink.add(point, [*feature.attributes(), *next(values)])
        split += int((counts > 1).sum())
    if split:
        warn(f"{split} feature(s) hold several points. Each point gets a feature of its own.")
