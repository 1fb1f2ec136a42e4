from qgis.core import QgsProcessingOutputNumber

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr

_LIMITS = ("MIN_BEAMWIDTH", "POINTING_ERROR", "ROTATION_ERROR")


class BestSlot(Algorithm):
    identifier = "bestslot"
    title = tr("Best orbital slot")
    summary = tr("Finds the slot from which a service area takes the smallest elliptical beam.")
    details = tr(
        "Each slot along an arc gets the lowest elevation over the area, and the size and gain of "
        "its minimum ellipse. The best slot has the smallest ellipse of those that keep the least "
        "elevation. It is found to 0.1 degrees, whatever the step. A low elevation shrinks the "
        "ellipse but costs the link, so the best slot is often at an end of the arc. The plot "
        "shows that trade.\n"
        "Example: give a country and a least elevation of 20 degrees, and leave the arc empty.\n"
        "Source: the minimum ellipse of Akima, NTIA Report 81-88."
    )
    plots = ("OUTPUT_PLOT",)
    keywords = tr("slot,orbital position,longitude,service arc,elevation,ellipse,plan")

    def dialog(self) -> list[p.Parameter]:
        ends = tr(
            "The arc runs eastward, and may cross 180. If it is not set, all slots are tried."
        )
        *naming, _ = p.new_beam()
        return [
            p.source(
                "INPUT",
                tr("Service area"),
                tr("All its points, lines or polygons are served together."),
                [p.ANY_GEOMETRY],
            ),
            p.number(
                "MIN_ELEVATION",
                tr("Least elevation (degrees)"),
                tr("Every place in the area must see the satellite at least this high."),
                10.0,
            ),
            p.longitude("FROM_LON", tr("West end of the arc (degrees)"), ends, optional=True),
            p.longitude("TO_LON", tr("East end of the arc (degrees)"), ends, optional=True),
            p.number(
                "STEP",
                tr("Step (degrees)"),
                tr("The table has a row at each step. The best slot does not depend on it."),
                1.0,
            ),
            p.min_beamwidth(),
            *p.antenna_errors(),
            *p.orbit(),
            p.advanced(p.pattern()),
            *naming,
            p.sink(
                "OUTPUT", tr("Slots"), tr("Each slot is a point under its satellite."), p.POINTS
            ),
            p.sink(
                "OUTPUT_BEAM",
                tr("Beam from the best slot"),
                tr("This is a beam layer with the minimum ellipse."),
                p.POLYGONS,
            ),
            p.html_file("OUTPUT_PLOT", tr("Plot"), tr("It shows the gain against the elevation.")),
            QgsProcessingOutputNumber("BEST_LON", tr("Best slot (degrees east)")),
            QgsProcessingOutputNumber("ARC_FROM", tr("West end of the service arc (degrees east)")),
            QgsProcessingOutputNumber("ARC_TO", tr("East end of the service arc (degrees east)")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.ellipse.fit import fit_ellipse
        from ...satbeam_qgis.design.ellipse.margin import Limits
        from ...satbeam_qgis.design.slots.study import SLOT_FIELDS, study_slots
        from ..layers.meanings import Meaning
        from ..layers.sinks import POINT
        from ..readers.beams import beam_values
        from ..writers.beams import write_beams
        from ..writers.text_files import write_text

        area, limits = (
            run.source("INPUT").read(run.stage(0, 0.1)),
            Limits(*map(run.number, _LIMITS)),
        )
        study = study_slots(
            area.geometries,
            area.labels,
            run.satellite(0),
            limits,
            from_lon_deg=run.optional_number("FROM_LON"),
            to_lon_deg=run.optional_number("TO_LON"),
            step_deg=run.number("STEP"),
            min_elevation_deg=run.number("MIN_ELEVATION"),
            progress=run.stage(0.1, 0.9),
        )
        meaning = Meaning("values", "min_elev", "degrees", threshold=study.min_elevation_deg)
        run.outputs.layer("OUTPUT", SLOT_FIELDS, POINT, study.features(), meaning)
        if run.given("OUTPUT_BEAM"):
            values = {"pattern": run.choice("PATTERN"), **beam_values(run, "minimum ellipse")}
            fit = fit_ellipse(area.geometries, area.labels, study.satellite, limits, **values)
            write_beams(run, [fit.beam], run.stage(0.9, 1), "OUTPUT_BEAM")
        west_deg, east_deg = study.arc_ends_deg
        run.outputs.results.update(BEST_LON=study.best.lon_deg, ARC_FROM=west_deg, ARC_TO=east_deg)
        if run.given("OUTPUT_PLOT"):
            from ...satbeam_qgis.reports.slots import slots_page

            write_text(run, "OUTPUT_PLOT", slots_page(study))
