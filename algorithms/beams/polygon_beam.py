from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class PolygonBeam(Algorithm):
    identifier = "polygonbeam"
    title = tr("Polygon beam from service area")
    summary = tr("Makes a fast roll-off beam that follows the outline of a service area.")
    details = tr(
        "All the polygons together form one area, with its islands and holes. Outside the area, "
        "the gain falls with distance like that of one beamlet. Inside, it rises to each peak. If "
        "there are no peaks, it rises to a flat top.\n"
        "Example: for a country, a beamlet of 0.6 degrees and a peak gain of 38 dBi give 35 dBi "
        "on the border.\n"
        "Source: Akima, NTIA Report 86-197, section 6."
    )
    keywords = tr("antenna,service area,fast roll-off,shaped,country,akima")

    def dialog(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Service area"),
                tr("The service area may be polygons or closed lines."),
                [p.POLYGONS, p.LINES],
            ),
            *p.satellite(),
            p.number(
                "LEVEL",
                tr("Level on the outline (dB)"),
                tr("This level is relative to the peak, so it is negative."),
                -3.0,
            ),
            p.number(
                "BEAMLET",
                tr("Beamlet width (degrees)"),
                tr(
                    "This is the half-power width of the beam that one feed makes with the "
                    "reflector."
                ),
                0.6,
            ),
            p.number(
                "PEAK_GAIN",
                tr("Peak gain (dBi)"),
                tr(
                    "If you give no peak gain, here or in a field of the peaks, it is estimated "
                    "from the area."
                ),
                optional=True,
            ),
            p.source(
                "PEAKS",
                tr("Peaks"),
                tr("These are the points of highest gain. Without them, the beam has a flat top."),
                [p.POINTS],
                True,
            ),
            p.field(
                "PEAK_FIELD",
                tr("Gain of each peak (dBi)"),
                tr("This field is used instead of the peak gain above."),
                "PEAKS",
                True,
            ),
            p.advanced(
                p.number(
                    "RESIDUAL",
                    tr("Residual gain (dBi)"),
                    tr("This is the gain far from the beam. If it is not set, it is 0 dBi."),
                    optional=True,
                )
            ),
            *p.new_beam(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.design.from_area import beam_from_area
        from ..readers.beams import beam_values
        from ..readers.contours import read_peaks
        from ..writers.beams import write_beams

        source = run.source("INPUT")
        area = source.read(run.stage(0, 0.2), as_drawn=True)
        beam = beam_from_area(
            area.geometries,
            area.labels,
            run.satellite(),
            read_peaks(run, "dBi"),
            frame=source.frame(),
            level_db=run.number("LEVEL"),
            beamlet_deg=run.number("BEAMLET"),
            peak_gain_dbi=run.optional_number("PEAK_GAIN"),
            residual_dbi=run.optional_number("RESIDUAL"),
            progress=run.stage(0.2, 0.6),
            **beam_values(run, "polygon beam"),
        )
        write_beams(run, [beam], run.stage(0.6, 1))
