"""View coordinates: three kinds of axes, and the CRS that records them."""

import re
from dataclasses import dataclass

import numpy as np

from ..choices import AXES, EARTHS
from ..errors import SatBeamError, check_choice
from .satellite import Satellite, check_satellite
from .types import Array

# Letters, digits and underscores only: a Shapefile's .prj rewrites anything else.
_PREFIX = "SatBeam_view_"
_NUMBER = r"(\d+(?:p\d+)?)"
_NAME = re.compile(
    rf"{_PREFIX}{_NUMBER}([EW])_{_NUMBER}([NS])_{_NUMBER}km_({'|'.join(EARTHS)})_"
    rf"({'|'.join(axes.replace('/', '_') for axes in AXES)})\b"
)


@dataclass(frozen=True)
class View:
    """A satellite and a kind of axes. x is east and y north, in degrees or (u/v) cosines."""

    satellite: Satellite
    axes: str = AXES[0]

    def __post_init__(self) -> None:
        check_satellite(self.satellite)
        check_choice("The kind of axes", self.axes, AXES)

    @property
    def units_per_deg(self) -> float:
        return np.pi / 180 if self.axes == "u/v" else 1.0

    def from_pitch_roll(self, pitch_deg: Array, roll_deg: Array) -> tuple[Array, Array]:
        if self.axes == "pitch/roll":
            return pitch_deg, roll_deg
        east, north = np.tan(np.radians(pitch_deg)), np.tan(np.radians(roll_deg))
        if self.axes == "az/el":
            return pitch_deg, np.degrees(np.arctan(north / np.hypot(1, east)))
        length = np.sqrt(1 + east**2 + north**2)
        return east / length, north / length

    def to_pitch_roll(self, x: Array, y: Array) -> tuple[Array, Array]:
        if self.axes == "pitch/roll":
            return x, y
        if self.axes == "az/el":
            el = np.radians(y)
            return x, np.degrees(np.arctan2(np.sin(el), np.cos(el) * np.cos(np.radians(x))))
        down = np.sqrt(np.maximum(1 - x**2 - y**2, 0))
        return np.degrees(np.arctan2(x, down)), np.degrees(np.arctan2(y, down))

    def to_lonlat(self, xy: Array) -> Array:
        """The places at (n, 2) view coordinates; NaN off the Earth."""
        return np.column_stack(self.satellite.to_earth(*self.to_pitch_roll(*xy.T)))

    def nearest_lonlat(self, xy: Array) -> Array:
        """The same, with what misses the Earth moved in to its limb."""
        angles = self.satellite.onto_earth(*self.to_pitch_roll(*xy.T))
        return np.column_stack(self.satellite.to_earth(*angles))

    def from_lonlat(self, lonlat: Array) -> Array:
        """Of (n, 2) places, also of one that rounding has put just past the horizon."""
        angles = self.satellite.to_view(*np.transpose(lonlat), through_earth=True)
        return np.column_stack(self.from_pitch_roll(*angles))

    def limb(self) -> Array:
        """The Earth's edge as (n, 2) coordinates, anticlockwise and not closed."""
        return np.column_stack(self.from_pitch_roll(*self.satellite.limb()))

    @property
    def crs_wkt(self) -> str:
        """An engineering CRS whose name records this view. Users store it: it is a format."""
        s = self.satellite
        name = (
            f"{_PREFIX}{_spell(s.lon_deg)}{'EW'[s.lon_deg < 0]}_{_spell(s.lat_deg)}"
            f"{'NS'[s.lat_deg < 0]}_{_spell(s.orbit_radius_km)}km_{s.earth}_"
            f"{self.axes.replace('/', '_')}"
        )
        # A Cartesian system must have a unit of length, or files do not keep it.
        unit = f'LENGTHUNIT["{"direction cosine" if self.axes == "u/v" else "degree of view"}",1]'
        x, y = self.axes.split("/")
        return (
            f'ENGCRS["{name}",EDATUM["{name}"],CS[Cartesian,2],'
            f'AXIS["{x}",east,ORDER[1],{unit}],AXIS["{y}",north,ORDER[2],{unit}]]'
        )

    @classmethod
    def from_crs_wkt(cls, wkt: str) -> "View | None":
        """The view that a CRS records; None for any other CRS."""
        if _PREFIX not in wkt:
            return None
        match = _NAME.search(wkt)
        if match is None:
            raise SatBeamError(
                "The CRS is a satellite view whose name is damaged, or from a newer SatBeam. "
                "Update SatBeam, or make the layer again."
            )
        lon, east, lat, north, radius, earth, axes = match.groups()
        lon_deg, lat_deg, radius_km = (float(n.replace("p", ".")) for n in (lon, lat, radius))
        satellite = Satellite(
            -lon_deg if east == "W" else lon_deg,
            -lat_deg if north == "S" else lat_deg,
            radius_km,
            earth,
        )
        return cls(satellite, axes.replace("_", "/"))


def _spell(number: float) -> str:
    return np.format_float_positional(abs(number), trim="-").replace(".", "p")


def settled_view(recorded: View | None, asked: View | None) -> View:
    """The view that a layer is in: the one its CRS records, else the one that the user gives."""
    if recorded and asked and recorded.satellite.lon_deg != asked.satellite.lon_deg:
        raise SatBeamError(
            f"The layer's CRS puts the satellite at {recorded.satellite.lon_deg:g}, but SAT_LON "
            f"is {asked.satellite.lon_deg:g}. Leave SAT_LON empty, or clear the layer's CRS."
        )
    view = recorded or asked
    if view is None:
        raise SatBeamError(
            "The layer's CRS names no satellite. For view coordinates, give SAT_LON and AXES."
        )
    return view
