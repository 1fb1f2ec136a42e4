"""From a point in any CRS to a place on the Earth."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject, QgsUnitTypes

from ..algorithms.layers.convert import Crs, crs_wkt, view_of, wgs84
from ..algorithms.translation import tr
from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.geometry.view import View

Place = tuple[float, float]  # longitude and latitude
Locator = Callable[[QgsPointXY], Place | None]  # None for a point that is not on the Earth
_MOST_STRAY_M = 20e3  # there and back; Robinson's inverse is the least exact


def view_locator(view: View) -> Locator:
    def locate(point: QgsPointXY) -> Place | None:
        lon_deg, lat_deg = view.to_lonlat(np.array([[point.x(), point.y()]]))[0].tolist()
        return None if np.isnan(lon_deg) else (lon_deg, lat_deg)

    return locate


def locator(crs: Crs) -> Locator:
    if view := view_of(crs):
        return view_locator(view)
    transform = QgsCoordinateTransform(crs, wgs84(), QgsProject.instance().transformContext())
    if not crs.isValid() or not transform.isValid() or crs_wkt(crs).startswith("ENGCRS"):
        raise SatBeamError(tr("There is no CRS that is tied to the Earth. Set one."))
    back: Any = QgsCoordinateTransform(wgs84(), crs, transform.context())
    metres = QgsUnitTypes.fromUnitToUnitFactor(
        crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters
    )

    def locate(point: QgsPointXY) -> Place | None:
        try:
            place = transform.transform(point)
            # Beside its map, a projection may give some place that lies elsewhere on the map.
            stray_m = 0 if crs.isGeographic() else metres * back.transform(place).distance(point)
        except QgsCsException:
            return None
        on_earth = stray_m <= _MOST_STRAY_M and abs(place.x()) <= 360 and abs(place.y()) <= 90
        return (place.x(), place.y()) if on_earth else None

    return locate
