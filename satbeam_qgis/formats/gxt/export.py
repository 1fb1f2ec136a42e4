"""From beams to what a GXT file holds."""

from collections.abc import Sequence
from dataclasses import replace

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.polygon import PolygonBeam
from ...beams.contoured.shaped import ShapedBeam
from ...choices import INTERPOLATIONS
from ...errors import SatBeamError, about, check_choice, check_range, listed
from ...geometry.satellite import Satellite
from ...reporting import Progress, no_progress, step, warn, warnings_about
from ...studies.gain.levels import usual_levels_db
from .beams import convention
from .document import FILE_KEYS, Diagram, Gxt, gxt_text, one_line
from .drawing import Drawing, drawing_of

_DIRECTION_CODES = {"emission": "E", "reception": "R"}
_FAR_DOWN_DB = 6.0  # a highest contour that is lower than this may lack its minus sign
_PARAMETERS = {"adm": "ADMINISTRATION", "sat_name": "SAT_NAME"}


def export_gxt(
    beams: Sequence[Beam],
    levels_db: Sequence[float] | None = None,
    progress: Progress = no_progress,
    *,
    administration: str = "",
    sat_name: str = "",
    direction: str = "auto",
) -> str:
    """The text of a GXT file, with a diagram for each beam.

    Levels count from each peak or, if any is positive, are in the beam's unit. By default they
    are a contoured beam's own, or those that filings give. The rest replaces the beams' headers.
    """
    check_choice("DIRECTION", direction, ("auto", *_DIRECTION_CODES))
    if not beams:
        raise SatBeamError("There are no beams. Give a beam layer with at least one feature.")
    longitudes = list(dict.fromkeys(beam.satellite.lon_deg for beam in beams))
    if len(longitudes) > 1:
        raise SatBeamError(
            "A GXT file holds one satellite, and the beams are at the longitudes "
            f"{listed([f'{x:g}' for x in longitudes])}. Select one satellite's beams."
        )
    main = _file_header(beams, {"adm": administration, "sat_name": sat_name})
    diagrams = []
    for index, beam in enumerate(beams):
        with about(f"Beam '{beam.name}'"):
            relative_db = _relative_levels_db(beam, levels_db)
            drawing = drawing_of(beam, relative_db, step(progress, index, len(beams)))
        with warnings_about(f"Beam '{beam.name}'"):
            _warn_of_losses(beam, drawing)
            diagrams.append(_diagram(beam, drawing, {**main, **_beam_header(beam, direction)}))
    text = gxt_text(Gxt(longitudes[0], diagrams, []))
    if not text.isascii():
        warn(
            "Some names have letters outside ASCII. They are in UTF-8, which GIMS may display "
            "wrongly."
        )
    return text


def _relative_levels_db(beam: Beam, levels_db: Sequence[float] | None) -> list[float]:
    if not levels_db:
        own = isinstance(beam, ContouredBeam) and beam.contour_set.levels_db
        return own or usual_levels_db(beam, "relative")
    for level in levels_db:
        check_range("A level in LEVELS", level, -250, 250, "dB")
    zero_db = beam.peak_db if max(levels_db) > 0 else 0.0
    if max(levels_db) > zero_db:
        raise SatBeamError(
            f"The level {max(levels_db):g} is above its peak, {zero_db:g} {beam.unit}. In LEVELS, "
            "write levels below the peak with a minus sign."
        )
    down_db = zero_db - max(levels_db)
    if max(levels_db) > 0 and down_db > max(_FAR_DOWN_DB, min(map(abs, levels_db))):
        warn(
            f"Beam '{beam.name}': LEVELS has a positive level, so all are read in {beam.unit}, "
            f"and the highest is {down_db:.1f} dB below the peak. For levels that are relative to "
            "the peak, write each with a minus sign."
        )
    return sorted({round(level - zero_db, 6) for level in levels_db}, reverse=True)


def _file_header(beams: Sequence[Beam], given: dict[str, str]) -> dict[str, str]:
    header = {}
    for key in FILE_KEYS:
        filed = [dict(beam.filing).get(key, "") for beam in beams]
        values = list(dict.fromkeys(filter(None, [given[key]] if given.get(key) else filed)))
        if len(values) > 1 and key in _PARAMETERS:
            raise SatBeamError(
                f"A GXT file holds one {key}, and the beams have {listed(values)}. "
                f"Give {_PARAMETERS[key]}, or select the beams of one filing."
            )
        if len(values) > 1:
            warn(f"The beams have different notices ({listed(values)}), so ntc_id is left out.")
        elif values or key in _PARAMETERS:
            header[key] = _text("".join(values))
    if blank := [name for key, name in _PARAMETERS.items() if not header[key]]:
        warn(f"The file's header is incomplete. For a filing, give {' and '.join(blank)}.")
    return header


def _beam_header(beam: Beam, direction: str) -> dict[str, str]:
    header = {
        "beam_id": beam.name,
        "emi_rcp": "R" if beam.unit == "dB/K" else "E",
        "polar_disc": "C",
        "reason": "C",
        **{key: value for key, value in beam.filing if key not in FILE_KEYS},
    }
    header["emi_rcp"] = _DIRECTION_CODES.get(direction, header["emi_rcp"])
    return {key: _text(value) for key, value in header.items()}


def _text(value: str) -> str:
    if not value.isprintable():
        warn(f"Line breaks and control characters in '{one_line(value)}' are written as spaces.")
    return one_line(value)


def _diagram(beam: Beam, drawing: Drawing, header: dict[str, str]) -> Diagram:
    """In the convention that tells the unit. A note is added only where none would."""
    relative = beam.unit == ("dBi" if beam.peak_db else "dB")
    zero_db = 0.0 if relative else beam.peak_db
    diagram = Diagram(
        header,
        [replace(p, level_db=(p.level_db or 0) + beam.peak_db) for p in drawing.peaks],
        [replace(c, level_db=c.level_db + zero_db) for c in drawing.contours],
        added=drawing.added,
    )
    try:
        unit, counted, _ = convention(diagram)
    except SatBeamError:
        unit, counted = "", relative
    if unit != beam.unit or (counted != relative and diagram.peaks[0].level_db):
        diagram.notes = {"unit": beam.unit, "levels": "relative" if relative else "absolute"}
    return diagram


def _warn_of_losses(beam: Beam, drawing: Drawing) -> None:
    for remark in drawing.remarks:
        warn(remark)
    satellite = beam.satellite
    if satellite != Satellite(satellite.lon_deg):
        warn(
            "GXT holds only the satellite's longitude. To read the beam back, give "
            f"SAT_LAT={satellite.lat_deg:g}, ORBIT_RADIUS={satellite.orbit_radius_km:g} and "
            f"EARTH={satellite.earth}."
        )
    if isinstance(beam, ShapedBeam) and beam.interpolation != INTERPOLATIONS[0]:
        warn(
            f"GXT holds only contours. To read the beam back, give "
            f"INTERPOLATION={beam.interpolation}."
        )
    if isinstance(beam, ShapedBeam) and beam.added:
        warn(
            "The lines that were added to complete its open contours are written as part of "
            "those contours."
        )
    if len({contour.level_db for contour in drawing.contours}) == 1:
        own = isinstance(beam, PolygonBeam) and f", or import it with BEAMLET={beam.beamlet_deg:g}"
        warn(f"One contour level does not describe the roll-off. Give several LEVELS{own or ''}.")
