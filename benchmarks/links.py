"""The atmosphere beside itur, and link maps beside a gain raster."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np

from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.sight import elevation_and_range
from satbeam_qgis.geometry.types import Array
from satbeam_qgis.propagation.atmosphere import Atmosphere
from satbeam_qgis.propagation.climate.stations import Typed, read_climate

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree

_GHZ, _EXCEEDED_PCT, _DIAMETER_M = 20.0, 0.1, 1.0
_AT_ONCE = 1 << 16  # as link maps take them
_LINK = {"FREQUENCY": 12, "BANDWIDTH": 27.5, "DIAMETER": 0.9, "NOISE_TEMPERATURE": 150}
_FIELDS = {"margin": "margin_db", "dish": "dish_m", "availability": "avail_pct"}


def _europe(count: int) -> Array:
    """Longitude, latitude and elevation."""
    side = max(round(count**0.5), 2)
    lon, lat = np.meshgrid(np.linspace(-10, 30, side), np.linspace(35, 60, side))
    return np.reshape([lon, lat, elevation_and_range(Satellite(13), lon, lat)[0]], (3, -1))


def _total_db(places: Array) -> Array:
    atmosphere, totals = Atmosphere(_GHZ, 45, read_climate(None, Typed(), True, lambda: None)), []
    for start in range(0, places.shape[1], _AT_ONCE):
        lon, lat, elev = places[:, start : start + _AT_ONCE]
        paths = atmosphere.paths(lon, lat, elev, 1)
        totals.append(paths.losses(_EXCEEDED_PCT, paths.deviation_db(_DIAMETER_M, 0.65)).total)
    return np.concatenate(totals)


def _beside_itur(share: float) -> Contest:
    import itur

    lon, lat, elev = places = _europe(round(250_000 * share))
    # itur lifts ground that its map puts under sea level to 0, and P.1511 does not.
    below_km = read_climate(None, Typed(), False, lambda: None).altitude_km(lon, lat).clip(max=0)

    def theirs(some: slice = slice(None)) -> Array:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            arguments = lat[some], lon[some], _GHZ, elev[some], _EXCEEDED_PCT, _DIAMETER_M
            altitude_km = itur.topographic_altitude(lat[some], lon[some]).value + below_km[some]
            return itur.atmospheric_attenuation_slant_path(*arguments, altitude_km, eta=0.65).value

    theirs(slice(2)), _total_db(places[:, :2])  # neither is charged for reading its maps
    return Contest(partial(_total_db, places), theirs, lambda a, b: agree(a, b, 0.05, "dB"))


def _link_map(quantity: str, share: float) -> Contest:
    aim = {"satellite": Satellite(13), "bore_lon_deg": 10, "bore_lat_deg": 47, "power_dbw": 17}
    beams = in_qgis.beam_layer([EllipticalBeam(**aim, major_deg=4, minor_deg=2.5)])
    grid = {"BEAMS": beams, "EXTENT": "-5,25,32,62", "PIXEL_SIZE": 30 / round(2000 * share**0.5)}
    link = {**_LINK, "MODCOD": "8PSK 3/4"}

    def check(path: Path, _: Path) -> str:
        values = in_qgis.raster_values(path).ravel()
        some = np.random.default_rng(1).choice(np.flatnonzero(np.isfinite(values)), 200)
        points = in_qgis.point_layer(*in_qgis.pixel_centres(path, some), some)
        found = in_qgis.job("linkatpoints", ".gpkg", BEAMS=beams, INPUT=points, **link)()
        words = agree(values[some], in_qgis.column(found, _FIELDS[quantity]), 1e-4, "")
        return f"{words.strip()} of `linkatpoints`"

    ours = in_qgis.job("linkmap", ".tif", QUANTITY=quantity, **grid, **link)
    return Contest(ours, in_qgis.job("gainraster", ".tif", QUANTITY="eirp", **grid), check)


def _attenuation_job(count: int) -> Job:
    return partial(_total_db, _europe(count))


ROWS = [
    Row("atmosphere", "Total attenuation at 500 x 500 places", "`itur`", 100, _beside_itur),
    *(
        Row(
            f"link-{quantity}",
            f"`linkmap` of {quantity}, 2,000 x 2,000",
            "`gainraster` of the same ellipse",
            target,
            partial(_link_map, quantity),
            at_most=True,
        )
        for quantity, target in (("margin", 6), ("dish", 20), ("availability", 20))
    ),
]
SCALES = [
    Scale(
        "attenuation",
        "Total attenuation, with the reading of the maps",
        "places",
        (250_000, 2_500_000),
        _attenuation_job,
    )
]
