from screenshot_rows import Dialog, Table, Window

LINK = {"BEAMS": "@beam", "MODCOD": "8PSK 3/4"}
ANSWERS = ["name", "cn_clear", "atmos_db", "margin_db", "avail_pct", "dish_m", "modcod", "mbps"]
ROWS = [
    Dialog("importgxt", gives="beam", INPUT="examples/pacific.gxt"),
    Dialog("linkmap", "link-dialog", QUANTITY="dish", AREAS="@countries", **LINK),
    Dialog("linkmap", gives="dish", QUANTITY="dish", PIXEL_SIZE=0.1, **LINK),
    Window("link-map", ["@dish.OUTPUT_CONTOURS", "@dish"], (134, -52, 190, -9), "EPSG:3832"),
    Dialog("importtable", gives="towns", INPUT="examples/pacific-towns.csv"),
    Dialog("linkatpoints", gives="links", INPUT="@towns", DIAMETER=0.9, **LINK),
    Table("link-table", "@links", ANSWERS),
]
