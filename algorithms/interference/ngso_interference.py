from ...satbeam_qgis.choices import DAY_S
from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..dialogs.table_parameter import table
from ..translation import tr


class NgsoInterference(Algorithm):
    identifier = "ngsointerference"
    title = tr("Non-geostationary interference")
    summary = tr("Follows the epfd that a constellation puts into each station's dish over time.")
    details = tr(
        "This is a study tool. It does not follow Recommendation ITU-R S.1503, so it "
        "cannot show that a system meets the Radio Regulations.\n"
        "The equivalent power flux density (epfd) is the sum of the satellites' pfd, each "
        "weighted by the dish's gain toward it relative to its peak. It has the pfd's reference "
        "bandwidth. Give either shells or positions, and either a pfd or a table of it.\n"
        "Example: the shell 550:53:1584/72/17 with a pfd of -146, a minimum elevation of 25 and "
        "an avoidance angle of 10.\n"
        "Source: Walker orbits with J2 drift, and the ITU-R pattern of the dish."
    )
    plots = ("OUTPUT_PLOT",)
    keywords = tr("epfd,ngso,non-gso,leo,constellation,walker,article 22,interference,bo.1443")

    def dialog(self) -> list[p.Parameter]:
        return [
            shared.stations(),
            *p.satellite(),
            *shared.dish(),
            *map(p.advanced, shared.dish_fields()),
            *_constellation(),
            *_emission(),
            table(
                "LIMIT",
                tr("Limit curve"),
                tr("A table with epfd_db, and exceeded_pct or not_exceeded_pct."),
                True,
            ),
            p.advanced(
                p.text(
                    "PERCENTILES",
                    tr("Percentiles (% of time not exceeded)"),
                    tr("Each gives a field: 99.9 gives epfd_99_9."),
                    "50,90,99,99.9,99.99",
                )
            ),
            p.sink(
                "OUTPUT",
                tr("Stations with epfd"),
                tr("Adds epfd_max, the percentiles, max_time_s, active_pct and any margin_db."),
                p.POINTS,
            ),
            p.sink(
                "OUTPUT_SERIES",
                tr("Time series"),
                tr("A row for each station and step: station, time_s, epfd_db and satellites."),
                p.TABLE,
            ),
            p.html_file("OUTPUT_PLOT", tr("Plot"), tr("The time exceeded, against any limit.")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.tables import ngso
        from ...satbeam_qgis.studies.epfd.emission import Emission
        from ...satbeam_qgis.studies.epfd.statistics import EpfdStatistics
        from ..readers.tables import read_table_parameter
        from ..writers.epfd import write_stations
        from ..writers.text_files import write_text

        positions, pfd, limit = (
            read_table_parameter(run, name) if run.given(name) else None
            for name in ("POSITIONS", "PFD_TABLE", "LIMIT")
        )
        study = EpfdStatistics(
            run.satellite(),
            ngso.constellation_of(
                run.text("SHELLS") or None, positions, run.number("DURATION"), run.number("STEP")
            ),
            Emission(
                ngso.pfd_of(run.optional_number("PFD"), pfd),
                run.number("MIN_ELEVATION"),
                run.number("AVOIDANCE_ANGLE"),
                run.optional_number("MAX_SATELLITES"),  # type: ignore[arg-type]  # it refuses 1.5
            ),
            run.numbers("PERCENTILES") if run.text("PERCENTILES").strip() else [],
            ngso.limit_of(limit),
        )
        write_stations(run, study)
        notes = study.report()
        if run.given("OUTPUT_PLOT"):
            from ...satbeam_qgis.reports.epfd import study_page

            write_text(run, "OUTPUT_PLOT", study_page(study, notes))


def _constellation() -> list[p.Parameter]:
    return [
        p.text(
            "SHELLS",
            tr("Walker shells (km:degrees:satellites/planes/phasing)"),
            tr(
                "Altitude, inclination and Walker's three numbers. Put semicolons between "
                "shells, and 'star' after one whose planes span 180 degrees: "
                "550:53:1584/72/17; 1200:87.9:648/18/1 star"
            ),
        ),
        p.number("DURATION", tr("Duration (s)"), tr("For shells. A day is 86400."), DAY_S),
        p.number("STEP", tr("Time step (s)"), tr("For shells. The log says if it is coarse."), 1.0),
        table(
            "POSITIONS",
            tr("Or a table of positions"),
            tr(
                "A row for each satellite and time, with time_s, lon, lat and alt_km. The "
                "table's own times, in equal steps, replace the duration and the step."
            ),
            True,
        ),
    ]


def _emission() -> list[p.Parameter]:
    return [
        p.number(
            "PFD",
            tr("Each satellite's pfd (dBW/m2)"),
            tr("At the ground, in the reference bandwidth of any limit."),
            optional=True,
        ),
        table(
            "PFD_TABLE",
            tr("Or a table of pfd by elevation"),
            tr("With elev_deg and pfd_db, from the minimum elevation to 90 degrees."),
            True,
        ),
        p.number(
            "MIN_ELEVATION",
            tr("Minimum elevation (degrees)"),
            tr("Satellites lower than this at the station count for nothing."),
            0.0,
        ),
        p.number(
            "AVOIDANCE_ANGLE",
            tr("Avoidance angle (degrees)"),
            tr("Satellites this near the geostationary arc, seen from the station, are silent."),
            0.0,
        ),
        p.number(
            "MAX_SATELLITES",
            tr("Most satellites that serve at once"),
            tr("At each step, those that interfere most are counted. If not set, all are."),
            optional=True,
        ),
    ]
