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
        "Give an edge angle to get the dish with the most gain there, or give a diameter and a "
        "frequency. More terms give a flatter top and more gain at the edge, from a larger dish. "
        "Gain is the aperture's directivity: it includes no spillover or other loss. With a "
        "table of beams, the numbers that it returns describe the first.\n"
        "Example: for an edge angle of 4 degrees, two-term gives 26.43 dBi at the edge, from a "
        "dish 19.19 wavelengths across.\n"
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
                tr("uniform is a plain pencil beam. custom takes your own coefficients."),
                APERTURE_SHAPES,
            ),
            p.text(
                "COEFFICIENTS",
                tr("Coefficients of a custom shape"),
                tr(
                    "The field on the axis and at each zero of J1, as amplitude@degrees or "
                    "like 0.7+0.7j. four-term is 1, 1, 1, 0.97@45."
                ),
            ),
            p.number(
                "EDGE_ANGLE",
                tr("Edge angle (degrees from the axis)"),
                tr("Half the width to cover: 8.7 for the whole Earth. Or give a diameter."),
                optional=True,
            ),
            p.number(
                "DIAMETER",
                tr("Dish diameter (metres)"),
                tr("With a frequency, in place of the edge angle."),
                optional=True,
            ),
            p.number(
                "FREQUENCY",
                tr("Frequency (GHz)"),
                tr("Needed with a diameter. With an edge angle, it gives the dish in metres."),
                optional=True,
            ),
            p.number(
                "POINTING_ERROR",
                tr("Pointing error (degrees)"),
                tr("In any direction. The edge gain holds under the worst of it."),
                0.0,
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
