"""Rankin's three shapes, each sized for an edge 4 degrees off the axis."""

import numpy as np
from matplotlib.figure import Figure

from satbeam_qgis.beams.circular.ruze import SHAPES, RuzePattern
from satbeam_qgis.design.circular import best_diameter_wavelengths, directivity_dbi


def draw(path):
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    cut, trade = figure.subplots(1, 2)
    angles_deg, sizes = np.linspace(0, 14, 1400), np.linspace(1, 60, 1200)
    for shape, coefficients in SHAPES.items():
        pattern = RuzePattern(coefficients)
        best = best_diameter_wavelengths(pattern, 4)
        cut.plot(angles_deg, directivity_dbi(pattern, best, angles_deg), label=shape)
        (line,) = trade.plot(sizes, directivity_dbi(pattern, sizes, 4))
        trade.plot(best, directivity_dbi(pattern, best, 4), "o", color=line.get_color())
    cut.axvline(4, color="grey", linestyle=":")
    cut.set(xlim=(0, 14), ylim=(-10, 30), xlabel="Off-axis angle (degrees)", ylabel="Gain (dBi)")
    cut.set_title("Each shape, sized for 4 degrees")
    cut.legend()
    trade.set(xlim=(0, 60), ylim=(14, 30), xlabel="Diameter (wavelengths)", ylabel="Gain (dBi)")
    trade.set_title("Gain at 4 degrees, by dish")
    for axes in (cut, trade):
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=90)
