"""The outputs of a pfd check."""

from dataclasses import replace

import shapely

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.maps.contours import contours_of
from ...satbeam_qgis.maps.rasters import raster_blocks
from ...satbeam_qgis.reporting import Progress, stage, step, warn
from ...satbeam_qgis.studies.limits.check import (
    AREA_COLUMNS,
    OVER_COLUMNS,
    PASS,
    WORST_COLUMNS,
    PfdCheck,
    Worst,
)
from ...satbeam_qgis.studies.limits.margin import PfdMargin
from ..layers.convert import crs_wkt
from ..layers.geotiff import write_quantity
from ..layers.meanings import Meaning
from ..layers.sinks import LINES, POINT, POLYGONS
from ..layers.sources import Source
from ..layers.world_map import world_layer
from ..readers.grids import read_grid
from ..running.run import Run
from .text_files import write_text

_LONG = ("OUTPUT_POLYGONS", "OUTPUT_CONTOURS", "OUTPUT_AREAS", "OUTPUT_RASTER", "OUTPUT_REPORT")


def write_check(run: Run, margin: PfdMargin) -> None:
    """The raster and the page are last, so that a failure keeps older ones."""
    levels, about = run.levels_db("LEVELS"), margin.description
    if run.given("OUTPUT_RASTER"):  # a slip in its settings is refused before any work
        path = run.outputs.raster_path("OUTPUT_RASTER")
        grid, crs, frame = read_grid(run, margin, "map", run.stage(0, 0))
    listed = run.given("AREAS") and run.given("OUTPUT_REPORT")  # the page lists the areas too
    asked = [name for name in _LONG if run.given(name) or (name == "OUTPUT_AREAS" and listed)]
    if run.given("AREAS") and "OUTPUT_AREAS" not in asked:
        warn("AREAS is not used. To get the worst place in each, set OUTPUT_AREAS.")
    progress = {name: step(run.progress, i + 1, len(asked) + 1) for i, name in enumerate(asked)}
    check = PfdCheck(margin, step(run.progress, 0, len(asked) + 1))
    (run.feedback.pushInfo if check.verdict == PASS else warn)(check.summary())
    run.outputs.results.update(VERDICT=check.verdict, MARGIN=check.least.margin_db)
    verdicts = Meaning("verdicts", "verdict", in_data="in_data")
    points = [(shapely.Point(row.worst_lon, row.worst_lat), row) for row in check.worst]
    run.outputs.layer("OUTPUT", WORST_COLUMNS, POINT, points, verdicts)
    if own := progress.get("OUTPUT_POLYGONS"):
        over = check.over_the_limit(own)
        run.outputs.layer(
            "OUTPUT_POLYGONS",
            OVER_COLUMNS,
            POLYGONS,
            over,
            replace(verdicts, kind="excess", field=""),
        )
    if own := progress.get("OUTPUT_CONTOURS"):
        found = contours_of([check.margin], levels, "map", False, own)
        lines = Meaning.of(about, "contours", "level_db", "in_data")
        run.outputs.layer("OUTPUT_CONTOURS", found.fields, LINES, found.lines, lines)
    areas = []
    if own := progress.get("OUTPUT_AREAS"):
        areas = _write_areas(run, check, verdicts, own)
    if own := progress.get("OUTPUT_RASTER"):
        blocks = raster_blocks(margin, grid, frame, own)
        write_quantity(path, grid, crs_wkt(crs), blocks, about)
        run.outputs.wrote_raster(path, Meaning.of(about, "values", ""), "OUTPUT_RASTER")
    if own := progress.get("OUTPUT_REPORT"):
        from ...satbeam_qgis.reports.pfd import pfd_page  # only the page needs matplotlib

        write_text(run, "OUTPUT_REPORT", pfd_page(check, areas, own))


def _write_areas(
    run: Run, check: PfdCheck, meaning: Meaning, progress: Progress
) -> list[tuple[str, Worst]]:
    """Returns the label and the worst place of each area in sight."""
    source = run.source("AREAS") if run.given("AREAS") else _countries(run)
    areas = source.read(stage(progress, 0, 0.2))
    found = check.by_area(list(areas.geometries), areas.labels, stage(progress, 0.2, 0.6))
    named = [(areas.labels[index], row) for index, row in found if row]
    if not run.given("OUTPUT_AREAS"):
        return named
    shares = check.shares_pct(list(areas.geometries), stage(progress, 0.6, 1))
    sink = run.outputs.sink(
        "OUTPUT_AREAS", AREA_COLUMNS, POLYGONS, None, source.fields, repeats=True, meaning=meaning
    )
    for index, row in found:
        run.check_cancelled()
        values = [*row, *shares[index]] if row else [None] * len(AREA_COLUMNS)
        sink.add(areas.geometries[index], [*areas.features[index].attributes(), *values])
    return named


def _countries(run: Run) -> Source:
    if not (layer := world_layer()).isValid():
        raise SatBeamError("QGIS's world map is not installed. Give a layer of countries as AREAS.")
    run.context.temporaryLayerStore().addMapLayer(layer)  # a source does not keep its layer alive
    features = run.algorithm.parameterAsSource({"AREAS": layer}, "AREAS", run.context)
    return Source("AREAS", features, run.context)
