"""The levels, words and colours with which gain is handed over, on a page or in KML."""

from collections.abc import Sequence

import numpy as np

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.shaped import ShapedBeam
from ...geometry.satellite import Satellite, wrap_deg
from .quantity import Gain

_TITLES = {
    "relative": "Gain relative to the peak",
    "crosspolar": "Cross-polar gain relative to the co-polar peak",
    "eirp": "EIRP",
    "pfd": "Power flux density",
}
EARTH_WORDS = {"sphere": "Sphere of radius 6378.2 km", "wgs84": "WGS 84 ellipsoid"}
_TITLES_BY_UNIT = {"dBi": "Antenna gain", "dBW": "EIRP", "dB/K": "G/T"}
# From low to high. Lightness falls all the way, so the order survives a grey print.
_RAMP = np.array([(255, 246, 170), (255, 216, 92), (255, 164, 52), (250, 106, 44), (226, 48, 52)])


def quantity_title(gain: Gain) -> str:
    return _TITLES.get(gain.quantity) or _TITLES_BY_UNIT[gain.description.unit]


def shown_unit(gain: Gain) -> str:
    return gain.description.unit.replace("m2", "m\u00b2")


def level_text(level: float, unit: str = "") -> str:
    """To a hundredth of a dB, which is finer than a traced line."""
    return f"{round(level, 2) + 0.0:g} {unit}".rstrip()


def published_levels(gain: Gain) -> list[float]:
    """The contours that shaped beams were made from, if they share them; else the usual ones."""
    if all(isinstance(beam, ShapedBeam) for beam in gain.beams):
        each = [Gain((beam,), gain.quantity).drawn_levels() for beam in gain.beams]
        if each[0] and len({tuple(np.round(own, 6)) for own in each}) == 1:
            return each[0]
    usual, satellite = gain.usual_levels(), gain.satellites[0]
    if len(gain.satellites) == 1 and gain.quantity != "crosspolar":
        lowest = gain.in_view(satellite, *satellite.limb()).value.min()
        if usual[2] < lowest < usual[0] + 1:  # a global beam, which never falls as far
            return np.arange(usual[0] + 1, lowest, -1.0).tolist()
    return usual


def level_colours(levels: Sequence[float]) -> dict[float, str]:
    """As #rrggbb, evenly spaced by rank."""
    ranked = sorted(set(levels))
    places = np.linspace(0, 1, len(ranked)) if len(ranked) > 2 else [0.3, 0.8][: len(ranked)]
    stops = np.linspace(0, 1, len(_RAMP))
    return {
        level: "#" + "".join(f"{round(float(np.interp(at, stops, c))):02x}" for c in _RAMP.T)
        for level, at in zip(ranked, places, strict=True)
    }


def longitude_text(lon_deg: float, decimals: int = 2) -> str:
    return _angle_text(wrap_deg(lon_deg), "EW", decimals)


def latitude_text(lat_deg: float, decimals: int = 2) -> str:
    return _angle_text(lat_deg, "NS", decimals)


def position_text(lon_deg: float, lat_deg: float) -> str:
    return f"{longitude_text(lon_deg)}, {latitude_text(lat_deg)}"


def slot_text(satellite: Satellite) -> str:
    latitude = f", {latitude_text(satellite.lat_deg)}" if satellite.lat_deg else ""
    return longitude_text(satellite.lon_deg, 3) + latitude


def peak_text(beam: Beam, offset_db: float = 0.0, unit: str = "") -> str:
    return f"{beam.peak_db + offset_db:.2f} {unit or beam.unit}" + caveat(beam, "level")


def boresight_text(beam: Beam) -> str:
    return position_text(*beam.bore_lonlat_deg) + caveat(beam, "place")


def caveat(beam: Beam, part: str) -> str:
    """What follows the `level` or the `place` of a peak that the beam's source did not give."""
    return " (estimated)" * (isinstance(beam, ContouredBeam) and part in beam.estimated)


def _angle_text(angle_deg: float, sides: str, decimals: int) -> str:
    size = abs(round(float(angle_deg), decimals))
    return f"{size:g}\u00b0" + (sides[int(angle_deg < 0)] if size % 180 else "")
