"""The parameters that the interference algorithms share."""

from ...satbeam_qgis.choices import STATION_PATTERNS
from ..translation import tr
from . import parameters as p

NOT_AN_EXAMINATION = tr(
    "This is a study. It is not the examination that the ITU's Radiocommunication Bureau makes of "
    "a filing."
)


def dish() -> list[p.Parameter]:
    return [
        p.number("DIAMETER", tr("Dish diameter (m)"), tr("The size of the station's dish."), 0.6),
        p.number(
            "FREQUENCY",
            tr("Frequency (GHz)"),
            tr("The downlink's frequency. With the diameter, it sets the dish's pattern."),
            12.0,
        ),
        p.choice(
            "STATION_PATTERN",
            tr("Earth station pattern"),
            tr(
                "The ITU-R Recommendation that gives the dish's gain off its axis. The dish must "
                "be at least 11 wavelengths across for BO.1443 and BO.1213, 20 for S.1428, 3 for "
                "S.465 and 50 for S.580."
            ),
            STATION_PATTERNS,
        ),
    ]


def stations(label: str | None = None) -> p.Parameter:
    help_text = tr("A layer of points, in any CRS. Their attributes are kept.")
    return p.source("INPUT", label or tr("Earth stations"), help_text, [p.POINTS])


def station_field(name: str, label: str) -> p.Parameter:
    help_text = tr("This field gives each station its own value, in place of the single number.")
    return p.advanced(p.field(f"{name}_FIELD", label, help_text, "INPUT", True))


def dish_fields() -> list[p.Parameter]:
    return [
        station_field("DIAMETER", tr("Diameter field (m)")),
        station_field("FREQUENCY", tr("Frequency field (GHz)")),
    ]


def networks() -> list[p.Parameter]:
    others = tr(
        "The beams that may interfere. To test frequency reuse, choose the wanted beams again."
    )
    return [
        p.beams("WANTED", tr("Wanted beams")),
        p.described(p.beams("INTERFERERS", tr("Interfering beams")), others),
    ]


def carrier_fields(of: str = "WANTED") -> list[p.Parameter]:
    return [
        p.field(
            "CHANNEL_FIELD",
            tr("Channel field"),
            tr(
                "A field of both beam layers. Only beams with the same value interfere. If it is "
                "not set, all beams do."
            ),
            of,
            True,
        ),
        p.field(
            "POLARISATION_FIELD",
            tr("Polarisation field"),
            tr(
                "A field of both beam layers, with H, V, LHCP or RHCP. Opposite beams interfere "
                "through the cross-polar patterns of the satellite and of the dish."
            ),
            of,
            True,
        ),
    ]


def spectrum_fields() -> list[p.Parameter]:
    return [
        p.field(
            "CENTRE_FIELD",
            tr("Centre frequency field (GHz)"),
            tr(
                "A field of both beam layers. An interferer then counts by the share of its "
                "bandwidth that overlaps the wanted carrier. If it is not set, all carriers have "
                "the same centre."
            ),
            "WANTED",
            True,
        ),
        p.field(
            "BANDWIDTH_FIELD",
            tr("Bandwidth field (MHz)"),
            tr("A field of both beam layers. It gives each carrier its own bandwidth."),
            "WANTED",
            True,
        ),
    ]


def noise() -> list[p.Parameter]:
    return [
        p.number(
            "BANDWIDTH",
            tr("Bandwidth of each carrier (MHz)"),
            tr("Each beam's EIRP is spread evenly over this bandwidth. The noise rise needs it."),
            optional=True,
        ),
        p.number(
            "NOISE_TEMPERATURE",
            tr("Noise temperature of the station (K)"),
            tr("The noise temperature of the whole receiving system. The noise rise needs it."),
            optional=True,
        ),
    ]


def station_keeping() -> p.Parameter:
    help_text = tr(
        "How far east or west each satellite may stray. Twice this angle comes off the separation "
        "of two satellites, so 0.1 turns 3 degrees into 2.8."
    )
    return p.number("STATION_KEEPING", tr("Station keeping (degrees)"), help_text, 0.0, True)


def uplink_ci() -> p.Parameter:
    help_text = tr(
        "The C/I of the uplink that feeds the wanted beams, as Uplink interference gives it. If "
        "it is set, the result is the C/I of both links together."
    )
    return p.number("UPLINK_CI", tr("C/I of the uplink (dB)"), help_text, optional=True)


def threshold() -> p.Parameter:
    return p.number(
        "THRESHOLD",
        tr("Required C/I (dB)"),
        tr("The map's colours change from bad to good at this level. It changes no value."),
        20.0,
    )
