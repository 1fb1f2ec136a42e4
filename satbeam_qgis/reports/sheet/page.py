"""An A4 page round a map of beams: its title, the facts of the beams, its legend and its notes."""

from collections.abc import Iterator, Sequence

import shapely

from ...beams.base import Beam
from ...errors import SatBeamError, listed
from ...formats.gxt.words import header_in_words
from ...geometry.topocentric import elevation_deg
from ...reporting import Progress, no_progress, stage, warn, warnings_to
from ...studies.gain.levels import offset_db, warn_of_assumptions
from ...studies.gain.presentation import (
    EARTH_WORDS,
    boresight_text,
    peak_text,
    quantity_title,
    slot_text,
)
from ...studies.gain.quantity import Gain
from .background import NO_BACKGROUND, Background, Places
from .drawing import GREY, INK, Block, Sheet
from .figure import map_figure
from .footprints import footprints_of
from .lettering import one_line, wrapped

_PAGE_MM = (297.0, 210.0)
_MARGIN_MM = 12.0
_CORNER_MM, _FRAME_MM = (22.0, 29.0), (196.0, 151.0)
_PANEL_MM = 231.0  # where the column beside the map starts
_TITLE_SIZES = ((17, 1), (14, 1), (11, 2))  # points, and lines


def map_sheet(
    beams: Sequence[Beam],
    quantity: str = "relative",
    levels: Sequence[float] | None = None,
    space: str = "map",
    title: str = "",
    background: Background | None = None,
    points: Places | None = None,
    progress: Progress = no_progress,
) -> Sheet:
    if points and shapely.get_dimensions(points.shapes).any():
        raise SatBeamError("POINTS has lines or polygons. Give those as the BACKGROUND.")
    gain, assumed = Gain(tuple(beams), quantity), list[str]()
    with warnings_to(assumed.append):  # whoever reads the page never sees the log
        warn_of_assumptions(beams, quantity)
    for message in assumed:
        warn(message)
    footprints = footprints_of(gain, levels, space, stage(progress, 0, 0.6))
    if not footprints.lines and gain.description.unit in ("dBW", "dBi") and _are_relative(levels):
        raise SatBeamError(
            f"{gain.description.subject} is above all of LEVELS everywhere, so the map would have "
            f"no contour. Give LEVELS in {gain.description.unit}. If they are in dB from the peak, "
            "set QUANTITY to 'relative'."
        )
    figure = map_figure(
        footprints, _FRAME_MM, background or NO_BACKGROUND, points, stage(progress, 0.6, 1)
    )

    title, wide_mm = one_line(title) or _default_title(gain), _PAGE_MM[0] - 2 * _MARGIN_MM
    heading = _title_block(title, wide_mm)
    subtitle = wrapped(_subtitle(gain), wide_mm, 9.5, most_lines=1)
    blocks = [heading, Block("Subtitle", subtitle, _MARGIN_MM, 190.3, wide_mm, 9.5, GREY)]
    top_mm, panel_mm = _CORNER_MM[1] + _FRAME_MM[1], _PAGE_MM[0] - _MARGIN_MM - _PANEL_MM
    for label, value in _facts(gain):
        name = Block(label, (label,), _PANEL_MM, top_mm, panel_mm, 6.5, GREY)
        lines = wrapped(value, panel_mm, 8.5, most_lines=2)
        blocks += [name, Block(f"{label}, value", lines, _PANEL_MM, name.bottom_mm, panel_mm, 8.5)]
        top_mm = blocks[-1].bottom_mm - 1.4
    earths = "; ".join(dict.fromkeys(EARTH_WORDS[s.earth] for s in gain.satellites))
    notes = [*figure.notes, *assumed, f"Made with SatBeam. Earth model: {earths}."]
    lines = wrapped(" ".join(notes), wide_mm, 6.5, most_lines=4)
    blocks.append(Block("Notes", lines, _MARGIN_MM, 19.5, wide_mm, 6.5, GREY))
    legend_mm = _PANEL_MM, top_mm - 3, panel_mm, top_mm - 3 - _CORNER_MM[1] + 6
    return Sheet(title, _PAGE_MM, figure, _CORNER_MM, tuple(blocks), legend_mm)


def _are_relative(levels: Sequence[float] | None) -> bool:
    return levels is not None and len(levels) > 0 and max(levels) <= 0


def _default_title(gain: Gain) -> str:
    if len(gain.beams) > 1:
        return f"Coverage of {len(gain.beams)} beams"
    return one_line(gain.beams[0].name) or "Beam"


def _title_block(title: str, wide_mm: float) -> Block:
    for size_pt, most_lines in _TITLE_SIZES:
        if len(wrapped(title, wide_mm, size_pt, True, most_lines + 1)) <= most_lines:
            break
    else:
        warn("The title is too long for the page, so its end is left out. Give a shorter TITLE.")
    lines = wrapped(title, wide_mm, size_pt, True, most_lines)
    high_mm = -Block("", lines, 0, 0, 0, size_pt).bottom_mm
    return Block("Title", lines, _MARGIN_MM, 191 + high_mm, wide_mm, size_pt, INK, True)


def _subtitle(gain: Gain) -> str:
    slots = list(dict.fromkeys(slot_text(satellite) for satellite in gain.satellites))
    return f"{quantity_title(gain)}, from the satellite{'s' * (len(slots) > 1)} at {listed(slots)}"


def _facts(gain: Gain) -> Iterator[tuple[str, str]]:
    beams, first = gain.beams, gain.beams[0]
    headers = [list(header_in_words(b.filing, ("sat_name", "adm", "emi_rcp"))) for b in beams]
    filed = dict(row for row in headers[0] if all(row in own for own in headers))
    if administration := filed.pop("Administration", ""):
        network = filed.get("Satellite network", "")
        filed["Satellite network"] = f"{network} ({administration})".strip()
    yield from filed.items()
    slots = list(dict.fromkeys(slot_text(satellite) for satellite in gain.satellites))
    yield "Orbital position" + "s" * (len(slots) > 1), listed(slots, 4)
    if len(beams) == 1:
        elev_deg = float(elevation_deg(first.satellite, *first.bore_lonlat_deg))
        yield "Beam", first.name
        yield "Boresight", boresight_text(first)
        yield "Elevation at the boresight", f"{elev_deg:.1f}\u00b0"
    else:
        yield "Beams", str(len(beams))
    if len({beam.unit for beam in beams}) == 1 and first.unit != "dB":
        peak = "Peak" if len(beams) == 1 else "Highest peak"
        yield peak, peak_text(max(beams, key=lambda beam: beam.peak_db))
        if gain.quantity in ("eirp", "pfd") and first.unit == "dBi":
            best = max(beams, key=lambda beam: offset_db(beam, "eirp"))
            yield f"{peak} EIRP", peak_text(best, best.power_dbw or 0, "dBW")
