from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ToView(Algorithm):
    identifier = "toview"
    title = tr("To satellite view")
    summary = tr("Shows a layer as a geostationary satellite sees it.")
    details = tr(
        "Lines and polygons are cut at the horizon, and keep their attributes. The CRS of the "
        "result records the satellite, so save it as a GeoPackage, Shapefile or FlatGeobuf. Add "
        "the limb and graticule to show where on the Earth the features lie.\n"
        "Example: a world map seen from 61 W shows the Americas on a disc.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,reproject,perspective,limb,graticule")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Layer"),
                tr("The layer may have any type of geometry, and any CRS."),
                [p.ANY_GEOMETRY],
            ),
            *p.satellite(),
            p.axes(),
            p.advanced(
                p.number(
                    "GRATICULE_STEP",
                    tr("Graticule step (degrees)"),
                    tr("This is the spacing of the meridians and of the parallels."),
                    10.0,
                )
            ),
            p.sink(
                "OUTPUT",
                tr("In satellite view"),
                tr("The x axis points east, and the y axis points north."),
                p.ANY_GEOMETRY,
            ),
            p.sink(
                "OUTPUT_GRATICULE",
                tr("Limb and graticule"),
                tr("Each line has the fields kind (limb, meridian or parallel) and degrees."),
                p.LINES,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.geometry.intake import on_earth
        from ...satbeam_qgis.geometry.project import to_view
        from ...satbeam_qgis.geometry.view import View
        from ...satbeam_qgis.geometry.visibility import graticule
        from ..layers.convert import view_crs
        from ..layers.meanings import Meaning
        from ..layers.sinks import LINES
        from ..writers.reprojection import copy_moved

        source, view = run.source("INPUT"), View(run.satellite(), run.choice("AXES"))
        frame = source.frame()
        wanted = run.given("OUTPUT_GRATICULE")
        lines = graticule(view, run.number("GRATICULE_STEP")) if wanted else []
        copy_moved(
            run,
            source,
            view_crs(view),
            lambda batch: to_view(on_earth(batch.geometries, frame, batch.labels), view),
            view.satellite.sees_nothing("any of INPUT"),
        )
        rows, columns = [(own.line, own[:2]) for own in lines], {"kind": str, "degrees": float}
        meaning = Meaning("graticule", "kind")
        run.outputs.layer("OUTPUT_GRATICULE", columns, LINES, rows, meaning, view_crs(view))
