from ...satbeam_qgis.choices import UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportGrasp(Algorithm):
    identifier = "importgrasp"
    title = tr("Import GRASP grid")
    summary = tr("Makes a beam from each set of a GRASP far-field grid (.grd).")
    details = tr(
        "The z axis of the grid is aimed at the boresight. Its y axis points north and its x axis "
        "points west, so azimuth increases to the east and u increases to the west. The gain is "
        "the total power of both field components, in the chosen unit, interpolated by splines. "
        "Operators often scale their grids to EIRP or G/T. Linear and circular components also "
        "give the cross-polar gain. Outside the grid, the gain is the residual level. The beam "
        "layer holds the whole grid, so it no longer needs the file.\n"
        "Example: a field whose largest amplitude is 100 gives a peak of 40 dBi. For an antenna "
        "whose x axis points east and whose y axis points south, set the rotation to 180.\n"
        "Source: the grid files that TICRA's GRASP writes, with IGRID 1, 4 to 7, 9 or 10."
    )
    keywords = tr("grasp,ticra,grd,far field,pattern,reflector,measured,import")

    def dialog(self) -> list[p.Parameter]:
        rare = [
            p.flag(
                "MIRROR",
                tr("Mirror east and west"),
                tr(
                    "Use this for a grid from another program, in which u points east and v "
                    "points north."
                ),
            ),
            p.number(
                "RESIDUAL",
                tr("Level outside the grid (in the chosen unit)"),
                tr(
                    "If it is not set, it is 0 dBi for a gain whose peak is above 3 dBi. "
                    "Otherwise it is 30 dB below the peak."
                ),
                optional=True,
            ),
        ]
        return [
            p.file(
                "INPUT",
                tr("GRASP grid"),
                tr(
                    "The file holds a far field. Its grid may be in u and v, in azimuth and "
                    "elevation, or in theta and phi."
                ),
                tr("GRASP grids (*.grd *.GRD);;All files (*.*)"),
            ),
            *p.satellite(),
            *p.boresight(),
            p.unit(UNITS, optional=True),
            p.number(
                "ROTATION",
                tr("Rotation (degrees)"),
                tr(
                    "This turns the grid about the boresight, anticlockwise as the satellite sees "
                    "it. At 0, the y axis points north."
                ),
                0.0,
            ),
            *map(p.advanced, rare),
            *p.new_beam(),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.grasp.beams import import_grasp
        from ..readers.beams import beam_values
        from ..writers.beams import write_beams

        beams = import_grasp(
            run.file("INPUT"),
            run.satellite(),
            run.number("BORE_LON"),
            run.number("BORE_LAT"),
            progress=run.stage(0, 0.7),
            unit=run.choice("UNIT"),
            rotation_deg=run.number("ROTATION"),
            mirrored=run.flag("MIRROR"),
            residual_dbi=run.optional_number("RESIDUAL"),
            **beam_values(run, ""),
        )
        write_beams(run, beams, run.stage(0.7, 1))
