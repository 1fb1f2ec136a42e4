"""The layer and the quantity that a dialog starts with."""

from types import SimpleNamespace

import pytest
from qgis.core import QgsProject
from qgis_helpers import SPOT, layer, new_algorithm, output


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


def start(name, parameter):
    algorithm = new_algorithm(name)
    assert algorithm.createCustomParametersWidget(None) is None  # so QGIS makes its usual dialog
    return algorithm.parameterDefinition(parameter).defaultValueForGui()


@pytest.mark.parametrize("name", ["gainraster", "coverage", "exportmap", "pfdcheck", "linkmap"])
def test_beams_start_with_a_beam_layer_and_not_with_other_polygons(project, monkeypatch, name):
    assert not start(name, "BEAMS")
    older, newer = (output("ellipticalbeam", **SPOT) for _ in range(2))
    areas = layer("Polygon", [("POLYGON((0 0,1 0,1 1,0 0))",)])
    for own in (older, newer, areas):
        project.addMapLayer(own, False)
        project.layerTreeRoot().insertLayer(0, own)
    for active, expected in ((areas, newer), (older, older), (None, newer)):
        monkeypatch.setattr("qgis.utils.iface", SimpleNamespace(activeLayer=lambda a=active: a))
        assert start(name, "BEAMS") == expected.id()


@pytest.mark.parametrize(
    ("beams", "quantity"),
    [
        ([("dBW", None), ("dBi", 0.0)], "eirp"),
        ([("dB/K", None)], "absolute"),
        ([("dBi", None)], "relative"),
        ([("dB", 10.0)], "relative"),
        ([("dBW", None), ("dB/K", None)], "relative"),
    ],
)
def test_a_handover_starts_with_what_an_operator_would_publish(project, beams, quantity):
    one = output("ellipticalbeam", **SPOT)
    merged = project.addMapLayer(output("native:mergevectorlayers", LAYERS=[one]))
    provider, feature = merged.dataProvider(), next(merged.getFeatures())
    provider.truncate()
    for feature["unit"], feature["power_dbw"] in beams:
        provider.addFeature(feature)
    for name in ("exportmap", "exportkml"):
        assert start(name, "QUANTITY") == quantity
        assert new_algorithm(name).parameterDefinition("QUANTITY").defaultValue() == "relative"
