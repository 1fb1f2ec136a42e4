"""The parameters that the interference algorithms share."""

from ...satbeam_qgis.choices import STATION_PATTERNS
from ..translation import tr
from . import parameters as p


def dish() -> list[p.Parameter]:
    return [
        p.number("DIAMETER", tr("Dish diameter (m)"), tr("Of the earth station."), 0.6),
        p.number("FREQUENCY", tr("Frequency (GHz)"), tr("Of the downlink."), 12.0),
        p.choice(
            "STATION_PATTERN",
            tr("Earth station pattern"),
            tr(
                "An ITU-R Recommendation. The least dish is 11 wavelengths across for bo1443 and "
                "bo1213, 20 for s1428, 3 for s465 and 50 for s580. Those two follow the ITU "
                "Bureau's patterns for a receiving dish, with a peak of 20 log(D/lambda) + 7.7 dBi."
            ),
            STATION_PATTERNS,
        ),
    ]


def stations() -> p.Parameter:
    return p.source("INPUT", tr("Earth stations"), tr("Points, in any CRS."), [p.POINTS])


def dish_fields() -> list[p.Parameter]:
    help_text = tr("Gives each station its own value, in place of the number.")
    return [
        p.field("DIAMETER_FIELD", tr("Diameter field (m)"), help_text, "INPUT", True),
        p.field("FREQUENCY_FIELD", tr("Frequency field (GHz)"), help_text, "INPUT", True),
    ]


def networks() -> list[p.Parameter]:
    return [p.beams("WANTED", tr("Wanted beams")), p.beams("INTERFERERS", tr("Interfering beams"))]


def carrier_fields() -> list[p.Parameter]:
    return [
        p.field(
            "CHANNEL_FIELD",
            tr("Channel field"),
            tr(
                "In both beam layers. Only beams with the same value interfere. If not set, all do."
            ),
            "WANTED",
            True,
        ),
        p.field(
            "POLARISATION_FIELD",
            tr("Polarisation field"),
            tr(
                "In both beam layers: H, V, LHCP or RHCP. Opposite beams interfere through the "
                "cross-polar patterns of the satellite and of the dish."
            ),
            "WANTED",
            True,
        ),
    ]


def threshold() -> p.Parameter:
    return p.number(
        "THRESHOLD",
        tr("Required C/I (dB)"),
        tr("The map's colours change from bad to good here. It changes no value."),
        20.0,
    )
