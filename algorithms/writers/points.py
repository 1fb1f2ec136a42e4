"""Copying a point layer with new columns."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain

import numpy as np
from qgis.core import QgsWkbTypes

from ...satbeam_qgis.errors import about, counted
from ...satbeam_qgis.geometry.intake import places
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.reporting import warn
from ..layers.convert import to_attributes
from ..layers.meanings import Meaning
from ..layers.sources import Points, Source
from ..running.run import Run


def add_to_points(
    run: Run,
    source: Source,
    columns: Mapping[str, type],
    compute: Callable[[Points], Sequence[Array]],
    meaning: Meaning,
) -> None:
    """Write OUTPUT: each point with its attributes, and one value of each array of `compute`."""
    frame, split = source.frame(), 0
    single = QgsWkbTypes.flatType(source.wkb_type) == QgsWkbTypes.Type.Point
    sink = run.outputs.sink(
        "OUTPUT",
        columns,
        source.wkb_type,
        source.crs,
        source.fields,
        source.count,
        not single,
        meaning=meaning,
    )
    for batch in source.batches(run.progress):
        with about(source.name):
            rows, _, lonlat = places(batch.geometries, frame, batch.labels)
        counts = np.bincount(rows)
        values = zip(*map(to_attributes, compute(Points(batch, rows, *lonlat))), strict=True)
        pairs = zip(rows.tolist(), values, strict=True)
        attributes = ([*batch.features[row].attributes(), *new] for row, new in pairs)
        if single and len(rows) == len(counts):
            sink.add_features(batch.features, attributes)
        else:
            shapes = zip((feature.geometry() for feature in batch.features), counts, strict=True)
            each = (shape.asGeometryCollection() if n > 1 else [shape] for shape, n in shapes)
            sink.add_rows(chain.from_iterable(each), attributes)
        split += int((counts > 1).sum())
    if split:
        words = counted(split, "feature[s] [holds|hold] several points")
        warn(f"{words}. Each point gets a feature of its own.")
