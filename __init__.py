"""SatBeam, as a QGIS plugin."""

import sys
from typing import Any


class _PythonTooOld:
    """Stands in for the plugin on builds of QGIS whose Python cannot even import it."""

    _MESSAGE = "SatBeam needs Python 3.10 or later. Install a newer build of QGIS."

    def __init__(self, iface: Any) -> None:
        self._iface = iface

    def initGui(self) -> None:
        self._iface.messageBar().pushWarning("SatBeam", self._MESSAGE)

    def initProcessing(self) -> None:
        print(self._MESSAGE, file=sys.stderr)

    def unload(self) -> None:
        """Nothing was loaded."""


def _new_desktop(iface: Any) -> object:
    from .desktop.window import Desktop

    return Desktop(iface)


def classFactory(iface: Any) -> object:
    if sys.version_info < (3, 10):  # noqa: UP036
        return _PythonTooOld(iface)

    # On unloading, QGIS forgets only the modules that it saw imported. The rest would be stale.
    for name in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
        del sys.modules[name]

    from .algorithms.translation import install_translation

    translator = install_translation()  # first: the algorithms' texts are translated on import

    from .algorithms.plugin import SatBeamPlugin

    return SatBeamPlugin(iface, translator, _new_desktop)
