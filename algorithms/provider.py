"""The `satbeam` Processing provider."""

from qgis.core import QgsProcessingProvider

from . import analysis, beams, files, view

ALGORITHMS = [
    *view.ALGORITHMS,
    *beams.ALGORITHMS,
    *files.ALGORITHMS,
    *analysis.ALGORITHMS,
]


class SatBeamProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "satbeam"

    def name(self) -> str:
        return "SatBeam"

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"  # whatever the user's setting: a Shapefile cannot hold a beam
