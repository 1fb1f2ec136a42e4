from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm
from ..translation import tr

if TYPE_CHECKING:
    from ..support.run import Run


class ToView(Algorithm):
    identifier = "toview"
    title = tr("To satellite view")
    summary = tr("Shows a layer as a geostationary satellite sees it.")
    details = tr(
        "Lines and polygons are cut at the horizon, and keep their attributes. The result's CRS "
        "records the satellite, so save it as a GeoPackage, Shapefile or FlatGeobuf.\n"
        "Example: a world map with a longitude of -61 shows the Americas on a disc.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,reproject,perspective")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Layer"), tr("Any geometry, in any CRS."), [p.ANY_GEOMETRY]),
            *p.satellite(),
            p.axes(),
            p.sink("OUTPUT", tr("In satellite view"), tr("x is east, y north."), p.ANY_GEOMETRY),
        ]

    def execute(self, run: "Run") -> None:
        from ...satbeam_qgis.geometry.intake import on_earth
        from ...satbeam_qgis.geometry.project import to_view
        from ...satbeam_qgis.geometry.view import View
        from ..support.convert import view_crs
        from ..support.reprojection import copy_moved

        source, view = run.source("INPUT"), View(run.satellite(), run.choice("AXES"))
        frame = source.frame()
        copy_moved(
            run,
            source,
            view_crs(view),
            lambda batch: to_view(on_earth(batch.geometries, frame, batch.labels), view),
            view.satellite.sees_nothing("any of INPUT"),
        )
