"""Reading a plot off its ticks, as a person would."""

import re

import numpy as np


def _numbers(text):
    return np.array(re.findall(r"-?[\d.]+", text), float).reshape(-1, 2)


def lines_of(svg, log_x=False):
    """The x and y of each line or set of dots, in the axes' units."""
    scales = []
    for axis, name in enumerate(("xtick", "ytick")):
        at, value = np.transpose(
            [
                (
                    _numbers(tick.find(".//path[@transform]").get("transform"))[0, axis],
                    float(label.text),
                )
                for tick in svg.findall(f".//g[@class='{name}']")
                if (label := tick.find(".//text")) is not None
            ]
        )
        scales.append(
            np.poly1d(np.polyfit(at, np.log10(value) if log_x and not axis else value, 1))
        )
    lines = []
    for line in svg.findall(".//g[@class='axes']/g[@class='data']"):
        paths = [_numbers(p.get("transform") or p.get("d", "")) for p in line.iter("path")]
        x, y = np.vstack([np.zeros((0, 2)), *paths]).T
        lines.append((10 ** scales[0](x) if log_x else scales[0](x), scales[1](y)))
    return lines
