"""A service area in the satellite's view, and points all over it."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..errors import SatBeamError, listed
from ..geometry.parts import explode, parts_of
from ..geometry.project import crosses_horizon, to_view
from ..geometry.satellite import Satellite
from ..geometry.types import Array
from ..geometry.view import View
from ..reporting import warn


class ServiceArea:
    """From valid longitude/latitude points, lines and polygons; `labels` name them in messages."""

    def __init__(self, geometries: Array, labels: Sequence[str], satellite: Satellite) -> None:
        parts, owners = explode(geometries)
        if len(parts) == 0:
            raise SatBeamError("There is nothing to cover. Give a point, line or polygon.")

        def names(which: Array) -> str:
            return listed([labels[index] for index in np.unique(owners[which])])

        seen = to_view(parts, View(satellite))
        hidden, points = shapely.is_missing(seen), shapely.get_dimensions(parts) == 0
        refuse_hidden(satellite, names(hidden & (points | hidden.all())), hidden.all())
        warn_of_cut(names(crosses_horizon(parts, satellite) & ~points))
        self.satellite = satellite
        self._polygons = parts_of(shapely.union_all(parts_of(seen, 2)), 2)
        self.parts = np.concatenate([parts_of(seen, 0), parts_of(seen, 1), self._polygons])
        self._lines = np.concatenate([parts_of(seen, 1), shapely.get_rings(self._polygons)])
        self._points = parts_of(seen, 0)

    @property
    def area_deg2(self) -> float:
        return float(shapely.area(self._polygons).sum())

    def centre_lonlat_deg(self) -> tuple[float, float]:
        """Of the smallest circle round the area, which keeps beamlets nearest the axis."""
        xy = shapely.get_coordinates(np.concatenate([self._points, self._lines]))
        hull = shapely.multipoints(xy).convex_hull
        circle = shapely.minimum_bounding_circle(hull) if hull.length > 1e-9 else hull
        centre = np.reshape(circle.bounds, (2, 2, 1)).mean(axis=0)
        lon, lat = np.ravel(self.satellite.to_earth(*self.satellite.onto_earth(*centre))).tolist()
        rounded = round(lon, 2), round(lat, 2)  # so that it can be typed in again
        return rounded if self.satellite.sees(*rounded) else (lon, lat)

    def samples(self, step_deg: float) -> tuple[Array, Array]:
        """Pitch and roll of every vertex, and of points along the edges and all over the inside."""
        pieces = [self._points, shapely.segmentize(self._lines, step_deg / 2)]
        for polygon in self._polygons:
            west, south, east, north = polygon.bounds
            rows = [[(west, y), (east, y)] for y in np.arange(south, north, step_deg)[1:]]
            if rows:
                inside = shapely.intersection(polygon, shapely.multilinestrings(rows))
                pieces.append(shapely.segmentize(parts_of(inside, 1), step_deg))
        pitch, roll = shapely.get_coordinates(np.concatenate(pieces)).T
        return pitch, roll


def refuse_hidden(satellite: Satellite, names: str, are_all: bool) -> None:
    if are_all:
        raise satellite.sees_nothing(names)
    if names:
        raise SatBeamError(
            f"The satellite cannot see {names}. Leave those stations out, or move the satellite."
        )


def warn_of_cut(names: str) -> None:
    if names:
        warn(f"Some or all of {names} is beyond the horizon. Only what is visible is covered.")
