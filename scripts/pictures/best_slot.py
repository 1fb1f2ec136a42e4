"""What each slot gives Brazil: the elevation, the gain, and the trade between them."""

import numpy as np
from matplotlib.figure import Figure

from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.design.slots.study import study_slots
from satbeam_qgis.geometry.satellite import Satellite
from scripts.countries import country


def draw(path):
    arc = {"from_lon_deg": None, "to_lon_deg": None, "step_deg": 1, "min_elevation_deg": 20}
    study = study_slots(*country("Brazil"), Satellite(0), Limits(), **arc)
    lon, elevation, *_, gain, serves = np.array([*study.slots, study.best], float).T
    slot = lon, "Satellite longitude (degrees east)"
    lowest, peak = (elevation, "Lowest elevation (degrees)"), (gain, "Peak gain (dBi)")
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panels = (slot, lowest), (slot, peak), (lowest, peak)
    for axes, ((x, across), (y, up)) in zip(figure.subplots(1, 3), panels, strict=True):
        axes.plot(x[:-1], y[:-1], color="0.7", label="Under 20°")
        axes.plot(x[:-1], np.where(serves, y, np.nan)[:-1], color="#0072b2", label="Serves Brazil")
        axes.plot(x[-1], y[-1], "o", color="#d55e00", label=f"Best: {-lon[-1]:g}° W")
        axes.set(xlabel=across, ylabel=up)
        axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    figure.savefig(path, dpi=85)
