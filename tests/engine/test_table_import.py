"""Expected values are the ones typed into each table."""

import numpy as np
import pytest
from common import heard

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.table_import import table_beams, table_points
from satbeam_qgis.formats.tables import Table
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
    assert np.isnan(points.lon_deg[1]) and "no place: row 2" in warnings[0]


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
