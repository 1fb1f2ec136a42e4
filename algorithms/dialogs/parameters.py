"""Parameter definitions, and the groups of them that algorithms share.

Numbers have no limits here: the engine checks them, and its messages say what is allowed.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)

from ...satbeam_qgis import choices
from ..translation import tr
from .angles import latitude as latitude
from .angles import longitude as longitude

Parameter: TypeAlias = QgsProcessingParameterDefinition
POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector


def described(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(parameter: Parameter) -> Parameter:
    parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return parameter


def number(
    name: str, label: str, help_text: str, default: float | None = None, optional: bool = False
) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Double
    return described(QgsProcessingParameterNumber(name, label, kind, default, optional), help_text)


def choice(
    name: str, label: str, help_text: str, options: Sequence[str], optional: bool = False
) -> Parameter:
    """One that is added to a released algorithm is `optional`, or saved models become invalid."""
    parameter = QgsProcessingParameterEnum(
        name, label, list(options), False, options[0], optional, usesStaticStrings=True
    )
    return described(parameter, help_text)


def flag(name: str, label: str, help_text: str) -> Parameter:
    return described(QgsProcessingParameterBoolean(name, label, False), help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Parameter:
    return described(QgsProcessingParameterString(name, label, default, optional=True), help_text)


def source(
    name: str, label: str, help_text: str, kinds: Sequence[Any], optional: bool = False
) -> Parameter:
    parameter = QgsProcessingParameterFeatureSource(name, label, list(kinds), optional=optional)
    return described(parameter, help_text)


def field(name: str, label: str, help_text: str, of: str, optional: bool = False) -> Parameter:
    parameter = QgsProcessingParameterField(name, label, None, of, optional=optional)
    return described(parameter, help_text)


def file(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    return described(QgsProcessingParameterFile(name, label, fileFilter=file_filter), help_text)


def sink(name: str, label: str, help_text: str, kind: Any) -> Parameter:
    """Every output but OUTPUT is optional."""
    main = name == "OUTPUT"
    parameter = QgsProcessingParameterFeatureSink(name, label, kind, None, not main, main)
    return described(parameter, help_text)


def raster(label: str) -> Parameter:
    return described(
        QgsProcessingParameterRasterDestination("OUTPUT", label),
        tr("A Float32 GeoTIFF, sampled at pixel centres, with no data past the horizon."),
    )


def satellite(optional: bool = False) -> list[Parameter]:
    position = longitude(
        "SAT_LON",
        tr("Satellite longitude (degrees)"),
        tr("Write it as 61.5 W, 61.5W or -61.5. A number with no letter is in degrees east."),
        optional=optional,
    )
    return [position, *orbit()]


def orbit() -> list[Parameter]:
    """What places a satellite besides its longitude."""
    rare = [
        latitude(
            "SAT_LAT",
            tr("Satellite latitude (degrees)"),
            tr("Set this for a satellite in an inclined orbit. Write it as 2 S or -2."),
            0.0,
        ),
        number(
            "ORBIT_RADIUS",
            tr("Orbit radius (km)"),
            tr("From the Earth's centre."),
            choices.ORBIT_RADIUS_KM,
        ),
        choice(
            "EARTH",
            tr("Shape of the Earth"),
            tr("ITU planning uses a sphere of 6378.2 km. WGS 84 differs by up to 0.034 degrees."),
            choices.EARTHS,
        ),
    ]
    return [advanced(parameter) for parameter in rare]


def axes() -> Parameter:
    return choice(
        "AXES",
        tr("Axes"),
        tr("pitch/roll and az/el are in degrees; u/v are east and north direction cosines."),
        choices.AXES,
    )


def boresight(optional: bool = False) -> list[Parameter]:
    aim = tr("This is where the beam's axis meets the ground. Write it as {}.")
    east, north = aim.format(tr("70 W or -70")), aim.format(tr("33.5 S or -33.5"))
    return [
        longitude("BORE_LON", tr("Boresight longitude (degrees)"), east, optional=optional),
        latitude("BORE_LAT", tr("Boresight latitude (degrees)"), north, optional=optional),
    ]


def pattern() -> Parameter:
    return choice(
        "PATTERN",
        tr("Reference pattern"),
        tr("The ITU pattern that gives the gain off the axis."),
        choices.SATELLITE_PATTERNS,
    )


def roll_off_beamlet() -> Parameter:
    help_text = tr("For fast roll-off: 0.6 in Regions 1 and 3, 0.8 in Region 2.")
    return number("BEAMLET", tr("Beamlet width (degrees)"), help_text, 0.6)


def levels(usual: str | None = None) -> Parameter:
    usual = usual or tr(
        "2, 4, 6, 10 and 20 dB below the peak, once that is rounded to a whole dB; for "
        "crosspolar, -32, -34, -36 and -40"
    )
    help_text = tr("In the quantity's unit, such as -2,-4,-6. If not set: {}.").format(usual)
    return text("LEVELS", tr("Levels"), help_text)


def outside_data(dialog_default: str) -> Parameter:
    help_text = tr(
        "Where a beam's contours or grid end, keep gives extrapolated values, marked by in_data, "
        "and blank gives none. Dialogs start with {}."
    ).format(dialog_default)
    parameter = choice(
        "OUTSIDE_DATA", tr("Outside the data"), help_text, choices.OUTSIDE_DATA, True
    )
    parameter.setGuiDefaultValueOverride(dialog_default)
    return parameter


def areas() -> Parameter:
    help_text = tr("Countries or regions, in any CRS. Their attributes are kept.")
    return source("AREAS", tr("Areas"), help_text, [POLYGONS], optional=True)


def only_reached() -> Parameter:
    help_text = tr(
        "Keeps only the rows in which some of the area reaches the level. They keep their "
        "polygons, and the area with the best mean value comes first. It is on in the dialog, and "
        "off in scripts."
    )
    label = tr("List only the areas that are reached, best first")
    parameter = QgsProcessingParameterBoolean("ONLY_REACHED", label, False, optional=True)
    parameter.setGuiDefaultValueOverride(True)
    return described(parameter, help_text)


def contour_polygons() -> Parameter:
    return sink(
        "OUTPUT_POLYGONS", tr("Contour polygons"), tr("The area at or above each level."), POLYGONS
    )


def map_outputs(label: str, usual_levels: str | None = None) -> list[Parameter]:
    """The last parameters of an algorithm that maps a quantity."""
    contours = sink(
        "OUTPUT_CONTOURS", tr("Contours"), tr("Dashed where they rest on no data."), LINES
    )
    contours.setCreateByDefault(True)  # in the dialog only; they carry the line at a threshold
    by_area = tr("A row for each area and level, as Coverage gives. With no areas, for the Earth.")
    return [
        levels(usual_levels),
        areas(),
        only_reached(),
        *map(advanced, grid()),
        raster(label),
        contours,
        contour_polygons(),
        sink("OUTPUT_AREAS", tr("Figures by area"), by_area, ANY_GEOMETRY),
    ]


def levels_are() -> Parameter:
    return choice(
        "LEVELS_ARE",
        tr("Contour levels are"),
        tr("Relative to the peak, or absolute. With auto, an unclear case is an error."),
        choices.LEVEL_CONVENTIONS,
    )


def interpolation() -> Parameter:
    parameter = choice(
        "INTERPOLATION",
        tr("Interpolation"),
        tr(
            "main-lobe follows an antenna's main lobe, and is closer to it; dialogs start with it. "
            "akima1986 is straight in dB, as the 1986 report has it."
        ),
        choices.INTERPOLATIONS,
        optional=True,
    )
    parameter.setGuiDefaultValueOverride("main-lobe")
    return parameter


def single_level_beamlet() -> Parameter:
    help_text = tr("For a beam with one level. If not set, it is estimated from the contour.")
    return number("BEAMLET", tr("Beamlet width (degrees)"), help_text, optional=True)


def repairs() -> Parameter:
    help_text = tr("Each stretch of a contour that was left out, moved or added, and why.")
    return sink("OUTPUT_REPAIRS", tr("Repairs"), help_text, LINES)


def residual() -> Parameter:
    return number(
        "RESIDUAL",
        tr("Residual level (in the unit)"),
        tr("The level far from the beam. If not set: 0 dBi for a gain, else 30 dB below the peak."),
        optional=True,
    )


def new_beam() -> list[Parameter]:
    """The last parameters of every algorithm that makes beams."""
    return [
        text("NAME", tr("Beam name"), tr("Shown on maps, and in results that use the beam.")),
        number(
            "POWER",
            tr("Power into the antenna (dBW)"),
            tr("Needed for EIRP and power flux density, when the peak is a gain in dBi."),
            optional=True,
        ),
        sink(
            "OUTPUT",
            tr("Beams"),
            tr("A beam layer, for the algorithms that use a beam. A Shapefile cannot hold one."),
            POLYGONS,
        ),
    ]


def beams(name: str = "BEAMS", label: str | None = None) -> Parameter:
    help_text = tr("A beam layer made by SatBeam.")
    return source(name, label or tr("Beams"), help_text, [POLYGONS])


def quantity() -> Parameter:
    return choice(
        "QUANTITY",
        tr("Quantity"),
        tr(
            "relative and crosspolar: dB from the co-polar peak. absolute: in the beam's unit. "
            "eirp: dBW. pfd: dBW/m2 at each place's own slant range."
        ),
        choices.QUANTITIES,
    )


def combine() -> Parameter:
    return choice(
        "COMBINE",
        tr("Combine beams by"),
        tr("best: the highest level. sum: the sum of their powers."),
        choices.COMBINATIONS,
    )


def space() -> Parameter:
    return choice(
        "SPACE",
        tr("Space"),
        tr("map: on the Earth. view: in the satellite's pitch and roll."),
        choices.SPACES,
    )


def grid() -> list[Parameter]:
    return [
        described(
            QgsProcessingParameterCrs("TARGET_CRS", tr("CRS of a map"), "EPSG:4326", True),
            tr("Not used in the satellite's view."),
        ),
        described(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr("If not set, the raster frames the beams down to 20 dB below their peaks."),
        ),
        number(
            "PIXEL_SIZE",
            tr("Pixel size (units of the CRS)"),
            tr("If not set, the raster is about 2,000 pixels across."),
            optional=True,
        ),
    ]


def text_file(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    """Every output but OUTPUT is optional."""
    main = name == "OUTPUT"
    parameter = QgsProcessingParameterFileDestination(
        name, label, file_filter, None, not main, main
    )
    return described(parameter, help_text)


def html_file(name: str, label: str, help_text: str) -> Parameter:
    """QGIS knows an HTML output by its filter, and lists it in the results viewer."""
    return text_file(name, label, help_text, tr("HTML files") + " (*.html *.htm)")
