"""Using beams. `quantity` is relative, absolute, crosspolar, eirp or pfd."""

from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ..formats.whole_files import whole_file
from ..geometry.types import Bounds
from ..reporting import Progress, no_progress
from ..studies.gain.quantity import combined_gain, gain_of_each
from . import frames
from .arguments import Levels, as_levels
from .beam_frames import Beams, as_beams
from .handover import named_shapes
from .maps import Map, contour_frame, coverage_frame


def gain_map(
    beams: Beams, quantity: str = "relative", combine: str = "best", *, outside_data: str = "keep"
) -> Map:
    """The best of the beams, or their sum in power, for points, rasters, contours and areas."""
    return Map(combined_gain(as_beams(beams), quantity, combine, outside_data))


def gain_at_points(
    beams: Beams,
    points: GeoDataFrame,
    quantity: str = "relative",
    combine: str = "best",
    *,
    outside_data: str = "keep",
) -> GeoDataFrame:
    """Adds `beam`, `gain_db`, `offax_deg` and `in_data`; NaN beyond the horizon."""
    return gain_map(beams, quantity, combine, outside_data=outside_data).at_points(points)


def write_gain_raster(
    beams: Beams,
    path: str | Path,
    quantity: str = "relative",
    combine: str = "best",
    *,
    space: str = "map",
    crs: Any = frames.WGS84,
    bounds: Bounds | None = None,
    pixel_size: float | None = None,
    outside_data: str = "keep",
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> None:
    """Levels at pixel centres. By default it frames the beams, about 2,000 pixels across."""
    gain_map(beams, quantity, combine, outside_data=outside_data).write_raster(
        path,
        space=space,
        crs=crs,
        bounds=bounds,
        pixel_size=pixel_size,
        executor=executor,
        progress=progress,
    )


def gain_contours(
    beams: Beams,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    space: str = "map",
    polygons: bool = False,
    outside_data: str = "keep",
    progress: Progress = no_progress,
) -> GeoDataFrame:
    """A line for each beam and level or, with `polygons`, the area at or above the level."""
    each = gain_of_each(as_beams(beams), quantity, outside_data)
    return contour_frame(each, levels_db, space, polygons, progress)


def coverage(
    beams: Beams,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    min_elevation_deg: float = 0.0,
    areas: GeoDataFrame | None = None,
    only_reached: bool = False,
    outside_data: str = "keep",
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """The area at or above each level: on the whole Earth, or in each of `areas`."""
    each = gain_of_each(as_beams(beams), quantity, outside_data)
    return coverage_frame(each, levels_db, min_elevation_deg, areas, only_reached, progress)


def write_beam_report(
    beams: Beams,
    path: str | Path,
    levels_db: Levels = (),
    *,
    background: GeoDataFrame | None = None,
    progress: Progress = no_progress,
) -> None:
    """One self-contained HTML page: each beam's parameters, contours and pattern cuts."""
    from ..reports.beams import beam_report  # only reports need matplotlib
    from ..reports.sheet.background import Background

    outlines = None if background is None else Background(*named_shapes(background, "background"))
    page = beam_report(as_beams(beams), as_levels(levels_db), outlines, progress)
    with whole_file(path) as partial:
        partial.write_bytes(page.encode())
