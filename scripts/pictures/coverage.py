"""A beam cut by the minimum elevation, and Rankin's curves of gain against area."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from satbeam_qgis.beams.circular.ruze import SHAPES, RuzePattern
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.design.circular import best_edge_gain_dbi
from satbeam_qgis.geometry.boresight import Boresight
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.visibility import elevation_contour, usable_earth
from satbeam_qgis.maps.coverage import cone_coverage_pct, earth_coverage
from satbeam_qgis.studies.gain.outlines import footprints
from satbeam_qgis.studies.gain.quantity import gain_of_each


def draw(path):
    figure, satellite = Figure(figsize=(9, 4.0), layout="constrained"), Satellite(0)
    ground, trade = figure.subplots(1, 2)
    beam = EllipticalBeam(
        satellite=satellite, bore_lon_deg=30, bore_lat_deg=35, major_deg=7, minor_deg=7
    )
    (row,) = earth_coverage(gain_of_each([beam], "relative"), [-3], min_elevation_deg=10)
    lit = next(footprints([beam]))
    covered = lit.intersection(usable_earth(satellite, 10))
    ground.fill(*shapely.get_coordinates(lit).T, color="0.85")
    ground.fill(*shapely.get_coordinates(covered).T, color="#56b4e9")
    for elevation in (0, 10, 30, 60):
        lon, lat = shapely.get_coordinates(elevation_contour(satellite, elevation)).T
        ground.plot(lon, lat, color="black", linewidth=1.6 if elevation == 10 else 0.5)
        ground.text(0, lat.min() + 2, f"{elevation}°", ha="center", fontsize=8)
    ground.set(xlabel="Longitude", ylabel="Latitude", aspect=1)
    ground.set_title(f"area_pct {row.area_pct:.1f}, edge_pct {row.edge_pct:.1f}")

    angles_deg = np.geomspace(0.5, 17, 50)
    gain_dbi = best_edge_gain_dbi(RuzePattern(SHAPES["uniform"]), angles_deg)
    for offset in (0, 30, 50, 70):
        shares = cone_coverage_pct(Boresight.toward(satellite, offset, 0), angles_deg, 10)
        trade.semilogx(shares, gain_dbi, label=f"aimed {offset}° from nadir, on the ground")
    trade.set(xlim=(0.1, 100), xlabel="area_pct", ylabel="Edge gain (dBi)")
    trade.set_title("The best uniform aperture")
    trade.legend(fontsize=8)
    trade.grid(alpha=0.3)
    figure.savefig(path, dpi=85)
