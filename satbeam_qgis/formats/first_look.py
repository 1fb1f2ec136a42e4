"""What a file of beams is, and what it leaves for the user to say. It loads no numpy by itself."""

from pathlib import Path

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


def footprint_facts(path: str | Path) -> tuple[str | None, bool]:
    """The unit that a KML file's levels name, if any, and whether its beams need a peak level."""
    from ..design.contours.levels import written_units
    from .kml.beams import read_footprints

    with warnings_to(lambda _: None):  # the import gives them
        footprints = read_footprints(path)
    written = written_units([level.text for own in footprints for _, level in own.drawn])
    units = [unit for unit in FOOTPRINT_UNITS if [unit.lower()] == [w.lower() for w in written]]
    needs_peak = any(
        len(own.levels_db) == 1 and all(peak.level_db is None for peak in own.peaks)
        for own in footprints
    )
    return units[0] if units else None, needs_peak
