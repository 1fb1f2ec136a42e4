"""Beams whose pattern is a computed or measured far field on a grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import SatBeamError, check_choice, check_range
from ...geometry.types import Array
from ..base import AimedBeam, Chart, Values
from .axes import GridAxes, Vectors
from .field import FieldGrid

FLOOR_DB = -200.0  # stands for a field of zero
_DETAIL_DB = -50.0  # contours above this are sought on the grid's own step
_FARTHEST_DEG = 40.0  # no two places on the Earth are farther apart, from any allowed orbit


@dataclass(frozen=True, kw_only=True)
class GridBeam(AimedBeam):
    """The grid's z is the boresight, y is north and x is west, so that azimuth grows eastward.

    `mirrored` turns x to the east. Then the pattern turns by `rotation_deg`, anticlockwise as the
    satellite sees it.
    """

    model = "grid"
    plain = ("rotation_deg", "mirrored", "residual_db")

    grid: FieldGrid
    peak_level_db: float
    residual_db: float  # outside the grid, relative to the peak
    has_crosspolar: bool = False  # as the grid's second component
    rotation_deg: float = 0.0
    mirrored: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("The peak", self.peak_level_db, -200, 200, self.unit)
        check_range("The residual level, from the peak,", self.residual_db, FLOOR_DB, 0, "dB")
        check_range("The rotation", self.rotation_deg, -360, 360, "degrees")
        for flag in (self.has_crosspolar, self.mirrored):
            check_choice("A setting of the grid", str(flag), ("False", "True"))
        if not np.nanmax(self.grid.node_power) > 1e-6:
            raise SatBeamError("Its definition is damaged (the grid is zero). Import it again.")

    @property
    def peak_db(self) -> float:
        return self.peak_level_db

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        power = self.grid.power(self._directions(pitch_deg, roll_deg))
        return self._relative_db(power, self.residual_db)

    def crosspolar_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        if not self.has_crosspolar:
            raise SatBeamError(
                f"Beam '{self.name}' has no cross-polar gain. Export its grid with co- and "
                "cross-polar or circular components, or ask for a co-polar quantity."
            )
        power = self.grid.power(self._directions(pitch_deg, roll_deg), second_only=True)
        return self._relative_db(power, min(self.residual_db, -30.0))

    def covers(self, pitch_deg: Array, roll_deg: Array) -> Array:
        """Whether the grid has data in these directions."""
        return self.grid.locate(self._directions(pitch_deg, roll_deg))[2]

    @cached_property
    def covers_earth(self) -> bool:
        pitch, roll = (np.outer(np.linspace(0, 1, 40), a[::4]) for a in self.satellite.limb())
        return bool(self.covers(pitch.ravel(), roll.ravel()).all())

    @property
    def extrapolated_below_db(self) -> float:
        return -np.inf if self.covers_earth else self.residual_db + 0.02

    def is_extrapolated(
        self, pitch_deg: Array, roll_deg: Array, gain_db: Array, crosspolar: bool = False
    ) -> Array:
        return ~self.covers(pitch_deg, roll_deg)  # a null under the residual is still data

    @property
    def peak_view_deg(self) -> tuple[Array, Array]:
        """The pitch and roll of the peak, which need not be on the boresight, or on the Earth."""
        return self._to_view(*self._offsets_deg(*np.array(self.grid.peak[1:])[:, None]))

    def chart(self) -> Chart:
        power = self.grid.node_power
        rows, columns = np.nonzero(power > np.nanmax(power) * 10 ** (_DETAIL_DB / 10))
        xy = np.clip(self._offsets_deg(columns, rows), -_FARTHEST_DEG, _FARTHEST_DEG)
        steps = np.array(self.grid.axes.steps_deg)
        low, high = xy.min(axis=1) - steps, xy.max(axis=1) + steps
        fine = np.clip((high - low) / 200, steps / 4, steps)
        peak = np.column_stack(self._offsets_deg(*np.array(self.grid.peak[1:])[:, None]))
        return Chart((low[0], low[1], high[0], high[1]), (fine[0], fine[1]), self._to_view, peak)

    def definition(self) -> Values:
        axes = self.grid.axes
        return {
            **super().definition(),
            "crosspolar": self.has_crosspolar,
            "axes": axes.kind,
            "start": list(axes.start),
            "step": list(axes.step),
            "count": list(axes.count),
            "as_power": list(self.grid.as_power),
            "field": self.grid.packed,
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        start, step, count = (tuple(definition[key]) for key in ("start", "step", "count"))
        axes = GridAxes(definition["axes"], start, step, count)
        first, second = map(bool, definition["as_power"])
        return {
            **super().arguments(columns, definition),
            "grid": FieldGrid(axes, definition["field"], (first, second)),
            "peak_level_db": columns["peak_db"],
            "has_crosspolar": definition["crosspolar"],
        }

    def _relative_db(self, power: Array, outside_db: float) -> Array:
        share = np.clip(power / self.grid.peak[0], 10 ** (FLOOR_DB / 10), 1)
        return np.where(np.isnan(power), outside_db, 10 * np.log10(share))

    @property
    def _turn(self) -> Array:
        """Rows: the antenna's x and y, as east and north."""
        cos, sin = np.cos(np.radians(self.rotation_deg)), np.sin(np.radians(self.rotation_deg))
        return np.array([[cos, sin] if self.mirrored else [-cos, -sin], [-sin, cos]])

    def _directions(self, pitch_deg: Array, roll_deg: Array) -> Vectors:
        east, north, along = self.boresight.cosines(pitch_deg, roll_deg)
        x, y = (row[0] * east + row[1] * north for row in self._turn)
        return x, y, along

    def _offsets_deg(self, column: Array, row: Array) -> tuple[Array, Array]:
        """Offsets along x and y whose length is the off-axis angle."""
        x, y, z = self.grid.axes.directions(column, row)
        theta, phi = np.degrees(np.arctan2(np.hypot(x, y), z)), np.arctan2(y, x)
        return theta * np.cos(phi), theta * np.sin(phi)

    def _to_view(self, x_deg: Array, y_deg: Array) -> tuple[Array, Array]:
        east, north = (row[0] * x_deg + row[1] * y_deg for row in self._turn.T)
        return self.boresight.to_view(east, north)
