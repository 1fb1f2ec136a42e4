from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class GainRaster(Algorithm):
    identifier = "gainraster"
    title = tr("Gain raster")
    summary = tr("Maps the gain, EIRP or power flux density of one or more beams.")
    details = tr(
        "Each pixel holds the value at its centre. Pixels beyond the horizon hold no data. The "
        "same run can also give contours, their polygons, and figures for each country or other "
        "area.\n"
        "Example: for a layer of spot beams, choose the quantity EIRP and take the best beam. The "
        "map shows the highest EIRP at each place.\n"
        "Source: each beam's own model."
    )
    keywords = tr("gain,eirp,pfd,g/t,footprint,coverage,map,raster,geotiff")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.quantity(),
            p.combine(),
            p.outside_data("blank"),
            p.space(),
            *p.map_outputs(tr("Gain")),
        ]

    def execute(self, run: Run) -> None:
        from ..readers.beams import read_gain
        from ..writers.quantities import write_map

        write_map(run, read_gain(run), run.choice("SPACE"))
