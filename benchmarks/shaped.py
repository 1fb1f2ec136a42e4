"""Shaped beams, beside Akima's equations written plainly with shapely."""

from functools import partial

import numpy as np
import shapely

from satbeam_qgis.beams.contoured.base import Peak
from satbeam_qgis.beams.contoured.regions import Contour
from satbeam_qgis.beams.contoured.shaped import ShapedBeam
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.types import Array
from satbeam_qgis.geometry.view import View
from satbeam_qgis.maps.grids import Grid
from satbeam_qgis.maps.points import PointTable
from satbeam_qgis.maps.rasters import raster_blocks
from satbeam_qgis.reporting import warnings_to
from satbeam_qgis.studies.gain.quantity import Gain

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree

SATELLITE = Satellite(0)
LIGHT, DENSE = (7, 30), (10, 360)  # contours, and vertices in each
_PEAK_DBI, _FLOOR_DB, _STEP_DB = 32.0, -42.0, -3.0
_VIEW_DEG, _MAP_DEG = 6.0, 38.0  # half the side of a grid; the two frame about the same
_FLOAT32_DB = 4e-6  # the spacing of a raster's numbers, at the floor


def rings(count: int, vertices: int) -> Array:
    """Nested three-lobed outlines in pitch and roll, out to 5.5 degrees from nadir."""
    turn = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    outline = np.column_stack([np.cos(turn), 0.8 * np.sin(turn)])
    outline *= 1 + 0.1 * np.cos(3 * turn[:, None])
    return np.multiply.outer(np.arange(1, count + 1) * 5 / count, outline)


def plain_gain_db(outlines: Array, pitch: Array, roll: Array) -> Array:
    """Akima 1986, eqs 5 to 9, with a peak at nadir. A point is measured to two levels at most."""
    areas = shapely.polygons(outlines)
    shapely.prepare(areas)
    edges, points, last = shapely.boundary(areas), shapely.points(pitch, roll), len(areas)
    bands = last - sum(shapely.contains_xy(area, pitch, roll).astype(np.int8) for area in areas)
    gain = np.empty(len(points))
    for band in range(last + 1):
        own = bands == band
        chosen, low = points[own], min(band, last - 1)
        low_deg = shapely.distance(chosen, edges[low])
        if band == 0:
            peak_deg = np.hypot(pitch[own], roll[own])
            gain[own] = _STEP_DB * (peak_deg / (peak_deg + low_deg)) ** 2
        else:
            high_deg = shapely.distance(chosen, edges[low - 1])
            span_deg = high_deg + low_deg if band < last else high_deg - low_deg
            gain[own] = _STEP_DB * (low + high_deg / span_deg)
    return np.maximum(gain, _FLOOR_DB)


def nested_beam(outlines: Array, **options: str) -> ShapedBeam:
    levels = _STEP_DB * np.arange(1, len(outlines) + 1)
    return _beam(levels, outlines, np.zeros((1, 2)), **options)


def speckled_beam(vertices: int) -> ShapedBeam:
    """740 contours, as a filing of many spots has: 148 islands of five levels, each with a peak."""
    centres = (np.column_stack(np.divmod(np.arange(148), 13)) - [5.5, 6]) * 0.8
    outlines = centres[:, None, None] + rings(5, max(round(vertices / 740), 3)) * 0.065
    levels = np.tile([-2.0, -4.0, -6.0, -10.0, -20.0], len(centres))
    return _beam(levels, np.concatenate(outlines), centres)


def _beam(levels_db: Array, outlines: Array, peaks: Array, **options: str) -> ShapedBeam:
    def lonlat(xy: Array) -> list[tuple[float, float]]:
        return list(map(tuple, View(SATELLITE).to_lonlat(xy).tolist()))

    return ShapedBeam(
        satellite=SATELLITE,
        contours=tuple(
            Contour(float(level), tuple(lonlat(np.vstack([outline, outline[:1]]))))
            for level, outline in zip(levels_db, outlines, strict=True)
        ),
        peaks=tuple(Peak(*place, 0.0) for place in lonlat(peaks)),
        peak_level_db=_PEAK_DBI,
        residual_db=_FLOOR_DB,
        **options,
    )


def square(half_deg: float, pixels: float) -> Grid:
    side = round(pixels**0.5)
    return Grid(-half_deg, half_deg, 2 * half_deg / side, side, side)


def centres(grid: Grid) -> list[Array]:
    whole = grid.centres((0, 0, grid.rows, grid.columns))
    return [axis.ravel() for axis in np.broadcast_arrays(*whole)]


def filled(gain: Gain, grid: Grid, view: View | None) -> Array:
    values = np.empty((grid.rows, grid.columns), np.float32)
    with warnings_to(lambda _: None):
        for (row, column, rows, columns), block in raster_blocks(gain, grid, view):
            values[row : row + rows, column : column + columns] = block
    return values.ravel()


def _on_a_grid(pattern: tuple[int, int], share: float) -> Contest:
    outlines, grid = rings(*pattern), square(_VIEW_DEG, 4e6 * share)
    return Contest(
        lambda: filled(Gain((nested_beam(outlines),)), grid, View(SATELLITE)),
        partial(plain_gain_db, outlines, *centres(grid)),
        partial(agree, tolerance=_FLOAT32_DB, unit="dB"),
    )


def _main_lobe(share: float) -> Contest:
    outlines, grid = rings(*LIGHT), square(_VIEW_DEG, 4e6 * share)

    def raster(way: str) -> Job:
        return lambda: filled(
            Gain((nested_beam(outlines, interpolation=way),)), grid, View(SATELLITE)
        )

    def check(ours: Array, straight: Array) -> str:
        inside = straight > _STEP_DB * len(outlines)
        return agree(ours[inside], straight[inside], -_STEP_DB, "dB") + " inside the contours"

    return Contest(raster("main-lobe"), raster("akima1986"), check)


def _raster_job(beam: ShapedBeam, pixels: float) -> Job:
    return in_qgis.job(
        "gainraster",
        ".tif",
        BEAMS=in_qgis.beam_layer([beam]),
        EXTENT=f"{-_MAP_DEG},{_MAP_DEG},{-_MAP_DEG},{_MAP_DEG} [EPSG:4326]",
        PIXEL_SIZE=square(_MAP_DEG, pixels).pixel_size,
    )


def _whole_run(pattern: tuple[int, int], share: float) -> Contest:
    outlines, pixels = rings(*pattern), 4e6 * share
    return Contest(
        _raster_job(nested_beam(outlines), pixels),
        partial(plain_gain_db, outlines, *SATELLITE.to_view(*centres(square(_MAP_DEG, pixels)))),
        lambda path, plain: agree(in_qgis.raster_values(path).ravel(), plain, _FLOAT32_DB, "dB"),
    )


def _scattered(share: float) -> Contest:
    outlines = rings(*DENSE)
    pitch, roll = np.random.default_rng(1).uniform(-_VIEW_DEG, _VIEW_DEG, (2, round(1e6 * share)))
    lon, lat = SATELLITE.to_earth(pitch, roll)
    return Contest(
        lambda: PointTable(Gain((nested_beam(outlines),))).values(lon, lat)[1],
        partial(plain_gain_db, outlines, pitch, roll),
        partial(agree, tolerance=1e-9, unit="dB"),
    )


def _points_job(count: int) -> Job:
    lon, lat = np.random.default_rng(1).uniform(-_MAP_DEG, _MAP_DEG, (2, count))
    return in_qgis.job(
        "gainatpoints",
        ".gpkg",
        BEAMS=in_qgis.beam_layer([nested_beam(rings(*DENSE))]),
        INPUT=in_qgis.point_layer(lon, lat, np.arange(count)),
    )


_PLAIN = "plain shapely"
ROWS = [
    Row(
        "light",
        "Gain on a 2,000 x 2,000 grid, 7 contours of 30 vertices",
        _PLAIN,
        12,
        partial(_on_a_grid, LIGHT),
    ),
    Row("dense", "The same, 10 contours of 360 vertices", _PLAIN, 30, partial(_on_a_grid, DENSE)),
    Row("light-run", "Whole `gainraster` run, light", _PLAIN, 18, partial(_whole_run, LIGHT)),
    Row("dense-run", "Whole `gainraster` run, dense", _PLAIN, 60, partial(_whole_run, DENSE)),
    Row("scattered", "The dense pattern at a million scattered points", _PLAIN, 10, _scattered),
    Row(
        "main-lobe", "`light` with `INTERPOLATION=main-lobe`", "`akima1986`", 1.3, _main_lobe, True
    ),
]
SCALES = [
    Scale(
        "pixels",
        "`gainraster`, light",
        "pixels",
        (4_000_000, 40_000_000),
        lambda pixels: _raster_job(nested_beam(rings(*LIGHT)), pixels),
    ),
    Scale(
        "vertices",
        "`gainraster`, 740 contours, 4 million pixels",
        "vertices",
        (28_000, 280_000),
        lambda vertices: _raster_job(speckled_beam(vertices), 4e6),
    ),
    Scale("points", "`gainatpoints`, dense", "points", (100_000, 1_000_000), _points_job),
]
