"""Angles that a table spreads over columns, or explains in its heading. Values are as typed."""

import pytest
from common import heard
from workbooks import packed, parts

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.table_import import table_beams, table_points
from satbeam_qgis.formats.tables import read_table

PLAN = "beam;sat lon;lon;lat;minor;{}\nA;10;12;42;1;{}"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "t")

    return read


def merged(rows, *ranges):
    files = parts(one=rows)
    cells = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    end = f"</sheetData><mergeCells>{cells}</mergeCells>"
    return packed(files | {"xl/one.xml": files["xl/one.xml"].replace("</sheetData>", end)})


@pytest.mark.parametrize(
    "content",
    [
        "long_deg;long_ew;long_min;long_sec;lat_deg;lat_ns;lat_min;lat_sec\n70;W;30;36;43;S;15;36",
        "Longitude;Latitude;lon_min;lat_min;lon_sec;lat_sec\n-70;-43;30;15;36;36",
        "lon;E/W;min;sec;lat;N/S;min;sec\n70;W;30;36;43;S;15;36",
        "N/S;Lat;E/W;Lon\nS;43.26;W;70.51",
        "Lat;Lon;N/S;E/W\n43.26;70.51;South;West",
        "Lat;Lon;name;height;hemisphere;lon ref\n-43.26;70.51;a;1;S;W",
        "E/W;sat lon;E/W;lon;lat\nE;10;W;70.51;-43.26",
        "sat lon;E/W;lon;lat\n10;E;-70.51;-43.26",
        "lon;lat;name;region;direction\n-70.51;-43.26;a;North;E",
        "Latitude (South negative);Longitude (West negative)\n-43.26;-70.51",
        "Latitude (-S);Longitude (\u2212W)\n-43.26;-70.51",
        "Latitude (+N/-S);Longitude (E+, W-)\n-43.26;-70.51",
        "Latitude (South positive);Longitude (East negative)\n43.26;70.51",
        "Latitude - South;Longitude (0-360 W)\n43.26;70.51",
        "Latitude (N-S);Longitude (-180 to +180 E)\n-43.26;-70.51",
        "South Latitude;West Longitude\n43.26;70.51",
        "Lat (dd.mmss);Lon (dddmmss)\n-43.1536;0703036 W",
        "Lat (ddmm.mm);Lon (dddmm.ss)\n4315.6 S;-7030.36",
        "Lat (DMS);Lon (ddmmss)\n43 15 36 S;70 30 36 W",
        "Latitude;;;;Longitude;;;\n43;15;36;S;70;30;36;W",
        "Latitude;;;;Longitude;;;\ndeg;min;sec;N/S;deg;min;sec;E/W\n43;15;36;S;70;30;36;W",
        "lat;;lon;\n-43.26;12;-70.51;30",
        merged([["id", "lat", "lon"], [None, "deg S", "deg W"], [1, 43.26, 70.51]], "A1:A2"),
        merged([["id", "Place"], [None, "lat", "lon"], [1, -43.26, -70.51]], "A1:A2", "B1:C1"),
    ],
    ids=lambda content: None if isinstance(content, str) else "workbook",
)
def test_one_place(read, content):
    with heard():
        points = table_points(read(content))
    assert [*points.lon_deg, *points.lat_deg] == pytest.approx([-70.51, -43.26], abs=1e-9)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sat lon;lon;lat;E/W\n10;70;43;W", "'E/W' may belong to 'lon' or to another"),
        ("lon;lat;N/S\n70;43 N;S", "disagree"),
        ("lon (E+ W+);lat\n70;43", "leaves its signs in doubt"),
        ("lon;lat (DMS)\n70;43.1536", "may be decimal degrees"),
        ("lon;lat (dd.mmss)\n70;43.75", "75 of 60"),
    ],
)
def test_a_doubtful_place_is_refused(read, content, message):
    with pytest.raises(SatBeamError, match=message):
        table_points(read(content))


def test_a_place_that_is_marked_missing_is_reported(read):
    with heard() as said:
        points = table_points(read("name,lat,lon\na,N/A,#N/A\nb,-,-\nc,4,5"))
    assert points.lon_deg[2] == 5 and "2 row(s) of t have no place" in said[0]


def test_a_cell_merged_over_rows_holds_for_each(read):
    header = ["sat lon", "lon", "lat", "major", "minor", "peak gain", "pattern"]
    rows = [header, [10, 12, 42, 1, 1, 37, "R123FR"], [None, 13, 42, 1, 1], [20, 14, 42, 1, 1]]
    beams = table_beams(read(merged(rows, "A2:A3", "F2:F3", "G2:G3")))
    assert [(b.satellite.lon_deg, b.peak_db, b.pattern) for b in beams] == [
        (10, 37, "fast-roll-off"),
        (10, 37, "fast-roll-off"),
        (20, 44.447, "standard"),
    ]


def test_cells_that_do_not_show_their_number(read):
    files = parts(one=[["lon", "lat"], [1, "<c><f>1+2</f><v>0</v></c>"]])
    assert read(packed(files)).latitudes().tolist() == [0]
    book = files["xl/workbook.xml"].replace("</sheets>", '</sheets><calcPr fullCalcOnLoad="1"/>')
    with pytest.raises(SatBeamError, match=r"'=1\+2'"):
        read(packed(files | {"xl/workbook.xml": book})).latitudes()
    files = parts(one=[["lon", "lat"], [1, '<c s="4"><v>45</v></c>']])
    styles = files["xl/styles.xml"].replace("0%", "0\u00b000'")
    with pytest.raises(SatBeamError, match="45 in the format"):
        read(packed(files | {"xl/styles.xml": styles})).latitudes()


@pytest.mark.parametrize(
    ("headings", "values", "message"),
    [
        ("major;orientation (clockwise from north)", "2;30", "anticlockwise from east"),
        ("major (semi-axis);orientation", "2;30", "full half-power width"),
        ("major;orientation;Power (dBW/Hz)", "2;30;-40", "whole power"),
        ("major;orientation;Power", "2;30;-4 dBW/4 kHz", "whole power"),
        ("major;orientation;Power (Watt)", "2;30;40", "not in dbw"),
    ],
)
def test_a_heading_with_another_meaning_is_refused(read, headings, values, message):
    with pytest.raises(SatBeamError, match=message):
        table_beams(read(PLAN.format(headings, values)))


def test_headings_that_agree_and_one_that_is_not_used(read):
    headings = "major (half-power);orientation (counter-clockwise from east);Gain (dBi)"
    with heard() as said:
        (beam,) = table_beams(read(PLAN.format(headings, "2;30;37")))
    assert (beam.major_deg, beam.orientation_deg) == (2, 30)
    assert len(said) == 1 and "do not use 'Gain (dBi)'" in said[0]
