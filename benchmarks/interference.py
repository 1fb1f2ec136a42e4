"""Interference between many geostationary beams, and pfd checks of many beams."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from satbeam_qgis.beams.base import Beam
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.topocentric import position_km, station_frame
from satbeam_qgis.geometry.types import Array
from satbeam_qgis.maps.grids import grid_for
from satbeam_qgis.studies.gain.quantity import Gain
from satbeam_qgis.studies.stations.dish import Dish

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree
from .spots import spot_beams

_DISH = Dish(1.2, 12)  # its gain does not depend on the planar angle
_CHECKED_PIXELS = 20_000


def _plain_ci_db(beams: Sequence[Beam], lon_deg: Array, lat_deg: Array) -> Array:
    """Of beams against themselves: every beam at every place, with angles from dot products."""
    pfd_db = np.array([Gain((beam,), "pfd").at_places(lon_deg, lat_deg).value for beam in beams])
    pfd_db, places = np.nan_to_num(pfd_db, nan=-np.inf), np.arange(len(lon_deg))
    station = station_frame(beams[0].satellite, lon_deg, lat_deg)[0]
    sight = np.array([position_km(beam.satellite) for beam in beams])[:, None] - station
    sight /= np.linalg.norm(sight, axis=-1, keepdims=True)
    best = pfd_db.argmax(axis=0)
    angle_deg = np.degrees(np.arccos(np.minimum((sight * sight[best, places]).sum(axis=-1), 1)))
    received = 10 ** ((pfd_db + _DISH.gain_dbi(angle_deg)) / 10)
    wanted, received[best, places] = received[best, places], 0
    return 10 * np.log10(wanted / received.sum(axis=0))


def _countries(share: float) -> Contest:
    fit = {"INPUT": in_qgis.world_map(), "SAT_LON": 20, "GROUP_FIELD": "NAME", "POWER": 15}
    layer = in_qgis.job("minimumellipse", ".gpkg", **fit)()
    beams = in_qgis.beams_in(layer)
    grid = {"PIXEL_SIZE": grid_for(Gain(beams), None).pixel_size / share**0.5} if share < 1 else {}

    def check(path: Path, _: object) -> str:
        values = in_qgis.raster_values(path).ravel()
        some = np.random.default_rng(1).choice(np.flatnonzero(~np.isnan(values)), _CHECKED_PIXELS)
        plain = _plain_ci_db(beams, *in_qgis.pixel_centres(path, some))
        return f"{agree(values[some], plain, 0.01, 'dB')} at {len(some):,} pixels"

    link = {"WANTED": layer, "INTERFERERS": layer, "DIAMETER": _DISH.diameter_m}
    return Contest(
        in_qgis.job("ciraster", ".tif", **link, **grid),
        in_qgis.job("gainraster", ".tif", BEAMS=layer, QUANTITY="eirp", **grid),
        check,
    )


def _arc() -> list[EllipticalBeam]:
    """Five beams on each of 60 satellites, 2 degrees apart."""
    random = np.random.default_rng(1)
    return [
        EllipticalBeam(
            satellite=Satellite(slot),
            name=f"beam {number} at {slot}",
            bore_lon_deg=slot / 2 + random.uniform(-20, 20),
            bore_lat_deg=random.uniform(-45, 45),
            major_deg=random.uniform(2, 5),
            minor_deg=random.uniform(1, 2),
            power_dbw=random.uniform(10, 20),
        )
        for slot in range(-60, 60, 2)
        for number in range(5)
    ]


def _stations(count: int) -> tuple[Array, Array, Path]:
    lon_deg, lat_deg = np.random.default_rng(2).uniform(-50, 50, (2, count))
    return lon_deg, lat_deg, in_qgis.point_layer(lon_deg, lat_deg, np.arange(count))


def _crowded_arc(share: float) -> Contest:
    beams, (*places, stations) = _arc(), _stations(max(round(1000 * share), 10))
    layer = in_qgis.beam_layer(beams)
    link = {"WANTED": layer, "INTERFERERS": layer, "DIAMETER": _DISH.diameter_m}
    return Contest(
        in_qgis.job("ciatpoints", ".gpkg", **link, INPUT=stations),
        in_qgis.job(
            "gainatpoints", ".gpkg", BEAMS=layer, INPUT=stations, QUANTITY="pfd", COMBINE="sum"
        ),
        lambda path, _: agree(
            in_qgis.column(path, "ci_db"), _plain_ci_db(beams, *places), 1e-6, "dB"
        ),
    )


def _downlink_job(count: int) -> Job:
    layer, noise = in_qgis.beam_layer(_arc()), {"BANDWIDTH": 36, "NOISE_TEMPERATURE": 150}
    link = {"WANTED": layer, "INTERFERERS": layer, "STATION_KEEPING": 0.1}
    return in_qgis.job("ciatpoints", ".gpkg", **link, **noise, INPUT=_stations(count)[2])


def _uplink_job(count: int) -> Job:
    ours = {"BEAMS": in_qgis.beam_layer(_arc()), "NOISE_TEMPERATURE": 500}
    theirs = {"INPUT": _stations(count)[2], "OTHER_LON": 1, "DENSITY": -50}
    return in_qgis.job("uplinkinterference", ".gpkg", **ours, **theirs, STATION_KEEPING=0.1)


def _pfd_job(count: int) -> Job:
    layer = in_qgis.beam_layer(replace(beam, power_dbw=10) for beam in spot_beams(count))
    return in_qgis.job("pfdcheck", ".gpkg", BEAMS=layer, FREQUENCY=18.2, BANDWIDTH=250)


_ARC = "300 beams on 60 satellites"
ROWS = [
    Row(
        "ci-countries",
        "`ciraster` of a beam for each country seen from 20 E, against themselves",
        "`gainraster`, best of them",
        6,
        _countries,
        at_most=True,
    ),
    Row(
        "ci-arc",
        f"`ciatpoints`, {_ARC} against themselves, at 1,000 stations",
        "`gainatpoints`, sum of them",
        4,
        _crowded_arc,
        at_most=True,
    ),
]
SCALES = [
    Scale(
        "downlink",
        f"`ciatpoints` with noise rise, {_ARC}",
        "stations",
        (1000, 10_000),
        _downlink_job,
    ),
    Scale("uplink", f"`uplinkinterference`, {_ARC}", "stations", (1000, 10_000), _uplink_job),
    Scale("pfd", "`pfdcheck`", "spot beams", (50, 500), _pfd_job),
]
