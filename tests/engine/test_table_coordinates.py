"""Angles that a table spreads over columns, or explains in its heading. Values are as typed."""

import numpy as np
import pytest
from common import heard
from workbooks import packed, parts

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables.feeds import feed_rows
from satbeam_qgis.formats.tables.ngso import read_limit, read_pfd, read_positions
from satbeam_qgis.formats.tables.places import table_beams, table_points
from satbeam_qgis.formats.tables.table import read_table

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
        "lon;Region;lat;beam\n-70.51;East;-43.26;North",
        "lat;N/S;lon;E/W\n43.26;S.;70.51;\u00b0W",
        "Lat;;;;Lon;;;\n\u00b0;';'';;\u00b0;';'';\n43;15;36;S;70;30;36;W",
        "Lat;;;;Lon;;;\nD;M;S;Dir;D;M;S;Dir\n43;15;36;S;70;30;36;W",
        "Lat;;;;Lon;;;\nDegrees;Minutes;Seconds;Dir;Degrees;Minutes;Seconds;Dir\n"
        "43;15;36;S;70;30;36;W",
        "lat deg;lat mins;lat_secs;lon deg;lon mins;lon_secs\n-43;15;36;-70;30;36",
        "lat (deg);lat (min);lon (deg);lon (min)\n-43;15.6;-70;30.6",
        "lat_d;lat_m;lat_s;lon_d;lon_m;lon_s\n-43;15;36;-70;30;36",
        "lat (S<0);lon (W<0)\n-43.26;-70.51",
        "Latitude (Sud);Longitude (Ouest)\n43.26;70.51",
        "name;lat;lon;used\nUnits;decimal degrees;decimal degrees;Y/N\na;-43.26;-70.51;Y",
        "Site Latitude,Site Longitude\n-43.26,-70.51",
        "lat;lon\n43-15-36S;070-30-36W",
        "lat;lon\n431536S;0703036W",
        "lat;lon;min;max\n-43.26;-70.51;15;30",
        "name;lat;lon\nx;43 deg 15.6 S;70 deg 30.6 W",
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
        ("lat;lon;E/W\n4;70;W\n4;70;O", "line 3.*O may mean east"),
        ("lat;lon;zone\n4;70;W", "'zone' may hold the hemisphere"),
        ("lat;Longitude (W)\n4;-70", "negative number would lie E"),
        ("lat;lon\n4;0030W", "not an angle"),
        ("lon (E+ W+);lat\n70;43", "which direction is positive"),
        ("lon;lat (DMS)\n70;43.1536", "may be decimal degrees"),
        ("lon;lat (dd.mmss)\n70;43.75", "75 minutes or seconds"),
    ],
)
def test_a_doubtful_place_is_refused(read, content, message):
    with pytest.raises(SatBeamError, match=message):
        table_points(read(content))


@pytest.mark.parametrize(
    ("content", "expected", "words"),
    [
        ("lat;lon;Region\n48;11;West\n52;13;East", [11, 13], "is not read as one"),
        ("lat;lon;E/W\n40;74;W\n4;0;-", [-74, 0], ""),
        ("lat;lon (W)\n40;74\n4;-2", [-74, 2], "That is how it is read"),
        ("lat;lon\n0030N;00130W\n4N;002E", [-1.5, 2], ""),
    ],
)
def test_longitudes_and_what_is_said_of_them(read, content, expected, words):
    with heard() as said:
        assert table_points(read(content)).lon_deg.tolist() == expected
    assert len(said) == bool(words) and words in " ".join(said)


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_limit, "epfd;exceeded (fraction)\n-175;1\n-170;0.01", "fractions"),
        (read_pfd, "elevation;pfd (dBW/cm2)\n0;-180\n90;-180", "not in dBW/m2"),
        (feed_rows, "x;y;power;feed phase\n0;0;1;0\n9;0;1;90", "different phases"),
    ],
)
def test_other_tables_in_another_measure_are_refused(read, reader, content, message):
    with pytest.raises(SatBeamError, match=message):
        reader(read(content))


def test_a_row_of_units_over_positions(read):
    table = read("time,lon,lat,alt\ns,deg,deg,km\n0,10,40,550\n5,11,41,550")
    assert np.array(read_positions(table)[:4]).tolist() == [[0, 5], [10, 11], [40, 41], [550, 550]]


def test_an_abbreviated_orbital_position(read):
    (beam,) = table_beams(read("Orb. Pos. (W);lon;lat;major;minor\n30;-4;40;1;1"))
    assert beam.satellite.lon_deg == -30


def test_a_place_that_is_marked_missing_is_reported(read):
    with heard() as said:
        points = table_points(read("name,lat,lon\na,N/A,#N/A\nb,-,-\nc,4,5"))
    assert points.lon_deg[2] == 5 and "In t, 2 rows have no position" in said[0]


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
