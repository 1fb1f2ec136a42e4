"""The style of a raster of one quantity."""

import math
from contextlib import suppress
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ..layers.meanings import Meaning
from . import scales

_MOST_PIXELS_READ = 25_000_000  # of a larger raster, a sample gives the range
_OPACITY = 0.7  # borders below show through


def raster_style(path: Path, meaning: Meaning | None) -> str | None:
    """As QML; None for a raster that has no meaning of ours, such as a picture."""
    dataset = gdal.Open(str(path)) if meaning else None
    if dataset is None or meaning is None:
        return None
    band, unit, low, high = dataset.GetRasterBand(1), meaning.unit, math.nan, math.nan
    with suppress(RuntimeError, TypeError):  # no pixel has a value
        low, high = band.ComputeRasterMinMax(band.XSize * band.YSize > _MOST_PIXELS_READ)
    if not math.isfinite(high - low):
        return None
    if (threshold := meaning.threshold) is not None:
        reach = scales.reach(low, high, threshold)
        bottom, top = threshold - reach, threshold + reach
        colours = scales.RED_BLUE[:: 1 if meaning.high_is_good else -1]
    else:
        colours, top = scales.VIRIDIS, math.ceil(round(high, 2))
        bottom = min(max(math.floor(low), top - (meaning.span or math.inf)), top - 1)
    legend = QgsColorRampLegendNodeSettings()
    legend.setSuffix(scales.suffix(unit))
    if low < bottom:
        legend.setMinimumLabel(f"\u2264 {bottom:g}")
    if round(high, 2) > top:
        legend.setMaximumLabel(f"\u2265 {top:g}")
    return _qml(colours, bottom, top, unit, legend)


def _qml(colours: tuple[str, ...], bottom: float, top: float, unit: str, legend: object) -> str:
    function, items = QgsColorRampShader(bottom, top, scales.ramp(colours)), []
    for index, colour in enumerate(colours):
        value = bottom + (top - bottom) * index / (len(colours) - 1)
        items.append(
            QgsColorRampShader.ColorRampItem(value, QColor(colour), scales.with_unit(value, unit))
        )
    function.setColorRampItemList(items)
    function.setLegendSettings(legend)
    shader = QgsRasterShader(bottom, top)
    shader.setRasterShaderFunction(function)
    # No layer is opened for this: QGIS would read the raster again, and leave statistics beside it.
    renderer = QgsSingleBandPseudoColorRenderer(None, 1, shader)
    renderer.setOpacity(_OPACITY)
    renderer.setClassificationMin(bottom)
    renderer.setClassificationMax(top)
    document = QDomDocument()
    root = document.appendChild(document.createElement("qgis")).toElement()
    root.setAttribute("version", Qgis.version())
    root.setAttribute("styleCategories", "Symbology")
    renderer.writeXml(document, root.appendChild(document.createElement("pipe")).toElement())
    return document.toString()
