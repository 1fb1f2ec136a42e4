"""Rasters of many spot beams."""

from collections.abc import Sequence

import numpy as np

from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.studies.gain.quantity import Gain

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree
from .shaped import SATELLITE, centres, filled, square

_MAP_DEG = 38.0  # half the side of the grid
_CHECKED_PIXELS = 100_000


def spot_beams(count: int) -> tuple[EllipticalBeam, ...]:
    """Elliptical spots of assorted shapes, which between them tile 10 x 10 degrees of view."""
    random, side = np.random.default_rng(1), int(np.ceil(count**0.5))
    rows, columns = np.divmod(np.arange(count), side)
    spacing_deg = 10 / side
    pitch, roll = (columns + rows % 2 / 2) * spacing_deg - 5, (rows + 0.5) * spacing_deg - 5
    return tuple(
        EllipticalBeam(
            satellite=SATELLITE,
            name=f"spot {number}",
            bore_lon_deg=float(lon),
            bore_lat_deg=float(lat),
            major_deg=spacing_deg * random.uniform(1.1, 1.4),
            minor_deg=spacing_deg * random.uniform(0.9, 1.1),
            orientation_deg=random.uniform(0, 180),
        )
        for number, (lon, lat) in enumerate(zip(*SATELLITE.to_earth(pitch, roll), strict=True))
    )


def _best_of(share: float) -> Contest:
    beams, grid = spot_beams(200), square(_MAP_DEG, 4e6 * share)

    def raster(chosen: Sequence[EllipticalBeam]) -> Job:
        return lambda: filled(Gain(tuple(chosen)), grid, None)

    def check(best: np.ndarray, _: object) -> str:
        some = np.random.default_rng(1).integers(len(best), size=_CHECKED_PIXELS)
        directions = SATELLITE.to_view(*(axis[some] for axis in centres(grid)))
        expected = np.max([beam.gain_db(*directions) for beam in beams], axis=0)
        words = agree(best[some], expected.astype(np.float32), 0, "dB")
        return f"{words} to trying every beam, at {_CHECKED_PIXELS:,} pixels"

    return Contest(raster(beams), raster(beams[97:98]), check)


def _framed_job(count: int) -> Job:
    return in_qgis.job("gainraster", ".tif", BEAMS=in_qgis.beam_layer(spot_beams(count)))


ROWS = [
    Row(
        "best-of",
        "Best of 200 spot beams on a 2,000 x 2,000 grid",
        "one of them",
        20,
        _best_of,
        at_most=True,
    )
]
SCALES = [Scale("beams", "`gainraster`, default extent", "spot beams", (200, 2000), _framed_job)]
