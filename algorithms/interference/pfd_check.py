from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterRasterDestination,
)

from ...satbeam_qgis.studies.limits.choices import REGIONS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.dish_parameters import NOT_AN_EXAMINATION
from ..dialogs.table_parameter import table
from ..translation import tr


class PfdCheck(Algorithm):
    identifier = "pfdcheck"
    title = tr("Check pfd limits")
    summary = tr(
        "Checks each beam's power flux density against Article 21, or against your own mask."
    )
    details = tr(
        "For each beam, it finds the place on the visible Earth with the least margin, and the "
        "highest peak that would comply. That place is often at a low elevation, far from the "
        "boresight. Every beam needs an EIRP, and each is checked alone.\n"
        "The verdict is 'pass' or 'fail'. It is 'no data' if it would rest on gain outside a "
        "beam's contours or grid, or if an inclined orbit may exceed the limit at another time of "
        "day. It is 'partly checked' if part of the carrier has no limit. A band with no limit at "
        "all is refused.\n"
        "{}\n"
        "Example: a beam of 52 dBW at 11.2 GHz, with a carrier of 36 MHz.\n"
        "Source: Radio Regulations (2024), Article 21, Table 21-4, from transcriptions."
    ).format(NOT_AN_EXAMINATION)
    plots = ("OUTPUT_REPORT",)
    keywords = tr("pfd,power flux density,article 21,limit,mask,compliance,margin,filing,itu")

    def dialog(self) -> list[p.Parameter]:
        crs, extent, pixel_size = p.grid()
        extent.setHelp(tr("If it is not set, the raster covers all of the visible Earth."))
        areas = tr(
            "Countries or regions, in any CRS. If they are not set, the worst place by area is "
            "given for the countries of QGIS's world map."
        )
        rare = [
            p.levels(tr("0, 3, 6 and 10 dB")),
            p.outside_data("keep"),
            crs,
            extent,
            pixel_size,
        ]
        return [
            p.beams(),
            *_limit(),
            p.described(p.areas(), areas),
            *map(p.advanced, rare),
            *_outputs(),
            QgsProcessingOutputString("VERDICT", tr("Verdict on the worst beam")),
            QgsProcessingOutputNumber("MARGIN", tr("Least margin (dB)")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.tables.masks import pfd_limit_of
        from ...satbeam_qgis.studies.limits.margin import PfdMargin
        from ..readers.beams import read_beams, read_outside_data
        from ..readers.tables import read_table_parameter
        from ..writers.pfd import write_check

        limit = pfd_limit_of(
            run.optional_number("FREQUENCY"),
            run.number("BANDWIDTH"),
            run.choice("REGION"),
            read_table_parameter(run, "LIMIT") if run.given("LIMIT") else None,
            run.optional_number("REFERENCE_BANDWIDTH"),
        )
        write_check(run, PfdMargin(read_beams(run), limit, outside_data=read_outside_data(run)))


def _limit() -> list[p.Parameter]:
    return [
        p.number(
            "FREQUENCY",
            tr("Frequency (GHz)"),
            tr("The carrier's centre chooses the limit. Set it unless you give your own limit."),
            optional=True,
        ),
        p.number(
            "BANDWIDTH",
            tr("Bandwidth of the carrier (MHz)"),
            tr("Each beam's EIRP is spread evenly over this bandwidth."),
        ),
        p.choice(
            "REGION",
            tr("ITU Region"),
            tr("Some bands have a limit only in some Regions. The run says so if it needs this."),
            p.labelled(REGIONS, tr("Not set"), tr("Region 1"), tr("Region 2"), tr("Region 3")),
            optional=True,
        ),
        table(
            "LIMIT",
            tr("Your own limit, in place of Article 21"),
            tr(
                "A table with the columns elev_deg and pfd_db, from 0 to 90 degrees. Straight "
                "lines join its rows. A column reference_khz may give its bandwidth."
            ),
            optional=True,
        ),
        p.number(
            "REFERENCE_BANDWIDTH",
            tr("Reference bandwidth of your limit (kHz)"),
            tr("Your limit's levels are in this bandwidth. Set it unless the table gives it."),
            optional=True,
        ),
    ]


def _outputs() -> list[p.Parameter]:
    raster = QgsProcessingParameterRasterDestination("OUTPUT_RASTER", tr("Margin map"), None, True)
    over = p.sink(
        "OUTPUT_POLYGONS",
        tr("Areas over the limit"),
        tr("For each satellite, the ground on which one of its beams exceeds the limit."),
        p.POLYGONS,
    )
    over.setCreateByDefault(True)
    return [
        p.sink(
            "OUTPUT",
            tr("Worst places"),
            tr("A point for each beam, with its verdict, least margin, pfd, limit and elevation."),
            p.POINTS,
        ),
        p.described(raster, tr("A GeoTIFF of the least margin of any beam at each place, in dB.")),
        over,
        p.sink("OUTPUT_CONTOURS", tr("Margin contours"), tr("Lines of equal margin."), p.LINES),
        p.sink(
            "OUTPUT_AREAS",
            tr("Worst place by area"),
            tr("Each area with its verdict and its worst place. The least margin comes first."),
            p.POLYGONS,
        ),
        p.html_file(
            "OUTPUT_REPORT",
            tr("Report"),
            tr("A page to attach to a filing, with each beam's pfd against elevation."),
        ),
    ]
