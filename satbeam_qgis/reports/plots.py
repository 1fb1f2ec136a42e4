"""Line plots by matplotlib, as inline SVG."""

import hashlib
import io
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from ..reporting import SatBeamWarning
from .page import Html, printable, text

# Told apart by colour-blind readers too. After the last, dashes tell lines apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "",
    "text.parse_math": False,
    "font.size": 9,
    "pdf.fonttype": 42,
    "text.hinting": "none",
}
_SETTINGS_LOCK = threading.Lock()  # matplotlib's settings belong to the whole process
_LONGEST_LABEL = 60
_SHORT_FONT = re.compile(r"(<text [^>]*?)font: (?:(\d+) )?([\d.]+px) ")
_NOT_INLINE = re.compile(r"<metadata>.*?</metadata>|<defs>\s*<(?:style|path).*?</defs>", re.S)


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
    colour: str = "#4a5563"


def line_plot(
    lines: Sequence[Line], x: Axis, y: Axis, square: bool = False, notes: Sequence[Note] = ()
) -> Html:
    """An `<svg>` element, with the legend below. Its ids are its own, so a page may have many."""
    with own_settings():
        return inline_svg(_drawn(lines, x, y, square, notes), f"{y.label} against {x.label}")


@contextmanager
def own_settings() -> Iterator[None]:
    """Draw and save figures inside this."""
    with _SETTINGS_LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's own style must not change a report
        matplotlib.rcParams.update(_SETTINGS)  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # as of a glyph that the browser, and not matplotlib, has
        warnings.simplefilter("default", SatBeamWarning)
        yield


def svg_of(figure: Figure, title: str | None = None) -> str:
    """Qt and some editors do not read the short form of a font that matplotlib may write."""
    out = io.StringIO()
    figure.savefig(
        out, format="svg", metadata={"Title": title, "Date": None} if title else {"Date": None}
    )
    return _SHORT_FONT.sub(
        lambda f: f"{f[1]}font-weight: {f[2] or 400}; font-size: {f[3]}; font-family: ",
        out.getvalue(),
    )


def inline_svg(figure: Figure, label: str) -> Html:
    svg = _inline("<svg" + svg_of(figure).partition("<svg")[2])[4:].rstrip()
    return Html(f'<svg role="img" aria-label="{text(label)}" stroke-linejoin="round"{svg}')


def _inline(svg: str) -> str:
    """With no links, and with no style or id that would reach the rest of a page."""
    marks = dict(re.findall(r'<path id="(\w+)" d="([^"]*)"', svg))
    svg, own = _NOT_INLINE.sub("", svg), hashlib.sha256(svg.encode()).hexdigest()[:8]

    def tag(found: re.Match[str]) -> str:
        plain = re.sub(r' xmlns[:\w]*="[^"]*"', "", " ".join(found[0].split()))
        plain = re.sub(r'<g id="([a-z]*)[^"]*"', r'<g class="\1"', plain)
        plain = re.sub(
            r'<use xlink:href="#(\w+)" x="(\S+)" y="(\S+)"',
            lambda use: f'<path d="{marks[use[1]]}" transform="translate({use[2]} {use[3]})"',
            plain,
        )
        plain = re.sub(r"(\.\d\d)\d+", r"\1", plain)  # a hundredth of a point is fine enough
        return re.sub(r'( id="|url\(#)', rf"\1s{own}", plain)

    return re.sub(r"<[^>]*>", tag, svg)


def _drawn(lines: Sequence[Line], x: Axis, y: Axis, square: bool, notes: Sequence[Note]) -> Figure:
    labels = [printable(line.label) for line in lines if line.label]
    labels = [own[:_LONGEST_LABEL] + "\u2026" * (len(own) > _LONGEST_LABEL) for own in labels]
    columns = max(70 // (max(map(len, labels), default=0) + 7), 1)
    below, high = 0.55 + 0.2 * -(-len(labels) // columns), 4.9 if square else 3.1  # inches
    figure = Figure((5.8, total := below + high + 0.1))
    axes = figure.add_axes((0.7 / 5.8, below / total, 4.9 / 5.8, high / total))
    keys, automatic = [], 0
    for line in lines:
        dashed = line.dashed or (line.colour is None and automatic // len(COLOURS) % 2 == 1)
        colour = line.colour or COLOURS[automatic % len(COLOURS)]
        automatic += line.colour is None
        xy = np.array([line.x, line.y], float).reshape(2, -1)
        known = np.pad(np.isfinite(xy).all(axis=0), 1)
        alone = known[1:-1] & (line.dots | ~(known[:-2] | known[2:]))
        pen = "" if line.dots else "--" if dashed else "-"
        (key,) = axes.plot(*xy, pen + "o" * bool(alone.any()), color=colour, lw=0.75 * line.width)
        key.set(
            gid="data",
            markevery=alone.tolist() if alone.any() else None,
            markersize=5 if line.dots else 1,
        )
        keys += [key] if line.label else []
    for own, axis in ((x, "x"), (y, "y")):
        ruler = getattr(axes, f"{axis}axis")
        if own.log:
            getattr(axes, f"set_{axis}scale")("log", nonpositive="mask")
        low, top = getattr(axes, f"set_{axis}lim")(own.low, own.high)
        if own.log:
            ruler.set_major_locator(LogLocator(subs=(1, 2, 5) if top < 3000 * low else (1,)))
        ruler.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 12) + 0.0:.10g}"))
        ruler.set_minor_formatter(NullFormatter())
        ruler.set_label_text(printable(own.label))
    if not square:  # on a map, a grid would be taken for the graticule
        axes.grid(color="#e6e9ee")
    paper = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
    for note in notes:
        axes.text(
            note.x,
            note.y,
            note.words,
            color=note.colour,
            size=7.5,
            ha="center",
            va="center",
            bbox=paper,
        )
    if labels:
        legend = figure.legend(
            keys, ["-"] * len(keys), loc="lower center", ncols=columns, frameon=False, borderpad=0
        )
        for entry, label in zip(legend.get_texts(), labels, strict=True):
            entry.set_text(label)  # given at once, one that starts with _ would be left out
    return figure
