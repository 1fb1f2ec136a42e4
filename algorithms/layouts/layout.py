"""A sheet as a print layout: a live map, legend and scale bar, and a label for each text."""

import re
from itertools import count
from typing import Any

import numpy as np
from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...satbeam_qgis.reports.sheet.drawing import INK, Block, Sheet
from ...satbeam_qgis.reports.sheet.figure import BAR_CORNER_MM
from ...satbeam_qgis.reports.sheet.lettering import wrapped
from ..translation import tr
from .map_layers import font, stored_layers, text_format

_LONGEST_NAME = 60
# A layout's label would work out an expression, and replace the word for today's date.
_NOT_TEXT = re.compile(r"\[(?=%)|\$(?=CURRENT_DATE)")


def add_layout(sheet: Sheet, project: QgsProject) -> QgsPrintLayout:
    """Its layers go into a group that is switched off, so the main map stays as it is."""
    manager, stem = project.layoutManager(), sheet.title[:_LONGEST_NAME]
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    name = next(own for own in names if manager.layoutByName(own) is None)
    layers = stored_layers(sheet.figure, project)
    group = project.layerTreeRoot().addGroup(tr("Layout: {}").format(name))
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in layers:
        project.addMapLayer(layer, False)
        group.addLayer(layer).setExpanded(False)

    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(name)
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*sheet.size_mm))
    frame = _add_map(layout, sheet, layers)
    _add_legend(layout, sheet, frame, layers)
    if sheet.figure.scale_bar:
        _add_scale_bar(layout, sheet, frame, sheet.figure.scale_bar[0])
    for block in sheet.blocks:
        _add_text(layout, sheet, block)
    if sheet.figure.axes:
        (x, y), (wide, high) = sheet.corner_mm, sheet.figure.size_mm
        across, up = sheet.figure.axes
        titles = [
            _add_text(layout, sheet, Block(across, (across,), x, y - 2, wide, 7)),
            _add_text(layout, sheet, Block(up, (up,), x - 5, y, high, 7)),
        ]
        for title in titles:
            title.setHAlign(Qt.AlignmentFlag.AlignHCenter)
        titles[1].setItemRotation(-90, False)
    manager.addLayout(layout)
    return layout


def _add_map(layout: QgsPrintLayout, sheet: Sheet, layers: list[QgsVectorLayer]) -> Any:
    figure, frame = sheet.figure, QgsLayoutItemMap(layout)
    wide, high = figure.size_mm
    _place(frame, sheet, "Map", sheet.corner_mm[0], sheet.corner_mm[1] + high)
    frame.attemptResize(QgsLayoutSize(wide, high))
    frame.setCrs(layers[0].crs())
    frame.setLayers(layers)
    frame.setKeepLayerSet(True)
    corners = figure.to_crs(np.array([(0, 0), (wide, high)]))
    frame.setExtent(QgsRectangle(*corners.ravel().tolist()))
    frame.setFrameEnabled(True)
    frame.setFrameStrokeColor(QColor(INK))
    frame.setFrameStrokeWidth(QgsLayoutMeasurement(0.25))
    layout.setReferenceMap(frame)
    return frame


def _add_legend(
    layout: QgsPrintLayout, sheet: Sheet, frame: Any, layers: list[QgsVectorLayer]
) -> None:
    legend, (x_mm, top_mm, wide_mm, high_mm) = QgsLayoutItemLegend(layout), sheet.legend_mm
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    legend.setTitle("\n".join(wrapped(sheet.figure.legend_title, wide_mm, 8, True)))
    root, captions = legend.model().rootGroup(), [row.caption for row in sheet.figure.legend]
    root.clear()
    for layer in layers[:0:-1]:  # the first holds only the labels
        labels = [item.label() for item in layer.renderer().legendSymbolItems()]
        if shown := [labels.index(caption) for caption in captions if caption in labels]:
            node = root.addLayer(layer)
            QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)
            QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
            legend.model().refreshLayerLegend(node)
    row_mm = min(4.7, (high_mm - 10) / len(captions))
    legend.setStyleFont(QgsLegendStyle.Style.Title, font(8, True))
    legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, font(min(7, 2 * row_mm)))
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 0.5)
    legend.setStyleMargin(QgsLegendStyle.Style.Title, QgsLegendStyle.Side.Bottom, 1.5)
    legend.setSymbolHeight(row_mm - 0.5)
    legend.setBoxSpace(0)
    legend.setBackgroundEnabled(False)
    _place(legend, sheet, "Legend", x_mm, top_mm)
    legend.attemptResize(QgsLayoutSize(wide_mm, high_mm))


def _add_scale_bar(layout: QgsPrintLayout, sheet: Sheet, frame: Any, length_km: float) -> None:
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(frame)
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceKilometers)
    bar.setUnitLabel("km")
    bar.setUnitsPerSegment(length_km)
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(6.5))
    x_mm, y_mm = sheet.corner_mm
    _place(bar, sheet, "Scale bar", x_mm + BAR_CORNER_MM[0] - 2, y_mm + BAR_CORNER_MM[1] + 5)
    bar.resizeToMinimumWidth()


def _add_text(layout: QgsPrintLayout, sheet: Sheet, block: Block) -> QgsLayoutItemLabel:
    label = QgsLayoutItemLabel(layout)
    label.setText(_NOT_TEXT.sub(r"[% '\g<0>' %]", "\n".join(block.lines)))
    label.setFont(font(block.size_pt, block.bold))
    label.setFontColor(QColor(block.colour))
    label.setMargin(0)
    _place(label, sheet, block.name, block.x_mm, block.top_mm)
    label.attemptResize(QgsLayoutSize(block.width_mm + 4, block.top_mm - block.bottom_mm + 1))
    return label


def _place(item: Any, sheet: Sheet, name: str, x_mm: float, top_mm: float) -> None:
    item.layout().addLayoutItem(item)
    item.setId(name)
    item.attemptMove(QgsLayoutPoint(x_mm, sheet.size_mm[1] - top_mm))
