from ...satbeam_qgis.studies.links.choices import LINK_QUANTITIES
from ..base import Algorithm, Run
from ..dialogs import link_parameters as link
from ..dialogs import parameters as p
from ..translation import tr


class LinkMap(Algorithm):
    identifier = "linkmap"
    title = tr("Link budget map")
    summary = tr("Maps the margin, availability, dish size or throughput of a link.")
    details = "\n".join(
        [
            tr(
                "The same run can give contours, the area that each level serves, and the share "
                "of each country that is served. Where the availability or the dish lies past the "
                "models, the first band of the raster has no data, and a second band is drawn."
            ),
            link.METHOD,
            tr("Example: the dish that examples/pacific.gxt needs for 8PSK 3/4 at 99.9 %."),
            link.SOURCE,
        ]
    )
    keywords = tr("link budget,c/n,margin,rain,fade,availability,dish size,throughput,map,raster")

    def dialog(self) -> list[p.Parameter]:
        labels = (
            tr("Margin (dB)"),
            tr("C/N in the fade (dB)"),
            tr("Availability (%)"),
            tr("Smallest dish (m)"),
            tr("Throughput in the fade (Mbit/s)"),
            tr("Total attenuation (dB)"),
        )
        levels = tr("0, 3 and 6 dB of margin, the usual dish sizes, or 99 to 99.99 %")
        outputs = p.map_outputs(tr("Link map"), levels)
        return [
            p.beams(),
            p.choice(
                "QUANTITY",
                tr("Quantity"),
                tr("Each is for the availability that you give, except the availability itself."),
                p.labelled(LINK_QUANTITIES, *labels),
            ),
            *link.carrier(),
            *link.rare(),
            p.advanced(p.outside_data("blank")),
            *(p.advanced(each) if each.name() == "ONLY_REACHED" else each for each in outputs),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.studies.links.quantity import link_quantity
        from ..readers.links import read_study
        from ..writers.quantities import write_map

        quantity = link_quantity(read_study(run), run.choice("QUANTITY"))
        write_map(run, quantity, served_at=quantity.main_level)
