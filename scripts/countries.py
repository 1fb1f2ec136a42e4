"""A country of QGIS's world map, for the manual's pictures."""

from pathlib import Path

import shapely
from osgeo import ogr
from qgis.core import QgsApplication

from satbeam_qgis.geometry.parts import as_array


def country(name):
    """Its geometries and their labels, as the engine takes a service area."""
    application = QgsApplication.instance() or QgsApplication([], False)
    world = ogr.Open(str(Path(application.pkgDataPath()) / "resources/data/world_map.gpkg"))
    (feature,) = (f for f in world.GetLayerByName("countries") if f["NAME"] == name)
    return as_array([shapely.from_wkb(bytes(feature.GetGeometryRef().ExportToWkb()))]), [name]
