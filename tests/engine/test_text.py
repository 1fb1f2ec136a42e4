"""Numbers, angles and encodings as people type and save them."""

import pytest
from common import heard

from satbeam_qgis.errors import SatBeamError, counted
from satbeam_qgis.formats.text import decibel_list, decibels, decode, degrees, numbers, read_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2,-4,-6", [-2, -4, -6]),
        ("55,53, 51.5", [55, 53, 51.5]),
        ("\u22122,5; \u22124", [-2.5, -4]),
        (" -3 -10 ", [-3, -10]),
        ("", []),
    ],
)
def test_lists_of_levels(text, expected):
    assert numbers(text) == expected


@pytest.mark.parametrize("text", ["-2,5", "-3,abc", "nan", "1e999"])
def test_doubtful_lists_are_refused(text):
    with pytest.raises(SatBeamError, match=r"decimal mark|not a number"):
        numbers(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-3 dB", -3),
        ("52,5 dBW", 52.5),
        ("\u22124dB/K", -4),
        ("- 6", -6),
        ("-120 dB(W/m2)", -120),
        ("41.4\u00a0DBI", 41.4),
    ],
)
def test_levels_as_text(text, expected):
    assert decibels(text) == expected


@pytest.mark.parametrize("text", ["dB", "3 W", "-3 dB -5", "-3 to -5 dB", "3 dB down", "nan dB"])
def test_what_is_no_level_is_refused(text):
    with pytest.raises(SatBeamError, match="not a number"):
        decibels(text)


@pytest.mark.parametrize(
    ("text", "sides", "expected"),
    [
        ("46.5 W", "EW", -46.5),
        ("w46,5\u00b0", "EW", -46.5),
        ("46.5 degrees West", "EW", -46.5),
        ("\u221246.5", "EW", -46.5),
        ("-46.5 E", "EW", -46.5),
        ("23\u00b015'00\"S", "NS", -23.25),
        ("23\u00ba 15\u2032 36\u2033 N", "NS", 23.26),
        ("23d15m36s", "NS", 23.26),
        ("23d15m36sS", "NS", -23.26),
        ("-0:30", "NS", -0.5),
        ("S 23 15.6", "NS", -23.26),
        ("012E3036", "EW", 12.51),
        ("12E30", "EW", 12.5),
        ("1.5E-2", "EW", 0.015),
    ],
)
def test_angles(text, sides, expected):
    assert degrees(text, sides) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "text", ["46 N", "-46 W", "W 46 E", "46 O", "46\u00b075'", "46.5\u00b030'", "--4", "1e999", ""]
)
def test_doubtful_longitudes_are_refused(text):
    with pytest.raises(SatBeamError, match=r"not an angle|both a sign"):
        degrees(text, "EW")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(encoding, end):
    with heard() as warnings:
        assert decode(f"Zo\u00eb{end}1\u00b0".encode(encoding), "a") == "Zo\u00eb\n1\u00b0"
    assert bool(warnings) == (encoding == "cp1252")


def test_a_named_code_page():
    omsk = "\u041e\u043c\u0441\u043a"
    assert decode(omsk.encode("cp1251"), "a", "windows-1251") == omsk
    with pytest.raises(SatBeamError, match="encoding 'klingon'"):
        decode(b"\xe9", "a", "klingon")


def test_files_that_are_no_text_or_too_large_are_refused(tmp_path):
    with pytest.raises(SatBeamError, match="not a text file"):
        decode(b"\x89PNG\0\0\0\rIHDR", "a")
    with pytest.raises(SatBeamError, match="cut short"):
        decode("abc".encode("utf-16")[:-1], "a")
    with pytest.raises(SatBeamError, match="not a file"):
        read_text(tmp_path)
    with (tmp_path / "big").open("wb") as file:
        file.truncate(51_000_000)
    with pytest.raises(SatBeamError, match="limit is 50 MB"):
        read_text(tmp_path / "big")


def test_a_stray_byte_does_not_garble_the_rest_of_utf_8():
    with heard() as warnings:
        assert decode("\u00e9\u00f6 ".encode() + b"\xeb", "a") == "\u00e9\u00f6 \u00eb"
    assert len(warnings) == 1


def test_levels_with_units():
    assert decibel_list("\u22123 dB, \u201310dB") == [-3, -10]
    assert decibel_list("-120,5 dBW/m2; -125 dB(W/m2)") == [-120.5, -125]
    for doubtful in ("52,5 dBW", "dB", "-3 km"):
        with pytest.raises(SatBeamError):
            decibel_list(doubtful)


@pytest.mark.parametrize(
    ("count", "sentence"), [(1, "1 point is hidden"), (2000, "2,000 points are hidden")]
)
def test_a_count_agrees_with_its_words(count, sentence):
    assert counted(count, "point[s] [is|are] hidden") == sentence
