from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class FromView(Algorithm):
    identifier = "fromview"
    title = tr("From satellite view")
    summary = tr("Puts a layer in a satellite's view coordinates on the Earth.")
    details = tr(
        "A layer made by SatBeam names its satellite and axes in its CRS. For any other, give "
        "them here. The result is in WGS 84, cut at the horizon and split at 180 degrees.\n"
        "Example: contours drawn in pitch and roll, with a longitude of 13, land on Europe.\n"
        "Source: Akima, NTIA Report 86-197, Appendix A."
    )
    keywords = tr("satellite,pitch,roll,azimuth,elevation,uv,reproject,footprint")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Layer in view coordinates"),
                tr("x is east, y north."),
                [p.ANY_GEOMETRY],
            ),
            *p.satellite(optional=True),
            p.axes(),
            p.sink("OUTPUT", tr("On the Earth"), tr("In WGS 84."), p.ANY_GEOMETRY),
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
