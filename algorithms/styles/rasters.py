"""The style of a raster of levels or of C/I."""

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

from . import scales

_MOST_PIXELS_READ = 25_000_000  # of a larger raster, a sample gives the range
_OPACITY = 0.7  # borders below show through


def raster_style(path: Path, threshold_db: float) -> str | None:
    """As QML; None for a raster that holds no decibels, such as a picture."""
    dataset = gdal.Open(str(path))
    if dataset is None or dataset.RasterCount != 1:
        return None
    band = dataset.GetRasterBand(1)
    unit, low, high = band.GetUnitType(), math.nan, math.nan
    if not unit.startswith("dB") or band.GetScale() not in (None, 1) or band.GetOffset():
        return None
    with suppress(RuntimeError, TypeError):  # no pixel has a value
        low, high = band.ComputeRasterMinMax(band.XSize * band.YSize > _MOST_PIXELS_READ)
    if not math.isfinite(high - low):
        return None
    if band.GetDescription().endswith("C/I"):
        reach = scales.ci_reach_db(low, high, threshold_db)
        colours, bottom, top = scales.RED_BLUE, threshold_db - reach, threshold_db + reach
    else:
        colours, top = scales.VIRIDIS, math.ceil(round(high, 2))
        bottom = min(max(math.floor(low), top - scales.GAIN_SPAN_DB), top - 1)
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
