from screenshot_rows import Dialog, Window

ROUND = {"MAJOR": 2, "MINOR": 2}
OURS = {"SAT_LON": "13 E", "BORE_LON": 12, "BORE_LAT": 42, "POWER": 15, "NAME": "ours"}
THEIRS = {"SAT_LON": "16 E", "BORE_LON": 20, "BORE_LAT": 45, "POWER": 17, "NAME": "theirs"}
NOISE = {"QUANTITY": "noise-rise", "BANDWIDTH": 36, "NOISE_TEMPERATURE": 150}
CARRIER = {"FREQUENCY": 11.2, "BANDWIDTH": 2}
ROWS = [
    Dialog("ellipticalbeam", gives="ours", **ROUND, **OURS),
    Dialog("ellipticalbeam", gives="theirs", **ROUND, **THEIRS),
    Dialog(
        "ciraster", "noise-dialog", gives="rise", WANTED="@ours", INTERFERERS="@theirs", **NOISE
    ),
    Window("noise-map", ["@rise.OUTPUT_CONTOURS", "@rise"], (-15, 22, 55, 68)),
    Dialog("pfdcheck", gives="pfd", BEAMS="@theirs", **CARRIER),
    Window("pfd-map", ["@pfd", "@pfd.OUTPUT_POLYGONS", "@pfd.OUTPUT_RASTER"], (-30, 22, 80, 85)),
]
