"""Maps and footprints to hand over."""

from pathlib import Path

from geopandas import GeoDataFrame

from ..errors import about
from ..formats.kml import export as kml_export
from ..formats.whole_files import whole_file
from ..geometry.types import Array
from ..reporting import Progress, no_progress, stage, warn
from . import frames
from .arguments import Levels, as_levels
from .beam_frames import Beams, as_beams


def export_map(
    beams: Beams,
    path: str | Path,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    space: str = "map",
    title: str = "",
    background: GeoDataFrame | None = None,
    points: GeoDataFrame | None = None,
    progress: Progress = no_progress,
) -> None:
    """An A4 page, as .pdf, .png or .svg. A column `name` labels the background and the points."""
    from ..reports.sheet.background import Background, Places  # only maps need matplotlib
    from ..reports.sheet.page import map_sheet
    from ..reports.sheet.painting import page_format, painted

    kind = page_format(path)
    if background is None:
        warn("The map has no borders. To draw them, give a layer of countries as background.")
    sheet = map_sheet(
        as_beams(beams),
        quantity,
        as_levels(levels_db),
        space,
        title,
        None if background is None else Background(*named_shapes(background, "background")),
        None if points is None else Places(*named_shapes(points, "points")),
        stage(progress, 0, 0.9),
    )
    _write(path, painted(sheet, kind))


def export_kml(
    beams: Beams,
    path: str | Path,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    progress: Progress = no_progress,
) -> None:
    """A .kml or .kmz file, with a folder of contours for each beam. `import_kml` reads it back."""
    levels = as_levels(levels_db)
    _write(path, kml_export.export_kml(as_beams(beams), path, quantity, levels, progress))


def named_shapes(data: GeoDataFrame, argument: str) -> tuple[Array, list[str]]:
    with about(argument):
        rows, shapes, _ = frames.read(data)
    column = next((own for own in rows.columns if str(own).lower() == "name"), None)
    names = [None] * len(rows) if column is None else frames.values_of(rows, column)
    return shapes, ["" if name is None else str(name) for name in names]


def _write(path: str | Path, data: bytes) -> None:
    with whole_file(path) as partial:
        partial.write_bytes(data)
