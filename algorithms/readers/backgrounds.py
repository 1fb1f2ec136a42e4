"""What a map shows besides its beams: a user's layers, or QGIS's own world map."""

from functools import partial
from pathlib import Path

import shapely
from qgis.core import QgsApplication, QgsFeature, QgsFeatureRequest, QgsRectangle, QgsVectorLayer

from ...satbeam_qgis.geometry.parts import as_array, parts_of
from ...satbeam_qgis.geometry.seam import without_gap
from ...satbeam_qgis.geometry.types import Geometry
from ...satbeam_qgis.reporting import Progress, warn
from ...satbeam_qgis.reports.sheet.background import Background, Places
from ..layers.convert import flat_wkb, from_attribute
from ..running.run import Run

_CREDIT = "The borders are from Natural Earth, and imply no position on any territory."


def read_places(run: Run, name: str, progress: Progress) -> Places:
    source = run.source(name)
    batch, index = source.read(progress), source.fields.lookupField("name")
    names = batch.values(index) if index >= 0 else [None] * len(batch.features)
    return Places(batch.geometries, ["" if own is None else str(own) for own in names])


def read_background(run: Run, progress: Progress) -> Background | None:
    if run.given("BACKGROUND"):
        places = read_places(run, "BACKGROUND", progress)
        return Background(places.shapes, places.names)
    countries = _world_layer("countries")
    if not countries.isValid():
        warn("QGIS's world map is not installed, so the map has no borders. Give BACKGROUND.")
        return None
    world = _places(list(countries.getFeatures()))
    provinces = partial(_provinces, _world_layer("states_provinces"))
    return Background(world.shapes, world.names, _CREDIT, provinces)


def _world_layer(name: str) -> QgsVectorLayer:
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    options = QgsVectorLayer.LayerOptions(False)  # its style is not needed
    return QgsVectorLayer(f"{path}|layername={name}", name, "ogr", options)


def _provinces(layer: QgsVectorLayer, ground: Geometry) -> Places:
    boxes = (QgsRectangle(*part.bounds) for part in parts_of(ground, 2))
    return _places([f for box in boxes for f in layer.getFeatures(QgsFeatureRequest(box))])


def _places(features: list[QgsFeature]) -> Places:
    """The world map stops a tenth of a degree short of 180."""
    shapes = shapely.from_wkb(as_array([flat_wkb(feature.geometry()) for feature in features]))
    return Places(without_gap(shapes)[0], [from_attribute(f["name"]) or "" for f in features])
