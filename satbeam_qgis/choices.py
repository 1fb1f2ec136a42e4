"""The names that users choose from; the first of each is the default.

This module imports nothing, so that QGIS can build its dialogs without loading the engine.
"""

EARTHS = ("sphere", "wgs84")
AXES = ("pitch/roll", "az/el", "u/v")
UNITS = ("dBi", "dBW", "dB/K", "dB")
FOOTPRINT_UNITS = ("dBW", "dBi", "dB/K", "dB")
LEVEL_CONVENTIONS = ("auto", "relative", "absolute")
INTERPOLATIONS = ("akima1986", "main-lobe")
SATELLITE_PATTERNS = (
    "standard",
    "regions-1-3",
    "fast-roll-off",
    "improved-fast-roll-off",
    "s672-20",
    "s672-25",
    "s672-30",
)
APERTURE_SHAPES = ("uniform", "two-term", "four-term", "custom")
FEED_WEIGHTS = ("optimized", "equal")
STATION_PATTERNS = ("bo1443", "bo1213", "s1428", "s465", "s580")
ELLIPSE_METHODS = ("optimal", "akima1981")
QUANTITIES = ("relative", "absolute", "crosspolar", "eirp", "pfd")
COMBINATIONS = ("best", "sum")
OUTSIDE_DATA = ("keep", "blank")
SPACES = ("map", "view")

MOST_LISTED = 500  # levels, percentiles or shells in one list
MOST_BEAMS = 20_000  # in one run

DAY_S = 86400.0
ORBIT_RADIUS_KM = 42164.0
ALTITUDE_KM = 35785.8  # of that orbit, over the sphere

# What can be done to contours as they were drawn, and the words for it in logs and legends.
REPAIRS = {
    "frame": "left out where a map's frame clipped the contour",
    "chord": "left out as a chord that closes an open line",
    "horizon": "left out along or beyond the horizon",
    "crossing": "moved off another contour",
    "extension": "added where an open line is extended or closed",
    "gap": "added across a small gap",
    "loop": "cut out as a small loop",
    "spike": "cut out as a spike",
    "scrap": "left out as too small to be a contour",
    "copy": "used once where lines overlap",
    "missing level": "kept although the next level is not drawn beside it",
}
