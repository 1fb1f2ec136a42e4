from ...satbeam_qgis.beams.envelope.choices import ANTENNA_AIMS, BOUNDS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr

_TOLERANCES = ("POINTING_ERROR", "ROTATION_ERROR", "STATION_KEEPING", "INCLINATION")


class EnvelopeBeam(Algorithm):
    identifier = "envelopebeam"
    title = tr("Beam envelope under errors")
    summary = tr("Gives the lowest or highest gain at each place under pointing and orbit errors.")
    details = tr(
        "The lowest envelope is the gain that each place is sure of. The highest is the most "
        "that it may get, for interference and pfd limits. As the satellite moves, the antenna "
        "is steered to stay on its boresight, with its east axis parallel to the equator. The "
        "result is a beam layer. Its relative levels still count from the peak of the beam "
        "without errors.\n"
        "Example: the lowest envelope of a minimum ellipse, under the errors that it was fitted "
        "for, has every station at or above -3 dB.\n"
        "Source: each beam's own model, searched over all the errors at once."
    )
    keywords = tr("tolerance,pointing error,station keeping,inclined orbit,worst case,guaranteed")

    def dialog(self) -> list[p.Parameter]:
        aim = p.choice(
            "AIM",
            tr("As the satellite moves, the antenna"),
            tr("An antenna that is not steered keeps its angle from the Earth's centre."),
            p.labelled(ANTENNA_AIMS, tr("Stays on its boresight"), tr("Is not steered")),
        )
        return [
            p.beams(),
            p.choice(
                "BOUND",
                tr("Envelope"),
                tr("Use the lowest for coverage and links, and the highest for interference."),
                p.labelled(BOUNDS, tr("Lowest gain"), tr("Highest gain")),
            ),
            *p.antenna_errors(),
            p.number(
                "STATION_KEEPING",
                tr("Station keeping (degrees)"),
                tr("The satellite may drift this far east or west of its slot."),
                0.0,
            ),
            p.number(
                "INCLINATION",
                tr("Inclination of the orbit (degrees)"),
                tr("Each day the satellite moves this far north and south, in a figure of eight."),
                0.0,
            ),
            aim,
            p.sink(
                "OUTPUT",
                tr("Envelopes"),
                tr("A beam layer, which keeps your own fields. A Shapefile cannot hold one."),
                p.POLYGONS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from qgis.core import QgsFields

        from ...satbeam_qgis.beams.envelope.motion import Tolerances
        from ...satbeam_qgis.design.envelopes import envelopes_of
        from ...satbeam_qgis.formats.records.beams import COLUMNS
        from ..readers.beams import read_beams
        from ..writers.beams import write_beams

        pointing, rotation, drift, inclination = map(run.number, _TOLERANCES)
        tolerances = Tolerances(pointing, rotation, drift, inclination, run.choice("AIM"))
        envelopes = envelopes_of(read_beams(run), tolerances, run.choice("BOUND"))
        source, own = run.source("BEAMS"), QgsFields()
        for field in source.fields:
            if field.name().lower() not in (*COLUMNS, "fid"):
                own.append(field)
        values = [[feature[name] for name in own.names()] for feature in source.features()]
        write_beams(run, envelopes, run.progress, "OUTPUT", own, values)
