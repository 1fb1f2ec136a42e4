from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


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
            p.areas(),
            p.only_reached(),
            p.outside_data("blank"),
            p.sink("OUTPUT", tr("Coverage"), tr("A row for each area, beam and level."), p.TABLE),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain_of_each
        from ..writers.quantities import write_coverage

        write_coverage(
            run, read_gain_of_each(run), run.number("MIN_ELEVATION"), "OUTPUT", run.progress
        )
