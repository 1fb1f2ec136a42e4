from qgis.core import QgsProcessingOutputNumber

from ...satbeam_qgis.choices import APERTURE_SHAPES
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.by_row import with_table
from ..translation import tr


class CircularBeam(Algorithm):
    identifier = "circularbeam"
    title = tr("Circular shaped beam")
    summary = tr("Makes a circular beam from a dish, or sizes the dish for an edge angle.")
    details = tr(
        "Give an edge angle to get the dish that has the most gain at that angle, or give a "
        "diameter and a frequency. A shape with more terms has a flatter top and more gain at the "
        "edge, but needs a larger dish. The gain is the directivity of the aperture, so it "
        "includes no spillover or other loss. If you give a table of beams, the numbers in the "
        "results describe the first beam.\n"
        "Example: for an edge angle of 4 degrees, the two-term shape gives 26.43 dBi at the edge, "
        "from a dish that is 19.19 wavelengths across.\n"
        "Source: Rankin, Lincoln Laboratory Technical Note 1967-29."
    )
    keywords = tr("antenna,dish,aperture,global beam,earth coverage,flat top,ruze,rankin")

    def dialog(self) -> list[p.Parameter]:
        inputs = [
            *p.satellite(),
            *p.boresight(),
            p.choice(
                "SHAPE",
                tr("Shape"),
                tr("For a custom shape, give your own coefficients under the advanced parameters."),
                p.labelled(
                    APERTURE_SHAPES,
                    tr("Uniform (a plain pencil beam)"),
                    tr("Two-term flat top"),
                    tr("Four-term flat top"),
                    tr("Custom coefficients"),
                ),
            ),
            p.advanced(
                p.text(
                    "COEFFICIENTS",
                    tr("Coefficients of a custom shape"),
                    tr(
                        "Give the field on the axis and at each zero of J1. Write each as "
                        "amplitude@degrees, or in the form 0.7+0.7j. The four-term shape is "
                        "1, 1, 1, 0.97@45."
                    ),
                )
            ),
            p.number(
                "EDGE_ANGLE",
                tr("Edge angle (degrees from the axis)"),
                tr(
                    "This is half of the width to cover. For the whole Earth it is 8.7. You can "
                    "give a diameter instead."
                ),
                optional=True,
            ),
            p.number(
                "DIAMETER",
                tr("Dish diameter (metres)"),
                tr("Give a diameter and a frequency if you give no edge angle."),
                optional=True,
            ),
            p.number(
                "FREQUENCY",
                tr("Frequency (GHz)"),
                tr(
                    "A diameter needs a frequency. With an edge angle, the frequency gives the "
                    "size of the dish in metres."
                ),
                optional=True,
            ),
            p.advanced(
                p.number(
                    "POINTING_ERROR",
                    tr("Pointing error (degrees)"),
                    tr(
                        "The error may be in any direction. The gain at the edge is given for the "
                        "worst case."
                    ),
                    0.0,
                )
            ),
            *p.new_beam(),
        ]
        return [
            *with_table(inputs),
            QgsProcessingOutputNumber("DIAMETER_WAVELENGTHS", tr("Diameter (wavelengths)")),
            QgsProcessingOutputNumber("DIAMETER_METRES", tr("Diameter (metres)")),
            QgsProcessingOutputNumber("EDGE_DEGREES", tr("Edge angle (degrees from the axis)")),
            QgsProcessingOutputNumber("EDGE_GAIN", tr("Gain at the edge (dBi)")),
            QgsProcessingOutputNumber("POINTING_LOSS", tr("Loss for the pointing error (dB)")),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.circular import CircularDesign, circular_beam
        from ...satbeam_qgis.errors import about
        from ...satbeam_qgis.formats.coefficients import complex_numbers
        from ..readers.beams import beam_values
        from ..readers.rows import for_table
        from ..writers.beams import write_beams

        def design_one(name: str) -> CircularDesign:
            with about("COEFFICIENTS"):
                coefficients = complex_numbers(run.text("COEFFICIENTS"))
            return circular_beam(
                satellite=run.satellite(),
                bore_lon_deg=run.number("BORE_LON"),
                bore_lat_deg=run.number("BORE_LAT"),
                shape=run.choice("SHAPE"),
                coefficients=coefficients,
                edge_deg=run.optional_number("EDGE_ANGLE"),
                diameter_m=run.optional_number("DIAMETER"),
                frequency_ghz=run.optional_number("FREQUENCY"),
                pointing_error_deg=run.number("POINTING_ERROR"),
                **beam_values(run, name),
            )

        designs = for_table(run, design_one, "circular beam")
        write_beams(run, [design.beam for design in designs], run.progress)
        design = designs[0]
        run.outputs.results.update(
            DIAMETER_WAVELENGTHS=design.beam.diameter_wavelengths,
            DIAMETER_METRES=design.beam.diameter_m,
            EDGE_DEGREES=design.edge_deg,
            EDGE_GAIN=design.edge_gain_dbi,
            POINTING_LOSS=design.pointing_loss_db,
        )
