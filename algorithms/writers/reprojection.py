"""Copying a layer with its geometry moved."""

from collections.abc import Callable

import shapely
from qgis.core import QgsWkbTypes

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.geometry.project import OutOfSight
from ...satbeam_qgis.geometry.types import Array
from ..layers.convert import Crs, to_points, to_qgis
from ..layers.meanings import Meaning
from ..layers.sources import Batch, Source
from ..running.run import Run


def copy_moved(
    run: Run, source: Source, crs: Crs, move: Callable[[Batch], Array], nothing_left: SatBeamError
) -> None:
    """Write OUTPUT. `move` gives None for a feature that is wholly out of sight."""
    kind = QgsWkbTypes.linearType(QgsWkbTypes.flatType(source.wkb_type))
    if kind != QgsWkbTypes.Type.Point:
        kind = QgsWkbTypes.multiType(kind)  # the horizon and 180 degrees cut things in pieces
    hidden = OutOfSight(
        nothing_left, QgsWkbTypes.hasZ(source.wkb_type) or QgsWkbTypes.hasM(source.wkb_type)
    )
    meaning = Meaning.stored_in(run.layer(source.name))
    sink = run.outputs.sink("OUTPUT", {}, kind, crs, source.fields, source.count, meaning=meaning)
    for batch in source.batches(run.progress):
        with about(source.name):
            moved = move(batch)
        kept = hidden.kept(batch.geometries, moved, batch.labels).nonzero()[0]
        moved = moved[kept]
        if kind == QgsWkbTypes.Type.Point:  # they come by the million, and WKB is slow to set up
            shapes = to_points(shapely.get_x(moved), shapely.get_y(moved))
        else:
            shapes = map(to_qgis, moved)
        sink.add_rows(shapes, (batch.features[index].attributes() for index in kept.tolist()))
    hidden.report()
