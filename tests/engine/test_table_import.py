"""Expected values are the ones typed into each table."""

import numpy as np
import pytest
from common import heard, sample
from workbooks import packed, parts

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables.places import table_beams, table_points
from satbeam_qgis.formats.tables.table import Table, read_table
from satbeam_qgis.formats.tables.xlsx import Workbook
from satbeam_qgis.geometry.satellite import Satellite


def table(*lines):
    return Table.from_rows("plan", lines[0].split("|"), [line.split("|") for line in lines[1:]])


def test_other_columns_keep_their_values():
    source = table(
        "fid|code|h|gain|note|Note|x|y", "1|007|12|1,5|3 dB||350|1 S", "2|12|||1,234|a||"
    )
    with heard() as warnings:
        points = table_points(source)
    assert list(points.types) == ["fid_2", "code", "h", "gain", "note", "Note_2", "x", "y"]
    assert list(points.types.values()) == [int, str, int, float, str, str, float, float]
    assert points.rows[0] == (1, "007", 12, 1.5, "3 dB", None, -10, -1)
    assert np.isnan(points.lon_deg[1]) and "no position: row 2" in warnings[0]


def test_a_rows_own_values_come_before_the_defaults():
    source = table(
        "Satellite|Long|Lat|Major|Minor|Orient.|Peak gain (dBi)|Power (dBW)|Pattern",
        "30 W|356|40|2|1|145|40|18|R13TSS",
        "|12|42|1|1||||",
        "|13|43||||||",
    )
    with heard() as warnings:
        first, second = table_beams(source, Satellite(10, earth="wgs84"), power_dbw=5)
    assert (first.satellite, second.satellite.lon_deg) == (Satellite(-30, earth="wgs84"), 10)
    assert (first.bore_lonlat_deg, first.orientation_deg, first.peak_db) == ((-4, 40), 145, 40)
    assert (first.pattern, second.pattern) == ("regions-1-3", "standard")
    assert (first.power_dbw, second.power_dbw) == (18, 5)
    assert "differs from SAT_LON" in warnings[0] and "row 3" in warnings[1]


def test_a_boresight_is_not_confused_with_a_test_point():
    source = table("lon|lat|bore_lon|bore_lat|major|minor|satellite", "1|2|3|4|1|1|Demo-1")
    assert table_points(source).lon_deg[0] == 1
    assert table_beams(source, Satellite(0))[0].bore_lonlat_deg == (3, 4)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["lon|lat|major|minor", "1|2|1|1"], "Give SAT_LON"),
        (["sat_lon|lon|lat|major|minor", "0|1|2|2|1"], "no column 'orientation'"),
        (["sat_lon|lon|lat|major|minor|orient", "0|1|2|2||0"], "row 1: It has no minor axis"),
        (["sat_lon|lon|lat|major|minor|orient", "0|1|2|1|2|0"], "row 1: The minor axis"),
        (["sat_lon|lon|lat|major|minor", "100|-100|2|1|1"], "row 1.*sign of its longitude"),
        (["sat_lon|lon|lat|major|minor", "0|1||1|1"], "only one of longitude and latitude"),
        (["sat_lon|lon|lat|major (km)|minor", "0|1|2|1|1"], "not in deg"),
        (["sat_lon|lon|lat|major|minor|power (W)", "0|1|2|1|1|50"], "not in dbw"),
        (["sat_lon|lon|lat|major|minor", *["0|1|2|1|1"] * 20_001], "limit is 20,000"),
    ],
)
def test_bad_plans_are_refused(lines, message):
    with pytest.raises(SatBeamError, match=message):
        table_beams(table(*lines))


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Sitio,Latitud,Longitud\nNorte,21.5,-101.25", (-101.25, 21.5)),
        ("Latitud Sur (grados);Longitud (°O)\n33,5;70,5", (-70.5, -33.5)),
        ("Latitude (graus);Longitude Oeste\n-23,5;46,5", (-46.5, -23.5)),
        ("Latitude (degrés);Longitude (degrés Ouest)\n48,5;4,5", (-4.5, 48.5)),
        ("Ort;Breitengrad;Längengrad (°O)\nWien;48,2;16,4", (16.4, 48.2)),
        ("Geogr. Breite;westliche Länge\n38,7;9,1", (-9.1, 38.7)),
        ("Город;Широта (ю.ш.);Долгота (в.д.)\nа;10,5;37,6", (37.6, -10.5)),  # noqa: RUF001
        ("名称,经度,纬度\n甲,110.5,30.25", (110.5, 30.25)),
        ("站点西经(度),站点南纬(度)\n70.5,33.5", (-70.5, -33.5)),
        ("خط العرض,خط الطول (غرب)\n33.5,7.5", (-7.5, 33.5)),
        ("Earth Station Latitude Decimal,Earth Station Longitude Decimal\n39,-104", (-104, 39)),
        ("decimalLatitude,decimalLongitude,sat lon\n39,-104,-97", (-104, 39)),
        ("X,Y,LAT_WGS84,LON_WGS84\n50,60,39,-104", (-104, 39)),
        (
            "ES Lat Deg,ES Lat Min,ES Lat Dir,ES Lon Deg,ES Lon Min,ES Lon Dir\n9,30,S,4,15,W",
            (-4.25, -9.5),
        ),
        (
            "Lat Degrees,Lat Minutes,Lat Decimal,Lon Degrees,Lon Decimal\n9,30,9.5,4,4.25",
            (4.25, 9.5),
        ),
        ("lat,lon,dish,efficiency\n(°N),(°W),(m),(0-1)\n48.2,16.4,1.2,0.6", (-16.4, 48.2)),
        ("lat,lon,pfd,area\ndeg,deg,dBW/m2,km2\n48.2,16.4,-120,5", (16.4, 48.2)),
    ],
)
def test_headings_in_other_words_and_languages(tmp_path, text, place):
    (path := tmp_path / "t.csv").write_text(text, "utf-8")
    with heard():
        found = table_points(read_table(path))
    assert [*found.lon_deg, *found.lat_deg] == pytest.approx(place)


def test_the_user_names_the_columns_where_they_are_in_doubt(tmp_path):
    (path := tmp_path / "t.csv").write_text("Tx Lat,Tx Lon,Rx Lat,Rx Lon,a\n1,2,3,4,5")
    table = read_table(path)
    with pytest.raises(SatBeamError, match=r"'Tx Lon', 'Rx Lon'.*LON_COLUMN"):
        table_points(table)
    with pytest.raises(SatBeamError, match=r"no column 'b'\. Set LAT_COLUMN"):
        table_points(table, columns=("a", "b"))
    found = table_points(table, columns=("rx lon", "a"))
    assert (*found.lon_deg, *found.lat_deg) == (4, 5)


def test_a_workbooks_parts_may_lie_anywhere_in_any_case(tmp_path):
    files = parts(one=[["name", "lon", "lat"], ["a", 1.5, 2]])
    moved = {name.replace("xl/", "Book/").upper(): text for name, text in files.items()}
    moved = {name: text.replace('"/xl/', '"/book/') for name, text in moved.items()}
    link = '<Relationship Id="r" Type="x/officeDocument" Target="/book/workbook.xml"/>'
    moved["_rels/.rels"] = f"<Relationships>{link}</Relationships>"
    (path := tmp_path / "t.xlsx").write_bytes(packed(moved))
    assert read_table(path).rows == (("a", 1.5, 2),)


@pytest.mark.parametrize("name", ["issue_419", "minimal_package"])
def test_other_programs_workbooks_give_their_cells(name):
    book = Workbook(sample(f"xlsx/{name}.xlsx").read_bytes())
    assert all(book.rows(sheet) for sheet in book.sheets) and book.sheets
