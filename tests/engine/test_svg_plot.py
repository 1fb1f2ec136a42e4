import re
from xml.etree import ElementTree

import numpy as np
import pytest

from satbeam_qgis.formats import html_page
from satbeam_qgis.formats.svg_plot import Axis, Line, line_plot

ODD = "<b>R&D</b> \"x\" 'é'"


def drawn(svg):
    """Each line's pieces in pixels, and where each label stands."""
    root = ElementTree.fromstring(svg)
    lines = [
        [np.array(re.findall(r"[\d.]+", p.removesuffix("h0")), float).reshape(-1, 2) for p in ps]
        for ps in (path.get("d").split("M")[1:] for path in root.findall("path[@class='data']"))
    ]
    return lines, {t.text: (float(t.get("x")), float(t.get("y")) - 4) for t in root.iter("text")}


def test_points_lie_at_their_ticks():
    line = Line("a", [0.01, 1, 100], [-40, -20, -30])
    (((first, second, third),),), at = drawn(line_plot([line], Axis("x", log=True), Axis("y")))
    for point, x, y in [(first, "0.01", "-40"), (second, "1", "-20"), (third, "100", "-30")]:
        assert point == pytest.approx((at[x][0], at[y][1]), abs=0.11)


def test_lines_break_at_gaps_and_are_cut_at_the_limits():
    line = Line("", [0, 1, 2, 3, 4], [10, 20, np.nan, 10, 50])
    ((_, cut),), at = drawn(line_plot([line], Axis("x", 0, 4), Axis("y", 10, 30)))
    assert cut[-1] == pytest.approx((at["3.5"][0], at["30"][1]), abs=0.11)


@pytest.mark.parametrize("values", [[], [5], [5, 5], [np.nan, np.inf], [0, -1]])
@pytest.mark.parametrize("log", [False, True])
def test_data_with_no_spread_still_gives_axes(values, log):
    svg = line_plot([Line("a", values, values)], Axis("x", log=log), Axis("y", log=log))
    assert len(drawn(svg)[1]) > 4 and "nan" not in svg and "inf" not in svg


def test_text_stays_text():
    plot = line_plot([Line(ODD, [0, 1], [0, 1])], Axis(ODD), Axis(ODD))
    parts = [html_page.heading(ODD), html_page.paragraph(ODD), html_page.table([ODD], [[ODD]])]
    root = ElementTree.fromstring(html_page.page(ODD, [*parts, html_page.figure(plot, ODD)]))
    assert root.find(".//b") is None
    assert sum(element.text == ODD for element in root.iter()) == 10
