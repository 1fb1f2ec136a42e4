from ...satbeam_qgis.choices import ELLIPSE_METHODS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.by_row import by_row
from ..translation import tr

_LIMITS = ("MIN_BEAMWIDTH", "POINTING_ERROR", "ROTATION_ERROR")


class MinimumEllipse(Algorithm):
    identifier = "minimumellipse"
    title = tr("Minimum elliptical beam")
    summary = tr("Finds the smallest elliptical beam that covers points, lines or polygons.")
    details = tr(
        "Every station stays inside the half-power ellipse under any allowed pointing and "
        "rotation error. The margin of a station is its distance inside the edge under the worst "
        "errors, in degrees as seen from the satellite. The log gives the figures of each beam.\n"
        "Example: a layer of countries, grouped by name, gives a beam for each country.\n"
        "Source: Akima, NTIA Report 81-88."
    )
    keywords = tr("antenna,ellipse,service area,test points,plan,appendix 30,fit,akima")

    def dialog(self) -> list[p.Parameter]:
        parameters = [
            p.source(
                "INPUT",
                tr("Service area"),
                tr("The service area may be points, lines or polygons."),
                [p.ANY_GEOMETRY],
            ),
            *p.satellite(),
            p.field(
                "GROUP_FIELD",
                tr("One beam for each value of"),
                tr("If no field is chosen, one beam covers all the features."),
                "INPUT",
                True,
            ),
            p.min_beamwidth(),
            *p.antenna_errors(),
            p.advanced(
                p.choice(
                    "METHOD",
                    tr("Method"),
                    tr(
                        "The optimal method finds the ellipse with the smallest area. The other "
                        "method repeats the search in Akima's report of 1981."
                    ),
                    p.labelled(
                        ELLIPSE_METHODS,
                        tr("Optimal: the smallest area"),
                        tr("The search of Akima 1981"),
                    ),
                )
            ),
            p.flag(
                "ROUND",
                tr("Round for filing"),
                tr(
                    "This rounds the boresight and the axes to 0.01 degrees, and the orientation "
                    "to whole degrees. The rounded beam still covers every station."
                ),
            ),
            p.pattern(),
            *p.new_beam(),
            p.sink(
                "OUTPUT_STATIONS",
                tr("Stations"),
                tr(
                    "This layer holds every point, and the outermost vertices of lines and "
                    "polygons, each with its margin."
                ),
                p.POINTS,
            ),
        ]
        by_row("INPUT", [item for item in parameters if item.name() != "NAME"])
        return parameters

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.ellipse.fit import fit_groups
        from ...satbeam_qgis.design.ellipse.margin import Limits
        from ...satbeam_qgis.formats.records.fields import STATION_FIELDS
        from ...satbeam_qgis.reporting import step
        from ..layers.meanings import Meaning
        from ..layers.sinks import POINT
        from ..readers.rows import alike
        from ..writers.beams import log_margins, write_beams

        source, field = run.source("INPUT"), run.text("GROUP_FIELD")
        batch = source.read(run.stage(0, 0.1))
        groups = batch.values(source.field_index(field)) if field else None
        settings = alike(
            run,
            source,
            batch,
            groups,
            lambda: (
                run.satellite(),
                Limits(*map(run.number, _LIMITS)),
                run.optional_number("POWER"),
            ),
        )
        fits = [
            (fit, own)
            for index, ((satellite, limits, power_dbw), own) in enumerate(settings.items())
            for fit in fit_groups(
                batch.geometries[own],
                [batch.labels[i] for i in own],
                groups and [groups[i] for i in own],
                satellite,
                limits,
                method=run.choice("METHOD"),
                rounded=run.flag("ROUND"),
                pattern=run.choice("PATTERN"),
                name=run.text("NAME"),
                power_dbw=power_dbw,
                progress=step(run.stage(0.1, 0.5), index, len(settings)),
            )
        ]
        write_beams(run, [fit.beam for fit, _ in fits], run.stage(0.5, 0.9))
        log_margins(run, [fit for fit, _ in fits])
        stations = run.outputs.sink(
            "OUTPUT_STATIONS",
            STATION_FIELDS,
            POINT,
            kept=source.fields,
            repeats=True,
            meaning=Meaning("margins", "margin_deg"),
        )
        for fit, own in fits if run.given("OUTPUT_STATIONS") else []:
            for owner, place, values in fit.stations():
                run.progress(0.9)
                stations.add(place, [*batch.features[own[owner]].attributes(), *values])
