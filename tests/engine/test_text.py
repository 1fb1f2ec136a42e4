import pytest

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.text import numbers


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
    with pytest.raises(SatBeamError):
        numbers(text)
