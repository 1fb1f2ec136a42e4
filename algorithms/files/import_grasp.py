from ...satbeam_qgis.choices import UNITS
from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportGrasp(Algorithm):
    identifier = "importgrasp"
    title = tr("Import GRASP grid")
    summary = tr("Makes a beam from each set of a GRASP far-field grid (.grd).")
    details = tr(
        "The grid's z axis is aimed at the boresight. Its y axis points north and its x axis "
        "west, so azimuth grows eastward and u westward. The gain is the power of both "
        "components, in the unit, interpolated by splines; linear and circular components also "
        "give cross-polar gain. Outside the grid the gain is the residual level. The beam layer "
        "holds the whole grid, and no longer needs the file.\n"
        "Example: a field of 100 at its strongest gives a peak of 40 dBi. For an antenna whose x "
        "axis points east and y axis south, set the rotation to 180.\n"
        "Source: the grid files that TICRA's GRASP writes, with IGRID 1, 4 to 7, 9 or 10."
    )
    keywords = tr("grasp,ticra,grd,far field,pattern,reflector,measured,import")

    def dialog(self) -> list[p.Parameter]:
        rare = [
            p.flag(
                "MIRROR",
                tr("Mirror east and west"),
                tr("For a grid from another program, with u to the east and v to the north."),
            ),
            p.number(
                "RESIDUAL",
                tr("Level outside the grid (in the unit)"),
                tr(
                    "If not set: 0 dBi for a gain that peaks over 3 dBi, else 30 dB below the peak."
                ),
                optional=True,
            ),
        ]
        return [
            p.file(
                "INPUT",
                tr("GRASP grid"),
                tr("A far field on a uv, azimuth and elevation, or theta and phi grid."),
                tr("GRASP grids (*.grd *.GRD);;All files (*.*)"),
            ),
            *p.satellite(),
            *p.boresight(),
            p.choice(
                "UNIT",
                tr("Unit"),
                tr("Operators often scale their grids to EIRP or G/T."),
                UNITS,
                True,
            ),
            p.number(
                "ROTATION",
                tr("Rotation (degrees)"),
                tr(
                    "About the boresight, anticlockwise as the satellite sees it. At 0, y is north."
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
