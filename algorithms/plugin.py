"""Adds the provider and the desktop to QGIS, and takes them away again."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTranslator

from .dependencies import missing_packages
from .provider import SatBeamProvider


class SatBeamPlugin:
    def __init__(
        self, iface: Any, translator: QTranslator | None, new_desktop: Callable[[Any], Any]
    ) -> None:
        self._iface = iface  # None when headless
        self._translator, self._new_desktop = translator, new_desktop
        self.desktop: Any = None
        self._provider: SatBeamProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = SatBeamProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is None:
            return
        self.desktop = self._new_desktop(self._iface)
        if problem := missing_packages():
            self._iface.messageBar().pushWarning("SatBeam", problem)

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.close()
            self.desktop = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
        if self._translator is not None:
            QgsApplication.removeTranslator(self._translator)
            self._translator = None
