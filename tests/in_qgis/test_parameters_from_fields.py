"""Parameters that come from fields: a table of beams is one run."""

import pytest
from qgis.core import QgsProcessingException, QgsProperty
from qgis_helpers import layer, output, rows, run

FIELDS = "id:string,slot:double,lon:double,width:double"
FROM_FIELDS = {
    "SAT_LON": QgsProperty.fromField("slot"),
    "BORE_LON": QgsProperty.fromField("lon"),
    "BORE_LAT": 10,
    "MAJOR": QgsProperty.fromExpression("2 * width"),
    "NAME": QgsProperty.fromField("id"),
}
DISH = {"BORE_LON": 0, "BORE_LAT": 0, "SHAPE": "two-term"}
DISH_FROM_FIELDS = {"SAT_LON": FROM_FIELDS["SAT_LON"], "EDGE_ANGLE": QgsProperty.fromField("edge")}


def test_a_table_of_ellipses_is_one_run():
    table = layer("None", [(None, "a", 10, 20, 1), (None, "b", -60, -70, 1.5)], FIELDS)
    beams = rows(output("ellipticalbeam", TABLE=table, **FROM_FIELDS))
    values = [(b["name"], b["sat_lon"], b["bore_lon"], b["major_deg"]) for b in beams]
    assert values == [("a", 10, 20, 2), ("b", -60, -70, 3)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((None, "a", 10, 20, None), "feature 1.*MAJOR is NULL"),
        ((None, "a", 10, 170, 1), "feature 1.*cannot see"),
        (None, "no TABLE"),
    ],
)
def test_no_default_stands_in_for_a_missing_value(row, message):
    with pytest.raises(QgsProcessingException, match=message):
        output("ellipticalbeam", TABLE=row and layer("None", [row], FIELDS), **FROM_FIELDS)


def test_each_service_area_can_have_its_own_satellite():
    stations = [("POINT(0 0)", "a", 10), ("POINT(-70 0)", "b", -60), ("POINT(5 0)", "a", 10)]
    values = {
        "INPUT": layer("Point", stations, "id:string,slot:double"),
        "SAT_LON": FROM_FIELDS["SAT_LON"],
    }
    beams = rows(output("minimumellipse", GROUP_FIELD="id", **values))
    assert [(b["name"], b["sat_lon"]) for b in beams] == [("a", 10), ("b", -60)]
    with pytest.raises(QgsProcessingException, match="share a beam, but differ in SAT_LON"):
        output("minimumellipse", **values)


def test_each_row_is_a_circular_beam_and_the_numbers_describe_the_first():
    table = layer("None", [(None, 10, 4), (None, -20, 2)], "slot:double,edge:double")
    results = run("circularbeam", TABLE=table, **DISH, **DISH_FROM_FIELDS)
    first, second = rows(results.pop("OUTPUT"))
    assert [(b["name"], b["sat_lon"]) for b in (first, second)] == [
        ("circular beam 1", 10),
        ("circular beam 2", -20),
    ]
    # Half the angle takes twice the dish, to within the sine's curvature.
    assert second["peak_db"] - first["peak_db"] == pytest.approx(6.02, abs=0.01)
    alone = run("circularbeam", SAT_LON=10, EDGE_ANGLE=4, **DISH)
    assert rows(alone.pop("OUTPUT"))[0]["definition"] == first["definition"]
    assert results == alone


def test_a_row_without_a_size_is_named():
    table = layer("None", [(None, 10, 4), (None, -20, None)], "slot:double,edge:double")
    with pytest.raises(QgsProcessingException, match=r"feature 2.*(?i:edge.angle)"):
        run("circularbeam", TABLE=table, **DISH, **DISH_FROM_FIELDS)
