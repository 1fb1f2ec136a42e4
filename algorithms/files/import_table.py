from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr

_ROWS_AT_ONCE = 5000


class ImportTable(Algorithm):
    identifier = "importtable"
    title = tr("Import table")
    summary = tr("Reads test points, or the elliptical beams of a plan, from CSV, text or xlsx.")
    details = tr(
        "Each row becomes a point in WGS 84, and keeps its other columns. SatBeam finds the "
        "separator, the decimal mark and the header in the file. It finds columns by their names, "
        "such as Lat or LONGITUDE (deg). Angles may be written as -46.5, 46,5 W, 313.5 or "
        "46°30'W.\n"
        "If you ask for the output Beams, each row that has a satellite longitude, a boresight, "
        "major and minor axes and an orientation also becomes an elliptical beam. The axes are "
        "full half-power widths. If a row has its own peak gain, power or pattern, that is used "
        "instead of the value given here.\n"
        "Example: under the header name, sat_lon, lon, lat, major, minor, orientation, the row "
        "Alps, 10 E, 10, 46, 2, 1, 30 gives a point and a beam of 41.44 dBi.\n"
        "Source: for the patterns, the ITU's Antenna Patterns Reference Manual, APL-UM-001."
    )
    keywords = tr("csv,xlsx,excel,spreadsheet,test points,plan,appendix 30,stations,import")

    def dialog(self) -> list[p.Parameter]:
        longitude, *orbit = p.satellite(optional=True)
        _, power, _ = p.new_beam()
        by_name = tr(
            "Give the heading of the column. If it is not set, SatBeam looks for the usual names, "
            "in eight languages."
        )
        rare = [
            p.roll_off_beamlet(),
            p.text(
                "SHEET",
                tr("Sheet"),
                tr(
                    "Give the name of a sheet in a workbook. If it is not set, the first sheet "
                    "that holds a table of places is used."
                ),
            ),
            p.text(
                "ENCODING",
                tr("Code page"),
                tr(
                    "For text that is not Unicode, give its code page, such as windows-1251. If "
                    "it is not set, windows-1252 is used."
                ),
            ),
            p.text("NAME", tr("Beam name"), tr("This text is put before the name in each row.")),
        ]
        return [
            p.file(
                "INPUT",
                tr("Table"),
                tr("The table needs a header that names its columns."),
                tr("Tables (*.csv *.tsv *.txt *.xlsx *.CSV *.TXT *.XLSX);;All files (*.*)"),
            ),
            p.text("LON_COLUMN", tr("Longitude column"), by_name),
            p.text("LAT_COLUMN", tr("Latitude column"), by_name),
            p.described(
                longitude,
                tr(
                    "This is used for beams if the table has no satellite longitude. Write it as "
                    "61.5 W or -61.5."
                ),
            ),
            p.pattern(),
            power,
            *map(p.advanced, rare),
            *orbit,
            p.sink(
                "OUTPUT",
                tr("Points"),
                tr("There is a point at the place, or the boresight, of each row."),
                p.POINTS,
            ),
            p.sink(
                "OUTPUT_BEAMS",
                tr("Beams"),
                tr(
                    "This beam layer is made from the rows that have axes. It cannot be saved as "
                    "a Shapefile."
                ),
                p.POLYGONS,
            ),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.formats.tables.places import has_beams, table_beams, table_points
        from ...satbeam_qgis.formats.tables.table import read_table
        from ...satbeam_qgis.reporting import warn
        from ..layers import sinks
        from ..layers.convert import to_points
        from ..readers.beams import beam_values
        from ..writers.beams import write_beams

        table = read_table(
            run.file("INPUT"), run.text("SHEET"), run.text("ENCODING"), run.stage(0, 0.2)
        )
        columns = run.text("LON_COLUMN"), run.text("LAT_COLUMN")
        points, beams = table_points(table, run.stage(0.2, 0.4), columns), []
        if run.given("OUTPUT_BEAMS") and has_beams(table):
            beams = table_beams(
                table,
                run.satellite() if run.given("SAT_LON") else None,
                columns=columns,
                orbit=run.satellite(0),
                pattern=run.choice("PATTERN"),
                beamlet_deg=run.number("BEAMLET"),
                **beam_values(run, ""),
            )
        elif run.given("OUTPUT_BEAMS"):
            warn(f"{table.name} has no columns major and minor, so OUTPUT_BEAMS is empty.")
        elif has_beams(table):
            warn(f"{table.name} also describes beams. To get them, ask for OUTPUT_BEAMS.")
        write_beams(run, beams, run.stage(0.4, 0.7), "OUTPUT_BEAMS")
        sink = run.outputs.sink("OUTPUT", points.types, sinks.POINT, rows=len(table))
        progress = run.stage(0.7, 1)
        for start in range(0, len(table), _ROWS_AT_ONCE):
            progress(start / len(table))
            own = slice(start, start + _ROWS_AT_ONCE)
            shapes = to_points(points.lon_deg[own], points.lat_deg[own])
            sink.add_rows(shapes, map(list, points.rows[own]))
