"""From a footprint's placemarks to beams: one for each folder of contours."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import shapely

from ...beams.base import Beam
from ...beams.contoured.base import Peak
from ...design.contours.beam import beam_from_contours
from ...design.contours.levels import check_written_unit, written_units
from ...design.contours.pieces import contours_of
from ...errors import SatBeamError, about, check_range, counted, listed
from ...geometry.parts import as_array, parts_of
from ...geometry.satellite import Satellite
from ...reporting import Progress, no_progress, warn, warnings_about
from ...studies.gain.presentation import level_text
from ..level_labels import bare_level, stated_levels
from ..records.contours import line_on_map
from ..records.fields import Feature
from .document import Folder, Placemark, read_kml
from .exported import ROLE, Origin, exported_level, origin_of
from .levels import Level, is_peak, levels_of, peak_level


@dataclass
class Footprint:
    name: str = ""
    drawn: list[tuple[Placemark, Level]] = field(default_factory=list)
    peaks: list[Peak] = field(default_factory=list)
    unused: list[tuple[Placemark, Level]] = field(default_factory=list)  # marked as extrapolated
    origin: Origin | None = None  # if Export KML wrote it

    @property
    def levels_db(self) -> set[float]:
        return {level.level_db for _, level in self.drawn}


def read_footprints(path: str | Path, name: str = "", unit: str = "dBW") -> list[Footprint]:
    """`name` takes the place of the document's. `unit` chooses among a label's quantities."""
    placemarks = read_kml(path)
    own = {mark.folders: list[Placemark]() for mark in placemarks if ROLE in mark.data}
    others: list[Placemark] = []
    for mark in placemarks:
        own.get(mark.folders, others).append(mark)
    with about(Path(path).name):
        found = [footprint for marks in own.values() if (footprint := _exported(marks))]
    for footprint in found if name else ():
        footprint.name = name if len(found) == 1 else f"{name} {footprint.name}"
    if any(map(_is_drawn, others)):
        found += _published(others, path, name, unit)
    if not found:
        raise SatBeamError(
            f"{Path(path).name}: All its contours are extrapolated, so no beam can be made from "
            "them. Export the beam again, at levels that lie inside its data."
        )
    return found


def _is_drawn(mark: Placemark) -> bool:
    return bool(shapely.get_dimensions(mark.parts).any())


def _exported(marks: Sequence[Placemark]) -> Footprint | None:
    """A folder that Export KML wrote. What was extrapolated must not come back as data."""
    described = [mark for mark in marks if mark.data.get(ROLE, "label") != "label"]
    origin = origin_of(described[0]) if described else None
    footprint, blank = Footprint(origin.name if origin else marks[0].folders[-1].name), []
    for mark in marks:
        role, level = mark.data.get(ROLE), exported_level(mark)
        if not _is_drawn(mark):
            if mark.parts and (role == "peak" or (role is None and is_peak(mark))):
                lon_deg, lat_deg = shapely.get_coordinates(mark.parts)[0].tolist()
                footprint.peaks.append(Peak(lon_deg, lat_deg, level and level.level_db))
        elif level is None:
            blank.append(mark.label)
        else:
            (footprint.unused if role == "extrapolated" else footprint.drawn).append((mark, level))
    _warn_of_blank(blank)
    if not footprint.drawn:
        warn(f"Beam '{footprint.name}' is left out, because it has no contour inside its data.")
        return None
    if footprint.unused:
        levels = listed([level_text(level.level_db) for _, level in footprint.unused])
        warn(
            f"Beam '{footprint.name}': The stretches at {levels} dB that the file marks as "
            "extrapolated are not used to make the beam."
        )
    return replace(footprint, origin=origin)


def _warn_of_blank(labels: Sequence[str]) -> None:
    if labels:
        warn(
            counted(len(labels), "line[s] or polygon[s] with no clear level [is|are] left out: ")
            + f"{listed(labels, 5)}."
        )


def _published(
    placemarks: Sequence[Placemark], path: str | Path, name: str, unit: str
) -> list[Footprint]:
    drawn = list(filter(_is_drawn, placemarks))
    points = [mark for mark in placemarks if mark.parts and not _is_drawn(mark)]
    groups: dict[tuple[Folder, ...], Footprint] = defaultdict(Footprint)
    blank = []
    with about(Path(path).name):
        for mark, level in zip(drawn, levels_of(drawn, points, unit), strict=True):
            if level is None:
                blank.append(mark.label)
            else:
                groups[_home(mark, level)].drawn.append((mark, level))
        if not groups:
            raise SatBeamError(
                f"No line or polygon has one clear level. For example, {blank[0]} gives no level, "
                "or several. Put only the level in the name of each contour, like 52 dBW."
            )
    _warn_of_blank(blank)
    groups = _with_levels_together(groups)
    for mark in filter(is_peak, points):
        kinship = {key: len(set(key) & set(mark.folders)) for key in groups}
        kin = [groups[key] for key in groups if kinship[key] == max(kinship.values())]
        own = min(
            kin, key=lambda f: min(m.parts[0].centroid.distance(mark.parts[0]) for m, _ in f.drawn)
        )
        lon_deg, lat_deg = shapely.get_coordinates(mark.parts)[0].tolist()
        own.peaks.append(Peak(lon_deg, lat_deg, peak_level(mark, unit, max(own.levels_db))))
    _name(groups, name, Path(path).stem)
    return list(groups.values())


def _home(mark: Placemark, level: Level) -> tuple[Folder, ...]:
    """The folders round a contour, without any that only gathers its level."""
    for depth, folder in enumerate(mark.folders):
        if depth > 1 and level.level_db in (*stated_levels(folder.name), bare_level(folder.name)):
            rest = folder.name.lower().replace(f"{level.level_db:g}", "")
            if not any(word in rest for word in ("beam", "spot")):
                return mark.folders[:depth]
    return mark.folders


def _with_levels_together(
    groups: dict[tuple[Folder, ...], Footprint],
) -> dict[tuple[Folder, ...], Footprint]:
    """Sibling folders of one level each, whose contours lie over each other, are one beam."""
    out: dict[tuple[Folder, ...], Footprint] = defaultdict(Footprint)
    for parent in dict.fromkeys(key[:-1] for key in groups):
        own = {key: found for key, found in groups.items() if key[:-1] == parent}
        levels = [level for found in own.values() for level in found.levels_db]
        hulls = [
            shapely.GeometryCollection(
                [p for mark, _ in found.drawn for p in mark.parts]
            ).convex_hull
            for found in own.values()
        ]
        one = (
            len(set(levels)) == len(levels) == len(own) > 1 and shapely.intersection_all(hulls).area
        )
        for key, found in own.items():
            out[parent if one else key].drawn += found.drawn
    return out


def _name(groups: dict[tuple[Folder, ...], Footprint], name: str, stem: str) -> None:
    """After the folders that tell them apart; a lone one, after its document."""
    shared = set.intersection(*map(set, groups))
    title = name or next((folder.name for folder in next(iter(groups)) if folder.name), stem)
    for key, footprint in groups.items():
        own = " ".join(folder.name for folder in key if folder not in shared and folder.name)
        footprint.name = f"{name} {own}".strip() if own else title
    counts = Counter(footprint.name for footprint in groups.values())
    for number, footprint in enumerate(groups.values(), 1):
        footprint.name += f" #{number}" * (counts[footprint.name] > 1)


def footprint_beams(
    footprints: Sequence[Footprint],
    satellite: Satellite,
    progress: Progress = no_progress,
    *,
    unit: str = "dBW",
    levels_are: str = "auto",
    peak_db: float | None = None,
    **options: Any,
) -> list[Beam]:
    """`peak_db` is in `unit`, and serves every beam. `options` are `beam_from_contours`'s."""
    if peak_db is not None:
        check_range("PEAK_GAIN", peak_db, -200, 200, unit)
    asked = {**options, "satellite": satellite, "unit": unit, "levels_are": levels_are}
    slots = [own.origin.satellite.lon_deg for own in footprints if own.origin]
    if slots and satellite.lon_deg not in slots:
        warn(
            f"The file was written for a satellite at longitude {slots[0]:g}, but SAT_LON is "
            f"{satellite.lon_deg:g}. SAT_LON is used: correct it if that is not what you meant."
        )
    beams: list[Beam] = []
    for index, footprint in enumerate(footprints):
        progress(index / len(footprints))
        peaks = footprint.peaks
        if peak_db is not None and any(peak.level_db is not None for peak in peaks):
            warn(f"PEAK_GAIN replaces the peak level that the file gives for '{footprint.name}'.")
            peaks = [replace(peak, level_db=None) for peak in peaks]
        with about(f"Beam '{footprint.name}'"), warnings_about(f"Beam '{footprint.name}'"):
            marks, levels = zip(*footprint.drawn, strict=True)
            if footprint.origin:
                settled = _as_exported(footprint.origin, satellite.lon_deg in slots, asked)
            else:
                check_written_unit(texts := [level.text for level in levels], unit)
                absolute = levels_are == "auto" and written_units(texts)
                settled = {**asked, "levels_are": "absolute" if absolute else levels_are}
            shapes = [
                shapely.GeometryCollection([p for p in mark.parts if p.geom_type != "Point"])
                for mark in marks
            ]
            contours = contours_of(
                as_array(shapes), [level.level_db for level in levels], [m.label for m in marks]
            )
            settled |= {"peaks": peaks, "peak_db": peak_db, "name": footprint.name}
            beams.append(beam_from_contours(contours, nominal_peaks=True, **settled))
    return beams


def _as_exported(origin: Origin, own_satellite: bool, asked: dict[str, Any]) -> dict[str, Any]:
    """The file knows its unit, so a default of dBW must not turn a gain into an EIRP."""
    own = {**asked, "unit": origin.unit, "estimated": origin.estimated}
    if origin.unit != asked["unit"]:
        warn(f"The file gives its unit as {origin.unit}. That is used in place of UNIT.")
    if own_satellite and origin.satellite != asked["satellite"]:
        own["satellite"] = satellite = origin.satellite
        warn(
            f"It keeps the satellite that the file gives it: longitude {satellite.lon_deg:g}, "
            f"latitude {satellite.lat_deg:g}, orbit radius {satellite.orbit_radius_km:g} km, "
            f"Earth {satellite.earth}."
        )
    if origin.interpolation not in ("", asked.get("interpolation")):
        warn(
            "To get the same levels between its contours as it had, set INTERPOLATION to "
            f"{origin.interpolation}."
        )
    if asked["levels_are"] == "auto":
        own["levels_are"] = origin.levels_are
    if asked.get("power_dbw") is None:
        own["power_dbw"] = origin.power_dbw
    return own


def contour_features(footprints: Sequence[Footprint]) -> list[Feature]:
    """Every line and ring, as the file has it."""
    return [
        (line_on_map(shapely.get_coordinates(line)), (footprint.name, level.level_db))
        for footprint in footprints
        for mark, level in (*footprint.drawn, *footprint.unused)
        for line in (*parts_of(mark.parts, 1), *shapely.get_rings(parts_of(mark.parts, 2)))
    ]
