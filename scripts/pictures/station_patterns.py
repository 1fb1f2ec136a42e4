"""The earth-station patterns, for docs/interference.md."""

import numpy as np
from matplotlib.figure import Figure

from satbeam_qgis.choices import STATION_PATTERNS
from satbeam_qgis.studies.stations.dish import Dish


def draw(path):
    figure = Figure((9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    angle = np.geomspace(0.2, 180, 2000)
    for pattern, style in zip(STATION_PATTERNS, ("-", "-", "--", "-.", ":"), strict=True):
        left.semilogx(angle, Dish(1.8, 12, pattern).gain_dbi(angle), style, label=pattern)
    left.set(title="1.8 m at 12 GHz", xlim=(0.2, 180))
    left.xaxis.set_major_formatter("{x:g}")
    for planar, side in ((90, "above"), (45, "above right"), (270, "level or below")):
        right.plot(angle, Dish(0.6, 12).gain_dbi(angle, planar), label=f"{side} ({planar}°)")
    right.set(title="bo1443, 0.6 m at 12 GHz, by planar angle", xlim=(0, 180), ylim=(-20, 15))
    for axes in (left, right):
        axes.set(xlabel="Off-axis angle (degrees)", ylabel="Gain (dBi)")
        axes.grid(color="0.9")
        axes.legend()
    figure.savefig(path, dpi=90)
