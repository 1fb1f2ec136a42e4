"""The smallest elliptical beam that covers a service area (Akima 1981)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
import shapely

from ...beams.elliptical import NARROWEST_DEG, EllipticalBeam
from ...choices import ELLIPSE_METHODS, MOST_BEAMS
from ...errors import SatBeamError, about, check_choice, check_count, counted, listed
from ...geometry.parts import explode
from ...geometry.project import crosses_horizon, to_view
from ...geometry.satellite import Satellite, place
from ...geometry.types import Array
from ...geometry.view import View
from ...reporting import Progress, no_progress, stage, step, warn, warnings_about
from ..service_area import refuse_hidden, warn_of_cut
from .akima import akima_ellipse
from .margin import Ellipse, Limits
from .optimal import optimal_ellipse, optimal_ellipses
from .rounding import best_rounded, rounded_up


class _HiddenAreaError(SatBeamError):
    """All of a group's lines and polygons are beyond the horizon."""


@dataclass(frozen=True)
class EllipseFit:
    """A beam, and its stations: every point, and the outermost vertices of lines and areas."""

    beam: EllipticalBeam
    owners: Array  # for each station, the index of its geometry
    lonlat_deg: Array
    off_axis_deg: Array
    orientation_deg: Array  # anticlockwise from the antenna's east, in (-180, 180]
    margin_deg: Array  # inside the edge under the worst errors; negative outside

    def stations(self) -> Iterator[tuple[int, Any, tuple[Any, ...]]]:
        """Each one's geometry as an index, its point, and the values of its new fields."""
        values = zip(
            repeat(self.beam.name), self.off_axis_deg, self.orientation_deg, self.margin_deg
        )
        return zip(self.owners, shapely.points(self.lonlat_deg), values, strict=True)


def fit_ellipse(
    geometries: Array,
    labels: Sequence[str],
    satellite: Satellite,
    limits: Limits,
    *,
    method: str = ELLIPSE_METHODS[0],
    rounded: bool = False,
    progress: Progress = no_progress,
    **beam_values: Any,
) -> EllipseFit:
    """Fit one beam to valid longitude/latitude geometries; `labels` name them in messages."""
    found = _stations(geometries, labels, satellite)
    return _fit(found, None, satellite, limits, method, rounded, progress, beam_values)


def _fit(
    found: tuple[Array, Array, Array],
    optimum: Ellipse | None,
    satellite: Satellite,
    limits: Limits,
    method: str,
    rounded: bool,
    progress: Progress,
    beam_values: dict[str, Any],
) -> EllipseFit:
    """To what `_stations` found. `optimum` is their optimal ellipse, if that is known already."""
    check_choice("The method", method, ELLIPSE_METHODS)
    stations, lonlat, owners = found
    outermost = stations[hull_indices(stations)]
    if method == "optimal":
        ellipse = optimum or optimal_ellipse(outermost, satellite, limits)
        ellipse = best_rounded(ellipse, outermost, limits) if rounded else ellipse
    else:
        ellipse = akima_ellipse(outermost, satellite, limits, progress)
        ellipse = rounded_up(ellipse, outermost, limits) if rounded else ellipse
    bore = satellite.to_earth(ellipse.boresight.pitch_deg, ellipse.boresight.roll_deg)
    digits = 2 if rounded or method == "akima1981" else 12
    beam = EllipticalBeam(
        satellite=satellite,
        bore_lon_deg=round(float(bore[0]), digits),
        bore_lat_deg=round(float(bore[1]), digits),
        major_deg=float(ellipse.major_deg),
        minor_deg=float(ellipse.minor_deg),
        orientation_deg=float(ellipse.orientation_deg),
        **beam_values,
    )
    # Margins are those of the beam as it is stored.
    stored = Ellipse(beam.boresight, beam.major_deg, beam.minor_deg, beam.orientation_deg)
    margin_deg = stored.margins_deg(stations, limits)
    if margin_deg.min() < -1e-9:
        warn(
            f"The 1981 search leaves a station {-margin_deg.min():.2g} degrees outside the beam "
            "under the worst errors. The method 'optimal' covers every station."
        )
    if limits.min_beamwidth_deg < NARROWEST_DEG and beam.minor_deg < 1.001 * NARROWEST_DEG:
        warn(
            "The stations span no width in one direction, so the beam has the smallest possible "
            f"width: {NARROWEST_DEG} degrees."
        )
    east, north = beam.boresight.offsets_deg(*stations.T)
    angles = np.hypot(east, north), np.degrees(np.arctan2(north, east))
    progress(1)
    return EllipseFit(beam, owners, lonlat, *angles, margin_deg)


def fit_groups(
    geometries: Array,
    labels: Sequence[str],
    groups: Sequence[Any] | None,
    satellite: Satellite,
    limits: Limits,
    *,
    name: str = "",
    method: str = ELLIPSE_METHODS[0],
    rounded: bool = False,
    progress: Progress = no_progress,
    **beam_values: Any,
) -> list[EllipseFit]:
    """One beam for each value of `groups`, named after it; or, with None, one for everything."""
    members: dict[str, list[int]] = {}
    for index, group in enumerate([""] * len(geometries) if groups is None else groups):
        members.setdefault("NULL" if group is None else str(group), []).append(index)
    check_count(len(members), MOST_BEAMS, "groups")
    if groups is not None and None in groups:
        warn("Features with no group value share one beam, named NULL.")
    seen, hidden = [], []
    for number, (group, own) in enumerate(members.items()):
        progress(0.3 * number / len(members))
        title = f"{name} {group}".strip() or "minimum ellipse"
        with about(f"Beam '{title}'"), warnings_about(f"Beam '{title}'"):
            try:
                *found, owners = _stations(geometries[own], [labels[i] for i in own], satellite)
            except _HiddenAreaError:
                if len(members) == 1:
                    raise
                hidden.append(title)
                continue
        seen.append((title, (found[0], found[1], np.array(own)[owners])))
    if not seen:
        raise satellite.sees_nothing(listed(hidden))
    optima: Sequence[Ellipse | None] = [None] * len(seen)
    if method == "optimal":
        hulls = [stations[hull_indices(stations)] for _, (stations, _, _) in seen]
        optima = optimal_ellipses(hulls, [satellite] * len(seen), limits, stage(progress, 0.3, 0.5))
    fits = []
    for number, ((title, area), optimum) in enumerate(zip(seen, optima, strict=True)):
        done, values = (
            step(stage(progress, 0.5, 1), number, len(seen)),
            {**beam_values, "name": title},
        )
        with about(f"Beam '{title}'"), warnings_about(f"Beam '{title}'"):
            fits.append(_fit(area, optimum, satellite, limits, method, rounded, done, values))
    if hidden:
        warn(
            counted(len(hidden), "area[s] [is|are] completely beyond the horizon, and [gets|get] ")
            + f"no beam: {listed(hidden)}."
        )
    return fits


def _stations(
    geometries: Array, labels: Sequence[str], satellite: Satellite
) -> tuple[Array, Array, Array]:
    """Pitch and roll, longitude and latitude, and geometry index of each station."""
    parts, owners = explode(geometries)
    if len(parts) == 0:
        raise SatBeamError("There is nothing to cover. Give at least one point, line or polygon.")
    points = shapely.get_dimensions(parts) == 0
    lonlat, point_owners = shapely.get_coordinates(parts[points]), owners[points]
    stations = np.column_stack(satellite.to_view(*lonlat.T))
    hidden = np.flatnonzero(np.isnan(stations[:, 0]))
    names = listed([f"{labels[point_owners[i]]} ({place(*lonlat[i])})" for i in hidden], 20)
    refuse_hidden(satellite, names, len(hidden) == len(parts))
    if points.all():
        return stations, lonlat, point_owners

    shapes, owners = parts[~points], owners[~points]
    crosses = crosses_horizon(shapes, satellite)
    # An area in full view has the hull of its outline, which is quicker to project.
    whole = (shapely.get_dimensions(shapes) == 2) & ~crosses
    shapes[whole] = shapely.get_exterior_ring(shapes[whole])
    vertices, index = shapely.get_coordinates(to_view(shapes, View(satellite)), return_index=True)
    cut = listed([labels[i] for i in np.unique(owners[crosses])])
    if len(vertices) + len(stations) == 0:
        raise _HiddenAreaError(satellite.sees_nothing(cut))
    warn_of_cut(cut)
    corners = hull_indices(vertices)
    vertices = np.column_stack(satellite.onto_earth(*vertices[corners].T))
    return (
        np.vstack([stations, vertices]),
        np.vstack([lonlat, np.column_stack(satellite.to_earth(*vertices.T))]),
        np.concatenate([point_owners, owners[index[corners]]]),
    )


def hull_indices(stations: Array) -> Array:
    """Indices of the outermost stations. In tangents, great circles are straight lines."""
    if len(stations) <= 12:
        return np.arange(len(stations))
    tangents = np.tan(np.radians(stations))
    index = _outer(tangents) if len(stations) > 500 else np.arange(len(stations))
    # Each vertex carries its index as a height.
    line = shapely.linestrings(np.column_stack([tangents[index], index]))
    return np.unique(shapely.get_coordinates(line.convex_hull, include_z=True)[:, 2].astype(int))


def _outer(xy: Array) -> Array:
    """Indices of the points that are not strictly inside the hull of a sample of them."""
    ring = shapely.get_coordinates(shapely.linestrings(xy[::64]).convex_hull.normalize())
    # A normalised ring runs clockwise from its westmost vertex.
    east, (x, y) = ring[:, 0].argmax(), xy.T
    top = np.interp(x, ring[: east + 1, 0], ring[: east + 1, 1], left=-np.inf, right=-np.inf)
    bottom = np.interp(x, *ring[east:][::-1].T)
    return np.flatnonzero((y >= top) | (y <= bottom) | (x == ring[0, 0]) | (x == ring[east, 0]))
