"""Colours, and the classes of a legend."""

import math
from dataclasses import dataclass
from itertools import pairwise

from qgis.core import QgsGradientColorRamp, QgsGradientStop
from qgis.PyQt.QtGui import QColor

from ..translation import tr

# Written out because QGIS's style library is the user's to edit, and belongs to the main thread.
VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30",
           "#fde725")  # fmt: skip
RED_BLUE = ("#b2182b", "#d6604d", "#f4a582", "#fddbc7", "#f7f7f7", "#d1e5f0", "#92c5de", "#4393c3",
            "#2166ac")  # fmt: skip
_FURTHEST = 30.0  # from a threshold, of what is worth a colour
_ON_EDGE_DEG = 0.001


@dataclass(frozen=True)
class Band:
    """Values from `low` up to, but without, `high`."""

    low: float
    high: float
    colour: QColor
    label: str


def ramp(colours: tuple[str, ...]) -> QgsGradientColorRamp:
    last = len(colours) - 1
    stops = [QgsGradientStop(i / last, QColor(colours[i])) for i in range(1, last)]
    return QgsGradientColorRamp(QColor(colours[0]), QColor(colours[-1]), False, stops)


def with_unit(value: float, unit: str) -> str:
    return f"{value + 0.0:g}{suffix(unit)}"


def suffix(unit: str) -> str:
    unit = unit.replace("degrees", "\u00b0")
    return unit if unit in ("", "\u00b0", "%") else f" {unit}"


def reach(low: float, high: float, threshold: float) -> float:
    """How far the colours run on each side of the threshold."""
    furthest = max(high - threshold, threshold - low, 1.0)
    return min(3.0 * math.ceil(furthest / 3), _FURTHEST)


def sequential(low: float, high: float, unit: str) -> list[Band]:
    """About six classes between round numbers, the highest first."""
    step = _round_step(max(high - low, 0.1) / 6)
    first, last = math.floor(low / step) + 1, math.ceil(high / step)
    edges = [round(i * step, 9) for i in range(first, last)] or [round((first - 1) * step, 9)]
    shades = ramp(VIRIDIS)
    return _bands(edges, [shades.color(i / len(edges)) for i in range(len(edges) + 1)], unit)


def diverging(
    low: float, high: float, threshold: float, unit: str, high_is_good: bool
) -> list[Band]:
    """Three reds on the bad side of the threshold, and three blues on the good one."""
    step = reach(low, high, threshold) / 3
    edges = [threshold + step * i for i in range(-2, 3)]
    colours = [QColor(RED_BLUE[i]) for i in (0, 1, 2, 6, 7, 8)]
    return _bands(edges, colours if high_is_good else colours[::-1], unit)


def margins(high: float) -> list[Band]:
    """The stations that fix the ellipse stand out, and so does any that it misses."""
    step = _round_step(max(high, 0.03) / 3)
    edges = [_ON_EDGE_DEG, step, 2 * step]
    inside = _bands(edges, [QColor(RED_BLUE[i]) for i in (4, 6, 7, 8)], "\u00b0")[:-1]
    within = tr("On the edge (within {})").format(with_unit(_ON_EDGE_DEG, "\u00b0"))
    return [
        *inside,
        Band(-_ON_EDGE_DEG, _ON_EDGE_DEG, QColor("#fdae32"), within),
        Band(-math.inf, -_ON_EDGE_DEG, QColor(RED_BLUE[0]), tr("Outside")),
    ]


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)


def _bands(edges: list[float], colours: list[QColor], unit: str) -> list[Band]:
    """The ends are open, so that no feature vanishes from the map after an edit."""
    labels = [
        tr("Below {}").format(with_unit(edges[0], unit)),
        *(tr("{} to {}").format(with_unit(a, ""), with_unit(b, unit)) for a, b in pairwise(edges)),
        tr("{} or more").format(with_unit(edges[-1], unit)),
    ]
    limits = pairwise([-math.inf, *edges, math.inf])
    bands = zip(limits, colours, labels, strict=True)
    return [Band(low, high, colour, label) for (low, high), colour, label in bands][::-1]
