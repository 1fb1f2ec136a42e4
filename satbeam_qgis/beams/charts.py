"""The grid that a chart lays over the view, and one chart for several beams."""

from collections.abc import Sequence

import numpy as np

from ..geometry.satellite import Satellite
from ..geometry.types import Array
from .base import Beam, Chart

WIDEST_STEP_DEG = 0.25
_STEP_GROWTH = 1.08
_MOST_CORE_LINES = 1600
_MOST_LINES = 700
_MOST_LANDMARKS = 300
_LATTICE = np.stack(np.meshgrid(*[np.linspace(0, 1, 7)] * 2), axis=-1).reshape(-1, 2)


def grid_lines(chart: Chart, satellite: Satellite) -> tuple[Array, Array]:
    """Over the whole Earth: even across the chart's core, and ever wider outside it."""
    reach_deg = np.hypot(*satellite.limb()).max() * (2.1 if chart.to_view else 1.05)
    return _lines(chart, 0, reach_deg), _lines(chart, 1, reach_deg)


def step_outside_deg(chart: Chart, pitch_deg: Array, roll_deg: Array, radius_deg: Array) -> Array:
    """The least that the grid's step has grown to, in discs of the view; 0 for a turned chart."""
    if chart.to_view:
        return np.zeros(len(pitch_deg))
    west, south, east, north = chart.core
    gap = np.max([west - pitch_deg, pitch_deg - east, south - roll_deg, roll_deg - north], axis=0)
    return np.clip((gap - radius_deg) * (1 - 1 / _STEP_GROWTH), 0, WIDEST_STEP_DEG)


def common_chart(beams: Sequence[Beam], satellite: Satellite) -> Chart:
    """Its grid lines pass each beam's aim, so that no narrow peak falls between them."""
    cores, aims, marks, steps_deg = [], [], [], []
    for beam in beams:
        chart = beam.chart()
        low, high = np.reshape(chart.core, (2, 2))
        cores.append(_moved(low + _LATTICE * (high - low), chart, beam.satellite, satellite))
        aims.append(satellite.to_view(*beam.bore_lonlat_deg, through_earth=True))
        marks.append(_moved(chart.landmarks[:20], chart, beam.satellite, satellite))
        steps_deg.append(min(*chart.steps_deg, chart.detail_deg))
    low, high = np.nanmin(np.vstack(cores), axis=0), np.nanmax(np.vstack(cores), axis=0)
    step_deg = max(min(steps_deg), (high - low).max() / _MOST_LINES)
    landmarks = np.vstack([aims, *marks])[:_MOST_LANDMARKS]
    core = low[0], low[1], high[0], high[1]
    return Chart(core, (step_deg, step_deg), None, landmarks[np.isfinite(landmarks).all(axis=1)])


def _moved(points: Array, chart: Chart, own: Satellite, satellite: Satellite) -> Array:
    view = own.onto_earth(*chart.in_view(*points.T))
    return np.column_stack(satellite.to_view(*own.to_earth(*view), through_earth=True))


def _lines(chart: Chart, axis: int, reach_deg: float) -> Array:
    unit_deg = chart.steps_deg[axis]
    low, high = np.clip([chart.core[axis], chart.core[axis + 2]], -reach_deg, reach_deg)
    step_deg = max(min(unit_deg, WIDEST_STEP_DEG), (high - low) / _MOST_CORE_LINES)
    core = np.linspace(low, high, int((high - low) / step_deg) + 2)
    outward = np.cumsum(np.minimum(step_deg * _STEP_GROWTH ** np.arange(1, 900), WIDEST_STEP_DEG))
    lines = np.concatenate([low - outward, core, high + outward, chart.landmarks[:, axis]])
    return np.unique(np.clip(lines, -reach_deg, reach_deg)) / unit_deg
