"""Prints the worst errors of coverage on seeded beams and regions, for docs/coverage.md."""

import sys
from math import ceil
from pathlib import Path

import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from common import ecef_km, heard, reference_beam
from coverage_oracles import cone_deg, counted, rankin

from satbeam_qgis.design.circular import circular_beam
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.maps.coverage import earth_coverage, region_coverage
from satbeam_qgis.studies.gain.quantity import gain_of_each

RNG = np.random.default_rng(0)


def rankin_beam(earth):
    satellite = Satellite(
        RNG.uniform(-180, 180), RNG.choice([0, RNG.uniform(-40, 40)]), earth=earth
    )
    places = RNG.uniform((-180, -90), (180, 90), (100, 2))
    lon, lat = places[satellite.sees(*places.T)][0]
    shape, edge_deg = RNG.choice(["uniform", "two-term", "four-term"]), 10 ** RNG.uniform(-1, 1)
    aim = {"satellite": satellite, "bore_lon_deg": lon, "bore_lat_deg": lat}
    return circular_beam(shape=shape, edge_deg=edge_deg, **aim).beam


def against_rankin(beam):
    satellite, elevation = beam.satellite, RNG.choice([0, 5, 10])
    cosine = ecef_km(satellite.lon_deg, satellite.lat_deg, 1) @ ecef_km(*beam.bore_lonlat_deg, 1)
    for row in earth_coverage(gain_of_each([beam], "relative"), [-3, -10], elevation):
        cone = cone_deg(beam, row.level_db)
        km2, _, edge = rankin(cone, np.degrees(np.arccos(cosine)), elevation)
        yield 100 * abs(row.area_km2 - km2) / max(km2, 1e-9), abs(row.edge_pct - edge)


def against_a_count(beam):
    """A jagged region near the boresight, from 0.1 to 50 degrees across."""
    size, turn = 10 ** RNG.uniform(-1.3, 1.4), np.linspace(0, 2 * np.pi, 40, endpoint=False)
    star = RNG.uniform(0.3, 1, 40) * size * np.array([np.cos(turn), np.sin(turn)])
    star = shapely.Polygon(star.T + beam.bore_lonlat_deg + RNG.normal(0, 3, 2))
    region = star.intersection(shapely.box(-360, -90, 360, 90))
    levels, _ = counted(beam, "relative", region, 5, 1_000_000) if region.area else ([], 0)
    if np.isfinite(levels).mean() > 0.2:
        ((row,),) = region_coverage(
            gain_of_each([beam], "relative"), [region], [np.nanmedian(levels) + 1e-5], 5
        )
        yield (
            abs(row.area_pct - 100 * (levels >= row.level_db).mean()),
            abs(row.mean_db - np.nanmean(levels)),
            max(np.nanmax(levels) - row.max_db, 0),
            max(row.min_db - np.nanmin(levels), 0) if row.min_db > -60 else 0,
        )


def report(share):
    with heard():
        errors = [e for _ in range(ceil(60 * share)) for e in against_rankin(rankin_beam("sphere"))]
        print(len(errors), "cones; area (%), edge_pct:", np.max(errors, axis=0))
        beams = [reference_beam(case) for case in ("nested", "open", "pacific")]
        beams *= ceil(4 * share)
        beams += [rankin_beam("wgs84") for _ in range(ceil(24 * share))]
        errors = [e for beam in beams for e in against_a_count(beam)]
        print(len(errors), "regions; area_pct, mean, max, min (dB):", np.max(errors, axis=0))
