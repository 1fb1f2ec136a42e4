from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterNumber

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class SpotBeams(Algorithm):
    identifier = "spotbeams"
    title = tr("Spot beam lattice")
    summary = tr("Covers an area with a hexagonal lattice of spots, coloured for frequency reuse.")
    details = tr(
        "Every place in the area is at or above the crossover level. The lattice is shifted and "
        "turned in the satellite's view to use the fewest beams. With no area, it has rings of "
        "beams round a boresight. A spot is the beam of a uniform dish, or a round beam with an "
        "ITU pattern. The most is 10,000 beams.\n"
        "Example: Australia from 140 E, with a beamwidth of 0.6 degrees, takes 92 beams. For "
        "their C/I, give the result to C/I raster as both layers, with colour as the channel.\n"
        "Source: the lattice of 3GPP TR 38.821."
    )
    keywords = tr("spot,multibeam,hts,hexagonal,lattice,frequency reuse,colour,color,cell,3gpp")

    def dialog(self) -> list[p.Parameter]:
        rare = [
            p.pattern(),
            p.number(
                "SPACING",
                tr("Spacing (degrees)"),
                tr("Between the axes of neighbours. If it is set, the crossover follows from it."),
                optional=True,
            ),
            *p.boresight(optional=True),
            _count(
                "RINGS",
                tr("Rings (round the boresight)"),
                tr("With no area: 1 ring gives 7 beams, 2 give 19, and 3 give 37."),
            ),
        ]
        return [
            p.source(
                "INPUT",
                tr("Service area"),
                tr("Points, lines or polygons. Or give a boresight and rings, under Advanced."),
                [p.ANY_GEOMETRY],
                optional=True,
            ),
            *p.satellite(),
            p.number(
                "BEAMWIDTH",
                tr("Beamwidth (degrees)"),
                tr("The full half-power width of a spot. Or give a diameter and a frequency."),
                optional=True,
            ),
            p.number(
                "DIAMETER",
                tr("Satellite dish diameter (m)"),
                tr("A uniform aperture, in place of the beamwidth and the pattern."),
                optional=True,
            ),
            p.number(
                "FREQUENCY", tr("Frequency (GHz)"), tr("Needed with a diameter."), optional=True
            ),
            p.number(
                "CROSSOVER",
                tr("Crossover level (dB)"),
                tr("Relative to the peak, where three beams meet: from -15 to -0.1."),
                -3.0,
                optional=True,
            ),
            _count("COLOURS", tr("Colours (1, 3, 4 or 7)"), tr("For frequency reuse."), 4),
            *map(p.advanced, rare),
            *p.new_beam(),
            QgsProcessingOutputNumber("BEAM_COUNT", tr("Beams")),
            QgsProcessingOutputNumber("CENTRED_COUNT", tr("Beams with no shift and no turn")),
            QgsProcessingOutputNumber("SPACING_DEGREES", tr("Spacing (degrees)")),
            QgsProcessingOutputNumber("CROSSOVER_LEVEL", tr("Crossover level (dB)")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.service_area import ServiceArea
        from ...satbeam_qgis.design.spots.lattice import Spots, spot_lattice
        from ..layers.sinks import with_columns
        from ..readers.beams import beam_values
        from ..writers.beams import write_beams

        satellite, area, aim = run.satellite(), None, None
        spots = Spots(
            diameter_m=run.optional_number("DIAMETER"),
            frequency_ghz=run.optional_number("FREQUENCY"),
            beamwidth_deg=run.optional_number("BEAMWIDTH"),
            pattern=run.choice("PATTERN"),
            crossover_db=run.number("CROSSOVER"),
            spacing_deg=run.optional_number("SPACING"),
            colours=run.number("COLOURS"),
            **beam_values(run, "spot"),
        )
        if run.given("INPUT"):
            batch = run.source("INPUT").read(run.stage(0, 0.1))
            area = ServiceArea(batch.geometries, batch.labels, satellite)
        if run.given("BORE_LON") or run.given("BORE_LAT"):
            aim = run.number("BORE_LON"), run.number("BORE_LAT")
        rings = run.optional_number("RINGS")
        lattice = spot_lattice(satellite, spots, area, aim, rings, run.stage(0.1, 0.5))
        count, fields = len(lattice.beams), with_columns(None, {"colour": int})
        colours = [[colour] for colour in lattice.colours]
        write_beams(run, lattice.beams, run.stage(0.5, 1), "OUTPUT", fields, colours)
        if area is not None:
            saving = tr("{} beams cover the area. With no shift and no turn, it takes {}.")
            run.feedback.pushInfo(saving.format(count, lattice.centred_count))
        run.outputs.results.update(
            BEAM_COUNT=count,
            CENTRED_COUNT=lattice.centred_count,
            SPACING_DEGREES=lattice.spacing_deg,
            CROSSOVER_LEVEL=lattice.crossover_db,
        )


def _count(name: str, label: str, help_text: str, default: int | None = None) -> p.Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    return p.described(
        QgsProcessingParameterNumber(name, label, kind, default, default is None), help_text
    )
