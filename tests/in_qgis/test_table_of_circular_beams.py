"""A table of circular beams is one run."""

import pytest
from qgis.core import QgsProcessingException, QgsProperty
from qgis_helpers import layer, rows, run

FIELDS = "slot:double,edge:double"
FIXED = {"BORE_LON": 0, "BORE_LAT": 0, "SHAPE": "two-term"}
FROM_FIELDS = {
    "SAT_LON": QgsProperty.fromField("slot"),
    "EDGE_ANGLE": QgsProperty.fromField("edge"),
}


def test_each_row_is_a_beam_and_the_numbers_describe_the_first():
    table = layer("None", [(None, 10, 4), (None, -20, 2)], FIELDS)
    results = run("circularbeam", TABLE=table, **FIXED, **FROM_FIELDS)
    first, second = rows(results.pop("OUTPUT"))
    assert [(b["name"], b["sat_lon"]) for b in (first, second)] == [
        ("circular beam 1", 10),
        ("circular beam 2", -20),
    ]
    # Half the angle takes twice the dish, to within the sine's curvature.
    assert second["peak_db"] - first["peak_db"] == pytest.approx(6.02, abs=0.01)
    alone = run("circularbeam", SAT_LON=10, EDGE_ANGLE=4, **FIXED)
    assert rows(alone.pop("OUTPUT"))[0]["definition"] == first["definition"]
    assert results == alone


def test_a_row_without_a_size_is_named():
    table = layer("None", [(None, 10, 4), (None, -20, None)], FIELDS)
    with pytest.raises(QgsProcessingException, match=r"feature 2.*(?i:edge.angle)"):
        run("circularbeam", TABLE=table, **FIXED, **FROM_FIELDS)
