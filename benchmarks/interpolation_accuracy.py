"""Prints how far each interpolation is from the antenna, for docs/accuracy.md."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil
from pathlib import Path

import numpy as np
import shapely
from osgeo import ogr
from qgis.core import QgsApplication

from satbeam_qgis.beams.contoured.shaped import ShapedBeam
from satbeam_qgis.beams.multifeed.reflector import Reflector
from satbeam_qgis.choices import INTERPOLATIONS
from satbeam_qgis.design.contours.beam import beam_from_contours
from satbeam_qgis.design.feeds.array import design_array
from satbeam_qgis.design.service_area import ServiceArea
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.gxt.drawing import drawing_of
from satbeam_qgis.formats.kml.beams import footprint_beams, read_footprints
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.types import Array
from satbeam_qgis.reporting import no_progress, warnings_to

from . import in_qgis

# A country, the satellite's longitude, and the reflector's diameter in metres, at 12 GHz.
ANTENNAS = [
    ("Italy", 13, 2.5),
    ("Chile", -70, 1.5),
    ("Indonesia", 118, 1.0),
    ("France", -5, 2.0),
    ("India", 80, 1.2),
    ("Japan", 110, 1.5),
    ("Brazil", -60, 0.8),
]
_PLACES = 8000  # for each antenna
_APART_DB = (2.5, 5.0)

Trial = tuple[ShapedBeam, Array, Array]  # a beam, directions, and the true gains there


def _antenna(country, lon_deg, diameter_m):
    source = ogr.Open(f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg")
    layer = source.GetLayer("countries")
    layer.SetAttributeFilter(f"NAME = '{country}'")
    shapes = as_array([shapely.from_wkb(bytes(f.GetGeometryRef().ExportToWkb())) for f in layer])
    reflector = Reflector(
        frequency_ghz=12,
        diameter_m=diameter_m,
        focal_length_m=1.2 * diameter_m,
        clearance_m=0.2 * diameter_m,
        edge_taper_db=-10,
    )
    return design_array(ServiceArea(shapes, [country], Satellite(lon_deg)), reflector)


def _from_antenna(antenna, levels_db, low_db, high_db) -> Trial:
    """At random places where the antenna's own gain is within a range."""
    drawing, satellite = drawing_of(antenna, levels_db, no_progress), antenna.satellite
    beam = beam_from_contours(drawing.contours, satellite, drawing.peaks, levels_are="relative")
    low, high = np.reshape(beam.chart().core, (2, 2))
    xy = np.random.default_rng(0).uniform(low - 2, high + 2, (25 * _PLACES, 2))
    xy = xy[satellite.inside_limb_deg(*xy.T) > 0]
    gain_db = antenna.gain_db(*xy.T)
    chosen = np.flatnonzero((low_db < gain_db) & (gain_db < high_db))[:_PLACES]
    return beam, xy[chosen], gain_db[chosen]


def _from_footprints(folder: Path) -> Iterator[Trial]:
    """At the vertices of the levels that are left out."""
    for row in csv.DictReader((folder / "satellites.csv").read_text().splitlines()):
        satellite = Satellite(float(row["sat_lon"]))
        with suppress(SatBeamError):
            footprint = read_footprints(folder / row["file"])[0]
            kept, left_out = _thinned(sorted(footprint.levels_db, reverse=True))
            drawn = [item for item in footprint.drawn if item[1].level_db in kept]
            whole, beam = footprint_beams([footprint, replace(footprint, drawn=drawn)], satellite)
            levels = {round(r.level_db + whole.peak_db, 6): r for r in whole.contour_set.regions}
            lines = [levels[level].given for level in left_out]
            xy, index = shapely.get_coordinates(lines, return_index=True)
            if (inland := satellite.inside_limb_deg(*xy.T) > 0.02).any():
                yield beam, xy[inland], np.array(left_out)[index[inland]] - beam.peak_db


def _thinned(levels_db: list[float]) -> tuple[list[float], list[float]]:
    kept, left_out = levels_db[:1], []
    for level in levels_db[1:]:
        if (step_db := kept[-1] - level) >= _APART_DB[0]:
            left_out += [x for x in levels_db if level < x < kept[-1] and step_db <= _APART_DB[1]]
            kept.append(level)
    return kept, left_out


def _line(title: str, trials: list[Trial]) -> str:
    errors = [
        np.concatenate(
            [np.abs(replace(b, interpolation=way).gain_db(*xy.T) - true) for b, xy, true in trials]
        )
        for way in INTERPOLATIONS
    ]
    cells = [f"{np.median(own):.3f} dB ({np.quantile(own, 0.9):.2f})" for own in errors]
    ratio = np.median(errors[1]) / np.median(errors[0])
    return f"| {len(trials)} {title} | {' | '.join(cells)} | {ratio:.2f} |"


def report(share: float, footprints: Path | None) -> None:
    in_qgis.registry()
    print(f"| Against | {' | '.join(f'`{way}`' for way in INTERPOLATIONS)} | Ratio |")
    print("|---|--:|--:|--:|")
    with warnings_to(lambda _: None):
        antennas = [_antenna(*own) for own in ANTENNAS[: ceil(share * len(ANTENNAS))]]
        between = [_from_antenna(a, [-2, -4, -6, -10, -20], -20, 0) for a in antennas]
        print(_line("multifeed antennas, from contours at -2, -4, -6, -10 and -20 dB", between))
        past = [_from_antenna(a, [-1, -3, -5], -15, -5) for a in antennas]
        print(_line("multifeed antennas, from -1, -3 and -5 dB, read down to -15 dB", past))
        if footprints is not None:
            trials = list(_from_footprints(footprints))
            print(_line("published footprints, at the levels that were left out", trials))
            deep = [trial for trial in trials if trial[0].contour_set.levels_db[-1] <= -15]
            print(_line("of those, which go 15 dB down or more", deep))
