"""A pfd check: the least margin of each beam and in each area, its place, and the verdict."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, get_type_hints

import numpy as np
import shapely
from scipy import ndimage

from ...beams.base import Beam, has_gaps
from ...beams.charts import common_chart
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.polygon import PolygonBeam
from ...beams.envelope.beam import inclination_of_deg, without_errors
from ...errors import SatBeamError, counted, listed
from ...geometry.ground import area_km2
from ...geometry.lonlat import fold, world
from ...geometry.parts import as_array, parts_of
from ...geometry.satellite import Satellite, place
from ...geometry.types import Array, Geometry
from ...geometry.visibility import usable_earth
from ...maps.contours import contours_of
from ...maps.coverage import region_coverage
from ...reporting import Progress, no_progress, step, warn, warnings_to
from ..gain.levels import offset_db, spreading_db, warn_of_assumptions
from ..gain.quantity import Gain
from .margin import PfdExcess, PfdMargin, elevation_in_view
from .search import Field, Least, Search, chart_lines, chart_view

NOT_AN_EXAMINATION = "This is a study. It is not the examination of the ITU's Bureau."
VERDICTS = FAIL, NO_DATA, PARTIAL, PASS = "fail", "no data", "partly checked", "pass"  # worst first
_NO_VERDICT_REMEDY = " This is not a pass. For a verdict, give lower contours or a wider grid."
_WORST_OUTSIDE = (
    "The worst place of beam {} is outside its data, where the gain is extrapolated."
    + _NO_VERDICT_REMEDY
)
_EDGE_TOO_HIGH = (
    "Beam {} meets the limit inside its data. Outside it, a gain as high as that on the data's "
    "edge would exceed the limit (see assured_db)." + _NO_VERDICT_REMEDY
)
_INCLINED = (
    "Beam {} meets the limit as seen from its slot. But its orbit is inclined, so each place's "
    "elevation and range change in the day, and the limit may then be exceeded (see assured_db). "
    "This is not a pass. For a verdict, lower the power until assured_db is 0 or more."
)
_ESTIMATED = (
    "The peak level of beam {} was estimated, not given. A margin near the peak is only as good as "
    "that estimate. Make the beam again with its true peak."
)
_ONE_CONTOUR = (
    "Beam {} has a single contour. Outside it, the gain follows an assumed roll-off, and the "
    "margin there is only as good as that assumption."
)
_TOGETHER = (
    "Each beam is checked alone. If all {} beams of the satellite at longitude {:g} send on this "
    "frequency at once, their sum exceeds the limit by {:.2f} dB at {}."
)
_UNCOUNTED_DB = 1000.0
_CURVE_DEG = np.arange(0, 90.1, 0.5)


class Worst(NamedTuple):
    """The place with the least margin. `pfd_db` and `limit_db` are in the bandwidth `ref_khz`."""

    beam: str
    verdict: str
    margin_db: float
    pfd_db: float
    limit_db: float
    elev_deg: float
    max_peak_db: float  # the highest peak that would comply, in the beam's own unit
    max_eirp: float  # the same as an EIRP, in dBW
    worst_lon: float
    worst_lat: float
    in_data: bool
    assured_db: float  # the least margin all day, if outside the data the gain is as at its edge
    ref_khz: float
    source: str  # of the limit


class Curve(NamedTuple):
    """The whole carrier's highest pfd at each elevation."""

    elev_deg: Array
    pfd_db: Array
    in_data: Array


WORST_COLUMNS: dict[str, type] = get_type_hints(Worst)
AREA_COLUMNS = {**WORST_COLUMNS, "over_pct": float, "in_data_pct": float}
OVER_COLUMNS: dict[str, type] = {
    "beam": str,
    "margin_db": float,
    "area_km2": float,
    "in_data": bool,
    "source": str,
}


class PfdCheck:
    """Searches each beam at once, and says what it found. `margin` is the quantity, for maps."""

    def __init__(self, margin: PfdMargin, progress: Progress = no_progress) -> None:
        self.limit, self.beams, self._margin = margin.limit, margin.beams, margin
        warn_of_assumptions(self.beams, "pfd")
        self._edge_db = cache(lambda index: _edge_of_data_db(self.beams[index]))
        self.worst: list[Worst] = []
        for index in range(len(self.beams)):
            heartbeat = partial(progress, index / len(self.beams))
            self.worst += filter(None, self._examine([index], Search.on_earth, heartbeat))
        self.least = min(self.worst, key=lambda row: row.margin_db)
        self.verdict = min((row.verdict for row in self.worst), key=VERDICTS.index)
        places = sorted(self.worst, key=lambda row: row.margin_db)[:200]
        self.margin = replace(margin, landmarks=tuple((r.worst_lon, r.worst_lat) for r in places))
        self.doubts = [*self.limit.remarks, *self._doubts()]
        for satellite in margin.satellites:
            self.doubts += self._together(satellite, partial(progress, 1.0))
        for doubt in self.doubts:
            warn(doubt)

    def summary(self) -> str:
        least, failed = self.least, [f"'{r.beam}'" for r in self.worst if r.verdict == FAIL]
        alone = "by each beam alone, " * (len(self.beams) > 1)
        unknown = "places where a beam has no data"
        if any(map(inclination_of_deg, self.beams)):
            unknown = "an inclined orbit" + f", or on {unknown}" * self.margin.has_gaps
        verdict = {
            FAIL: f"Fail: the limit is exceeded by beam {listed(failed)}.",
            NO_DATA: f"No verdict: the result rests on {unknown}.",
            PARTIAL: "No verdict: the limit is met, but part of the carrier has no limit.",
            PASS: f"Pass: {alone}the limit is met on all of the visible Earth.",
        }[self.verdict]
        return (
            f"{verdict} The least margin is {least.margin_db:+.2f} dB, for beam '{least.beam}' at "
            f"{place(least.worst_lon, least.worst_lat)}, where the elevation is "
            f"{least.elev_deg:.1f} degrees. The limit is from: {least.source}."
        )

    def by_area(
        self, regions: Sequence[Geometry], labels: Sequence[str], progress: Progress = no_progress
    ) -> list[tuple[int, Worst | None]]:
        """Each region's index and worst place, the least margin first; None if it is hidden."""
        for region, label in zip(regions, labels, strict=True):
            if shapely.get_dimensions(region) < 2:
                raise SatBeamError(f"An area must be a polygon, and {label} is not. Buffer it.")
        found: list[list[Worst]] = [[] for _ in regions]
        satellites = self._margin.satellites
        for number, satellite in enumerate(satellites):
            heartbeat = partial(progress, number / len(satellites))
            areas = _in_sight(regions, satellite, heartbeat)
            own = [i for i, beam in enumerate(self.beams) if beam.satellite == satellite]
            rows = self._examine(own, partial(Search.in_areas, areas=areas), heartbeat)
            for each, row in zip(found, rows, strict=True):
                each += [row] if row else []
        if hidden := [label for label, rows in zip(labels, found, strict=True) if not rows]:
            words = counted(len(hidden), "area[s] [is|are] beyond the horizon, and [gets|get] NULL")
            warn(f"{words}: {listed(hidden)}.")
        worst = [_worst_of(rows) if rows else None for rows in found]
        return sorted(enumerate(worst), key=lambda pair: pair[1].margin_db if pair[1] else np.inf)

    def shares_pct(
        self, regions: Sequence[Geometry], progress: Progress = no_progress
    ) -> list[tuple[float, float]]:
        """How much of each region is over the limit, and how much of its visible part has data."""
        whole = replace(self.margin, outside_data="keep")
        with warnings_to(lambda _: None):  # the verdicts say all that these warnings would
            rows = region_coverage([whole], regions, [0.0], progress=progress)
        return [(max(round(r.usable_pct - r.area_pct, 6), 0.0), r.in_data_pct) for (r,) in rows]

    def over_the_limit(
        self, progress: Progress = no_progress
    ) -> list[tuple[Geometry, tuple[object, ...]]]:
        """Rows of `OVER_COLUMNS`: for each satellite, where one of its beams exceeds the limit."""
        over: dict[Satellite, list[tuple[Beam, Worst]]] = {}
        for beam, row in zip(self.beams, self.worst, strict=True):
            if row.margin_db < 0:
                over.setdefault(beam.satellite, []).append((beam, row))
        rows: list[tuple[Geometry, tuple[object, ...]]] = []
        for number, (satellite, pairs) in enumerate(over.items()):
            beams, worst = zip(*pairs, strict=True)
            excess = PfdExcess(
                beams, self.limit, self.margin.landmarks, outside_data=self.margin.outside_data
            )
            least, own = (
                min(worst, key=lambda row: row.margin_db),
                step(progress, number, len(over)),
            )
            for shape, (name, _, in_data) in contours_of([excess], [0], progress=own).polygons:
                km2 = area_km2(shape, satellite)
                rows.append((shape, (name, least.margin_db, km2, in_data, least.source)))
        return rows

    def curve(self, index: int, heartbeat: Callable[[], None] = lambda: None) -> Curve:
        beam, row = self.beams[index], self.worst[index]
        margin, satellite = self._margin.of([beam]), beam.satellite
        through, peak = (
            np.array(satellite.to_view(*own, through_earth=True))
            for own in ((row.worst_lon, row.worst_lat), beam.bore_lonlat_deg)
        )
        peak_deg = elevation_in_view(satellite, *peak)
        rings = np.unique([*_CURVE_DEG, *self.limit.knots_deg, row.elev_deg, peak_deg])

        def field(pitch: Array, roll: Array) -> Array:
            return spreading_db(satellite, pitch, roll) - beam.gain_db(pitch, roll)

        least = Search(field, satellite, beam.chart(), (), heartbeat).by_elevation(rings, through)
        in_data = np.broadcast_to(margin.in_view(satellite, *least.view).in_data, len(rings))
        elev_deg = elevation_in_view(satellite, *least.view)
        order = np.argsort(elev_deg)
        pfd_db = offset_db(beam, "eirp") - least.value_db
        return Curve(elev_deg[order], pfd_db[order], in_data[order])

    def _examine(
        self,
        indices: Sequence[int],
        where: Callable[[Search], Least],
        heartbeat: Callable[[], None],
    ) -> list[Worst | None]:
        """For beams of one satellite: a row for each group that `where` searches."""
        margin = self._margin.of([self.beams[index] for index in indices])
        (satellite,), beams = margin.satellites, margin.beams
        chart = beams[0].chart() if len(beams) == 1 else common_chart(beams, satellite)

        def least_of(field: Field) -> Least:
            return where(Search(field, satellite, chart, self.limit.knots_deg, heartbeat))

        def in_data_db(pitch: Array, roll: Array) -> Array:
            sample = margin.in_view(satellite, pitch, roll)
            return np.where(sample.in_data, sample.value, _UNCOUNTED_DB)

        least = least_of(lambda *view: margin.in_view(satellite, *view).value)
        lon, lat = satellite.to_earth(*least.view)
        sample, (names, margin_db, *levels, elev_deg, khz) = margin.at_points(lon, lat, None)
        margin_db = np.round(margin_db, 9) + 0.0  # so that a peak set to max_peak_db passes
        in_data, assured_db = np.asarray(sample.in_data), margin_db
        failed = (margin_db < 0) & in_data
        if margin.has_gaps or any(map(inclination_of_deg, beams)):
            assured = least_of(partial(self._assured_db, margin, indices))
            assured_db = np.minimum(np.round(assured.value_db, 9), margin_db)
            if ((margin_db < 0) & ~in_data).any():
                failed |= (margin_db < 0) & (least_of(in_data_db).value_db < 0)
        met = PARTIAL if self.limit.is_partial else PASS
        verdicts = np.where(failed, FAIL, np.where(in_data & (assured_db >= 0), met, NO_DATA))
        peaks_db = np.array([(beam.peak_db, offset_db(beam, "eirp")) for beam in beams])
        highest_db = peaks_db[sample.beam].T + margin_db
        sources = np.array([mask.source for mask in self.limit.masks])[self.limit.binding(elev_deg)]
        columns = [names, verdicts, margin_db, *levels, elev_deg, *highest_db, lon, lat]
        columns += [in_data, assured_db, khz, sources]
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [None if row[0] is None else Worst(*row) for row in rows]

    def _assured_db(
        self, margin: PfdMargin, indices: Sequence[int], pitch: Array, roll: Array
    ) -> Array:
        eirps_db: dict[float, Array] = {}  # the highest, for each inclination
        for index, beam in zip(indices, margin.beams, strict=True):
            gain_db = beam.gain_db(pitch, roll)
            if has_gaps(beam):
                outside = beam.is_extrapolated(pitch, roll, gain_db)
                gain_db = np.where(outside, np.maximum(gain_db, self._edge_db(index)), gain_db)
            tilt_deg, eirp_db = inclination_of_deg(beam), gain_db + offset_db(beam, "eirp")
            eirps_db[tilt_deg] = np.maximum(eirps_db.get(tilt_deg, eirp_db), eirp_db)
        satellite = margin.satellites[0]
        elev_deg = elevation_in_view(satellite, pitch, roll)
        margins_db = [
            self._allowed_all_day_db(satellite, elev_deg, tilt_deg) - eirp_db
            for tilt_deg, eirp_db in eirps_db.items()
        ]
        return np.min(margins_db, axis=0) + spreading_db(satellite, pitch, roll)

    def _allowed_all_day_db(
        self, satellite: Satellite, elev_deg: Array, inclination_deg: float
    ) -> Array:
        """The strictest limit at any elevation of the day, less what the least range adds."""
        if not inclination_deg:
            return self.limit.allowed_db(elev_deg)
        earth_km = satellite.earth_radii_km[0]
        height_km = satellite.orbit_radius_km - earth_km
        # The elevation changes fastest under the satellite, and the range at a low elevation.
        swing_deg = inclination_deg * satellite.orbit_radius_km / height_km
        low, high = np.clip([elev_deg - swing_deg, elev_deg + swing_deg], 0, 90)
        tried = [low, high, *(np.clip(knot, low, high) for knot in self.limit.knots_deg)]
        nearer = np.radians(inclination_deg) * np.cos(np.radians(low)) * earth_km / height_km
        strictest_db = np.min([self.limit.allowed_db(own) for own in tried], axis=0)
        return strictest_db + 20 * np.log10(1 - nearer)

    def _together(self, satellite: Satellite, heartbeat: Callable[[], None]) -> list[str]:
        """A doubt, if beams that each meet the limit would exceed it on one frequency."""
        own = [i for i, beam in enumerate(self.beams) if beam.satellite == satellite]
        shares = 10 ** (-np.array([self.worst[i].margin_db for i in own]) / 10)
        if shares.max() > 1 or shares.sum() <= 1:
            return []
        total = Gain(tuple(self.beams[i] for i in own), "pfd", "sum")

        def field(*view: Array) -> Array:
            allowed_db = self.limit.allowed_db(elevation_in_view(satellite, *view))
            return allowed_db - total.in_view(satellite, *view).value

        chart = total.chart(satellite)
        least = Search(field, satellite, chart, self.limit.knots_deg, heartbeat).on_earth()
        if (excess_db := -least.value_db[0]) <= 0:
            return []
        (lon,), (lat,) = satellite.to_earth(*least.view)
        return [_TOGETHER.format(len(own), satellite.lon_deg, excess_db, place(lon, lat))]

    def _doubts(self) -> list[str]:
        names: dict[str, list[str]] = {}
        for beam, row in zip(self.beams, self.worst, strict=True):
            inner, unsure = without_errors(beam), row.verdict == NO_DATA
            for words, holds in (
                (_EDGE_TOO_HIGH if row.in_data else _WORST_OUTSIDE, unsure and has_gaps(beam)),
                (_INCLINED, unsure and row.in_data and inclination_of_deg(beam) > 0),
                (_ESTIMATED, isinstance(inner, ContouredBeam) and "level" in inner.estimated),
                (_ONE_CONTOUR, isinstance(inner, PolygonBeam)),
            ):
                if holds:
                    names.setdefault(words, []).append(f"'{beam.name}'")
        return [words.format(listed(own)) for words, own in names.items()]


def _worst_of(rows: Sequence[Worst]) -> Worst:
    return min(rows, key=lambda row: row.margin_db)._replace(
        verdict=min((row.verdict for row in rows), key=VERDICTS.index),
        assured_db=min(row.assured_db for row in rows),
    )


def _edge_of_data_db(beam: Beam) -> float:
    """The highest relative gain on the data's edge: the lowest contour, or a rim that cuts it."""
    chart, satellite = beam.chart(), beam.satellite
    nodes = np.stack(np.meshgrid(*chart_lines(chart, satellite)), axis=-1)
    view = satellite.onto_earth(*chart_view(chart, nodes.reshape(-1, 2)))
    gain_db = beam.gain_db(*view)
    outside = beam.is_extrapolated(*view, gain_db).reshape(nodes.shape[:2])
    cut_off = outside
    if isinstance(without_errors(beam), ContouredBeam):  # its lowest contour's level is exact
        cut_off = outside & (gain_db >= beam.extrapolated_below_db).reshape(outside.shape)
    rim = ndimage.maximum_filter(cut_off, 3) & ~outside
    return float(gain_db[rim.ravel()].max(initial=beam.extrapolated_below_db))


def _in_sight(
    regions: Sequence[Geometry], satellite: Satellite, heartbeat: Callable[[], None]
) -> Array:
    earth, areas = usable_earth(satellite, 0.0), []
    shapely.prepare(earth)
    for region in regions:
        heartbeat()
        parts = parts_of([fold(part, world()) for part in parts_of(region, 2)], 2)
        parts = parts[shapely.intersects(earth, parts)]
        cut = ~shapely.covers(earth, parts)
        parts[cut] = shapely.intersection(parts[cut], earth)
        areas.append(shapely.MultiPolygon(list(parts_of(parts, 2))))
    return as_array(areas)
