"""A GRASP grid as the satellite sees it, and a cut through it between the nodes."""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import jv

from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reporting import warnings_to

U = np.linspace(-0.078, 0.078, 27)


def field(u, v):
    """An elliptical aperture with a parabolic taper, squinted toward positive u and v."""
    r = np.hypot(157 * (u - 0.015), 110 * (v - 0.012)) + 1e-9
    return 800 * jv(2, r) / r**2


def imported():
    lines = ["++++", "1", "1 3 2 1", "0 0", f"{U[0]} {U[0]} {U[-1]} {U[-1]}", "27 27 0"]
    lines += [f"{value} 0 0 0" for value in field(*np.meshgrid(U, U)).ravel()]
    with tempfile.TemporaryDirectory() as folder, warnings_to(lambda _: None):
        path = Path(folder) / "dish.grd"
        path.write_text("\n".join(lines))
        return import_grasp(path, Satellite(0), 0, 0)[0]


def draw(path):
    beam = imported()

    def gain_dbi(pitch, roll):
        return beam.peak_db + beam.gain_db(pitch.ravel(), roll.ravel()).reshape(pitch.shape)

    figure = Figure(figsize=(9.5, 3.9), layout="constrained")
    view, cut = figure.subplots(1, 2, width_ratios=(1, 1.15))
    angles = np.linspace(-6, 6, 600)
    gain = gain_dbi(*np.meshgrid(angles, angles))
    image = view.imshow(gain, origin="lower", extent=(-6, 6, -6, 6), vmin=-10, vmax=40)
    figure.colorbar(image, label="Gain (dBi)")
    for (x, y), name, at in (((-5.4, 0), "x, u", (-5.8, -0.9)), ((0, 5.4), "y, v, El", (0.3, 5))):
        view.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "->", "color": "white"})
        view.text(*at, name, color="white")
    view.annotate("", (5.4, 0), (0, 0), arrowprops={"arrowstyle": "->", "color": "white"})
    view.text(4.9, -0.9, "Az", color="white")
    view.set(xlabel="East (degrees)", ylabel="North (degrees)", title="The view, with ROTATION 0")

    exact = 20 * np.log10(np.abs(field(-np.sin(np.radians(angles)), 0)))
    cut.plot(angles, exact, color="0.75", linewidth=4, label="True field")
    cut.plot(angles, gain_dbi(angles, 0 * angles), linewidth=1.2, label="Beam")
    cut.plot(-np.degrees(np.arcsin(U)), 20 * np.log10(np.abs(field(U, 0))), "k.", label="Nodes")
    cut.annotate("Residual", (5.3, 0), (5, 12), ha="center", arrowprops={"arrowstyle": "->"})
    cut.set(xlim=(-6, 6), ylim=(-20, 42), xlabel="East (degrees)", ylabel="Gain (dBi)")
    cut.set_title("A cut through the boresight")
    cut.grid(alpha=0.3)
    cut.legend(loc="upper right")
    figure.savefig(path, dpi=90)
