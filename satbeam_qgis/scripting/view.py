"""The satellite's view of the Earth, and the Earth's of the satellite."""

import numpy as np
from geopandas import GeoDataFrame

from ..choices import AXES
from ..errors import SatBeamError
from ..geometry import project, topocentric, visibility
from ..geometry.intake import Frame, on_earth
from ..geometry.satellite import Satellite, check_satellite
from ..geometry.view import View, settled_view
from ..reporting import Progress, no_progress
from .arguments import Levels, as_levels
from .frames import (
    WGS84,
    Points,
    frame_of,
    geometries_of,
    labels_of,
    new_frame,
    view_of,
    with_geometry,
)

_BATCHES = 20


def to_view(
    data: GeoDataFrame,
    satellite: Satellite,
    axes: str = AXES[0],
    *,
    progress: Progress = no_progress,
) -> GeoDataFrame:
    """The rows as the satellite sees them, cut at the horizon. The CRS records the satellite."""
    view, unseen = View(satellite, axes), satellite.sees_nothing("any of the input")
    return _moved(data, frame_of(getattr(data, "crs", None)), view, unseen, progress)


def from_view(
    data: GeoDataFrame,
    satellite: Satellite | None = None,
    axes: str = AXES[0],
    *,
    progress: Progress = no_progress,
) -> GeoDataFrame:
    """View coordinates on the Earth. Give a satellite only if the frame's CRS names none."""
    asked = None if satellite is None else View(satellite, axes)
    view = settled_view(view_of(data.crs), asked)
    unseen = SatBeamError(f"All of the input misses the Earth. Check that it is in {view.axes}.")
    return _moved(data, view, None, unseen, progress)


def graticule(satellite: Satellite, axes: str = AXES[0], step_deg: float = 10.0) -> GeoDataFrame:
    """The Earth's limb, meridians and parallels, in view coordinates."""
    view = View(satellite, axes)
    rows = ((line, (kind, degrees)) for kind, degrees, line in visibility.graticule(view, step_deg))
    return new_frame(("kind", "degrees"), rows, view.crs_wkt)


def look_angles(points: GeoDataFrame, satellite: Satellite) -> GeoDataFrame:
    """Adds each point's place in the view, and how to aim a dish from it; NaN if hidden."""
    check_satellite(satellite)
    at, table = Points.of(points), topocentric.LookAngleTable(satellite)
    out = at.adding(table.columns, table.values(at.lon_deg, at.lat_deg))
    table.report()
    return out


def elevation_contours(satellite: Satellite, levels_deg: Levels) -> GeoDataFrame:
    """The lines on which the satellite stands at each elevation."""
    check_satellite(satellite)
    levels = as_levels(levels_deg, "levels_deg")
    rows = ((visibility.elevation_contour(satellite, x), (x,)) for x in levels)
    return new_frame(("elev_deg",), rows)


def _moved(
    data: GeoDataFrame, frame: Frame, view: View | None, unseen: SatBeamError, progress: Progress
) -> GeoDataFrame:
    before, labels = geometries_of(data), np.array(labels_of(data), dtype=object)
    after = before.copy()
    for index, batch in enumerate(filter(len, np.array_split(np.arange(len(data)), _BATCHES))):
        progress(index / _BATCHES)
        moved = on_earth(before[batch], frame, list(labels[batch]))
        after[batch] = project.to_view(moved, view) if view else moved
    hidden = project.OutOfSight(unseen, bool(data.geometry.has_z.any()))
    kept = hidden.kept(before, after, list(labels))
    hidden.report()
    return with_geometry(data[kept], after[kept], view.crs_wkt if view else WGS84)
