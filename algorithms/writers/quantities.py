"""The four outputs of any quantity: points, a raster, contours, and figures by area."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...satbeam_qgis.maps import coverage
from ...satbeam_qgis.maps.contours import contours_of
from ...satbeam_qgis.maps.points import PointTable
from ...satbeam_qgis.maps.quantity import Quantity
from ...satbeam_qgis.maps.ranking import best_first
from ...satbeam_qgis.maps.rasters import raster_blocks
from ...satbeam_qgis.reporting import Progress, stage, step, warn
from ..layers.convert import Crs, crs_wkt, view_crs
from ..layers.geotiff import write_quantity
from ..layers.meanings import Meaning
from ..layers.sinks import LINES, POLYGONS, TABLE
from ..layers.sources import Points
from ..readers.grids import read_grid
from ..running.run import Run
from ..styles.names import listed_names
from ..translation import tr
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


def write_map(
    run: Run, quantity: Quantity, space: str = "map", served_at: float | None = None
) -> None:
    """The outputs of `parameters.map_outputs`. The raster is last: a failure keeps an old one.

    With `served_at`, areas are drawn by the share that this level serves, and not by their mean.
    """
    contours = run.given("OUTPUT_CONTOURS") or run.given("OUTPUT_POLYGONS")
    by_area, about = run.given("OUTPUT_AREAS"), quantity.description
    if run.given("AREAS") and not by_area:
        warn("AREAS is not used. To get figures for the areas, ask for OUTPUT_AREAS.")
    run.levels_db("LEVELS")  # a slip in it is refused before any work
    path, steps = run.outputs.raster_path(), 1 + contours + by_area
    grid, crs, frame = read_grid(run, quantity, space, run.stage(0, 0.1))
    shares = (step(run.stage(0.1, 1), index, steps) for index in range(steps))
    if contours:
        write_contours(run, [quantity], space, "OUTPUT_CONTOURS", next(shares))
    if by_area:
        write_coverage(run, [quantity], 0.0, "OUTPUT_AREAS", next(shares), True, served_at)
    blocks = raster_blocks(quantity, grid, frame, next(shares))
    write_quantity(path, grid, crs_wkt(crs), blocks, about)
    run.outputs.wrote_raster(path, Meaning.of(about, "values", ""))


def write_contours(
    run: Run, quantities: Sequence[Quantity], space: str, name: str, progress: Progress
) -> None:
    """The lines in the output `name`, and OUTPUT_POLYGONS."""
    levels, polygons = run.levels_db("LEVELS"), run.given("OUTPUT_POLYGONS")
    found = contours_of(quantities, levels, space, polygons, progress)
    meaning = _meaning_of(quantities, "contours", "level_db", "in_data")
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
    served_at: float | None = None,
) -> None:
    """Figures for AREAS or, without them, for the Earth.

    Rows keep their areas if `mapped`, and with ONLY_REACHED.
    """
    options, first = (run.levels_db("LEVELS"), min_elevation_deg), quantities[0]
    if not run.given("AREAS"):
        rows = [(None, row) for row in coverage.earth_coverage(quantities, *options, progress)]
        columns = coverage.columns_of(coverage.Coverage, first)
        meaning = _meaning_of(quantities, "values", "level_db")
        run.outputs.layer(name, columns, TABLE, rows, meaning, Crs())
        return
    source = run.source("AREAS")
    areas = source.read(stage(progress, 0, 0.1))
    each = coverage.region_coverage(
        quantities, list(areas.geometries), *options, areas.labels, stage(progress, 0.1, 1)
    )
    listed = [(index, row) for index, own in enumerate(each) for row in own]
    if run.definition("ONLY_REACHED") is not None and run.flag("ONLY_REACHED"):
        listed, mapped = best_first(each, first.description), True
        reached = len({index for index, _ in listed})
        words = tr("{} of the {} areas are reached. The others are left out.")
        run.feedback.pushInfo(words.format(reached, len(each)))
    meaning = _meaning_of(quantities, "values", "mean_db")
    if served_at is not None:
        meaning = _meaning_of(quantities, "shares", "level_db")
        meaning = replace(meaning, threshold=served_at, share="area_pct")
    sink = run.outputs.sink(
        name,
        coverage.columns_of(coverage.RegionCoverage, first),
        POLYGONS if mapped else TABLE,
        None if mapped else Crs(),
        source.fields,
        repeats=True,
        meaning=meaning,
    )
    for index, row in listed:
        run.check_cancelled()
        shape = areas.geometries[index] if mapped else None
        sink.add(shape, [*areas.features[index].attributes(), *row])


def _meaning_of(
    quantities: Sequence[Quantity], kind: str, field: str, in_data: str = ""
) -> Meaning:
    """Of a layer that holds each of several quantities by itself."""
    each = [Meaning.of(quantity.description, kind, field, in_data) for quantity in quantities]
    meaning = replace(each[0], source=listed_names([own.source for own in each]))
    if len({own.unit for own in each}) > 1:
        return replace(meaning, unit="", title=tr("gain, EIRP or G/T"))
    return meaning
