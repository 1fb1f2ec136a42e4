"""Users' geometry on its way in: checked, repaired, and brought to longitude and latitude."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..errors import SatBeamError, listed
from ..reporting import warn
from .lonlat import to_lonlat
from .parts import explode, mended
from .project import from_view
from .seam import across_a_maps_edge, the_short_way, without_gap
from .types import Array, Transform
from .view import View

# The system that coordinates are in: a view, a transform to degrees, or None for degrees.
Frame = View | Transform | None


@dataclass(frozen=True)
class CrsTransform:
    """A transform to or from degrees that knows its CRS."""

    apply: Transform
    crs_name: str
    is_geographic: bool

    def __call__(self, xy: Array) -> Array:
        return self.apply(xy)


class Labels(Sequence[str]):
    """Names for messages. Each is made only when it is needed, since most never are."""

    def __init__(self, count: int, label: Callable[[int], str]) -> None:
        self._indices, self._label = range(count), label

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        own = self._indices[index]
        return list(map(self._label, own)) if isinstance(own, range) else self._label(own)


def geocentric(crs_name: str) -> SatBeamError:
    """The error for a CRS whose places need their Z, which is left out on the way in."""
    return SatBeamError(
        f"The CRS '{crs_name}' is geocentric. First reproject the layer, for example to EPSG:4326."
    )


def _repaired(geometries: Array, labels: Sequence[str]) -> Array:
    """Valid geometries; `labels` name them in messages."""
    invalid = np.flatnonzero(~shapely.is_valid(geometries) & ~shapely.is_missing(geometries))
    if len(invalid) == 0:
        return geometries
    out = geometries.copy()
    out[invalid] = [mended(geometry) for geometry in geometries[invalid]]
    warn(f"SatBeam repaired the invalid geometry of {_named(labels, invalid)}.")
    return out


def on_earth(geometries: Array, frame: Frame, labels: Sequence[str]) -> Array:
    """Geometries that are straight in their own CRS, as valid ones in degrees.

    Every area, line and point of every algorithm comes in this way.
    """
    _check_finite(geometries, labels)
    jumped, landed = np.zeros(0, int), None
    if _is_in_degrees(frame):
        _check_degrees(geometries, labels, frame)
        geometries, jumped = the_short_way(geometries)
    elif callable(frame):
        jumped, landed = across_a_maps_edge(geometries, frame)
        geometries = geometries.copy()
        geometries[jumped] = None
    if len(jumped):
        warn(
            f"{_named(labels, jumped)}: an edge spans more than 180 degrees of longitude, and "
            "is taken the short way, across 180. If it should go the long way round, as QGIS "
            "draws it, add a vertex along it."
        )
    geometries = _repaired(geometries, labels)
    if isinstance(frame, View):
        return from_view(geometries, frame)
    if frame is not None:
        _warn_of_degrees_as_metres(geometries, frame, labels)
        geometries = to_lonlat(geometries, frame)
    if landed is not None:
        geometries[jumped] = landed
    return across_the_gap(geometries, labels)


def across_the_gap(geometries: Array, labels: Sequence[str]) -> Array:
    """Call it again on geometries that came in batches, whose halves may lie in different ones."""
    geometries, widened = without_gap(geometries)
    if len(widened):
        warn(
            f"{_named(labels, widened)}: the parts on both sides of 180 degrees stop just short "
            "of it, so they are extended to it."
        )
    return geometries


def vertices_on_earth(geometries: Array, frame: Frame, labels: Sequence[str]) -> Array:
    """The geometries with only their vertices moved to degrees, as gain contours need."""
    if isinstance(frame, View):
        geometries = shapely.transform(geometries, frame.nearest_lonlat)
    elif frame is not None:
        if _is_in_degrees(frame):
            _check_degrees(geometries, labels, frame)
        _warn_of_degrees_as_metres(geometries, frame, labels)
        geometries = shapely.transform(geometries, frame)
    _check_degrees(geometries, labels)
    return geometries


def places(geometries: Array, frame: Frame, labels: Sequence[str]) -> tuple[Array, Array, Array]:
    """A row for each point, and for each geometry that has none.

    Returns each row's geometry as an index, its own point, and (2, n) degrees; NaN if it has none.
    """
    parts, owners = explode(geometries)
    if len(others := owners[shapely.get_dimensions(parts) > 0]):
        raise SatBeamError(
            f"{labels[others[0]]} is not a point. Take its centroid or its vertices first."
        )
    moved = on_earth(parts, frame, Labels(len(owners), lambda index: labels[owners[index]]))
    counts = np.bincount(owners, minlength=len(geometries))
    rows = np.repeat(np.arange(len(counts)), np.maximum(counts, 1))
    points, lonlat = np.full(len(rows), None), np.full((2, len(rows)), np.nan)
    points[counts[rows] > 0] = parts
    lonlat[:, counts[rows] > 0] = shapely.get_x(moved), shapely.get_y(moved)
    return rows, points, lonlat


def point_label(label: str, owners: Array, row: int) -> str:
    """The label of a row of `places`: its geometry's, with a number if that has several points."""
    first, end = np.searchsorted(owners, [owners[row], owners[row] + 1])
    return f"{label}, point {row - first + 1}" if end - first > 1 else label


def _is_in_degrees(frame: Frame) -> bool:
    if not (isinstance(frame, CrsTransform) and frame.is_geographic):
        return frame is None
    return not abs(frame(np.array([(0.0, 45.0)]))[0, 1] - 40.5) < 1  # as it is in grads


def _check_finite(geometries: Array, labels: Sequence[str]) -> None:
    xy, owners = shapely.get_coordinates(geometries, return_index=True)
    if len(lost := owners[~np.isfinite(xy).all(axis=1)]):
        raise SatBeamError(f"{_named(labels, lost)}: a coordinate is not a number. Correct it.")


def _check_degrees(geometries: Array, labels: Sequence[str], frame: Frame = None) -> None:
    lonlat, owners = shapely.get_coordinates(geometries, return_index=True)
    # World maps overshoot the pole by rounding.
    wrong = ~((np.abs(lonlat[:, 0]) <= 360) & (np.abs(lonlat[:, 1]) <= 90 + 1e-6))
    if wrong.any():
        x, y = lonlat[wrong][0]
        crs = f", which the CRS '{frame.crs_name}' needs" if isinstance(frame, CrsTransform) else ""
        remedy = "If the layer is in metres, assign its true CRS."
        if max(abs(x), abs(y)) <= 360:
            remedy = (
                "A latitude lies between -90 and 90. If longitude and latitude are in the wrong "
                "order, swap them."
            )
        raise SatBeamError(
            f"{_named(labels, owners[wrong])}: {x:g}, {y:g} is not a longitude and latitude{crs}. "
            f"{remedy}"
        )


def _warn_of_degrees_as_metres(geometries: Array, frame: Transform, labels: Sequence[str]) -> None:
    xy, owners = shapely.get_coordinates(geometries, return_index=True)
    if not xy.any() or not (np.abs(xy) <= (360, 90 + 1e-6)).all():
        return
    # In a CRS of metres or feet, a step of one unit hardly changes the latitude.
    lat_deg = frame(np.array([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)]))[:, 1]
    if np.isfinite(lat_deg).all() and np.ptp(lat_deg) < 1e-3:
        warn(
            f"{_named(labels, owners)}: the coordinates look like degrees, but the CRS is in "
            "metres or feet, which puts them all beside its origin. If they are degrees, assign "
            "the true CRS, such as EPSG:4326."
        )


def _named(labels: Sequence[str], indices: Array) -> str:
    return listed(list(dict.fromkeys(labels[i] for i in np.unique(indices))))
