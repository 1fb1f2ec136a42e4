"""SatBeam, as a QGIS plugin."""

import sys


def classFactory(iface: object) -> object:
    # On unloading, QGIS forgets only the modules that it saw imported. The rest would be stale.
    for name in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
        del sys.modules[name]

    from .algorithms.translation import install_translation

    translator = install_translation()  # first: the algorithms' texts are translated on import

    from .algorithms.plugin import SatBeamPlugin

    return SatBeamPlugin(iface, translator)
