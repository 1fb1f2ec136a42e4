"""A quantity as each of its satellites sees it, and the ground on which each view is used."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import shapely

from ..beams.charts import grid_lines
from ..geometry.lonlat import fold, world
from ..geometry.parts import parts_of
from ..geometry.satellite import INSIDE_LIMB, Satellite, wrap_deg
from ..geometry.types import Array, Geometry
from ..geometry.visibility import usable_earth
from ..reporting import Progress, step
from .meshes import Mesh, sampled
from .pinning import Probe
from .quantity import Note, Quantity, Sample
from .tracing import TOLERANCE_DB, Tracer

INFINITE = 1e7  # stands for infinity in a search, above any level
_NUDGES_DEG = 1e-3 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])  # more than a traced line strays
_JUMP = 1.0  # in the quantity's unit, across those nudges


class QuantityView:
    """`territory` is in longitude and latitude, and None where there is only one satellite."""

    def __init__(
        self, quantity: Quantity, satellite: Satellite, territory: Geometry | None = None
    ) -> None:
        self.quantity, self.satellite, self.territory = quantity, satellite, territory
        self.sample = partial(quantity.in_view, satellite)
        self._probe = partial(Probe, chart=quantity.chart(satellite), satellite=satellite)
        self._data, self._meshes = quantity.drawn_data(), list[Mesh]()
        self._stand_ins: list[QuantityView] = []
        self.tracer = Tracer(
            self._probe(self._values),
            partial(self._mesh, 0),
            quantity.drawn_regions(),
            quantity.sketch,
        )

    def served(self, level: float) -> tuple["QuantityView", float]:
        """The view and the level that are traced in place of this level: `Quantity.served`."""
        other, at = self.quantity.served(level)
        if other is self.quantity:
            return self, at
        if not any(view.quantity == other for view in self._stand_ins):
            self._stand_ins.append(QuantityView(other, self.satellite))
        return next(view for view in self._stand_ins if view.quantity == other), at

    def regions(
        self, levels: Sequence[float], progress: Progress, tolerance_db: float = TOLERANCE_DB
    ) -> list[Geometry]:
        """In the view: where the quantity is at least as good as each level."""
        served = [self.served(level) for level in levels]
        found: dict[tuple[QuantityView, float], Geometry] = {}
        views = list(dict.fromkeys(view for view, _ in served))
        for index, view in enumerate(views):
            own = [at for other, at in served if other is view]
            tolerance = max(tolerance_db, view.quantity.finest)
            share, rough = step(progress, index, len(views)), view.quantity.finest > 0
            regions = view.tracer.regions(own, share, tolerance, rough=rough)
            found |= {(view, at): region for at, region in zip(own, regions, strict=True)}
        return [found[key] for key in served]

    def is_floor(self, level: float, progress: Progress) -> bool:
        view, at = self.served(level)
        return view.tracer.is_floor(at, progress)

    def data(self, progress: Progress) -> Geometry:
        """In the view: where the quantity rests on data."""
        if self._data is None:
            view = next(iter(self._stand_ins), self)  # it has the same data, and costs less
            tracer = Tracer(view._probe(view._marks), partial(view._mesh, 1))
            (self._data,) = tracer.regions([0], progress, 0.1, attempts=1)
        return self._data

    def line_in_data(self, xy: Array, notes: set[Note]) -> Array:
        """For each vertex. The data's edge counts, unless a line is there only for a jump."""
        around = np.array(self.satellite.onto_earth(*(xy + _NUDGES_DEG[:, None]).reshape(-1, 2).T))
        sample = self.sample(*around)
        inside = np.broadcast_to(sample.in_data, around.shape[1]).reshape(4, -1)
        jumps = np.ptp(finite(sample.value).reshape(4, -1), axis=0) > _JUMP
        trusted = np.where(jumps, inside.all(axis=0), inside.any(axis=0))
        if not trusted.all():
            notes |= self.sample(*around[:, np.tile(~trusted, 4)]).notes
        return trusted

    def _values(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return finite(self.sample(pitch_deg, roll_deg).value)

    def _marks(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return self._both(pitch_deg, roll_deg)[:, 1]

    def _both(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """A column of values, and one of marks: 1 in the data and -1 outside it."""
        sample = self.sample(pitch_deg, roll_deg)
        marks = np.where(sample.in_data, 1.0, -np.ones(len(pitch_deg)))
        return np.column_stack([finite(sample.value), marks])

    def _mesh(self, column: int, progress: Progress) -> Mesh:
        if not self._meshes:
            probe = self._probe(self._both)
            u, v = grid_lines(probe.chart, self.satellite)
            both = sampled(u, v, partial(probe, progress=progress))
            self._meshes = [Mesh(u, v, both[..., own].copy()) for own in (0, 1)]
        return self._meshes[column]


def views_of(quantity: Quantity) -> list[QuantityView]:
    satellites = quantity.satellites
    return [
        QuantityView(quantity, satellite, territory)
        for satellite, territory in zip(satellites, _territories(satellites), strict=True)
    ]


def regions_of(
    views: Sequence[QuantityView],
    levels: Sequence[float],
    progress: Progress,
    tolerance_db: float = TOLERANCE_DB,
) -> list[dict[QuantityView, Geometry]]:
    """For each level, where the quantity is at least as good in each view."""
    each = [
        view.regions(levels, step(progress, index, len(views)), tolerance_db)
        for index, view in enumerate(views)
    ]
    return [dict(zip(views, own, strict=True)) for own in zip(*each, strict=True)]


def joined(
    views: Sequence[QuantityView], landed: Callable[[QuantityView], Geometry | None], dimension: int
) -> Geometry | None:
    """The lines (1) or areas (2) that each view gives on its own territory, as one."""
    if views[0].territory is None:
        return landed(views[0])
    parts = parts_of([shapely.intersection(landed(v), v.territory) for v in views], dimension)
    if len(parts) == 0:
        return None
    if dimension == 2:
        return shapely.union_all(parts)
    return shapely.line_merge(shapely.multilinestrings(parts))


def on_the_ground(quantity: Quantity, lon_deg: Array, lat_deg: Array) -> Sample:
    """As `at_places` for 1-D arrays, but a place just past the horizon counts as on it."""
    satellites = quantity.satellites
    if len(satellites) == 1:
        view = satellites[0].onto_earth(
            *satellites[0].to_view(lon_deg, lat_deg, through_earth=True)
        )
        return quantity.in_view(satellites[0], *view)
    places = np.array([lon_deg, lat_deg])
    hidden = np.flatnonzero(~np.any([s.sees(*places) for s in satellites], axis=0))
    views = [s.to_view(*places[:, hidden], through_earth=True) for s in satellites]
    depths = [s.inside_limb_deg(*view) for s, view in zip(satellites, views, strict=True)]
    nearest = np.argmin(depths, axis=0)  # seen through the Earth, the horizon is on the limb
    for index, satellite in enumerate(satellites):
        edge = np.array(satellite.onto_earth(*views[index]))[:, nearest == index]
        places[:, hidden[nearest == index]] = satellite.to_earth(*edge * INSIDE_LIMB)
    return quantity.at_places(*places)


def finite(values: Array) -> Array:
    if np.isfinite(values).all():
        return values
    return np.nan_to_num(values, nan=-INFINITE, posinf=INFINITE, neginf=-INFINITE)


def _territories(satellites: Sequence[Satellite]) -> Sequence[Geometry | None]:
    """Each has the longitudes nearest to it, and whatever else no other has in sight."""
    if len(satellites) == 1:
        return [None]
    slots = sorted({float(wrap_deg(s.lon_deg)) for s in satellites})
    ends = np.convolve([slots[-1] - 360, *slots, slots[0] + 360], [0.5, 0.5], "valid").round(6)
    free = {
        x: fold(shapely.box(ends[i], -90, ends[i + 1], 90), world()) for i, x in enumerate(slots)
    }
    strips = [free.pop(float(wrap_deg(s.lon_deg)), shapely.Polygon()) for s in satellites]
    seen = [usable_earth(satellite, 0.0) for satellite in satellites]
    served = shapely.union_all(shapely.intersection(strips, seen))
    for index, own in enumerate(seen):  # an inclined satellite sees past its neighbours
        rest = parts_of(own.difference(served), 2)
        if len(rest := rest[shapely.area(rest) > 0.01 * shapely.length(rest)]):
            extra = shapely.multipolygons(rest)
            strips, served = list(shapely.difference(strips, extra)), served.union(extra)
            strips[index] = strips[index].union(extra)
    return strips
