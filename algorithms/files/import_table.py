import math

from ..base import Algorithm, Run
from ..dialogs import parameters as p
from ..translation import tr


class ImportTable(Algorithm):
    identifier = "importtable"
    title = tr("Import table")
    summary = tr("Reads test points, or the elliptical beams of a plan, from CSV, text or xlsx.")
    details = tr(
        "Each row becomes a point in WGS 84, with its other columns. The separator, decimal mark "
        "and header are found in the file. Columns are found by name, such as Lat or LONGITUDE "
        "(deg); angles may be written -46.5, 46,5 W, 313.5 or 46°30'W.\n"
        "Rows with a satellite longitude, a boresight, major and minor axes and an orientation "
        "also become elliptical beams, if you ask for that output. The axes are full half-power "
        "widths. A row's own peak gain, power and pattern come before the values given here.\n"
        "Example: under the header name, sat_lon, lon, lat, major, minor, orientation, the row "
        "Alps, 10 E, 10, 46, 2, 1, 30 gives a point and a beam of 41.44 dBi.\n"
        "Source: for the patterns, the ITU's Antenna Patterns Reference Manual, APL-UM-001."
    )
    keywords = tr("csv,xlsx,excel,spreadsheet,test points,plan,appendix 30,stations,import")

    def dialog(self) -> list[p.Parameter]:
        longitude, *orbit = p.satellite(optional=True)
        _, power, _ = p.new_beam()
        by_name = tr("Its heading. If not set, it is found by its name, in any of eight languages.")
        rare = [
            p.roll_off_beamlet(),
            p.text(
                "SHEET",
                tr("Sheet"),
                tr("Of a workbook. If not set, the first that holds a table of places."),
            ),
            p.text(
                "ENCODING",
                tr("Code page"),
                tr("For text that is not Unicode, such as windows-1251. If not set, windows-1252."),
            ),
            p.text("NAME", tr("Beam name"), tr("Put before each row's own name.")),
        ]
        return [
            p.file(
                "INPUT",
                tr("Table"),
                tr("With a header that names its columns."),
                tr("Tables (*.csv *.tsv *.txt *.xlsx *.CSV *.TXT *.XLSX);;All files (*.*)"),
            ),
            p.text("LON_COLUMN", tr("Longitude column"), by_name),
            p.text("LAT_COLUMN", tr("Latitude column"), by_name),
            p.described(longitude, tr("For beams, if the table has none. West is negative.")),
            p.pattern(),
            power,
            *map(p.advanced, rare),
            *orbit,
            p.sink("OUTPUT", tr("Points"), tr("Each row's place, or its boresight."), p.POINTS),
            p.sink(
                "OUTPUT_BEAMS",
                tr("Beams"),
                tr("A beam layer, from the rows that have axes. A Shapefile cannot hold one."),
                p.POLYGONS,
            ),
        ]

    def execute(self, run: Run) -> None:
        import shapely

        from ...satbeam_qgis.formats.tables.places import has_beams, table_beams, table_points
        from ...satbeam_qgis.formats.tables.table import read_table
        from ...satbeam_qgis.reporting import warn
        from ..layers import sinks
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
        for index, (lon, lat) in enumerate(zip(points.lon_deg, points.lat_deg, strict=True)):
            progress(index / len(table))
            sink.add(None if math.isnan(lon) else shapely.Point(lon, lat), points.rows[index])
