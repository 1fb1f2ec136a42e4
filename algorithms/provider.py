"""The `satbeam` Processing provider."""

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import analysis, beams, climate_setting, files, interference, links, planning, view
from .base import ICONS, Algorithm
from .models import shipped_models

# Each group's package imports its algorithms, and that is their registry.
ALGORITHMS = [
    value
    for group in (view, beams, files, analysis, links, interference, planning)
    for value in vars(group).values()
    if isinstance(value, type) and issubclass(value, Algorithm)
]


class SatBeamProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "satbeam"

    def name(self) -> str:
        return "SatBeam"

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ICONS / "satbeam.svg")

    def load(self) -> bool:
        climate_setting.offer(self.name(), self.icon())
        return super().load()

    def unload(self) -> None:
        climate_setting.withdraw()

    def loadAlgorithms(self) -> None:
        for algorithm in (*ALGORITHMS, *shipped_models()):
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"  # whatever the user's setting: a Shapefile cannot hold a beam
