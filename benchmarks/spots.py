"""Rasters of many spot beams."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from satbeam_qgis.beams.base import Beam
from satbeam_qgis.beams.circular.beam import CircularBeam
from satbeam_qgis.beams.circular.ruze import RuzePattern
from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.regions import Contour
from satbeam_qgis.beams.contoured.shaped import ShapedBeam
from satbeam_qgis.beams.elliptical import EllipticalBeam
from satbeam_qgis.beams.multifeed.beam import MultifeedBeam
from satbeam_qgis.beams.multifeed.beamlets import Taper
from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.geometry.view import View
from satbeam_qgis.maps.grids import grid_for
from satbeam_qgis.studies.gain.quantity import Gain

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree
from .shaped import SATELLITE, centres, filled, square

_MAP_DEG = 38.0  # half the side of the grid
_CHECKED_PIXELS = 100_000
_APERTURE_DEG = 58.96  # the half-power width of a uniform aperture of one wavelength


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


def circular_spots(count: int) -> tuple[Beam, ...]:
    """Uniform apertures, as wide as the elliptical spots and in their places."""
    return tuple(
        CircularBeam(
            **_aim(spot),
            pattern=RuzePattern((1,)),
            diameter_wavelengths=_APERTURE_DEG / np.sqrt(spot.major_deg * spot.minor_deg),
        )
        for spot in spot_beams(count)
    )


def shaped_spots(count: int) -> tuple[Beam, ...]:
    """The elliptical spots as a filing gives them: five contours of 36 vertices."""

    def contour(spot: EllipticalBeam, level_db: float) -> Contour:
        ring = np.asarray(spot.outline(level_db))
        ring = ring[np.arange(37) * len(ring) // 36 % len(ring)]
        return Contour(level_db, tuple(map(tuple, View(SATELLITE).to_lonlat(ring).tolist())))

    return tuple(
        ShapedBeam(
            satellite=SATELLITE,
            name=spot.name,
            contours=tuple(contour(spot, level) for level in (-2.0, -4.0, -6.0, -10.0, -20.0)),
            peaks=(Peak(*spot.bore_lonlat_deg, 0.0),),
            peak_level_db=spot.peak_db,
        )
        for spot in spot_beams(count)
    )


def multifeed_spots(count: int) -> tuple[Beam, ...]:
    """Clusters of four feeds with assorted powers, in the places of the elliptical spots."""
    size_m, random = 0.21 * count**0.5, np.random.default_rng(1)
    reflector = Reflector(
        frequency_ghz=12,
        diameter_m=size_m,
        focal_length_m=1.5 * size_m,
        clearance_m=0.3,
        edge_taper_db=-10,
    )
    places_mm = [(x, y) for x in (-18, 18) for y in (-18, 18)]
    return tuple(
        MultifeedBeam(
            **_aim(spot),
            reflector=reflector,
            feeds=tuple((x, y, random.uniform(0.5, 1)) for x, y in places_mm),
            taper=Taper(0.7, 1.5),
            spillover_efficiency=0.8,
        )
        for spot in spot_beams(count)
    )


def _aim(spot: EllipticalBeam) -> dict[str, Any]:
    names = ("satellite", "name", "bore_lon_deg", "bore_lat_deg")
    return {name: getattr(spot, name) for name in names}


def framed_job(beams: Sequence[Beam], share: float = 1.0, **options: Any) -> Job:
    """A whole `gainraster` run on its default grid, with a share of the pixels."""
    if share < 1:
        options["PIXEL_SIZE"] = grid_for(Gain(tuple(beams)), None).pixel_size / share**0.5
    return in_qgis.job("gainraster", ".tif", BEAMS=in_qgis.beam_layer(beams), **options)


def against_every_beam(path: Path, beams: Sequence[Beam], combine: str, most_db: float) -> str:
    """How well a raster of relative gain agrees with the plain calculation."""
    values = in_qgis.raster_values(path).ravel()
    some = np.random.default_rng(1).choice(np.flatnonzero(~np.isnan(values)), _CHECKED_PIXELS // 5)
    directions = beams[0].satellite.to_view(*in_qgis.pixel_centres(path, some))
    each = np.array([beam.gain_db(*directions) for beam in beams])
    plain = each.max(axis=0) if combine == "best" else 10 * np.log10((10 ** (each / 10)).sum(0))
    return f"{agree(values[some], plain, most_db, 'dB')} at {len(some):,} pixels"


def _other_models(make: Callable[[int], tuple[Beam, ...]], share: float) -> Contest:
    count = max(round(200 * share**0.5), 16)
    beams = make(200)[:count]
    return Contest(
        framed_job(beams, share),
        framed_job(spot_beams(200)[:count], share),
        lambda path, _: against_every_beam(path, beams, "best", 1e-5),
    )


ROWS = [
    Row(
        "best-of",
        "Best of 200 spot beams on a 2,000 x 2,000 grid",
        "one of them",
        20,
        _best_of,
        at_most=True,
    ),
    *(
        Row(
            f"best-{model}",
            f"`gainraster`, best of 200 {model} spots",
            "200 elliptical spots",
            3,
            partial(_other_models, make),
            at_most=True,
        )
        for model, make in (
            ("circular", circular_spots),
            ("shaped", shaped_spots),
            ("multifeed", multifeed_spots),
        )
    ),
]
SCALES = [
    Scale("beams", "`gainraster`", "spots", (200, 2000), lambda n: framed_job(spot_beams(n))),
    Scale(
        "summed-beams",
        "`gainraster`, their sum",
        "spots",
        (50, 500),
        lambda count: framed_job(spot_beams(count), COMBINE="sum"),
    ),
]
