from datetime import date

from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterFile
from qgis.PyQt.QtCore import QDate, QDateTime, Qt

from ...satbeam_qgis.choices import DAY_S
from ...satbeam_qgis.studies.limits.choices import REGIONS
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
        "The equivalent power flux density (epfd) is the sum of the satellites' pfd, each "
        "weighted by the dish's gain toward it relative to its peak. The dish points at the "
        "geostationary satellite.\n"
        "Give the constellation as Walker shells, or as a file of orbital elements. Choose "
        "Article 22 to get each station's margin to the limit for its band and dish. The run "
        "lasts a day in steps of one second, and the log says if that is too short or too "
        "coarse. You can change both under Advanced Parameters.\n"
        "This is a study. It is not the examination that the ITU Radiocommunication Bureau "
        "makes, so it cannot prove that a system meets the Radio Regulations.\n"
        "Example: Try the shell 550:53:1584/72/17 with a pfd of -146, "
        "an avoidance angle of 10, and a pfd of -170 inside that angle.\n"
        "Source: The limits are those of Article 22 of the Radio Regulations, 2024 edition. The "
        "main beam and the warnings about steps follow Recommendation ITU-R S.1503-4. Orbital "
        "elements are propagated with SGP4."
    )
    plots = ("OUTPUT_PLOT",)
    keywords = tr(
        "epfd,ngso,non-gso,leo,constellation,walker,article 22,interference,bo.1443,tle,omm,s.1503"
    )

    def dialog(self) -> list[p.Parameter]:
        dish = [p.advanced(d) if d.name() == "STATION_PATTERN" else d for d in shared.dish()]
        return [
            shared.stations(),
            *p.satellite(),
            *dish,
            *map(p.advanced, shared.dish_fields()),
            *_constellation(),
            *_emission(),
            *_limits(),
            p.sink(
                "OUTPUT",
                tr("Stations with epfd"),
                tr("The stations, with their highest epfd, its percentiles and any margin."),
                p.POINTS,
            ),
            p.sink(
                "OUTPUT_SERIES",
                tr("Time series"),
                tr("A table with the epfd at each station and step. It can be very long."),
                p.TABLE,
            ),
            p.html_file(
                "OUTPUT_PLOT",
                tr("Report"),
                tr("A page with the verdict, the warnings, and a plot of the epfd and its limit."),
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats import ngso
        from ...satbeam_qgis.reporting import warn
        from ...satbeam_qgis.studies.epfd import summary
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
                run.text("SHELLS") or None,
                positions,
                run.number("DURATION"),
                run.number("STEP"),
                run.file("ELEMENTS") if run.given("ELEMENTS") else None,
                _start(run),
                lambda _: run.check_cancelled(),
            ),
            Emission(
                ngso.pfd_of(run.optional_number("PFD"), pfd),
                run.number("MIN_ELEVATION"),
                run.number("AVOIDANCE_ANGLE"),
                run.optional_number("MAX_SATELLITES"),  # type: ignore[arg-type]  # it refuses 1.5
                run.flag("MAIN_BEAM"),
                run.optional_number("AVOIDANCE_PFD"),
            ),
            run.numbers("PERCENTILES") if run.text("PERCENTILES").strip() else [],
            ngso.limit_of(limit, run.flag("ARTICLE_22"), run.choice("REGION")),
        )
        for setting in summary.settings(study):
            run.feedback.pushInfo("{}: {}".format(*setting))
        write_stations(run, study)
        notes = study.report()
        if verdict := summary.verdict(study):
            (warn if study.over_limit else run.feedback.pushInfo)(verdict)
        if run.given("OUTPUT_PLOT"):
            from ...satbeam_qgis.reports.epfd import study_page

            write_text(run, "OUTPUT_PLOT", study_page(study, notes))


def _start(run: Run) -> str:
    """A model's input of a date gives one of Qt's. With no zone, it is in UTC like the text."""
    value = run.parameters.get("START")
    if isinstance(value, QDateTime):
        return value.toString(Qt.DateFormat.ISODateWithMs)
    if isinstance(value, QDate):
        return value.toString(Qt.DateFormat.ISODate)
    return value.isoformat() if isinstance(value, date) else run.text("START").strip()


def _switch(name: str, label: str, help_text: str, on_in_dialog: bool = False) -> p.Parameter:
    parameter = QgsProcessingParameterBoolean(name, label, False, optional=True)
    if on_in_dialog:
        parameter.setGuiDefaultValueOverride(True)
    return p.described(parameter, help_text)


def _constellation() -> list[p.Parameter]:
    elements = QgsProcessingParameterFile(
        "ELEMENTS",
        tr("Or a file of orbital elements (TLE or OMM)"),
        optional=True,
        fileFilter=tr("All files") + " (*.*)",
    )
    rare = [
        p.text(
            "START",
            tr("Start time for the elements (UTC)"),
            tr(
                "Write it like 2030-01-31T12:00:00. If it is not set, the run starts at the "
                "newest epoch in the file."
            ),
        ),
        p.number("DURATION", tr("Duration (s)"), tr("A day has 86400 seconds."), DAY_S),
        p.number("STEP", tr("Time step (s)"), tr("The log says if the step is too coarse."), 1.0),
        table(
            "POSITIONS",
            tr("Table of positions, in place of shells"),
            tr(
                "Give a row for each satellite and time, with the columns time_s, lon, lat and "
                "alt_km. The table's own times replace the duration and the step."
            ),
            True,
        ),
    ]
    return [
        p.text(
            "SHELLS",
            tr("Walker shells (km:degrees:satellites/planes/phasing)"),
            tr(
                "Give the altitude, the inclination and Walker's three numbers. Put semicolons "
                "between shells, and 'star' after a shell whose planes span 180 degrees. For "
                "example: 550:53:1584/72/17; 1200:87.9:648/18/1 star"
            ),
        ),
        p.described(
            elements,
            tr(
                "The file holds real satellites, as CelesTrak or Space-Track gives them: as TLE, "
                "or as OMM in CSV, JSON, XML or KVN. This needs the Python package sgp4. For the "
                "times of real passes, also set the shape of the Earth to WGS 84."
            ),
        ),
        *map(p.advanced, rare),
    ]


def _emission() -> list[p.Parameter]:
    rare = [
        p.number(
            "MIN_ELEVATION",
            tr("Minimum elevation (degrees)"),
            tr("A satellite that is lower than this does not serve the station."),
            0.0,
        ),
        table(
            "PFD_TABLE",
            tr("Table of pfd by elevation, in place of one pfd"),
            tr("Give the columns elev_deg and pfd_db, from the minimum elevation to 90 degrees."),
            True,
        ),
        p.number(
            "MAX_SATELLITES",
            tr("Most satellites that serve at once"),
            tr("At each step, those that interfere most serve. If this is not set, all do."),
            optional=True,
        ),
        _switch(
            "MAIN_BEAM",
            tr("Count every satellite in the dish's main beam"),
            tr(
                "As in Recommendation ITU-R S.1503, a satellite in the main beam counts even "
                "when it does not serve the station. Without this, it is silent, and the epfd "
                "may be too low. The dialog starts with this on."
            ),
            on_in_dialog=True,
        ),
    ]
    return [
        p.number(
            "PFD",
            tr("Each satellite's pfd (dBW/m2)"),
            tr(
                "This is the power flux density at the ground, in the reference bandwidth of "
                "the limit. For Article 22, give it in 40 kHz."
            ),
            optional=True,
        ),
        p.number(
            "AVOIDANCE_ANGLE",
            tr("Avoidance angle (degrees)"),
            tr(
                "A satellite does not serve the station while the station sees it this near the "
                "geostationary arc."
            ),
            0.0,
        ),
        p.number(
            "AVOIDANCE_PFD",
            tr("Its pfd inside the avoidance angle (dBW/m2)"),
            tr(
                "Inside the avoidance angle, a satellite still reaches the station through the "
                "sidelobes of its other beams. Give that pfd, in the same bandwidth as the "
                "other. It is needed to count the satellites in the dish's main beam."
            ),
            optional=True,
        ),
        *map(p.advanced, rare),
    ]


def _limits() -> list[p.Parameter]:
    rare = [
        p.choice(
            "REGION",
            tr("ITU Region of the stations"),
            tr(
                "From 11.7 to 12.75 GHz, and from 17.3 to 17.7 GHz, the limit of Article 22 "
                "depends on the Region. If none is chosen, the dish's pattern decides."
            ),
            p.labelled(REGIONS, tr("Not set"), tr("Region 1"), tr("Region 2"), tr("Region 3")),
            optional=True,
        ),
        table(
            "LIMIT",
            tr("Your own limit, in place of Article 22"),
            tr("Give a table with the columns epfd_db, and exceeded_pct or not_exceeded_pct."),
            True,
        ),
        p.text(
            "PERCENTILES",
            tr("Percentiles (% of time not exceeded)"),
            tr("Each one gives a field. For example, 99.9 gives epfd_99_9."),
            "50,90,99,99.9,99.99",
        ),
    ]
    article_22 = _switch(
        "ARTICLE_22",
        tr("Compare with Article 22 (give the pfd in 40 kHz)"),
        tr(
            "Each station gets the limit for its frequency, dish and latitude from Tables 22-1A "
            "to 22-1D. The dish must have one of the diameters in the table."
        ),
    )
    return [article_22, *map(p.advanced, rare)]
