"""What a file of beams is, and what it leaves for the user to say. It loads no numpy by itself."""

from pathlib import Path
from typing import Any

from ..choices import FOOTPRINT_UNITS
from ..reporting import warnings_to

_HEAD_BYTES = 1 << 16


def kind_of(path: str | Path) -> str | None:
    """`gxt`, `grasp` or `kml`. Geoconcept files also end in .gxt, and terrain grids in .grd."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".gxt", ".grd"):
        return "kml" if suffix in (".kml", ".kmz") else None
    try:
        with Path(path).open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")  # so that UTF-16 reads as ASCII
    except OSError:
        return None
    lines = [line.strip(b" \t\xef\xbb\xbf\xfe\xff") for line in head.splitlines()]
    if suffix == ".gxt":
        return None if any(line.startswith(b"//$") for line in lines) else "gxt"
    return "grasp" if any(line.startswith(b"++++") for line in lines) else None


def footprint_facts(path: str | Path) -> tuple[dict[str, Any], list[str]]:
    """The parameters of Import KML that a file states, and the names of those that it lacks."""
    from ..design.contours.levels import written_units
    from .kml.beams import read_footprints

    with warnings_to(lambda _: None):  # the import gives them
        footprints = read_footprints(path)
    origins, stated = [own.origin for own in footprints if own.origin], dict[str, Any]()
    if len(origins) == len(footprints):
        stated = {"SAT_LON": origins[0].satellite.lon_deg, "UNIT": origins[0].unit}
        if ways := [own.interpolation for own in origins if own.interpolation]:
            stated["INTERPOLATION"] = ways[0]
    else:
        texts = [level.text for own in footprints if not own.origin for _, level in own.drawn]
        written = [unit.lower() for unit in written_units(texts)]
        if units := [unit for unit in FOOTPRINT_UNITS if [unit.lower()] == written]:
            stated["UNIT"] = units[0]
    needs_peak = any(
        len(own.levels_db) == 1 and all(peak.level_db is None for peak in own.peaks)
        for own in footprints
    )
    lacking = [name for name in ("SAT_LON", "UNIT") if name not in stated]
    return stated, lacking + ["PEAK_GAIN"] * needs_peak
