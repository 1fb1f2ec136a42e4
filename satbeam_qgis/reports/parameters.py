"""A beam's parameters in words, for its report."""

from collections.abc import Iterator

from ..beams.base import Beam
from ..beams.circular.beam import CircularBeam
from ..beams.contoured.base import ContouredBeam
from ..beams.elliptical import EllipticalBeam
from ..beams.envelope.beam import EnvelopeBeam
from ..formats.gxt.words import header_in_words
from ..geometry.topocentric import look_angles
from ..studies.gain.presentation import EARTH_WORDS, boresight_text, peak_text, slot_text
from .circular import circular_parameters

IDENTITY = ("Model", "Satellite", "Boresight", "Peak")
_LABELS = {
    "major_deg": "Major axis (degrees)",
    "minor_deg": "Minor axis (degrees)",
    "orient_deg": "Orientation (degrees from east)",
    "area_deg2": "Beam area (square degrees)",
    "pattern": "Reference pattern",
    "beamlet_deg": "Beamlet width (degrees)",
    "peak_from_widths": "Peak gain follows from the axes",
    "residual_db": "Residual level (dB from the peak)",
    "rho": "Aperture taper, rho",
    "m": "Aperture taper, m",
    "crosspolar": "Has cross-polar data",
    "axes": "Axes of the grid",
    "bound": "Envelope",
    "aim": "As the satellite moves, the antenna",
}
_WORDS = {  # for stored names, by the key that holds them
    "model": {
        "shaped": "Shaped beam, interpolated between contours",
        "polygon": "Polygon beam, with a fast roll-off",
        "elliptical": "Elliptical beam",
        "circular": "Circular aperture",
        "multifeed": "Reflector with several feeds",
        "grid": "Far-field grid",
        "envelope": "Envelope of a beam under its errors",
    },
    "bound": {
        "lowest": "The lowest gain at each place",
        "highest": "The highest gain at each place",
    },
    "aim": {"boresight": "Stays on its boresight", "nadir": "Is not steered"},
    "pattern": {
        "standard": "Appendix 30 Region 2, and Appendix 30B",
        "regions-1-3": "Appendix 30, Regions 1 and 3",
        "fast-roll-off": "Fast roll-off",
        "improved-fast-roll-off": "Improved fast roll-off",
        **{f"s672-{n}": f"ITU-R S.672, sidelobes at -{n} dB" for n in (20, 25, 30)},
    },
    "interpolation": {
        "akima1986": "Straight in dB (Akima 1986)",
        "main-lobe": "Curved like a main lobe",
    },
    "axes": {"uv": "Direction cosines u and v", "polar": "Theta and phi"},
}
_COUNTED = ("contours", "peaks", "feeds")
_UNITS = {"deg": "degrees", "db": "dB", "dbi": "dBi", "ghz": "GHz", "m": "m", "mm": "mm"}
_LONGEST_VALUE = 80  # letters; a longer one is packed data


def identity(beam: Beam) -> list[str]:
    aim = boresight_text(beam)
    return [_in_words("model", beam.model), slot_text(beam.satellite), aim, peak_text(beam)]


def parameters(beam: Beam) -> Iterator[tuple[str, object]]:
    satellite = beam.satellite
    look = look_angles(satellite, *beam.bore_lonlat_deg)
    yield from zip(IDENTITY, identity(beam), strict=True)
    if beam.power_dbw is not None:
        yield "Power into the antenna (dBW)", f"{beam.power_dbw:g}"
        if beam.unit == "dBi":
            yield "Peak EIRP (dBW)", f"{beam.peak_db + beam.power_dbw:.2f}"
    yield "Edge level (dB from the peak)", f"{beam.edge_db:.4g}"
    yield "Boresight pitch, roll (degrees)", f"{look.pitch_deg:.3f}, {look.roll_deg:.3f}"
    yield "Elevation at the boresight (degrees)", f"{look.elev_deg:.2f}"
    yield "Orbit radius (km)", f"{satellite.orbit_radius_km:.10g}"
    yield "Shape of the Earth", EARTH_WORDS[satellite.earth]
    if isinstance(beam, EnvelopeBeam):
        yield from ((_label(key), _in_words(key, value)) for key, value in _stored(beam))
        beam = beam.inner
        yield "Model of the beam without errors", _in_words("model", beam.model)
    if isinstance(beam, CircularBeam):
        yield from circular_parameters(beam)
    elif isinstance(beam, ContouredBeam):
        levels = dict.fromkeys(f"{level:g}" for level in beam.contour_set.levels_db)
        yield "Given contours (dB from the peak)", ", ".join(levels)
        yield "Lowest level (dB from the peak)", f"{beam.floor_db:.2f}"
    for key, value in [*beam.columns().items(), *_stored(beam)]:
        if value is not None:
            yield _label(key), _in_words(key, value)
    yield from header_in_words(beam.filing)


def _stored(beam: Beam) -> Iterator[tuple[str, object]]:
    """What any model's definition holds, without its tables of data."""
    for key, value in ({} if isinstance(beam, CircularBeam) else beam.definition()).items():
        if key == "beamlet_deg" and isinstance(beam, EllipticalBeam):
            value = value if beam.pattern == "fast-roll-off" else None  # no other uses it
        if isinstance(value, list | tuple):
            yield f"number_of_{key}", len(value) if key in _COUNTED else None
        elif isinstance(value, bool):
            yield key, "yes" if value else "no"
        elif not isinstance(value, dict) and len(str(value)) <= _LONGEST_VALUE:
            yield key, value


def _label(key: str) -> str:
    words, _, last = key.rpartition("_")
    if words and last in _UNITS:
        return _LABELS.get(key, f"{_label(words)} ({_UNITS[last]})")
    return _LABELS.get(key, key.replace("_", " ").capitalize())


def _in_words(key: str, value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    name = str(value)
    return _WORDS.get(key, {}).get(
        name, name.replace("-", " ").capitalize() if name.islower() else name
    )
