"""The `satbeam` Processing provider."""

import importlib
from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .base import ICONS, Algorithm

for _path in sorted(Path(__file__).parent.glob("*/[a-z]*.py")):
    if _path.parent.name != "support":
        importlib.import_module(f".{_path.parent.name}.{_path.stem}", __package__)
ALGORITHMS = Algorithm.__subclasses__()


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
        from .models import shipped_models  # here, so that their base is not in ALGORITHMS

        for algorithm in (*ALGORITHMS, *shipped_models()):
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"  # whatever the user's setting: a Shapefile cannot hold a beam
