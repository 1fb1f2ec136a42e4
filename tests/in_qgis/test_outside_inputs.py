"""Other people's keys, names, times and units, and lists that are far too long."""

import csv
import os
import signal
import subprocess
import time

import grasp_files
import numpy as np
import pytest
from common import FAULTS
from qgis.core import QgsProcessingException
from qgis_helpers import SPOT, Log, column, countries, enable_plugin, layer, output, points, rows

OTHER = FAULTS / "other"
AIM = {"SAT_LON": 10, "BORE_LON": 12, "BORE_LAT": 42}
SEEN = {"lookangles": {"SAT_LON": 10}, "toview": {"SAT_LON": 10}}


@pytest.fixture(scope="module")
def beam():
    return output("ellipticalbeam", **SPOT, NAME="=1+2")


@pytest.mark.parametrize("algorithm", SEEN)
@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "geojson", "fgb"])
@pytest.mark.parametrize(("name", "keys"), [("own", [30, 10, 20]), ("text", ["st.1", "st.2"])])
def test_a_users_fid_is_kept(tmp_path, algorithm, suffix, name, keys):
    algorithm = algorithm if suffix in ("gpkg", "fgb") else "lookangles"  # a view needs its CRS
    values = {"INPUT": OTHER / f"{name}-fid.geojson", "OUTPUT": tmp_path / f"a.{suffix}"}
    found = rows(output(algorithm, log := Log(), **values, **SEEN[algorithm]))
    field = "fid_2" if suffix in ("gpkg", "sqlite") else "fid"
    assert [row[field] for row in sorted(found, key=lambda row: row["geometry"].x)] == keys
    assert ("'fid_2'" in log) == (field == "fid_2")


def test_a_geopackages_own_keys_stay_its_keys(tmp_path):
    source = output(
        "native:savefeatures", INPUT=OTHER / "own-fid.geojson", OUTPUT=tmp_path / "a.gpkg"
    )
    result = output(
        "lookangles", log := Log(), INPUT=source, SAT_LON=10, OUTPUT=tmp_path / "b.gpkg"
    )
    pairs = [[(row["fid"], row["site"]) for row in rows(own)] for own in (source, result)]
    assert pairs[0] == pairs[1] == [(10, "elm"), (20, "oak"), (30, "ash")] and not log.warnings


def test_a_temporary_table_by_area_can_be_saved(tmp_path, beam):
    areas = countries("Italy", "Greece")
    table = output("coverage", BEAMS=beam, AREAS=areas, LEVELS="-3,-10,-20")
    saved = output("native:savefeatures", INPUT=table, OUTPUT=tmp_path / "a.gpkg")
    assert sorted(column(saved, "fid_2")) == sorted(column(areas, "fid") * 3)


def test_workbook_times_keep_their_tenths_of_a_second():
    values = {"INPUT": points([13], [0]), "SAT_LON": 13, "PFD": -160}
    result = output("ngsointerference", POSITIONS=OTHER / "tenths-of-seconds.xlsx", **values)
    assert column(result, "epfd_max") == pytest.approx([-160], abs=0.005)


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("units-row", (16.4, 48.2)),
        ("spanish", (-101.25, 21.5)),
        ("long-headings", (-104.5, 39.25)),
        ("chinese", (110.5, 30.25)),
    ],
)
def test_ordinary_tables_open(name, place):
    (point,) = column(output("importtable", INPUT=OTHER / f"{name}.csv"), "geometry")
    assert (point.x, point.y) == place


def test_the_columns_may_be_named():
    names = {"LON_COLUMN": "dish", "LAT_COLUMN": "efficiency"}
    with pytest.raises(QgsProcessingException, match="not in deg"):
        output("importtable", INPUT=OTHER / "units-row.csv", **names)
    result = output("importtable", INPUT=OTHER / "units-row.csv", LAT_COLUMN="efficiency")
    assert [(p.x, p.y) for p in column(result, "geometry")] == [(16.4, 0.6)]


@pytest.mark.parametrize(("unit", "warned"), [("dBW", False), ("dBi", True)])
def test_a_grid_that_was_scaled_to_eirp(tmp_path, unit, warned):
    (path := tmp_path / "a.grd").write_text(grasp_files.grd(6, scales=(10 ** (12 / 20),)))
    (row,) = rows(output("importgrasp", log := Log(), INPUT=path, **AIM, UNIT=unit))
    assert (row["unit"], row["peak_db"]) == (unit, pytest.approx(52, abs=0.01))
    assert ("set UNIT to dBW" in log) == warned


def test_text_stays_text_in_a_csv(tmp_path, beam):
    texts = ["+cmd|x", "@SUM(1)", " =1", "-2+3", "-2.5", "a=b"]
    source = layer("Point", [("POINT(12 42)", text) for text in texts], "%3Dnote:string")
    path = output("gainatpoints", log := Log(), BEAMS=beam, INPUT=source, OUTPUT=tmp_path / "a.csv")
    with open(path, encoding="utf-8") as file:  # noqa: PTH123
        header, *body = csv.reader(file)
    assert header[0] == "'=note" and {row[1] for row in body} == {"'=1+2"}
    assert [row[0] for row in body] == [f"'{text}" for text in texts[:4]] + texts[4:]
    assert "10 texts" in log


@pytest.mark.parametrize("count", [501, 20_000, 1_000_000])
@pytest.mark.parametrize(
    ("algorithm", "name"),
    [
        *(
            (name, "LEVELS")
            for name in ("gaincontours", "coverage", "beamreport", "exportgxt", "elevationcontours")
        ),
        ("ngsointerference", "PERCENTILES"),
        ("ngsointerference", "SHELLS"),
    ],
)
def test_a_long_list_is_refused(beam, algorithm, name, count):
    values = {
        "BEAMS": beam,
        "SAT_LON": 10,
        "INPUT": points([9], [9]),
        "PFD": -150,
        "SHELLS": "550:53:1/1/0",
    }
    values[name] = ";".join(["550:53:1/1/0" if name == "SHELLS" else "1"] * count)
    with pytest.raises(QgsProcessingException, match="the limit is 500"):
        output(algorithm, **values)


def test_too_many_beams_or_positions_are_refused():
    many = layer("Point", [("POINT(9 9)", i) for i in range(20_001)], "n:integer")
    jobs = {
        "minimumellipse": {"INPUT": many, "GROUP_FIELD": "n"},
        "gaincontours": {"BEAMS": layer("Polygon", [(None,)] * 20_001)},
        "ngsointerference": {
            "INPUT": points([9], [9]),
            "PFD": -150,
            "SHELLS": "550:53:200000/100/0",
            "DURATION": 1e7,
            "STEP": 1,
        },
    }
    for algorithm, values in jobs.items():
        with pytest.raises(QgsProcessingException, match=r"There are .* the limit is"):
            output(algorithm, SAT_LON=10, **values)


@pytest.mark.parametrize("suffix", ["csv", "gpkg", "shp"])
def test_a_run_that_is_killed_leaves_nothing_under_its_name(tmp_path, suffix):
    places = np.random.default_rng(0).uniform(-40, 40, (60_000, 2)).tolist()
    source = tmp_path / "places.geojson"
    source.write_text(f'{{"type": "MultiPoint", "coordinates": {places}}}')
    (folder := tmp_path / "out").mkdir()
    enable_plugin(os.environ["QGIS_CUSTOM_CONFIG_PATH"])
    values = [f"INPUT={source}", "SAT_LON=0", f"OUTPUT={folder}/a.{suffix}"]
    with subprocess.Popen(
        [os.environ["QGIS_PROCESS"], "run", "satbeam:lookangles", "--", *values]
    ) as job:
        while job.poll() is None and not any(f.is_file() for f in folder.rglob("*")):
            time.sleep(0.01)
        job.kill()
    assert job.returncode == -signal.SIGKILL
    assert [path.suffix for path in folder.iterdir()] == [".part"]


@pytest.mark.parametrize("algorithm", ["minimumellipse", "toview", "polygonbeam", "multifeedbeam"])
@pytest.mark.parametrize(
    ("source", "message"),
    [
        (lambda: OTHER / "undefined-crs-metres.gpkg", "Undefined geographic SRS.*true CRS"),
        (
            lambda: layer("Polygon", [("POLYGON((1 1,2 2,40 -100,1 1))",)], crs="EPSG:4269"),
            "-100.*between -90 and 90",
        ),
    ],
)
def test_a_message_names_the_cause(algorithm, source, message):
    with pytest.raises(QgsProcessingException, match=message):
        output(algorithm, INPUT=source(), SAT_LON=10)


def test_areas_with_no_geometry_are_named_so(beam):
    with pytest.raises(QgsProcessingException, match=r"AREAS .* is a table with no geometry"):
        output("coverage", BEAMS=beam, AREAS=layer("None", [(None, 1)], "n:integer", ""))


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_gets_its_rows(tmp_path, suffix):
    values = {"INPUT": points([10, 10], [0, 20]), "SAT_LON": 10, "OUTPUT": tmp_path / f"a.{suffix}"}
    assert column(output("lookangles", **values), "azim_deg") == [0, 180]


@pytest.mark.parametrize(
    "text",
    [
        "Latitud;N/S;Longitud;E/O\n33,5;S;70,5;O",
        "Latitude;N/S;Longitude;E/O\n33,5;S;70,5;O",
        "Широта;С/Ю;Долгота;В/З\n33,5;Ю;70,5;З",
        "纬度,南北,经度,东西\n33.5,南,70.5,西",
        "Southern latitude,Western longitude\n33.5,70.5",
        "Latitud austral;Longitud occidental\n33,5;70,5",
        "Имя;Широта, Ю;Долгота, З\nА;33,5;70,5",
        "Latitud;Longitud\n33,5 S;70,5 O",
        "Широта;Долгота\n33,5 ю.ш.;70,5 з.д.",
        "纬度,经度\n南纬33.5,西经70.5",
        "Latitud (GG.MMSS);Longitud (GG.MMSS)\n-33.3000;-70.3000",
        "Nombre;Latitud;Longitud\nA;-33,5;-70,5\nPromedio;-33,5;-70,5",
    ],
)
def test_sides_and_forms_in_other_languages(tmp_path, text):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    (point,) = column(output("importtable", INPUT=tmp_path / "a.csv"), "geometry")
    assert (point.x, point.y) == pytest.approx((-70.5, -33.5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lat (N);Lon (O)\n48,1;11,5", "O may mean east"),
        ("Lat;Lon\n48,1;11,5 O", "O may mean east"),
        ("Latitud (radianes);Longitud (radianes)\n0,5;1,2", "not in deg"),
        ("Breite (gon);Länge (gon)\n50;12", "not in deg"),
    ],
)
def test_a_doubtful_side_or_another_unit_is_refused(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(QgsProcessingException, match=words):
        output("importtable", INPUT=tmp_path / "a.csv")


# ruff: noqa: RUF001


def test_a_table_that_is_saved_as_a_shapefile_is_its_dbf(tmp_path, beam):
    result = output("coverage", log := Log(), BEAMS=beam, LEVELS="-3", OUTPUT=tmp_path / "a.shp")
    assert result == str(tmp_path / "a.dbf") and column(result, "level_db") == [-3]
    assert "a.dbf alone" in log
