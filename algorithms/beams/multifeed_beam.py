from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputNumber

from ...satbeam_qgis.choices import FEED_WEIGHTS
from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.reporting import warn
from .. import parameters as p
from ..base import Algorithm
from ..table_parameter import table
from ..translation import tr

if TYPE_CHECKING:
    from ...satbeam_qgis.beams import multifeed
    from ...satbeam_qgis.beams.reflector import Reflector
    from ..support.run import Run


class MultifeedBeam(Algorithm):
    identifier = "multifeedbeam"
    title = tr("Multifeed shaped beam")
    summary = tr("Designs a feed array for a service area, or makes the beam of given feeds.")
    details = tr(
        "Each feed of an offset reflector makes a beamlet, and the beamlets add in phase. Give a "
        "service area to design the array, or a table of feeds and the boresight. With both, the "
        "feeds are kept and the area gives only the lowest gain. Gain includes spillover, but no "
        "loss in the feed network.\n"
        "Example: Italy from 13 E, with the default antenna, gives a beam that follows the "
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
                tr("Points, lines or polygons. One beam covers them all."),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            *p.satellite(),
            p.number("FREQUENCY", tr("Frequency (GHz)"), tr("Of the carrier."), 12.0),
            p.number(
                "DIAMETER",
                tr("Reflector diameter (metres)"),
                tr("A larger one follows the area more closely, with more feeds."),
                3.0,
            ),
            p.number(
                "FOCAL_LENGTH",
                tr("Focal length (metres)"),
                tr("The model needs it to be at least the diameter."),
                4.5,
            ),
            p.number(
                "CLEARANCE",
                tr("Clearance (metres)"),
                tr("From the paraboloid's axis to the reflector's near rim."),
                0.3,
            ),
            p.number(
                "EDGE_TAPER",
                tr("Edge taper (dB, negative)"),
                tr("A feed's level toward the reflector's rim."),
                -10.0,
            ),
            p.choice(
                "WEIGHTS",
                tr("Power of the feeds"),
                tr("optimized raises the lowest gain in the area, and leaves out idle feeds."),
                FEED_WEIGHTS,
            ),
            p.advanced(
                p.number(
                    "CROSSOVER",
                    tr("Crossover (dB, negative)"),
                    tr("Where neighbouring beamlets meet. Nearer to 0 takes more feeds."),
                    -3.0,
                )
            ),
            p.advanced(
                p.number(
                    "LATTICE_ANGLE",
                    tr("Lattice angle (degrees)"),
                    tr("Turns the square lattice of beamlets anticlockwise from east."),
                    0.0,
                )
            ),
            table(
                "FEEDS",
                tr("Feeds, in place of a design"),
                tr("Columns x_mm, y_mm and power (not in dB). +x turns a beamlet south, +y west."),
                optional=True,
            ),
            *p.boresight(optional=True),
            *p.new_beam(),
            p.sink(
                "OUTPUT_FEEDS",
                tr("Feeds"),
                tr("Each beamlet's centre, with its feed's position and share of the power."),
                p.POINTS,
            ),
            QgsProcessingOutputNumber("MIN_GAIN", tr("Lowest gain in the service area (dBi)")),
        ]

    def execute(self, run: "Run") -> None:

        from ...satbeam_qgis.beams.reflector import Reflector
        from ...satbeam_qgis.design.multifeed import design_array, lowest_gain_dbi
        from ...satbeam_qgis.design.service_area import ServiceArea
        from ...satbeam_qgis.formats.feeds import FEED_FIELDS, feed_features
        from ..support.beam_layers import beam_values, write_beams
        from ..support.sinks import POINT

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
        if run.given("FEEDS"):
            beam = _from_table(run, reflector)
            if area:
                warn("FEEDS fixes the array, so nothing is designed. INPUT gives only MIN_GAIN.")
        elif area:
            aimed = run.given("BORE_LON") or run.given("BORE_LAT")
            beam = design_array(
                area,
                reflector,
                weights=run.choice("WEIGHTS"),
                crossover_db=run.number("CROSSOVER"),
                lattice_angle_deg=run.number("LATTICE_ANGLE"),
                bore_lonlat_deg=(run.number("BORE_LON"), run.number("BORE_LAT")) if aimed else None,
                progress=run.stage(0.1, 0.8),
                **beam_values(run, "multifeed beam"),
            )
        else:
            raise SatBeamError("Give a service area as INPUT, or a table of FEEDS and a boresight.")
        run.results["MIN_GAIN"] = lowest_gain_dbi(beam, area, run.stage(0.8, 0.9)) if area else None
        write_beams(run, [beam], run.stage(0.9, 1))
        run.check_cancelled()
        sink = run.sink("OUTPUT_FEEDS", FEED_FIELDS, POINT)
        for point, values in feed_features(beam):
            sink.add(point, values)


def _from_table(run: "Run", reflector: "Reflector") -> "multifeed.MultifeedBeam":
    from ...satbeam_qgis.design.multifeed import beam_from_feeds
    from ...satbeam_qgis.formats.feeds import feed_rows
    from ..support.beam_layers import beam_values
    from ..support.table_layers import read_table_parameter

    feeds = read_table_parameter(run, "FEEDS")
    return beam_from_feeds(
        reflector,
        feed_rows(feeds),
        [f"{label} of {feeds.name}" for label in feeds.labels],
        satellite=run.satellite(),
        bore_lon_deg=run.number("BORE_LON"),
        bore_lat_deg=run.number("BORE_LAT"),
        **beam_values(run, "multifeed beam"),
    )
