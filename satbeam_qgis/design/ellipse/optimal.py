"""The ellipse of least area that covers every station under every allowed error.

Errors make each station a patch of points. The fit covers a finite sample of them, finds exactly
which points stick out most, adds those, and repeats. A sample's ellipse is never too large, so
once nothing sticks out it is the least.

Many fits run in one array. An ellipse is then a row: pitch, roll, major, minor and orientation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...beams.elliptical import NARROWEST_DEG
from ...geometry.boresight import Boresight
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...reporting import Progress, no_progress
from .enclosing import least_ellipses
from .margin import Ellipse, Limits, depth_and_normal, worst_offsets

_MOST_ROUNDS = 60
_CLOSE_ENOUGH = 5e-6  # the share by which the axes may have to grow at the end
_NEW_POINTS = 12  # a round
_SAFETY_DEG = 1e-9  # keeps margins positive through rounding
_FITS_AT_ONCE, _STATIONS_AT_ONCE = 100, 20_000
_AXES = slice(2, 4)


def optimal_ellipse(stations: Array, satellite: Satellite, limits: Limits) -> Ellipse:
    """`stations` are (n, 2) pitch and roll."""
    return optimal_ellipses([stations], [satellite], limits)[0]


def optimal_ellipses(
    stations: Sequence[Array],
    satellites: Sequence[Satellite],
    limits: Limits,
    progress: Progress = no_progress,
) -> list[Ellipse]:
    """One for each set of stations and its satellite. They are far quicker together."""
    batches: list[list[int]] = []
    views = [(s.lat_deg, s.orbit_radius_km, s.earth) for s in satellites]  # alike at any longitude
    for index in sorted(range(len(stations)), key=lambda i: (views[i], len(stations[i]))):
        last = batches[-1] if batches else []
        most = min(_FITS_AT_ONCE, _STATIONS_AT_ONCE / len(stations[index]))
        if 0 < len(last) < most and views[last[0]] == views[index]:
            last.append(index)
        else:
            batches.append([index])
    found: dict[int, Ellipse] = {}
    for batch in batches:
        progress(len(found) / len(stations))
        ranks = np.arange(len(stations[batch[-1]]))  # a shorter set repeats its last station
        padded = np.array([stations[i].take(ranks, axis=0, mode="clip") for i in batch])
        counts = np.array([len(stations[i]) for i in batch])
        rows = _Fits(satellites[batch[0]], limits).ellipses(padded, ranks < counts[:, None])
        for index, (pitch, roll, *shape) in zip(batch, rows.tolist(), strict=True):
            found[index] = Ellipse(Boresight(satellites[index], pitch, roll), *shape)
    return [found[index] for index in range(len(stations))]


@dataclass(frozen=True)
class _Fits:
    """Arrays have a row for each fit. Stations are (fits, n, 2)."""

    satellite: Satellite
    limits: Limits

    @property
    def least_deg(self) -> float:
        return max(self.limits.min_beamwidth_deg, NARROWEST_DEG)

    def ellipses(self, stations: Array, counted: Array) -> Array:
        """`counted` is False for a station that only fills its row."""
        best = self._circles(stations, counted)
        wide = own = np.flatnonzero(best[:, 2] > self.least_deg)
        if len(own) == 0:
            return best
        rows, tried = (
            self._first_guesses(best[own], stations[own], counted[own]),
            [(own, best[own])],
        )
        # A sample point is: turn x its station's offset + shift. The minimum width has turn 0.
        sample = np.zeros((3, len(own), 0), complex)
        for round_ in range(_MOST_ROUNDS):
            points, growth = self._sticking_out(rows, stations[own], round_ == 0)
            best[own] = _scaled(rows, growth, self.least_deg)
            going = (np.abs(growth - 1) >= _CLOSE_ENOUGH) | (round_ <= 1)
            if not going.any():
                break
            own, sample = own[going], _packed(np.concatenate([sample, points], axis=2)[:, going])
            tried.append((own, best[own]))
            rows = self._covers(rows[going], stations[own], sample)
        # A growth far from 1 is only a lower bound, so an ellipse counts once it truly covers.
        best[wide] = self._covering(best[wide], stations[wide])
        for own, rivals in tried:
            if (smaller := _size(rivals) < _size(best[own])).any():
                own, rivals = own[smaller], self._covering(rivals[smaller], stations[own[smaller]])
                best[own] = np.where((_size(rivals) < _size(best[own]))[:, None], rivals, best[own])
        return best

    def _boresights(self, rows: Array) -> Boresight:
        columns: Any = rows.T[:2, :, None]
        return Boresight(self.satellite, *columns)

    def _ellipses(self, rows: Array) -> Ellipse:
        columns: Any = rows.T[2:, :, None]
        return Ellipse(self._boresights(rows), *columns)

    def _offsets(self, aims: Array, stations: Array) -> Array:
        east, north = self._boresights(aims).offsets_deg(stations[..., 0], stations[..., 1])
        return east + 1j * north

    def _moved(self, aims: Array, offsets: Array) -> Array:
        """Boresights moved by a column of complex offsets, but not off the Earth."""
        moved = self._boresights(aims).to_view(offsets.real, offsets.imag)
        return np.hstack(self.satellite.onto_earth(*moved))

    def _circles(self, stations: Array, counted: Array) -> Array:
        """The least ones. Where the minimum width leaves room, a centre gives the best margin."""
        means = stations.mean(axis=1, where=counted[..., None])
        aims = np.column_stack(self.satellite.onto_earth(*means.T))
        for _ in range(2):
            offsets = self._offsets(aims, stations)
            xy = np.stack([offsets.real, offsets.imag], axis=-1)
            lines = shapely.linestrings(np.concatenate([xy, xy[:, :1]], axis=1))
            centres = shapely.bounds(shapely.minimum_bounding_circle(lines)) @ [1, 1j, 1, 1j] / 2
            aims = self._moved(aims, np.where(np.isnan(centres), offsets[:, 0], centres)[:, None])
        reach_deg = np.abs(self._offsets(aims, stations)).max(axis=1)
        width = 2 * (reach_deg + self.limits.pointing_error_deg + _SAFETY_DEG)
        return np.column_stack([aims, *[np.maximum(width, self.least_deg)] * 2, 0 * width])

    def _first_guesses(self, circles: Array, stations: Array, counted: Array) -> Array:
        """The boxes round the stations, along their principal axes."""
        offsets = self._offsets(circles, stations)
        apart = offsets - offsets.mean(axis=1, keepdims=True, where=counted)
        angle = np.angle((apart**2).sum(axis=1, keepdims=True, where=counted)) / 2
        worst = worst_offsets(offsets * np.exp(-1j * angle), self.limits.rotation_error_deg)
        reach_deg = np.max(worst, axis=2) + self.limits.pointing_error_deg
        a, b = np.maximum(2.4 * reach_deg, self.least_deg)
        return np.column_stack([circles[:, :2], np.maximum(a, b), b, np.degrees(angle)])

    def _sticking_out(self, rows: Array, stations: Array, first: bool) -> tuple[Array, Array]:
        """The worst points of the patches, and a scale that each ellipse needs at least.

        The points are their stations' indices, turns and shifts; with no turn or shift for none.
        """
        ellipses, (a, b) = self._ellipses(rows), rows.T[_AXES, :, None] / 2
        error_deg, local = self.limits.pointing_error_deg, ellipses.local(stations)
        along, across = worst_offsets(local, self.limits.rotation_error_deg)
        depth, normal = depth_and_normal(along, across, a, b)
        growth = 1 + (error_deg - depth) / np.hypot(a * normal.real, b * normal.imag)
        # The worst station of each sector, so that one stretch of coast cannot take every place.
        bearing = np.arctan2(local.imag / b, local.real / a)
        sector = np.floor(bearing * (_NEW_POINTS / 2 / np.pi)) % _NEW_POINTS
        own = np.where(sector[:, None] == np.arange(_NEW_POINTS)[:, None], growth[:, None], -np.inf)
        owner, live = own.argmax(axis=2), own.max(axis=2) > (-np.inf if first else 1 - 1e-3)
        local, along, across, normal = (
            np.take_along_axis(v, owner, axis=1) for v in (local, along, across, normal)
        )
        east, north = np.where(local.real < 0, -1, 1), np.where(local.imag < 0, -1, 1)
        heading = np.exp(1j * np.radians(rows[:, 4:]))
        turn = np.exp(1j * (np.angle(east * along + 1j * north * across) - np.angle(local)))
        shift = error_deg * heading * (east * normal.real + 1j * north * normal.imag)
        pairs: list[tuple[Any, Array]] = [(turn, shift)]
        # The minimum width is a circle round the boresight. Its points come in a fan about the
        # minor axis, as narrow as the turn that could still gain anything.
        need = self.least_deg / (2 * b)
        fan = np.sqrt(np.maximum(need - 1, 0) + 1e-7) * np.array([-1, -0.3, 0, 0.3, 1])
        rim = np.exp(1j * (np.arange(6) * np.pi / 6 if first else fan)) * heading
        rim *= 0.5j * self.least_deg * (first | (1.05 * need >= 1))
        if first:  # enough points to bound the ellipse on every side
            spin = np.exp(1j * np.radians(self.limits.rotation_error_deg))
            aside = 1j * heading * error_deg * east
            pairs += [(spin, aside), (1 / spin, -aside), (1, -shift)]
        points = [[owner, live * turn, live * shift] for turn, shift in pairs]
        points.append([0 * rim, 0 * rim, rim])
        return np.concatenate(points, axis=2), np.maximum(growth.max(axis=1), need[:, 0])

    def _covers(self, rows: Array, stations: Array, sample: Array) -> Array:
        """The least ellipses round the sample points, sought where `rows` are unit circles."""
        (a, b), (owner, turn, shift) = rows.T[_AXES, :, None] / 2, sample
        heading, ellipses = np.exp(1j * np.radians(rows[:, 4:])), self._ellipses(rows)
        local = np.take_along_axis(ellipses.local(stations), owner.real.astype(int), axis=1)
        points = np.array([turn * local + shift / heading, -a * turn, -1j * b * turn])
        m0, m1, m2, c0, c1 = least_ellipses(points.real / a + 1j * points.imag / b).T[..., None]
        matrices = np.hstack([m0 / a, m2 / b, 0 * m0, m1 / b]).reshape(-1, 2, 2)
        _, inverse_radii, directions = np.linalg.svd(matrices)
        aims = self._moved(rows, heading * (a * c0 + 1j * b * c1))
        # The antenna's east turns a little as the boresight moves.
        axis, old = heading * (directions[:, 1:] @ [1, 1j]), ellipses.boresight.axes
        east, north, _ = (
            self._boresights(aims).axes * (axis.real * old[0] + axis.imag * old[1])
        ).sum(1)
        return np.hstack([aims, 2 / inverse_radii[:, ::-1], np.degrees(np.arctan2(north, east))])

    def _covering(self, rows: Array, stations: Array) -> Array:
        """The ellipses, grown until no margin is negative."""
        rows, own = rows.copy(), np.arange(len(rows))
        while len(own):
            margins = self._ellipses(rows[own]).margins_deg(stations[own], self.limits)
            short_deg = _SAFETY_DEG / 2 - margins.min(axis=1)
            own, short_deg = own[short_deg > 0], short_deg[short_deg > 0]
            rows[own] = _scaled(rows[own], 1 + 2 * (short_deg + _SAFETY_DEG) / rows[own, 3], 0)
        return rows


def _size(rows: Array) -> Array:
    return rows[:, _AXES].prod(axis=1)


def _scaled(rows: Array, growth: Array, least_deg: float) -> Array:
    out, widths = rows.copy(), rows[:, _AXES] * growth[:, None]
    out[:, _AXES] = np.where(widths < least_deg * (1 + 1e-9), least_deg, widths)
    return out


def _packed(sample: Array) -> Array:
    """With each row's points first, and without the columns that then hold none."""
    unused = (sample[1] == 0) & (sample[2] == 0)
    order = np.argsort(unused, axis=1, kind="stable")[:, : (~unused).sum(axis=1).max()]
    return np.take_along_axis(sample, order[None], axis=2)
