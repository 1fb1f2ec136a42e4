"""A sheet as PDF, PNG or SVG, by matplotlib."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ...errors import SatBeamError, listed
from ...geometry.parts import parts_of
from ...geometry.types import Geometry
from ...reporting import warn
from ..page import Html
from ..plots import inline_svg, own_settings, svg_of
from .background import LAND
from .drawing import GREY, HATCH_MM, INK, MM_A_POINT, Block, Label, Layer, MapFigure, Sheet
from .figure import BAR_CORNER_MM
from .lettering import FONT, is_plain, width_mm, wrapped
from .outlines import Outliner, outline_by_matplotlib

_DOTS_AN_INCH = 200
_CAP_HEIGHT_EM = 0.73
_KEY_MM = 8.0  # the width of a legend's swatch


def page_format(path: str | PurePath) -> str:
    kind = PurePath(path).suffix.lower()[1:]
    if kind not in ("pdf", "png", "svg"):
        raise SatBeamError(
            f"A map cannot be saved as '{PurePath(path).name}'. Give it the ending .pdf, .png or "
            ".svg."
        )
    return kind


def painted(sheet: Sheet, kind: str, outliner: Outliner = outline_by_matplotlib) -> bytes:
    """`outliner` draws the text that the page's own typeface cannot."""
    out = io.BytesIO()
    with own_settings():
        canvas = _Canvas(sheet.size_mm, kind, outliner)
        canvas.map(sheet.figure, sheet.corner_mm)
        canvas.legend(sheet.figure, *sheet.legend_mm)
        for block in sheet.blocks:
            canvas.block(block)
        if kind == "svg":
            out.write(svg_of(canvas.figure, sheet.title).encode())
        else:
            undated = {"CreationDate": None} if kind == "pdf" else {}  # one input gives one file
            metadata = {"Title": sheet.title, **undated}
            canvas.figure.savefig(out, format=kind, dpi=_DOTS_AN_INCH, metadata=metadata)
    if canvas.unwritten:
        warn(
            f"No font on this computer has all the letters of {listed(list(canvas.unwritten), 3)}, "
            "so the map shows boxes in their place. Install a font for that script, or save the "
            "map as SVG."
        )
    return out.getvalue()


def inline_map(figure: MapFigure) -> Html:
    """For an HTML page: the map, with its legend and its notes beside it."""
    (wide_mm, high_mm), x_mm = figure.size_mm, figure.size_mm[0] + 25
    with own_settings():
        canvas = _Canvas((wide_mm + 80, high_mm + 12), "svg", outline_by_matplotlib)
        canvas.map(figure, (12, 6))
        notes = Block("Notes", wrapped(" ".join(figure.notes), 54, 6.5), x_mm, 6, 54, 6.5, GREY)
        notes = replace(notes, top_mm=12 - notes.bottom_mm)
        canvas.legend(figure, x_mm, high_mm + 6, 54, high_mm + 3 - notes.top_mm)
        canvas.block(notes)
        return inline_svg(canvas.figure, f"Map of {figure.legend_title}")


class _Canvas:
    """Draws in millimetres, each thing over the last."""

    def __init__(self, size_mm: tuple[float, float], kind: str, outliner: Outliner) -> None:
        self.figure = Figure((size_mm[0] / 25.4, size_mm[1] / 25.4))
        self.unwritten: dict[str, None] = {}
        self._kind, self._outliner = kind, outliner
        self._page = self._mm = Affine2D().scale(1 / 25.4) + self.figure.dpi_scale_trans

    def map(self, figure: MapFigure, corner_mm: tuple[float, float]) -> None:
        self._mm = Affine2D().translate(*corner_mm) + self._page
        for layer in figure.layers:
            self.layer(layer)
        for label in figure.labels:
            self.label(label)
        strokes = [shapely.box(0, 0, *figure.size_mm).exterior]
        for tick in figure.ticks:
            at, outward = np.array([tick.x_mm, tick.y_mm]), np.array(tick.side)
            strokes.append(shapely.LineString([at, at + outward]))
            x_mm, y_mm = at + 1.6 * outward
            self.label(replace(tick, x_mm=x_mm, y_mm=y_mm))
        self.layer(Layer("Frame", "line", shapely.GeometryCollection(strokes), INK, 0.25))
        if figure.axes:
            self.label(Label(figure.axes[0], figure.size_mm[0] / 2, -6.2))
            self.label(Label(figure.axes[1], -10, figure.size_mm[1] / 2, angle_deg=90))
        if figure.scale_bar:
            self._scale_bar(*figure.scale_bar)
        self._mm = self._page

    def legend(
        self, figure: MapFigure, x_mm: float, top_mm: float, wide_mm: float, high_mm: float
    ) -> None:
        """It shrinks to fit its box."""
        lines = wrapped(figure.legend_title, wide_mm, 8, True)
        self.block(title := Block("Legend", lines, x_mm, top_mm, wide_mm, 8, bold=True))
        captions = [wrapped(row.caption, wide_mm - _KEY_MM - 2.5, 7.5) for row in figure.legend]
        heights_mm = np.array([1.4 + 3.3 * len(own) for own in captions])
        y_mm = title.bottom_mm - 1.5
        share = min(1, (high_mm - (top_mm - y_mm) - 1.5) / heights_mm.sum())
        size_pt = min(7.5, 9.5 * share)
        for row, own, row_mm in zip(figure.legend, captions, share * heights_mm, strict=True):
            if row is next((r for r in figure.legend if r.kind != "area"), None):
                y_mm -= 1.5
            self._key(row, shapely.box(x_mm, y_mm - min(row_mm, 4.7), x_mm + _KEY_MM, y_mm))
            block = Block("Key", own, x_mm + _KEY_MM + 2.5, 0, 0, size_pt)
            self.block(replace(block, top_mm=y_mm - (row_mm + block.bottom_mm) / 2))
            y_mm -= row_mm

    def block(self, block: Block) -> None:
        for index, words in enumerate(block.lines):
            y_mm = block.top_mm - (index + 0.5) * block.line_mm
            self.label(
                Label(words, block.x_mm, y_mm, block.size_pt, block.colour, 0, (1, 0), block.bold)
            )

    def layer(self, layer: Layer) -> None:
        look = {"alpha": layer.opacity, "gid": layer.name.replace(" ", "_")}
        if layer.kind == "area":
            self._patch(_area_path(layer.shapes), fc=layer.colour, lw=0, **look)
        elif layer.kind == "hatch":
            self.layer(replace(layer, kind="line", shapes=_hatching(layer.shapes)))
        elif layer.kind == "line":
            dashes = [length / layer.size_mm for length in layer.dashes_mm]
            look |= {"ls": (0, dashes)} if dashes else {}
            self._stroke(_path(parts_of(layer.shapes, 1)), layer.colour, layer.size_mm, **look)
        else:
            shape = _MARKERS[layer.kind].transformed(Affine2D().scale(layer.size_mm / 2))
            places = shapely.get_coordinates(layer.shapes)
            path = Path(
                (places[:, None] + shape.vertices).reshape(-1, 2), np.tile(shape.codes, len(places))
            )
            if layer.kind == "cross":
                self._stroke(path, "white", layer.size_mm / 4)
                self._stroke(path, layer.colour, layer.size_mm / 8, **look)
            else:
                self._patch(path, fc=layer.colour, ec="white", lw=0.4, **look)

    def label(self, label: Label) -> None:
        """It stays text, which can be searched and copied, wherever the file allows that."""
        plain, em_mm = is_plain(label.words), label.size_pt * MM_A_POINT
        turned = Affine2D().rotate_deg(label.angle_deg).translate(label.x_mm, label.y_mm)
        base_mm = (label.side[1] - 1) / 2 * _CAP_HEIGHT_EM * em_mm
        as_text = plain or self._kind == "svg"
        if label.words and (label.halo or not as_text):
            outliner = outline_by_matplotlib if plain else self._outliner
            outline = outliner(label.words, label.bold)
            if not (outline.is_whole or as_text):
                self.unwritten[f"'{label.words}'"] = None
            wide_mm = min(
                outline.width_em * em_mm, width_mm(label.words, label.size_pt, label.bold)
            )
            scaled = Affine2D().scale(wide_mm / max(outline.width_em, 1e-9))
            path = Path(outline.vertices, outline.codes).transformed(
                scaled.translate((label.side[0] - 1) / 2 * wide_mm, base_mm) + turned
            )
            if label.halo:
                self._patch(path, fc="white", ec="white", lw=0.3 * label.size_pt, alpha=0.9)
            if not as_text:
                self._patch(path, fc=label.colour, lw=0)
        if as_text:
            self.figure.text(
                *turned.transform((0, base_mm)),
                label.words,
                transform=self._mm,
                family=[FONT, "sans-serif"],
                size=label.size_pt,
                weight="bold" if label.bold else "normal",
                color=label.colour,
                rotation=label.angle_deg,
                rotation_mode="anchor",
                ha=("right", "center", "left")[label.side[0] + 1],
                va="baseline",
                zorder=2,
            )

    def _key(self, row: Layer, box: Geometry) -> None:
        west, _, east, _ = box.bounds
        if row.kind == "area":
            self.layer(Layer("Key", "area", box, LAND))
            shapes = box
        elif row.kind == "hatch":
            shapes = box.buffer(-0.5, join_style="mitre")
            self.layer(replace(row, name="Key", kind="line", shapes=shapes.exterior))
        elif row.kind == "line":
            shapes = shapely.LineString([(west, box.centroid.y), (east, box.centroid.y)])
        else:
            shapes = box.centroid
        self.layer(replace(row, name=f"Key to {row.name}", shapes=shapes))

    def _scale_bar(self, length_km: float, length_mm: float) -> None:
        x, y = BAR_CORNER_MM
        bar = shapely.box(x, y, x + length_mm, y + 1)
        self.layer(Layer("Scale", "area", bar, "white"))
        self.layer(Layer("Scale half", "area", shapely.box(x, y, x + length_mm / 2, y + 1), INK))
        self.layer(Layer("Scale bar", "line", bar.exterior, INK, 0.15))
        for at_mm, words in ((x, "0"), (x + length_mm, f"{length_km:g} km")):
            self.label(Label(words, at_mm, y + 2, 6.5, side=(0, 1), halo=True))

    def _stroke(self, path: Path, colour: str, width_mm: float, **look: object) -> None:
        self._patch(path, fill=False, ec=colour, lw=width_mm / MM_A_POINT, **look)

    def _patch(self, path: Path, **look: object) -> None:
        if len(path.vertices):
            patch = PathPatch(path, transform=self._mm, joinstyle="round", snap=False, **look)
            self.figure.add_artist(patch)


def _path(lines: Sequence[Geometry] | np.ndarray) -> Path:
    xy, ids = shapely.get_coordinates(lines, return_index=True)
    return Path(xy, np.where(np.diff(ids, prepend=-1) != 0, Path.MOVETO, Path.LINETO))


def _area_path(area: Geometry) -> Path:
    """In normal form, holes run against their shells, which is what leaves them unfilled."""
    return _path(shapely.get_rings(shapely.normalize(parts_of(area, 2))))


def _hatching(area: Geometry) -> Geometry:
    west, south, east, north = area.bounds
    starts = np.arange(west - (north - south), east, HATCH_MM * np.sqrt(2))
    slanted = [[(x, south), (x + north - south, north)] for x in starts]
    return shapely.intersection(shapely.multilinestrings(slanted), area)


def _marker(paths: Iterable[Sequence[tuple[float, float]]]) -> Path:
    return _path([shapely.LineString(path) for path in paths])


_MARKERS = {
    "cross": _marker([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]),
    "diamond": _marker([[(-1, 0), (0, -1), (1, 0), (0, 1), (-1, 0)]]),
    "dot": Path.unit_circle(),
}
