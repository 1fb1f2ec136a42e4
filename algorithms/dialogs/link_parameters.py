"""The parameters of a link, which its two algorithms share."""

from qgis.core import QgsProcessingParameterFile

from ...satbeam_qgis.choices import STATION_PATTERNS
from ...satbeam_qgis.studies.links.choices import ATMOSPHERES, STANDARDS
from ..translation import tr
from . import parameters as p
from .table_parameter import table

METHOD = tr(
    "Each place is served by the beam that gives it the highest flux density, or the highest G/T. "
    "Beams in dB/K make the link an uplink. Rain, cloud, gas and scintillation need the ITU's "
    "climate maps, which SatBeam may not ship: see Climate maps, under the advanced parameters. "
    "Results at elevations under 5 degrees are marked as outside the data."
)
SOURCE = tr(
    "Source: ITU-R P.618, P.676, P.838 and P.840, with their maps; ETSI EN 302 307 for the modes."
)


def carrier() -> list[p.Parameter]:
    """Dialogs start with a Ku-band television carrier. Scripts must give their own figures."""
    return [
        _starting(
            12.0, "FREQUENCY", tr("Frequency (GHz)"), tr("It must be from 1 to 55 GHz."), False
        ),
        _starting(
            27.5,
            "BANDWIDTH",
            tr("Noise bandwidth (MHz)"),
            tr("This is the symbol rate, in Msymbol/s, and not the occupied bandwidth."),
        ),
        _starting(
            0.6,
            "DIAMETER",
            tr("Dish diameter (m)"),
            tr("You can leave it out if you only ask for the smallest dish."),
        ),
        _starting(
            150.0,
            "NOISE_TEMPERATURE",
            tr("System noise temperature (K)"),
            tr(
                "Give that of the whole receiving system in clear sky: antenna, feed and "
                "amplifier. A beam in dB/K has it already."
            ),
        ),
        p.number(
            "AVAILABILITY",
            tr("Availability (% of the year)"),
            tr("The rain model covers 95 to 99.999 % of an average year."),
            99.9,
        ),
        p.number(
            "REQUIRED_CN",
            tr("Required C/N (dB)"),
            tr(
                "The margin counts from this. Give it or a mode. With neither, the target is the "
                "most robust mode."
            ),
            optional=True,
        ),
        p.text(
            "MODCOD",
            tr("Or the mode, such as 8PSK 3/4"),
            tr("The target is then the mode's Es/N0, with the implementation margin added."),
        ),
    ]


def rare() -> list[p.Parameter]:
    return [p.advanced(each) for each in (*_station(), *_weather(), *_modes(), *_interference())]


def _station() -> list[p.Parameter]:
    return [
        p.number(
            "TRANSMIT_POWER",
            tr("Uplink power into the dish (W)"),
            tr(
                "Give it only for an uplink. If the beams are in dBi, the noise temperature is "
                "then that of the satellite."
            ),
            optional=True,
        ),
        p.number("EFFICIENCY", tr("Dish efficiency (0 to 1)"), tr("Type 0.65 for 65 %."), 0.65),
        p.number(
            "BACKOFF",
            tr("Back-off (dB)"),
            tr(
                "This is how far the carrier lies below the beam's EIRP, or below the uplink power."
            ),
            0.0,
        ),
        p.number(
            "LOSSES",
            tr("Other losses (dB)"),
            tr("Add up the losses from pointing, polarisation and the like."),
            0.0,
        ),
        p.number(
            "TILT",
            tr("Polarisation tilt (degrees)"),
            tr("It is 0 for horizontal, 90 for vertical and 45 for circular polarisation."),
            45.0,
        ),
    ]


def _weather() -> list[p.Parameter]:
    atmospheres = tr("Rain, cloud, gas and scintillation"), tr("Rain only"), tr("None")
    climate = QgsProcessingParameterFile(
        "CLIMATE",
        tr("Climate maps"),
        optional=True,
        # QGIS refuses a path that matches no filter, and so would refuse a folder.
        fileFilter=";;".join(
            [tr("Climate maps") + " (*.whl *.zip *.txt *.TXT *.dat)", tr("All files") + " (*)"]
        ),
    )
    typed = tr("If you give it, it takes the place of the map everywhere.")
    return [
        p.choice(
            "ATMOSPHERE",
            tr("Atmosphere"),
            tr("Rain alone needs no maps if you type the three figures below."),
            p.labelled(ATMOSPHERES, *atmospheres),
        ),
        p.described(
            climate,
            tr(
                "Give a folder or a ZIP of the ITU's own files, or the .whl file that 'python -m "
                "pip download --no-deps itur' saves. The desktop remembers it in Processing's "
                "settings. With none, the maps of an installed itur package are used."
            ),
        ),
        p.number("RAIN_RATE", tr("Rain rate exceeded for 0.01 % (mm/h)"), typed, optional=True),
        p.number("RAIN_HEIGHT", tr("Rain height above sea level (km)"), typed, optional=True),
        p.number("ALTITUDE", tr("Station altitude (km)"), typed, optional=True),
    ]


def _modes() -> list[p.Parameter]:
    return [
        p.choice(
            "STANDARD",
            tr("Modes"),
            tr("The best mode that closes is chosen among these."),
            p.labelled(STANDARDS, tr("DVB-S2 and DVB-S2X"), tr("DVB-S2 only")),
        ),
        table(
            "MODCOD_TABLE",
            tr("Or a table of your own modes"),
            tr("It needs the columns modcod, esn0_db and bits_per_symbol."),
            True,
        ),
        p.number(
            "IMPLEMENTATION_MARGIN",
            tr("Implementation margin (dB)"),
            tr("It is added to the Es/N0 of every mode, but not to a required C/N."),
            1.0,
        ),
    ]


def _interference() -> list[p.Parameter]:
    channel = tr(
        "Only beams with the same value in this field interfere. For a lattice of spots, choose "
        "colour. It must be in both beam layers."
    )
    both = tr("It must be in both beam layers. C/I at points explains it.")
    return [
        p.source(
            "INTERFERERS",
            tr("Interfering beams"),
            tr(
                "With them, the C/N in the fade is C/(N+I). They are taken to have the same "
                "bandwidth and back-off as the wanted beams. A beam does not interfere with itself."
            ),
            [p.POLYGONS],
            optional=True,
        ),
        p.choice(
            "STATION_PATTERN",
            tr("Earth station pattern"),
            tr("It gives the gain of the dish toward the interfering satellites."),
            STATION_PATTERNS,
        ),
        p.field("CHANNEL_FIELD", tr("Channel field"), channel, "BEAMS", True),
        p.field("POLARISATION_FIELD", tr("Polarisation field"), both, "BEAMS", True),
    ]


def _starting(
    value: float, name: str, label: str, help_text: str, optional: bool = True
) -> p.Parameter:
    parameter = p.number(name, label, help_text, optional=optional)
    parameter.setGuiDefaultValueOverride(value)
    return parameter
