"""What a page is made of. Positions are in millimetres on the paper, with y upward."""

from dataclasses import dataclass, field

from ...geometry.types import Geometry, Transform

INK, GREY = "#1c2430", "#56606e"
CONTOUR_BROWN, BEAM_BLUE, POINT_BLUE = "#5a2314", "#1f3a68", "#0b5394"
MM_A_POINT = 25.4 / 72
HATCH_MM = 1.6  # between the strokes


@dataclass(frozen=True)
class Layer:
    """Shapes of one kind and one look. With a caption, it has a row in the legend."""

    name: str
    kind: str  # area, hatch, line, or a marker: cross, dot or diamond
    shapes: Geometry
    colour: str
    size_mm: float = 0.0  # a line's width, or a marker's
    dashes_mm: tuple[float, ...] = ()
    opacity: float = 1.0
    caption: str = ""

    @property
    def dimension(self) -> int:
        return {"area": 2, "hatch": 2, "line": 1}.get(self.kind, 0)


@dataclass(frozen=True)
class Label:
    """One line of text."""

    words: str
    x_mm: float
    y_mm: float
    size_pt: float = 7.0
    colour: str = INK
    angle_deg: float = 0.0  # anticlockwise
    side: tuple[int, int] = (0, 0)  # of its position on which it lies: (1, 0) starts there
    bold: bool = False
    halo: bool = False


@dataclass
class MapFigure:
    """Its origin is the lower left corner of its frame."""

    size_mm: tuple[float, float]
    crs: str  # as PROJ's text
    to_crs: Transform  # from millimetres
    projection: str  # in a sentence
    layers: list[Layer] = field(default_factory=list)  # from the bottom up
    labels: list[Label] = field(default_factory=list)
    ticks: list[Label] = field(default_factory=list)  # on the frame, and written outside it
    axes: tuple[str, str] | None = None  # their titles, in the satellite's view
    scale_bar: tuple[float, float] | None = None  # its length in km, and in mm
    legend_title: str = ""
    legend: list[Layer] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what a reader must know of it


@dataclass(frozen=True)
class Block:
    """Lines of text, from the top left corner of their box."""

    name: str
    lines: tuple[str, ...]
    x_mm: float
    top_mm: float
    width_mm: float
    size_pt: float
    colour: str = INK
    bold: bool = False

    @property
    def line_mm(self) -> float:
        return 1.25 * self.size_pt * MM_A_POINT

    @property
    def bottom_mm(self) -> float:
        return self.top_mm - len(self.lines) * self.line_mm


@dataclass(frozen=True)
class Sheet:
    title: str
    size_mm: tuple[float, float]
    figure: MapFigure
    corner_mm: tuple[float, float]  # the figure's origin
    blocks: tuple[Block, ...]
    legend_mm: tuple[float, float, float, float]  # the box that it may fill: x, top, width, height
