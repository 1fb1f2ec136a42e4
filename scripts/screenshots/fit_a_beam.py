from screenshot_rows import Dialog, Selected, Table, Window

KENYA = {"INPUT": Selected("Kenya"), "SAT_LON": "20 E", "NAME": "Kenya", "POWER": 15}
FILED = ["bore_lon", "bore_lat", "major_deg", "minor_deg", "orient_deg", "peak_db"]
ROWS = [
    Dialog("minimumellipse", "fit-dialog", gives="beam", ROUND=True, **KENYA),
    Table("fit-figures", "@beam", FILED),
    Dialog("gainraster", gives="eirp", BEAMS="@beam", QUANTITY="eirp", LEVELS="50, 45, 35"),
    Window("fit-map", ["@eirp.OUTPUT_CONTOURS", "@eirp"], (21, -16, 57, 18)),
    Dialog(
        "coverage", gives="pfd", BEAMS="@beam", AREAS="@countries", QUANTITY="pfd", LEVELS="-115"
    ),
    Table("fit-neighbours", "@pfd", ["NAME", "area_pct", "mean_db", "max_db"]),
]
