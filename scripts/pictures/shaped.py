"""A cut through a shaped beam, and through polygon beams made from its highest contour."""

import matplotlib.pyplot as plt
import numpy as np

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.regions import Contour
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.geometry.satellite import Satellite

RADII_DEG = {-3: 1.0, -6: 1.3, -10: 1.7, -20: 2.9}


def draw(path):
    satellite, t = Satellite(0), np.radians(np.arange(0, 361, 5) % 360)
    contours = [
        Contour(level, np.column_stack(satellite.to_earth(r * np.cos(t), r * np.sin(t))))
        for level, r in RADII_DEG.items()
    ]
    peak, single = [Peak(0, 0, 38)], {"beamlet_deg": 0.6, "peak_gain_dbi": 38}
    beams = {
        "shaped, akima1986": beam_from_contours(contours, satellite, peak),
        "shaped, main-lobe": beam_from_contours(
            contours, satellite, peak, interpolation="main-lobe"
        ),
        "polygon, with a peak": beam_from_contours(contours[:1], satellite, peak, **single),
        "polygon, flat top": beam_from_contours(contours[:1], satellite, **single),
    }
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    pitch = np.linspace(0, 8, 800)
    for (name, beam), style in zip(beams.items(), ("-", "-.", "--", ":"), strict=True):
        axes.plot(pitch, beam.gain_db(pitch, 0 * pitch), style, label=name)
    axes.plot(list(RADII_DEG.values()), list(RADII_DEG), "ko", label="given contours")
    axes.set(xlabel="angle from the peak (degrees)", ylabel="relative gain (dB)")
    axes.grid(color="0.9")
    axes.legend()
    figure.savefig(path, dpi=90)
