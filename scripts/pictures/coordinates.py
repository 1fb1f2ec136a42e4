"""The satellite's view, with the signs of its axes and of a beam's orientation."""

import matplotlib.pyplot as plt
import numpy as np

from satbeam_qgis.geometry.boresight import Boresight
from satbeam_qgis.geometry.satellite import Satellite


def draw(path):
    satellite = Satellite(0)
    figure, axes = plt.subplots(figsize=(6, 6), layout="constrained")
    along = np.linspace(-90, 90, 721)
    for degrees in range(-80, 81, 20):
        for lon, lat in ((degrees, along), (along, degrees)):
            axes.plot(*satellite.to_view(lon, lat), color="0.85", linewidth=0.7)
    axes.fill(*satellite.limb(), fill=False, color="0.3")

    boresight, turn = Boresight.toward(satellite, 18, 22), np.exp(1j * np.radians(35))

    def line(offsets, **style):
        axes.plot(*boresight.to_view(offsets.real, offsets.imag), **style)

    t = np.linspace(0, 2 * np.pi, 200)
    line((2.8 * np.cos(t) + 1.3j * np.sin(t)) * turn, color="C0")
    line(np.array([-2.8, 2.8]) * turn, color="C0", linestyle="--")
    line(np.array([0, 3.4 + 0j]), color="C3")
    line(1.6 * np.exp(1j * t * 35 / 360), color="C3")
    axes.plot(boresight.pitch_deg, boresight.roll_deg, "o", color="C0")
    axes.plot(0, 0, "k+")
    for text, place, colour in (
        ("under the satellite", (-2.2, -0.8), "k"),
        ("boresight", (0.6, 3.9), "C0"),
        ("major axis", (0.2, 1.3), "C0"),
        ("orientation", (4.9, 4.1), "C3"),
        ("parallel to the equator", (3.4, 3.0), "C3"),
        ("horizon, 8.70\u00b0", (-8.8, 7.6), "0.3"),
    ):
        axes.annotate(text, place, color=colour)
    axes.set(xlabel="pitch (degrees, east)", ylabel="roll (degrees, north)", aspect="equal")
    figure.savefig(path, dpi=80)
