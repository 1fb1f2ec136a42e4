"""From what a GXT file holds to beams and geometry."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam, Peak
from ...beams.contoured.regions import Contour
from ...beams.contoured.shaped import ShapedBeam
from ...choices import LEVEL_CONVENTIONS, UNITS
from ...design.contours.beam import beam_from_contours
from ...design.contours.levels import SURELY_A_GAIN_DB, are_relative, check_written_unit
from ...design.contours.spots import separate_spots
from ...errors import SatBeamError, about, check_choice, check_range
from ...geometry.lonlat import fold, ring_area, unwrap, world
from ...geometry.satellite import Satellite, wrap_deg
from ...geometry.types import Geometry
from ...reporting import Progress, no_progress, warn, warnings_about, warnings_to
from ..records.contours import line_on_map
from ..records.fields import CONTOUR_FIELDS, Feature
from .document import Diagram, Gxt, ServiceRegion, without_added


def diagram_name(header: dict[str, str]) -> str:
    return " ".join(filter(None, [header.get("sat_name"), header.get("beam_id")])) or "beam"


def diagram_names(gxt: Gxt, name: str = "") -> list[str]:
    """A name of its own for each diagram. `name` replaces the satellite's in them."""
    if name and len(gxt.diagrams) == 1:
        return [name]
    headers = [{**d.header, "sat_name": name} if name else d.header for d in gxt.diagrams]
    names = [diagram_name(header) for header in headers]
    for key in ("emi_rcp", "polar_disc", None):
        marks = [h.get(key, "").upper() if key else f"#{i}" for i, h in enumerate(headers, 1)]
        kinds = Counter(title for title, _ in set(zip(names, marks, strict=True)))
        names = [
            f"{title} {mark}".strip() if kinds[title] > 1 else title
            for title, mark in zip(names, marks, strict=True)
        ]
    return names


def gxt_beams(
    gxt: Gxt,
    satellite: Satellite,
    progress: Progress = no_progress,
    name: str = "",
    levels_are: str = "auto",
    **options: Any,
) -> list[Beam]:
    """A beam for each diagram that has contours, or for each spot in it; see `diagram_names`."""
    if not any(diagram.contours for diagram in gxt.diagrams):
        if not gxt.regions:
            raise SatBeamError("The file has no gain contours and no service area.")
        warn("The file has service areas only, so there is no beam.")
    identities = [_identity(diagram) for diagram in gxt.diagrams]
    copolar = {beam for beam, polarization in identities if polarization == "C"}
    clear = [_clear_convention(diagram) for diagram in gxt.diagrams]
    beams: list[Beam] = []
    for index, title in enumerate(diagram_names(gxt, name)):
        progress(index / len(gxt.diagrams))
        diagram, (beam, polarization) = gxt.diagrams[index], identities[index]
        if not diagram.contours:
            warn(f"The diagram '{title}' has no contours, so it is left out.")
            continue
        own = levels_are
        if None in clear and clear[index] and levels_are not in ("auto", clear[index]):
            own = "auto"
            warn(
                f"The levels of '{title}' are clearly {clear[index]}, so LEVELS_ARE applies only "
                "to the other diagrams."
            )
        try:
            beams += _beams(diagram, satellite, name=title, levels_are=own, **options)
        except SatBeamError as error:
            if polarization != "X" or beam not in copolar:
                raise
            warn(f"A cross-polar diagram is left out, because no beam can be made from it. {error}")
            continue
        if polarization == "X":
            warn(f"Beam '{title}' is marked cross-polar, and its levels are read as its gain.")
    return beams


def convention(
    diagram: Diagram, unit: str = "auto", levels_are: str = "auto"
) -> tuple[str, bool, float | None]:
    """The unit, whether contours count from the peak, and the peak, as the levels suggest."""
    levels_db = [contour.level_db for contour in diagram.contours]
    peak_db = max((p.level_db for p in diagram.peaks if p.level_db is not None), default=None)
    if peak_db == 0 and max(levels_db) > 0:
        peak_db = None  # a placeholder
    relative = are_relative(levels_db, peak_db, levels_are, unit)
    if unit == "auto" and relative:
        unit = "dBi" if peak_db else "dB"
    elif unit == "auto":
        unit = "dB/K" if diagram.header.get("emi_rcp", "")[:1].upper() == "R" else "dBW"
    return unit, relative, peak_db


def _clear_convention(diagram: Diagram) -> str | None:
    """`relative` or `absolute` where that is plain, None where LEVELS_ARE is needed, else empty."""
    if not diagram.contours:
        return ""
    try:
        _, relative, peak_db = convention(diagram)
    except SatBeamError:
        return None
    return "absolute" if not relative else "relative" * ((peak_db or 0) >= SURELY_A_GAIN_DB)


def _identity(diagram: Diagram) -> tuple[tuple[str, ...], str]:
    *beam, polarization = (
        diagram.header.get(key, "").upper() for key in ("beam_id", "emi_rcp", "polar_disc")
    )
    return tuple(beam), polarization


def _beams(
    diagram: Diagram,
    satellite: Satellite,
    *,
    name: str,
    unit: str = "auto",
    levels_are: str = "auto",
    **options: Any,
) -> list[Beam]:
    """The diagram's beam, or one a spot if they overlap. `options` are `beam_from_contours`'s."""
    check_choice("UNIT", unit, ("auto", *UNITS))
    with about(f"Beam '{name}'"), warnings_about(f"Beam '{name}'"):
        if unit == "auto":
            stated = diagram.notes.get("unit") or "".join(diagram.units[:1]).lower()
            unit = {u.lower(): u for u in UNITS}.get(stated, "auto")
        if levels_are == "auto" and diagram.notes.get("levels") in LEVEL_CONVENTIONS:
            levels_are = diagram.notes["levels"]
        taken, relative, peak_db = convention(diagram, unit, levels_are)
        peaks = diagram.peaks
        if peak_db is None and any(peak.level_db is not None for peak in peaks):
            warn("The boresight's gain of 0 is below the contours, so only its position is used.")
            peaks = [replace(peak, level_db=None) for peak in peaks]
        check_written_unit(diagram.units, taken)
        if unit == "auto" and taken != "dB" and not diagram.units:
            warn(
                f"A GXT file does not state its unit. The levels are taken as {taken}. If that is "
                "wrong, set UNIT."
            )
        contours = without_added(diagram.contours, diagram.added)
        if spots := separate_spots(contours, peaks, satellite):
            warn(
                f"The diagram holds {len(spots)} beams that overlap. Each is read as a separate "
                "beam."
            )
    no_peak = relative and not peak_db and (taken != "dB/K" or peak_db is None)
    parts = [(f"{name} #{i}", [peak], own) for i, (peak, own) in enumerate(spots, 1)]
    beams: list[Beam] = []
    for title, own_peaks, own in parts or [(name, peaks, contours)]:
        with about(f"Beam '{title}'"), warnings_about(f"Beam '{title}'"):
            down_db = 0.0
            if spots and relative and (level_db := own_peaks[0].level_db) is not None:
                own_peaks, own, down_db = _from_own_peak(own_peaks[0], own, level_db, peak_db or 0)
            build = partial(
                beam_from_contours,
                own,
                satellite,
                own_peaks,
                unit=taken,
                levels_are="relative" if relative else "absolute",
                nominal_peaks=True,
                name=title,
                filing=tuple(diagram.header.items()),
            )
            if no_peak and options.get("peak_gain_dbi") is not None:
                beam = _with_peak_gain(build, **options)
            else:
                beam = build(**options)
            if unit not in ("auto", "dB", beam.unit):
                warn(f"The diagram has no peak level in {unit}, so the beam's unit is {beam.unit}.")
            _warn_of_unused(beam, options)
        beams.append(replace(beam, peak_level_db=beam.peak_db + down_db) if down_db else beam)
    return beams


def _from_own_peak(
    peak: Peak, contours: list[Contour], level_db: float, highest_db: float
) -> tuple[list[Peak], list[Contour], float]:
    """A spot with relative contours as if its peak were the diagram's, and how much lower it is."""
    if level_db >= SURELY_A_GAIN_DB or level_db == highest_db:
        return [peak], contours, 0.0
    down_db = level_db if level_db <= 0 <= highest_db else level_db - highest_db
    if max(contour.level_db for contour in contours) < down_db:
        warn(
            "The gain of its boresight is relative, so its contours are taken as relative to the "
            "diagram's peak."
        )
        contours = [replace(c, level_db=c.level_db - down_db) for c in contours]
    return [replace(peak, level_db=highest_db)], contours, down_db


def _with_peak_gain(
    build: Callable[..., ContouredBeam],
    peak_gain_dbi: float,
    residual_db: float | None = None,
    **options: Any,
) -> ContouredBeam:
    """A beam in dBi from a diagram that has relative levels only."""
    check_range("PEAK_GAIN", peak_gain_dbi, 0, 120, "dBi")
    if residual_db is not None:
        check_range("RESIDUAL", residual_db, -300, peak_gain_dbi, "dBi")
        residual_db -= peak_gain_dbi
    remarks: list[str] = []
    try:
        with warnings_to(remarks.append):
            beam = build(peak_gain_dbi=peak_gain_dbi, **options)
    finally:
        for remark in remarks:
            if "relative levels only" not in remark:  # it is about to get its peak
                warn(remark)
    return replace(beam, unit="dBi", peak_level_db=peak_gain_dbi, residual_db=residual_db)


def _warn_of_unused(beam: ContouredBeam, options: dict[str, Any]) -> None:
    shaped, gain_dbi = isinstance(beam, ShapedBeam), options.get("peak_gain_dbi")
    if gain_dbi is not None and (beam.peak_db != gain_dbi if beam.unit == "dBi" else shaped):
        warn(f"PEAK_GAIN is not used: the file sets the peak, {beam.peak_db:g} {beam.unit}.")
    if shaped and options.get("beamlet_deg") is not None:
        warn("BEAMLET is not used: the diagram has several levels, and they set the roll-off.")
    if beam.power_dbw is not None and beam.unit != "dBi":
        remedy = "give PEAK_GAIN" if beam.unit == "dB" else "set UNIT if they are"
        warn(f"POWER is not used: the levels are in {beam.unit}, and not a gain in dBi; {remedy}.")


def gxt_layers(gxt: Gxt, name: str = "") -> dict[str, tuple[dict[str, type], list[Feature]]]:
    """The fields and features of the contours, the peaks and the areas, as the file has them."""
    named = list(zip(diagram_names(gxt, name), gxt.diagrams, strict=True))
    contours: list[Feature] = [
        (line_on_map(c.lonlat_deg), (n, c.level_db)) for n, d in named for c in d.contours
    ]
    peaks: list[Feature] = [
        (point_on_map(p.lon_deg, p.lat_deg), (n, p.level_db)) for n, d in named for p in d.peaks
    ]
    areas: list[Feature] = [
        (region_on_map(r), (diagram_name(r.header), r.name)) for r in gxt.regions
    ]
    return {
        "contours": (CONTOUR_FIELDS, contours),
        "peaks": ({"beam": str, "peak_db": float}, peaks),
        "areas": ({"beam": str, "name": str}, areas),
    }


def point_on_map(lon_deg: float, lat_deg: float) -> Geometry:
    return shapely.Point(wrap_deg(lon_deg), lat_deg)


def region_on_map(region: ServiceRegion) -> Geometry:
    """A service region's polygon, split at 180 degrees, or its separate points."""
    points = region.lonlat_deg
    if region.discrete or len(set(points)) < 3:
        return shapely.MultiPoint([point_on_map(*point) for point in points])
    ring = unwrap(np.array([*points, points[0]]))
    if not shapely.LineString(ring).is_simple:
        warn(f"The outline of the service region '{region.name}' crosses itself, and is repaired.")
    return fold(ring_area(ring), world())
