"""The four outputs of any quantity: points, a raster, contours, and figures by area."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...satbeam_qgis.maps import coverage
from ...satbeam_qgis.maps.contours import contours_of
from ...satbeam_qgis.maps.points import PointTable
from ...satbeam_qgis.maps.quantity import Quantity
from ...satbeam_qgis.maps.rasters import raster_blocks
from ...satbeam_qgis.reporting import Progress, stage, step, warn
from ..layers.convert import Crs, crs_wkt, view_crs
from ..layers.geotiff import write_levels
from ..layers.meanings import Meaning
from ..layers.sinks import LINES, POLYGONS, TABLE
from ..layers.sources import Points
from ..readers.grids import read_grid
from ..running.run import Run
from .points import add_to_points


def write_points(
    run: Run, quantity: Quantity, dishes: Callable[[Points], Any] = lambda _: None
) -> None:
    """OUTPUT: the points of INPUT, with the quantity's columns."""
    table, about = PointTable(quantity, run.check_cancelled), quantity.description
    add_to_points(
        run,
        run.source("INPUT"),
        table.columns,
        lambda at: table.values(at.lon_deg, at.lat_deg, dishes(at)),
        Meaning.of(about, "values", about.field, "in_data"),
    )
    table.report()


def write_map(run: Run, quantity: Quantity, space: str = "map", title: str | None = None) -> None:
    """The outputs of `parameters.map_outputs`. The raster is last: a failure keeps an old one."""
    contours = run.given("OUTPUT_CONTOURS") or run.given("OUTPUT_POLYGONS")
    by_area, about = run.given("OUTPUT_AREAS"), quantity.description
    if run.given("AREAS") and not by_area:
        warn("AREAS is not used. To get its figures, set OUTPUT_AREAS.")
    run.levels_db("LEVELS")  # a slip in it is refused before any work
    path, steps = run.outputs.raster_path(), 1 + contours + by_area
    grid, crs, frame = read_grid(run, quantity, space, run.stage(0, 0.1))
    shares = (step(run.stage(0.1, 1), index, steps) for index in range(steps))
    if contours:
        write_contours(run, [quantity], space, "OUTPUT_CONTOURS", next(shares))
    if by_area:
        write_coverage(run, [quantity], 0.0, "OUTPUT_AREAS", next(shares), mapped=True)
    blocks = raster_blocks(quantity, grid, frame, next(shares))
    write_levels(path, grid, crs_wkt(crs), blocks, about.name, about.unit)
    run.outputs.wrote_raster(path, Meaning.of(about, "values", ""), title)


def write_contours(
    run: Run, quantities: Sequence[Quantity], space: str, name: str, progress: Progress
) -> None:
    """The lines in the output `name`, and OUTPUT_POLYGONS."""
    levels, polygons = run.levels_db("LEVELS"), run.given("OUTPUT_POLYGONS")
    found = contours_of(quantities, levels, space, polygons, progress)
    meaning = Meaning.of(quantities[0].description, "contours", "level_db", "in_data")
    if len({quantity.description.unit for quantity in quantities}) > 1:
        meaning = replace(meaning, unit="")
    crs = view_crs(found.view) if found.view else None
    run.outputs.layer(name, found.fields, LINES, found.lines, meaning, crs)
    run.outputs.layer("OUTPUT_POLYGONS", found.fields, POLYGONS, found.polygons, meaning, crs)


def write_coverage(
    run: Run,
    quantities: Sequence[Quantity],
    min_elevation_deg: float,
    name: str,
    progress: Progress,
    mapped: bool = False,
) -> None:
    """Figures for AREAS or, without them, for the Earth. If `mapped`, rows keep their areas."""
    options, first = (run.levels_db("LEVELS"), min_elevation_deg), quantities[0]
    if not run.given("AREAS"):
        rows = [(None, row) for row in coverage.earth_coverage(quantities, *options, progress)]
        run.outputs.layer(
            name, coverage.columns_of(coverage.Coverage, first), TABLE, rows, crs=Crs()
        )
        return
    source = run.source("AREAS")
    areas = source.read(stage(progress, 0, 0.1))
    each = coverage.region_coverage(
        quantities, list(areas.geometries), *options, areas.labels, stage(progress, 0.1, 1)
    )
    sink = run.outputs.sink(
        name,
        coverage.columns_of(coverage.RegionCoverage, first),
        POLYGONS if mapped else TABLE,
        None if mapped else Crs(),
        source.fields,
        repeats=True,
        meaning=Meaning.of(first.description, "values", "mean_db"),
    )
    for feature, shape, own in zip(areas.features, areas.geometries, each, strict=True):
        run.check_cancelled()
        for row in own:
            sink.add(shape if mapped else None, [*feature.attributes(), *row])
