"""Parameter definitions, and the groups of them that algorithms share.

Numbers have no limits here: the engine checks them, and its messages say what is allowed.
"""

from collections.abc import Mapping, Sequence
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
from .choice_labels import metadata_for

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
    name: str,
    label: str,
    help_text: str,
    options: Sequence[str] | Mapping[str, str],
    optional: bool = False,
) -> Parameter:
    """`options` maps each stored name to its label, or lists names that have a shared label.

    One that is added to a released algorithm is `optional`, or saved models become invalid.
    """
    names = list(options)
    parameter = QgsProcessingParameterEnum(
        name, label, names, False, names[0], optional, usesStaticStrings=True
    )
    parameter.setMetadata(metadata_for(options))
    return described(parameter, help_text)


def labelled(options: Sequence[str], *labels: str) -> dict[str, str]:
    return dict(zip(options, labels, strict=True))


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
        tr(
            "The result is a Float32 GeoTIFF. Each pixel holds the value at its centre, and "
            "pixels beyond the horizon hold no data."
        ),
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
            tr("The radius is measured from the centre of the Earth."),
            choices.ORBIT_RADIUS_KM,
        ),
        choice(
            "EARTH",
            tr("Shape of the Earth"),
            tr(
                "ITU planning uses a sphere with a radius of 6378.2 km. With WGS 84, directions "
                "differ by up to 0.034 degrees."
            ),
            choices.EARTHS,
        ),
    ]
    return [advanced(parameter) for parameter in rare]


def axes() -> Parameter:
    return choice(
        "AXES",
        tr("Axes"),
        tr(
            "This chooses the coordinates of the satellite's view. The direction cosines u and v "
            "point east and north."
        ),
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
        tr("This ITU pattern gives the gain away from the beam's axis."),
        choices.SATELLITE_PATTERNS,
    )


def min_beamwidth() -> Parameter:
    return number(
        "MIN_BEAMWIDTH",
        tr("Minimum beamwidth (degrees)"),
        tr("Neither axis will be narrower than this. It may be 0."),
        0.6,
    )


def antenna_errors() -> list[Parameter]:
    return [
        number(
            "POINTING_ERROR",
            tr("Pointing error (degrees)"),
            tr("The error may be in any direction."),
            0.1,
        ),
        number(
            "ROTATION_ERROR",
            tr("Rotation error (degrees)"),
            tr("The beam may turn this far about its axis, in either direction."),
            1.0,
        ),
    ]


def roll_off_beamlet() -> Parameter:
    help_text = tr(
        "The fast roll-off pattern uses this width. It is 0.6 in Regions 1 and 3, and 0.8 in "
        "Region 2."
    )
    return number("BEAMLET", tr("Beamlet width (degrees)"), help_text, 0.6)


def levels(usual: str | None = None) -> Parameter:
    usual = usual or tr(
        "2, 4, 6, 10 and 20 dB below the peak, which is first rounded to a whole dB. For "
        "cross-polar gain they are -32, -34, -36 and -40"
    )
    help_text = tr(
        "Give the levels in the unit of the quantity, with commas between them. If you give none, "
        "the levels are {}."
    ).format(usual)
    return text("LEVELS", tr("Levels"), help_text)


def outside_data(dialog_default: str) -> Parameter:
    help_text = tr(
        "A beam's data ends at its lowest contour, or at the edge of its grid. Beyond that, you "
        "can keep the extrapolated values, which the field in_data marks, or leave the result "
        "blank."
    )
    parameter = choice(
        "OUTSIDE_DATA", tr("Outside the data"), help_text, choices.OUTSIDE_DATA, True
    )
    parameter.setGuiDefaultValueOverride(dialog_default)
    return parameter


def areas() -> Parameter:
    help_text = tr(
        "Give a layer of countries or regions, in any CRS, to get figures for each one. Their "
        "attributes are kept."
    )
    return source("AREAS", tr("Areas"), help_text, [POLYGONS], optional=True)


def only_reached() -> Parameter:
    help_text = tr(
        "This keeps only the rows in which some part of the area reaches the level. The rows keep "
        "their polygons, and the area with the best mean value comes first. The option is on in "
        "the dialog, and off in scripts."
    )
    label = tr("List only the areas that are reached, best first")
    parameter = QgsProcessingParameterBoolean("ONLY_REACHED", label, False, optional=True)
    parameter.setGuiDefaultValueOverride(True)
    return described(parameter, help_text)


def contour_polygons() -> Parameter:
    return sink(
        "OUTPUT_POLYGONS",
        tr("Contour polygons"),
        tr("Each polygon is the area in which the value reaches a level, or is better."),
        POLYGONS,
    )


def map_outputs(label: str, usual_levels: str | None = None) -> list[Parameter]:
    """The last parameters of an algorithm that maps a quantity."""
    contours = sink(
        "OUTPUT_CONTOURS",
        tr("Contours"),
        tr(
            "The lines are dashed where they lie outside the beam's data. A threshold is "
            "drawn as a heavy red line."
        ),
        LINES,
    )
    contours.setCreateByDefault(True)  # in the dialog only; they carry the line at a threshold
    by_area = tr(
        "There is a row for each area and level, as in the algorithm Coverage. If you give no "
        "areas, the figures are for the whole Earth."
    )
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
        tr(
            "The levels may be relative to the peak, or absolute. If SatBeam is left to decide "
            "and the case is unclear, it stops and asks you to choose."
        ),
        labelled(
            choices.LEVEL_CONVENTIONS,
            tr("Decide automatically"),
            tr("Relative to the peak"),
            tr("Absolute"),
        ),
    )


def interpolation() -> Parameter:
    parameter = choice(
        "INTERPOLATION",
        tr("Interpolation"),
        tr(
            "Between contours, the gain can curve as an antenna's main lobe does, which is closer "
            "to a real beam. It can also be straight in dB, as in Akima's report of 1986."
        ),
        choices.INTERPOLATIONS,
        optional=True,
    )
    parameter.setGuiDefaultValueOverride("main-lobe")
    return parameter


def unit(options: Sequence[str], optional: bool = False) -> Parameter:
    help_text = tr(
        "This says whether the levels are a gain, an EIRP, a G/T, or only relative to the peak."
    )
    return choice("UNIT", tr("Unit"), help_text, options, optional)


def single_level_beamlet() -> Parameter:
    help_text = tr(
        "This is used only for a beam that has one contour level. If it is not set, it is "
        "estimated from the contour."
    )
    return number("BEAMLET", tr("Beamlet width (degrees)"), help_text, optional=True)


def repairs() -> Parameter:
    help_text = tr(
        "This layer shows each part of a contour that was left out, moved or added, and gives the "
        "reason."
    )
    return sink("OUTPUT_REPAIRS", tr("Repairs"), help_text, LINES)


def residual() -> Parameter:
    return number(
        "RESIDUAL",
        tr("Residual level (in the chosen unit)"),
        tr(
            "This is the level far from the beam. If it is not set, it is 0 dBi for a gain, and "
            "30 dB below the peak for any other unit."
        ),
        optional=True,
    )


def new_beam() -> list[Parameter]:
    """The last parameters of every algorithm that makes beams."""
    return [
        text(
            "NAME",
            tr("Beam name"),
            tr("The name appears on maps, and in the results that use the beam."),
        ),
        number(
            "POWER",
            tr("Power into the antenna (dBW)"),
            tr(
                "If the peak is a gain in dBi, this power is needed to compute EIRP and power "
                "flux density."
            ),
            optional=True,
        ),
        sink(
            "OUTPUT",
            tr("Beams"),
            tr(
                "The result is a beam layer, which the other algorithms take as input. It cannot "
                "be saved as a Shapefile."
            ),
            POLYGONS,
        ),
    ]


def beams(name: str = "BEAMS", label: str | None = None) -> Parameter:
    help_text = tr("Choose a beam layer that SatBeam made.")
    return source(name, label or tr("Beams"), help_text, [POLYGONS])


def quantity() -> Parameter:
    return choice(
        "QUANTITY",
        tr("Quantity"),
        tr(
            "Relative and cross-polar gain are in dB from the co-polar peak. The absolute level "
            "is in the beam's own unit: dBi, dBW or dB/K. Power flux density uses the slant range "
            "of each place."
        ),
        choices.QUANTITIES,
    )


def combine() -> Parameter:
    return choice(
        "COMBINE",
        tr("Where beams overlap"),
        tr(
            "The result at each place is either the level of the strongest beam, or the sum of "
            "the powers of all the beams."
        ),
        choices.COMBINATIONS,
    )


def space() -> Parameter:
    return choice(
        "SPACE",
        tr("Draw the result"),
        tr(
            "The result can lie on the Earth, or in the satellite's view, where the coordinates "
            "are pitch and roll."
        ),
        choices.SPACES,
    )


def grid() -> list[Parameter]:
    return [
        described(
            QgsProcessingParameterCrs("TARGET_CRS", tr("CRS of the raster"), "EPSG:4326", True),
            tr("This is not used for a raster in the satellite's view."),
        ),
        described(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr("If it is not set, the raster covers the beams down to 20 dB below their peaks."),
        ),
        number(
            "PIXEL_SIZE",
            tr("Pixel size (units of the CRS)"),
            tr("If it is not set, the raster is about 2,000 pixels across."),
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
