from importlib import import_module
from typing import Any

from qgis import utils

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.starting import start_as_published
from ..translation import tr


class ExportMap(Algorithm):
    identifier = "exportmap"
    title = tr("Export map")
    summary = tr("Draws beams on an A4 page for a filing or a customer, as PDF, PNG or SVG.")
    details = tr(
        "The page has a title, the satellite, labelled contours, the boresight, borders, a "
        "graticule and a legend. The projection is centred on the beams, so a beam across 180 "
        "degrees stays whole. With several beams, the map shows the strongest one at each place, "
        "and outlines each of them. Results outside a beam's data are dashed and hatched.\n"
        "In the QGIS desktop, the page is also added to the project as a layout that you can edit."
        "\nExample: the quantity EIRP with the levels 50,48,46 gives a coverage map in dBW.\n"
        "Source: each beam's own model. The default borders are from Natural Earth."
    )
    plots = ("OUTPUT",)
    keywords = tr("map,page,print,layout,pdf,png,svg,footprint,contour,filing,export")

    def dialog(self) -> list[p.Parameter]:
        layout = p.flag(
            "LAYOUT",
            tr("Also add a layout to the project"),
            tr("Open it from Project, Layouts. Outside the QGIS desktop, this has no effect."),
        )
        layout.setDefaultValue(True)
        return [
            p.beams(),
            p.quantity(),
            published_levels(),
            p.space(),
            p.text("TITLE", tr("Title"), tr("If it is not set, the title is the beam's name.")),
            p.source(
                "BACKGROUND",
                tr("Background"),
                tr(
                    "Countries, regions or lines to draw under the contours, in any CRS. If it is "
                    "not set, QGIS's own world map is used."
                ),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            p.source(
                "POINTS",
                tr("Points to mark"),
                tr("Earth stations or cities. They are labelled if the layer has a field 'name'."),
                [p.POINTS],
                optional=True,
            ),
            layout,
            p.text_file(
                "OUTPUT",
                tr("Map"),
                tr("The ending of the file's name chooses the format."),
                tr("PDF files (*.pdf);;PNG files (*.png);;SVG files (*.svg)"),
            ),
        ]

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        start_as_published(self)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        super().prepareAlgorithm(parameters, context, feedback)
        self._sheet: Any = None
        if not self._no_plots:  # the main thread must be the first to load matplotlib's painters
            import_module("matplotlib.backends.backend_pdf")
        return True

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.reports.sheet.page import map_sheet
        from ...satbeam_qgis.reports.sheet.painting import page_format, painted
        from ..layouts.lettering import outline_by_qt
        from ..readers.backgrounds import read_background, read_places
        from ..readers.beams import read_beams
        from ..writers.text_files import file_path, write_bytes

        kind = page_format(file_path(run, "OUTPUT"))
        sheet = map_sheet(
            read_beams(run),
            run.choice("QUANTITY"),
            run.levels_db("LEVELS"),
            run.choice("SPACE"),
            run.text("TITLE"),
            read_background(run, run.stage(0, 0.1)),
            read_places(run, "POINTS", run.stage(0.1, 0.1)) if run.given("POINTS") else None,
            run.stage(0.1, 0.9),
        )
        write_bytes(run, "OUTPUT", painted(sheet, kind, outline_by_qt))
        self._sheet = sheet if run.flag("LAYOUT") and utils.iface is not None else None

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        if self._sheet is not None and context.project() is not None:
            from ..layouts.delivery import deliver

            deliver(self._sheet, context.project())
        return {}


def published_levels() -> p.Parameter:
    return p.text(
        "LEVELS",
        tr("Levels"),
        tr(
            "Give them in the quantity's unit, such as -2,-4,-6. If they are not set, a beam that "
            "was made from contours keeps its own levels. Any other beam gets those 2, 4, 6, 10 "
            "and 20 dB below its peak."
        ),
    )
