from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..dialogs.by_row import with_table
from ..translation import tr


class EllipticalBeam(Algorithm):
    identifier = "ellipticalbeam"
    title = tr("Elliptical beam")
    summary = tr("Makes an elliptical beam from its boresight, widths and orientation.")
    details = tr(
        "The axes are full widths, between the half-power points. The orientation is the angle of "
        "the major axis, anticlockwise from east as the satellite sees it. The gain never falls "
        "below 0 dBi.\n"
        "Example: a beam of 2 by 1 degrees has a peak of 41.44 dBi.\n"
        "Source: the ITU's Antenna Patterns Reference Manual, APL-UM-001."
    )
    keywords = tr("antenna,ellipse,spot,plan,appendix 30,reference pattern")

    def dialog(self) -> list[p.Parameter]:
        width = tr("This is the full width between the half-power points.")
        return with_table(
            [
                *p.satellite(),
                *p.boresight(),
                p.number("MAJOR", tr("Major axis (degrees)"), width, 2.0),
                p.number("MINOR", tr("Minor axis (degrees)"), width, 1.0),
                p.number(
                    "ORIENTATION",
                    tr("Orientation (degrees)"),
                    tr("This is the angle of the major axis, anticlockwise from east."),
                    0.0,
                ),
                p.pattern(),
                p.advanced(p.roll_off_beamlet()),
                p.advanced(
                    p.number(
                        "PEAK_GAIN",
                        tr("Peak gain (dBi)"),
                        tr("If it is not set, it is computed from the two axes."),
                        optional=True,
                    )
                ),
                *p.new_beam(),
            ]
        )

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.beams import elliptical
        from ..readers.beams import beam_values
        from ..readers.rows import for_table
        from ..writers.beams import write_beams

        def beam(name: str) -> elliptical.EllipticalBeam:
            return elliptical.EllipticalBeam(
                satellite=run.satellite(),
                bore_lon_deg=run.number("BORE_LON"),
                bore_lat_deg=run.number("BORE_LAT"),
                major_deg=run.number("MAJOR"),
                minor_deg=run.number("MINOR"),
                orientation_deg=run.number("ORIENTATION"),
                pattern=run.choice("PATTERN"),
                beamlet_deg=run.number("BEAMLET"),
                peak_gain_dbi=run.optional_number("PEAK_GAIN"),
                **beam_values(run, name),
            )

        write_beams(run, for_table(run, beam, "elliptical beam"), run.progress)
