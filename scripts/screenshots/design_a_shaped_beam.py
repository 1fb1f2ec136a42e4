from screenshot_rows import Dialog, Selected, Table, Window

ITALY = {"INPUT": Selected("Italy"), "SAT_LON": "13 E"}
NO_ERRORS = {"POINTING_ERROR": 0, "ROTATION_ERROR": 0}
FEEDS = {"OUTPUT_FEEDS": "TEMPORARY_OUTPUT"}
FIGURES = {"QUANTITY": "absolute", "LEVELS": "40", "ONLY_REACHED": False}
ROWS = [
    Dialog("minimumellipse", gives="ellipse", NAME="ellipse", **ITALY, **NO_ERRORS),
    Dialog("multifeedbeam", "design-dialog", gives="array", NAME="multifeed", **ITALY, **FEEDS),
    Window("design-map", ["@array.OUTPUT_FEEDS", "@array", "@ellipse"], (2, 32, 23, 51)),
    Dialog("polygonbeam", gives="mask", NAME="mask", BEAMLET=0.6, PEAK_GAIN=43, **ITALY),
    Dialog("native:mergevectorlayers", gives="all", LAYERS=["@ellipse", "@array", "@mask"]),
    Dialog("coverage", gives="rows", BEAMS="@all", AREAS=Selected("Italy", "Greece"), **FIGURES),
    Table("design-figures", "@rows", ["NAME", "beam", "area_pct", "min_db", "max_db"]),
]
