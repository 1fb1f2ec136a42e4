from screenshot_rows import Dialog, Table, Window

EIRP = {"QUANTITY": "eirp", "LEVELS": "51, 49, 45, 40", "TARGET_CRS": "EPSG:3832"}
ROWS = [
    Dialog("importgxt", "filing-dialog", gives="beam", INPUT="examples/pacific.gxt"),
    Dialog("gainraster", gives="eirp", BEAMS="@beam", PIXEL_SIZE=8000, **EIRP),
    Window("filing-map", ["@eirp.OUTPUT_CONTOURS", "@eirp"], (128, -58, -164, -3), "EPSG:3832"),
    Dialog("importtable", gives="places", INPUT="examples/pacific-places.csv"),
    Dialog("gainatpoints", gives="pfd", BEAMS="@beam", INPUT="@places", QUANTITY="pfd"),
    Table("filing-points", "@pfd", ["name", "beam", "gain_db", "offax_deg", "in_data"]),
]
