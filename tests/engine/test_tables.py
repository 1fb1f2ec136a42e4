"""Expected values are the ones typed into each file."""

import zipfile

import pytest
from common import heard
from workbooks import packed, parts

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables import xlsx
from satbeam_qgis.formats.tables.table import Table, read_table


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        with heard():
            return read_table(tmp_path / "t.csv", **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name,lon,lat\nSao Paulo,-46.5,-23.25\nRome,12.5,42",
        "Name;Long;Lat\r\nSao Paulo;-46,5;-23,25\r\n;;\r\nRome;12,5;42\r\n",
        'Test points, 2026\n\nname,lon,lat\n"Sao Paulo","-46,5","-23,25"\n\nRome,"12,5",42\n',
        "Points;;\nSatellite;13;\nname;lon;lat\nSao Paulo;313,5;\u221223,25\nRome;12,5;42",
        "name\tLATITUDE (deg)\tLONGITUDE [\u00b0]\nSao Paulo\t23\u00b015'00\"S\t46.5 W\n"
        "Rome\t42N\t12 30 E",
        "sep=|\nname|lon|lat\nSao Paulo|-46.5|-23.25\nRome|12.5|42",
        "name        lon (deg)  lat\n---------  ------  ---\nSao Paulo   46.5 W  -23.25\n"
        "Rome        12.5    42",
        '# name lon lat\n"Sao Paulo" 46,5 W -23,25\n# checked\nRome 12,5 42',
        "name\t\tlon\tlat\nSao Paulo\t-46.5\t-23.25\nRome\t\t12.5\t42",
        "name, Lon (deg W), Lat\nSao Paulo, 46.5, -23.25\nRome, 12.5 E, 42",
        "name,lon,lat\n,deg W,deg S\nSao Paulo,46.5,23.25 degrees\nRome,-12.5,-42",
        "name,lon,E/W,lat,N/S\nSao Paulo,46.5,W,23.25,S\nRome,12.5,E,42,N",
        "name,lon deg,lon min,lat_deg,lat_min,lat_sec,\nSao Paulo,-46,30,23,15,0,S\n"
        "Rome,12,30,42,0,0,N",
        "name\tlon deg east\tlat\nSao Paulo\t-46 30\t-23.25\nRome\t12 30\t42",
        "name,lon,lat\n-,-,-\nSao Paulo,-46.5,-23.25\nRome,12.5,42\nTotal,-34,18.75",
        "name,lon\uff08deg\uff09,lat\nSao Paulo,\uff0d46.5,-23.25\nRome,12\uff0e5,\uff142",
        ",name,lon,lat,\n,Sao Paulo,-46.5,-23.25,\n,name,lon,lat,\n,Rome,12.5,42,",
    ],
)
def test_layouts(read, text):
    table = read(text)
    assert table.texts("name") == ["Sao Paulo", "Rome"]
    with heard():
        assert table.longitudes().tolist() == [-46.5, 12.5]
        assert table.latitudes().tolist() == [-23.25, 42]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("lon,lat\n", "no rows"),
        ("1,2\n3,4", "no header"),
        ("lon,lat\n1,2\n12,5,42,5", "Line 3 has 4 values"),
        ('name,lon,lat\n"a,1,2\nb,3,4', "Line 2 has a quotation mark"),
        ("lon,lat\n1,2\n\n3,x", "line 4, column 'lat': 'x'"),
        ("lon,lat\n1,2\n3,", "line 3, column 'lat': It is empty"),
        ("lon,lat\n1,95", "line 2, column 'lat'.*-90 to 90"),
        ("lon,lat\n1,5 E", "not an angle"),
        ("lon,lat (rad)\n1,1", "not in deg"),
        ("lon,lat,Lat\n1,2,3", "both 'lat' and 'Lat'"),
        ("lon,height\n1,2", "no column 'lat'. Its columns are: lon, height"),
        (b"\xd0\xcf\x11\xe0", "Save it as .xlsx"),
    ],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(SatBeamError, match=message):
        read(text).latitudes()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X (mm);y\n1,234;2", 1.234),
        ("x_mm\ty\n1,234\t2,5", 1.234),
        ("x,y\n1.234,2", 1.234),
        ('x,y\n"1,234.5",2', 1234.5),
        ("x;y\n1.234,5;2", 1234.5),
        ("x;y\n1.234;2.000,5", 1234),
        ("x;y\n1\u00a0234,5;2", 1234.5),
    ],
)
def test_thousands_and_decimals(read, text, expected):
    assert read(text).numbers("x_mm", "x").tolist() == [expected]


@pytest.mark.parametrize("text", ['x,y\n"1,234",2.5', "x;y\n1.234;2,5", "x (cm),y\n1,2"])
def test_doubtful_numbers_are_refused(read, text):
    with pytest.raises(SatBeamError, match=r"decimals or thousands|not in mm"):
        read(text).numbers("x_mm", "x")


def test_a_table_from_rows():
    table = Table.from_rows("FEEDS", ["Power (dB)"], [[-3], ["-1,5"], [None]], ["a", "b", "c"])
    assert table.has("weight", "power") and not table.has("phase")
    assert table.unit("power") == "db"
    assert table.numbers("power", blanks=True)[:2].tolist() == [-3, -1.5]
    with pytest.raises(SatBeamError, match="FEEDS, c, column"):
        table.numbers("power")


def test_a_workbook_with_notes_a_title_and_gaps(read):
    rows = [["Points"], [], [None, "Name", "Lat", "Lon"], [None, "Rome", 41.9, 12.345], []]
    rows += [[None, '<c t="inlineStr"><is><t>Lima</t></is></c>', "12,05 S", 283]]
    data = packed(parts(notes=[["Read me"], ["Version", 2]], points=rows))
    table = read(data)
    assert table.header == ("Name", "Lat", "Lon") and table.labels == ("row 4", "row 6")
    assert table.texts("name") == ["Rome", "Lima"]
    assert table.numbers("lon").tolist() == [12.345, 283]
    assert table.latitudes().tolist() == [41.9, -12.05]
    with pytest.raises(SatBeamError, match="Choose one of: notes, points"):
        read(data, sheet="other")


def test_cell_formats_that_change_a_numbers_meaning(read):
    values = (45292, 23.25 / 24, 46.5, 0.999)
    cells = [f'<c s="{style}"><v>{value}</v></c>' for style, value in enumerate(values, 1)]
    header = ["day", "lat", "lon", "share", "sum"]
    table = read(packed(parts(one=[header, [*cells, "<c><f>A1+1</f></c>"]])))
    assert table.texts("day") == ["2024-01-01"] and table.numbers("share")[0] == 99.9
    assert (table.longitudes()[0], table.latitudes()[0]) == (-46.5, 23.25)
    with pytest.raises(SatBeamError, match="'=A1"):
        table.numbers("sum", blanks=True)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (lambda: '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>', "document type"),
        (lambda: "<a>" * 100, "nested too deeply"),
        (lambda: "<a>" + " " * 5_000_000, "unpacks to more than 4 MB"),
        (lambda: '<a b="' + "x" * 3_000_000, "endless tag"),
        (lambda: '<row><c r="XFD1"><v>1</v></c></row>', "1,000 columns"),
        (lambda: "<a>" + '<row><c t="s"><v>0</v></c></row>' * 500 + "</a>", "unpacks to more"),
    ],
)
def test_workbooks_built_to_exhaust_memory_are_refused(read, monkeypatch, sheet, message):
    monkeypatch.setattr(xlsx, "MAX_UNPACKED_MB", 4)
    with pytest.raises(SatBeamError, match=message):
        read(packed(parts(one=[["x" * 10_000]]) | {"xl/one.xml": sheet()}))


def test_other_packing_and_oversized_text_are_refused(read):
    with pytest.raises(SatBeamError, match="packed in an unusual way"):
        read(packed(parts(one=[["lon"], [1]]), zipfile.ZIP_BZIP2))
    with pytest.raises(SatBeamError, match="1,000 columns"):
        read("lon,lat" + ",a" * 2000 + "\n1,2")


def test_spaces_in_names_do_not_split_a_file_of_tabs(read):
    table = read("beam name\tbore lon\tbore lat\nA\t1\t2\nB\t3\t4")
    assert table.header == ("beam name", "bore lon", "bore lat")


def test_units_in_cells_count_as_those_in_the_header(read):
    table = read("power,gain,epfd (dBW/m2),level\n30 dBm,3 dB,-160,1 dBW\n20,4 dBi,-170,1 dBm")
    assert table.numbers("gain_dbi").tolist() == [3, 4]
    assert table.numbers("epfd_db").tolist() == [-160, -170]
    with pytest.raises(SatBeamError, match="not in dbw"):
        table.numbers("power_dbw")
    with pytest.raises(SatBeamError, match="mixes the units dbm, dbw"):
        table.numbers("level")
