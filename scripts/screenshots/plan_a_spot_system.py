from screenshot_rows import Dialog, Selected, Window

KENYA = {"INPUT": Selected("Kenya"), "SAT_LON": "20 E", "BEAMWIDTH": 0.4, "POWER": 10}
ROWS = [
    Dialog("spotbeams", "spots-dialog", gives="spots", **KENYA),
    Window("spots-map", ["@spots"], (30, -7, 46, 7)),
]
