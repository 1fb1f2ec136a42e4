"""Real contours through the algorithms. tests/faults/README.md says where the results come from."""

import csv
import json
import re

import numpy as np
import pytest
import shapely
from common import FAULTS, gain_at, heard, sample
from qgis.core import QgsProcessingException
from qgis_helpers import (
    Log,
    column,
    headless,
    new_algorithm,
    opened,
    output,
    points,
    raster,
    rows,
    run,
    sampled,
)

from satbeam_qgis.formats.records.beams import from_record

FOLDER = FAULTS / "contours"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
FAR = [-40, 80, 20, -20], [0, -10, -65, -50]
WAYS = pytest.mark.parametrize("way", ["akima1986", "main-lobe"])


def imported(name, log=None, **values):
    values = {"INPUT": FOLDER / name, "OUTPUT_REPAIRS": "TEMPORARY_OUTPUT", **values}
    if name.endswith(".gxt"):
        return run("importgxt", log, **values)
    if name.endswith(".kml"):
        return run("importkml", log, SAT_LON=20, **values)
    return run("shapedbeam", log, SAT_LON=20, LEVEL_FIELD="level", UNIT="dBW", **values)


def level_at(beams, lon, lat, log=None):
    return sampled(beams, lon, lat, QUANTITY="absolute", log=log)


@WAYS
@pytest.mark.parametrize(
    ("name", "repairs"),
    [
        ("named-levels", set()),
        ("cropped", {"frame", "extension"}),
        ("chord-closed", {"chord", "extension"}),
        ("skipped-level", {"missing level"}),
        ("lowest-apart", {"missing level"}),
        ("dip", {"missing level"}),
        ("nicked", {"crossing"}),
    ],
)
def test_places_lie_between_their_levels(name, repairs, way):
    result = imported(f"{name}.kml", log := Log(), INTERPOLATION=way)
    own = [list(row.values())[1:] for row in EXPECTED if row["file"] == f"{name}.kml"]
    lon, lat, lowest, highest = np.array(own, float).T
    level = level_at(result["OUTPUT"], lon, lat)
    assert len(own) == 40 and ((lowest <= level) & (level <= highest)).all()
    assert (level_at(result["OUTPUT"], *FAR) < 40).all()
    assert set(column(result["OUTPUT_REPAIRS"], "repair")) == repairs
    assert sum("stretch" in warning for warning in log.warnings) == len(repairs)


@WAYS
@pytest.mark.parametrize(
    ("name", "island", "lowest"),
    [
        ("two-islands.geojson", (35, -10), 47),
        ("two-islands.gxt", (35, -10), 47),
        ("sidelobe-only-level.gxt", (40, -10), 20),
        ("island-without-lowest.geojson", (40, -10), 46),
        ("step-along-horizon.gxt", (20, 75), 40),
    ],
)
def test_islands_are_high_and_the_far_earth_is_low(name, island, lowest, way):
    beams = imported(name, INTERPOLATION=way)["OUTPUT"]
    assert level_at(beams, *zip(island)) > lowest and (level_at(beams, *FAR) < lowest).all()
    if name.startswith("two"):
        (row,) = rows(output("coverage", BEAMS=beams, QUANTITY="absolute", LEVELS="47"))
        assert 0.7 < row["area_pct"] < 1.6


@WAYS
def test_levels_that_are_drawn_on_one_side(way):
    beams = imported("levels-on-one-side.gxt", INTERPOLATION=way)["OUTPUT"]
    level = level_at(beams, [20] * 6, [-75, -25, -12, 15, 30, 60])
    assert (level > [-np.inf, 37, 39, 38, 35, -np.inf]).all()
    assert (level < [35, 39, 42, 42, 38, 35]).all()


def test_a_diagram_of_overlapping_spots_gives_a_beam_each():
    beams = imported("overlapping-spots.gxt")["OUTPUT"]
    assert column(beams, "bore_lon") == [18, 23] and len(set(column(beams, "name"))) == 2
    assert level_at(beams, [15, 19.5, 21.5, 26], [10] * 4) == pytest.approx([52, 54, 54, 52])


def test_a_cut_grid_comes_back_from_gxt(tmp_path):
    aim = {"SAT_LON": 20, "BORE_LON": 20, "BORE_LAT": 10}
    grid = output("importgrasp", INPUT=FOLDER / "cut-grid.grd", **aim)
    path = output("exportgxt", log := Log(), BEAMS=grid, OUTPUT=tmp_path / "cut.gxt")
    again = output("importgxt", INPUT=path, INTERPOLATION="main-lobe")
    lon, lat = np.random.default_rng(0).uniform((17, 3), (29, 17), (50, 2)).T
    np.testing.assert_allclose(sampled(again, lon, lat), sampled(grid, lon, lat), atol=0.3)
    assert "edge of its grid" in log and (sampled(again, *FAR) < -20).all()


@pytest.mark.parametrize(
    ("name", "levels"), [("mislabelled.kml", "42|48"), ("wrong-place.geojson", "50")]
)
def test_contradictions_name_a_place_on_the_ring(name, levels):
    with pytest.raises(QgsProcessingException) as error:
        imported(name)
    level, lon, lat, side = re.search(
        rf"at the ({levels}) dB contour at (\S+) E, (\S+) ([NS])", str(error.value)
    ).groups()
    place = shapely.Point(float(lon), float(lat) * (1 if side == "N" else -1))
    own = [r for r in rows(FOLDER / name) if level in str(r.get("level", r.get("Name")))]
    assert min(row["geometry"].boundary.distance(place) for row in own) < 0.02


def test_beyond_a_frame_there_is_no_data():
    beams = imported("cropped.kml")["OUTPUT"]
    for lat, warned in ((16, False), (17.8, True)):
        level = level_at(beams, [20], [lat], log := Log())
        assert level > 40 and ("outside the data" in log) == warned


def test_shapedbeam_takes_levels_with_words():
    values = {"INPUT": FOLDER / "named-levels.kml", "SAT_LON": 20, "UNIT": "dBW"}
    beams = output("shapedbeam", LEVEL_FIELD="Name", **values), output("importkml", **values)
    np.testing.assert_allclose(*(level_at(b, [20, 22, 25], [12, 16, 9]) for b in beams))


def test_repairs_have_a_legend(tmp_path):
    path = imported("chord-closed.kml", OUTPUT_REPAIRS=tmp_path / "r.gpkg")["OUTPUT_REPAIRS"]
    layer = opened(path)
    chord, added = (item.label() for item in layer.renderer().legendSymbolItems())
    assert "chord" in chord and "Added" in added
    assert sorted(set(column(layer, "level_db"))) == [40, 42, 44, 46, 48]


@pytest.mark.parametrize("name", ["importkml", "importgxt", "shapedbeam"])
def test_only_dialogs_start_with_the_main_lobe(name):
    algorithm = new_algorithm(name)
    parameter = algorithm.parameterDefinition("INTERPOLATION")
    assert (parameter.defaultValue(), parameter.defaultValueForGui()) == ("akima1986", "main-lobe")


@pytest.mark.parametrize("algorithm", ["ciatpoints", "ciraster"])
@pytest.mark.parametrize(
    ("way", "lat", "warned"), [("main-lobe", 40, 1), ("main-lobe", 12, 0), ("akima1986", 40, 0)]
)
def test_a_ci_that_rests_on_a_main_lobes_fall_is_warned_of(algorithm, way, lat, warned):
    wanted = output("ellipticalbeam", SAT_LON=23, BORE_LON=20, BORE_LAT=lat, POWER=10)
    other = imported("named-levels.kml", INTERPOLATION=way)["OUTPUT"]
    where = {"INPUT": points([20], [lat])}
    if algorithm == "ciraster":
        where = {"EXTENT": f"19,21,{lat - 1},{lat + 1}", "PIXEL_SIZE": 1}
    output(algorithm, log := Log(), WANTED=wanted, INTERFERERS=other, **where)
    assert ("a real antenna has sidelobes" in log) == warned


def test_a_footprint_runs_through_qgis_process_to_a_map(tmp_path):
    values = {"INPUT": FOLDER / "dip.kml", "SAT_LON": 20, "INTERPOLATION": "main-lobe"}
    beams = headless("importkml", **values, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    path = headless(
        "gainraster", BEAMS=beams, QUANTITY="eirp", PIXEL_SIZE=0.2, OUTPUT=tmp_path / "e.tif"
    )
    assert 50 < np.nanmax(raster(path["OUTPUT"])[0]) <= 52
    assert json.loads(column(beams, "definition")[0])["interpolation"] == "main-lobe"


def test_published_footprints_read_their_own_levels():
    """The levels and vertices are taken from the text, and not by the reader under test."""
    refused, listed = (
        [],
        list(csv.DictReader(sample("kml/satellites.csv").read_text().splitlines())),
    )
    for item in listed:
        path = sample(f"kml/{item['file']}")
        try:
            result = run(
                "importkml", INPUT=path, SAT_LON=item["sat_lon"], OUTPUT_REPAIRS="TEMPORARY_OUTPUT"
            )
        except QgsProcessingException:
            refused.append(path.stem)
            continue
        with heard():
            beam, repairs = from_record(rows(result["OUTPUT"])[0]), rows(result["OUTPUT_REPAIRS"])
        for level, text in re.findall(
            r"(?s)<name>Gain (\S+)</name>.*?<coordinates>(.*?)<", path.read_text()
        ):
            lon, lat, _ = np.array(text.replace(",", " ").split(), float).reshape(-1, 3).T
            own = [
                r["geometry"]
                for r in repairs
                if r["level_db"] == float(level) and r["repair"] != "missing level"
            ]
            places = shapely.points((lon + 180) % 360 - 180, lat)
            kept = beam.satellite.sees(lon, lat) & ~(
                shapely.distance(shapely.GeometryCollection(own), places) < 1e-6
            )
            read = gain_at(beam, lon[kept], lat[kept]) + beam.peak_db
            np.testing.assert_allclose(read, float(level), atol=0.01, err_msg=path.name)
    assert len(refused) <= 0.15 * len(listed), refused
