"""One small job for every algorithm, from files and plain values alone."""

import json

import grasp_files
from common import EXAMPLES
from qgis_helpers import SPOT, output

GXT = EXAMPLES / "pacific.gxt"
AIM = {"SAT_LON": 10, "BORE_LON": 12, "BORE_LAT": 42}
LINK = {"FREQUENCY": 12, "BANDWIDTH": 27.5, "NOISE_TEMPERATURE": 150, "MODCOD": "QPSK 3/4"}
CONTOURS = {
    "INPUT": EXAMPLES / "pacific-contours.geojson",
    "LEVEL_FIELD": "eirp_dbw",
    "PEAKS": EXAMPLES / "pacific-peaks.geojson",
    "PEAK_FIELD": "eirp_dbw",
    "SAT_LON": 160,
    "UNIT": "dBW",
}
_ENDINGS = {"sink": "gpkg", "rasterDestination": "tif"}


def destination(definition, stem):
    return f"{stem}.{_ENDINGS.get(definition.type()) or definition.defaultFileExtension()}"


def small_jobs(folder):
    """Each algorithm's inputs, by its id. Files that they need are made in `folder`."""

    def geojson(name, kind, coordinates, **properties):
        path = folder / f"{name}.geojson"
        geometry = {"type": kind, "coordinates": coordinates}
        path.write_text(
            json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})
        )
        return path

    def made(algorithm, name, **values):
        return output(algorithm, OUTPUT=folder / name, **values)

    area = geojson("area", "Polygon", [[[9, 40], [15, 40], [15, 44], [9, 44], [9, 40]]])
    place = geojson("place", "Point", [12, 42], peak=40)
    beam = made("ellipticalbeam", "beam.gpkg", **SPOT, POWER=15)
    other = made("ellipticalbeam", "other.gpkg", **{**SPOT, "SAT_LON": 16}, POWER=15)
    gxt, other_gxt = made("exportgxt", "a.gxt", BEAMS=beam), made("exportgxt", "b.gxt", BEAMS=other)
    grd = folder / "a.grd"
    grd.write_text(grasp_files.grd())
    coarse, seen = {"PIXEL_SIZE": 1}, {"INPUT": area, "SAT_LON": 10}
    station, link = {"INPUT": place, "SAT_LON": 10}, {"WANTED": beam, "INTERFERERS": other}
    uplink = {"OTHER_LON": 16, "DENSITY": -50, "WANTED_LON": 11, "WANTED_LAT": 43}
    jobs = {
        "toview": seen,
        "fromview": {"INPUT": made("toview", "view.gpkg", **seen)},
        "rastertoview": {
            "INPUT": made("gainraster", "gain.tif", BEAMS=beam, **coarse),
            "SAT_LON": 10,
            "PIXEL_SIZE": 0.2,
        },
        "lookangles": station,
        "elevationcontours": {"SAT_LON": 10, "LEVELS": "5,30"},
        "shapedbeam": CONTOURS,
        "polygonbeam": {**seen, "PEAKS": place, "PEAK_FIELD": "peak"},
        "minimumellipse": {**seen, "METHOD": "akima1981"},
        "ellipticalbeam": SPOT,
        "circularbeam": {**AIM, "SHAPE": "two-term", "EDGE_ANGLE": 4},
        "multifeedbeam": seen,
        "importgxt": {"INPUT": gxt},
        "importkml": {"INPUT": EXAMPLES / "pacific.kml", "SAT_LON": 160},
        "exportgxt": {"BEAMS": beam, "LEVELS": "-3"},
        "exportkml": {"BEAMS": beam, "LEVELS": "-3,-10"},
        "exportmap": {"BEAMS": beam, "LEVELS": "-3", "BACKGROUND": area},
        "importgrasp": {"INPUT": grd, **AIM},
        "importtable": {"INPUT": EXAMPLES / "plan-rows.csv"},
        "gainraster": {"BEAMS": beam, "QUANTITY": "eirp", **coarse},
        "gaincontours": {"BEAMS": beam, "LEVELS": "-3"},
        "gainatpoints": {"BEAMS": beam, "INPUT": place},
        "coverage": {"BEAMS": beam, "LEVELS": "-3"},
        "beamreport": {"BEAMS": beam},
        "linkatpoints": {"BEAMS": beam, "INPUT": place, **LINK, "DIAMETER": 0.6},
        "linkmap": {"BEAMS": beam, "QUANTITY": "dish", "LEVELS": "0.6", **LINK, **coarse},
        "stationgain": {**station, "OTHER_LON": 13},
        "ciatpoints": {**link, "INPUT": place},
        "ciraster": {**link, **coarse},
        "pfdcheck": {"BEAMS": beam, "FREQUENCY": 11, "BANDWIDTH": 2, "AREAS": area, **coarse},
        "uplinkinterference": {**uplink, "BEAMS": beam, "INPUT": place, "NOISE_TEMPERATURE": 500},
        "twonetworks": {
            **uplink,
            **link,
            "RECEIVING": beam,
            "TRANSMITTERS": place,
            "UPLINK_NOISE_TEMPERATURE": 500,
            "INPUT": place,
        },
        "ngsointerference": {**station, "SHELLS": "550:53:72/6/1", "PFD": -150, "DURATION": 100},
        "spotbeams": {**seen, "BEAMWIDTH": 0.5},
        "bestslot": {"INPUT": area, "FROM_LON": 0, "TO_LON": 4},
        "envelopebeam": {"BEAMS": beam, "INCLINATION": 2},
        "areatospots": {
            **seen,
            "BEAMWIDTH": 0.5,
            "POWER": 10,
            "FREQUENCY": 20,
            "BANDWIDTH": 250,
            "DIAMETER": 0.75,
            "NOISE_TEMPERATURE": 200,
            **coarse,
        },
        "contourstomap": {**CONTOURS, **coarse},
        "areatocoverage": {**seen, "LEVELS": "-3"},
        "gxttoeirp": {"INPUT": gxt, "POWER": 15, "AREAS": area, "LEVELS": "50", **coarse},
        "footprinttodish": {"INPUT": EXAMPLES / "pacific.kml", "SAT_LON": 160, **LINK, **coarse},
        "twosatelliteci": {
            "WANTED": gxt,
            "WANTED_POWER": 15,
            "INTERFERER": other_gxt,
            "INTERFERER_POWER": 12,
            **coarse,
        },
    }
    return json.loads(json.dumps(jobs, default=str))
