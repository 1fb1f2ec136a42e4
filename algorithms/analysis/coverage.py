from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class Coverage(Algorithm):
    identifier = "coverage"
    title = tr("Coverage")
    summary = tr("Computes how much of the Earth, or of each area, a beam covers.")
    details = tr(
        "A place is covered when the beam reaches the level there, and the satellite is at or "
        "above the minimum elevation. Each beam is taken alone.\n"
        "Without areas, the figures are for the part of the Earth that sees the satellite at that "
        "elevation: area_pct is the covered share of its area, and edge_pct is the covered share "
        "of its boundary. With areas, both are shares of each whole area. The fields min_db, "
        "mean_db and max_db describe the part of the area that sees the satellite.\n"
        "Example: choose a layer of countries, the quantity EIRP, and the levels 50, 46.\n"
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
                tr(
                    "A place counts only if it sees the satellite at least this high. The horizon "
                    "is at 0."
                ),
                0.0,
            ),
            p.areas(),
            p.only_reached(),
            p.outside_data("blank"),
            p.sink(
                "OUTPUT",
                tr("Coverage"),
                tr("There is a row for each area, beam and level."),
                p.TABLE,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain_of_each
        from ..writers.quantities import write_coverage

        write_coverage(
            run, read_gain_of_each(run), run.number("MIN_ELEVATION"), "OUTPUT", run.progress
        )
