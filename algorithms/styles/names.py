"""The names of results: what each shows, and of which beam."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.geometry.satellite import wrap_deg
from ..layers.meanings import Meaning, capitalised
from ..translation import tr

_LONGEST = 40  # characters of beams' names
_WHAT = {
    ("values", "raster"): "{}",
    ("values", "Point"): tr("{} at points"),
    ("values", "Polygon"): tr("{} by area"),
    ("shares", "Polygon"): tr("{} by area"),
    ("values", "None"): tr("{} coverage"),
    ("contours", "LineString"): tr("{} contours"),
    ("contours", "Polygon"): tr("{} polygons"),
}


def result_name(
    label: str,
    shape: str,
    meaning: Meaning | None,
    beams: Sequence[Beam],
    settings: Mapping[str, Any],
) -> str:
    """`label` is the output's own in the dialog. `beams` are those that the run read or wrote."""
    names = listed_names([beam.name for beam in beams])
    if meaning is not None and meaning.kind == "beams" and beams:
        return f"{names} ({_slots([beam.satellite.lon_deg for beam in beams])})"
    if meaning is not None and meaning.source:
        words = _WHAT.get((meaning.kind, shape))
        what = capitalised(words.format(meaning.title)) if words else label
        return f"{what} \u2013 {meaning.source}"
    if beams:
        return f"{label} \u2013 {names}"
    lon_deg = settings.get("SAT_LON")
    slot = f" ({_slots([lon_deg])})" if isinstance(lon_deg, float) else ""
    return label + slot + (f" \u2013 {settings['INPUT']}" if "INPUT" in settings else "")


def listed_names(names: Sequence[str]) -> str:
    fits = len(names) == 1 or len(", ".join(names)) <= _LONGEST
    return ", ".join(names) if fits else tr("{} and {} more").format(names[0], len(names) - 1)


def _slots(lons_deg: Sequence[float]) -> str:
    if len(set(lons_deg)) > 1:
        return tr("{} satellites").format(len(set(lons_deg)))
    lon_deg = wrap_deg(lons_deg[0])
    return (tr("{:g}°W") if lon_deg < 0 else tr("{:g}°E")).format(abs(lon_deg))
