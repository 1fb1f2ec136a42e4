"""TLE and OMM files as people save them, against the values that they were written from."""

import json
import re
from datetime import datetime, timezone

import numpy as np
import pytest
from common import heard, sample
from element_files import (
    START,
    VANGUARD,
    as_csv,
    as_json,
    as_kvn,
    as_tle,
    as_xml,
    from_space_track,
    record,
    with_checksum,
)

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.orbits.files import read_elements
from satbeam_qgis.formats.orbits.times import utc_time

RECORDS = [
    record(5, OBJECT_NAME="1KUNS É"),
    record(44057, 60.5, BSTAR=0.13519, MEAN_MOTION=1.00269014),
    record(182931, REV_AT_EPOCH=7),  # J2931 in Alpha-5
]
KEYS = "MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY BSTAR"
TLE = as_tle(RECORDS)
FORMS = {
    "three lines": TLE,
    "two lines": as_tle(RECORDS, ""),
    "Space-Track's three lines": as_tle(RECORDS, "0 {}\n"),
    "comments and blank lines": as_tle(RECORDS, "# mean motion\n\n{}\n\n"),
    "squeezed by a web page": re.sub(" +", " ", TLE),
    "indented, with hard spaces": re.sub("(?m)^", "  ", TLE).replace(" ", "\u00a0"),
    "through a spreadsheet": re.sub("(?m)^(.+)$", r'"\1",,', TLE),
    "csv": as_csv(RECORDS),
    "csv, joined": as_csv(RECORDS[:1]) + as_csv(RECORDS[1:]),
    "csv, decimal commas": as_csv(RECORDS, delimiter=";").replace(".", ","),
    "Space-Track's csv": as_csv(from_space_track(RECORDS), quoting=1),
    "Space-Track's csv, with tabs": as_csv(from_space_track(RECORDS), delimiter="\t"),
    "json": as_json(RECORDS),
    "json, joined": as_json(RECORDS[:2]) + json.dumps(RECORDS[2]),
    "Space-Track's json": as_json(from_space_track(RECORDS)),
    "xml": as_xml(RECORDS),
    "xml, joined": as_xml(RECORDS[:1]) + as_xml(RECORDS[1:]),
    "xml, with a prefix": re.sub(r"<(/?)(?=\w)", r"<\1n:", as_xml(from_space_track(RECORDS))),
    "kvn": as_kvn(RECORDS),
}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", newline="\n"):
        (tmp_path / "gp.php").write_text(text, encoding, newline=newline)
        return read_elements(tmp_path / "gp.php")

    return read


def values(own):
    angles = own.inclination_deg, own.node_deg, own.perigee_deg, own.anomaly_deg
    return [own.revs_per_day, own.eccentricity, *angles, own.bstar]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sets(read, form):
    for saved in [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]:
        with heard() as messages:
            sets, remarks = read(FORMS[form], *saved)
        assert not remarks and len(messages) == (form == "csv, joined")
        for own, expected in zip(sets, RECORDS, strict=True):
            assert own.name == ("" if form == "two lines" else expected["OBJECT_NAME"])
            assert own.number == expected["NORAD_CAT_ID"]
            assert own.epoch == datetime.fromisoformat(expected["EPOCH"] + "+00:00")
            assert values(own) == [expected[key] for key in KEYS.split()]


def test_a_published_tle(read):
    (own,), _ = read(VANGUARD)
    assert own.epoch == datetime(2000, 6, 27, 18, 50, 19, 733568, timezone.utc)
    assert values(own) == [10.82419157, 0.1859667, 34.2682, 348.7242, 331.7664, 19.3264, 2.8098e-5]


def test_a_changed_digit_never_gives_other_elements(read):
    lines, random = TLE.split("\n"), np.random.default_rng(69)
    for row, column in zip(random.choice([4, 5], 80), random.integers(0, 69, 80), strict=True):
        line = lines[row]
        digit = str((int(line[column]) + 3) % 10) if line[column].isdigit() else "7"
        changed = [*lines[:row], line[:column] + digit + line[column + 1 :], *lines[row + 1 :]]
        try:
            with heard():
                sets, (remark,) = read("\n".join(changed))
        except SatBeamError as error:
            assert re.search(r"Line [56] ", str(error))
        else:
            assert [own.number for own in sets] == [5, 182931]
            assert re.search(rf"wrong checksum.*TEST-44057 .* on line {row + 1}", str(remark))


def test_lines_without_a_checksum_and_stray_lines_are_pointed_out(read):
    with heard() as messages:
        sets, _ = read("Our fleet\n" + re.sub(r"(?m)^(.{68})\d$", r"\1", TLE) + "LAST\n")
    assert [values(own) for own in sets] == [values(own) for own in read(TLE)[0]]
    assert (
        "no element set, and are left out: 1, 11." in messages[0] and "no checksum" in messages[1]
    )


def changed(**changes):
    return [RECORDS[0], RECORDS[1] | changes]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "It is empty"),
        ("No GP data found", "no orbital elements. It starts with 'No GP data found'"),
        ("<!DOCTYPE html><html><p>Log in", "no orbital elements"),
        ("[]", "no orbital elements"),
        ('{"error": "You must be logged in"}', "Record 1: It has no EPOCH"),
        (TLE[:-20], "Line 9 is cut short"),
        (TLE[:-70], "Line 8 is one half"),
        (VANGUARD[:70] + TLE.split("\n")[5], "different satellites"),
        (VANGUARD.replace("34.2682", "34.2683"), "Every set has a wrong checksum"),
        (with_checksum(VANGUARD[:20] + "4" + VANGUARD[21:68]) + VANGUARD[69:], "on day 480"),
        (as_tle(changed(EPHEMERIS_TYPE=4)), "Lines 5 and 6: .* SGP4-XP"),
        (as_json(RECORDS)[:-30], "not valid JSON"),
        (as_xml(RECORDS)[:-30], "not valid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not valid XML"),
        (as_csv(RECORDS)[:-16], "at line 4, is incomplete"),
        (as_kvn(RECORDS)[:-60], "is incomplete"),
        (as_csv(changed(BSTAR="")), "no BSTAR"),
        (as_csv(RECORDS).replace("MEAN_ANOMALY", "M"), "no column 'MEAN_ANOMALY'"),
        (as_csv(changed(EPOCH="2026-03-01 06:00")), "Line 3 .* EPOCH: .* not a full date and time"),
        (as_csv(changed(EPOCH="11:25.9")), "not a full date and time"),
        (as_csv(changed(ECCENTRICITY=2027)), r"Line 3 \('TEST-44057'\): The eccentricity is 2027"),
        (as_json(changed(MEAN_MOTION=float("nan"))), "MEAN_MOTION: 'nan' is not a number"),
        (as_json(changed(NORAD_CAT_ID="x")), "not a catalogue number"),
        (as_xml(changed(MEAN_ELEMENT_THEORY="DSST")), "Record 2 .* 'DSST', and SGP4 needs SGP4"),
        (as_kvn(changed(TIME_SYSTEM="TAI")), "'TAI', and SGP4 needs UTC"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(read, text, words):
    with pytest.raises(SatBeamError, match=f"gp.php.*{words}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-01T12:00:00Z",
        "2026-03-01 12:00",
        "2026/3/1 12:00:00,000 UTC",
        "2026-060T12:00:00",
        "2026-03-01T17:30:00+05:30",
        "2026-03-01 07:00 -0500",
    ],
)
def test_times(text):
    assert utc_time(text) == START and utc_time("2026-03-01") == START.replace(hour=0)


@pytest.mark.parametrize("text", ["01/03/2026", "2026-02-30", "2026-03-01 12:00 PM", "46082.5"])
def test_a_doubtful_time_is_refused(text):
    with pytest.raises(SatBeamError, match="with the year first"):
        utc_time(text)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("celestrak_oneweb_2026-08-18.omm.csv", 651),
        ("celestrak_geo_2026-08-18.omm.csv", 568),
        *((f"sample_omm.{ending}", 1) for ending in ("csv", "json", "xml")),
    ],
)
def test_published_files_are_read_as_sgp4_reads_them(name, count):
    from sgp4 import omm

    path = sample(f"orbits/{name}")
    parse = {".csv": omm.parse_csv, ".xml": omm.parse_xml, ".json": json.load}[path.suffix]
    with path.open() as file:
        expected = [[float(own[key]) for key in KEYS.split()] for own in parse(file)]
    assert [values(own) for own in read_elements(path)[0]] == expected and len(expected) == count
