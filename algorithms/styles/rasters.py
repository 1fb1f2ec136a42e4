"""The style of a raster of one quantity."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsColorRampShader,
    QgsObjectCustomProperties,
    QgsPainting,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ..layers.geotiff import recorded_range
from ..layers.meanings import Meaning
from ..translation import tr
from . import scales
from .columns import heading
from .loading import LEGEND_HEADING
from .symbols import LIKE_INK

_MOST_PIXELS_READ = 25_000_000  # of a larger raster, a sample gives the range
_SAMPLE_PIXELS = 256  # each way, to find a floor
_LEAST_FLOOR = 0.02  # of the pixels that have a value
_CLASSES = 10


def raster_style(path: Path, meaning: Meaning | None) -> str | None:
    """As QML; None for a raster that has no meaning of ours, such as a picture."""
    dataset = gdal.Open(str(path)) if meaning else None
    if dataset is None or meaning is None:
        return None
    # A second band is for drawing: it has stand-ins for the values that lie beyond a model.
    number = min(dataset.RasterCount, 2)
    band = dataset.GetRasterBand(number)
    low, high, floor_share = recorded_range(band) or _range_of(band)
    if not math.isfinite(high - low):
        low = high = meaning.threshold or 0.0  # an empty map still gets a legend in its unit
    *bands, worst = scales.classes(scales.edges_for(meaning, low, high, _CLASSES), meaning)
    if meaning.threshold is not None:
        clear = meaning.span is not None
    else:
        beyond_span = meaning.span is not None and low < high - meaning.span
        clear = number == 2 or (
            meaning.high_is_good and (beyond_span or floor_share > _LEAST_FLOOR)
        )
    if clear:  # or all that the beam does not serve would be a slab of one colour
        worst = replace(worst, colour=QColor(255, 255, 255, 0))
    return _qml(sorted([*bands, worst], key=lambda own: own.high), meaning, number)


def _range_of(band: Any) -> tuple[float, float, float]:
    """The lowest and highest value, and the share of the raster that lies at the lowest."""
    low = high = math.nan
    with suppress(RuntimeError, TypeError):  # no pixel has a value
        low, high = band.ComputeRasterMinMax(band.XSize * band.YSize > _MOST_PIXELS_READ)
    size = {"buf_xsize": _SAMPLE_PIXELS, "buf_ysize": _SAMPLE_PIXELS}
    values = np.frombuffer(band.ReadRaster(**size, buf_type=gdal.GDT_Float32), np.float32)
    values = values[values != band.GetNoDataValue()]
    return low, high, np.count_nonzero(values == np.float32(low)) / max(len(values), 1)


def _upper_end(band: scales.Band) -> float:
    """QGIS puts an edge in the class below it, and compares it with pixels of single precision."""
    if math.isinf(band.high):
        return band.high
    slack = 3e-7 * max(abs(band.high), 1)
    return band.high + (slack if band.holds_high else -slack)


def _qml(bands: list[scales.Band], meaning: Meaning, band_number: int) -> str:
    bottom, top = bands[0].high, bands[-1].low
    function = QgsColorRampShader(bottom, top, None, QgsColorRampShader.Type.Discrete)
    function.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(_upper_end(b), b.colour, b.label) for b in bands]
    )
    shader = QgsRasterShader(bottom, top)
    shader.setRasterShaderFunction(function)
    # No layer is opened for this: QGIS would read the raster again, and leave statistics beside it.
    renderer = QgsSingleBandPseudoColorRenderer(None, band_number, shader)
    renderer.setClassificationMin(bottom)
    renderer.setClassificationMax(top)
    document = QDomDocument()
    root = document.appendChild(document.createElement("qgis")).toElement()
    root.setAttribute("version", Qgis.version())
    root.setAttribute("styleCategories", "Symbology|CustomProperties")
    renderer.writeXml(document, root.appendChild(document.createElement("pipe")).toElement())
    mode = QgsPainting.getBlendModeEnum(LIKE_INK)
    root.appendChild(document.createElement("blendMode")).appendChild(
        document.createTextNode(str(int(mode)))
    )
    properties = QgsObjectCustomProperties()
    properties.setValue(LEGEND_HEADING, heading(meaning.title or tr("level"), meaning.unit))
    properties.writeXml(root, document)
    return document.toString()
