from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class FromView(Algorithm):
    identifier = "fromview"
    title = tr("From satellite view")
    summary = tr("Moves a layer from a satellite's view coordinates onto the Earth.")
    details = tr(
        "A layer that SatBeam made records its satellite and axes in its CRS. For any other "
        "layer, give them here. The result is in WGS 84. It is cut at the horizon, and split at "
        "180 degrees.\n"
        "Example: contours that were drawn in pitch and roll for a satellite at 13 E appear over "
        "Europe.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,reproject,footprint")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Layer in view coordinates"),
                tr("The x axis points east, and the y axis points north."),
                [p.ANY_GEOMETRY],
            ),
            *p.satellite(optional=True),
            p.axes(),
            p.sink("OUTPUT", tr("On the Earth"), tr("The result is in WGS 84."), p.ANY_GEOMETRY),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.errors import SatBeamError
        from ...satbeam_qgis.geometry.intake import on_earth
        from ...satbeam_qgis.geometry.view import View, settled_view
        from ..layers.convert import view_of, wgs84
        from ..writers.reprojection import copy_moved

        source = run.source("INPUT")
        asked = View(run.satellite(), run.choice("AXES")) if run.given("SAT_LON") else None
        view = settled_view(view_of(source.crs), asked)
        copy_moved(
            run,
            source,
            wgs84(),
            lambda batch: on_earth(batch.geometries, view, batch.labels),
            SatBeamError(
                f"All of INPUT misses the Earth. Check that its coordinates are {view.axes}."
            ),
        )
