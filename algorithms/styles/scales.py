"""Colours, and the classes of a legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from qgis.core import QgsGradientColorRamp, QgsGradientStop
from qgis.PyQt.QtGui import QColor

from ..layers.meanings import Meaning
from ..translation import tr

# Written out because QGIS's style library is the user's to edit, and belongs to the main thread.
# All are light enough to show the borders that they are laid over.
YELLOW_BLUE = ("#ffffbf", "#e6f5a3", "#b4e49c", "#7ed6b4", "#62cddf", "#66b4f2", "#7c98f0")
REDS = ("#fdd5bd", "#f7a889", "#e8705e")  # away from a threshold
BLUES = ("#d3e8f5", "#a5d0ea", "#6fb1e0")
ALARM = "#b2182b"
# Okabe and Ito's colours, which readers with any colour vision can tell apart.
DISTINCT = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
_WIDEST_STEP_DB = 5.0  # about a threshold
_ON_EDGE_DEG = 0.001


@dataclass(frozen=True)
class Band:
    """A class of values. It holds its `low` edge or, with `holds_high`, its `high` one."""

    low: float
    high: float
    colour: QColor
    label: str
    holds_high: bool = False

    def holds(self, value: float) -> bool:
        return self.low < value <= self.high if self.holds_high else self.low <= value < self.high


def shades(colours: Sequence[str], count: int) -> list[QColor]:
    """Evenly spread from the first colour to the last. A single one is from the middle."""
    last = len(colours) - 1
    stops = [QgsGradientStop(i / last, QColor(colours[i])) for i in range(1, last)]
    ramp = QgsGradientColorRamp(QColor(colours[0]), QColor(colours[-1]), False, stops)
    return [ramp.color(i / (count - 1) if count > 1 else 0.5) for i in range(count)]


def with_unit(value: float, unit: str) -> str:
    return f"{value + 0.0:g}{suffix(unit)}"


def suffix(unit: str) -> str:
    unit = unit.replace("degrees", "°").replace("m2", "m\u00b2")
    unit = unit.replace("deg2", "deg\u00b2")
    return unit if unit in ("", "°") else f" {unit}"


def as_good_as(level: float, meaning: Meaning) -> str:
    words = tr("{} or more") if meaning.high_is_good else tr("{} or less")
    return words.format(with_unit(level, meaning.unit))


def edges_for(meaning: Meaning, low: float, high: float, count: int) -> list[float]:
    """The quantity's own steps, or round numbers that part its values into about `count`."""
    if meaning.steps:
        return list(meaning.steps)
    if (threshold := meaning.threshold) is not None:
        good, bad = (high - threshold, threshold - low)[:: 1 if meaning.high_is_good else -1]
        step = _round_step(max(good if good > 0 else bad, 3.0) / 3)
        step = min(step, _WIDEST_STEP_DB) if meaning.unit.startswith("dB") else step
        edges = [threshold + step * i for i in range(-2, 3)]
        if meaning.span is None or meaning.span <= 2 * step:
            return edges
        return [*edges, threshold + (-meaning.span if meaning.high_is_good else meaning.span)]
    cut = meaning.span is not None and high - meaning.span > low
    width = meaning.span if cut and meaning.span else high - low
    step = _round_step(max(width, 0.1) / count)
    if meaning.span and step in (1, 2):  # down from a whole dB, as the usual contours are
        edges = [round(high) - step * i for i in range(math.ceil(width / step), 0, -1)]
    else:
        first, last = math.floor((high - width) / step), math.ceil(high / step)
        edges = [round(i * step, 9) for i in range(first, last)]
    return [edge for edge in edges if edge > low] or [round(math.floor(low / step) * step, 9)]


def classes(edges: Sequence[float], meaning: Meaning) -> list[Band]:
    """The best comes first. A value on an edge is in the better class.

    The ends are open, so that no feature vanishes from the map after an edit.
    """
    rising, unit = meaning.high_is_good, meaning.unit
    ordered = sorted(edges, reverse=rising)
    if meaning.threshold in ordered:
        good = ordered.index(meaning.threshold) + 1
        colours = [*shades(BLUES, good)[::-1], *shades(REDS, len(ordered) + 1 - good)]
    else:
        colours = shades(YELLOW_BLUE, len(ordered) + 1)[::-1]
    between = (sorted(pair) for pair in pairwise(ordered))
    labels = [
        as_good_as(ordered[0], meaning),
        *(tr("{} to {}").format(with_unit(a, ""), with_unit(b, unit)) for a, b in between),
        (tr("Below {}") if rising else tr("Above {}")).format(with_unit(ordered[-1], unit)),
    ]
    best = math.inf if rising else -math.inf
    limits = zip(pairwise([best, *ordered, -best]), colours, labels, strict=True)
    return [Band(min(ends), max(ends), colour, label, not rising) for ends, colour, label in limits]


def level_colours(levels: Sequence[float], meaning: Meaning) -> dict[float, QColor]:
    """For the areas inside contours, the best first. Each level has a colour of its own."""
    ordered = sorted(levels, reverse=meaning.high_is_good)
    for edges in filter(None, (meaning.steps, ordered)):
        bands = classes(edges, meaning)
        colours = {x: next(band.colour for band in bands if band.holds(x)) for x in ordered}
        if len({colour.name() for colour in colours.values()}) == len(ordered):
            break
    return colours


def margins(high: float) -> list[Band]:
    """The stations that fix the ellipse stand out, and so does any that it misses."""
    step = _round_step(max(high, 0.03) / 3)
    inside = classes([_ON_EDGE_DEG, step, 2 * step], Meaning("", "", "°", True, _ON_EDGE_DEG))
    within = tr("On the edge (within {})").format(with_unit(_ON_EDGE_DEG, "°"))
    return [
        *inside[:-1],
        Band(-_ON_EDGE_DEG, _ON_EDGE_DEG, QColor("#fdae32"), within),
        Band(-math.inf, -_ON_EDGE_DEG, QColor(ALARM), tr("Outside")),
    ]


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
