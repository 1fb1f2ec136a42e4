"""The world map that comes with QGIS."""

from pathlib import Path

from qgis.core import QgsApplication, QgsVectorLayer


def world_layer(name: str = "countries") -> QgsVectorLayer:
    """Without its stored style. It is not valid where an installation lacks the file."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    return QgsVectorLayer(
        f"{path}|layername={name}", name, "ogr", QgsVectorLayer.LayerOptions(False)
    )
