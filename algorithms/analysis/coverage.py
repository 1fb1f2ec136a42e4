from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class Coverage(Algorithm):
    identifier = "coverage"
    title = tr("Coverage")
    summary = tr("Tabulates how much of the Earth, or of each area, a beam covers.")
    details = tr(
        "A place is covered when it is at or above the level, and sees the satellite at or above "
        "the minimum elevation. area_pct is a share of the usable Earth, and edge_pct of its "
        "boundary. With areas, both are shares of each whole area, and min_db, mean_db and max_db "
        "describe its usable part. Each beam is taken alone.\n"
        "Example: a layer of countries, with the quantity eirp and the levels 50, 46.\n"
        "Source: Rankin, Lincoln Laboratory Technical Note 1967-29, Appendix II."
    )
    keywords = tr("coverage,area,country,statistics,zonal,eirp,pfd,elevation,table")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.quantity(),
            p.levels(),
            p.number(
                "MIN_ELEVATION",
                tr("Minimum elevation (degrees)"),
                tr("The usable Earth sees the satellite at least this high. 0 is the horizon."),
                0.0,
            ),
            p.source(
                "AREAS",
                tr("Areas"),
                tr("Countries or regions, in any CRS. Their attributes are kept."),
                [p.POLYGONS],
                optional=True,
            ),
            p.sink("OUTPUT", tr("Coverage"), tr("A row for each area, beam and level."), p.TABLE),
        ]

    def execute(self, run: "Run") -> None:
        from dataclasses import astuple
        from typing import get_type_hints

        from ...satbeam_qgis.maps import coverage
        from ..support.beam_layers import read_beams
        from ..support.convert import Crs
        from ..support.sinks import TABLE

        beams = read_beams(run)
        options = run.levels_db("LEVELS"), run.choice("QUANTITY"), run.number("MIN_ELEVATION")
        if not run.given("AREAS"):
            rows = coverage.earth_coverage(beams, *options, run.progress)
            sink = run.sink("OUTPUT", get_type_hints(coverage.Coverage), TABLE, Crs())
            for row in rows:
                sink.add(None, astuple(row))
            return
        source = run.source("AREAS")
        areas = source.read(run.stage(0, 0.1))
        each = coverage.region_coverage(
            beams, list(areas.geometries), *options, areas.labels, run.stage(0.1, 1)
        )
        columns = get_type_hints(coverage.RegionCoverage)
        sink = run.sink("OUTPUT", columns, TABLE, Crs(), source.fields, repeats=True)
        for feature, own in zip(areas.features, each, strict=True):
            run.check_cancelled()
            for row in own:
                sink.add(None, [*feature.attributes(), *astuple(row)])
