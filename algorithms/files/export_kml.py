from typing import Any

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.starting import start_as_published
from ..translation import tr
from .export_map import published_levels


class ExportKml(Algorithm):
    identifier = "exportkml"
    title = tr("Export KML")
    summary = tr("Writes the contours of beams as KML or KMZ, for Google Earth.")
    details = tr(
        "Each beam gets a folder. It holds a coloured line for each level, named with its unit, "
        "and the beam's peak. A stretch that lies outside the beam's data is thin and grey, and "
        "its name says that it is extrapolated. Import KML footprint reads the file back.\n"
        "Example: the quantity EIRP with the levels 50,48 gives lines named 50 dBW and 48 dBW.\n"
        "Source: OGC KML 2.2, and each beam's own model."
    )
    keywords = tr("kml,kmz,google earth,footprint,contour,eirp,export")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.beams(),
            p.quantity(),
            published_levels(),
            p.text_file(
                "OUTPUT",
                tr("KML or KMZ file"),
                tr("A KMZ file holds the same as a KML file, but is compressed."),
                tr("KML files (*.kml);;KMZ files (*.kmz)"),
            ),
        ]

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        start_as_published(self)

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.kml.export import export_kml
        from ..readers.beams import read_beams
        from ..writers.text_files import file_path, write_bytes

        path, levels = file_path(run, "OUTPUT"), run.levels_db("LEVELS")
        data = export_kml(read_beams(run), path, run.choice("QUANTITY"), levels, run.progress)
        write_bytes(run, "OUTPUT", data)
