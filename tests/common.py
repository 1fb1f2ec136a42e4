"""Reference data, small beams, and geometry worked out independently of the engine."""

import json
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.regions import Contour
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reporting import warnings_to

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "tests" / "reference"
FAULTS = ROOT / "tests" / "faults"
EXAMPLES = ROOT / "examples"
STORED = json.loads((ROOT / "tests" / "stored" / "format-1.json").read_text())
REFERENCE_SAT_LON = {"nested": -100, "open": 13, "pacific": 140}
EARTH_KM, ORBIT_KM = 6378.2, 42164.0
PROJ_EARTHS = {"sphere": "+R=6378200", "wgs84": "+ellps=WGS84"}


def sample(name):
    """Another author's file, which cannot be kept in the repository."""
    path = ROOT.parent / "shared" / "samples" / name
    if not path.exists():
        pytest.skip(f"the third-party sample {name} is not beside the checkout")
    return path


def plain_python(*arguments, cwd=None):
    """What a script prints in the environment without QGIS that scripts/test sets up."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PROJ_", "GDAL_"))}
    command = [os.environ["PLAIN_PYTHON"], *map(str, arguments)]
    done = subprocess.run(
        command,
        env={**environment, "PYTHONPATH": str(ROOT)},
        cwd=cwd,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@contextmanager
def heard():
    """The engine's warnings, as a list."""
    messages = []
    with warnings_to(messages.append):
        yield messages


def table(name):
    return np.genfromtxt(REFERENCE / name, delimiter=",", names=True)


def reference_contours(case):
    features = json.loads((REFERENCE / case / "contours.geojson").read_text())["features"]
    return [Contour(f["properties"]["level_db"], f["geometry"]["coordinates"]) for f in features]


def reference_peaks(case):
    features = json.loads((REFERENCE / case / "peaks.geojson").read_text())["features"]
    return [Peak(*f["geometry"]["coordinates"], f["properties"]["peak_db"]) for f in features]


def reference_beam(case, contours=None, **options):
    with heard():
        return beam_from_contours(
            contours or reference_contours(case),
            Satellite(REFERENCE_SAT_LON[case]),
            reference_peaks(case),
            **{"residual_db": -10, **options},
        )


def elliptical(satellite, bore, major_deg, minor_deg=None, orientation_deg=0, **values):
    """`satellite` may be just a longitude. With no minor axis, the beam is round."""
    return EllipticalBeam(
        satellite=satellite if isinstance(satellite, Satellite) else Satellite(satellite),
        bore_lon_deg=bore[0],
        bore_lat_deg=bore[1],
        major_deg=major_deg,
        minor_deg=minor_deg or major_deg,
        orientation_deg=orientation_deg,
        **values,
    )


def gain_in_view(beam, *points):
    return beam.gain_db(*np.array(points, float).T)


def gain_at(beam, lon, lat):
    return beam.gain_db(*beam.satellite.to_view(np.atleast_1d(lon), np.atleast_1d(lat)))


def ecef_km(lon, lat, radius_km=EARTH_KM):
    lon, lat = np.broadcast_arrays(np.radians(lon), np.radians(lat))
    return radius_km * np.stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1
    )


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def elevation_deg(sat_lon, lon, lat):
    ground = ecef_km(lon, lat)
    sight = unit(ecef_km(sat_lon, 0, ORBIT_KM) - ground)
    return np.degrees(np.arcsin((sight * unit(ground)).sum(axis=-1)))


def beam_angles_deg(sat_lon, bore, lon, lat, sat_lat=0):
    """Off-axis and orientation angles by Earth-centred vectors (Akima 1981, eq. A-5)."""
    satellite = ecef_km(sat_lon, sat_lat, ORBIT_KM)
    axis, rays = unit(ecef_km(*bore) - satellite), unit(ecef_km(lon, lat) - satellite)
    east = unit(np.cross(axis, [0, 0, 1]))
    x, y = rays @ east, rays @ np.cross(east, axis)
    return np.degrees(np.arctan2(np.hypot(x, y), rays @ axis)), np.degrees(np.arctan2(y, x))


def standard_pattern_db(sat_lon, bore, major, minor, orientation, lon, lat):
    """The ITU's pattern R123SS, relative to the peak."""
    off_axis, angle = beam_angles_deg(sat_lon, bore, lon, lat)
    q = np.radians(angle - orientation)
    x = np.maximum(off_axis * np.hypot(np.cos(q) / major, np.sin(q) / minor), 1e-12)
    gain = np.where(x <= 1.45, -12 * x**2, -22 - 20 * np.log10(x))
    return np.maximum(gain, -44.447 + 10 * np.log10(major * minor))


def visible_pattern_db(ellipse, lon, lat):
    """`standard_pattern_db`, with NaN beyond the horizon."""
    seen = elevation_deg(ellipse[0], lon, lat) > 0
    return np.where(seen, standard_pattern_db(*ellipse, lon, lat), np.nan)


def spreading_db(sat_lon, lon, lat):
    """What takes EIRP in dBW down to pfd in dBW/m2."""
    range_m = 1e3 * np.linalg.norm(ecef_km(lon, lat) - ecef_km(sat_lon, 0, ORBIT_KM), axis=-1)
    return 10 * np.log10(4 * np.pi * range_m**2)


def contour_in_view(satellite, level_db, xy):
    return Contour(level_db, np.column_stack(satellite.to_earth(*np.transpose(xy))))


def circle(radius, centre=(0, 0), count=90):
    t = np.arange(count + 1) % count * 2 * np.pi / count
    return np.column_stack([np.cos(t), np.sin(t)]) * radius + centre
