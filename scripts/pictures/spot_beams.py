"""The lattices of three countries, in the satellite's view."""

import shapely
from matplotlib.figure import Figure

from satbeam_qgis.design.service_area import ServiceArea
from satbeam_qgis.design.spots.lattice import Spots, spot_lattice
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reports.plots import COLOURS
from scripts.countries import country


def draw(path):
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    cases = ("Australia", 140), ("Indonesia", 118), ("Brazil", -55)
    for axes, (name, lon_deg) in zip(
        figure.subplots(1, 3, width_ratios=(3, 4, 3)), cases, strict=True
    ):
        area = ServiceArea(*country(name), Satellite(lon_deg))
        lattice = spot_lattice(area.satellite, Spots(beamwidth_deg=0.6), area, None, None)
        for part in area.parts:
            axes.plot(*shapely.get_coordinates(part.exterior).T, color="black", linewidth=0.6)
        for beam, colour in zip(lattice.beams, lattice.colours, strict=True):
            axes.fill(*beam.outline(-3).T, color=COLOURS[colour], alpha=0.4, linewidth=0.5)
        axes.set(aspect=1, xlabel="Pitch (degrees)", ylabel="Roll (degrees)")
        axes.set_title(f"{name}: {len(lattice.beams)} beams")
    figure.savefig(path, dpi=85)
