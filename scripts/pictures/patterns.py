"""The ITU's satellite patterns, for a beam 2 degrees wide."""

import matplotlib.pyplot as plt
import numpy as np

from satbeam_qgis.beams.patterns import PATTERNS


def draw(path):
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
    angle_deg = np.linspace(0, 9, 900)
    for name, pattern in PATTERNS.items():
        style = "--" if name.startswith("improved") else "-"
        gain_db = pattern.copolar_db(angle_deg, np.full_like(angle_deg, 2), 0.6)
        panels[int(name.startswith("s672"))].plot(angle_deg, gain_db, style, label=name)
    for axes in panels:
        axes.set(xlabel="off-axis angle (degrees)")
        axes.grid(color="0.9")
        axes.legend()
    panels[0].set(ylabel="relative gain (dB)")
    figure.savefig(path, dpi=90)
