"""Every algorithm's job, done with the Python package: script_jobs.py FOLDER.

`in_qgis/test_scripts_agree.py` prepares the folder, runs this where there is no QGIS, and compares.
"""

import json
import os
import sys
import warnings
from pathlib import Path

import geopandas as gpd

import satbeam_qgis as sb


def main():
    examples = Path(__file__).resolve().parents[1] / "examples"
    sat, dish = sb.Satellite(160), sb.Dish(0.6, 12)
    area, points = gpd.read_file("area.gpkg"), gpd.read_file("points.gpkg")
    beams, other = sb.read_beams("beams.gpkg"), gpd.read_file("other.gpkg")
    grid = {"bounds": (140, -45, 180, -10), "pixel_size": 0.5}
    lines, peaks = (gpd.read_file(examples / f"pacific-{n}.geojson") for n in ("contours", "peaks"))
    carrier = {"bandwidth_mhz": 27.5, "noise_temperature_k": 150, "modcod": "QPSK 3/4"}
    link = sb.Link(frequency_ghz=12, diameter_m=0.6, **carrier)
    made = {
        "shapedbeam": sb.shaped_beam(lines, sat, "eirp_dbw", peaks, "eirp_dbw", unit="dBW"),
        "polygonbeam": sb.polygon_beam(area, sat, peak_gain_dbi=35),
        "minimumellipse": sb.minimum_ellipse(area, sat, rounded=True),
        "ellipticalbeam": sb.elliptical_beam(sat, 150, -30, 2, 1, 30),
        "circularbeam": sb.circular_beam(sat, 150, -30, shape="two-term", edge_deg=2).beam,
        "multifeedbeam": sb.multifeed_beam(
            sat,
            sb.Reflector(
                frequency_ghz=12,
                diameter_m=1.5,
                focal_length_m=2,
                clearance_m=0.3,
                edge_taper_db=-10,
            ),
            area,
            weights="equal",
        ).beam,
        "importgxt": sb.import_gxt(examples / "pacific.gxt").beams,
        "importkml": sb.import_kml(examples / "pacific.kml", sat, interpolation="main-lobe").beams,
        "importgrasp": sb.import_grasp("field.grd", sat, 150, -30),
    }
    tables = {
        "toview": sb.to_view(area, sat, "u/v"),
        "fromview": sb.from_view(gpd.read_file("view.gpkg")),
        "lookangles": sb.look_angles(points, sat),
        "elevationcontours": sb.elevation_contours(sat, [5, 30]),
        "importtable": sb.import_table(examples / "test-points.csv").points,
        "gaincontours": sb.gain_contours(beams, [-3, -5]),
        "gainatpoints": sb.gain_at_points(beams, points, "pfd"),
        "coverage": gpd.GeoDataFrame(sb.coverage(beams, [-3], areas=area), geometry=[None]),
        "linkatpoints": sb.link_at_points(beams, points, link, interferers=other),
        "stationgain": sb.station_gain(points, sat, dish, 163),
        "ciatpoints": sb.ci_at_points(beams, other, points, dish),
        "spotbeams": sb.spot_beams(sat, area, beamwidth_deg=0.8).beams,
        "bestslot": sb.best_slot(area, 170, -170, step_deg=5).slots,
        "envelopebeam": sb.envelope_beams(other, "highest", station_keeping_deg=0.1),
        "pfdcheck": sb.pfd_check(beams, 11.2, 36).worst,
        "uplinkinterference": sb.uplink_interference(
            other,
            points,
            sb.Dish(1.2, 14, "s465"),
            160,
            -50,
            noise_temperature_k=500,
            wanted_lonlat_deg=(150, -30),
        ).stations,
        "ngsointerference": sb.ngso_interference(
            points, sat, dish, shells="1200:60:40/5/1", pfd_db=-150, duration_s=600
        ).stations,
    }
    out = Path("script")
    out.mkdir()
    for name, beam in made.items():
        sb.write_beams(beam, out / f"{name}.gpkg")
    gains = {n: sb.gain_at_points(b, points, "absolute").gain_db[0] for n, b in made.items()}
    (out / "gains.json").write_text(json.dumps(gains))
    for name, table in tables.items():
        table.to_file(out / f"{name}.gpkg")
    sb.write_gain_raster(beams, out / "gainraster.tif", "eirp", **grid)
    sb.write_ci_raster(beams, other, out / "ciraster.tif", dish, **grid)
    sb.link_map(beams, link, "availability").write_raster(out / "linkmap.tif", **grid)
    sb.raster_to_view("raster.tif", out / "rastertoview.tif", sat, pixel_size=0.05)
    sb.export_gxt(beams, out / "exportgxt.gxt")
    sb.export_kml(beams, out / "exportkml.kml", quantity="eirp")
    sb.export_map(other, out / "exportmap.svg", [-3], title="Other", background=area)
    sb.write_beam_report(other, out / "beamreport.html")


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    warnings.simplefilter("ignore", sb.SatBeamWarning)
    main()
