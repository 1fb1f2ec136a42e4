"""Whatever is done to a table, a footprint or a grid, reading it gives a result or SatBeamError."""

import random
import re

import numpy as np
import pytest
from common import EXAMPLES, heard
from grasp_files import BORE, SAT_LON, grd
from gxt_files import ring
from kml_files import kml, placemark
from workbooks import packed, parts

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.formats.kml.beams import footprint_beams, read_footprints
from satbeam_qgis.formats.tables.places import has_beams, table_beams, table_points
from satbeam_qgis.formats.tables.table import read_table
from satbeam_qgis.geometry.satellite import Satellite

ROUNDS = 300
NUMBERS = b"0 -1 1 2 3 7 360 0.5 1e9 1e-300 1e308 -1e308 1e999 nan inf 99999999999999999999".split()
SCRAPS = [*(bytes([c]) for c in b"\"',;\t\n\r #(<>&-W\0\xff\xb0"), b"\xff\xfe", b"9" * 5000, b""]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        # Half of the changes fall near the start, where the headers are.
        at = rng.randrange(min(len(data), rng.choice([150, len(data)])) + 1)
        lines, kind = data.split(b"\n"), rng.randrange(8)
        if kind < 4:
            data = data[:at] + re.sub(rb"[\d.]+(E.\d+)?", rng.choice(NUMBERS), data[at:], count=1)
        elif kind < 6:
            data = data[:at] + rng.choice(SCRAPS) + data[at + rng.randrange(3) :]
        elif kind == 6:
            lines[rng.randrange(len(lines))] = rng.choice([b"", *lines])
            data = b"\n".join(lines)
        else:
            data = data[:at]
    return data


def survives(read, path, make, rounds=ROUNDS):
    results = 0
    for seed in range(rounds):
        path.write_bytes(make(random.Random(seed)))
        try:
            with heard():
                read(path)
            results += 1
        except SatBeamError:
            pass
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
    assert 0 < results < rounds


def read_rows(path):
    table = read_table(path)
    points = table_points(table)
    assert not (np.abs(points.lon_deg) > 180).any() and not (np.abs(points.lat_deg) > 90).any()
    if has_beams(table):
        assert all(np.isfinite(beam.peak_db) for beam in table_beams(table))


@pytest.mark.parametrize("name", ["test-points.csv", "plan-rows.csv"])
def test_text_tables(tmp_path, name):
    data = (EXAMPLES / name).read_bytes()
    survives(read_rows, tmp_path / name, lambda rng: mutated(data, rng))


@pytest.mark.parametrize("suffix", ["kml", "kmz"])
def test_footprints(tmp_path, suffix):
    def read(path):
        for beam in footprint_beams(read_footprints(path), Satellite(10)):
            gain = beam.gain_db(*np.random.default_rng(0).uniform(-6, 6, (2, 200)))
            assert np.isfinite(gain).all() and gain.max() <= 0

    text = kml(*(placemark(f"Gain {50 - r}", ring(r, count=8)) for r in (1, 2, 3))).encode()
    data = text if suffix == "kml" else packed({"doc.kml": text})
    survives(read, tmp_path / f"t.{suffix}", lambda rng: mutated(data, rng), ROUNDS // 2)


def test_workbooks(tmp_path):
    rows = [["name", "lon", "lat", "day"], ["a", 1.5, '<c s="2"><v>1</v></c>']]
    files = parts(one=[*rows, ["b", "3 W", 4, '<c s="1"><v>45000</v></c>']])

    def make(rng):
        if rng.random() < 0.4:
            data = bytearray(packed(files))
            data[rng.randrange(len(data))] = rng.randrange(256)
            return data
        name = rng.choice([*files, "xl/one.xml", "xl/one.xml"])
        return packed(files | {name: mutated(files[name].encode(), rng)})

    survives(read_rows, tmp_path / "t.xlsx", make, 2 * ROUNDS)


@pytest.mark.parametrize(
    "options",
    [
        {"grid": (-0.03, -0.03, 0.03, 0.03, 5, 4), "icomp": 1},
        {"igrid": 7, "grid": (0, 0, 360, 2, 5, 3), "scales": (1, 2)},
        {"igrid": 4, "grid": (-2, -2, 2, 2, 5, 5), "keep": lambda u, v: np.hypot(u, v) < 0.03},
    ],
)
def test_grasp_grids(tmp_path, options):
    def read(path):
        for beam in import_grasp(path, Satellite(SAT_LON), *BORE):
            gain = beam.gain_db(*np.random.default_rng(0).uniform(-6, 6, (2, 200)))
            assert np.isfinite(gain).all() and gain.max() <= 0
            assert np.isfinite(beam.chart().core).all()

    data = grd(**options).encode()
    survives(read, tmp_path / "t.grd", lambda rng: mutated(data, rng), ROUNDS // 5)
