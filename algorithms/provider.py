"""The `satbeam` Processing provider."""

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import analysis, beams, files, interference, view
from .base import ICONS
from .models import shipped_models

ALGORITHMS = [
    *view.ALGORITHMS,
    *beams.ALGORITHMS,
    *files.ALGORITHMS,
    *analysis.ALGORITHMS,
    *interference.ALGORITHMS,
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

    def loadAlgorithms(self) -> None:
        for algorithm in (*ALGORITHMS, *shipped_models()):
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"  # whatever the user's setting: a Shapefile cannot hold a beam
