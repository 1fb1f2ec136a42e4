"""A pattern's lowest or highest level under errors, with a quicker way for a round one."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ...geometry.types import Array
from ..base import Beam, Chart
from ..circular.beam import CircularBeam
from ..circular.ruze import RuzePattern
from ..contoured.base import ContouredBeam
from ..contoured.polygon import PolygonBeam
from ..contoured.shaped import ShapedBeam
from ..elliptical import EllipticalBeam
from ..patterns import width_for_gain_deg
from .motion import Motion, Vector
from .search import Search
from .summits import Summits
from .table import WorstErrors
from .tops import farthest_from, tops_in_chart

_SLACK_DB, _EXACT_DOWN_TO_DB = 0.007, -21.0
_CROSSPOLAR_LOWER_DB = 20.0  # so much farther down, cross-polar gain is still exact
_FEWEST_STEPS, _MOST_CELLS = 120, 200  # across the core of the beam's chart
_STEP_GROWTH = 0.04  # of the distance from that core
_STEPS_A_BEAMLET, _MARKS_A_BEAMLET = 36, 250
_WIDTHS_OF_SLACK = 1e-4
_LATTICE = np.stack(np.meshgrid(*[np.linspace(0, 1, 5)] * 2), axis=-1).reshape(-1, 2)


@dataclass(frozen=True)
class AnyExtreme:
    """`sign` is -1 for the lowest, and 1 for the highest."""

    beam: Beam
    motion: Motion
    sign: int
    crosspolar: bool = False

    def level_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        # To have no error is allowed too, and far down the table may miss that by a little.
        scores = self._score(self._table.directions(pitch_deg, roll_deg))
        return self.sign * np.maximum(scores, self.sign * self._pattern_db(pitch_deg, roll_deg))

    def is_extrapolated(self, pitch_deg: Array, roll_deg: Array, level_db: Array) -> Array:
        """Whether the direction that gives each level lies outside the beam's data."""
        view = pitch_deg, roll_deg  # these serve where the level alone tells, and save a search
        if not (isinstance(self.beam, ShapedBeam) and self.beam.without_data is None):
            view = self._view(self._table.directions(*view))
        return self.beam.is_extrapolated(*view, level_db, self.crosspolar)

    @cached_property
    def _table(self) -> WorstErrors:
        chart = self.beam.chart()
        if isinstance(self.beam, PolygonBeam):  # its slopes are a beamlet's, whatever its size
            step = self.beam.beamlet_deg / _STEPS_A_BEAMLET
            step = min(step, *chart.steps_deg) if self.beam.peaks else step
            core = np.add(chart.core, self.beam.beamlet_deg * np.array([-1, -1, 1, 1]))
            chart = replace(chart, core=tuple(core), steps_deg=(step, step))
        low, high = np.reshape(chart.core, (2, 2))
        pitch, roll = chart.in_view(*(low + _LATTICE * (high - low)).T)
        within_deg = min(*chart.steps_deg, float((high - low).min()) / _FEWEST_STEPS)
        reach_deg = self.motion.reach_deg(float((high - low).max()) / 3)

        def step_deg(x: Array, y: Array) -> Array:
            beside = np.maximum(pitch.min() - x, x - pitch.max())
            beyond = np.maximum(beside, np.maximum(roll.min() - y, y - roll.max())) - reach_deg
            return np.maximum(within_deg, _STEP_GROWTH * beyond)

        search = Search(self.motion, self._score, self._slack_db, self._ceiling)
        finest_deg = float((high - low).max()) / _MOST_CELLS
        return WorstErrors(search, self._summits(chart), step_deg, finest_deg / within_deg)

    @property
    def _ceiling(self) -> float:
        """The score on a floor or a flat top, where the search can stop at once."""
        if self.crosspolar or not isinstance(self.beam, ContouredBeam):
            return np.inf
        if self.sign < 0:
            return -self.beam.floor_db
        return 0.0 if isinstance(self.beam, PolygonBeam) else np.inf

    def _summits(self, chart: Chart) -> Summits:
        def directions(x: Array, y: Array) -> Vector:
            return self.beam.boresight.cosines(*chart.in_view(x, y))

        def score(x: Array, y: Array) -> Array:
            return self._score(directions(x, y))

        beam, tops = self.beam, []
        if isinstance(beam, PolygonBeam):  # its gain goes by the distance from its outline
            tops.append(
                farthest_from(beam.contour_set.edges[0], beam.beamlet_deg / _MARKS_A_BEAMLET)
            )
        if not isinstance(beam, PolygonBeam) or beam.peaks:
            tops.append(tops_in_chart(score, chart, beam.satellite, self._slack_db))
        x, y, z = own = directions(*np.hstack(tops))
        return Summits(self.motion, (x + 1j * y) / z, self._score(own))

    def _view(self, directions: Vector) -> tuple[Array, Array]:
        pitch, roll = (angle.ravel() for angle in self.motion.to_view(directions))
        if isinstance(self.beam, ContouredBeam):  # its contours say nothing of the sky
            return self.beam.satellite.onto_earth(pitch, roll)
        return pitch, roll

    def _pattern_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        pattern = self.beam.crosspolar_db if self.crosspolar else self.beam.gain_db
        return pattern(pitch_deg, roll_deg)

    def _score(self, directions: Vector) -> Array:
        return self.sign * self._pattern_db(*self._view(directions)).reshape(directions[0].shape)

    def _slack_db(self, score: Array) -> Array:
        """Low down it is a fixed field for the highest, and near a null a fixed power."""
        down_db = _EXACT_DOWN_TO_DB - _CROSSPOLAR_LOWER_DB * self.crosspolar - self.sign * score
        return _SLACK_DB * 10 ** (np.maximum(down_db, 0) / (20 if self.sign > 0 else 6))


def is_round(beam: Beam) -> bool:
    if isinstance(beam, EllipticalBeam):
        return beam.major_deg == beam.minor_deg
    return isinstance(beam, CircularBeam)


@dataclass(frozen=True)
class RoundExtreme:
    """Errors give a place a span of angles off the axis. The extreme is at an end, or at a turn."""

    beam: Beam
    motion: Motion
    sign: int

    def level_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        tilt_deg, (turns_deg, turns) = self.motion.tolerances.pointing_error_deg, self._turns

        sides = (-1, 1) if len(turns) else (-self.sign,)  # with no turn, it only falls
        span_deg = self._span_deg(pitch_deg, roll_deg, sides)
        ends = [np.maximum(span_deg[side] + side * tilt_deg, 0) for side in sides]
        if len(turns) == 0:
            return self._profile_db(ends[0])
        scores = np.maximum(*(self.sign * self._profile_db(end) for end in ends))
        first, last = (np.searchsorted(turns_deg, end) for end in ends)
        spans = np.flatnonzero(last > first)
        # Each row of `turns` holds the best of twice as many as the row before.
        row = np.frexp(last[spans] - first[spans])[1] - 1
        within = np.maximum(turns[row, first[spans]], turns[row, last[spans] - (1 << row)])
        scores[spans] = np.maximum(scores[spans], within)
        return self.sign * scores

    def _profile_db(self, off_axis_deg: Array) -> Array:
        angle = np.radians(off_axis_deg)
        return self.beam.gain_db(*self.motion.to_view((np.sin(angle), 0 * angle, np.cos(angle))))

    @cached_property
    def _turns(self) -> tuple[Array, Array]:
        """The angles of the pattern's tops and dips, and the best score of each run of them."""
        if not isinstance(self.beam, CircularBeam):
            return np.zeros(0), np.zeros(0)
        size = np.pi * self.beam.diameter_wavelengths
        widest_deg = self.beam.boresight.off_axis_deg(*self.beam.satellite.limb()).max()
        widest_deg += self.motion.reach_deg(0.0)
        turns_u = _turning_points_u(
            self.beam.pattern, np.ceil(size * np.sin(np.radians(widest_deg)) / 500) * 500
        )
        turns_deg = np.degrees(np.arcsin(np.append(0, turns_u[turns_u < size]) / size))
        rows = [self.sign * self._profile_db(turns_deg)]
        while (run := 1 << len(rows) - 1) < len(turns_deg):
            rows.append(np.maximum(rows[-1], np.roll(rows[-1], -run)))
        return turns_deg, np.array(rows)

    def _span_deg(
        self, pitch_deg: Array, roll_deg: Array, sides: tuple[int, ...]
    ) -> dict[int, Array]:
        """The least (side -1) and most (1) that the satellite's motion makes the off-axis angle."""
        still_deg, own = (
            self.beam.boresight.off_axis_deg(pitch_deg, roll_deg),
            self.motion.tolerances,
        )
        if not own.satellite_moves:
            return dict.fromkeys(sides, still_deg)
        if own.aim == "boresight":
            both = self.motion.steered_span_deg(pitch_deg, roll_deg)
            moved = [both[int(side > 0)] for side in sides]
        else:
            moved = [_off_axis_deg(self._tables[s].directions(pitch_deg, roll_deg)) for s in sides]
        return {
            side: side * np.maximum(side * angle_deg, side * still_deg)
            for side, angle_deg in zip(sides, moved, strict=True)
        }

    @cached_property
    def _tables(self) -> dict[int, WorstErrors]:
        beam, aim = self.beam, self.beam.boresight
        orbit = replace(self.motion.tolerances, pointing_error_deg=0.0, rotation_error_deg=0.0)
        width_deg = width_for_gain_deg(beam.peak_db)
        if isinstance(beam, EllipticalBeam):  # whose peak may have been typed in
            width_deg = min(beam.minor_deg, beam.beamlet_deg)
        reach_deg = self.motion.reach_deg(0.0)

        def table(side: int) -> WorstErrors:
            motion, axis = Motion(aim, orbit), np.zeros(int(side < 0))
            search = Search(motion, lambda own: side * _off_axis_deg(own), slack_deg)
            return WorstErrors(search, Summits(motion, axis + 0j, axis), step_deg)

        def slack_deg(score: Array) -> Array:
            return (
                _WIDTHS_OF_SLACK * width_deg * np.clip(np.abs(score) / (2 * width_deg), 1, 7) ** 2
            )

        def step_deg(x: Array, y: Array) -> Array:
            beyond = np.hypot(x - aim.pitch_deg, y - aim.roll_deg) - reach_deg
            return np.maximum(width_deg / 12, _STEP_GROWTH * beyond)

        return {side: table(side) for side in (-1, 1)}


def _off_axis_deg(directions: Vector) -> Array:
    x, y, z = directions
    return np.degrees(np.arctan2(np.sqrt(x * x + y * y), z))


_turning_points_u = lru_cache(maxsize=16)(RuzePattern.turning_points_u)  # spots share theirs
