"""Where the detail of several beams lies, as one satellite sees it."""

from collections.abc import Sequence

import numpy as np

from ..geometry.satellite import Satellite
from ..geometry.types import Array
from .base import Beam, Chart

_MOST_LINES = 700
_MOST_LANDMARKS = 300
_LATTICE = np.stack(np.meshgrid(*[np.linspace(0, 1, 7)] * 2), axis=-1).reshape(-1, 2)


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
    view = own.onto_earth(*(chart.to_view(*points.T) if chart.to_view else points.T))
    return np.column_stack(satellite.to_view(*own.to_earth(*view), through_earth=True))
