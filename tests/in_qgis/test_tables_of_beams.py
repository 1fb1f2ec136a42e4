"""Parameters that come from fields."""

import pytest
from qgis.core import QgsProcessingException, QgsProperty
from qgis_helpers import layer, output, rows

FIELDS = "id:string,slot:double,lon:double,width:double"
FROM_FIELDS = {
    "SAT_LON": QgsProperty.fromField("slot"),
    "BORE_LON": QgsProperty.fromField("lon"),
    "BORE_LAT": 10,
    "MAJOR": QgsProperty.fromExpression("2 * width"),
    "NAME": QgsProperty.fromField("id"),
}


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
