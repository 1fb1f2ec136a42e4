"""Outlines of text by Qt, which finds a font for any script and joins its letters."""

from unicodedata import category

import numpy as np
from qgis.PyQt.QtGui import QFont, QFontMetricsF, QPainterPath

from ...satbeam_qgis.reports.sheet.lettering import FONT
from ...satbeam_qgis.reports.sheet.outlines import Outline

_EM = 200  # pixels
_CODES = (1, 2, 4, 4)  # matplotlib's, for Qt's move, line, curve and a curve's further points


def outline_by_qt(words: str, bold: bool) -> Outline:
    font = QFont(FONT)
    font.setPixelSize(_EM)
    font.setBold(bold)
    path, metrics = QPainterPath(), QFontMetricsF(font)
    path.addText(0, 0, font, words)
    elements = [path.elementAt(index) for index in range(path.elementCount())]
    return Outline(
        np.reshape([(own.x, -own.y) for own in elements], (-1, 2)) / _EM,
        np.array([_CODES[getattr(own.type, "value", own.type)] for own in elements], int),
        metrics.horizontalAdvance(words) / _EM,
        all(metrics.inFontUcs4(ord(letter)) for letter in words if category(letter) != "Cf"),
    )
