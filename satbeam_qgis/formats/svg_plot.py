"""Line plots as inline SVG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..geometry.parts import parts_of
from ..geometry.types import Array
from .html_page import Html, text

# Told apart by colour-blind readers too. After the last, dashes tell lines apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_WIDTH, _LEFT, _RIGHT, _TOP, _BELOW = 560, 66, 18, 10, 46  # pixels
_INNER = _WIDTH - _LEFT - _RIGHT
_LEGEND_ROW, _LETTER, _LONGEST_LABEL = 18, 7, 60
_TOLERANCE_PIXELS = 0.1
_HALO = 'stroke="#fff" stroke-width="3" paint-order="stroke"'


@dataclass(frozen=True)
class Line:
    """A line breaks at NaN, and on a log axis at 0 or below. With no label, it has no legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str | None = None  # else the next of COLOURS
    dashed: bool = False
    dots: bool = False  # a dot at each point, and no line
    width: float = 1.6


@dataclass(frozen=True)
class Axis:
    """A limit that is not given follows the data. Lines are cut at the limits."""

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False


@dataclass(frozen=True)
class Note:
    """Words centred on a point of the plot."""

    words: str
    x: float
    y: float


def line_plot(
    lines: Sequence[Line], x: Axis, y: Axis, square: bool = False, notes: Sequence[Note] = ()
) -> Html:
    """An `<svg>` element, with the legend below. It holds no ids, so a page may have many."""
    height = _INNER if square else 300
    across = _Scale(x, [line.x for line in lines], _LEFT, _LEFT + _INNER)
    up = _Scale(y, [line.y for line in lines], _TOP + height, _TOP)
    bottom, parts = _TOP + height, []
    # A square plot is a map, where a grid would be taken for the graticule.
    tick, rule = (5, 'stroke="#4a5563"') if square else (0, 'stroke="#e6e9ee"')
    for at, words in across.ticks():
        parts.append(f'<path d="M{at:.1f} {bottom}v-{tick or height}" {rule}/>')
        parts.append(_label(at, bottom + 16, words, "middle"))
    for at, words in up.ticks():
        parts.append(f'<path d="M{_LEFT} {at:.1f}h{tick or _INNER}" {rule}/>')
        parts.append(_label(_LEFT - 6, at + 4, words, "end"))
    parts.append(_label(_LEFT + _INNER / 2, bottom + 35, x.label, "middle"))
    parts.append(
        f'<g transform="rotate(-90)">{_label(-_TOP - height / 2, 14, y.label, "middle")}</g>'
    )
    frame = shapely.box(_LEFT, _TOP, _LEFT + _INNER, bottom).buffer(0.01, join_style="mitre")
    left, row, automatic = _LEFT, bottom + _BELOW + 8, 0
    for line in lines:
        colour = line.colour or COLOURS[automatic % len(COLOURS)]
        dashed = line.dashed or (line.colour is None and automatic // len(COLOURS) % 2 == 1)
        automatic += line.colour is None
        pen = f'fill="none" stroke="{text(colour)}" stroke-width="{7 if line.dots else line.width}"'
        pen += ' stroke-dasharray="5 5"' if dashed else ""
        xy = np.column_stack([across.pixels(line.x), up.pixels(line.y)])
        parts.append(f'<path class="data" d="{_path(xy, frame, line.dots)}" {pen}/>')
        if line.label:
            words = line.label[:_LONGEST_LABEL] + "\u2026" * (len(line.label) > _LONGEST_LABEL)
            needed = 36 + _LETTER * len(words)
            if left > _LEFT and left + needed > _WIDTH:
                left, row = _LEFT, row + _LEGEND_ROW
            key = f"M{left + 9} {row - 4}h0" if line.dots else f"M{left} {row - 4}h18"
            parts += [f'<path d="{key}" {pen}/>', _label(left + 24, row, words, "start")]
            left += needed
    parts.append(
        f'<path d="M{_LEFT} {_TOP}h{_INNER}v{height}h-{_INNER}z" fill="none" stroke="#4a5563"/>'
    )
    for note in notes:
        words = _label(across.pixels(note.x)[0], up.pixels(note.y)[0] + 4, note.words, "middle")
        parts.append(f'<g font-size="10" fill="#4a5563" {_HALO}>{words}</g>')
    total = row + 8 if left > _LEFT else bottom + _BELOW
    return Html(
        f'<svg role="img" aria-label="{text(y.label)} against {text(x.label)}" width="{_WIDTH}" '
        f'height="{total}" viewBox="0 0 {_WIDTH} {total}" font-family="sans-serif" font-size="12" '
        'stroke-linecap="round" stroke-linejoin="round">\n' + "\n".join(parts) + "\n</svg>"
    )


class _Scale:
    """An axis laid between two pixels. On a log axis, everything inside is in decades."""

    def __init__(self, axis: Axis, data: Sequence[ArrayLike], start: float, end: float) -> None:
        self._log, self._start, self._end = axis.log, start, end
        given = self._linear([np.nan if v is None else v for v in (axis.low, axis.high)])
        values = np.concatenate([given, *map(self._linear, data)])
        values = values[np.isfinite(values)]
        least, most = (values.min(), values.max()) if len(values) else (0.0, 1.0)
        margin = 0.04 * (most - least)
        low, high = np.where(np.isfinite(given), given, [least - margin, most + margin])
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            spread = max(1, 1e-3 * abs(low))
            low, high = low - spread, low + spread
        self._low, self._high = float(low), float(high)

    def pixels(self, values: ArrayLike) -> Array:
        share = (self._linear(values) - self._low) / (self._high - self._low)
        return self._start + share * (self._end - self._start)

    def ticks(self) -> Iterator[tuple[float, str]]:
        low, high = self._low, self._high
        if self._log and high - low >= 0.7:
            decades = np.arange(np.floor(low), high + 1, np.ceil((high - low) / 9))
            values = np.outer(10**decades, [1, 2, 5] if high - low < 3.5 else [1]).ravel()
        else:
            low, high = (10**low, 10**high) if self._log else (low, high)
            steps = 10 ** np.floor(np.log10((high - low) / 9)) * np.array([1, 2, 5, 10])
            step = steps[np.argmax(steps >= (high - low) / 9 * (1 - 1e-9))]
            values = np.arange(np.floor(low / step), high / step + 1) * step + 0.0
        first, last = sorted([self._start, self._end])
        for at, value in zip(self.pixels(values), values, strict=True):
            if first - 0.01 <= at <= last + 0.01:
                yield at, f"{value:.10g}".replace("e-0", "e-")

    def _linear(self, values: ArrayLike) -> Array:
        array = np.asarray(values, float).ravel()
        return np.log10(np.where(array > 0, array, np.nan)) if self._log else array


def _label(x: float, y: float, words: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text(words)}</text>'


def _path(xy: Array, frame: shapely.Polygon, dots: bool) -> str:
    known = np.flatnonzero(np.isfinite(xy).all(axis=1))
    runs = np.split(xy[known], np.flatnonzero(np.diff(known) > 1) + 1)
    alone = xy[known] if dots else np.vstack([xy[:0], *(run for run in runs if len(run) == 1)])
    steps = [f"M{x:.1f} {y:.1f}h0" for x, y in alone[shapely.covers(frame, shapely.points(alone))]]
    for run in [] if dots else [run for run in runs if len(run) > 1]:
        plain = shapely.simplify(
            shapely.LineString(run), _TOLERANCE_PIXELS, preserve_topology=False
        )
        for part in parts_of(shapely.clip_by_rect(plain, *frame.bounds), 1):
            steps.append(
                "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(part))
            )
    return "".join(steps)
