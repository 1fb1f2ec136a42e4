"""The default multifeed antenna over Italy, beside Italy's minimum ellipse."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import shapely
from osgeo import ogr
from qgis.core import QgsApplication

from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.design.ellipse.fit import fit_ellipse
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.design.feeds.array import design_array, lowest_gain_dbi
from satbeam_qgis.design.service_area import ServiceArea
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite

DISH = Reflector(
    frequency_ghz=12, diameter_m=3, focal_length_m=4.5, clearance_m=0.3, edge_taper_db=-10
)


def italy():
    application = QgsApplication.instance() or QgsApplication([], False)
    world = ogr.Open(str(Path(application.pkgDataPath()) / "resources/data/world_map.gpkg"))
    (feature,) = (f for f in world.GetLayerByName("countries") if f["NAME"] == "Italy")
    return as_array([shapely.from_wkb(bytes(feature.GetGeometryRef().ExportToWkb()))])


def draw(path):
    satellite, land = Satellite(13), italy()
    area = ServiceArea(land, ["Italy"], satellite)
    beam = design_array(area, DISH)
    ellipse = fit_ellipse(land, ["Italy"], satellite, Limits(0.6, 0, 0)).beam
    lon, lat = np.meshgrid(np.linspace(-2, 27, 300), np.linspace(29, 55, 300))
    view = satellite.to_view(lon.ravel(), lat.ravel())
    figure, panels = plt.subplots(1, 2, figsize=(9, 4.6), sharey=True, layout="constrained")
    lowest = lowest_gain_dbi(beam, area), ellipse.peak_db - 3
    titles = f"{len(beam.feeds)} feeds", "Minimum ellipse"
    for axes, one, edge_dbi, title in zip(panels, (beam, ellipse), lowest, titles, strict=True):
        gain = one.peak_db + one.gain_db(*view).reshape(lon.shape)
        filled = axes.contourf(lon, lat, gain, np.arange(15, 46, 3), cmap="YlGnBu", alpha=0.7)
        axes.contour(lon, lat, gain, [edge_dbi], colors="red")
        for ring in shapely.get_rings(shapely.get_parts(land)):
            axes.plot(*shapely.get_coordinates(ring).T, "k", linewidth=0.6)
        axes.set(title=f"{title}: {edge_dbi:.1f} dBi on the red line", xlabel="Longitude")
    sizes = 500 * np.array(beam.feeds)[:, 2]
    panels[0].scatter(*beam.beamlets_lonlat_deg(), sizes, "white", edgecolors="k", zorder=3)
    panels[0].set_ylabel("Latitude")
    figure.colorbar(filled, ax=panels, label="Gain (dBi)")
    figure.savefig(path, dpi=80)
    plt.close(figure)
