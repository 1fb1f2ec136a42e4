"""Copying a layer with its geometry moved."""

from collections.abc import Callable

from qgis.core import QgsWkbTypes

from ...satbeam_qgis.errors import SatBeamError, about, listed
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.reporting import warn
from .convert import Crs
from .run import Run
from .sources import Batch, Source


def copy_moved(
    run: Run, source: Source, crs: Crs, move: Callable[[Batch], Array], nothing_left: SatBeamError
) -> None:
    """Write OUTPUT. `move` gives None for a feature that is wholly out of sight."""
    kind = QgsWkbTypes.linearType(QgsWkbTypes.flatType(source.wkb_type))
    if kind != QgsWkbTypes.Type.Point:
        kind = QgsWkbTypes.multiType(kind)  # the horizon and 180 degrees cut things in pieces
    if QgsWkbTypes.hasZ(source.wkb_type) or QgsWkbTypes.hasM(source.wkb_type):
        warn("Z and M values are left out: everything is taken to lie on the ground.")
    sink = run.sink("OUTPUT", {}, kind, crs, source.fields, source.count)
    lost, kept = [], 0
    for batch in source.batches(run.progress):
        with about(source.name):
            moved = move(batch)
        for feature, label, old, new in zip(
            batch.features, batch.labels, batch.geometries, moved, strict=True
        ):
            if new is None and old is not None:
                lost.append(label)
                continue
            kept += new is not None
            sink.add(new, feature.attributes())
    if lost and not kept:
        raise nothing_left
    if lost:
        warn(f"Left out {len(lost)} feature(s) that are wholly out of sight: {listed(lost)}.")
