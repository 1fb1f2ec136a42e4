"""The sky of one earth station. Its vectors are in km east, north and up from the station."""

from dataclasses import dataclass

import numpy as np

from ...choices import ORBIT_RADIUS_KM
from ...geometry.satellite import Satellite
from ...geometry.topocentric import position_km, station_frame
from ...geometry.types import Array


@dataclass(frozen=True, eq=False)
class Sky:
    wanted: Satellite
    station_km: Array  # Earth-centred
    axes: Array  # rows east, north and up

    @classmethod
    def over(cls, wanted: Satellite, lon_deg: float, lat_deg: float) -> "Sky":
        station_km, *axes = station_frame(wanted, lon_deg, lat_deg)
        return cls(wanted, station_km, np.array(axes))

    @property
    def wanted_km(self) -> Array:
        return self.axes @ (position_km(self.wanted) - self.station_km)

    def range_km(self, radius_km: Array | float) -> Array:
        """How far the line to the wanted satellite runs before it crosses an orbit's sphere."""
        along = self.axes @ self.station_km @ self.wanted_km / np.linalg.norm(self.wanted_km)
        return np.sqrt(along**2 + radius_km**2 - self.station_km @ self.station_km) - along

    def near_arc(self, directions: Array, angle_deg: float) -> Array:
        """Which unit vectors, (3, n), lie within an angle of the visible geostationary arc."""
        east, north, up = directions
        cos_lat, sin_lat, near = self.axes[1, 2], self.axes[2, 2], np.zeros(len(up), bool)
        # From here on, x leads from the Earth's axis through the station's meridian.
        ring_km, z_km = np.hypot(*self.station_km[:2]), self.station_km[2]
        height_km, radius = self.axes[2] @ self.station_km, ORBIT_RADIUS_KM
        if height_km > radius * cos_lat:
            return near
        end = np.arccos(height_km / (radius * cos_lat))

        def arc(lon: Array) -> tuple[Array, Array, Array, Array]:
            x, y = radius * np.cos(lon) - ring_km, radius * np.sin(lon)
            length = np.sqrt(x * x + y * y + z_km * z_km)
            return x / length, y / length, -z_km / length, length

        # The arc keeps to a narrow band of declination, and most directions are far from it.
        band, angle = np.arcsin(arc(np.array([0, end]))[2]), np.radians(angle_deg)
        z = north * cos_lat + up * sin_lat
        at = np.flatnonzero((z >= np.sin(band.min() - angle)) & (z <= np.sin(band.max() + angle)))
        x, y, z = up[at] * cos_lat - north[at] * sin_lat, east[at], z[at]
        hour = np.arctan2(y, x)
        lon = np.clip(hour - np.arcsin(ring_km / radius * np.sin(hour)), -end, end)
        for _ in range(3):  # slide along the arc's tangent to the foot of the perpendicular
            gx, gy, gz, length = arc(lon)
            dx, dy = -gy, gx + ring_km / length
            outward, cosine = dx * gx + dy * gy, x * gx + y * gy + z * gz
            speed = np.sqrt(dx * dx + dy * dy - outward * outward)
            along = (x * dx + y * dy - outward * cosine) / speed
            lon = np.clip(lon + np.arctan2(along, cosine) / speed, -end, end)
        gx, gy, gz, _ = arc(lon)
        near[at] = x * gx + y * gy + z * gz > np.cos(angle)
        return near
