"""Using beams. `quantity` is relative, absolute, crosspolar, eirp or pfd."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ..formats.fields import CONTOUR_FIELDS
from ..formats.report import beam_report
from ..formats.whole_files import whole_file
from ..geometry.view import View
from ..maps.contours import trace_contours
from ..maps.coverage import earth_coverage, region_coverage
from ..maps.points import PointSurvey
from ..maps.quantities import Illumination, one_satellite, warn_of_assumptions
from ..reporting import Progress, no_progress, step
from . import frames
from .arguments import Levels, as_levels
from .beam_frames import Beams, as_beams


def gain_at_points(
    beams: Beams, points: GeoDataFrame, quantity: str = "relative", combine: str = "best"
) -> GeoDataFrame:
    """Adds `beam`, `gain_db` and `offax_deg`; NaN beyond the horizon."""
    at, survey = (
        frames.Points.of(points),
        PointSurvey(Illumination(as_beams(beams), quantity, combine)),
    )
    out = at.adding(survey.columns, survey.values(at.lon_deg, at.lat_deg))
    survey.report()
    return out


def gain_contours(
    beams: Beams,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    space: str = "map",
    polygons: bool = False,
    progress: Progress = no_progress,
) -> GeoDataFrame:
    """A line for each beam and level or, with `polygons`, the area at or above the level."""
    beams, levels_db = as_beams(beams), as_levels(levels_db)
    warn_of_assumptions(beams, quantity)
    crs = View(one_satellite(beams)).crs_wkt if space == "view" else frames.WGS84
    rows = [
        (contour.area if polygons else contour.lines, (beam.name, contour.level_db))
        for index, beam in enumerate(beams)
        for contour in trace_contours(
            beam, levels_db, quantity, space, step(progress, index, len(beams))
        )
    ]
    return frames.new_frame(CONTOUR_FIELDS, (row for row in rows if row[0] is not None), crs)


def coverage(
    beams: Beams,
    levels_db: Levels = (),
    quantity: str = "relative",
    *,
    min_elevation_deg: float = 0.0,
    areas: GeoDataFrame | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """The area at or above each level: on the whole Earth, or in each of `areas`."""
    beams, options = as_beams(beams), (as_levels(levels_db), quantity, min_elevation_deg)
    if areas is None:
        return pd.DataFrame(map(asdict, earth_coverage(beams, *options, progress)))
    rows, geometries, labels = frames.read(areas)
    each = region_coverage(beams, list(geometries), *options, labels, progress)
    owners = np.repeat(np.arange(len(each)), [len(own) for own in each])
    kept = pd.DataFrame(rows.drop(columns=rows.geometry.name)).iloc[owners].reset_index(drop=True)
    return frames.with_columns(kept, pd.DataFrame(asdict(row) for own in each for row in own))


def write_beam_report(
    beams: Beams,
    path: str | Path,
    levels_db: Levels = (),
    *,
    background: GeoDataFrame | None = None,
    progress: Progress = no_progress,
) -> None:
    """One self-contained HTML page: each beam's parameters, contours and pattern cuts."""
    outlines = [] if background is None else list(frames.read(background)[1])
    page = beam_report(as_beams(beams), as_levels(levels_db), outlines, progress)
    with whole_file(path) as partial:
        partial.write_bytes(page.encode())
