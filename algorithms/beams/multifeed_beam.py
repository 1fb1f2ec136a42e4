from qgis.core import QgsProcessingOutputNumber

from ...satbeam_qgis.choices import FEED_WEIGHTS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.table_parameter import table
from ..translation import tr


class MultifeedBeam(Algorithm):
    identifier = "multifeedbeam"
    title = tr("Multifeed shaped beam")
    summary = tr("Designs a feed array for a service area, or makes the beam of given feeds.")
    details = tr(
        "Each feed of an offset reflector makes a beamlet, and the beamlets add in phase. Give a "
        "service area to design the array, or give a table of feeds and the boresight. If you "
        "give both, the feeds are kept, and the area is used only to find the lowest gain. The "
        "gain includes spillover, but no loss in the feed network.\n"
        "Example: for Italy from 13 E, the default antenna gives a beam that follows the "
        "peninsula and its islands.\n"
        "Source: Tomati, D'Onofrio and Carere (RAI), Simplified procedure for evaluating the "
        "coverage area of a multifeed shaped antenna."
    )
    keywords = tr("antenna,reflector,feed,array,horn,beamlet,contoured,service area,tomati")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Service area"),
                tr("The service area may be points, lines or polygons. One beam covers them all."),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            *p.satellite(),
            p.number(
                "FREQUENCY",
                tr("Frequency (GHz)"),
                tr("This is the frequency of the carrier."),
                12.0,
            ),
            p.number(
                "DIAMETER",
                tr("Reflector diameter (metres)"),
                tr("A larger reflector follows the area more closely, but needs more feeds."),
                3.0,
            ),
            p.number(
                "FOCAL_LENGTH",
                tr("Focal length (metres)"),
                tr("The focal length must be at least as large as the diameter."),
                4.5,
            ),
            p.advanced(
                p.number(
                    "CLEARANCE",
                    tr("Clearance (metres)"),
                    tr(
                        "This is the distance from the axis of the paraboloid to the near rim of "
                        "the reflector."
                    ),
                    0.3,
                )
            ),
            p.advanced(
                p.number(
                    "EDGE_TAPER",
                    tr("Edge taper (dB, negative)"),
                    tr("This is the level of one feed in the direction of the reflector's rim."),
                    -10.0,
                )
            ),
            p.advanced(
                p.choice(
                    "WEIGHTS",
                    tr("Power of the feeds"),
                    tr(
                        "Optimized powers raise the lowest gain in the area. Feeds that get no "
                        "power are left out."
                    ),
                    p.labelled(
                        FEED_WEIGHTS, tr("Optimized, to raise the lowest gain"), tr("Equal")
                    ),
                )
            ),
            p.advanced(
                p.number(
                    "CROSSOVER",
                    tr("Crossover (dB, negative)"),
                    tr(
                        "This is the level at which neighbouring beamlets meet. A value nearer to "
                        "0 needs more feeds."
                    ),
                    -3.0,
                )
            ),
            p.advanced(
                p.number(
                    "LATTICE_ANGLE",
                    tr("Lattice angle (degrees)"),
                    tr("This turns the square lattice of beamlets anticlockwise from east."),
                    0.0,
                )
            ),
            table(
                "FEEDS",
                tr("Table of feeds, instead of a design"),
                tr(
                    "The table needs the columns x_mm, y_mm and power. The power is linear, not "
                    "in dB. A positive x turns a beamlet south, and a positive y turns it west."
                ),
                optional=True,
            ),
            *p.boresight(optional=True),
            *p.new_beam(),
            p.sink(
                "OUTPUT_FEEDS",
                tr("Feeds"),
                tr(
                    "Each point is the centre of a beamlet, with the position of its feed and its "
                    "share of the power."
                ),
                p.POINTS,
            ),
            QgsProcessingOutputNumber("MIN_GAIN", tr("Lowest gain in the service area (dBi)")),
        ]

    def execute(self, run: Run) -> None:

        from ...satbeam_qgis.beams.multifeed.reflector import Reflector
        from ...satbeam_qgis.design.feeds.array import feed_array
        from ...satbeam_qgis.design.service_area import ServiceArea
        from ...satbeam_qgis.formats.tables.feeds import FEED_FIELDS, feed_features, feed_rows
        from ..layers.meanings import Meaning
        from ..layers.sinks import POINT
        from ..readers.beams import beam_values
        from ..readers.tables import read_table_parameter
        from ..writers.beams import write_beams

        reflector = Reflector(
            frequency_ghz=run.number("FREQUENCY"),
            diameter_m=run.number("DIAMETER"),
            focal_length_m=run.number("FOCAL_LENGTH"),
            clearance_m=run.number("CLEARANCE"),
            edge_taper_db=run.number("EDGE_TAPER"),
        )
        area = None
        if run.given("INPUT"):
            batch = run.source("INPUT").read(run.stage(0, 0.1))
            area = ServiceArea(batch.geometries, batch.labels, run.satellite())
        feeds = feed_rows(read_table_parameter(run, "FEEDS")) if run.given("FEEDS") else None
        aimed = run.given("BORE_LON") or run.given("BORE_LAT")
        beam, run.outputs.results["MIN_GAIN"] = feed_array(
            run.satellite(),
            reflector,
            area,
            feeds,
            (run.number("BORE_LON"), run.number("BORE_LAT")) if aimed else None,
            run.stage(0.1, 0.9),
            {
                "weights": run.choice("WEIGHTS"),
                "crossover_db": run.number("CROSSOVER"),
                "lattice_angle_deg": run.number("LATTICE_ANGLE"),
            },
            **beam_values(run, "multifeed beam"),
        )
        write_beams(run, [beam], run.stage(0.9, 1))
        meaning = Meaning("feeds", "feed")
        run.outputs.layer("OUTPUT_FEEDS", FEED_FIELDS, POINT, feed_features(beam), meaning)
