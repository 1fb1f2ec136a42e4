"""The planes that a map is drawn on, and the choice of one that suits some beams.

The formulas are for a sphere. Lambert's are in Snyder's Map Projections: A Working Manual, section
24. Equal Earth's are those of Savric, Patterson and Jenny (2018).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...geometry.lonlat import fold, ring_area, unwrap, world
from ...geometry.parts import as_array, parts_of
from ...geometry.project import earth_disc, from_view, to_view
from ...geometry.satellite import wrap_deg
from ...geometry.types import Array, Geometry
from ...geometry.view import View
from ...studies.gain.presentation import longitude_text, position_text, slot_text

RADIUS_M = 6_371_000.0
_RIM_DEG = 89.0  # from an azimuthal map's centre: a cap this size never holds both poles
_STEP_DEG = 0.5  # an edge this long is straight enough on a map of a hemisphere
_EQUAL_EARTH = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])


class Projection(ABC):
    units_a_deg = RADIUS_M * np.pi / 180  # for a degree on the ground, at the centre

    @property
    @abstractmethod
    def crs(self) -> str:
        """As PROJ's text."""

    def to_crs(self, xy: Array) -> Array:
        return xy

    @property
    @abstractmethod
    def description(self) -> str: ...

    @property
    @abstractmethod
    def earth(self) -> Geometry:
        """The part of the plane on which the Earth is drawn."""

    @abstractmethod
    def ground(self, frame: Geometry) -> Geometry:
        """What a polygon of the plane shows, in longitude and latitude."""

    @abstractmethod
    def project(self, parts: Array, step_deg: float = _STEP_DEG) -> Array:
        """Single, valid parts in longitude and latitude. None is left of a hidden one."""


@dataclass(frozen=True)
class Azimuthal(Projection):
    """Lambert's equal-area projection. It has no cut, so 180 degrees is like any meridian."""

    lon_deg: float
    lat_deg: float

    @property
    def crs(self) -> str:
        return f"+proj=laea +lon_0={self.lon_deg} +lat_0={self.lat_deg} +R={RADIUS_M} +units=m"

    @property
    def description(self) -> str:
        centre = position_text(self.lon_deg, self.lat_deg)
        return f"The projection is Lambert azimuthal equal-area, centred on {centre}."

    @cached_property
    def earth(self) -> Geometry:
        return shapely.Point(0, 0).buffer(2 * RADIUS_M * np.sin(np.radians(_RIM_DEG) / 2), 180)

    def ground(self, frame: Geometry) -> Geometry:
        rim = frame.intersection(self.earth).exterior
        x, y = shapely.get_coordinates(shapely.segmentize(rim, rim.length / 720)).T / RADIUS_M
        square = x * x + y * y
        flat = np.sqrt(1 - square / 4)
        lonlat = _lonlat(np.column_stack([x * flat, y * flat, 1 - square / 2]) @ self._axes)
        return fold(ring_area(unwrap(lonlat)), world())

    def project(self, parts: Array, step_deg: float = _STEP_DEG) -> Array:
        def forward(lonlat: Array) -> Array:
            local = _vectors(lonlat) @ self._axes.T
            return RADIUS_M * local[:, :2] * np.sqrt(2 / np.maximum(1 + local[:, 2:], 1e-12))

        return shapely.transform(shapely.segmentize(parts, step_deg), forward)

    @cached_property
    def _axes(self) -> Array:
        """East, north and up at the centre."""
        lon, lat = self.lon_deg, self.lat_deg
        return _vectors(np.array([(lon + 90, 0), (lon, lat + 90), (lon, lat)]))


@dataclass(frozen=True)
class EqualEarth(Projection):
    """The whole world, for beams that no hemisphere holds."""

    lon_deg: float

    @property
    def crs(self) -> str:
        return f"+proj=eqearth +lon_0={self.lon_deg} +R={RADIUS_M} +units=m"

    @property
    def description(self) -> str:
        return f"The projection is Equal Earth, centred on {longitude_text(self.lon_deg)}."

    @cached_property
    def earth(self) -> Geometry:
        return self.project(as_array([world(self.lon_deg)]))[0]

    def ground(self, frame: Geometry) -> Geometry:
        return world()

    def project(self, parts: Array, step_deg: float = _STEP_DEG) -> Array:
        def forward(lonlat: Array) -> Array:
            lon, lat = np.radians(lonlat - (self.lon_deg, 0)).T
            angle = np.arcsin(np.sqrt(3) / 2 * np.sin(lat))
            x = 2 / np.sqrt(3) * lon * np.cos(angle) / _EQUAL_EARTH.deriv()(angle)
            return RADIUS_M * np.column_stack([x, _EQUAL_EARTH(angle)])

        window = world(self.lon_deg)
        folded = [
            shapely.Point(self.lon_deg + wrap_deg(part.x - self.lon_deg), part.y)
            if part.geom_type == "Point"
            else fold(part, window)
            for part in parts
        ]
        return shapely.transform(shapely.segmentize(as_array(folded), step_deg), forward)


@dataclass(frozen=True)
class SatelliteView(Projection):
    view: View
    units_a_deg = 0.18

    @property
    def crs(self) -> str:
        """The same picture as a projection of the Earth, so that a GIS can add layers to it."""
        satellite = self.view.satellite
        return (
            f"+proj=nsper +lon_0={satellite.lon_deg} +lat_0={satellite.lat_deg} "
            f"+h={self._height_m} +R={1e3 * satellite.earth_radii_km[0]} +units=m"
        )

    def to_crs(self, xy: Array) -> Array:
        return self._height_m * np.tan(np.radians(xy))

    @property
    def _height_m(self) -> float:
        satellite = self.view.satellite
        return round(1e3 * (satellite.orbit_radius_km - satellite.earth_radii_km[0]), 3)

    @property
    def description(self) -> str:
        return f"The Earth is drawn as the satellite at {slot_text(self.view.satellite)} sees it."

    @cached_property
    def earth(self) -> Geometry:
        return earth_disc(self.view)

    def ground(self, frame: Geometry) -> Geometry:
        return from_view(as_array([frame]), self.view, 1e-3)[0]

    def project(self, parts: Array, step_deg: float = _STEP_DEG) -> Array:
        return to_view(parts, self.view)


def suited_projection(shapes: Array) -> Projection:
    """Centred on shapes in longitude and latitude, and cut as far from them as it can be."""
    lonlat = shapely.get_coordinates(shapely.segmentize(shapes, 2))
    places = _vectors(np.unique(lonlat.round(1), axis=0))
    centre = places[0]
    for count in range(2, 400):  # Badoiu and Clarkson's walk to the middle of the smallest ball
        centre = centre + (places[(places @ centre).argmin()] - centre) / count
    lon_deg, lat_deg = _lonlat(centre[None])[0].round(1).tolist()
    nearest = (places @ _vectors(np.array([(lon_deg, lat_deg)]))[0]).min()
    if nearest > np.cos(np.radians(_RIM_DEG - 1)):
        return Azimuthal(lon_deg, lat_deg)
    cuts_deg = np.arange(-180, 180, 5)
    west, _, east, _ = shapely.bounds(np.concatenate([parts_of(shapes, d) for d in range(3)])).T
    gaps_deg = np.abs(wrap_deg(cuts_deg[:, None] - (west + east) / 2)) - (east - west) / 2
    return EqualEarth(float(wrap_deg(cuts_deg[gaps_deg.min(axis=1).argmax()] + 180)))


def _vectors(lonlat: Array) -> Array:
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _lonlat(vectors: Array) -> Array:
    x, y, z = vectors.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
