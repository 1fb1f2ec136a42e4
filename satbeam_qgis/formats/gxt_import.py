"""From what a GXT file holds to beams and geometry."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..beams.base import Beam
from ..choices import UNITS
from ..design.from_contours import beam_from_contours
from ..design.levels import are_relative
from ..errors import SatBeamError, about, check_choice
from ..geometry.lonlat import fold, ring_area, unwrap, world
from ..geometry.satellite import Satellite, wrap_deg
from ..geometry.types import Geometry
from ..reporting import Progress, no_progress, warn, warnings_about
from .gxt import Diagram, Gxt, LonLat, ServiceRegion


def diagram_name(header: dict[str, str]) -> str:
    return " ".join(filter(None, [header.get("sat_name"), header.get("beam_id")])) or "beam"


def gxt_beams(
    gxt: Gxt, satellite: Satellite, progress: Progress = no_progress, name: str = "", **options: Any
) -> list[Beam]:
    """A beam for each diagram. `name` replaces the satellite's name in theirs."""
    if not gxt.diagrams:
        if not gxt.regions:
            raise SatBeamError("The file has no gain contours and no service area.")
        warn("The file has service areas only, so there is no beam. They are in OUTPUT_AREAS.")
    beams = []
    for index, diagram in enumerate(gxt.diagrams):
        progress(index / len(gxt.diagrams))
        header = {**diagram.header, "sat_name": name} if name else diagram.header
        title = name if name and len(gxt.diagrams) == 1 else diagram_name(header)
        beams.append(_beam(diagram, satellite, name=title, **options))
    return beams


def _beam(
    diagram: Diagram,
    satellite: Satellite,
    *,
    name: str,
    unit: str = "auto",
    levels_are: str = "auto",
    **options: Any,
) -> Beam:
    """The diagram's beam; `options` are those of `beam_from_contours`."""
    check_choice("UNIT", unit, ("auto", *UNITS))
    with about(f"Beam '{name}'"), warnings_about(f"Beam '{name}'"):
        peaks, levels_db = diagram.peaks, [contour.level_db for contour in diagram.contours]
        peak_db = max((p.level_db for p in peaks if p.level_db is not None), default=None)
        if peak_db == 0 and levels_db and max(levels_db) > 0:
            warn("The boresight's gain of 0 is below the contours, so only its place is used.")
            peaks, peak_db = [replace(peak, level_db=None) for peak in peaks], None
        if unit == "auto":
            unit = "dBi"
            if levels_db and not are_relative(levels_db, peak_db, levels_are, unit):
                unit = "dB/K" if diagram.header.get("emi_rcp", "").upper() == "R" else "dBW"
            if peak_db or unit != "dBi":
                warn(
                    f"GXT names no unit. The levels are taken as {unit}; set UNIT if they are not."
                )
        return beam_from_contours(
            diagram.contours,
            satellite,
            peaks,
            unit=unit,
            levels_are=levels_are,
            nominal_peaks=True,
            name=name,
            filing=tuple(diagram.header.items()),
            **options,
        )


def line_on_map(lonlat_deg: tuple[LonLat, ...]) -> Geometry:
    """A contour's own vertices as a line, split at 180 degrees."""
    return fold(shapely.LineString(unwrap(np.array(lonlat_deg))), world())


def point_on_map(lon_deg: float, lat_deg: float) -> Geometry:
    return shapely.Point(wrap_deg(lon_deg), lat_deg)


def region_on_map(region: ServiceRegion) -> Geometry:
    """A service region's polygon, split at 180 degrees, or its separate points."""
    points = region.lonlat_deg
    if region.discrete or len(set(points)) < 3:
        return shapely.MultiPoint([point_on_map(*point) for point in points])
    return fold(ring_area(unwrap(np.array([*points, points[0]]))), world())
