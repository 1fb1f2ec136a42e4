from xml.etree import ElementTree

import numpy as np
import pytest
from svg_plots import lines_of

from satbeam_qgis.reports import page as html_page
from satbeam_qgis.reports.plots import Axis, Line, line_plot

ODD = "_$x^$ <b>R&D</b> \"x\" 'é'"


def test_points_lie_at_their_ticks():
    plot = line_plot([Line("a", [0.01, 1, 100], [-40, -20, -30])], Axis("x", log=True), Axis("y"))
    ((x, y),) = lines_of(ElementTree.fromstring(plot), log_x=True)
    assert x == pytest.approx([0.01, 1, 100], rel=0.002) and y == pytest.approx(
        [-40, -20, -30], abs=0.01
    )


def test_lines_break_at_gaps():
    plot = line_plot([Line("", [0, 1, 2, 3, 4], [10, 20, np.nan, 10, 30])], Axis("x"), Axis("y"))
    assert ElementTree.fromstring(plot).find(".//g[@class='data']/path").get("d").count("M") == 2


@pytest.mark.parametrize("values", [[], [5], [5, 5], [np.nan, np.inf], [0, -1]])
@pytest.mark.parametrize("log", [False, True])
def test_data_with_no_spread_still_gives_axes(values, log):
    svg = line_plot([Line("a", values, values)], Axis("x", log=log), Axis("y", log=log))
    assert svg.count("<text") > 4 and "nan" not in svg and "inf" not in svg


def test_text_stays_text():
    plot = line_plot([Line(ODD, [0, 1], [0, 1])], Axis(ODD), Axis(ODD))
    parts = [html_page.heading(ODD), html_page.paragraph(ODD), html_page.table([ODD], [[ODD]])]
    root = ElementTree.fromstring(html_page.page(ODD, [*parts, html_page.figure(plot, ODD)]))
    assert root.find(".//b") is None
    assert sum(element.text == ODD for element in root.iter()) == 10
