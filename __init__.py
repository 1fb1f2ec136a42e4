"""SatBeam, as a QGIS plugin."""


def classFactory(iface: object) -> object:
    from .algorithms.plugin import SatBeamPlugin

    return SatBeamPlugin(iface)
