"""Writes the example beam: contours of an invented EIRP surface over the south-west Pacific."""

import json
from pathlib import Path

import contourpy
import numpy as np
import shapely

from satbeam_qgis.geometry.satellite import Satellite

HERE = Path(__file__).parent
SATELLITE = Satellite(160)
PEAK_DBW, LEVELS_DBW = 52, (50, 48, 46, 42, 32)
# Longitude, latitude, field strength and width in degrees of view, of each Gaussian beamlet.
BEAMLETS = [(151, -31, 1, 1.1), (150, -22, 0.6, 1), (173, -41, 1, 0.9), (178, -17, 0.95, 1)]
SERVICE_AREA = [(175, -21), (-177, -21), (-177, -14), (175, -14), (175, -21)]


def main():
    axis = np.linspace(-8.7, 8.7, 871)
    pitch, roll = np.meshgrid(axis, axis)
    field = np.zeros_like(pitch)
    for lon, lat, strength, width in BEAMLETS:
        x, y = SATELLITE.to_view(lon, lat)
        field += strength * np.exp(-((pitch - x) ** 2 + (roll - y) ** 2) / width**2)
    eirp = PEAK_DBW + 20 * np.log10(field / field.max())
    lines = contourpy.contour_generator(pitch, roll, eirp).lines
    contours = [
        (level, on_earth(shapely.LineString(xy).simplify(0.003).coords))
        for level in LEVELS_DBW
        for xy in lines(level)
    ]
    inner = eirp[1:-1, 1:-1]
    around = np.max([eirp[:-2, 1:-1], eirp[2:, 1:-1], eirp[1:-1, :-2], eirp[1:-1, 2:]], axis=0)
    peaks = [
        (round(inner[i, j], 2), on_earth([(axis[j + 1], axis[i + 1])])[0])
        for i, j in np.argwhere((inner > around) & (inner > LEVELS_DBW[0]))
    ]
    write_geojson("pacific-contours.geojson", "eirp_dbw", "LineString", contours)
    write_geojson("pacific-peaks.geojson", "eirp_dbw", "Point", peaks)
    write_gxt(contours, peaks)
    write_kml(contours)


def on_earth(xy):
    return np.round(np.column_stack(SATELLITE.to_earth(*np.transpose(xy))), 3).tolist()


def write_geojson(name, field, kind, items):
    features = [
        json.dumps(
            {
                "type": "Feature",
                "properties": {field: level},
                "geometry": {"type": kind, "coordinates": xy},
            }
        )
        for level, xy in items
    ]
    text = '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    (HERE / name).write_text(text)


def write_gxt(contours, peaks):
    def numbered(points):
        return [f"n_point={len(points)}", *(f"p{i}={x};{y}" for i, (x, y) in enumerate(points, 1))]

    beam = ["beam_id=PAC", "emi_rcp=E", "reason=C"]
    lines = ["[FormatInfo]", "format_ver=2", "[GeoMain]", "adm=XXX", "sat_name=EXAMPLE"]
    lines += [f"long_nom={SATELLITE.lon_deg}", "n_diag=2", "[COHeader]", *beam, "polar_disc=C"]
    lines += [f"n_bore={len(peaks)}", f"n_cont={len(contours)}"]
    for number, (level, (x, y)) in enumerate(peaks, 1):
        lines += [f"[B{number}]", f"gain={level}", f"p={x};{y}"]
    for number, (level, xy) in enumerate(contours, 1):
        lines += [f"[C{number}]", f"gain={level}", *numbered(xy)]
    lines += ["[SAHeader]", *beam, "srv_area=FIJI", "area_no=1", "n_rgn=1"]
    lines += ["[SR1]", "rgn_name=Fiji", "discrete=N", *numbered(SERVICE_AREA)]
    (HERE / "pacific.gxt").write_text("\n".join(lines) + "\n")


def write_kml(contours):
    marks = [
        f"<Placemark><name>EIRP {level} dBW</name><LineString><coordinates>"
        f"{' '.join(f'{x},{y}' for x, y in xy)}</coordinates></LineString></Placemark>"
        for level, xy in contours
    ]
    start = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Pacific</name>'
    (HERE / "pacific.kml").write_text("\n".join([start, *marks, "</Document></kml>\n"]))


if __name__ == "__main__":
    main()
