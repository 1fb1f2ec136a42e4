"""The grid that TARGET_CRS, EXTENT and PIXEL_SIZE ask for."""

import re
from typing import Any

import numpy as np
from qgis.core import QgsProcessingContext

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.geometry.extents import bounds_of, extent_on_earth
from ...satbeam_qgis.geometry.intake import Frame
from ...satbeam_qgis.geometry.view import View
from ...satbeam_qgis.maps.grids import Grid, grid_for
from ...satbeam_qgis.maps.quantity import Quantity, one_satellite
from ...satbeam_qgis.reporting import Progress
from ..layers.convert import Crs, frame_of, view_crs, view_of, wgs84
from ..running.run import Run


def read_grid(
    run: Run, quantity: Quantity, space: str, progress: Progress
) -> tuple[Grid, Crs, Frame]:
    """The grid, its CRS, and the way from there to longitude and latitude."""
    crs, context = run.converted("TARGET_CRS", "Crs"), run.context
    if space == "view":
        crs = view_crs(View(one_satellite([quantity])))
    elif not run.given("TARGET_CRS"):
        crs = wgs84()
    elif not crs.isValid() or view_of(crs):
        raise SatBeamError(
            "TARGET_CRS is not a CRS of the Earth. Give one like EPSG:4326, or set SPACE=view."
        )
    bounds = None
    if run.given("EXTENT"):
        _refuse_backward(run.text("EXTENT"))
        drawn_in = run.converted("EXTENT", "ExtentCrs")
        # An extent with no CRS of its own is reported in the project's.
        own_crs = not isinstance(run.parameters["EXTENT"], str) or "[" in run.text("EXTENT")
        if own_crs and drawn_in.isValid() and view_of(drawn_in) != view_of(crs):
            raise SatBeamError(
                f"EXTENT is in {drawn_in.authid() or drawn_in.description()}, which does not suit "
                f"SPACE={space}. Give it as four numbers in the raster's own units."
            )
        box = run.converted("EXTENT", "Extent")
        bounds = (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
        if own_crs and drawn_in.isValid() and drawn_in != crs and not view_of(crs):
            with about("EXTENT"):
                lonlat = extent_on_earth(bounds, *_both_ways(drawn_in, context))
                bounds = bounds_of(_both_ways(crs, context)[1](lonlat), crs.isGeographic())
    with about("TARGET_CRS"):
        inward, outward = frame_of(crs, context, from_lonlat=True), frame_of(crs, context)
    return (
        grid_for(quantity, inward, bounds, run.optional_number("PIXEL_SIZE"), progress),
        crs,
        outward,
    )


def _both_ways(crs: Crs, context: QgsProcessingContext) -> list[Any]:
    """To longitude and latitude, and back, for a CRS of the Earth."""
    return [frame_of(crs, context, back) or np.copy for back in (False, True)]


def _refuse_backward(extent: str) -> None:
    """QGIS would swap the ends in silence, which maps the rest of the world."""
    try:
        west, east, south, north = map(float, re.sub(r"\[.*", "", extent).split(","))
    except ValueError:  # a layer or a rectangle
        return
    if west > east:
        in_degrees = max(abs(west), abs(east)) <= 360 and east + 360 > west
        across = f" To cross 180 degrees, write {west:g},{east + 360:g}." if in_degrees else ""
        raise SatBeamError(
            f"EXTENT runs backward, from x {west:g} to {east:g}. Give xmin,xmax,ymin,ymax.{across}"
        )
    if south > north:
        raise SatBeamError(
            f"EXTENT runs backward, from y {south:g} to {north:g}. Give xmin,xmax,ymin,ymax."
        )
